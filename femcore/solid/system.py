"""A solid's stiffness, on a bed or as a free body, factorised.

The factorisation takes blocks of six unknowns, so nodes 2k and 2k + 1 share block k. It parts them again.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from femcore.arrays import Floats, Ints
from femcore.elements.assembly import BlockMatrix, block_index
from femcore.errors import NoSolution
from femcore.jit import kernel, over_range
from femcore.mesh.shell import rigid_modes
from femcore.solid.tetrahedra import FORMS, GAUSS_POINTS, SolidMesh, shape_gradients
from femcore.solve.cholesky.numeric import SupernodalFactor
from femcore.solve.contact import SHEAR_FADE, TOLERANCE
from femcore.solve.supports import determinate_supports

MOST_ROUNDS, RIGID_STEPS = 60, 6


class Elasticity(NamedTuple):
    moduli: Floats  # per part
    poisson: float

    def lame(self, part: Ints) -> tuple[Floats, Floats]:
        """λ and μ."""
        shear = self.moduli[part] / (2 + 2 * self.poisson)
        return 2 * shear * self.poisson / (1 - 2 * self.poisson), shear


class SolidBed(NamedTuple):
    points: Floats
    interpolation: sparse.csr_array  # (points, nodes)
    stiffness: Floats  # (points, 3)


def apply(matrix: sparse.sparray, vectors: Floats) -> Floats:
    """The product with the first axis of (rows, 3, cases)."""
    return (matrix @ vectors.reshape(len(vectors), -1)).reshape(-1, *vectors.shape[1:])


def swelling_loads(mesh: SolidMesh, stresses: Floats) -> Floats:
    """(nodes, 3) from the pressure (elements, 4) that a free strain would cause at the corners, if held."""
    coordinates = (stresses + stresses.sum(axis=1, keepdims=True)) * mesh.volumes[:, None] / 20  # ∫ p L dV
    loads = np.zeros(mesh.nodes.shape)
    np.add.at(loads, mesh.elements, shape_gradients(coordinates, mesh.slopes))
    return loads


class SolidSystem:
    """Without a bed, the loads must balance. Nodes that no element uses stay at rest."""

    def __init__(self, mesh: SolidMesh, elasticity: Elasticity, bed: SolidBed | None) -> None:
        self.bed, self._count, used = bed, len(mesh.nodes), np.unique(mesh.elements)
        fixed = np.ones((self._count + self._count % 2, 3), bool)
        fixed[used] = False if bed else determinate_supports(mesh.nodes[used])[:, :3]
        self.factor = SupernodalFactor(_stiffness(mesh, elasticity, bed), fixed.reshape(-1, 6), None)

    def solve(self, loads: Floats) -> Floats:
        """Displacements for loads (nodes, 3, cases)."""
        paired = np.pad(loads, [(0, self._count % 2), (0, 0), (0, 0)]).reshape(-1, 6, loads.shape[2])
        return self.factor.solve(paired).reshape(-1, 3, loads.shape[2])[: self._count]

    def lift_off(self, linear: Floats) -> tuple[Floats, Floats]:
        """What a bed that only pushes adds to the displacements, and its forces (points, 3, cases).

        `linear` are the movements of its points with every spring attached. The forces of the lifted springs
        are cancelled by loads. Each round first restores the equilibrium by a rigid motion.
        """
        assert self.bed is not None
        points, interpolation, stiffness = self.bed
        modes = rigid_modes(points - points.mean(axis=0))[:, :3]
        fade = SHEAR_FADE * np.abs(stiffness[:, 2] @ linear[:, 2]) / stiffness[:, 2].sum()
        added, released = np.zeros((self._count, 3, linear.shape[2])), np.zeros(linear.shape)
        moved, unsettled = linear.copy(), np.flatnonzero((linear[:, 2] > 0).any(axis=0))
        for _ in range(MOST_ROUNDS):
            changing = []
            for case in unsettled.tolist():
                acting = stiffness * moved[:, :, case] - released[:, :, case]
                wanted = _released(modes, stiffness, moved[:, :, case], acting, fade[case])
                if np.linalg.norm(wanted - released[:, :, case]) > TOLERANCE * np.linalg.norm(acting):
                    released[:, :, case] = wanted
                    changing.append(case)
            if not len(unsettled := np.array(changing, int)):
                return added, released - stiffness[:, :, None] * moved
            added[:, :, unsettled] = found = self.solve(apply(interpolation.T, released[:, :, unsettled]))
            moved[:, :, unsettled] = linear[:, :, unsettled] + apply(interpolation, found)
        raise NoSolution("the solid's contact with the bed did not converge")


def _released(modes: Floats, stiffness: Floats, moved: Floats, acting: Floats, fade: float) -> Floats:
    """The spring forces to cancel, once a rigid motion has given the others the resultant of `acting`."""
    flat, trial = modes.reshape(-1, 6), moved
    for _ in range(RIGID_STEPS):
        grip = np.clip(-trial[:, 2] / fade, 0.0, 1.0)
        kept = stiffness * np.column_stack([grip, grip, trial[:, 2] < 0])
        unbalanced = (acting - kept * moved).ravel() @ flat
        trial = moved + modes @ np.linalg.lstsq(flat.T * kept.ravel() @ flat, unbalanced)[0]
    return (stiffness - kept) * trial


def _stiffness(mesh: SolidMesh, elasticity: Elasticity, bed: SolidBed | None) -> BlockMatrix:
    count, pairs = (len(mesh.nodes) + 1) // 2, (mesh.elements // 2).ravel()
    rows = np.arange(0, len(pairs) + 1, 10)
    incidence = sparse.csr_array((np.ones(len(pairs), bool), pairs, rows), shape=(len(rows) - 1, count))
    graph = sparse.csr_array(incidence.T.tocsr() @ incidence + sparse.eye_array(count, dtype=bool))
    starts, columns = graph.indptr.astype(np.int64), graph.indices.astype(np.int64)
    matrix = BlockMatrix(starts, columns, np.zeros((len(columns), 6, 6)))
    derivatives = 2 * np.einsum("aij,gj->gai", FORMS, GAUSS_POINTS)
    first, shear = (mesh.volumes / 4 * modulus for modulus in elasticity.lame(mesh.part))
    over_range(_assemble, count, mesh.elements, mesh.slopes, derivatives, first, shear, matrix)
    for axis in range(3 if bed else 0):
        assert bed is not None
        springs = (bed.interpolation.T @ bed.interpolation.multiply(bed.stiffness[:, axis, None])).tocoo()
        _add_springs(springs.row.astype(np.int64), springs.col.astype(np.int64), springs.data, axis, matrix)
    return matrix


@kernel
def _assemble(
    start: int, stop: int, elements: Ints, slopes: Floats, derivatives: Floats,
    first: Floats, shear: Floats, matrix: BlockMatrix,
) -> None:  # fmt: skip
    """Fill the block rows from start to stop. `first` and `shear` are λ and μ times a quarter volume."""
    gradients, products = np.empty((4, 10, 3)), np.empty((3, 3))
    for e in range(len(elements)):
        formed = False
        for a in range(10):
            row = elements[e, a]
            if not start <= row // 2 < stop:
                continue
            for g in range(0 if formed else 4):
                for b in range(10):
                    for i in range(3):
                        gradients[g, b, i] = 0.0
                        for k in range(4):
                            gradients[g, b, i] += derivatives[g, b, k] * slopes[e, k, i]
            formed = True
            for b in range(10):
                for i in range(3):
                    for j in range(3):
                        products[i, j] = 0.0
                        for g in range(4):
                            products[i, j] += gradients[g, a, i] * gradients[g, b, j]
                column, trace = elements[e, b], products[0, 0] + products[1, 1] + products[2, 2]
                index = block_index(matrix, row // 2, column // 2)
                for i in range(3):
                    for j in range(3):
                        entry = first[e] * products[i, j] + shear[e] * (products[j, i] + trace * (i == j))
                        matrix.blocks[index, 3 * (row % 2) + i, 3 * (column % 2) + j] += entry


@kernel
def _add_springs(rows: Ints, columns: Ints, values: Floats, axis: int, matrix: BlockMatrix) -> None:
    for k in range(len(rows)):
        index = block_index(matrix, rows[k] // 2, columns[k] // 2)
        matrix.blocks[index, 3 * (rows[k] % 2) + axis, 3 * (columns[k] % 2) + axis] += values[k]
