"""Conforming bricks for the half at smaller x of a structure, its crown wall and its bed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.caisson import Caisson, Toe
from benchmarks.solids.crown_wall_cases import Table
from benchmarks.solids.mesher import _CUBE, _concrete, _from_face, _merged, _tapered
from benchmarks.solids.states import _with_bed

__all__ = ["COARSE", "DEPTHS", "FINE", "NEAR", "Box", "Cylinder", "Grading"]

DEPTHS = (0.0, 0.5, 1.0, 2.0, 3.0)  # m below the crown wall, where forces are read
NEAR = 1e-6


@dataclass(frozen=True)
class Grading:
    through: tuple[float, ...]  # the lines through a wall, as shares of its thickness
    haunch: int  # bricks along a haunch's leg
    first: float  # m, a brick's size at a re-entrant corner
    growth: float  # of the size, per metre from there
    longest: float  # m
    arc: float  # degrees, round the cylinder

    def lines(self, marks: Iterable[float], corners: Iterable[float]) -> Array:
        """Through the marks, and crowded towards the corners."""
        pieces, crowded = [], np.array(list(corners))
        for start, end in pairwise(_merged([np.array(list(marks))], np.inf)):
            edges = np.linspace(start, end, 201)
            distances = np.abs((edges[1:, None] + edges[:-1, None]) / 2 - crowded).min(axis=1)
            sizes = np.minimum(self.first + self.growth * distances, self.longest)
            counts = np.append(0, np.cumsum(np.diff(edges) / sizes))
            steps = np.linspace(0, counts[-1], max(round(counts[-1] + 0.15), 1) + 1)
            pieces.append(np.interp(steps, counts, edges).round(7))
        return _merged(pieces, np.inf)

    def across(self, start: float, end: float) -> Array:
        return start + (end - start) * np.array(self.through)


FINE = Grading((0.0, 0.17, 0.83, 1.0), 2, 0.04, 0.9, 0.7, 1.875)
COARSE = Grading((0.0, 0.5, 1.0), 1, 0.12, 1.3, 1.1, 2.5)


def _replaced(lines: Array, *pieces: Array) -> Array:
    """The lines, with those of each piece in place of the ones that it spans."""
    for piece in pieces:
        lines = _merged([lines[(lines < piece[0] - NEAR) | (lines > piece[-1] + NEAR)], piece], np.inf)
    return lines


def _wall_levels(grading: Grading, foot: float, underside: float) -> Array:
    """From a wall's foot up. The bricks are long only below the sections that are read."""
    low = underside - DEPTHS[-1] - grading.longest
    upper = grading.lines([low, *(underside - depth for depth in DEPTHS)], [underside])
    lower = replace(grading, longest=2 * grading.longest).lines([foot, low], [foot - 0.1])
    return _merged([lower, upper], np.inf)


def _over_haunch(places: list[tuple[int, bool]], steps: int) -> list[Array]:
    """A box of the crown wall, in unit coordinates. Over a haunch's wedge it is two wedges, to conform."""
    if len(places) < 3 or places[0][0] + places[1][0] + 1 != steps:
        return [_CUBE]
    (wedge,) = _concrete(places, steps)
    return [wedge, np.where([True, True, False], 1 - wedge, wedge)]


