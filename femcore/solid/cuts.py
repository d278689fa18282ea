"""The forces across a plane cut through a solid, by virtual work.

Take the body on one side of the cut, and any weight c that the shape functions interpolate. Then

    ∫ c σ·n dA over the cut  =  ∫ c f dV  −  ∫ σ·∇c dV  over that side,

where n points into that side and f are its loads. The right side needs no stress at a point, so it converges
at a re-entrant corner, and the cut need not follow the mesh.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from femcore.arrays import Floats, Ints
from femcore.solid.system import Elasticity
from femcore.solid.tetrahedra import FORMS, SolidMesh, shapes

Block = tuple[Ints, Ints, Floats]  # rows, columns and values
ON_CUT = 0.003  # m; a corner or a loaded face this near lies on the cut, as the facets of a round wall do
# By the number of an element's corners that are behind the cut, those being the first: the wedge that lies
# beyond the cut, and the section. Each pair is the edge on which a point lies, or twice a corner.
_WEDGES = np.array([
    [[0, 0], [1, 1], [2, 2], [3, 3], [3, 3], [3, 3]],
    [[0, 1], [0, 2], [0, 3], [1, 1], [2, 2], [3, 3]],
    [[0, 2], [1, 2], [2, 2], [0, 3], [1, 3], [3, 3]],
    [[0, 3], [1, 3], [2, 3], [3, 3], [3, 3], [3, 3]],
])  # fmt: skip
_SECTIONS = np.array([[0, 0, 0, 0], [0, 1, 2, 2], [0, 1, 4, 3], [0, 1, 2, 2]])  # among the wedge's points
_TETRAHEDRA = np.arange(3)[:, None] + np.arange(4)  # that fill a wedge
# Dunavant's six points on a triangle, exact for quartics.
_TRIANGLE = np.vstack([a + np.eye(3) * (1 - 3 * a) for a in (0.445948490915965, 0.091576213509771)])
_TRIANGLE_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3)


class Cut(NamedTuple):
    """Its axes are the normal into the side that is read, the direction along it, and that through it."""

    origin: Floats
    axes: Floats
    bends: Floats = np.zeros((2, 3))  # the curvature vectors of its lines along and through

    def local(self, points: Floats) -> Floats:
        places = (points - self.origin) @ self.axes.T
        return places - places[..., 1:] ** 2 / 2 @ (self.bends @ self.axes.T)

    def line(self, along: Floats, beyond: float = 0.0) -> Floats:
        steps = along[:, None]
        return self.origin + beyond * self.axes[0] + steps * self.axes[1] + steps**2 / 2 * self.bends[0]


class Section(NamedTuple):
    """Gauss points on a cut, by element."""

    elements: Ints
    shapes: Floats  # (elements, points, 10)
    places: Floats  # (elements, points, 3), in the cut's axes
    areas: Floats  # (elements, points)

    @property
    def centres(self) -> Floats:
        return np.einsum("ep,epk->ek", self.areas, self.places) / self.areas.sum(axis=1, keepdims=True)


class Gauge(NamedTuple):
    """Each of the `outputs` gains `mix` (outputs, weights, 3) times the integrals of weight × traction."""

    cut: Cut
    nodes: Ints
    weights: Floats  # (weights, nodes)
    mix: Floats
    outputs: Ints


def _clipped(mesh: SolidMesh, cut: Cut, elements: Ints) -> tuple[Ints, Ints, Floats]:
    """The elements that reach beyond the cut, their corners behind it, and the wedges' volume coordinates."""
    heights = cut.local(mesh.corners[elements])[..., 0]
    heights[np.abs(heights) < ON_CUT] = 0.0
    reaching = heights.max(axis=1) > 0
    heights, rows = heights[reaching], np.arange(reaching.sum())[:, None, None]
    behind = (heights <= 0).sum(axis=1)
    edges = np.argsort(heights, axis=1)[rows, _WEDGES[behind]]
    start, end = heights[rows, edges].transpose(2, 0, 1)
    share = (start / np.where(start == end, np.inf, start - end))[..., None]
    return (
        elements[reaching],
        behind,
        (1 - share) * np.eye(4)[edges[..., 0]] + share * np.eye(4)[edges[..., 1]],
    )


