"""Load combinations on a bed that only pushes, and carries shear only where it touches.

The system is factorised once, with every spring attached. A combination that lifts off gets extra loads
that cancel the forces of its lifted springs. Those loads are alike from one combination to the next, so
they are sought in one small shared basis, which grows until it holds each of them. Every combination is
thus a weighted sum of a few solved load cases, and its forces are the same sum. For a thin slab on a
very stiff bed no small basis suffices, and its combinations are solved one by one.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from femcore import blas
from femcore.arrays import Floats, concatenate
from femcore.elements.assembly import BlockMatrix, assemble
from femcore.errors import MeshError
from femcore.jit import in_parallel
from femcore.mesh.shell import moved_to, resultant, rigid_modes
from femcore.solve.bearing import LostEquilibrium, plane_pressures, pressure_planes
from femcore.solve.static import ShellSystem, Solution
from femcore.solve.supports import Springs
from femcore.validation import real_array

# A spring's shear fades out below this share of the mean settlement; a sudden loss would chatter.
SHEAR_FADE = 0.1
TOLERANCE = 1e-3  # of the spring forces' norm; what remains is self-balanced and changes sign quickly
MOST_ROUNDS, MOST_STEPS = 40, 300
PLAIN_STEPS, DAMPED_STEPS = 8, 30  # from these steps on, changes of shear are damped, then one-way
STALLED_ROUNDS, STALLED_ERROR = 8, 0.5  # after so many rounds, a larger error shows that the basis has failed


@dataclass(frozen=True, eq=False)
class ContactSolution:
    """Combination j is `basis` times `weights[:, j]`; the basis is the load cases, then those `added`."""

    cases: Solution
    added: Solution | None
    weights: Floats
    bed_forces: Floats  # (bed points, 3, combinations), on the structure
    lifted: Floats  # per combination, the share of the bed's stiffness that has lost contact

    @cached_property
    def basis(self) -> Solution:
        return concatenate([self.cases, self.added], axis=-1) if self.added else self.cases


def combine_on_springs(
    system: ShellSystem, cases: Solution, factors: Floats, tolerance: float = TOLERANCE
) -> ContactSolution:
    """Solve the combinations `factors` (cases, combinations) of load cases solved on all springs."""
    mesh, springs = system.mesh, system.springs
    if springs is None or not springs.stiffness[:, 2].any():
        raise MeshError("the system has no vertical springs to lift off; give ShellSystem its `springs`")
    factors = _checked_factors(system, cases, factors)
    root = np.sqrt(springs.stiffness)[:, :, None]
    vertical = springs.stiffness[:, 2]
    # Displacements are scaled by √k and forces by 1/√k, so that a spring's force is minus its stretch.
    stretch = (root * springs.anchors.displacements(mesh, cases.displacements)) @ factors
    lifting = np.flatnonzero((stretch[:, 2] > 0).any(axis=0))
    added, extra = None, np.zeros((0, len(lifting)))
    if len(lifting):
        if not vertical.all():
            spring = vertical.argmin()
            raise MeshError(f"spring {spring} needs a vertical stiffness to tell when it lifts off")
        linear = np.ascontiguousarray(stretch[:, :, lifting].transpose(2, 0, 1))
        try:
            if not system.fixed.any():
                pressure_planes(springs.points, vertical, -cases.support @ factors[:, lifting])
            added, extra, settled = _lift_off(system, linear, tolerance)
        except LostEquilibrium as error:
            raise LostEquilibrium(int(lifting[error.index]), str(error)) from None
        stretch[:, :, lifting] = settled.transpose(1, 2, 0)
    weights = np.zeros((len(factors) + len(extra), factors.shape[1]))
    weights[: len(factors)], weights[len(factors) :, lifting] = factors, extra
    lifted = vertical @ (stretch[:, 2] >= 0) / vertical.sum()
    stretch *= -root
    return ContactSolution(cases, added, weights, stretch, lifted)


def combine_on_linear_reaction(
    system: ShellSystem, cases: Solution, factors: Floats, bed: Springs
) -> ContactSolution:
    """Solve the combinations of a free body under a rigid base's plane pressure, with shear in contact."""
    factors = _checked_factors(system, cases, factors)
    loads, areas = -cases.inertia @ factors, bed.stiffness[:, 2]
    pressures = plane_pressures(pressure_planes(bed.points, areas, loads), bed.points)
    arms, loads = bed.points - system.mesh.middle, moved_to(system.mesh.middle, loads)
    modes = rigid_modes(arms)[:, :2][:, :, [0, 1, 5]]
    gripping = areas[:, None] * np.minimum(pressures / (SHEAR_FADE * -loads[2] / areas.sum()), 1.0)
    stiffness = (gripping.T @ np.einsum("pki,pkj->pij", modes, modes).reshape(-1, 9)).reshape(-1, 3, 3)
    slip = np.linalg.solve(stiffness, loads[[0, 1, 5]].T[:, :, None])[:, :, 0].T
    shears, normal = -gripping[:, None] * (modes @ slip), areas[:, None] * pressures
    forces = np.concatenate([shears, normal[:, None]], axis=1)

    root = np.sqrt(areas)[:, None, None]
    rigid = np.linalg.qr((root * rigid_modes(arms)[:, :3]).reshape(-1, 6))[0]
    scaled = (forces / root).reshape(len(rigid), -1)
    unit = scaled / np.linalg.norm(scaled, axis=0)
    flexible = _leading_directions(unit - rigid @ (rigid.T @ unit), rigid, TOLERANCE / 10, 400)
    shapes = np.hstack([rigid, flexible])
    reaction = _solve_bed_loads(system, bed, root * shapes.reshape(len(areas), 3, -1))
    lifted = areas @ (pressures == 0) / areas.sum()
    return ContactSolution(cases, reaction, np.vstack([factors, shapes.T @ scaled]), forces, lifted)


