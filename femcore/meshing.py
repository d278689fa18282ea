"""Conforming, quad-dominant meshes of planar patches, by gmsh."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.errors import MeshError
from femcore.mesh import ShellMesh
from femcore.native import import_gmsh
from femcore.patch import Patch, divisions, region_numbers
from femcore.section import Section

TOLERANCE = 1e-6  # m; closer vertices are one
_gmsh_lock = threading.Lock()  # gmsh has one global state


def mesh_patches(patches: Sequence[Patch], size: float) -> ShellMesh:
    """Mesh patches that meet along their edges; a vertex on another patch's edge is joined to it.

    A patch with four corners whose opposite sides divide alike gets a structured mesh.
    """
    if not size > 0:
        raise MeshError(f"the mesh size must be positive, not {size}")
    for patch in patches:
        _check(patch)
    loops = [loop for patch in patches for loop in (patch.outline, *patch.holes)]
    vertices, numbers = _merge_vertices(np.concatenate(loops))
    numbered = iter(np.split(numbers, np.cumsum([len(loop) for loop in loops])[:-1]))
    with _gmsh_model(size) as gmsh:
        drawing = _Drawing(gmsh.model.geo, vertices, size)
        rings = [[next(numbered) for _ in range(1 + len(patch.holes))] for patch in patches]
        for patch, own in zip(patches, rings, strict=True):
            if patch.counts:
                drawing.divide(patch.panel, own[0].tolist(), patch.counts)
        surfaces = [drawing.surface(own) for own in rings]
        gmsh.model.geo.synchronize()
        try:
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing more specific
            raise MeshError(f"gmsh could not mesh the structure: {error}") from None
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        per_patch = [_elements_of(gmsh, surface) for surface in surfaces]
    for patch, found in zip(patches, per_patch, strict=True):
        if not len(found):
            raise MeshError(f"gmsh left a part of {patch.panel} near {patch.outline[0].round(3)} empty")
    index = np.full(int(tags.max()) + 1, -1)  # tag 0, a triangle's fourth node, stays -1
    index[tags] = np.arange(len(tags))
    nodes = coordinates.reshape(-1, 3)
    per_patch = [
        index[found] if surface in drawing.rectangles else _split_concave(nodes, index[found])
        for surface, found in zip(surfaces, per_patch, strict=True)
    ]
    return _describe(patches, nodes, per_patch)


def _check(patch: Patch) -> None:
    """gmsh would mesh such a patch without a word, or never finish."""
    arms = np.concatenate([patch.outline, *patch.holes]) - patch.outline[0]
    x, y, height = patch.axes @ arms.T
    last = len(patch.outline) - 1
    if not np.abs(height).max() < 100 * TOLERANCE:
        fault = "does not lie in the plane of its axes"
    elif abs(x[:last] @ y[1 : last + 1] - y[:last] @ x[1 : last + 1]) < TOLERANCE**2:
        fault = "has no area"
    else:
        return
    raise MeshError(f"the part of {patch.panel} near {patch.outline[0].round(3)} {fault}")


@contextmanager
def _gmsh_model(size: float) -> Iterator[Any]:
    """An empty model; a session of the user's own is left as it was found."""
    gmsh = import_gmsh()
    options = {
        "General.Terminal": 0,
        "General.NumThreads": 1,
        "Geometry.AutoCoherence": 0,
        "Mesh.Algorithm": 6,
        "Mesh.ElementOrder": 1,
        "Mesh.RecombinationAlgorithm": 1,
        "Mesh.MeshSizeFactor": 1,
        "Mesh.MeshSizeMax": size,
        "Mesh.Smoothing": 1,
    }
    with _gmsh_lock:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        before, current = {name: gmsh.option.getNumber(name) for name in options}, gmsh.model.getCurrent()
        try:
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("femcore")
            yield gmsh
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in before.items():
                    gmsh.option.setNumber(name, value)


def _merge_vertices(points: Floats) -> tuple[Floats, Ints]:
    # Coordinates are grouped by their gaps: rounding would part two that straddle a step.
    groups = np.empty(points.shape, np.int64)
    for axis in range(3):
        order = np.argsort(points[:, axis])
        groups[order, axis] = np.cumsum(np.diff(points[order, axis], prepend=-np.inf) > TOLERANCE)
    _, first, numbers = np.unique(groups, axis=0, return_index=True, return_inverse=True)
    return points[first], numbers.ravel()


