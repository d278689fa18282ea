"""A polygon in a plane with axes u and v, cut into trapezoids whose parallel sides run along u."""

import math
from collections.abc import Iterable
from itertools import combinations, pairwise

import numpy as np

from femcore.arrays import Floats

NEAR = 1e-6  # m


def edges_of(corners: Floats) -> Floats:
    """(edges, 2 ends, 2)."""
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)


def without_repeats(corners: Floats) -> Floats:
    """Without the corners that repeat a neighbour, or lie on the line through both."""
    corners = corners[np.abs(corners - np.roll(corners, 1, axis=0)).max(axis=1) > NEAR]
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    straight = np.abs(_cross(before, after)) < NEAR**2
    return without_repeats(np.delete(corners, straight.argmax(), axis=0)) if straight.any() else corners


def is_simple(corners: Floats) -> bool:
    """Whether only neighbouring edges touch."""
    edges, count = edges_of(corners), len(corners)
    pairs = ((i, j) for i, j in combinations(range(count), 2) if 1 < j - i < count - 1)
    return count > 2 and not any(_touch(edges[i], edges[j]) for i, j in pairs)


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _touch(first: Floats, second: Floats) -> bool:
    overlap = (first.min(axis=0) <= second.max(axis=0)) & (second.min(axis=0) <= first.max(axis=0))
    sides = (_cross(a[1] - a[0], b - a[0]).prod() for a, b in ((first, second), (second, first)))
    return bool(overlap.all()) and all(side <= 0 for side in sides)


def distinct(values: Iterable[float]) -> Floats:
    """Ascending, and without near repeats."""
    ordered = np.sort(list(values))
    return ordered[np.diff(ordered, prepend=-np.inf) > NEAR]


def subdivided(lines: Iterable[float], longest: float) -> Floats:
    """The lines, with others evenly between those that are further apart than `longest`."""
    spans = pairwise(distinct(lines))
    return distinct(x for a, b in spans for x in np.linspace(a, b, math.ceil((b - a) / longest - NEAR) + 1))


def trapezoids(corners: Floats, u_lines: Iterable[float] = (), v_lines: Iterable[float] = ()) -> Floats:
    """(count, 4, 2), counter-clockwise from the least u and v. Two corners of a triangle coincide.

    Lines run through every corner of the polygon too, so the pieces meet side to side, as a mesh's must.
    """
    edges = edges_of(corners)
    edges = edges[np.abs(np.diff(edges[:, :, 1]))[:, 0] > NEAR]
    edges = np.take_along_axis(edges, edges[:, :, 1].argsort(axis=1)[:, :, None], axis=1)  # all rising
    across = distinct([*corners[:, 0], *u_lines])
    crossings = [
        v0 + (u - u0) * (v1 - v0) / (u1 - u0)
        for (u0, v0), (u1, v1) in edges
        for u in across[(across > min(u0, u1) + NEAR) & (across < max(u0, u1) - NEAR)]
    ]
    pieces = []
    for low, high in pairwise(distinct([*corners[:, 1], *v_lines, *crossings])):
        sides = edges[(edges[:, 0, 1] < low + NEAR) & (edges[:, 1, 1] > high - NEAR)]
        ends = sorted((np.interp([low, high], side[:, 1], side[:, 0]) for side in sides), key=np.mean)
        for left, right in zip(ends[::2], ends[1::2], strict=True):
            for first, second in pairwise(np.clip(across[:, None], left, right)):
                if (second - first).max() > NEAR:
                    pieces.append([(first[0], low), (second[0], low), (second[1], high), (first[1], high)])
    return np.reshape(pieces, (-1, 4, 2))
