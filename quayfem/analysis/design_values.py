"""Envelopes at the design sections, each extreme with its combination and the forces that act with it."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, get_args

import numpy as np

from femcore.arrays import first_greatest
from femcore.mesh.section import COMPONENTS
from loads.combinations import State
from models.geometry.cut import CUT_COMPONENTS, unit_of
from models.geometry.structure import DesignSection, Structure
from quayfem.solution.fields import Fields


@dataclass(frozen=True)
class DesignValue:
    member: str
    section: str
    component: str
    state: str
    extreme: str  # greatest or least
    value: float
    combination: str
    panel: str
    at: tuple[float, ...]
    companions: dict[str, float]  # the eight forces per metre, or the six across a cut
    unit: str


class _Peak(NamedTuple):
    size: float
    section: DesignSection
    point: int
    row: int  # of the sampler
    combination: int


def design_values(structure: Structure, fields: Fields) -> list[DesignValue]:
    rows = fields.sampler([((section.panel,), section.points) for section in fields.sections])
    ends = np.cumsum([len(section.points) for section in fields.sections])
    states = [state for state in get_args(State) if len(fields.in_state(state))]
    best: dict[tuple[str, str, str, str, str], _Peak] = {}
    for section, end in zip(fields.sections, ends, strict=True):
        first = end - len(section.points)
        if section.lines is None:
            values = fields.read(rows[first:end], section.components)
        else:
            values = fields.read_cuts(section.panel, section.lines, section.points, section.components)
        for extreme, sign, peaks in (("greatest", 1, values.max(axis=0)), ("least", -1, -values.min(axis=0))):
            for (index, component), state in product(enumerate(section.components), states):
                in_state = fields.in_state(state)
                combination = int(in_state[first_greatest(peaks[index, in_state])])
                key = structure.panels[section.panel].member, section.name, component, state, extreme
                # Mirror images tie to within rounding; the margin picks the first of them.
                if key not in best or peaks[index, combination] > best[key].size + 1e-6:
                    point = first_greatest(sign * values[:, index, combination])
                    best[key] = _Peak(peaks[index, combination], section, point, first + point, combination)

    used, column = np.unique([peak.combination for peak in best.values()], return_inverse=True)
    at_peaks = fields.read(rows[np.array([peak.row for peak in best.values()])], COMPONENTS, used)
    found = []
    for number, (key, (_, section, point, _, combination)) in enumerate(best.items()):
        forces = dict(zip(COMPONENTS, at_peaks[number, :, column[number]].tolist(), strict=True))
        if section.lines is not None:
            across = fields.read_cuts(section.panel, section.lines, section.points)[point, :, combination]
            forces = dict(zip(CUT_COMPONENTS, across.tolist(), strict=True))
        component, governing = key[2], fields.combinations[combination].name
        place = section.panel, tuple(section.points[point].round(4).tolist())
        found.append(DesignValue(*key, forces[component], governing, *place, forces, unit_of(component)))
    return sorted(found, key=lambda value: list(structure.members).index(value.member))