def _checked_factors(system: ShellSystem, cases: Solution, factors: Floats) -> Floats:
    cases.check_mesh(system.mesh)
    return real_array("factors", factors, ("cases", cases.displacements.shape[2]), "combinations")


def _lift_off(system: ShellSystem, linear: Floats, tolerance: float) -> tuple[Solution, Floats, Floats]:
    """The added cases, their weights, and the stretch still acting, as `linear` (combinations, points, 3)."""
    springs = system.springs
    assert springs is not None
    root = np.sqrt(springs.stiffness)[:, :, None]
    mean_settlement = -(linear[:, :, 2] @ root[:, 2]) / springs.stiffness[:, 2].sum()
    fade = SHEAR_FADE * np.abs(mean_settlement) * root[:, 2, 0]
    parts, size = [], linear[0].size
    shapes, responses = np.zeros((size, 0)), np.zeros((size, 0))
    # With the rigid modes in the basis, every combination is in exact overall equilibrium.
    arms = springs.points - springs.points.mean(axis=0)
    fresh = _leading_directions((root * rigid_modes(arms)[:, :3]).reshape(size, 6), shapes, 1e-9, 6)
    released = np.zeros((len(linear), size))
    for rounds in range(1, MOST_ROUNDS + 1):
        parts.append(_solve_bed_loads(system, springs, root * fresh.reshape(len(root), 3, -1)))
        moved = root * springs.anchors.displacements(system.mesh, parts[-1].displacements)
        shapes, responses = np.hstack([shapes, fresh]), np.hstack([responses, moved.reshape(size, -1)])
        # The modes are orthonormal in the structure's strain energy.
        energies, vectors = np.linalg.eigh(shapes.T @ responses)
        kept = energies > 1e-13 * energies[-1]
        to_weights = vectors[:, kept] / np.sqrt(energies[kept])
        modes = responses @ to_weights
        with blas.single_threaded():
            settled = in_parallel(partial(_settle, linear, fade, modes, released @ modes), range(len(linear)))
        amounts, released, acting = map(np.array, zip(*settled, strict=True))
        missed = (released - released @ shapes @ shapes.T) / np.linalg.norm(acting, axis=1, keepdims=True)
        errors = np.linalg.norm(missed, axis=1)
        if errors.max() < tolerance or (rounds >= STALLED_ROUNDS and errors.max() > STALLED_ERROR):
            break
        fresh = _leading_directions(missed[errors > tolerance / 2].T, shapes, tolerance, 48)

    weights, acting = to_weights @ amounts.T, acting.reshape(linear.shape)
    if len(left := np.flatnonzero(errors >= tolerance)):
        shell = assemble(system.mesh)
        found = [_refactorised(system, springs, shell, j, linear[j], fade[j]) for j in left.tolist()]
        parts.append(_solve_bed_loads(system, springs, root * np.stack([pair[0] for pair in found], axis=2)))
        weights[:, left], acting[left] = 0.0, [pair[1] for pair in found]
        weights = np.vstack([weights, np.eye(len(linear))[left]])
    return concatenate(parts, axis=-1), weights, acting


