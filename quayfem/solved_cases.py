"""Load cases on one support condition. A case that was solved before, or equals another, is not solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from femcore import thermal
from femcore.arrays import Floats, Ints, joined
from femcore.jit import side_by_side
from femcore.mesh import ShellMesh, resultant
from femcore.recovery import point_forces
from femcore.static import ShellSystem, Solution
from models.actions.load import Load
from models.actions.temperature import Heating
from models.mesh_loads import MeshLoads, Tied

BLOCK = 16  # cases


@dataclass(frozen=True, eq=False)
class SolvedCases:
    solution: Solution  # without the loads, which only the recovery needs
    forces: Floats  # (result points, 8, cases)
    applied: Floats  # (6, cases): the resultant of the mesh's loads


class CaseSolver:
    """It factorises once, and remembers the cases of its last call."""

    def __init__(self, mesh: ShellMesh, size: float, repeated: bool) -> None:
        self._mesh, self._size, self._repeated = mesh, size, repeated
        self._system: ShellSystem | None = None
        self._digests: list[bytes] = []
        self._last: SolvedCases | None = None
        self._tied: dict[bytes, Tied] | None = {} if repeated else None

    def solve(
        self, cases: Sequence[Sequence[Load]], factorise: Callable[[], ShellSystem]
    ) -> tuple[ShellSystem, SolvedCases, list[int]]:
        loads = MeshLoads(self._mesh, self._size, cases)
        distinct = list(dict.fromkeys(loads.digests))
        new = [key for key in distinct if key not in self._digests]
        chosen = [loads.digests.index(key) for key in new]
        self._system, nodal = side_by_side(
            lambda: self._system or factorise(), lambda: loads.nodal(chosen, self._tied)
        )
        parts = [self._last] if self._last else []
        if new:
            own = [cases[number] for number in chosen]
            parts.append(_solved(self._system, own, *nodal, self._repeated))
        known = self._digests + new
        whole = len(parts) == 1 and known == distinct
        self._last = parts[0] if whole else _picked(parts, np.array([known.index(key) for key in distinct]))
        self._digests = distinct
        return self._system, self._last, [distinct.index(key) for key in loads.digests]


def _solved(
    system: ShellSystem, cases: Sequence[Sequence[Load]], nodal: Floats, squeezing: Floats, in_blocks: bool
) -> SolvedCases:
    mesh = system.mesh
    heated, initial = _initial_forces(mesh, cases)
    if heated:
        nodal[:, :, heated] += thermal.strain_loads(mesh, initial)
    applied = resultant(mesh.nodes[mesh.points.node], nodal)
    if in_blocks:
        solution = _solve_in_blocks(system, nodal, squeezing)
    else:
        solution = system.solve(nodal, squeezing=squeezing, overwrite=True)
    forces = point_forces(mesh, solution)
    if heated:
        forces[:, :, heated] += thermal.locked_forces(mesh, initial)
    emptied = replace(solution, loads=solution.loads[:0].copy(), squeezing=solution.squeezing[:0].copy())
    return SolvedCases(emptied, forces, applied)


def _solve_in_blocks(system: ShellSystem, nodal: Floats, squeezing: Floats) -> Solution:
    """BLAS rounds by a block's width. With one width, a case does not depend on which others were new."""
    blocks = []
    for start in range(0, nodal.shape[2], BLOCK):
        count = min(BLOCK, nodal.shape[2] - start)
        loads, squeezed = (np.zeros((*own.shape[:2], BLOCK)) for own in (nodal, squeezing))
        loads[..., :count], squeezed[..., :count] = (
            own[..., start : start + count] for own in (nodal, squeezing)
        )
        block = system.solve(loads, squeezing=squeezed, overwrite=True)
        blocks.append(Solution(*(getattr(block, field.name)[..., :count] for field in fields(Solution))))
    return joined(blocks, axis=-1)


def _picked(parts: Sequence[SolvedCases], columns: Ints) -> SolvedCases:
    """Some of the cases of the parts, which are numbered through."""

    def pick(arrays: Sequence[Floats]) -> Floats:
        picked = arrays[0].take(columns, axis=-1, mode="clip")
        if len(arrays) > 1:
            picked[..., columns >= arrays[0].shape[-1]] = arrays[1]
        return picked

    solution = Solution(*(pick([getattr(p.solution, f.name) for p in parts]) for f in fields(Solution)))
    return SolvedCases(solution, pick([p.forces for p in parts]), pick([p.applied for p in parts]))


def _initial_forces(mesh: ShellMesh, cases: Sequence[Sequence[Load]]) -> tuple[list[int], Floats]:
    """The cases that change the temperature, and their initial forces."""
    heated = [number for number, case in enumerate(cases) if any(isinstance(own, Heating) for own in case)]
    strains = np.zeros((2, len(mesh.elements), len(heated)))
    for column, number in enumerate(heated):
        for load in cases[number]:
            if isinstance(load, Heating):
                elements = mesh.elements_of(*load.panels)
                strains[:, elements, column] += [[load.strain], [load.strain_difference]]
    return heated, thermal.initial_forces(mesh, *strains)
