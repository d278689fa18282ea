"""A prism of 20-node bricks: a section of trapezoids, drawn out along a straight axis."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints

# The natural coordinates of a brick's nodes, in the order of CalculiX and VTK: corners, then mid-sides.
CORNERS = np.array([(u, v, w) for w in (-1, 1) for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
_SIDES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
NODES = np.vstack([CORNERS, CORNERS[_SIDES].mean(axis=1)])


class BrickPlaces(NamedTuple):
    element: Ints
    natural: Floats  # (points, 3)


@dataclass(frozen=True, eq=False)
class PrismMesh:
    """Brick number `slice × len(section) + trapezoid` has the natural axes u, v and w.

    A trapezoid's corners run counter-clockwise from its least u and v, and its parallel sides lie along u.
    Bricks share their nodes within one of the `lengths`, and none across the joint between two.
    """

    section: Floats  # (trapezoids, 4, 2)
    lengths: tuple[Floats, ...]  # for each, the w of the planes between its slices
    axes: Floats  # the rows are u, v and w, right-handed
    modulus: float
    poisson: float

    @cached_property
    def slices(self) -> Floats:
        """(slices, 2): the least and the greatest w."""
        return np.vstack([np.column_stack([planes[:-1], planes[1:]]) for planes in self.lengths])

    @cached_property
    def places(self) -> Floats:
        """(bricks, 20, 3): of each brick's nodes."""
        plan = np.tile(self.section, (len(self.slices), 2, 1))
        along = self.slices.repeat(len(self.section), axis=0).repeat(4, axis=1)
        corners = np.dstack([plan, along]) @ self.axes
        return np.concatenate([corners, corners[:, _SIDES].mean(axis=2)], axis=1)

    @cached_property
    def elements(self) -> Ints:
        """(bricks, 20). A triangular brick repeats some nodes."""
        counts = [20 * len(self.section) * (len(planes) - 1) for planes in self.lengths]
        grid = np.rint((self.places - self.places.min(axis=(0, 1))) * 1e5 + 0.1234)  # round numbers never tie
        keys = np.column_stack([np.repeat(np.arange(len(counts)), counts), grid.reshape(-1, 3)])
        return np.unique(keys, axis=0, return_inverse=True)[1].reshape(-1, 20)

    @cached_property
    def nodes(self) -> Floats:
        nodes = np.zeros((self.elements.max() + 1, 3))
        nodes[self.elements] = self.places
        return nodes

    def locate(self, points: Floats) -> BrickPlaces:
        """The place of each point in its brick; for a point outside, one nearby on the surface."""
        u, v, w = (points @ self.axes.T).T
        layer = np.searchsorted(self.slices[:-1, 1], w - 1e-9)
        along = ((w - self.slices[layer, 0]) / np.diff(self.slices)[layer, 0]).clip(0, 1)
        bottom, top = self.section[:, 0, 1], self.section[:, 3, 1]
        up = ((v[:, None] - bottom) / (top - bottom)).clip(0, 1)  # (points, trapezoids)
        left, right = (
            self.section[:, a, 0] * (1 - up) + self.section[:, b, 0] * up for a, b in ((0, 3), (1, 2))
        )
        across = ((u[:, None] - left) / np.maximum(right - left, 1e-12)).clip(0, 1)
        gaps = np.hypot(
            left + across * (right - left) - u[:, None], bottom + up * (top - bottom) - v[:, None]
        )
        nearest = np.arange(len(points)), gaps.round(9).argmin(axis=1)
        natural = 2 * np.column_stack([across[nearest], up[nearest], along]) - 1
        return BrickPlaces(layer * len(self.section) + nearest[1], natural.round(9))
