"""Polyhedra, fused and filled with tetrahedra. This runs in gmsh's process, so it imports no numpy."""

from array import array
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

REACH = 1e4  # m; half the side of a level plane that cuts the whole body


class Boundary(NamedTuple):
    points: list[list[float]]
    faces: list[list[list[int]]]  # of each plane face, its outer loop and then its holes


class VolumeMesh(NamedTuple):
    node_tags: Sequence[int]
    coordinates: Sequence[float]
    corner_tags: list[Sequence[int]]  # per part


def mesh_volumes(
    parts: Sequence[Sequence[Boundary]], levels: Sequence[float], sizes: str, gmsh: Any
) -> VolumeMesh:
    """Each part is the union of its bodies, less the parts before it. No element crosses the `levels`.

    `sizes` is the elements' size as an expression in x, y and z.
    """
    occ, volumes, owners = gmsh.model.occ, list[tuple[int, int]](), []
    for number, bodies in enumerate(parts):
        first, *more = ((3, _volume(occ, body)) for body in bodies)
        fused = occ.fuse([first], more)[0] if more else [first]
        volumes += fused
        owners += [number] * len(fused)
    planes = [(2, occ.addRectangle(-REACH, -REACH, level, 2 * REACH, 2 * REACH)) for level in levels]
    tools = volumes[1:] + planes
    pieces = occ.fragment(volumes[:1], tools)[1] if tools else [volumes]
    occ.synchronize()
    loose = [face for face in gmsh.model.getEntities(2) if not len(gmsh.model.getAdjacencies(*face)[0])]
    gmsh.model.removeEntities(loose, recursive=True)
    part_of: dict[int, int] = {}
    for number, found in zip(owners, pieces, strict=False):
        for _, tag in found:
            part_of.setdefault(tag, number)
    fields = gmsh.model.mesh.field
    fields.setString(field := fields.add("MathEval"), "F", sizes)
    fields.setAsBackgroundMesh(field)
    gmsh.model.mesh.generate(3)
    corners = [array("q") for _ in parts]
    for tag, number in part_of.items():
        corners[number].extend(gmsh.model.mesh.getElementsByType(4, tag)[1])  # gmsh's tetrahedron
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    return VolumeMesh(array("q", tags), array("d", coordinates), list(corners))


def _volume(occ: Any, body: Boundary) -> int:
    used = sorted({vertex for face in body.faces for loop in face for vertex in loop})
    points = {vertex: occ.addPoint(*body.points[vertex]) for vertex in used}
    lines: dict[frozenset[int], int] = {}

    def wire(loop: list[int]) -> int:
        edges = [frozenset(edge) for edge in pairwise([*loop, loop[0]])]
        for edge in edges:
            if edge not in lines:
                lines[edge] = occ.addLine(*(points[vertex] for vertex in sorted(edge)))
        return int(occ.addCurveLoop([lines[edge] for edge in edges]))

    surfaces = [occ.addPlaneSurface([wire(loop) for loop in face]) for face in body.faces]
    return int(occ.addVolume([occ.addSurfaceLoop(surfaces)]))
