"""Which maps and curves the report shows of each member."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from femcore.arrays import Floats
from femcore.section import COMPONENTS
from quayfem.comparison import Comparison
from quayfem.fields import Fields
from quayfem.report.sheet import chart
from quayfem.report.unfolded import Unfolded, unfold

if TYPE_CHECKING:
    from quayfem.result import Result

MAPPED = ("m11_max", "m11_min", "n11_max", "m22_max", "m22_min", "n22_min")
ON_LINE = 2e-3  # m


@dataclass(frozen=True)
class Map:
    name: str
    panel: str
    svg: Markup


@dataclass(frozen=True)
class Curve:
    row: Comparison
    through: str
    svg: Markup


def unit_of(name: str) -> str:
    return "mm²/m" if name.startswith("steel") else "kN·m/m" if name.startswith("m") else "kN/m"


def envelopes(fields: Fields) -> dict[str, Floats]:
    """The ultimate envelope, under the names that results.vtu gives it."""
    envelope = fields.envelope("ultimate")
    ends = {"max": envelope.greatest, "min": envelope.least}
    return {f"{name}_{end}": ends[end][:, k] for k, name in enumerate(COMPONENTS) for end in ends}


class Plots:
    def __init__(self, result: "Result", fields: Fields) -> None:
        self._result, self._fields, self._structure = result, fields, result._site.structure
        self._panels = {
            name: unfold(fields, name, panel)
            for name, panel in self._structure.panels.items()
            if name in fields.mesh.panel_names
        }

    def maps(self, arrays: Mapping[str, Floats], signed: bool) -> dict[str, list[Map]]:
        """By member; of its panels, each map shows the one where the value is greatest."""
        found: dict[str, list[Map]] = {}
        for member, panels in self._structure.members.items():
            spans = {name: self._panels[name].outside_joints for name in panels if name in self._panels}
            spans = {name: points for name, points in spans.items() if len(points)}
            for name, values in arrays.items() if spans else ():
                sign = -1 if name.endswith("_min") else 1
                peaks = {panel: round((sign * values[points]).max(), 3) for panel, points in spans.items()}
                panel = max(peaks, key=peaks.__getitem__)
                found.setdefault(member, []).append(Map(name, panel, self._panels[panel].map(values, signed)))
        return found

    def curves(self) -> Iterator[Curve]:
        """For each member and force, through the compared section with most of the code's places in line."""
        numbers = {self._fields.combinations[i].name: int(i) for i in self._fields.in_state("characteristic")}
        rows = [r for r in self._result.comparison if r.component in COMPONENTS and r.combination in numbers]
        for key in dict.fromkeys((row.member, row.component) for row in rows):
            own = sorted((r for r in rows if (r.member, r.component) == key), key=lambda r: -abs(r.fem))
            curves = [self._curve(own, axis, numbers) for axis in range(2)]
            yield from (curve for curve in curves if curve)

    def _curve(self, rows: list[Comparison], axis: int, numbers: dict[str, int]) -> Curve | None:
        for row in rows:
            combination, flatten = numbers[row.combination], self._structure.panels[row.panel].unfold
            at, code = float(flatten(np.array([row.at]))[0, 1 - axis]), []
            for value in self._result._code_values:
                if (value.panel, value.component) == (row.panel, row.component):
                    places = flatten(value.points)
                    near = np.abs(places[:, 1 - axis] - at) < ON_LINE
                    code.append(np.column_stack([places[near, axis], value.values[near, combination]]))
            if sum(map(len, code)) >= 3:
                panel = self._panels[row.panel]
                forces = self._fields.forces(combination)[:, COMPONENTS.index(row.component)]
                if len(fem := panel.along(axis, at, forces)):
                    through = f"{panel.labels[1 - axis].split()[0]} = {at:.2f} m".replace("-", "−")
                    return Curve(row, through, _both(panel, axis, row.component, fem, code))
        return None


def _both(panel: Unfolded, axis: int, component: str, fem: Floats, code: list[Floats]) -> Markup:
    """Elevations run up the page."""
    upright = panel.labels[axis].startswith("z")
    order = slice(None, None, -1 if upright else 1)
    points, labels = np.vstack([*fem, *code]), (panel.labels[axis], f"{component} ({unit_of(component)})")
    sheet = chart((59.0, 42.0), points[:, order], int(not upright), *labels[order])
    sheet.draw(fem[:, :, order], "fem")
    lines = [line[np.argsort(line[:, 0])][:, order] for line in code if len(line)]
    sheet.draw([line for line in lines if upright and len(line) > 2], "code")
    sheet.draw([[point, point] for point in np.vstack(lines)], "dots")
    return sheet.svg()
