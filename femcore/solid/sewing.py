"""Convex faces that close a body, sewn into a boundary without T-junctions or seams within a plane."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from femcore.arrays import Floats, Ints
from femcore.errors import MeshError
from femcore.solid.gmsh_volumes import Boundary

NEAR = 1e-6  # m
Edge = tuple[int, int]


def split_at_level(polygons: Iterable[Floats], level: float) -> Iterator[Floats]:
    for polygon in polygons:
        heights = polygon[:, 2] - level
        if heights.min() > -NEAR or heights.max() < NEAR:
            yield polygon
            continue
        for beyond in (heights, -heights):
            ring = []
            for here, after in pairwise([*range(len(polygon)), 0]):
                a, b = beyond[here], beyond[after]
                ring += [polygon[here]] * bool(a >= 0)
                if a * b < 0:
                    ring.append(polygon[here] + a / (a - b) * (polygon[after] - polygon[here]))
            yield np.array(ring)


def planar(quads: Floats) -> Iterator[Floats]:
    """Quadrilaterals (count, 4, 3), of which each warped one becomes two triangles."""
    for quad in quads:
        area = _vector_area(quad)
        if abs((quad[1] - quad[0]) @ area) > 1e-9 * np.linalg.norm(area):
            yield from (quad[:3], quad[[0, 2, 3]])
        else:
            yield quad


def sew(polygons: Iterable[Floats]) -> Boundary:
    """The polygons are planar, and all turn the same way as seen from outside."""
    kept = [polygon for polygon in polygons if np.linalg.norm(_vector_area(polygon)) > NEAR**2]
    corners, areas = np.vstack(kept), np.array([_vector_area(polygon) for polygon in kept])
    vertex, first = _clusters(corners)
    points, normals = corners[first], areas / np.linalg.norm(areas, axis=1, keepdims=True)
    # Faces that lie back to back share a plane, and so cancel.
    normals *= np.sign(normals @ [1.0, np.sqrt(2), np.pi])[:, None]
    offsets = (normals * [polygon[0] - points[0] for polygon in kept]).sum(axis=1)
    plane, sample = _clusters(np.column_stack([normals, offsets]))
    edges: list[Counter[Edge]] = [Counter() for _ in sample]
    for number, ring in zip(plane, np.split(vertex, np.cumsum([len(p) for p in kept])[:-1]), strict=True):
        edges[number].update(pairwise([*ring.tolist(), int(ring[0])]))
    outlines = [_outline(_split(_outline(found), points)) for found in edges]

    neighbours, balance = defaultdict(set), Counter(edge for outline in outlines for edge in outline)
    for (start, end), count in balance.items():
        if balance[end, start] != count:
            raise MeshError(f"the faces do not close the concrete at {points[start].round(3).tolist()}")
        neighbours[start].add(end)
    faces = []
    for outline, normal in zip(outlines, normals[sample], strict=True):
        # A vertex between only two edges lies on a straight line.
        loops = [[v for v in loop if len(neighbours[v]) > 2] for loop in _loops(outline)]
        faces += _with_holes(loops, points, normal)
    return Boundary(points.tolist(), faces)


def _vector_area(polygon: Floats) -> Floats:
    arms = polygon - polygon[0]
    products = arms[:-1].T @ arms[1:]
    return (products - products.T)[[1, 2, 0], [2, 0, 1]] / 2


def _clusters(places: Floats) -> tuple[Ints, Ints]:
    """The number of each place's cluster, and the first place of each cluster."""
    distinct, inverse = np.unique(places.round(9), axis=0, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(NEAR, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    cluster = connected_components(links, directed=False)[1][inverse.ravel()]
    return cluster, np.unique(cluster, return_index=True)[1]


def _outline(edges: Counter[Edge]) -> list[Edge]:
    """Without the edges that two polygons of one plane share."""
    return [(start, end) for (start, end), count in edges.items() if count > edges[end, start]]


def _split(edges: list[Edge], points: Floats) -> Counter[Edge]:
    """At every vertex that lies on an edge."""
    pieces: Counter[Edge] = Counter()
    for start, end in edges:
        step, arms = points[end] - points[start], points - points[start]
        along = arms @ step / (step @ step)
        between = np.flatnonzero((along > 1e-9) & (along < 1 - 1e-9))
        on = between[np.abs(arms[between] - along[between, None] * step).max(axis=1) < NEAR]
        pieces.update(pairwise([start, *on[along[on].argsort()].tolist(), end]))
    return pieces


def _loops(edges: list[Edge]) -> Iterator[list[int]]:
    following = defaultdict(list)
    for start, end in edges:
        following[start].append(end)
    for start in list(following):
        path = [start]
        while following[path[-1]]:
            if (reached := following[path[-1]].pop()) in path:
                yield path[path.index(reached) :]
                del path[path.index(reached) :]
            path.append(reached)


def _with_holes(loops: list[list[int]], points: Floats, normal: Floats) -> list[list[list[int]]]:
    """Each outer loop of one plane, followed by the loops of its holes."""
    faces: list[list[list[int]]] = []
    for loop in sorted(loops, key=lambda loop: -abs(_vector_area(points[loop]) @ normal)):
        inside = points[loop[:2]].mean(axis=0)
        for face in faces:
            if sum(_surrounds(points[other] - inside, normal) for other in face) == 1:
                face.append(loop)
                break
        else:
            faces.append([loop])
    return faces


def _surrounds(arms: Floats, normal: Floats) -> bool:
    after = np.roll(arms, -1, axis=0)
    return bool(abs(np.arctan2(np.cross(arms, after) @ normal, (arms * after).sum(axis=1)).sum()) > 4)
