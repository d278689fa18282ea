"""From closed faces to a mesh of ten-node tetrahedra."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.errors import MeshError
from femcore.mesh.gmsh_process import in_gmsh
from femcore.solid.gmsh_volumes import Boundary, mesh_volumes
from femcore.solid.grading import graded
from femcore.solid.ordering import elimination_order
from femcore.solid.sewing import planar, sew, split_at_level
from femcore.solid.tetrahedra import EDGES, SolidMesh

# Where walls run on unchanged, their stresses vary slowly with height, so elements there are drawn out.
STRETCH = 2.0
MARGIN = 1.2  # m above and below every corner of the body, within which they are not
GROWTH, COARSEST = 0.6, 2.5
OPTIONS = {"General.Terminal": 0, "Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0}


def stretched_ranges(corners: Floats) -> list[tuple[float, float]]:
    levels = np.unique(corners[..., 2].round(6)).tolist()
    return [(low + MARGIN, high - MARGIN) for low, high in pairwise(levels) if high - low > 3 * MARGIN]


def mesh_solid(parts: Sequence[Sequence[Floats]], size: float) -> SolidMesh:
    """Each part is the union of some bodies, each closed by quadrilaterals (count, 4, 3).

    Where parts overlap, the earlier one counts. All are bonded to the first, but not to each other.
    """
    corners = np.vstack([body for part in parts for body in part]).reshape(-1, 3)
    origin = corners.min(axis=0)
    knots = np.ravel(stretched_ranges(corners - origin))
    true = np.array([0.0, *knots, np.ptp(corners[:, 2])])
    drawn = np.append(0.0, np.cumsum(np.diff(true) / np.resize([1.0, STRETCH], len(true) - 1)))

    def boundary(quads: Floats) -> Boundary:
        polygons = planar(quads - origin)
        for level in knots:
            polygons = split_at_level(polygons, level)
        return sew(np.column_stack([p[:, :2], np.interp(p[:, 2], true, drawn)]) for p in polygons)

    # Above the first part, elements grow.
    soffit = max(np.interp(body[..., 2].max() - origin[2], true, drawn) for body in parts[0])
    sizes = f"{size:.6f} + min({GROWTH} * max(z - {soffit:.6f}, 0), {(COARSEST - 1) * size:.6f})"
    boundaries = [[boundary(body) for body in part] for part in parts]
    found = in_gmsh(OPTIONS, partial(mesh_volumes, boundaries, drawn[1:-1].tolist(), sizes))
    if not len(found.corner_tags[0]):
        raise MeshError("gmsh could not fill the structure with tetrahedra")
    points = np.zeros((max(found.node_tags) + 1, 3))
    points[np.array(found.node_tags)] = np.reshape(found.coordinates, (-1, 3))
    points[:, 2] = np.interp(points[:, 2], drawn, true)
    part = np.repeat(np.arange(len(parts)), [len(tags) // 4 for tags in found.corner_tags])
    vertices = np.concatenate([np.array(tags, np.int64) for tags in found.corner_tags]).reshape(-1, 4)
    return quadratic_mesh(*graded(points + origin, vertices, part))


def quadratic_mesh(points: Floats, vertices: Ints, part: Ints) -> SolidMesh:
    """With a node in the middle of each edge, and all nodes numbered in a good order of elimination."""
    inverted = np.linalg.det(points[vertices[:, 1:]] - points[vertices[:, :1]]) < 0
    vertices = np.where(inverted[:, None], vertices[:, [1, 0, 2, 3]], vertices)
    ends = np.sort(np.hstack([np.dstack([vertices, vertices]), vertices[:, EDGES]]), axis=2)
    keys = ends[..., 0] * len(points) + ends[..., 1]
    keys += len(points) ** 2 * part[:, None] * ~np.isin(keys, keys[part == 0])
    _, first, elements = np.unique(keys, return_index=True, return_inverse=True)
    elements, nodes = elements.reshape(-1, 10), points[ends.reshape(-1, 2)[first]].mean(axis=1)
    number = elimination_order(elements, points[vertices].mean(axis=1), len(nodes))
    return SolidMesh(nodes[np.argsort(number)], number[elements], part)
