"""The load on a haunch that a cut at a support's face has on its own side.

The shell shares a haunch's load between the two plates that it joins. But a cut along the face of one
leaves the whole haunch with the other, so the forces there gain the first one's share.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from femcore.arrays import Floats, Ints
from femcore.mesh import graph
from femcore.mesh.section import M11, N11, Q1
from femcore.mesh.shell import ShellMesh
from models.geometry.sampling import Samples
from models.geometry.structure import Part

FACING = 0.5  # the cosine above which a face looks into the span, as a haunch's slope does at 45°


class HaunchFaces:
    """The element edges on which a haunch meets its joint."""

    def __init__(self, mesh: ShellMesh, part: Ints) -> None:
        self._mesh, self._part = mesh, part
        element, ends = graph.free_edges(mesh.points.corners)
        nodes = np.sort(mesh.points.node[ends], axis=1)
        keys = (nodes[:, 0] * len(mesh.nodes) + nodes[:, 1]) * len(mesh.panel_names) + mesh.panel[element]
        on_face = (part[element] == Part.HAUNCH) & np.isin(keys, keys[part[element] == Part.JOINT])
        self._element, self._places = element[on_face], mesh.nodes[mesh.points.node[ends[on_face]]]
        self.points, rows = np.unique(ends[on_face], return_inverse=True)
        self._rows = rows.reshape(-1, 2)

    @cached_property
    def _along(self) -> Floats:
        return self._places[:, 1] - self._places[:, 0]

    @cached_property
    def _inward(self) -> Floats:
        """From each edge into its span."""
        across = np.cross(self._mesh.axes[self._element, 2], self._along)
        across *= ((self._mesh.centres[self._element] - self._places[:, 0]) * across).sum(axis=1)[:, None]
        return across / np.linalg.norm(across, axis=1, keepdims=True)

    def gains(self, at: Samples, hung_from: Ints) -> sparse.csr_array:
        """(8 × `points`, 3 × samples): from the forces on samples, each of which hangs from an element."""
        mesh, (sample, edge) = self._mesh, self._across(at, hung_from)
        axes, along, inward = mesh.axes[self._element[edge]], self._along[edge], self._inward[edge]
        arm, normal = at.points[sample] - self._places[edge, 0], axes[:, 2]
        height = (arm * normal).sum(axis=1, keepdims=True) - mesh.offset[self._element[edge], None]
        lever = height * inward - (arm * inward).sum(axis=1, keepdims=True) * normal
        cosines = np.einsum("pik,pk->pi", axes[:, :2], inward)
        dyad, block = cosines[:, [0, 1, 0], None] * cosines[:, [0, 1, 1], None], np.empty((len(edge), 8, 3))
        block[:, N11:M11], block[:, M11:Q1] = dyad * inward[:, None], dyad * lever[:, None]
        block[:, Q1:] = cosines[:, :, None] * normal[:, None]
        share = ((arm * along).sum(axis=1) / (along**2).sum(axis=1)).clip(0, 1)
        widths = np.bincount(self._rows.ravel(), np.linalg.norm(self._along, axis=1).repeat(2) / 2)
        entries = (np.column_stack([1 - share, share]) / widths[self._rows[edge]])[..., None, None]
        entries, rows, columns = np.broadcast_arrays(
            entries * block[:, None],
            8 * self._rows[edge, :, None, None] + np.arange(8)[:, None],
            3 * sample[:, None, None, None] + np.arange(3),
        )
        shape = 8 * len(self.points), at.points.size
        return sparse.csr_array((entries.ravel(), (rows.ravel(), columns.ravel())), shape)

    def _across(self, at: Samples, hung_from: Ints) -> tuple[Ints, Ints]:
        """The samples on one plate's share of a haunch, and the nearest edge of the other plate."""
        mesh, samples, edges = self._mesh, [np.zeros(0, int)], [np.zeros(0, int)]
        on_haunch = (self._part[hung_from] == Part.HAUNCH) & (at.faces.exposure[at.face] != "solid")
        for panel in np.unique(mesh.panel[hung_from[on_haunch]]):
            chosen = np.flatnonzero(on_haunch & (mesh.panel[hung_from] == panel))
            if len(others := np.flatnonzero(mesh.panel[self._element] != panel)):
                edge = others[KDTree(self._places[others].mean(axis=1)).query(at.points[chosen])[1]]
                faces_span = (at.normals[chosen] * self._inward[edge]).sum(axis=1) > FACING
                samples.append(chosen[faces_span])
                edges.append(edge[faces_span])
        return np.concatenate(samples), np.concatenate(edges)
