"""The geometry of a rectangular caisson, and its volumes in closed form."""

from dataclasses import asdict, dataclass
from math import sqrt
from typing import Any

__all__ = ["Caisson", "Toe"]


@dataclass(frozen=True)
class Toe:
    length: float
    root: float
    tip: float


@dataclass(frozen=True)
class Caisson:
    """The fields are the keys of a model file's `structure` table."""

    length: float
    width: float
    height: float
    cells_along: int
    cells_across: int
    front_wall: float
    back_wall: float
    side_wall: float
    partition: float
    base_slab: float
    haunch: float = 0.0
    front_toe: Toe | None = None
    back_toe: Toe | None = None

    def table(self) -> dict[str, Any]:
        return {"type": "caisson"} | {key: value for key, value in asdict(self).items() if value}

    def cells(self, axis: int) -> list[tuple[float, float]]:
        """The faces of each cell along x (0) or y (1)."""
        size, count, first, last = (
            (self.length, self.cells_along, self.side_wall, self.side_wall),
            (self.width, self.cells_across, self.front_wall, self.back_wall),
        )[axis]
        pitch = (size - first - last + self.partition) / count
        return [(first + i * pitch, first + (i + 1) * pitch - self.partition) for i in range(count)]

    @property
    def symmetric(self) -> bool:
        """Front to back; every caisson is symmetric end to end."""
        return self.front_wall == self.back_wall and self.front_toe == self.back_toe

    @property
    def clear(self) -> tuple[float, float]:
        (x0, x1), (y0, y1) = self.cells(0)[0], self.cells(1)[0]
        return x1 - x0, y1 - y0

    @property
    def cell_area(self) -> float:
        return self.clear[0] * self.clear[1] - 2 * self.haunch**2

    @property
    def cell_perimeter(self) -> float:
        return 2 * sum(self.clear) - 4 * (2 - sqrt(2)) * self.haunch

    @property
    def toe_volume(self) -> float:
        toes = [toe for toe in (self.front_toe, self.back_toe) if toe]
        return self.length * sum(toe.length * (toe.root + toe.tip) / 2 for toe in toes)

    def void(self, depth: float) -> float:
        """The volume of all cells up to `depth` above the slab, which is 0 or clears the haunches."""
        if depth == 0:
            return 0.0
        if depth < self.haunch:
            raise ValueError(f"a depth of {depth} m ends within the haunch")
        # In a corner's cube the three prisms fill 3/4, of which the vertical one has 1/2.
        floor_haunches = (sum(self.clear) - 4 * self.haunch) * self.haunch**2 + self.haunch**3
        return self.cells_along * self.cells_across * (self.cell_area * depth - floor_haunches)

    @property
    def volume(self) -> float:
        box = self.length * self.width * self.height
        return box + self.toe_volume - self.void(self.height - self.base_slab)
