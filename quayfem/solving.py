"""Load cases and combinations, solved on the mesh."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from femcore import thermal
from femcore.arrays import Floats, Ints
from femcore.assembly import BlockMatrix, assemble
from femcore.bearing import LostEquilibrium
from femcore.contact import combine_on_linear_reaction, combine_on_springs
from femcore.errors import NoSolution
from femcore.mesh import ShellMesh, resultant
from femcore.meshing import mesh_patches
from femcore.patch import estimate_dof, region_numbers
from femcore.recovery import point_forces
from femcore.static import ShellSystem
from femcore.supports import Springs
from loads.combinations import Combination
from models.actions.load import Load
from models.actions.site import Site
from models.actions.temperature import Heating
from models.code_method import factor_matrix
from models.inputs.materials import Bed
from models.inputs.table import InputError
from models.mesh_loads import bed_springs, nodal_loads
from models.structure import Structure

MOST_DOF = 1_500_000
BYTES_PER_DOF = 9_000  # with the load cases of every stage


@dataclass(frozen=True, eq=False)
class Meshed:
    """A structure's mesh with its factorisations, which analyses that differ only in loads can share."""

    mesh: ShellMesh
    size: float
    part: Ints  # per element: models.structure.Part
    solver: str
    keep: bool = False  # the factorisations, for a further analysis
    _systems: dict[object, ShellSystem] = field(default_factory=dict)
    _stiffness: list[BlockMatrix] = field(default_factory=list)

    def springs(self, structure: Structure, bed: Bed) -> Springs:
        return bed_springs(
            self.mesh, self.size, structure.faces.exposed("underside"), bed.modulus, bed.shear_ratio
        )

    def release(self) -> None:
        if not self.keep:
            self._systems.clear()

    def system(self, structure: Structure, bed: Bed | None) -> ShellSystem:
        """On the bed's springs, or free."""
        key = bed and (bed.modulus, bed.shear_ratio)
        if key not in self._systems:
            if not self._stiffness:
                self._stiffness.append(assemble(self.mesh))
            for other in [other for other in self._systems if other and key]:
                del self._systems[other]  # one bed at a time keeps the memory flat
            springs = self.springs(structure, bed) if bed else None
            self._systems[key] = ShellSystem(
                self.mesh, springs=springs, stiffness=self._stiffness[0], solver=self.solver
            )
        return self._systems[key]


def mesh_structure(structure: Structure, size: float | None, solver: str, keep: bool = False) -> Meshed:
    size = size or structure.mesh_size
    patches = structure.patches(size)
    if (dof := estimate_dof(patches, size)) > MOST_DOF:
        need = f"about {dof:,} unknowns, which would need about {dof * BYTES_PER_DOF / 1e9:,.0f} GB"
        raise InputError("mesh.size", f"{size:g} m gives {need}; the limit is {MOST_DOF:,} unknowns")
    mesh = mesh_patches(patches, size)
    part = np.zeros(len(patches), np.int64)
    part[region_numbers(patches)] = [patch.part for patch in patches]
    return Meshed(mesh, size, part[mesh.region], solver, keep)


@dataclass(frozen=True, eq=False)
class Solved:
    """The combinations of one support condition: each is the last axis of a field times its `weights`."""

    cases: Ints  # numbers in the schedule; they are the first of the basis
    combinations: Ints
    weights: Floats  # (basis, combinations)
    forces: Floats  # (result points, 8, basis)
    movements: Floats  # (nodes, 3, basis)
    applied: Floats  # (6, cases): the resultant of the mesh's loads
    resisted: Floats  # (6, cases): that of the reactions, or of a free body's inertia
    held: Floats  # (6, cases): what the hold of a free body takes, which should be nothing
    bed: Springs | None = None
    bed_pressures: Floats | None = None  # (bed points, combinations), kPa
    lifted: Floats | None = None  # per combination, the share of the base that has left the bed


def solve_supports(
    site: Site,
    meshed: Meshed,
    loads: Sequence[Sequence[Load]],
    combinations: Sequence[Combination],
    progress: Callable[[str], None],
) -> list[Solved]:
    solved = []
    for free in (True, False):
        chosen = np.flatnonzero([c.situation.free == free for c in combinations])
        if len(chosen):
            progress("solving the free body" if free else "solving on the bed")
            try:
                solved.append(
                    _solve(site, meshed, loads, combinations, chosen, None if free else site.conditions.bed)
                )
            except LostEquilibrium as error:
                lost = combinations[chosen[error.index]]
                raise NoSolution(
                    f"no equilibrium under the {lost.state} combination '{lost.name}': {error}"
                ) from None
    return solved


def _solve(
    site: Site,
    meshed: Meshed,
    loads: Sequence[Sequence[Load]],
    combinations: Sequence[Combination],
    chosen: Ints,
    bed: Bed | None,
) -> Solved:
    mesh = meshed.mesh
    factors = factor_matrix([combinations[index] for index in chosen], len(loads))
    cases = np.unique([case for index in chosen for case in combinations[index].factors])
    factors = factors[cases]
    with ThreadPoolExecutor(1) as aside:  # the loads keep one core busy at most
        springy = bed if bed and bed.reaction == "springs" else None
        factorising = aside.submit(meshed.system, site.structure, springy)
        nodal, squeezing = nodal_loads(mesh, meshed.size, [loads[case] for case in cases])
        system = factorising.result()
    heated, initial = _initial_forces(mesh, [loads[case] for case in cases])
    if heated:
        nodal[:, :, heated] += thermal.strain_loads(mesh, initial)
    applied = resultant(mesh.nodes[mesh.points.node], nodal)
    basis = system.solve(nodal, squeezing=squeezing, overwrite=True)
    del nodal, squeezing
    resisted, held = basis.support + basis.inertia, basis.support * system.free_body
    springs = pressures = lifted = None
    if bed is not None:
        springs = system.springs or meshed.springs(site.structure, bed)
        if bed.reaction == "springs":
            combined = combine_on_springs(system, basis, factors)
        else:
            combined = combine_on_linear_reaction(system, basis, factors, springs)
        basis, factors, lifted = combined.basis, combined.weights, combined.lifted
        pressures = combined.bed_forces[:, 2] * bed.modulus / springs.stiffness[:, 2:]
    del system, factorising
    meshed.release()
    forces, movements = point_forces(mesh, basis), basis.displacements[:, :3].copy()
    if heated:
        forces[:, :, heated] += thermal.locked_forces(mesh, initial)
    return Solved(
        cases, chosen, factors, forces, movements, applied, resisted, held, springs, pressures, lifted
    )


def _initial_forces(mesh: ShellMesh, cases: Sequence[Sequence[Load]]) -> tuple[list[int], Floats]:
    """The cases that change the temperature, and their initial forces."""
    heated = [number for number, case in enumerate(cases) if any(isinstance(own, Heating) for own in case)]
    strains = np.zeros((2, len(mesh.elements), len(heated)))
    for column, number in enumerate(heated):
        for load in cases[number]:
            if isinstance(load, Heating):
                strains[:, mesh.elements_of(*load.panels), column] += [
                    [load.strain],
                    [load.strain_difference],
                ]
    return heated, thermal.initial_forces(mesh, *strains)
