"""Load combinations on a bed that only pushes, and carries shear only where it touches.

The system is factorised once, with every spring attached. A combination that lifts off gets extra loads
that cancel the forces of its lifted springs. Those loads are alike from one combination to the next, so
they are sought in one small shared basis, which grows until it holds each of them. Every combination is
thus a weighted sum of a few solved load cases, and its forces are the same sum.
"""

from dataclasses import dataclass, fields

import numpy as np

from femcore import blas
from femcore.arrays import Floats
from femcore.bearing import LostEquilibrium, plane_pressures, pressure_planes
from femcore.jit import in_parallel
from femcore.mesh import resultant, rigid_modes
from femcore.static import ShellSystem, Solution
from femcore.supports import Springs

# A spring's shear fades out below this share of the mean settlement; a sudden loss would chatter.
SHEAR_FADE = 0.1
TOLERANCE = 1e-3  # of the spring forces' norm; what remains is self-balanced and changes sign quickly
MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Combined:
    """Combination j is `basis` times `weights[:, j]`; the basis begins with the load cases."""

    basis: Solution
    weights: Floats
    bed_forces: Floats  # (bed points, 3, combinations), on the structure
    lifted: Floats  # per combination, the share of the bed's stiffness that has lost contact


def combine_on_springs(
    system: ShellSystem, cases: Solution, factors: Floats, tolerance: float = TOLERANCE
) -> Combined:
    """Solve the combinations `factors` (cases, combinations) of load cases solved on all springs."""
    mesh, springs = system.mesh, system.springs
    assert springs is not None
    root = np.sqrt(springs.stiffness)[:, :, None]
    vertical = springs.stiffness[:, 2]
    # Displacements are scaled by √k and forces by 1/√k, so that a spring's force is minus its stretch.
    stretch = (root * springs.anchors.displacements(mesh, cases.displacements)) @ factors
    lifting = np.flatnonzero((stretch[:, 2] > 0).any(axis=0))
    parts, extra = [cases], np.zeros((0, len(lifting)))
    if len(lifting):
        linear = np.ascontiguousarray(stretch[:, :, lifting].transpose(2, 0, 1))
        try:
            if not system.fixed.any():
                pressure_planes(springs.points, vertical, -cases.support @ factors[:, lifting])
            parts, extra, settled = _lift_off(system, cases, linear, tolerance)
        except LostEquilibrium as error:
            raise LostEquilibrium(int(lifting[error.index]), str(error)) from None
        stretch[:, :, lifting] = settled.transpose(1, 2, 0)
    weights = np.zeros((len(factors) + len(extra), factors.shape[1]))
    weights[: len(factors)], weights[len(factors) :, lifting] = factors, extra
    lifted = vertical @ (stretch[:, 2] >= 0) / vertical.sum()
    stretch *= -root
    return Combined(_joined(parts), weights, stretch, lifted)


def combine_on_linear_reaction(
    system: ShellSystem, cases: Solution, factors: Floats, bed: Springs
) -> Combined:
    """The same for a free body that bears on the pressure under a rigid base, with shear where it bears."""
    loads, areas = -cases.inertia @ factors, bed.stiffness[:, 2]
    pressures = plane_pressures(pressure_planes(bed.points, areas, loads), bed.points)
    modes = rigid_modes(bed.points)[:, :2][:, :, [0, 1, 5]]
    gripping = areas[:, None] * np.minimum(pressures / (SHEAR_FADE * -loads[2] / areas.sum()), 1.0)
    stiffness = (gripping.T @ np.einsum("pki,pkj->pij", modes, modes).reshape(-1, 9)).reshape(-1, 3, 3)
    slip = np.linalg.solve(stiffness, loads[[0, 1, 5]].T[:, :, None])[:, :, 0].T
    forces = np.concatenate(
        [-gripping[:, None] * (modes @ slip), (areas[:, None] * pressures)[:, None]], axis=1
    )

    root = np.sqrt(areas)[:, None, None]
    rigid = np.linalg.qr((root * rigid_modes(bed.points)[:, :3]).reshape(-1, 6))[0]
    scaled = (forces / root).reshape(len(rigid), -1)
    unit = scaled / np.linalg.norm(scaled, axis=0)
    shapes = np.hstack(
        [rigid, _leading_directions(unit - rigid @ (rigid.T @ unit), rigid, TOLERANCE / 10, 400)]
    )
    reaction = _solve_bed_loads(system, bed, root * shapes.reshape(len(areas), 3, -1))
    lifted = areas @ (pressures == 0) / areas.sum()
    return Combined(_joined([cases, reaction]), np.vstack([factors, shapes.T @ scaled]), forces, lifted)


