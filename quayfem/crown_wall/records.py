"""What the crown wall's design finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from femcore.arrays import Floats
from models.findings import Check, Omission


@dataclass(frozen=True)
class Extreme:
    """`part` names the piece of the crown wall, or the member whose joint it is."""

    part: str
    section: str
    component: str
    state: str
    extreme: str  # greatest or least
    value: float
    unit: str
    combination: str
    at: tuple[float, ...]
    companions: dict[str, float]


@dataclass(frozen=True)
class BarRow:
    """Stirrups have an area alone. Bars have a spacing, or else a count."""

    part: str
    section: str
    bars: str  # which they are
    required: float
    unit: str
    combination: str
    bar_mm: float | None = None
    spacing_mm: float | None = None
    count: int | None = None
    provided: float | None = None
    in_wall: float | None = None  # the wall's vertical bars under the joint, in the same unit
    anchorage_mm: float | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """The ultimate envelope along one axis. Values are (places, 6), as in `BEAM_COMPONENTS`."""

    axis: str
    places: Floats
    greatest: Floats
    least: Floats


@dataclass(frozen=True, eq=False)
class CrownDesign:
    """Of one part, or of all. It is empty where there is no crown wall among the finite elements."""

    forces: list[Extreme] = field(default_factory=list)
    bars: list[BarRow] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    with_stirrups: list[str] = field(default_factory=list)  # the parts
    notes: list[str] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)
    unconfirmed: dict[str, float] = field(default_factory=dict)
    needs_bars: bool = False  # along it, as a beam

    def summary(self) -> dict[str, Any]:
        forces, bars = [dict(vars(row)) for row in self.forces], [dict(vars(row)) for row in self.bars]
        return {"needs_bars": self.needs_bars, "forces": forces, "bars": bars}


def together(parts: Iterable[CrownDesign]) -> CrownDesign:
    parts = list(parts)
    lists = [item.name for item in fields(CrownDesign) if item.default_factory is list]
    joined: dict[str, Any] = {name: [x for part in parts for x in getattr(part, name)] for name in lists}
    unconfirmed = {key: value for part in parts for key, value in part.unconfirmed.items()}
    return CrownDesign(**joined, unconfirmed=unconfirmed, needs_bars=any(part.needs_bars for part in parts))
