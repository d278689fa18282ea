"""Which places and combinations a verification reads."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.mesh.section import COMPONENTS
from quayfem.analysis.design_values import DesignValue
from quayfem.analysis.probes import probe_combinations
from quayfem.analysis.record import Analysis
from quayfem.solution.fields import Fields
from quayfem.verifying.places import Place

Spot = tuple[int, int]  # the numbers of a design section, and of one of its points
RIVALS = 8  # places of a design section, those where the shell is greatest, among which a peak is sought


class Pick(NamedTuple):
    """Some rows and one column of the readings (components of each place in turn, combinations)."""

    rows: Ints
    column: int


@dataclass(frozen=True, eq=False)
class Selection:
    places: list[Place]
    combinations: list[int]  # their numbers in the analysis
    values: list[Pick]  # per design value, its rival places
    probes: list[Pick]  # per probe, its eight forces


def extreme_of(value: DesignValue, pick: Pick, readings: Floats) -> float:
    rivals = readings[pick.rows, pick.column]
    return float(rivals.max() if value.extreme == "greatest" else rivals.min())


def select(result: Analysis, fields: Fields) -> Selection:
    structure, model = result.site.structure, result.model
    numbers = {(str(c.state), c.name): number for number, c in enumerate(fields.combinations)}
    governing = [numbers[value.state, value.combination] for value in result.design_values]
    probed = probe_combinations(model, fields, result.case_set.cases)
    combinations = sorted({*governing, *probed})

    # By member, section and component: the places, and the shell's values there.
    spots: dict[tuple[str, str, str], list[Spot]] = defaultdict(list)
    readings = defaultdict(list)
    rows, first = fields.sampler([((s.panel,), s.points) for s in fields.sections]), 0
    for number, s in enumerate(fields.sections):
        if s.lines is None:
            found = fields.read(rows[first : first + len(s.points)], s.components, np.array(combinations))
        else:
            found = fields.read_cuts(s.panel, s.lines, s.points, s.components)[:, :, combinations]
        first += len(s.points)
        for index, component in enumerate(s.components):
            key = structure.panels[s.panel].member, s.name, component
            spots[key] += [(number, point) for point in range(len(s.points))]
            readings[key].append(found[:, index])

    rivals, wanted = [], defaultdict[Spot, set[str]](set)
    for value, number in zip(result.design_values, governing, strict=True):
        key, column = (value.member, value.section, value.component), combinations.index(number)
        sizes = np.concatenate([found[:, column] for found in readings[key]])
        order = np.argsort(-sizes if value.extreme == "greatest" else sizes, kind="stable")[:RIVALS]
        rivals.append(([(spots[key][index], value.component) for index in order], column))
        for spot, component in rivals[-1][0]:
            wanted[spot].add(component)
    places, row_of = [], dict[tuple[Spot, str], int]()
    for (number, point), names in wanted.items():
        s, components = fields.sections[number], tuple(sorted(names))
        places.append(
            Place((s.panel,), s.points[point], components, None if s.lines is None else s.lines[point])
        )
        row_of |= {((number, point), name): len(row_of) + index for index, name in enumerate(components)}
    values = [Pick(np.array([row_of[each] for each in found]), column) for found, column in rivals]
    probes = [Pick(len(row_of) + 8 * i + np.arange(8), combinations.index(n)) for i, n in enumerate(probed)]
    places += [Place(structure.panels_of(p.member), np.array(p.at), COMPONENTS) for p in model.probe]
    return Selection(places, combinations, values, probes)
