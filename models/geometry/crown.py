"""The crown wall, or a pier's cap, as a prism with faces."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from femcore.arrays import Floats
from models.concrete.grades import concrete_grade
from models.geometry.crown_section import crown_section
from models.geometry.faces import CROWN, UP, Exposure, Faces, face, fan, join, solid, upright, xyz
from models.geometry.plan import Outline
from models.geometry.polygon import NEAR, distinct, edges_of, subdivided, trapezoids
from models.geometry.structure import Structure
from models.inputs.crown_wall import CrownWall
from models.inputs.materials import Concrete

SLICE = 1.0  # m; the widest slice of the section whose weight acts on one line


@dataclass(frozen=True, eq=False)
class Crown:
    """A wall's is its `section` drawn out along x. A cap is the deck drawn up to the top."""

    table: CrownWall
    structure: Structure
    concrete: Concrete  # the structure's
    is_cap: bool

    @property
    def underside(self) -> float:
        return self.structure.top_level - self.table.embedment

    @property
    def rests(self) -> bool:
        return self.table.connection == "resting"

    @property
    def grade(self) -> str | None:
        return self.table.grade or self.concrete.grade

    @property
    def modulus(self) -> float:
        grade = self.table.grade
        return self.table.elastic_modulus or (
            concrete_grade(grade).elastic_modulus if grade else self.concrete.modulus
        )

    @cached_property
    def section(self) -> Floats:
        """Corners (y, z), counter-clockwise from the seaward end of the underside. A cap's is its widest."""
        if not self.is_cap:
            return crown_section(self.table, self.structure)
        (front, back), low, high = self.structure.across, self.underside, self.table.top_level
        return np.array([(front, low), (back, low), (back, high), (front, high)])

    @property
    def base_back(self) -> float:
        """y of the landward end of its underside."""
        return float(self.section[1, 0])

    @cached_property
    def top_back(self) -> float:
        """y at which the ground behind meets it."""
        return float(self._outline[self._outline[:, 1] > self.table.top_level - NEAR][0, 0])

    def front_at(self, level: float) -> float:
        """y of its sea face."""
        return float(np.nanmin(_crossings(edges_of(self.section)[:, :, ::-1], np.array([level]))))

    def roof(self, points: Floats) -> Floats:
        """The level of its lowest face over each point, which may be embedded; infinite if there is none."""
        edges = edges_of(self.section)
        levels = _crossings(edges[edges[:, 1, 0] > edges[:, 0, 0]], points[:, 1])  # those that face down
        z = points[:, 2:]
        over = (levels > z) | (np.isfinite(levels) & (z < self.structure.top_level + NEAR))  # or round it
        return np.where(over, np.maximum(levels, z), np.inf).min(axis=1)

    @property
    def length(self) -> float:
        """m between its movement joints, as given."""
        return self.table.length or float(np.ptp(self.structure.along))

    @property
    def units_tied(self) -> float:
        """How many units share a force on it."""
        return max(self.length / float(np.ptp(self.structure.along)), 1.0)

    @cached_property
    def segments(self) -> list[tuple[float, float]]:
        """Its equal lengths on one unit, as ranges of x. Joints take up a few per cent of a unit."""
        start, end = self.structure.along
        count = max(math.ceil((end - start) / self.length - 0.05), 1)
        return list(pairwise(np.linspace(start, end, count + 1).tolist()))

    @property
    def loaded_segment(self) -> tuple[float, float]:
        """The middle one, which carries the bollard and the fender."""
        return self.segments[(len(self.segments) - 1) // 2]

    @cached_property
    def embedded(self) -> Faces:
        """The plan of the walls that enter it, at the middle of that depth."""
        tops, level = self.structure.faces.exposed("top").corners, self.underside + self.table.embedment / 2
        plans = [Outline(corners[:, :2]).between(tops[..., 1].min(), self.base_back) for corners in tops]
        quads = [quad for plan in plans if len(plan) > 2 for quad in fan(plan, level)]
        return face(CROWN, "underside", quads, -UP)

    def end_face(self, x: float, outward: int) -> Faces:
        return face(CROWN, "side", xyz(x, self._slices[..., 0], self._slices[..., 1]), (outward, 0, 0))

    @cached_property
    def faces(self) -> Faces:
        """With its solids, which are upright slices, so that a water level can cut them."""
        if self.is_cap:
            return self._cap_faces()
        start, end = self.structure.along
        x, parts = np.array([start, end, end, start]), [self.end_face(start, -1), self.end_face(end, 1)]
        for exposure, ((y0, z0), (y1, z1)) in zip(self._exposures(), edges_of(self._outline), strict=True):
            corners = xyz(x, np.repeat([y0, y1], 2), np.repeat([z0, z1], 2))
            parts.append(face(CROWN, exposure, corners, (0, z1 - z0, y0 - y1)))
        sides = self._slices[:, [[0, 1], [0, 1], [3, 2], [3, 2]]]  # at each corner of a slice's median
        middles, widths = sides.mean(axis=2), np.diff(sides[..., 0])[..., 0]
        rise = middles[:, 2] - middles[:, 0]
        depths = widths * rise[:, 1:] / np.linalg.norm(rise, axis=1, keepdims=True)
        return join([*parts, solid(CROWN, xyz(x, middles[..., 0], middles[..., 1]), depths)])

    @cached_property
    def _slices(self) -> Floats:
        """No slice straddles the structure's face or back, on which the crown wall may tip."""
        lines = subdivided([*self.section[:, 0], *self.structure.across], SLICE)
        return trapezoids(self.section, lines)

    @cached_property
    def _outline(self) -> Floats:
        """The section, with further corners where the exposure of a side changes."""
        corners, levels = [], (self.structure.top_level, self.table.top_level)
        for number, (start, end) in enumerate(edges_of(self.section)):
            axis, stops = (1, levels) if number else (0, self.structure.across[:1])
            step = end - start
            shares = [(stop - start[axis]) / step[axis] for stop in stops] if abs(step[axis]) > NEAR else []
            corners += [
                start + share * step for share in distinct([0.0, *shares]) if -NEAR < share < 1 - NEAR
            ]
        return np.array(corners)

    def _exposures(self) -> list[Exposure]:
        """Of each side of `_outline`. Where the structure is embedded, its faces take the pressures."""
        edges, quay = edges_of(self._outline), self.table.top_level - NEAR
        (y0, z0), (y1, z1) = edges.transpose(1, 2, 0)
        found = np.full(len(edges), "side", dtype=object)
        open_above = np.isinf(self.roof(xyz(0, (y0 + y1) / 2, (z0 + z1) / 2 + NEAR)))
        found[(y1 < y0 - NEAR) & open_above] = "top"
        found[: np.argmax(z0 > quay)] = "back"
        found[np.flatnonzero((z1 > quay) & (z0 < z1 + NEAR))[-1] + 1 :] = "front"
        found[np.maximum(z0, z1) < self.structure.top_level + NEAR] = "side"
        lowest = np.maximum(z0, z1) < self.underside + NEAR
        found[lowest] = np.where(y1[lowest] < self.structure.across[0] + NEAR, "front", "underside")
        return list(found)

    def _cap_faces(self) -> Faces:
        start, top = self.structure.deck.points, self.table.top_level
        end = np.roll(start, -1, axis=0)
        outward = np.column_stack([end[:, 1] - start[:, 1], start[:, 0] - end[:, 0], np.zeros(len(start))])
        walls, parts = upright(start, end, self.structure.top_level, top), []
        ways: dict[Exposure, int] = {"front": -1, "side": 0, "back": 1}
        for exposure, way in ways.items():
            facing = np.sign(outward[:, 1].round(9)) == way
            parts.append(face(CROWN, exposure, walls[facing], outward[facing]))
        x, sides = np.unique(start[:, 0].round(9)), []
        for way in (-1, 1):
            chain = np.vstack([start, end])[np.tile(way * outward[:, 1] > 1e-9, 2)]
            sides.append(np.interp(x, *chain[chain[:, 0].argsort()].T))
        count = math.ceil(np.ptp(self.structure.across) / SLICE)
        for front, back in pairwise(np.linspace(sides[0], sides[1], count + 1)):
            middle, chords = np.column_stack([x, (front + back) / 2]), back - front
            square = np.diff(x) / np.linalg.norm(np.diff(middle, axis=0), axis=1)
            depths = np.column_stack([chords[:-1], chords[1:], chords[1:], chords[:-1]]) * square[:, None]
            parts.append(solid(CROWN, upright(middle[:-1], middle[1:], self.underside, top), depths))
        return join([face(CROWN, "top", fan(start, top), UP), *parts])


def _crossings(edges: Floats, places: Floats) -> Floats:
    """(places, edges): the second coordinate at which each edge has that first one, or NaN."""
    (u0, v0), (u1, v1) = edges.transpose(1, 2, 0)
    shares = (places[:, None] - u0) / np.where(np.abs(u1 - u0) > NEAR, u1 - u0, np.nan)
    return np.where((shares >= 0) & (shares <= 1), v0 + shares * (v1 - v0), np.nan)