class _Drawing:
    """Points, lines and surfaces in gmsh, each drawn once."""

    def __init__(self, geo: Any, vertices: Floats, size: float) -> None:
        self._geo, self._vertices, self._size = geo, vertices, size
        self._lines: dict[tuple[int, int], tuple[int, int]] = {}
        self.rectangles: set[int] = set()  # surfaces with a structured mesh and right angles
        self._sides: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for number, (x, y, z) in enumerate(vertices.tolist()):
            geo.addPoint(x, y, z, size, number + 1)

    def divide(self, panel: str, corners: list[int], counts: tuple[int, int]) -> None:
        """Draw four sides with given element counts, before any surface divides them by length."""
        for (a, b), count in zip(pairwise([*corners, corners[0]]), counts * 2, strict=True):
            self._sides[a, b] = [self._line(a, b, count)]
            if self._lines[a, b][1] != count:
                raise MeshError(
                    f"two parts divide a side of {panel} near {self._vertices[a].round(3)} unalike"
                )

    def surface(self, loops: list[Ints]) -> int:
        rings = [[v for v, after in pairwise([*loop.tolist(), loop[0]]) if v != after] for loop in loops]
        sides = [[self._side(a, b) for a, b in pairwise([*ring, ring[0]])] for ring in rings]
        curves = [self._geo.addCurveLoop([tag for side in ring for tag, _ in side]) for ring in sides]
        surface = self._geo.addPlaneSurface(curves)
        counts = [sum(count for _, count in side) for side in sides[0]]
        if len(rings) == 1 and len(counts) == 4 and counts[:2] == counts[2:]:
            self._geo.mesh.setTransfiniteSurface(surface, cornerTags=[v + 1 for v in rings[0]])
            a, b, c, d = self._vertices[rings[0]]
            if abs((b - a) @ (d - a)) + np.abs(a + c - b - d).sum() < TOLERANCE:
                self.rectangles.add(surface)
        self._geo.mesh.setRecombine(2, surface)
        return int(surface)

    def _side(self, a: int, b: int) -> list[tuple[int, int]]:
        """The signed lines from a to b through every vertex on the way, with their element counts."""
        if (b, a) in self._sides:
            return [(-tag, count) for tag, count in reversed(self._sides[b, a])]
        if (a, b) not in self._sides:
            arms = self._vertices - self._vertices[a]
            length = np.sqrt(arms[b] @ arms[b])
            along = arms @ (arms[b] / length)
            between = np.flatnonzero((along > TOLERANCE) & (along < length - TOLERANCE))
            aside = arms[between] - np.outer(along[between], arms[b] / length)
            stops = between[np.abs(aside).sum(axis=1) < 3 * TOLERANCE]
            path = [a, *stops[np.argsort(along[stops])].tolist(), b]
            self._sides[a, b] = [
                self._line(p, q, divisions(along[q] - along[p], self._size)) for p, q in pairwise(path)
            ]
        return self._sides[a, b]

    def _line(self, a: int, b: int, count: int) -> tuple[int, int]:
        if (a, b) not in self._lines:
            tag = self._geo.addLine(a + 1, b + 1)
            self._geo.mesh.setTransfiniteCurve(tag, count + 1)
            self._lines[a, b], self._lines[b, a] = (tag, count), (-tag, count)
        return self._lines[a, b]


def _elements_of(gmsh: Any, surface: int) -> Ints:
    kinds, _, corners = gmsh.model.mesh.getElements(2, surface)
    found = [np.zeros((0, 4), np.int64)]
    for kind, tags in zip(kinds, corners, strict=True):
        count = 3 if kind == 2 else 4
        found.append(np.zeros((len(tags) // count, 4), np.int64))
        found[-1][:, :count] = tags.reshape(-1, count)
    return np.concatenate(found)


def _split_concave(nodes: Floats, elements: Ints) -> Ints:
    """Replace each quadrilateral with a nearly straight or re-entrant corner by two triangles."""
    quads = elements[elements[:, 3] >= 0]
    edges = nodes[quads[:, [1, 2, 3, 0]]] - nodes[quads]
    edges /= np.linalg.norm(edges, axis=2, keepdims=True)
    turns = np.cross(edges[:, [3, 0, 1, 2]], edges)
    normal = np.cross(nodes[quads[:, 2]] - nodes[quads[:, 0]], nodes[quads[:, 3]] - nodes[quads[:, 1]])
    sines = np.einsum("qck,qk->qc", turns, normal / np.linalg.norm(normal, axis=1, keepdims=True))
    poor = sines.min(axis=1, initial=1.0) < 0.15
    if not poor.any():
        return elements
    widest = np.einsum("qck,qck->qc", edges[:, [3, 0, 1, 2]], edges) - 4 * np.minimum(sines, 0)
    turned = np.take_along_axis(quads, (widest.argmax(axis=1)[:, None] + np.arange(4)) % 4, axis=1)[poor]
    halves = np.concatenate([turned[:, [0, 1, 2, 3]], turned[:, [0, 2, 3, 1]]])
    halves[:, 3] = -1
    return np.concatenate([quads[~poor], elements[elements[:, 3] < 0], halves])


def _describe(patches: Sequence[Patch], nodes: Floats, per_patch: list[Ints]) -> ShellMesh:
    """Give each element its patch's panel, axes, region and section."""
    panels: dict[str, int] = {}
    sections: dict[Section, int] = {}
    section_of = []
    for patch, elements in zip(patches, per_patch, strict=True):
        panels.setdefault(patch.panel, len(panels))
        if patch.taper is None:
            section_of.append(np.full(len(elements), sections.setdefault(patch.section, len(sections))))
            continue
        present = (elements >= 0)[:, :, None]
        centres = (nodes[elements] * present).sum(axis=1) / present.sum(axis=1)
        steps, step_of = np.unique(
            np.column_stack(patch.taper(centres)).round(4), axis=0, return_inverse=True
        )
        stepped = [replace(patch.section, thickness=t, offset=offset) for t, offset in steps.tolist()]
        section_of.append(np.array([sections.setdefault(s, len(sections)) for s in stepped])[step_of.ravel()])
    counts = [len(elements) for elements in per_patch]
    return ShellMesh(
        nodes=nodes,
        elements=np.concatenate(per_patch),
        axes=np.repeat([patch.axes for patch in patches], counts, axis=0),
        panel=np.repeat([panels[patch.panel] for patch in patches], counts),
        panel_names=tuple(panels),
        section=np.concatenate(section_of),
        sections=tuple(sections),
        region=np.repeat(region_numbers(patches), counts),
    )
