"""A solid that stands on a shell, tied to it by springs at points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from femcore.arrays import Floats
from femcore.elements import brick
from femcore.elements.assembly import BlockMatrix
from femcore.mesh.prism import PrismMesh
from femcore.mesh.shell import ShellMesh, rigid_modes
from femcore.solve.supports import Springs


@dataclass(frozen=True, eq=False)
class TiedSolid:
    """`ties` are anchored to the shell, and their other ends move with the solid.

    The solid's nodes follow the shell's in the matrix, with three unknowns that are used and three that are
    not. Its loads and forces are kept brick by brick, so that their sum over a cut is in equilibrium.
    """

    shell: ShellMesh
    bricks: PrismMesh
    ties: Springs

    @cached_property
    def _brick_stiffness(self) -> Floats:
        return brick.stiffness(self.bricks)

    @cached_property
    def _to_bricks(self) -> sparse.csr_array:
        """The movements of every brick's nodes, from the unknowns of the whole."""
        columns = 6 * (len(self.shell.nodes) + self.bricks.elements[:, :, None]) + np.arange(3)
        shape = columns.size, self.shell.dof + 6 * len(self.bricks.nodes)
        return sparse.csr_array((np.ones(columns.size), columns.ravel(), np.arange(columns.size + 1)), shape)

    @cached_property
    def _upper_ends(self) -> sparse.csr_array:
        return brick.link_matrix(self.bricks, self.ties.points)

    @cached_property
    def opening(self) -> sparse.csr_array:
        """Each tie's movement on the solid less that on the shell, from the unknowns of the whole."""
        lower = self.ties.anchors.matrix(self.shell)
        lower.resize((lower.shape[0], self._to_bricks.shape[1]))
        return self._upper_ends @ self._to_bricks - lower

    def joined_to(self, shell: BlockMatrix) -> BlockMatrix:
        count, size = len(self._brick_stiffness), self._to_bricks.shape[1]
        by_brick = sparse.bsr_array((self._brick_stiffness, np.arange(count), np.arange(count + 1))).tocsr()
        unused = (np.arange(size) >= self.shell.dof) & (np.arange(size) % 6 > 2)
        added = self._to_bricks.T @ by_brick @ self._to_bricks + sparse.diags_array(1.0 * unused)
        added += self.opening.T @ sparse.diags_array(self.ties.stiffness.ravel()) @ self.opening
        starts = np.pad(shell.starts, (0, len(self.bricks.nodes)), mode="edge")
        whole = sparse.bsr_array((shell.blocks, shell.columns, starts), (size, size)) + added.tobsr((6, 6))
        whole.sort_indices()
        return BlockMatrix(whole.indptr.astype(np.int64), whole.indices.astype(np.int64), whole.data)

    def nodal(self, brick_loads: Floats, tie_loads: Floats) -> Floats:
        """(nodes of the whole, 6, cases). `tie_loads` act on the solid, and their opposites on the shell."""
        cases = brick_loads.shape[2]
        loads = self._to_bricks.T @ brick_loads.reshape(-1, cases) + self.opening.T @ tie_loads.reshape(
            -1, cases
        )
        return loads.reshape(-1, 6, cases)

    def forces(self, displacements: Floats, brick_loads: Floats, tie_loads: Floats) -> tuple[Floats, Floats]:
        """What its neighbours exert on each brick's nodes, and the ties on the solid."""
        cases = brick_loads.shape[2]
        flat = displacements.reshape(-1, cases)
        in_ties = tie_loads - self.ties.stiffness[:, :, None] * (self.opening @ flat).reshape(tie_loads.shape)
        elastic = self._brick_stiffness @ (self._to_bricks @ flat).reshape(-1, 60, cases)
        through_ties = self._upper_ends.T @ in_ties.reshape(-1, cases)
        return elastic.reshape(brick_loads.shape) - brick_loads - through_ties.reshape(
            brick_loads.shape
        ), in_ties

    def brick_loads(self, points: Floats, forces: Floats) -> Floats:
        """(20 × bricks, 3) from forces (count, 3) at points in the solid or near it."""
        loaded = forces.any(axis=1)
        return (brick.link_matrix(self.bricks, points[loaded]).T @ forces[loaded].ravel()).reshape(-1, 3)

    def strain_loads(self, strain: float) -> Floats:
        """(20 × bricks, 3): the loads that stretch the free solid by this much in every direction."""
        swelling = strain * (self.bricks.places - self.bricks.places[:, :1]).reshape(-1, 60, 1)
        return (self._brick_stiffness @ swelling).reshape(-1, 3)

    def thickening_loads(self, strain: float, panels: tuple[str, ...]) -> Floats:
        """(ties, 3): the tie loads that stand for a strain across these panels, which a shell cannot show."""
        links = self.ties.anchors
        swelling = np.isin(links.element, self.shell.elements_of(*panels))
        return strain * self.ties.stiffness * links.arms * swelling[:, None]

    def carried_along(self, shell_displacements: Floats) -> Floats:
        """(solid nodes, 3, cases): the rigid motion that best follows the shell, before the ties hold."""
        centre = self.ties.points.mean(axis=0)
        moved = self.ties.anchors.displacements(self.shell, shell_displacements)
        modes = rigid_modes(self.ties.points - centre)[:, :3].reshape(-1, 6)
        motion = np.linalg.lstsq(modes, moved.reshape(len(modes), -1))[0]
        return rigid_modes(self.bricks.nodes - centre)[:, :3] @ motion
