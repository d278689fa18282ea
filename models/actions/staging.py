"""The order of building: a load meets the structure of its day.

The structure's weight, the cell fill and the wet crown wall load the open box, at the construction water
level. All else meets the box with its hardened crown wall. So a combination in service is its loads on the
joined structure, plus what the early loads have locked in: their forces in the open box, less those that
they would cause in the joined one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from femcore.arrays import Floats
from loads.combinations import Combination
from loads.formula import collected_warnings
from loads.messages import Term
from models.actions import fill, weight
from models.actions.action import CaseBuilder, LoadCase, LoadCaseSet
from models.actions.load import FaceLoad, upward
from models.actions.load_transfer import TransferredLoads, bears_on_fill, transfer_loads
from models.actions.user import user_loads
from models.geometry.faces import CROWN
from models.geometry.sampling import NO_CUTS, sample
from models.geometry.site import Site


class Age(StrEnum):
    """How far the locked-in forces have faded. The members are designed for each."""

    AS_BUILT = ""
    CREPT = "after creep"  # as if it had been joined from the start
    SETTLED = "after creep and settlement"  # and the fill has left the crown wall to the walls


def ages(site: Site) -> list[Age]:
    if site.crown_wall is None:
        return [Age.AS_BUILT]
    return list(Age) if bears_on_fill(site) else [Age.AS_BUILT, Age.CREPT]


@dataclass(frozen=True, eq=False)
class StagedLoad:
    """A load case on the structure that it meets."""

    case: LoadCase
    transferred: TransferredLoads
    joined: bool  # the crown wall has hardened


@dataclass(frozen=True, eq=False)
class StagedLoads:
    """`loads` are the model's load cases in their order, and then the early loads."""

    loads: tuple[StagedLoad, ...]
    case_count: int
    # By age and early action: the numbers of the loads that are added to it, and taken from it.
    locked_in: dict[tuple[str, str], tuple[int, int]]

    def factors(self, combinations: Sequence[Combination], representative: bool = False) -> Floats:
        """(loads, combinations)."""
        matrix = np.zeros((len(self.loads), len(combinations)))
        for column, combination in enumerate(combinations):
            factors = combination.representative if representative else combination.factors
            matrix[list(factors), column] = list(factors.values())
            for case in factors if combination.situation.stage == "service" else ():
                if pair := self.locked_in.get((combination.situation.age, self.loads[case].case.action.name)):
                    matrix[pair, column] += factors[case], -factors[case]
        return matrix


def stage_loads(site: Site, cases: Sequence[LoadCase]) -> StagedLoads:
    crown = site.hardened_crown
    loads = [StagedLoad(c, transfer_loads(site, c), bool(crown) and c.stage == "service") for c in cases]
    locked_in: dict[tuple[str, str], tuple[int, int]] = {}
    for case in _early_cases(site) if crown else ():
        wet = transfer_loads(site, case, wet=True)
        if crown and crown.rests:  # its weight must press on the joint, which otherwise would open at once
            case = replace(case, loads=tuple(load for load in case.loads if not load.carried_by(CROWN)))
        hardened, reaction = transfer_loads(site, case), tuple(_linear_reaction(site, wet))
        first = len(loads)
        for transferred, joined in ((wet, False), (wet, True), (hardened, True)):
            loads.append(StagedLoad(case, transferred.with_reaction(reaction), joined))
        locked_in[Age.AS_BUILT, case.action.name] = first, first + 2
        # Where the fill carries nothing of the crown wall, creep leaves nothing locked in.
        if Age.SETTLED in ages(site) and case.action is weight.SELF_WEIGHT:
            locked_in[Age.CREPT, case.action.name] = first + 1, first + 2
    return StagedLoads(tuple(loads), len(cases), locked_in)


def _early_cases(site: Site) -> list[LoadCase]:
    """With the user's permanent loads that already act in the stage `filled`."""
    builder = CaseBuilder(
        site, LoadCaseSet(), "service", Term("construction"), site.water_levels.in_construction
    )
    with collected_warnings():  # the stage has given them
        weight.SOURCE.add(builder)
        fill.SOURCE.add(builder)
    for action, table, loads in user_loads(site, "service", also_in="filled"):
        if table.kind == "permanent":
            builder.add_permanent(action, loads)
    return builder.case_set.cases


def _linear_reaction(site: Site, early: TransferredLoads) -> Iterator[FaceLoad]:
    """The bed's answer to an early load meets the open box too. Springs give it by themselves."""
    underside, bed = site.structure.faces.exposed("underside"), site.conditions.bed
    if bed and bed.reaction == "linear":
        at = sample(underside, NO_CUTS, longest=5.0, order=2)
        terms, (force, about_x, about_y) = np.insert(at.points[:, :2], 0, 1.0, axis=1), early.resultant[2:5]
        plane = np.linalg.solve(terms.T * at.weights @ terms, [-force, about_y, -about_x])
        yield FaceLoad(underside, lambda at: upward(plane[0] + at.points[:, :2] @ plane[1:]))
