"""Load combinations on a bed that only pushes, and carries shear only where it touches.

The system is factorised once, with every spring attached. A combination that lifts off gets extra loads
that cancel the forces of its lifted springs. Those loads are alike from one combination to the next, so
they are sought in one small shared basis, which grows until it holds each of them. Every combination is
thus a weighted sum of a few solved load cases, and its forces are the same sum. For a thin slab on a
very stiff bed no small basis suffices, and its combinations are solved one by one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcore.arrays import Floats, Ints, concatenate
from femcore.errors import MeshError
from femcore.mesh.shell import moved_to, rigid_modes
from femcore.solve.bearing import LostEquilibrium, plane_pressures, pressure_planes, refuse_overturning
from femcore.solve.lift_off import SHEAR_FADE, LiftOff, leading_directions, solve_bed_loads
from femcore.solve.static import ShellSystem, Solution
from femcore.solve.supports import Springs
from femcore.validation import real_array

TOLERANCE = 1e-3  # of the spring forces' norm; what remains is self-balanced and changes sign quickly
CHUNK = 256  # combinations whose springs are looked at together


@dataclass(frozen=True, eq=False)
class Bearing:
    """The bed's upward forces under many combinations, in little memory: `shapes @ amounts`, cut off at 0."""

    shapes: Floats  # (bed points, terms)
    amounts: Floats  # (terms, combinations)

    def of(self, combinations: Ints | int) -> Floats:
        """(bed points, combinations), or (bed points,) for one."""
        return np.maximum(self.shapes @ self.amounts[:, combinations], 0)

    def lifted(self, areas: Floats) -> Floats:
        """For each combination, the share of the points' areas that does not bear."""
        chunks = np.split(self.amounts, range(CHUNK, self.amounts.shape[1], CHUNK), axis=1)
        return np.concatenate([areas @ (self.shapes @ chunk < 0) for chunk in chunks]) / areas.sum()


@dataclass(frozen=True, eq=False)
class ContactSolution:
    """Combination j is `basis` times `weights[:, j]`; the basis is the load cases, then those `added`."""

    cases: Solution
    added: Solution | None
    weights: Floats
    bearing: Bearing
    lifted: Floats  # per combination, the share of the bed's stiffness that has lost contact
    _shears: Callable[[], Floats]

    @cached_property
    def basis(self) -> Solution:
        return concatenate([self.cases, self.added], axis=-1) if self.added else self.cases

    @cached_property
    def bed_forces(self) -> Floats:
        """(bed points, 3, combinations), on the structure."""
        normal = self.bearing.of(np.arange(len(self.lifted)))
        return np.concatenate([self._shears(), normal[:, None]], axis=1)


def combine_on_springs(
    system: ShellSystem, cases: Solution, factors: Floats, tolerance: float = TOLERANCE
) -> ContactSolution:
    """Solve the combinations `factors` (cases, combinations) of load cases solved on all springs."""
    mesh, springs = system.mesh, system.springs
    if springs is None or not springs.stiffness[:, 2].any():
        raise MeshError("the system has no vertical springs to lift off; give ShellSystem its `springs`")
    factors, vertical = _checked_factors(system, cases, factors), springs.stiffness[:, 2]
    moved = springs.anchors.displacements(mesh, cases.displacements)
    lifting = np.flatnonzero(Bearing(-moved[:, 2], factors).lifted(np.ones(len(vertical))))
    added, weights = None, factors
    if len(lifting):
        if not vertical.all():
            spring = vertical.argmin()
            raise MeshError(f"spring {spring} needs a vertical stiffness to tell when it lifts off")
        try:
            if not system.fixed.any():
                refuse_overturning(springs.points, -cases.support @ factors[:, lifting])
            stretch = np.sqrt(springs.stiffness)[:, :, None] * moved
            added, extra = LiftOff(system, springs, tolerance).solve(stretch, factors[:, lifting])
        except LostEquilibrium as error:
            raise LostEquilibrium(int(lifting[error.index]), str(error)) from None
        weights = np.pad(factors, [(0, len(extra)), (0, 0)])
        weights[len(factors) :, lifting] = extra
        moved = np.dstack([moved, springs.anchors.displacements(mesh, added.displacements)])
    bearing, lifted = Bearing(-vertical[:, None] * moved[:, 2], weights), np.zeros(factors.shape[1])
    lifted[lifting] = Bearing(bearing.shapes, weights[:, lifting]).lifted(vertical)

    def shears() -> Floats:
        settlement = -moved[:, 2] @ weights
        mean = np.abs(vertical @ moved[:, 2, : len(factors)] @ factors) / vertical.sum()
        gripping = np.ones_like(settlement)
        gripping[:, lifting] = (settlement[:, lifting] / (SHEAR_FADE * mean[lifting])).clip(0, 1)
        return -springs.stiffness[:, :2, None] * (moved[:, :2] @ weights) * gripping[:, None]

    return ContactSolution(cases, added, weights, bearing, lifted, shears)


