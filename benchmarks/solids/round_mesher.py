"""Bricks for a quarter of a circular caisson, or half a bottomless cylinder, from its [structure] table.

Partitions may be crossed, toes are round and of one root, and the base lies at z = 0.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import CORNERS, Array, Mesh

__all__ = ["Shape", "round_mesh"]

THROUGH = 4  # bricks in a thickness
LONGEST = 0.45  # m
Table = dict[str, Any]
# The corners at the ends of each mid-side node.
_ENDS = [(k + up, (k + 1) % 4 + up) for up in (0, 4) for k in range(4)] + [(k, k + 4) for k in range(4)]


def _lines(*marks: float, fine: tuple[float, ...] = (), longest: float = LONGEST) -> Array:
    """Through the marks, with lines 0.08, 0.2 and 0.4 m beyond each of `fine`."""
    extra = [start + step for start in fine for step in (0.08, 0.2, 0.4)]
    stops = np.unique(np.round([*marks, *extra], 9))
    parts = [np.linspace(a, b, int(np.ceil((b - a) / longest - 1e-9)) + 1)[:-1] for a, b in pairwise(stops)]
    return np.append(np.concatenate(parts), stops[-1])


class Shape:
    def __init__(self, table: Table) -> None:
        self.table, self.height, self.slab = table, table["height"], table.get("base_slab", 0.0)
        self.outer = table["outer_diameter"] / 2
        self.inner, self.radius = self.outer - table["wall"], self.outer - table["wall"] / 2
        self.toe, self.inner_toe = table.get("toe") or table.get("outer_toe"), table.get("inner_toe")
        self.foot = self.toe["root"] if self.toe else self.slab
        self.half_partition = table.get("partitions", {}).get("thickness", 0.0) / 2
        self.beam, self.pad = table.get("ring_beam"), table.get("fender_pad")
        self.beam_face = self.outer - self.beam["thickness"] if self.beam else self.inner - 0.3
        self.beam_soffit = self.height - (self.beam["height"] if self.beam else 0.0)
        self.pad_soffit = self.height - (self.pad["height"] if self.pad else 0.0)
        self.flat = self.inner + self.pad["thickness"] if self.pad else self.outer

    def levels(self, marks: tuple[float, ...]) -> Array:
        plate = np.linspace(0, self.slab or self.foot, THROUGH + 1)
        step = np.linspace(plate[-1], self.foot, 3)
        return _lines(
            *plate, *step, self.beam_soffit, self.pad_soffit, self.height, *marks, fine=(self.foot,)
        )


def _blocks(plan: Array, levels: Array, scale: Array | float = 1.0) -> Iterator[Array]:
    """Bricks over a net of plan points (m, n, 2), whose levels are multiplied by `scale` (m, n)."""
    z = np.broadcast_to(scale, plan.shape[:2])[..., None] * levels
    points = np.stack(np.broadcast_arrays(plan[..., :1], plan[..., 1:], z), axis=-1)
    for index in product(*(range(count - 1) for count in z.shape)):
        yield points[tuple((index + (CORNERS + 1) // 2).T)]


def _polar(radii: Array, angles: Array) -> Array:
    return np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)


def _toe(shape: Shape, toe: Table, face: float, sense: int, ring: Any, levels: Array) -> Iterator[Array]:
    out = _lines(0.0, toe["length"], fine=(0.0,), longest=0.3)
    scale = 1 + (toe["tip"] / toe["root"] - 1) * out / toe["length"]
    yield from _blocks(ring(face + sense * out), levels[levels < shape.foot + 1e-9], scale[:, None])


def _caisson(shape: Shape, levels: Array) -> Iterator[Array]:
    half, side = shape.half_partition, round(0.55 * shape.inner, 1)
    band = np.linspace(0, half, 3) if half else np.zeros(1)
    across = _lines(*band, 0.75 * side, side, fine=(half,) if half else (), longest=0.35)
    beyond = half / shape.radius + (np.pi / 4 - half / shape.radius) * (across - half) / (side - half)

    def ring(radii: Array) -> Array:
        """The partition's lines stay straight, and the others are radii."""
        eighth = np.hstack([np.arcsin(band / radii[:, None]), np.tile(beyond[len(band) :], (len(radii), 1))])
        return _polar(radii[:, None], np.hstack([eighth, np.pi / 2 - eighth[:, -2::-1]]))

    core = np.stack(np.meshgrid(across, across, indexing="ij"), axis=-1)
    edge = np.vstack([core[-1], core[-2::-1, -1]])
    near = ring(shape.inner - (shape.inner - shape.beam_face) * np.array([1.0, 0.55, 0.22, 0.0]))
    for plan in (core, np.linspace(edge, near[0], 6), near):
        for brick in _blocks(plan, levels):
            x, y, z = brick.mean(axis=0)
            if z < shape.slab or min(x, y) < half or (plan is near and z > shape.beam_soffit):
                yield brick
    yield from _blocks(ring(np.linspace(shape.inner, shape.outer, THROUGH + 1)), levels)
    if shape.toe:
        yield from _toe(shape, shape.toe, shape.outer, 1, ring, levels)


def _cylinder(shape: Shape, levels: Array, loaded_width: float) -> Iterator[Array]:
    ends = np.arctan(np.array([loaded_width, shape.pad["width"]]) / 2 / shape.flat)
    near = _lines(0.0, *ends, 2 * ends[1], longest=0.2 / shape.radius)
    angles = np.append(near[:-1], _lines(near[-1], np.pi / 2, np.pi, longest=0.6 / shape.radius)) - np.pi / 2

    def ring(radii: Array) -> Array:
        return _polar(radii[:, None], angles)

    yield from _blocks(ring(np.linspace(shape.inner, shape.outer, THROUGH + 1)), levels)
    yield from _blocks(
        ring(np.linspace(shape.beam_face, shape.inner, 3)), levels[levels > shape.beam_soffit - 1e-9]
    )
    padded = angles[angles < ends[1] - np.pi / 2 + 1e-9]
    radii = np.linspace(np.full_like(padded, shape.outer), -shape.flat / np.sin(padded), 4)
    yield from _blocks(_polar(radii, padded), levels[levels > shape.pad_soffit - 1e-9])
    yield from _toe(shape, shape.toe, shape.outer, 1, ring, levels)
    yield from _toe(shape, shape.inner_toe, shape.inner, -1, ring, levels)


def round_mesh(shape: Shape, marks: tuple[float, ...], loaded_width: float = 0.0) -> tuple[Mesh, Array]:
    """With mesh lines at the levels `marks`; and the mask of the bed's bricks, which a cylinder has."""
    levels = shape.levels(marks)
    corners = np.array(
        list(_caisson(shape, levels) if shape.slab else _cylinder(shape, levels, loaded_width))
    )
    bed = corners[(corners[:, :4, 2] == 0).all(axis=1) & (not shape.slab)]
    bed[:, :4, 2], bed[:, 4:, 2] = -deck.BED_DEPTH, 0
    mesh = bricks.from_corners(np.concatenate([corners, bed]))
    # An edge whose ends lie on one circle follows it.
    radii = np.hypot(*mesh.nodes[:, :2].T)
    first, second = np.moveaxis(radii[mesh.bricks[:, _ENDS]], -1, 0)
    curved = (np.abs(first - second) < 1e-7) & (first > 0.6 * shape.inner)
    middles = mesh.bricks[:, 8:][curved]
    mesh.nodes[middles, :2] *= (first[curved] / radii[middles])[:, None]
    return mesh, np.arange(len(mesh.bricks)) >= len(corners)
