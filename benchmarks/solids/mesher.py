"""A graded brick mesh of half a caisson, or of a quarter where it is symmetric front to back."""

from itertools import combinations, product
from math import ceil

import numpy as np

from benchmarks.solids.bricks import CORNERS, Array
from benchmarks.solids.caisson import Caisson, Toe

__all__ = ["PROBE_HEIGHT", "caisson_bricks"]

PROBE_HEIGHT = 3.0  # a mesh plane, for the walls' horizontal moments

_CUBE = (CORNERS + 1) // 2
_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
_TRIANGLE = ((0, 0), (1, 0), (0, 1), (0, 0))


def _graded(start: float, end: float, count: int, power: float) -> Array:
    """Lines that crowd towards `start`."""
    return start + (end - start) * np.linspace(0, 1, count + 1) ** power


def _both_ends(start: float, end: float, count: int, power: float) -> Array:
    return np.concatenate([_graded(face, (start + end) / 2, count, power) for face in (start, end)])


def _merged(pieces: list[Array], end: float) -> Array:
    lines = np.sort(np.concatenate(pieces))
    return lines[(np.diff(lines, prepend=-np.inf) > 1e-6) & (lines < end + 1e-6)]


def _plan_lines(caisson: Caisson, axis: int, density: int) -> Array:
    size, haunch = (caisson.length, caisson.width)[axis], caisson.haunch
    faces = [0.0, *np.ravel(caisson.cells(axis)), size]
    pieces = [_both_ends(a, b, density, 1.7) for a, b in zip(faces[::2], faces[1::2], strict=True)]
    for start, end in caisson.cells(axis):
        pieces += [_graded(start, start + haunch, density, 1), _graded(end, end - haunch, density, 1)]
        pieces.append(_both_ends(start + haunch, end - haunch, ceil(2.5 * density), 2.0))
    if axis == 1 and caisson.front_toe:
        pieces.append(_graded(0, -caisson.front_toe.length, 2 * density, 2.0))
    if axis == 1 and caisson.back_toe:
        pieces.append(_graded(size, size + caisson.back_toe.length, 2 * density, 2.0))
    return _merged(pieces, size / 2 if axis == 0 or caisson.symmetric else np.inf)


def _levels(caisson: Caisson, density: int) -> Array:
    slab = caisson.base_slab
    level = slab + caisson.haunch
    pieces = [_both_ends(0, slab, density, 1.7), _graded(slab, level, density, 1)]
    for root in sorted({toe.root for toe in (caisson.front_toe, caisson.back_toe) if toe}):
        if root > level + 1e-6:
            pieces.append(_both_ends(level, root, ceil(density * 0.75), 1.7))
            level = root
        elif min(abs(root - slab), abs(root - level)) > 1e-6:
            raise ValueError(f"a toe's root of {root} m must equal the slab or reach the top of the haunch")
    pieces.append(_graded(level, PROBE_HEIGHT, 3 * density, 2.0))
    steps = np.linspace(0, 1, ceil(2.5 * density) + 1)
    rest = caisson.height - PROBE_HEIGHT
    pieces.append(PROBE_HEIGHT + 3.0 * steps + (rest - 3.0) * steps**3)
    return _merged(pieces, np.inf)


def _from_face(lines: Array, cells: list[tuple[float, float]]) -> list[tuple[int, bool] | None]:
    """For each interval within a cell: how many lie between it and the nearer face, and if that is ahead."""
    middles = (lines[1:] + lines[:-1]) / 2
    places: list[tuple[int, bool] | None] = [None] * len(middles)
    for start, end in cells:
        inside = np.flatnonzero((middles > start) & (middles < end))
        for i in inside:
            ahead = bool(middles[i] > (start + end) / 2)
            places[i] = (int(inside[-1] - i if ahead else i - inside[0]), ahead)
    return places


def _face(outline: tuple[tuple[int, int], ...], axis: int, side: int) -> Array:
    return np.insert(np.array(outline, float), axis, side, axis=1)


def _under_slopes(slopes: list[int]) -> list[Array]:
    """The concrete of a unit cube under the haunches that run along the axes `slopes`, the void at (1, 1, 1).

    One slope leaves a wedge. Where slopes meet, each face that is concrete is joined to the cube's centre.
    """
    if len(slopes) == 1:
        return [np.vstack([_face(_TRIANGLE, slopes[0], side) for side in (0, 1)])]
    bases = [_face(_SQUARE, axis, 0) for axis in range(3)] + [_face(_TRIANGLE, axis, 1) for axis in slopes]
    return [np.vstack([base, np.full((4, 3), 0.5)]) for base in bases]


def _concrete(places: list[tuple[int, bool]], steps: int) -> list[Array]:
    """The concrete, in unit coordinates, of a box within a cell whose haunches are `steps` boxes long."""
    reach = {3 - a - b: places[a][0] + places[b][0] + 1 for a, b in combinations(range(3), 2)}
    if min(reach.values()) < steps:
        return [_CUBE]
    slopes = [axis for axis, value in reach.items() if value == steps]
    ahead = [place[1] for place in places]
    return [np.where(ahead, 1 - piece, piece) for piece in _under_slopes(slopes)] if slopes else []


def _tapered(box: Array, toe: Toe, face: float) -> Array:
    box[:, 2] *= 1 + (toe.tip / toe.root - 1) * np.abs(box[:, 1] - face) / toe.length
    return box


def caisson_bricks(caisson: Caisson, density: int) -> Array:
    """(m, 8, 3) corners, with 2 * density bricks through each thickness and `density` along a haunch."""
    lines = [_plan_lines(caisson, 0, density), _plan_lines(caisson, 1, density), _levels(caisson, density)]
    cells = [caisson.cells(0), caisson.cells(1), [(caisson.base_slab, np.inf)]]
    places = [_from_face(*pair) for pair in zip(lines, cells, strict=True)]
    bricks = []
    for index in product(*(range(len(place)) for place in places)):
        low, high = np.array([line[i : i + 2] for line, i in zip(lines, index, strict=True)]).T
        _, y, z = (low + high) / 2
        within = [place for axis, i in enumerate(index) if (place := places[axis][i])]
        pieces = _concrete(within, density if caisson.haunch else 0) if len(within) == 3 else [_CUBE]
        boxes = [low * (1 - piece) + high * piece for piece in pieces]
        if not 0 < y < caisson.width:
            toe, face = (caisson.front_toe, 0.0) if y < 0 else (caisson.back_toe, caisson.width)
            boxes = [_tapered(boxes[0], toe, face)] if toe and z < toe.root else []
        bricks += boxes
    return np.array(bricks)
