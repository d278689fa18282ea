"""Ten-node tetrahedra with straight edges: their shape functions, and the element that holds a point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from femcore.arrays import Floats, Ints
from femcore.jit import kernel, over_range
from femcore.validation import real_array

EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])  # of nodes 4 to 9, as in CalculiX's C3D10
SIDES = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])
GAUSS_POINTS = (5 - np.sqrt(5)) / 20 + np.eye(4) / np.sqrt(5)  # volume coordinates; exact for quadratics
# The shape function of node a is Lᵀ FORMS[a] L, in the volume coordinates L.
FORMS = np.zeros((10, 4, 4))
FORMS[:4] = 2 * np.eye(4)[:, :, None] * np.eye(4)[:, None] - (np.eye(4)[:, :, None] + np.eye(4)[:, None]) / 2
FORMS[np.arange(4, 10)[:, None], EDGES, EDGES[:, ::-1]] = 2.0


def shapes(coordinates: Floats) -> Floats:
    """(..., 10) at volume coordinates (..., 4)."""
    middles = 4 * coordinates[..., EDGES[:, 0]] * coordinates[..., EDGES[:, 1]]
    return np.concatenate([coordinates * (2 * coordinates - 1), middles], axis=-1)


def shape_gradients(coordinates: Floats, slopes: Floats) -> Floats:
    """(..., 10, 3) at volume coordinates (..., 4), whose gradients are `slopes` (..., 4, 3)."""
    return (2 * coordinates @ FORMS.reshape(40, 4).T).reshape(*coordinates.shape[:-1], 10, 4) @ slopes


@dataclass(frozen=True, eq=False)
class SolidMesh:
    nodes: Floats
    elements: Ints  # (elements, 10)
    part: Ints  # per element

    def of_part(self, number: int) -> "SolidMesh":
        """With all the nodes, also those that it does not use."""
        chosen = self.part == number
        return self if chosen.all() else SolidMesh(self.nodes, self.elements[chosen], self.part[chosen])

    @cached_property
    def corners(self) -> Floats:
        return self.nodes[self.elements[:, :4]]

    @cached_property
    def volumes(self) -> Floats:
        return np.linalg.det(self.corners[:, 1:] - self.corners[:, :1]) / 6

    @cached_property
    def slopes(self) -> Floats:
        """(elements, 4, 3): the gradients of the volume coordinates."""
        inverse = np.linalg.inv(self.corners[:, 1:] - self.corners[:, :1]).swapaxes(1, 2)
        return np.concatenate([-inverse.sum(axis=1, keepdims=True), inverse], axis=1)

    @cached_property
    def surface(self) -> Ints:
        """(triangles, 3): the corners of the sides that no two elements share, turning outwards."""
        sides = self.elements[:, SIDES].reshape(-1, 3)
        _, first, uses = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
        return sides[first[uses == 1]]

    def coordinates(self, element: Ints, points: Floats) -> Floats:
        """Volume coordinates (..., 4)."""
        arms = points - self.corners[element, 0]
        return (self.slopes[element] @ arms[..., None])[..., 0] + np.eye(4)[0]

    def around(self, low: Floats, high: Floats) -> Ints:
        """At least the elements that meet a box."""
        origin, width, starts, members, shape = self._bins
        ends = (np.clip((end - origin) // width, 0, shape - 1).astype(int) for end in (low, high))
        ranges = [np.arange(first, last + 1) for first, last in zip(*ends, strict=True)]
        rows = (ranges[0][:, None] * shape[1] + ranges[1]).ravel() * shape[2]
        spans = zip(starts[rows + ranges[2][0]], starts[rows + ranges[2][-1] + 1], strict=True)
        return np.unique(np.concatenate([members[start:stop] for start, stop in spans]))

    def locate(self, points: Floats) -> Ints:
        """The element that holds each point, or -1."""
        points = real_array("points", points, "points", 3)
        origin, width, starts, members, shape = self._bins
        bins = np.ravel_multi_index(tuple(((points - origin) // width).astype(int).T), shape, mode="clip")
        found, corners = np.full(len(points), -1, np.int64), self.corners
        over_range(_locate, len(points), points, bins, starts, members, corners, self.slopes, found)
        return found

    def interpolation(self, points: Floats) -> sparse.csr_array:
        """(points, nodes). A point outside hangs from a near one inside, so that rigid motion is exact."""
        element = self.locate(points)
        if len(outside := np.flatnonzero(element < 0)):
            element[outside] = self._nearest(points[outside])
        coordinates = self.coordinates(element, points)
        weights, inside = shapes(coordinates), coordinates[outside].clip(0)
        inside /= inside.sum(axis=1, keepdims=True)
        weights[outside] -= np.einsum("aij,pi,pj->pa", FORMS, *[coordinates[outside] - inside] * 2)
        rows = np.arange(0, weights.size + 1, 10, dtype=np.int32)
        entries = weights.ravel(), self.elements[element].astype(np.int32).ravel(), rows
        return sparse.csr_array(entries, shape=(len(points), len(self.nodes)))

    def _nearest(self, points: Floats) -> Ints:
        near = self._centres.query(points, min(12, len(self.elements)))[1].reshape(len(points), -1)
        return near[np.arange(len(near)), self.coordinates(near, points[:, None]).min(axis=2).argmax(axis=1)]

    @cached_property
    def _centres(self) -> KDTree:
        return KDTree(self.corners.mean(axis=1))

    @cached_property
    def _bins(self) -> tuple[Floats, float, Ints, Ints, Ints]:
        """A grid of cubes: its origin, their width, the elements that may meet each, and its shape."""
        low, high = self.corners.min(axis=1) - 1e-6, self.corners.max(axis=1) + 1e-6
        origin, width = low.min(axis=0), float(np.median(high - low))
        first, last = (((end - origin) // width).astype(np.int64) for end in (low, high))
        shape, sizes = last.max(axis=0) + 1, last - first + 1
        counts = sizes.prod(axis=1)
        element = np.repeat(np.arange(len(low)), counts)
        rest, bins = np.arange(len(element)) - (np.cumsum(counts) - counts)[element], np.zeros_like(element)
        for axis in range(3):
            rest, step = np.divmod(rest, sizes[element, axis])
            bins = bins * shape[axis] + first[element, axis] + step
        starts = np.append(0, np.cumsum(np.bincount(bins, minlength=int(shape.prod()))))
        return origin, width, starts, element[np.argsort(bins, kind="stable")], shape


@kernel
def _locate(
    start: int, stop: int, points: Floats, bins: Ints, starts: Ints, members: Ints,
    corners: Floats, slopes: Floats, found: Ints,
) -> None:  # fmt: skip
    for p in range(start, stop):
        for index in range(starts[bins[p]], starts[bins[p] + 1]):
            e, inside = members[index], True
            for a in range(4):
                coordinate = 1.0 if a == 0 else 0.0
                for k in range(3):
                    coordinate += slopes[e, a, k] * (points[p, k] - corners[e, 0, k])
                if coordinate < -1e-7:
                    inside = False
                    break
            if inside:
                found[p] = e
                break