def combine_on_linear_reaction(
    system: ShellSystem, cases: Solution, factors: Floats, bed: Springs
) -> ContactSolution:
    """Solve the combinations of a free body under a rigid base's plane pressure, with shear in contact."""
    factors = _checked_factors(system, cases, factors)
    loads, areas = -cases.inertia @ factors, bed.stiffness[:, 2]
    refuse_overturning(bed.points, loads)
    # Many combinations have one resultant, and so one reaction.
    _, first, alike = np.unique(loads.round(4) + 0.0, return_index=True, return_inverse=True, axis=1)
    loads, planes = loads[:, first], pressure_planes(bed.points, areas, loads[:, first])
    forces, arms = linear_reaction(bed.points, areas, planes, loads), bed.points - system.mesh.middle

    root = np.sqrt(areas)[:, None, None]
    rigid = np.linalg.qr((root * rigid_modes(arms)[:, :3]).reshape(-1, 6))[0]
    scaled = (forces / root).reshape(len(rigid), -1)
    unit = scaled / np.linalg.norm(scaled, axis=0)
    flexible = leading_directions(unit - rigid @ (rigid.T @ unit), rigid, TOLERANCE / 10, 400)
    shapes = np.hstack([rigid, flexible])
    reaction = solve_bed_loads(system, bed, root * shapes.reshape(len(areas), 3, -1))
    weights, alike = np.vstack([factors, (shapes.T @ scaled)[:, alike.ravel()]]), alike.ravel()
    bearing = Bearing(areas[:, None] * np.insert(bed.points[:, :2], 0, 1.0, axis=1), planes[:, alike])
    return ContactSolution(
        cases, reaction, weights, bearing, bearing.lifted(areas), lambda: forces[:, :2, alike]
    )


def linear_reaction(points: Floats, areas: Floats, planes: Floats, loads: Floats) -> Floats:
    """The forces (points, 3, cases) under a rigid base, from the resultants and their `pressure_planes`."""
    pressures = plane_pressures(planes, points)
    arms, loads = points - points.mean(axis=0), moved_to(points.mean(axis=0), loads)
    modes = rigid_modes(arms)[:, :2][:, :, [0, 1, 5]]
    gripping = areas[:, None] * np.minimum(pressures / (SHEAR_FADE * -loads[2] / areas.sum()), 1.0)
    stiffness = (gripping.T @ np.einsum("pki,pkj->pij", modes, modes).reshape(-1, 9)).reshape(-1, 3, 3)
    slip = np.linalg.solve(stiffness, loads[[0, 1, 5]].T[:, :, None])[:, :, 0].T
    shears, normal = -gripping[:, None] * (modes @ slip), areas[:, None] * pressures
    return np.concatenate([shears, normal[:, None]], axis=1)


def _checked_factors(system: ShellSystem, cases: Solution, factors: Floats) -> Floats:
    cases.check_mesh(system.mesh)
    return real_array("factors", factors, ("cases", cases.displacements.shape[2]), "combinations")
