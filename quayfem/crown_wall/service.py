"""The combinations that have the crown wall, and the materials with which it is designed for them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcore.arrays import Floats, Ints, first_greatest
from femcore.mesh.prism import PrismMesh
from loads.combinations import Combination, State
from loads.messages import Message, Term
from models.concrete.beam import BeamMaterials
from models.concrete.grades import concrete_grade, steel_grade
from models.concrete.rules import DesignRules
from models.geometry.crown import Crown
from models.geometry.site import Site
from models.inputs.reinforcement import Reinforcement
from quayfem.crown_wall.records import Extreme
from quayfem.solution.fields import CombinationBasis, Fields

STATES: tuple[State, ...] = "ultimate", "characteristic"


@dataclass(frozen=True, eq=False)
class InService:
    """Combinations are numbered among those in service, except in `numbers`."""

    table: Reinforcement
    site: Site
    crown: Crown
    bricks: PrismMesh
    fields: Fields

    @cached_property
    def group(self) -> CombinationBasis:
        return next(group for group in self.fields.bases if len(group.brick_forces))

    @cached_property
    def numbers(self) -> Ints:
        """Among all the combinations."""
        return np.flatnonzero([c.situation.stage == "service" for c in self.fields.combinations])

    @cached_property
    def combinations(self) -> list[Combination]:
        return [self.fields.combinations[number] for number in self.numbers]

    @cached_property
    def weights(self) -> Floats:
        """(basis, combinations)."""
        return self.group.weights[:, np.searchsorted(self.group.combinations, self.numbers)]

    @cached_property
    def materials(self) -> BeamMaterials | None:
        """None without a grade."""
        grade, rules = self.crown.grade, DesignRules(**self.table.rules)
        return BeamMaterials(concrete_grade(grade), steel_grade(self.table.steel), rules) if grade else None

    @property
    def exposure(self) -> str:
        """A quay's top stands above high water."""
        return self.table.exposure or "splash"

    def in_state(self, state: State) -> Ints:
        return np.flatnonzero(np.isin(self.numbers, self.fields.in_state(state)))

    def extremes(
        self, part: str, section: str, units: Mapping[str, str], points: Floats, forces: Floats
    ) -> Iterator[Extreme]:
        """Of `forces` (points, components, combinations), whose components are the keys of `units`."""
        for state in STATES:
            chosen = self.in_state(state)
            named = [self.combinations[number] for number in chosen]
            yield from extremes(part, section, units, points, forces[:, :, chosen], named)


def extremes(
    part: str,
    section: str,
    units: Mapping[str, str],
    points: Floats,
    forces: Floats,
    combinations: Sequence[Combination],
) -> Iterator[Extreme]:
    """Over combinations of one state."""
    for index, (component, unit) in enumerate(units.items()):
        for extreme, sign in (("greatest", 1), ("least", -1)):
            point, by = peak(sign * forces[:, index])
            acting = dict(zip(units, forces[point, :, by].tolist(), strict=True))
            state, name = combinations[by].state, combinations[by].name
            at = tuple((points[point].round(4) + 0.0).tolist())
            yield Extreme(part, section, component, state, extreme, acting[component], unit, name, at, acting)


def peak(values: Floats) -> tuple[int, int]:
    """The row and the column of the greatest."""
    return divmod(first_greatest(values.ravel()), values.shape[1])


def check_name(part: str, check: Message) -> Message:
    return Message("{part}: {check}", part=Term(part), check=check)


def place(part: str, point: Floats) -> Message:
    return Message("{panel} at {point}", panel=Term(part), point=(point.round(2) + 0.0).tolist())
