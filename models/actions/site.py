"""A structure in its conditions: what every action needs to know."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loads.jts167.earth import Theory
from loads.jts167.silo import Silo, silo_pressure
from loads.jts167.strata import Layer
from models.actions.load import CROWN, LID
from models.geometry.faces import Faces, face, join, level, solid, upright
from models.inputs.conditions import Conditions, stack
from models.structure import Cell, Structure


@dataclass(frozen=True, eq=False)
class Site:
    structure: Structure
    conditions: Conditions

    @property
    def quay_level(self) -> float:
        crown = self.conditions.crown_wall
        return crown.top_level if crown else self.structure.top_level

    @property
    def crown_back(self) -> float:
        """y of the crown wall's back; without one, of the quay's face."""
        crown = self.conditions.crown_wall
        return self.structure.across[0] + (crown.width if crown else 0.0)

    @property
    def earth_theory(self) -> Theory:
        return self.conditions.earth.theory or self.structure.earth_theory

    @cached_property
    def backfill(self) -> tuple[Layer, ...]:
        return stack(self.conditions.backfill, "backfill", self.quay_level, self.structure.base_level)

    @cached_property
    def cell_fill(self) -> tuple[Layer, ...]:
        floor = max((cell.floor for cell in self.structure.cells), default=self.structure.base_level)
        return stack(self.conditions.cell_fill, "cell_fill", self.structure.top_level, floor)

    @cached_property
    def crown(self) -> Faces:
        """The crown wall's faces and solid; with no crown wall, none of them has an area."""
        (x0, x1), front, back = self.structure.along, self.structure.across[0], self.crown_back
        bottom, top, middle = self.structure.top_level, self.quay_level, (front + back) / 2
        body = solid(CROWN, upright([x0, middle], [x1, middle], bottom, top), back - front)
        return join([
            face(CROWN, "front", upright([x0, front], [x1, front], bottom, top), [0, -1, 0]),
            face(CROWN, "back", upright([x0, back], [x1, back], bottom, top), [0, 1, 0]),
            face(CROWN, "top", level((x0, x1), (front, back), top), [0, 0, 1]),
            body[np.array([back > front])],
        ])  # fmt: skip

    @cached_property
    def lid(self) -> Faces:
        """The structure's top behind the crown wall, as if it were closed. Without cells there is none."""
        span = (
            self.crown_back,
            max(self.crown_back, self.structure.across[1]) if self.structure.cells else self.crown_back,
        )
        return face(LID, "top", level(self.structure.along, span, self.structure.top_level), [0, 0, 1])

    def silo(
        self, cell: Cell, layers: tuple[Layer, ...], water_level: float, of_unit_surcharge: bool = False
    ) -> Silo:
        """Shared between cells that are alike."""
        shape = round(cell.outline.area, 9), round(cell.outline.perimeter, 9)
        key = layers, cell.floor, water_level, *shape, float(of_unit_surcharge)
        if key not in self._silos:
            self._silos[key] = silo_pressure(*key, weightless=of_unit_surcharge)
        return self._silos[key]

    @cached_property
    def _silos(self) -> dict[tuple[object, ...], Silo]:
        return {}