class _Release:
    """The share of each spring that is let go (points, 3), from one step of an iteration to the next."""

    def __init__(self, fade: Floats) -> None:
        self.share, self._fade = np.zeros((len(fade), 3)), fade
        self._pace, self._wanted = np.ones(len(fade)), np.zeros(len(fade))

    def follow(self, stretch: Floats, step: int) -> float:
        """Update the shares for this stretch. Gives the shear that the damping has held back."""
        before, slip, lag = self.share[:, 0], np.clip(1 + stretch[:, 2] / self._fade, 0.0, 1.0), 0.0
        wanted = slip - before
        if step >= DAMPED_STEPS:
            # From here a spring may only lose shear, which must converge and leaves none where it lifts.
            slip = np.maximum(slip, before)
        elif step >= PLAIN_STEPS:
            # On a very stiff bed a spring's shear can lift it off, and the loss of that shear set it down.
            self._pace = np.where(wanted * self._wanted < 0, self._pace / 2, np.minimum(1.2 * self._pace, 1))
            behind = (1 - self._pace) * wanted
            slip, lag = slip - behind, float(np.linalg.norm(behind[:, None] * stretch[:, :2]))
        self.share[:, 0] = self.share[:, 1] = slip
        self.share[:, 2], self._wanted = stretch[:, 2] > 0, wanted
        return lag


def _refactorised(
    system: ShellSystem, springs: Springs, shell: BlockMatrix, index: int, linear: Floats, fade: Floats
) -> tuple[Floats, Floats]:
    """One combination's stretch, released and acting, with a new factorisation at every step."""
    root, release, stretch = np.sqrt(springs.stiffness), _Release(fade), linear
    kept = np.ones(linear.shape)
    for step in range(MOST_STEPS):
        lag = release.follow(stretch, step)
        acting = (1 - release.share) * stretch
        if np.linalg.norm(acting - kept * stretch) + lag < 1e-6 * np.linalg.norm(acting):
            return (1 - kept) * stretch, acting
        kept = np.maximum(1 - release.share, 1e-13)  # never quite zero, so that no step is a mechanism
        softened = replace(springs, stiffness=springs.stiffness * kept)
        trial = ShellSystem(
            system.mesh, system.fixed, softened, stiffness=shell, solver=system.solver, solid=system.solid
        )
        change = _solve_bed_loads(trial, springs, (root * (1 - kept) * linear)[:, :, None]).displacements
        stretch = linear + root * springs.anchors.displacements(system.mesh, change)[:, :, 0]
    raise LostEquilibrium(index, "the contact with the bed did not converge")


def _settle(linears: Floats, fades: Floats, modes: Floats, starts: Floats, index: int) -> tuple[Floats, ...]:
    """Newton's method on amounts = modesᵀ released. Gives amounts, and the stretch released and acting."""
    linear, amounts = linears[index], starts[index]
    scale, release, previous, inverse = np.linalg.norm(linear), _Release(fades[index]), np.inf, None
    for step in range(MOST_STEPS):
        stretch = linear + (modes @ amounts).reshape(linear.shape)
        lag, share = release.follow(stretch, step), release.share
        released = (share * stretch).ravel()
        unbalanced = released @ modes - amounts
        error = np.linalg.norm(unbalanced)
        if error + lag < 1e-7 * scale:
            return amounts, released, stretch.ravel() - released
        if inverse is None or error > 0.2 * previous:
            rows = np.flatnonzero(share)
            weighted = modes[rows] * np.sqrt(share.ravel()[rows, None])
            inverse = np.linalg.inv((1 + 1e-12) * np.eye(len(amounts)) - weighted.T @ weighted)
        amounts, previous = amounts + inverse @ unbalanced, float(error)
    raise LostEquilibrium(index, "the contact with the bed did not converge")


def _leading_directions(columns: Floats, known: Floats, least: float, most: int) -> Floats:
    """Orthonormal directions beyond `known`, in which the columns have more than about `least`."""
    squares, mixes = np.linalg.eigh(columns.T @ columns)
    count = max(1, min(most, int(np.sum(squares > max((least / 2) ** 2, 1e-14 * squares[-1])))))
    directions = columns @ mixes[:, -count:]
    for _ in range(2):
        directions = np.linalg.qr(directions - known @ (known.T @ directions))[0]
    return directions


def _solve_bed_loads(system: ShellSystem, bed: Springs, forces: Floats) -> Solution:
    loads = np.zeros((len(system.mesh.points.node), 6, forces.shape[2]))
    bed.anchors.add_forces(system.mesh, forces, loads)
    solution = system.solve(loads, transverse_stress=bed.anchors.transverse_stress(system.mesh, forces))
    return replace(solution, support=solution.support + resultant(bed.points, forces))
