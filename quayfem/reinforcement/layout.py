"""One method's bars for every band, and the checks that follow."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, first_greatest
from loads.formula import JTS_167_2
from loads.messages import Message, Term
from models.concrete.bars import STEEL_DENSITY, choose_bars
from models.concrete.sections import LAYERS, Sections
from models.concrete.shear import design_shear
from models.concrete.strength import FAILURES
from models.findings import Check, CheckKind, Method
from quayfem.reinforcement import workings
from quayfem.reinforcement.demands import Designer
from quayfem.reinforcement.places import Places
from quayfem.reinforcement.stirrups import Stirrups

_CHECKS = {  # each kind's name, clause and unit
    CheckKind.STRENGTH: (Message("reinforcement"), "2.6.1", "mm²/m"),
    CheckKind.CRACK_WIDTH: (Message("crack width"), "2.6.2", "mm"),
    CheckKind.SHEAR: (Message("shear"), "2.6.1", "kN/m"),
}


class _Greatest(NamedTuple):
    """A demand's greatest value in each band and layer, with its combination and its place, or -1."""

    value: Floats
    by: Ints
    at: Ints


class BarLayout:
    """One method's bars. Arrays are (bands, layers)."""

    def __init__(self, method: Method, designer: Designer, places: Places) -> None:
        table, bands = designer.table, designer.bands
        self._method, self._designer, self._bands, self._places = method, designer, bands, places
        self._names = [*(combination.name for combination in designer.combinations), Message("least steel")]
        self._demands = demands = designer.demands(places.read, places.bands, places.thickness)
        sections = designer.sections(np.arange(len(bands)), np.array([band.thickness for band in bands]))
        self._area, least = self._greatest(demands.area, demands.area_by), sections.least_steel[:, None]
        self._area.by[self._area.value < least] = -1
        self._crack = self._greatest(demands.crack_tension, demands.crack_by)
        self._limits = np.array([[designer.rules.crack_limit_mm(band.exposure)] for band in bands])
        area, on_offer = np.maximum(self._area.value, least), (table.diameters_mm, table.spacings_mm)
        self._bars = choose_bars(area, self._crack.value, self._limits, sections, *on_offer)
        built = self._as_built(np.arange(len(places.bands)))
        self._shear = design_shear(demands.shear * places.for_shear, built, table.stirrups)
        self._band_stirrups = np.zeros(len(bands))
        np.maximum.at(self._band_stirrups, places.bands, self._shear.stirrups)
        # Like its bars, a band's stirrups run over all of it. Their legs reach from cover to cover.
        areas = np.array([band.area for band in bands])
        legs = sections.depth - 1e-3 * sections.face_covers_mm.sum(axis=1)
        self.stirrup_tonnes = 1e-6 * STEEL_DENSITY * self._band_stirrups * legs * areas
        self.tonnes = self._bars.tonnes_per_square_metre * areas

    @cached_property
    def _sizing(self) -> list[tuple[int, int, Ints]]:
        """For each band and each direction of its bars, the places that size them.

        A band without places takes those of the nearest band in its panel. For bars along axis 1, only places
        with a force that way count, since the code's method gives it at the middle of a slab's bays alone.
        """
        places, everywhere = self._places, np.arange(len(self._places.bands))
        combinations = np.arange(len(self._designer.combinations))
        along = np.asarray(places.read(everywhere, np.array([0]))[:, [0, 3]].any(axis=(1, 2)))
        if len(rest := np.flatnonzero(~along)):
            along[rest] = places.read(rest, combinations)[:, [0, 3]].any(axis=(1, 2))
        panels, sizing = np.array([band.panel for band in self._bands])[places.bands], []
        for number, band in enumerate(self._bands):
            in_panel = panels == band.panel
            for direction, usable in enumerate((in_panel & along, in_panel)):
                if usable.any():
                    away = np.abs(places.bands[usable] - number)
                    sizing.append((number, direction, everywhere[usable][away == away.min()]))
        return sizing

    def _greatest(self, values: Floats, combinations: Ints) -> _Greatest:
        found, (by, at) = np.zeros((len(self._bands), 4)), np.full((2, len(self._bands), 4), -1)
        for band, direction, places in self._sizing:
            for layer in (direction, direction + 2):
                at[band, layer] = place = places[first_greatest(values[places, layer])]
                found[band, layer], by[band, layer] = values[place, layer], combinations[place, layer]
        return _Greatest(found, by, at)

    def _sections(self, places: Ints) -> Sections:
        return self._designer.sections(self._places.bands[places], self._places.thickness[places])

    def _as_built(self, places: Ints) -> Sections:
        """The sections with one size of bar, such that the deepest layer lies as deep as the chosen bars."""
        sections = self._sections(places)
        deepest = (self._bars.cover_mm + self._bars.diameter_mm / 2).max(axis=1)[self._places.bands[places]]
        deepest = np.minimum(deepest, 500 * sections.depth - 1e-6)
        return replace(sections, bar_mm=(deepest - sections.face_covers_mm.max(axis=1)) / 1.5)

    def _acting(self, place: int, combination: int) -> tuple[Sections, Floats]:
        places = np.array([place])
        return self._sections(places), self._places.read(places, np.array([combination]))[0, :, 0]

    def rows(self) -> list[dict[str, Any]]:
        bars = self._bars
        return [
            {
                "method": self._method.value,
                "member": band.member,
                "panel": band.panel,
                "from": round(band.low, 3),
                "to": round(band.high, 3),
                "exposure": band.exposure,
                "layer": layer,
                "required_mm2_per_m": float(bars.needed[i, j]),
                "bar_mm": float(bars.diameter_mm[i, j]),
                "spacing_mm": float(bars.spacing_mm[i, j]),
                "provided_mm2_per_m": float(bars.area[i, j]),
                "crack_mm": float(bars.crack_width_mm[i, j]),
                "crack_limit_mm": float(self._limits[i, 0]),
                "adequate": bool(bars.adequate[i, j]),
                "combination": self._names[self._area.by[i, j]],
                "stirrups_mm2_per_m2": float(self._band_stirrups[i]),
                "crack_combination": self._names[self._crack.by[i, j]] if self._crack.by[i, j] >= 0 else "",
            }
            for i, band in enumerate(self._bands)
            for j, layer in enumerate(LAYERS)
        ]

    def checks(self) -> list[Check]:
        return [self._strength(), *self._cracks(), *self._shear_checks()]

    def _mat(self, band: int, layer: int) -> workings.Mat:
        bars, at, thickness = self._bars, (band, layer), 1e3 * self._bands[band].thickness
        figures = bars.diameter_mm[at], bars.area[at], bars.cover_mm[at], thickness, bars.lever_loss[at]
        return workings.Mat(layer, *figures)

    def _describe(self, number: int, layer: int) -> Message:
        band, bars, at = self._bands[number], self._bars, (number, layer)
        words = {"panel": Term(band.panel), "low": band.low, "high": band.high, "layer": Term(LAYERS[layer])}
        mat = f"Ø{bars.diameter_mm[at]:g} @ {bars.spacing_mm[at]:g} = {bars.area[at]:.0f} mm²/m"
        return Message("{panel}, {low:.1f} to {high:.1f} m, {layer}: {bars}", bars=mat, **words)

    def _point(self, place: int) -> list[float]:
        return (self._places.points[place].round(2) + 0.0).tolist()

    def _where(self, place: int) -> Message:
        panel = self._bands[self._places.bands[place]].panel
        return Message("{panel} at {point}", panel=Term(panel), point=self._point(place))

    def _check(self, kind: CheckKind, demand: float, capacity: float, by: int, *steps: str) -> Check:
        (subject, clause, unit), method = _CHECKS[kind], self._method
        name = Message("{check} ({method})", check=subject, method=Term(method.value))
        figures = float(demand), float(capacity), unit
        return Check(name, JTS_167_2.cite(clause), *figures, self._names[by], steps, kind=kind, method=method)

    def _strength(self) -> Check:
        """The capacity is that of the heaviest bars on offer, since lighter ones are chosen to just pass."""
        at, table, failures = _worst(self._bars.needed), self._designer.table, self._demands.failure
        needed, place, by, reason = self._bars.needed[at], self._area.at[at], self._area.by[at], ""
        if not self._bars.adequate.all():
            bars = self._describe(*_worst(~self._bars.adequate))
            reason = Message("no bars on offer are enough for {bars}", bars=bars)
        if failures.any():
            place = np.flatnonzero(failures)[0]
            by, where = self._demands.failure_by[place], self._where(place)
            reason = Message("{place} {failure}", place=where, failure=FAILURES[failures[place]])
            steps = [where, *workings.forces_working(*self._acting(place, by))]
        elif by >= 0:
            working = workings.strength_working(*self._acting(place, by), self._mat(*at), needed)
            steps = [self._describe(*at), self._where(place), *working]
        else:
            thickness = max(self._bands[at[0]].thickness, self._places.thickness[place] * (place >= 0))
            section = self._designer.sections(np.array(at[:1]), np.array([thickness]))
            steps = [self._describe(*at), *workings.least_steel_working(section, self._mat(*at), needed)]
        diameter, spacing = max(table.diameters_mm), min(table.spacings_mm)
        heaviest = 250 * np.pi * diameter**2 / spacing
        mat = f"Ø{diameter:g} @ {spacing:g} = {heaviest:.0f} mm²/m"
        steps.append(Message("the heaviest bars on offer: {bars}", bars=mat))
        return replace(self._check(CheckKind.STRENGTH, needed, heaviest, by, *steps), reason=reason)

    def _cracks(self) -> list[Check]:
        at = _worst(self._bars.crack_width_mm / self._limits)
        width, place, by = self._bars.crack_width_mm[at], self._crack.at[at], self._crack.by[at]
        if by < 0:
            return []
        band, limit = self._bands[at[0]], self._limits[at[0], 0]
        long_term = not self._designer.combinations[by].situation.design.in_construction
        share = self._designer.table.slab_long_term if band.is_slab and long_term else 1.0
        steps: list[str] = [self._describe(*at), self._where(place)]
        steps += workings.crack_working(*self._acting(place, by), self._mat(*at), width, share, long_term)
        steps.append(Message("{zone} zone: w ≤ {limit:g} mm", zone=Term(band.exposure), limit=limit))
        return [self._check(CheckKind.CRACK_WIDTH, width, limit, by, *steps)]

    def _shear_checks(self) -> list[Check]:
        if not self._places.for_shear.any():
            return []
        design = self._shear
        # Every place with stirrups has a utilisation of 1, so among those the one nearest its limit governs.
        order = design.shear / design.limit, design.stirrups > 0, design.shear / design.capacity
        place = int(np.lexsort(order)[-1])
        by = self._demands.shear_by[place]
        section, forces = self._as_built(np.array([place])), self._acting(place, by)[1]
        steps = [self._where(place), *workings.shear_working(section, forces, design, place)]
        if area := design.stirrups[place]:
            steps.append(Message("V > Vc, so it needs stirrups of {area:.0f} mm²/m²", area=area))
        check = self._check(CheckKind.SHEAR, design.shear[place], design.capacity[place], by, *steps)
        return [replace(check, needs_stirrups=bool(design.stirrups.any()))]

    def stirrups(self) -> list[Stirrups]:
        design, found = self._shear, []
        for number in np.flatnonzero(self._band_stirrups).tolist():
            place = first_greatest(design.stirrups_for_strength * (self._places.bands == number))
            band, point = self._bands[number], tuple(self._point(place))
            figures = design.shear[place], design.concrete[place], design.limit[place], design.stirrups[place]
            found.append(Stirrups(self._method, band.member, band.panel, point, *map(float, figures)))
        return found


def _worst(usage: Floats | Flags) -> tuple[int, int]:
    """The band and the layer."""
    return divmod(int(usage.argmax()), len(LAYERS))