def _lift_off(
    system: ShellSystem, cases: Solution, linear: Floats, tolerance: float
) -> tuple[list[Solution], Floats, Floats]:
    """The solved basis, its weights, and the stretch that still acts, like `linear` (combinations, points, 3)."""
    springs = system.springs
    assert springs is not None
    root = np.sqrt(springs.stiffness)[:, :, None]
    mean_settlement = -(linear[:, :, 2] @ root[:, 2]) / springs.stiffness[:, 2].sum()
    fade = SHEAR_FADE * np.abs(mean_settlement) * root[:, 2, 0]
    parts, size = [cases], linear[0].size
    shapes, responses = np.zeros((size, 0)), np.zeros((size, 0))
    # With the rigid modes in the basis, every combination is in exact overall equilibrium.
    arms = springs.points - springs.points.mean(axis=0)
    fresh = _leading_directions((root * rigid_modes(arms)[:, :3]).reshape(size, 6), shapes, 1e-9, 6)
    released = np.zeros((len(linear), size))
    for _ in range(MOST_ROUNDS):
        parts.append(_solve_bed_loads(system, springs, root * fresh.reshape(len(root), 3, -1)))
        moved = root * springs.anchors.displacements(system.mesh, parts[-1].displacements)
        shapes, responses = np.hstack([shapes, fresh]), np.hstack([responses, moved.reshape(size, -1)])
        # Unit vectors of the structure's energy.
        energies, vectors = np.linalg.eigh(shapes.T @ responses)
        kept = energies > 1e-13 * energies[-1]
        to_weights = vectors[:, kept] / np.sqrt(energies[kept])
        modes = responses @ to_weights
        amounts, released, acting = _settle_all(linear, fade, modes, released @ modes)
        missed = (released - released @ shapes @ shapes.T) / np.linalg.norm(acting, axis=1, keepdims=True)
        errors = np.linalg.norm(missed, axis=1)
        if errors.max() < tolerance:
            return parts, to_weights @ amounts.T, acting.reshape(linear.shape)
        fresh = _leading_directions(missed[errors > tolerance / 2].T, shapes, tolerance, 48)
    raise LostEquilibrium(int(errors.argmax()), "the contact with the bed did not converge")


def _settle_all(linear: Floats, fade: Floats, modes: Floats, start: Floats) -> list[Floats]:
    with blas.single_threaded():
        found = in_parallel(lambda j: _settle(j, linear[j], fade[j], modes, start[j]), range(len(linear)))
    return [np.array(column) for column in zip(*found, strict=True)]


def _settle(index: int, linear: Floats, fade: Floats, modes: Floats, amounts: Floats) -> tuple[Floats, ...]:
    """Newton's method on amounts = modesᵀ released. Gives the amounts, and the stretch released and acting."""
    scale, share, previous, inverse = np.linalg.norm(linear), np.zeros(linear.shape), np.inf, None
    for _ in range(300):
        stretch = linear + (modes @ amounts).reshape(linear.shape)
        share[:, 0] = share[:, 1] = np.clip(1 + stretch[:, 2] / fade, 0.0, 1.0)
        share[:, 2] = stretch[:, 2] > 0
        released = (share * stretch).ravel()
        unbalanced = released @ modes - amounts
        error = np.linalg.norm(unbalanced)
        if error < 1e-7 * scale:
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
    solution = system.solve(loads)
    solution.support[:] += resultant(bed.points, forces)
    return solution


def _joined(parts: list[Solution]) -> Solution:
    names = [field.name for field in fields(Solution)]
    return Solution(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names))
