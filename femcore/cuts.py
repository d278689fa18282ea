"""The resultant of the forces across a line in a panel."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from femcore.anchors import anchor
from femcore.arrays import Floats, Ints
from femcore.element import GAUSS
from femcore.errors import MeshError
from femcore.fitting import from_result_points
from femcore.mesh import ShellMesh

__all__ = ["section_cut"]

NUDGE = 1e-6  # m; decides the side of a cut that runs between two regions


def section_cut(
    mesh: ShellMesh, panel: str, line: ArrayLike, about: ArrayLike | None = None
) -> sparse.csr_array:
    """The matrix that gives Fx, Fy, Fz, Mx, My, Mz as `matrix @ forces.reshape(-1, cases)`.

    `forces` come from `point_forces`; `line` is two or more points within the panel's thickness. Drawn
    with axis 1 to the right and axis 2 up, the resultant is what the part to the right of the line exerts
    on the part to its left; between two regions it is read in the left one. Moments are about the point
    `about`, by default the line's centroid. What lies in an opening or beyond an edge carries nothing.
    """
    line, candidates = np.asarray(line, float), mesh.elements_of(panel)
    if line.ndim != 2 or line.shape[1] != 3 or not np.isfinite(line).all() or not np.ptp(line, axis=0).any():
        raise MeshError(f"a cut in {panel} needs two or more different points (x, y, z)")
    stops = [_stops(mesh, candidates, a, b) for a, b in pairwise(line) if (a != b).any()]
    steps = np.concatenate([np.diff(along, axis=0) for along in stops])
    middles = np.concatenate([along[:-1] for along in stops]) + steps / 2
    centre = np.average(middles, 0, np.linalg.norm(steps, axis=1)) if about is None else np.asarray(about)
    points = np.concatenate([middles - GAUSS * steps / 2, middles + GAUSS * steps / 2])
    steps = np.tile(steps / 2, (2, 1))

    def rightwards(axes: Floats) -> Floats:
        """The cut's normal in panel axes, times the length that each point stands for."""
        return np.einsum("pik,pk->pi", axes[:, [1, 0]], steps) * [1, -1]

    axes = mesh.axes[anchor(mesh, points, candidates).element]
    right = np.einsum("pi,pik->pk", rightwards(axes), axes[:, :2])
    points -= NUDGE * right / np.linalg.norm(steps, axis=1, keepdims=True)
    anchors = anchor(mesh, points, candidates)
    axes = mesh.axes[anchors.element]
    across = np.einsum("pk,pk->p", anchors.arms, axes[:, 2])
    beside = np.linalg.norm(anchors.arms - across[:, None] * axes[:, 2], axis=1)
    # Outside the ridge between two facets a point is beside both, by a share of its height.
    inside = beside < 10 * NUDGE + 0.5 * np.abs(across)
    astray = np.abs(across) > mesh.thickness[anchors.element]
    if astray.any() or not inside.any():
        raise MeshError(f"the cut is not in {panel} at {points[astray.argmax()].round(3).tolist()}")

    n1, n2 = (rightwards(axes) * inside[:, None]).T[:, :, None]
    first, second, normal = axes.transpose(1, 0, 2)
    in_plane = np.stack([n1 * first, n2 * second, n2 * first + n1 * second], axis=1)
    effects = np.zeros((len(points), 8, 6))
    effects[:, :3, :3], effects[:, 6, :3], effects[:, 7, :3] = in_plane, n1 * normal, n2 * normal
    arms = points - anchors.arms + mesh.offset[anchors.element, None] * normal - centre
    effects[:, :, 3:] = np.cross(arms[:, None], effects[:, :, :3])
    effects[:, 3:6, 3:] = np.cross(normal[:, None], in_plane)
    sample = sparse.kron(from_result_points(mesh, anchors), sparse.eye_array(8), format="csr")
    return sparse.csr_array(effects.reshape(-1, 6).T) @ sample


def _stops(mesh: ShellMesh, candidates: Ints, start: Floats, end: Floats) -> Floats:
    """The ends of a straight line and, in order, the places where it crosses an element's edge."""
    corners, normals = mesh.corners[candidates] - start, mesh.axes[candidates, 2][:, None]
    edges, step = np.roll(corners, -1, axis=1) - corners, end - start
    with np.errstate(divide="ignore", invalid="ignore"):
        turn = (np.cross(step, edges) * normals).sum(axis=2)
        along = (np.cross(corners, edges) * normals).sum(axis=2) / turn
        on_edge = (np.cross(corners, step) * normals).sum(axis=2) / turn
        crosses = (np.abs(along - 0.5) < 0.5 - 1e-9) & (np.abs(on_edge - 0.5) < 0.5 + 1e-6)
    shares = np.unique(np.append(along[crosses].round(9), [0.0, 1.0]))
    return start + shares[:, None] * step
