"""The caisson's [structure] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from loads.formula import JTS_167_2
from models.checks import Proportion
from models.inputs.conditions import Conditions
from models.inputs.materials import Concrete
from models.inputs.table import Count, NotNegative, Size, Thickness, demand
from models.inputs.toe import Toe
from models.structure import Structure, StructureTable


def _form(value: Any) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<number>"


Cells = Annotated[
    Annotated[Count, Tag("<number>")]
    | Annotated[tuple[Size, ...], Field(min_length=1, max_length=20), Tag("<list>")],
    Discriminator(_form),
]


class Caisson(StructureTable):
    STAGES = ("floating", "sinking", "filled", "service")

    type: Literal["caisson"]
    length: Size = Field(description="m, along the quay, outside the walls")
    width: Size = Field(description="m, sea to land, without the toes")
    height: Size = Field(description="m, from the underside")
    cells_along: Cells = Field(description="a number of equal cells, or their clear sizes in m")
    cells_across: Cells = Field(description="the same, from the sea")
    front_wall: Thickness = Field(description="m")
    back_wall: Thickness = Field(description="m")
    side_wall: Thickness = Field(description="m")
    partition: Thickness | None = Field(None, description="m; needed with more than one cell")
    base_slab: Thickness = Field(description="m")
    haunch: NotNegative = Field(0.0, le=2, description="m, the leg of the 45° fillets in the cells (加强角)")
    front_toe: Toe | None = None
    back_toe: Toe | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        demand(self.haunch == 0 or self.haunch >= 0.02, "haunch", "must be 0, or at least 0.02 m")
        thickest = max(self.front_wall, self.back_wall, self.side_wall, self.partition or 0.0)
        for key in ("cells_along", "cells_across"):
            clear = min(self.clear_sizes(key))
            demand(
                clear >= 2 * thickest, key, f"leaves cells of {clear:.2f} m, under twice the thickest wall"
            )
            demand(
                clear >= 4 * self.haunch, "haunch", f"must not exceed a quarter of the {clear:.2f} m cells"
            )
        base = self.base_slab + self.haunch
        cause = f"with the haunch it leaves less than 1 m of wall in a height of {self.height:g} m"
        demand(self.height >= base + 1, "base_slab", cause)
        for key in ("front_toe", "back_toe"):
            if toe := getattr(self, key):
                demand(toe.root <= self.height - 1, f"{key}.root", "leaves less than 1 m of wall above it")
        return self

    def clear_sizes(self, key: str) -> tuple[float, ...]:
        """Of `cells_along` or `cells_across`."""
        cells = getattr(self, key)
        count = cells if isinstance(cells, int) else len(cells)
        demand(count == 1 or self.partition, "partition", "is needed with more than one cell")
        along = key == "cells_along"
        room = self.length - 2 * self.side_wall if along else self.width - self.front_wall - self.back_wall
        room -= (count - 1) * (self.partition or 0.0)
        demand(room > 0, key, f"the walls alone exceed the {'length' if along else 'width'}")
        if isinstance(cells, int):
            return (room / count,) * count
        cause = f"the cells add up to {sum(cells):g} m, but the walls leave {room:.3f} m"
        demand(abs(sum(cells) - room) <= 0.001 * count, key, cause)
        return tuple(size * room / sum(cells) for size in cells)

    def proportions(self, conditions: Conditions) -> list[Proportion]:
        cite, walls = JTS_167_2.cite, ("front_wall", "back_wall", "side_wall")
        rules = [Proportion(f"structure.{key}", cite("5.1.5"), getattr(self, key), 0.25) for key in walls]
        thickest = max(getattr(self, key) for key in walls)
        rules.append(Proportion("structure.base_slab", cite("5.1.5"), self.base_slab, thickest))
        spacings = {
            key: max(self.clear_sizes(key)) + (self.partition or 0.0)
            for key in ("cells_along", "cells_across")
        }
        for key, spacing in spacings.items():
            rules.append(
                Proportion(f"structure.{key}", cite("5.1.4"), spacing, 3.0, 5.0, "the spacing of the walls")
            )
        if self.partition:
            least = max(0.2, max(spacings.values()) / 25)
            rules.append(Proportion("structure.partition", cite("5.1.5"), self.partition, least))
        if self.haunch:
            rules.append(Proportion("structure.haunch", cite("2.3.20"), self.haunch, 0.15, 0.2))
        return rules

    def build(self, concrete: Concrete) -> Structure:
        from models.caisson.structure import build

        return build(self, concrete)
