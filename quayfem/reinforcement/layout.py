"""One method's bars for every band, and the checks that follow."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints
from loads.combinations import Combination
from loads.formula import JTS_167_2
from models.checks import Check
from models.concrete.bars import Bars, choose_bars
from models.concrete.sections import LAYERS
from models.concrete.strength import FAILURES, stirrups
from models.inputs.reinforcement import Reinforcement
from quayfem.reinforcement.bands import Band
from quayfem.reinforcement.demands import Demands, Designer
from quayfem.reinforcement.places import Places


class Layout:
    """One method's bars. Arrays are (bands, layers)."""

    def __init__(
        self,
        method: str,
        table: Reinforcement,
        designer: Designer,
        bands: Sequence[Band],
        places: Places,
        combinations: Sequence[Combination],
    ) -> None:
        self._method, self._bands, self._places = method, bands, places
        self._names = [*(combination.name for combination in combinations), "least steel"]
        self._heaviest = 250 * np.pi * max(table.diameters_mm) ** 2 / min(table.spacings_mm)
        self._demands: Demands = designer.demands(places.read, places.bands, places.thickness)
        sections = designer.sections(np.arange(len(bands)), np.array([band.thickness for band in bands]))
        self._area, self._area_by = self._greatest(self._demands.area, self._demands.area_by)
        self._area = np.maximum(self._area, sections.least_steel[:, None])
        tension, self._crack_by = self._greatest(self._demands.crack_tension, self._demands.crack_by)
        self._limits = np.array([[designer.rules.crack_limit_mm(band.exposure)] for band in bands])
        self._bars: Bars = choose_bars(
            self._area, tension, self._limits, sections, table.diameters_mm, table.spacings_mm
        )
        self._stirrups, self._most_shear = stirrups(
            self._demands.shear * places.for_shear, designer.sections(places.bands, places.thickness)
        )
        self._stirrups *= table.stirrups
        self.tonnes = self._bars.tonnes_per_square_metre * [band.area for band in bands]

    def _greatest(self, values: Floats, combinations: Ints) -> tuple[Floats, Ints]:
        """Over each band's places. A band that has none follows the nearest in its panel that has."""
        found, by = np.zeros((len(self._bands), 4)), np.full((len(self._bands), 4), -1)
        known = np.unique(self._places.bands).tolist()
        for number, band in enumerate(self._bands):
            if near := [other for other in known if self._bands[other].panel == band.panel]:
                own = np.flatnonzero(self._places.bands == near[np.abs(np.subtract(near, number)).argmin()])
                place = own[values[own].argmax(axis=0)], np.arange(4)
                found[number], by[number] = values[place], combinations[place]
        return found, by

    def rows(self, members: dict[str, str]) -> list[dict[str, Any]]:
        bars = self._bars
        return [
            {
                "method": self._method,
                "member": members[band.panel],
                "panel": band.panel,
                "from": round(band.low, 3),
                "to": round(band.high, 3),
                "exposure": band.exposure,
                "layer": layer,
                "required_mm2": float(bars.needed[i, j]),
                "bar_mm": float(bars.diameter_mm[i, j]),
                "spacing_mm": float(bars.spacing_mm[i, j]),
                "provided_mm2": float(bars.area[i, j]),
                "crack_mm": float(bars.crack_width_mm[i, j]),
                "crack_limit_mm": float(self._limits[i, 0]),
                "adequate": bool(bars.adequate[i, j]),
                "combination": self._names[self._area_by[i, j]],
                "stirrups_mm2_per_m2": float(self._stirrups[self._places.bands == i].max(initial=0.0)),
                "crack_combination": self._names[self._crack_by[i, j]] if self._crack_by[i, j] >= 0 else "",
            }
            for i, band in enumerate(self._bands)
            for j, layer in enumerate(LAYERS)
        ]

    def checks(self) -> list[Check]:
        return [self._strength(), *self._cracks(), *self._shear()]

    def _worst(self, usage: Floats) -> tuple[tuple[int, int], str]:
        """The band and layer, and words for them and their bars."""
        i, j = divmod(int(usage.argmax()), 4)
        band, bars = self._bands[i], self._bars
        where = f"{band.panel}, {band.low:.1f} to {band.high:.1f} m, {LAYERS[j]}"
        return (
            i,
            j,
        ), f"{where}: Ø{bars.diameter_mm[i, j]:g} @ {bars.spacing_mm[i, j]:g} = {bars.area[i, j]:.0f} mm²/m"

    def _where(self, place: int) -> str:
        panel = self._bands[self._places.bands[place]].panel
        return f"{panel} at {self._places.points[place].round(2).tolist()}"

    def _strength(self) -> Check:
        """Against the heaviest bars on offer, since lighter ones are chosen to just pass."""
        at, working = self._worst(self._bars.needed)
        combination, reason = self._names[self._area_by[at]], ""
        if self._demands.failure.any():
            place = int(np.flatnonzero(self._demands.failure)[0])
            combination = self._names[self._demands.failure_by[place]]
            reason = f"{self._where(place)} {FAILURES[self._demands.failure[place]]}"
        elif not self._bars.adequate.all():
            reason = (
                f"no bars on offer are enough for {self._worst(np.where(self._bars.adequate, 0.0, 1.0))[1]}"
            )
        name, needed = f"reinforcement ({self._method})", float(self._bars.needed[at])
        return Check(
            name, JTS_167_2.cite("2.6.1"), needed, self._heaviest, "mm²/m", combination, working, reason
        )

    def _cracks(self) -> list[Check]:
        at, working = self._worst(self._bars.crack_width_mm / self._limits)
        if self._crack_by[at] < 0:
            return []
        width, limit = float(self._bars.crack_width_mm[at]), float(self._limits[at[0], 0])
        combination = self._names[self._crack_by[at]]
        return [
            Check(
                f"crack width ({self._method})",
                JTS_167_2.cite("2.6.2"),
                width,
                limit,
                "mm",
                combination,
                working,
            )
        ]

    def _shear(self) -> list[Check]:
        """Against the concrete alone; where stirrups are needed and fit, against the most they can give."""
        shear, alone = self._places.for_shear * self._demands.shear, self._demands.shear_capacity
        if not self._places.for_shear.any():
            return []
        place = int(
            (shear / np.where(self._stirrups > 0, self._most_shear, alone) + (self._stirrups > 0)).argmax()
        )
        if (unhelped := (shear > alone) & (self._stirrups == 0)).any():
            place = int((unhelped * shear / alone).argmax())
        working = f"{self._where(place)}, {self._places.thickness[place]:.2f} m thick: "
        working += f"the concrete alone carries {alone[place]:.0f} kN/m"
        working += f", so it needs stirrups of {self._stirrups[place]:.0f} mm²/m²" * bool(
            self._stirrups[place]
        )
        capacity = self._most_shear[place] if self._stirrups[place] else alone[place]
        name = f"shear ({self._method})"
        combination = self._names[self._demands.shear_by[place]]
        return [
            Check(
                name,
                JTS_167_2.cite("2.6.1"),
                float(shear[place]),
                float(capacity),
                "kN/m",
                combination,
                working,
            )
        ]

    def stirrup_notes(self) -> list[str]:
        notes = []
        for band in np.unique(self._places.bands[self._stirrups > 0]):
            place = int((self._stirrups * (self._places.bands == band)).argmax())
            shear, alone = self._demands.shear[place], self._demands.shear_capacity[place]
            notes.append(
                f"reinforcement: {self._where(place)} needs stirrups of {self._stirrups[place]:.0f} mm²/m²;"
                f" its shear is {shear:.0f} kN/m and the concrete carries {alone:.0f} ({self._method})"
            )
        return notes
