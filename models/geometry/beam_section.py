"""A polygon as a beam's section: its properties, and the thin parts that jut out."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from femcore.arrays import Flags, Floats
from models.concrete.beam import BeamSection
from models.geometry.plan import Outline
from models.geometry.polygon import NEAR, distinct, edges_of, subdivided, trapezoids
from models.geometry.sampling import gauss

STRIPS = 8  # each way, for the fibres
THIN = 1.0  # m; a part up to this thick is a plate even if it is short, and is always reinforced
ASIDE = 1e-4  # m


def beam_section(corners: Floats) -> BeamSection:
    """The corners run counter-clockwise."""
    corners = corners - Outline(corners).centre
    lines = [subdivided([*along, 0.0], np.ptp(along) / STRIPS) for along in corners.T]
    pieces = trapezoids(corners, *lines)
    u, v = np.array(list(product(gauss(2)[0], repeat=2))).T
    fibres = np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]) @ pieces
    widths = (pieces[:, [1, 2], 0] - pieces[:, [0, 3], 0]) @ np.array([1 - v, v])
    fibres, areas = fibres.reshape(-1, 2), (widths * np.ptp(pieces[:, :, 1:], axis=1) / 4).ravel()
    shear_areas = [
        min(
            areas @ along**2 * _chord(corners, axis, at + side) / (areas @ (along * (along > at)))
            for at, side in product(lines[axis][1:-1], (-ASIDE, ASIDE))
        )
        for axis, along in enumerate(fibres.T)
    ]
    # Nadai's sand heap: Wt is twice the volume under a slope of 1 from every side.
    start, step = corners, np.roll(corners, -1, axis=0) - corners
    shares = (((fibres[:, None] - start) * step).sum(axis=2) / (step**2).sum(axis=1)).clip(0, 1)
    heap = np.linalg.norm(fibres[:, None] - start - shares[..., None] * step, axis=2).min(axis=1)
    return BeamSection(corners, fibres, areas, np.array(shear_areas), float(2 * areas @ heap))


@dataclass(frozen=True, eq=False)
class Cantilever:
    """An upstand, whose root is level, or an overhang, whose root is upright."""

    corners: Floats
    axis: int  # of the section, along which it stands out: 0 for y, 1 for z
    way: int  # +1 or −1 along that axis
    root: float  # on that axis
    faces: tuple[float, float]  # of the root, on the other axis
    beside_trench: bool

    @property
    def thickness(self) -> float:
        return self.faces[1] - self.faces[0]

    @property
    def length(self) -> float:
        return float((self.way * (self.corners[:, self.axis] - self.root)).max())

    @property
    def is_thin(self) -> bool:
        return self.thickness <= THIN + NEAR


def cantilevers(corners: Floats, support: tuple[float, float]) -> list[Cantilever]:
    """The parts that are as long as they are thick, or half that if thin, from the front and from below.

    The first side is the underside, and the structure reaches under it over the range `support` of y.
    """
    (front, low), (back, _) = corners[:2]
    seat = np.array([(max(front, support[0]), low), (min(back, support[1]), low)])
    ring = np.vstack(
        [seat, corners[1 + (back < support[1] + NEAR) :], corners[: int(front < support[0] - NEAR)]]
    )
    found = {}
    for part in _parts(ring):
        if part.length >= part.thickness * (0.5 if part.is_thin or part.beside_trench else 1.0) - NEAR:
            found[part.axis, *np.round([part.faces[0], part.root], 5)] = part
    return [found[key] for key in sorted(found)]


def inside(corners: Floats, points: Floats) -> Flags:
    return np.array([np.count_nonzero(_crossings(corners, 1, z) > y) % 2 for y, z in points], bool)


def _parts(ring: Floats) -> Iterator[Cantilever]:
    """The pieces cut off by level and upright lines from the re-entrant corners and the seat's ends."""
    before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    for corner, across, sense in product(np.flatnonzero(turns < NEAR**2).tolist(), (0, 1), (-1, 1)):
        axis, start = 1 - across, ring[corner]
        ray, normal = ASIDE * sense * np.eye(2)[across], ASIDE * np.eye(2)[axis]
        if not inside(ring, start + 100 * ray + np.array([normal, -normal])).all():
            continue
        rise = np.where(np.abs(after[:, axis]) > NEAR, after[:, axis], np.nan)
        shares = (start[axis] - ring[:, axis]) / rise
        ends = ring + shares[:, None] * after
        reach = sense * (ends - start)[:, across]
        side = int(np.where((np.abs(shares - 0.5) < 0.5 + NEAR) & (reach > NEAR), reach, np.inf).argmin())
        end, first = ends[side], corner or len(ring)
        if side == 0 or (axis == 0 and max(start[1], end[1]) < ring[0, 1] + NEAR):
            continue
        closed = np.vstack([ring, ring[:1]])
        piece = np.vstack([closed[min(first, side + 1) : max(first, side) + 1], end])
        way = 1 if inside(piece, ((start + end) / 2 + normal)[None])[0] else -1
        low, high = distinct([start[across], end[across]]).tolist()
        beside_trench = (axis, way) == (1, 1) and len(_crossings(ring, 1, start[1] + ASIDE)) > 2
        yield Cantilever(piece, axis, way, float(start[axis]), (low, high), beside_trench)


def _crossings(corners: Floats, axis: int, at: float) -> Floats:
    """Where the sides cross the line on which that coordinate is `at`, in rising order."""
    start, end = edges_of(corners).transpose(1, 0, 2)
    crossing = (start[:, axis] > at) != (end[:, axis] > at)
    start, step = start[crossing], (end - start)[crossing]
    return np.sort(start[:, 1 - axis] + (at - start[:, axis]) * step[:, 1 - axis] / step[:, axis])


def _chord(corners: Floats, axis: int, at: float) -> float:
    return float(np.diff(_crossings(corners, axis, at))[::2].sum())
