"""Thin elements along re-entrant edges, where stresses are singular and a coarse mesh is too stiff."""

import numpy as np

from femcore.arrays import Flags, Floats, Ints
from femcore.solid.tetrahedra import EDGES

RE_ENTRANT = np.radians([200.0, 350.0])  # the solid's angle round such an edge
NEAR_SHARE = 0.3  # of an edge that leaves a re-entrant one, at which it is divided
_OTHERS = np.array([[k for k in range(4) if k not in edge] for edge in EDGES])


def graded(points: Floats, vertices: Ints, part: Ints) -> tuple[Floats, Ints, Ints]:
    """Divide the edges that leave the first part's re-entrant edges. Those stay whole, which saves most."""
    stride = 8 * len(points) + len(vertices)  # above the number of any point that is added
    keys, edge = np.unique(_keys(vertices, stride), return_inverse=True)
    edge, ends = edge.reshape(-1, 6), np.column_stack(np.divmod(keys, stride))
    angles = np.bincount(edge.ravel(), _dihedral_angles(points[vertices]).ravel())
    singular: Flags = (angles > RE_ENTRANT[0]) & (angles < RE_ENTRANT[1])
    singular &= np.isin(np.arange(len(keys)), edge[part == 0])
    near = np.isin(ends, ends[singular])
    divided = near.any(axis=1) & ~singular
    if not divided.any():
        return points, vertices, part
    keys, (start, end), near = keys[divided], points[ends[divided].T], near[divided]
    shares = np.where(near.all(axis=1), 0.5, np.where(near[:, 0], NEAR_SHARE, 1 - NEAR_SHARE))
    first, points = len(points), np.vstack([points, start + shares[:, None] * (end - start)])
    # Every element takes its edges in one order, the longest first, so neighbours divide their sides alike.
    rank = np.argsort(np.argsort(np.linalg.norm(end - start, axis=1)))
    while True:
        present = _keys(vertices, stride)
        found = np.searchsorted(keys, present).clip(max=len(keys) - 1)
        ranks = np.where(keys[found] == present, rank[found], -1)
        if not len(chosen := np.flatnonzero(ranks.max(axis=1) >= 0)):
            return points, vertices, part
        side, halves = ranks[chosen].argmax(axis=1), vertices[chosen]
        vertices, part = np.vstack([vertices, halves]), np.append(part, part[chosen])
        for rows, corner in ((chosen, 0), (np.arange(-len(chosen), 0), 1)):
            vertices[rows, EDGES[side, corner]] = first + found[chosen, side]


def _keys(vertices: Ints, stride: int) -> Ints:
    return np.sort(vertices[:, EDGES], axis=2) @ np.array([stride, 1])


def _dihedral_angles(corners: Floats) -> Floats:
    start = corners[:, EDGES[:, 0]]
    first, second = (np.cross(corners[:, EDGES[:, 1]] - start, corners[:, k] - start) for k in _OTHERS.T)
    return np.arctan2(np.linalg.norm(np.cross(first, second), axis=2), (first * second).sum(axis=2))
