"""Load combinations on a solid that only rests on its shell: the ties push, and slide by Coulomb's law.

The system keeps its ties. A combination gets extra loads that open or shift them by their gaps and slips.
Those are found on the ties' own small stiffness matrix, for all combinations at once, by the alternating
direction method of multipliers. They are alike from one combination to the next, so a few solved cases hold
them all.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from femcore.arrays import Flags, Floats, Ints
from femcore.mesh.shell import resultant
from femcore.solve.static import ShellSystem, Solution

TOLERANCE = 2e-3  # of the norm of the ties' forces, for what the added cases leave out
LAST_STEP = 1e-4  # of that norm; the steps shrink slowly, so some twenty times as much error remains
MOST_STEPS, CHECK_EVERY, BLOCK = 20_000, 20, 64
# From these steps on. Single precision halves the time, but wide gaps need more digits.
PRECISIONS = {0: np.float32, 2000: np.float64}
PENALTY = 0.2  # of the stiffness against the gap at one tie; it only decides how fast the steps converge
RESERVE = 1.25  # on the friction that a combination needs as a whole, for its twist and for convergence
EDGE = 0.02  # of the seat's width: a resultant nearer to its edge is taken to tip the solid


@dataclass(frozen=True, eq=False)
class FrictionSolution:
    """Combination j gains `added` times `weights[:, j]`."""

    added: Solution | None
    weights: Floats
    slides: Flags  # by combination: it needs more friction than there is, and was given that
    tips: Flags  # by combination: its resultant misses the seat, or all but, so its ties were left to hold


def combine_with_friction(system: ShellSystem, stuck: Floats, friction: float) -> FrictionSolution:
    """`stuck` (ties, 3, combinations) are the forces on the solid while every tie holds; z is the normal."""
    assert system.solid is not None
    ties = system.solid.ties
    tips, needed = _as_rigid_body(ties.points, stuck)
    frictions = np.maximum(friction, RESERVE * needed)
    broken = np.abs(_within_cone(stuck, frictions) - stuck).max(axis=(0, 1)) > 1e-9
    chosen, slides = np.flatnonzero(broken & ~tips), (needed > friction) & ~tips
    if not len(chosen):
        return FrictionSolution(None, np.zeros((0, len(tips))), slides, tips)
    # A tie load of k × gap frees the tie of that gap, and changes all the ties' forces by `stiffness` × gap.
    unit, k = np.eye(ties.stiffness.size), ties.stiffness.ravel()
    blocks = (unit[:, start : start + BLOCK] * k[:, None] for start in range(0, len(k), BLOCK))
    stiffness = np.hstack(
        [system.tie_forces(block.reshape(len(stuck), 3, -1)).reshape(len(k), -1) for block in blocks]
    )
    stiffness = (stiffness + stiffness.T) / 2
    gaps, unsettled = _gaps(stiffness, stuck[:, :, chosen], frictions[chosen])
    tips[chosen[unsettled]], slides[chosen[unsettled]] = True, False

    sizes = np.linalg.norm(stuck[:, :, chosen], axis=(0, 1))
    changes = stiffness @ gaps / sizes
    squares, shapes = np.linalg.eigh(changes @ changes.T)
    left_out = np.cumsum((shapes.T @ changes) ** 2, axis=0).max(axis=1)
    kept = left_out > TOLERANCE**2
    amounts = shapes[:, kept].T @ changes
    modes = (gaps / sizes) @ amounts.T / squares[kept]
    weights = np.zeros((kept.sum(), len(tips)))
    weights[:, chosen] = amounts * sizes
    added = None
    if kept.any():
        at_rest = np.zeros((len(system.mesh.points.node), 6, len(weights)))
        added = system.solve(
            at_rest, tie_loads=(k[:, None] * modes).reshape(len(stuck), 3, -1), overwrite=True
        )
    return FrictionSolution(added, weights, slides, tips)


def _as_rigid_body(points: Floats, forces: Floats) -> tuple[Flags, Floats]:
    """Whether each combination tips the solid, and its shear over its compression."""
    plan = points - points.mean(axis=0)
    x, y, pressing, about_x, about_y, _ = resultant(plan, forces)
    centres = np.array([-about_y, about_x]) / np.maximum(pressing, 1e-9)
    edges = ConvexHull(plan[:, :2]).equations
    inside = (edges[:, :2] @ centres + edges[:, 2:]).max(axis=0) < -EDGE * np.ptp(plan[:, :2], axis=0).min()
    return ~(inside & (pressing > 0)), np.hypot(x, y) / np.maximum(pressing, 1e-9)


def _within_cone(forces: Floats, frictions: Floats) -> Floats:
    """No tension, and no more shear than the friction allows."""
    pressing = np.maximum(forces[:, 2:], 0)
    shear = np.sqrt(forces[:, :1] ** 2 + forces[:, 1:2] ** 2)
    return np.hstack([forces[:, :2] * np.minimum(frictions * pressing / (shear + 1e-20), 1), pressing])


def _gaps(stiffness: Floats, stuck: Floats, frictions: Floats) -> tuple[Floats, Ints]:
    """(3 × ties, combinations): the gaps and slips that bring the forces within their cones.

    Also the combinations whose gaps never settle, as on the verge of tipping. Theirs are left at zero.
    """
    shape, diagonal = (len(stuck), 3, -1), np.diag(stiffness).reshape(-1, 3)
    shear = np.sqrt(diagonal[:, 0] * diagonal[:, 1])  # one for both axes, so that a slip opposes its force
    penalty = PENALTY * np.column_stack([shear, shear, diagonal[:, 2]]).reshape(-1, 1)
    inverse = np.linalg.inv(stiffness + np.diagflat(penalty))
    # Gaps g give the forces f = stuck + stiffness g. The state is f − penalty g, whose nearest forces within
    # the cones are f itself at the solution.
    state = stuck = stuck.reshape(len(penalty), -1)
    active, found = np.arange(stuck.shape[1]), np.zeros(stuck.shape)
    for step in range(MOST_STEPS):
        if step in PRECISIONS:
            arrays = penalty * inverse, stuck, state, frictions
            relief, stuck, state, frictions = (array.astype(PRECISIONS[step]) for array in arrays)
        allowed = _within_cone(state.reshape(shape), frictions[active]).reshape(state.shape)
        reflected = 2 * allowed - state
        opened = relief @ (reflected - stuck)  # penalty × g
        error = reflected - opened - allowed
        state += 1.6 * error
        if step % CHECK_EVERY == 0:
            done = np.linalg.norm(error, axis=0) < LAST_STEP * np.linalg.norm(allowed, axis=0)
            found[:, active[done]] = opened[:, done] / penalty
            state, stuck, active = state[:, ~done], stuck[:, ~done], active[~done]
            if not len(active):
                break
    return found, active