class Box:
    """A caisson or a buttress wall, on one grid of planes."""

    def __init__(self, model: Table) -> None:
        table, self.crown, self.load = model["structure"], model["crown_wall"], model["point_load"][0]
        self.table, self.middle, self.height = table, table["length"] / 2, table["height"]
        self.wall, self.slab, self.haunch = table["front_wall"], table["base_slab"], table.get("haunch", 0.0)
        self.foot, self.underside = self.slab + self.haunch, self.height - self.crown.get("embedment", 0.0)
        self.toe = Toe(**table["front_toe"]) if "front_toe" in table else None
        self.face, self.back = -self.crown.get("overhang", 0.0), self.crown.get("width", table["width"])
        self.ribbed = table["type"] == "buttress"
        if self.ribbed:
            rib = self.middle - table["rib_spacing"] / 2 + table["rib"] * np.array([-0.5, 0.5])
            self.voids = [[(-np.inf, rib[0]), (rib[1], table["length"] - rib[1])], [(self.wall, np.inf)]]
        else:
            caisson = Caisson(**{key: table[key] for key in table if key not in ("type", "front_toe")})
            self.voids = [caisson.cells(0), caisson.cells(1)]
        # Each notch is y from, y to, and the level of its floor.
        self.notches = [(step["width"], self.back, step["level"]) for step in self.crown.get("steps", [])]
        self.trench_sections: tuple[float, ...] = ()
        if trench := self.crown.get("trench"):
            near, floor = trench["setback"], self.crown["top_level"] - trench["depth"]
            self.notches.append((near, near + trench["width"], floor))
            self.trench_sections = self.middle, self.middle - 1.5
        self.spans = [[(a + b) / 2 for a, b in voids if np.isfinite(a + b)] for voids in self.voids]
        first, last = self.voids[0][0]
        self.crown_sections = (
            (0.5, self.middle - 1.0) if self.ribbed else (round(first + 1.0, 3), round(last - 1.0, 3))
        )
        if self.trench_sections:
            self.crown_sections = self.crown_sections[0], self.trench_sections[1]
        self.rib_sections = (1.0, 1.8) if self.ribbed else ()

    def in_crown(self, points: Array) -> Array:
        y, z = points[..., 1], points[..., 2]
        inside = (y > self.face) & (y < self.back) & (z > self.underside)
        for start, end, floor in self.notches:
            inside &= (y < start) | (y > end) | (z < floor)
        return inside

    def _plan_lines(self, axis: int, grading: Grading, marks: list[float], corners: list[float]) -> Array:
        size = self.table[("length", "width")[axis]]
        faces = np.clip([0.0, *np.ravel(self.voids[axis]), size], 0, size)
        pieces = [grading.across(a, b) for a, b in faces.reshape(-1, 2) if b > a]
        for void in self.voids[axis] if self.haunch else ():
            legs = [(void[0], void[0] + self.haunch), (void[1] - self.haunch, void[1])]
            pieces += [np.linspace(*leg, grading.haunch + 1) for leg in legs if np.isfinite(leg[0])]
        corners = corners + [face for face in np.ravel(self.voids[axis]) if np.isfinite(face)]
        marks = [0.0, size, *marks, *self.spans[axis], *(end for piece in pieces for end in piece[[0, -1]])]
        return _replaced(grading.lines(marks, corners), *pieces)

    def _lines(self, grading: Grading) -> list[Array]:
        (_, load_y, load_z), (width, height) = self.load["at"], self.load.get("pad", (0.0, 0.0))
        marks = [self.middle, self.middle - width / 2, *self.crown_sections]
        x = _merged([self._plan_lines(0, grading, marks, []), np.array([self.middle])], self.middle)
        marks = [self.face, self.back, load_y, *self.rib_sections, -self.toe.length if self.toe else 0.0]
        marks += [y for notch in self.notches for y in notch[:2]]
        y = self._plan_lines(1, grading, marks, [self.back, *([0.0] if self.toe else [])])
        floors = [notch[2] for notch in self.notches]
        above = [self.height, self.crown["top_level"], load_z - height / 2, *floors]
        z = [np.linspace(0, self.slab, 3), np.linspace(self.slab, self.foot, grading.haunch + 1)]
        z.append(_wall_levels(grading, self.foot, self.underside))
        corners = [self.underside, *(floors if self.trench_sections else [])]
        z.append(grading.lines([self.underside, *above], corners))
        return [x, y, _merged(z, np.inf)]

    def mesh(self, grading: Grading) -> Mesh:
        if self.ribbed:  # its spans are half a caisson's
            grading = replace(grading, longest=grading.longest / 2)
        lines, found = self._lines(grading), []
        voids, steps = [*self.voids, [(self.slab, np.inf)]], grading.haunch if self.haunch else 0
        places = [_from_face(*pair) for pair in zip(lines, voids, strict=True)]
        for index in product(*(range(len(place)) for place in places)):
            low, high = np.array([line[i : i + 2] for line, i in zip(lines, index, strict=True)]).T
            centre, box = (low + high) / 2, low * (1 - _CUBE) + high * _CUBE
            within = [place for axis, i in enumerate(index) if (place := places[axis][i])]
            if self.in_crown(centre):
                pieces = _over_haunch(within, steps)
            elif centre[1] < 0:
                found += [_tapered(box, self.toe, 0.0)] if self.toe and centre[2] < self.toe.root else []
                continue
            elif centre[2] < self.height:
                pieces = _concrete(within, steps) if len(within) == 3 else [_CUBE]
            else:
                continue
            found += [low * (1 - piece) + high * piece for piece in pieces]
        corners = np.array(found)
        if self.ribbed:
            # The rib is squeezed into its taper behind the crown wall only, so that cuts under it are plane.
            width, top = self.table["width"], self.table["rib_top_width"]
            edge = np.interp(corners[..., 2], (self.foot, self.height), (width, top))
            corners[..., 1] -= (
                np.maximum(corners[..., 1] - self.back, 0) * (width - edge) / (width - self.back)
            )
        return bricks.from_corners(_with_bed(corners))


