"""Meshes of 20-node bricks with straight edges, their consistent loads and their nodal forces.

Wedges, pyramids and tetrahedra are bricks with repeated corners. Two such faces conform when they collapse
at the same corner, so one element type serves a whole mesh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "CORNERS",
    "Array",
    "Mesh",
    "Traction",
    "free_faces",
    "from_corners",
    "from_points",
    "nodal_volumes",
    "stress_forces",
    "surface_loads",
    "with_mid_sides",
]

Array = NDArray[Any]
# (points, outward unit normals) -> force per area; all (..., 3).
Traction = Callable[[Array, Array], Array]

# Node order of CalculiX's C3D20.
CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
_EDGES = np.array(
    [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
)
_NODES = np.vstack([CORNERS, CORNERS[_EDGES].mean(axis=1)])
# Integration points of C3D20R in the order printed; each weighs 1.
_POINTS = np.array([(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]) / np.sqrt(3)
_FACES = [(axis, side) for axis in range(3) for side in (-1, 1)]
_TENSOR = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


@dataclass(frozen=True)
class Mesh:
    nodes: Array  # (n, 3)
    bricks: Array  # (m, 20), counted from 0


def _shape(points: Array) -> Array:
    """(points, 20) serendipity shape functions."""
    p = points[:, None, :]
    product = np.where(_NODES == 0, 1 - p**2, (1 + p * _NODES) / 2).prod(axis=2)
    return product * np.where((_NODES != 0).all(axis=1), (p * _NODES).sum(axis=2) - 2, 1)


def _shape_gradient(points: Array) -> Array:
    """(points, 20, 3); a central difference is exact, as the functions are quadratic along each axis."""
    return np.stack([(_shape(points + step) - _shape(points - step)) / 2 for step in np.eye(3)], axis=2)


def _jacobians(coordinates: Array, points: Array) -> Array:
    """(bricks, points, natural axis, global axis)."""
    return np.einsum("pna,enx->epax", _shape_gradient(points), coordinates, optimize=True)


def from_corners(corners: Array) -> Mesh:
    """Join bricks given as (m, 8, 3) corners of either handedness, and add their mid-side nodes."""
    mirrored = np.linalg.det(np.einsum("na,enx->eax", CORNERS, corners)) < 0
    corners = np.where(mirrored[:, None, None], corners[:, [3, 2, 1, 0, 7, 6, 5, 4]], corners)
    return from_points(with_mid_sides(corners))


def with_mid_sides(corners: Array) -> Array:
    """(m, 20, 3) nodes of bricks given as (m, 8, 3) corners."""
    return np.concatenate([corners, corners[:, _EDGES].mean(axis=2)], axis=1)


def from_points(points: Array) -> Mesh:
    """Join right-handed bricks given as (m, 20, 3) nodes."""
    points = points.reshape(-1, 3)
    keys = np.rint(points * 1e7 + 0.123).astype(np.int64)  # the offset keeps round numbers off a tie
    _, first, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return Mesh(points[first], numbers.reshape(-1, 20))


def nodal_volumes(mesh: Mesh) -> Array:
    """(m, 20) integrals of the shape functions: times a unit weight, each brick's consistent load."""
    return np.linalg.det(_jacobians(mesh.nodes[mesh.bricks], _POINTS)) @ _shape(_POINTS)


def free_faces(mesh: Mesh) -> Array:
    """(m, 6) mask of the faces that have an area and no neighbour."""
    on_face = np.array([np.flatnonzero(CORNERS[:, axis] == side) for axis, side in _FACES])
    corners = np.sort(mesh.bricks[:, on_face].reshape(-1, 4), axis=1)
    has_area = (np.diff(corners, axis=1) > 0).sum(axis=1) >= 2
    _, numbers, counts = np.unique(corners, axis=0, return_inverse=True, return_counts=True)
    return (has_area & (counts[numbers.ravel()] == 1)).reshape(-1, 6)


def surface_loads(mesh: Mesh, traction: Traction, order: int = 8) -> Array:
    """(m, 20, 3) consistent loads of a traction on every free face. The high order is for kinks."""
    abscissae, weights = np.polynomial.legendre.leggauss(order)
    loads = np.zeros((*mesh.bricks.shape, 3))
    for (axis, side), free in zip(_FACES, free_faces(mesh).T, strict=True):
        first, second = (axis + 1) % 3, (axis + 2) % 3
        points = np.full((order**2, 3), float(side))
        points[:, first], points[:, second] = np.repeat(abscissae, order), np.tile(abscissae, order)
        coordinates, shape = mesh.nodes[mesh.bricks[free]], _shape(points)
        jacobians = _jacobians(coordinates, points)
        normals = side * np.cross(jacobians[:, :, first], jacobians[:, :, second])
        areas = np.linalg.norm(normals, axis=2, keepdims=True)
        forces = traction(shape @ coordinates, normals / areas) * areas
        loads[free] += (shape.T * np.outer(weights, weights).ravel()) @ forces
    return loads


def stress_forces(mesh: Mesh, stresses: Array) -> Array:
    """(m, 20, 3) nodal forces that hold (m, 8, 6) integration-point stresses xx, yy, zz, xy, xz, yz."""
    jacobians = _jacobians(mesh.nodes[mesh.bricks], _POINTS)
    adjugates = np.linalg.inv(jacobians) * np.linalg.det(jacobians)[..., None, None]
    return np.einsum("pna,epia->eni", _shape_gradient(_POINTS), stresses[..., _TENSOR] @ adjugates)
