"""Fills, unit weights and friction coefficients (2.1.5, 2.1.9)."""

from dataclasses import dataclass
from typing import NamedTuple

from loads.formula import JTS_167_2, formula, look_up, require
from loads.signs import not_negative
from loads.tables import read_table

__all__ = [
    "FILL_NAMES",
    "Soil",
    "fill_material",
    "fill_properties",
    "friction_coefficient",
    "structure_unit_weight",
]

FILL_NAMES = tuple(row["name"] for row in read_table("loads.jts167", "fills.csv"))


@dataclass(frozen=True)
class Soil:
    """Unit weights in kN/m³ (the submerged one is buoyant), angles in degrees, cohesion in kPa."""

    unit_weight: float
    submerged_unit_weight: float
    friction_angle: float
    submerged_friction_angle: float
    cohesion: float = 0.0

    def __post_init__(self) -> None:
        cite = JTS_167_2.cite("2.1.5")
        weights = {"unit_weight": self.unit_weight, "submerged_unit_weight": self.submerged_unit_weight}
        not_negative(cite, **weights, cohesion=self.cohesion)
        for key in ("friction_angle", "submerged_friction_angle"):
            require(0 <= getattr(self, key) < 90, cite, f"{key} must be from 0° to below 90°")


class FillProperties(NamedTuple):
    unit_weight: float
    submerged_unit_weight: float
    friction_angle: float
    submerged_friction_angle: float


class UnitWeightRange(NamedTuple):
    least: float
    greatest: float


def _row(table: str, name: str, what: str) -> dict[str, str]:
    rows = read_table("loads.jts167", table)
    return look_up({row[key]: row for key in ("name", "chinese") for row in rows}, name, what)


def _ends(cell: str) -> tuple[float, float]:
    ends = cell.split("~")
    return float(ends[0]), float(ends[-1])


@formula(JTS_167_2, "table 2.1.5-2", "kN/m³, kN/m³, °, °")
def fill_properties(name: str) -> FillProperties:
    """Unit weights and friction angles of a cohesionless fill, above and under water.

    name: fine_sand, medium_sand, coarse_sand, gravelly_sand, crushed_stone, cinder, rubble, or in Chinese.
    Of a printed range this takes the end that presses harder: the greater weight, the smaller angle.
    """
    row = _row("fills.csv", name, "fill")
    return FillProperties(
        _ends(row["unit_weight"])[1],
        _ends(row["submerged_unit_weight"])[1],
        _ends(row["friction_angle"])[0],
        _ends(row["submerged_friction_angle"])[0],
    )


def fill_material(name: str) -> Soil:
    """A fill of table 2.1.5-2; of a printed range, the greater weight and the smaller angle."""
    return Soil(*fill_properties(name))


@formula(JTS_167_2, "table 2.1.5-1", "kN/m³")
def structure_unit_weight(name: str, submerged: bool = False) -> UnitWeightRange:
    """Range of the unit weight of a structural material.

    name: masonry, concrete, reinforced_concrete, or in Chinese. submerged: the buoyant weight.
    """
    row = _row("unit_weights.csv", name, "material")
    return UnitWeightRange(*_ends(row["submerged_unit_weight" if submerged else "unit_weight"]))


@formula(JTS_167_2, "table 2.1.9", "-")
def friction_coefficient(surface: str) -> float:
    """Design friction coefficient on a sliding plane; of a printed range, the lower end.

    surface: concrete_on_concrete, masonry_on_masonry, concrete_on_bed, masonry_on_bed, keyed_crown_wall,
    bed_on_sand, bed_on_silty_sand, bed_on_sandy_silt, bed_on_clay, bed_on_tamped_rubble or
    bed_on_untamped_rubble.
    """
    return _ends(_row("friction.csv", surface, "sliding surface")["coefficient"])[0]