def section(mesh: SolidMesh, cut: Cut, along: tuple[float, float], depth: tuple[float, float]) -> Section:
    """Of the elements that meet that range along the cut, with their part of it centred in the depth."""
    rim = (cut.line(np.linspace(*along, 3))[:, None] + np.outer(depth, cut.axes[2])).reshape(-1, 3)
    margin = ON_CUT + np.abs(cut.bends[1]) * max(np.square(depth))
    near = mesh.around(rim.min(axis=0) - margin, rim.max(axis=0) + margin)
    elements, behind, wedges = _clipped(mesh, cut, near)
    elements, wedges, behind = elements[behind > 0], wedges[behind > 0], behind[behind > 0]
    triangles = wedges[np.arange(len(elements))[:, None, None], _SECTIONS[behind][:, [[0, 1, 2], [0, 2, 3]]]]
    corners = cut.local(triangles @ mesh.corners[elements, None])
    areas = np.abs(np.linalg.det(corners[:, :, 1:, 1:] - corners[:, :, :1, 1:])) / 2
    meets = (corners[..., 1].max(axis=(1, 2)) > along[0]) & (corners[..., 1].min(axis=(1, 2)) < along[1])
    kept = meets & (areas.sum(axis=1) > 1e-12)
    found = Section(
        elements[kept],
        shapes(_TRIANGLE @ triangles[kept]).reshape(-1, 12, 10),
        (_TRIANGLE @ corners[kept]).reshape(-1, 12, 3),
        (areas[kept, :, None] * _TRIANGLE_WEIGHTS).reshape(-1, 12),
    )
    within = (found.centres[:, 2] > depth[0]) & (found.centres[:, 2] < depth[1])
    return Section(found.elements[within], found.shapes[within], found.places[within], found.areas[within])