def _block(lines: Iterable[Array], mapping: Callable[[Array, Array, Array], tuple[Array, ...]]) -> Array:
    """(m, 20, 3) nodes of a grid's bricks, each node moved by `mapping`."""
    grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    cells = np.indices(np.array(grid.shape[:3]) - 1).reshape(3, -1).T
    points = bricks.with_mid_sides(grid[tuple(np.moveaxis(cells[:, None] + _CUBE, -1, 0))])
    return np.stack(mapping(*np.moveaxis(points, -1, 0)), axis=-1)


class Cylinder:
    """Angles are degrees from the seaward point towards -x. Both toes have one root."""

    angles = (0, 15, 30, 45, 60, 75, 90, 120, 150, 180)  # where forces are read
    middle, trench_sections, crown_sections = 0.0, (), (-3.55, -2.25)

    def __init__(self, model: Table) -> None:
        self.table, self.crown, self.load = model["structure"], model["crown_wall"], model["point_load"][0]
        self.outer, self.underside = self.table["outer_diameter"] / 2, self.table["height"]
        self.inner, self.radius = self.outer - self.table["wall"], self.outer - self.table["wall"] / 2
        self.foot, self.back = self.table["outer_toe"]["root"], self.crown["width"] - self.outer

    def in_crown(self, points: Array) -> Array:
        return points[..., 2] > self.underside

    def _plan(self, angles: Array, radii: Array, step: float) -> tuple[Array, Array]:
        """x and y. Lines are radii, except those that follow the crown wall's sections and its back."""
        turned, within = angles.copy(), np.clip(radii, self.inner, self.outer)
        askew = {37.5: np.arcsin(-self.crown_sections[0] / within), 67.5: np.arccos(-self.back / within)}
        askew[22.5] = np.arcsin(-self.crown_sections[1] / within)
        for nominal, true in askew.items():
            # The lines next to a reading stay radial.
            share = np.maximum(1 - np.abs(angles - nominal) / (7.5 - step), 0)
            turned += (np.degrees(true) - nominal) * share
        return -radii * np.sin(np.radians(turned)), -radii * np.cos(np.radians(turned))

    def mesh(self, grading: Grading) -> Mesh:
        step, wall = grading.arc, grading.across(self.inner, self.outer)
        angles = _merged([np.arange(0, 91, step), np.arange(90, 181, 2 * step)], np.inf)
        covered, foot = angles[angles < 67.5 + NEAR], np.linspace(0, self.foot, len(wall))
        levels = _merged([foot, _wall_levels(grading, self.foot, self.underside)], np.inf)
        above = grading.lines([self.underside, self.crown["top_level"]], [self.underside])

        def ring(angle: Array, radius: Array, z: Array) -> tuple[Array, ...]:
            return *self._plan(angle, radius, step), z

        def beside(radius: float, edge: float) -> Callable[..., tuple[Array, ...]]:
            """The crown wall from one of the wall's faces, at share 0, to y = `edge`, at share 1 or -1."""

            def mapping(angle: Array, share: Array, z: Array) -> tuple[Array, ...]:
                x, y = self._plan(angle, np.full_like(angle, radius), step)
                return x, y + np.abs(share) * (edge - y), z

            return mapping

        blocks = [_block((angles, wall, levels), ring), _block((covered, wall, above), ring)]
        depth = self.back + self.inner
        inward = grading.lines([0.0, self.load["at"][1] + self.inner, depth], [0.0]) / depth
        outward = grading.lines([0.0, 1.0], [0.0])
        blocks.append(_block((covered, -inward[::-1], above), beside(self.inner, self.back)))
        blocks.append(_block((covered, outward, above), beside(self.outer, -self.outer)))
        ends = grading.lines([0.0, self.outer - np.sqrt(self.outer**2 - self.back**2)], [0.0])
        ends += self.outer - ends[-1]
        rows = self.crown["width"] * outward - self.back
        blocks.append(_block((ends, rows, above), lambda x, y, z: (-x, -y, z)))
        for key, face, sense in (("outer_toe", self.outer, 1), ("inner_toe", self.inner, -1)):
            toe = Toe(**self.table[key])
            radii = np.sort(face + sense * toe.length * np.array([0.0, 0.3, 1.0]))
            points = _block((angles, radii, foot), ring)
            out = np.abs(np.hypot(points[..., 0], points[..., 1]) - face)
            points[..., 2] *= 1 + (toe.tip / toe.root - 1) * out / toe.length
            blocks.append(points)
            blocks.append(_block((angles, radii, np.array([-deck.BED_DEPTH, 0.0])), ring))
        blocks.append(_block((angles, wall, np.array([-deck.BED_DEPTH, 0.0])), ring))
        return bricks.from_points(np.concatenate(blocks))