class Gauges:
    """Outputs are the loads' share, from `work`, less `rows` times the displacements.

    To that adds `swelling` times any initial stress, alike in all directions, at the elements' corners.
    """

    def __init__(
        self, mesh: SolidMesh, elasticity: Elasticity, gauges: Sequence[Gauge], outputs: int
    ) -> None:
        self._mesh, self._elasticity, count = mesh, elasticity, len(mesh.nodes)
        numbers = np.repeat(np.arange(len(mesh.elements)), 10)
        self._holding = sparse.csr_array((np.ones(len(numbers), bool), (mesh.elements.ravel(), numbers)))
        self._cuts = Cut(*(np.array(part) for part in zip(*(gauge.cut for gauge in gauges), strict=True)))
        sizes = [len(gauge.weights) for gauge in gauges]
        self._gauge, firsts = np.repeat(np.arange(len(gauges)), sizes), np.cumsum(sizes) - sizes
        by_gauge = [first + np.arange(size) for first, size in zip(firsts, sizes, strict=True)]
        pairs = list(zip(gauges, by_gauge, strict=True))
        self._weights = _from_blocks([(g.nodes, w, g.weights.T) for g, w in pairs], (count, sum(sizes)))
        self._mix = _from_blocks(
            [(g.outputs, _unknowns(w), g.mix) for g, w in pairs], (outputs, 3 * sum(sizes))
        )
        rows, swelling = zip(*map(self._stress_rows, gauges), strict=True)
        self.rows = _from_blocks(rows, (outputs, 3 * count))
        self.swelling = _from_blocks(swelling, (outputs, 4 * len(mesh.elements)))

    def work(self, interpolation: sparse.csr_array, points: Floats, sides: Floats) -> sparse.csr_array:
        """(outputs, 3 × points), for forces each spread over a tile with those sides (points, 2, 3)."""
        weights = (interpolation @ self._weights).tocoo()
        origin, axes, bends = (part[self._gauge[weights.col]] for part in self._cuts)
        places = np.einsum("pik,pk->pi", axes, points[weights.row] - origin)
        slopes = np.einsum("pik,pk->pi", bends, axes[:, 0]) * places[:, 1:]
        beyond = places[:, 0] - (slopes * places[:, 1:]).sum(axis=1) / 2
        normal = axes[:, 0] - np.einsum("pi,pik->pk", slopes, axes[:, 1:])
        width = np.abs(np.einsum("psk,pk->ps", sides[weights.row], normal)).sum(axis=1)
        # A load on a face within the cut is a force across it.
        share = np.where(width < ON_CUT, beyond > ON_CUT, np.clip(0.5 + beyond / width.clip(ON_CUT), 0, 1))
        shared = sparse.csr_array((weights.data * share, (weights.col, weights.row)), weights.shape[::-1])
        return self._mix @ sparse.kron(shared, sparse.eye_array(3), format="csr")

    def _stress_rows(self, gauge: Gauge) -> tuple[Block, Block]:
        mesh = self._mesh
        elements, _, wedges = _clipped(mesh, gauge.cut, np.unique(self._holding[gauge.nodes].indices))
        pieces = wedges[:, _TETRAHEDRA]
        volumes, sums = np.abs(np.linalg.det(pieces)) * mesh.volumes[elements, None], pieces.sum(axis=2)
        moments = pieces.swapaxes(2, 3) @ pieces + sums[..., None] * sums[:, :, None]
        moments = np.einsum("ep,epij->eij", volumes / 20, moments)  # ∫ Li Lj dV beyond the cut
        nodes, local = np.unique(mesh.elements[elements], return_inverse=True)
        local, movements = local.reshape(-1, 10), np.zeros((len(nodes), len(gauge.mix), 3))
        movements[np.searchsorted(nodes, gauge.nodes)] = np.einsum("wn,owk->nok", gauge.weights, gauge.mix)
        # Gradients are linear, so they are given at the four corners.
        gradients = (2 * FORMS.reshape(40, 4) @ mesh.slopes[elements]).reshape(-1, 10, 12)
        virtual = movements[local].reshape(len(local), 10, -1).swapaxes(1, 2) @ gradients
        virtual = virtual.reshape(len(local), -1, 3, 4, 3).transpose(0, 1, 3, 2, 4)
        first, shear = (
            value[:, None, None, None, None] for value in self._elasticity.lame(mesh.part[elements])
        )
        dilation = np.trace(virtual, axis1=3, axis2=4)
        stresses = first * dilation[..., None, None] * np.eye(3) + shear * (virtual + virtual.swapaxes(3, 4))
        stresses = (moments[:, None] @ stresses.reshape(len(local), -1, 4, 9)).reshape(len(local), -1, 12, 3)
        rows = np.zeros((len(nodes), len(gauge.mix), 3))
        np.add.at(rows, local, (gradients[:, None] @ stresses).swapaxes(1, 2))
        corners = (4 * elements[:, None] + np.arange(4)).ravel()
        swelling = gauge.outputs, corners, (dilation @ moments).swapaxes(0, 1)
        return (gauge.outputs, _unknowns(nodes), rows.swapaxes(0, 1)), swelling


def _unknowns(nodes: Ints) -> Ints:
    return (3 * nodes[:, None] + np.arange(3)).ravel()


def _from_blocks(blocks: Sequence[Block], shape: tuple[int, int]) -> sparse.csr_array:
    """The sum of dense blocks, each with its rows and columns."""
    rows = np.concatenate([np.repeat(rows, len(columns)) for rows, columns, _ in blocks])
    columns = np.concatenate([np.tile(columns, len(rows)) for rows, columns, _ in blocks])
    return sparse.csr_array(
        (np.concatenate([values.ravel() for *_, values in blocks]), (rows, columns)), shape
    )
