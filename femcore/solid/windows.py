"""The weights on a cut that give a plate's forces per metre at a point, or its totals along a line."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.errors import MeshError
from femcore.solid.cuts import ON_CUT, Cut, section
from femcore.solid.tetrahedra import SolidMesh

BESIDE = 2 * ON_CUT  # m from the cut, at which the depth of the side that is read is measured
DEEPEST = 3.0  # m from a mid-plane to a face
WINDOW = 1.6  # elements to each side of the point
NARROWEST = 0.3  # m to each side
STATIONS = 12  # to each side, at which the depth is measured
SAME_DEPTH = 0.03  # m
# Where the elements cannot follow the weights, the window is widened, and then their degree lowered.
ATTEMPTS = (1.0, 2), (1.3, 2), (1.7, 2), (1.0, 1), (1.7, 1), (1.7, 0)
MOST_DISTORTION = 0.3


def exit_distance(
    mesh: SolidMesh, starts: Floats, way: Floats, limit: float, rounds: int, bend: Floats | float = 0.0
) -> Floats:
    """How far the solid goes on from each point, to 1/16 of the limit in the first round, and so on."""
    reached, step = np.zeros(len(starts)), limit
    for _ in range(rounds):
        step /= 16
        distances = reached[:, None] + step * np.arange(1, 17)
        points = starts[:, None] + distances[..., None] * np.reshape(way, (-1, 1, 3))
        points += distances[..., None] ** 2 / 2 * bend
        inside = mesh.locate(points.reshape(-1, 3)).reshape(-1, 16) >= 0
        reached = reached + step * inside.cumprod(axis=1).sum(axis=1)
    return reached.clip(max=limit)


def _depths(mesh: SolidMesh, cut: Cut, along: Floats, beyond: float = BESIDE, rounds: int = 2) -> Floats:
    """(places, 2): where the solid begins and ends through the cut; both 0 in a void."""
    starts, ways = cut.line(along, beyond).repeat(2, axis=0), np.tile([-1.0, 1.0], len(along))
    found = exit_distance(mesh, starts, ways[:, None] * cut.axes[2], DEEPEST, rounds, cut.bends[1])
    return (found * ways * (mesh.locate(starts) >= 0)).reshape(-1, 2)


def _element_length(mesh: SolidMesh, cut: Cut, at: float) -> float:
    elements = mesh.locate(
        np.vstack([cut.line(at + np.linspace(-0.3, 0.3, 7), gap) for gap in (BESIDE, 0.2)])
    )
    lengths = np.ptp(mesh.corners[elements[elements >= 0]] @ cut.axes[1], axis=1)
    return float(lengths.max()) if len(lengths) else NARROWEST


class Window(NamedTuple):
    """The stretch of a cut from which the forces at its origin are read."""

    cut: Cut
    side: float  # -1 if the cut's normal was reversed
    half: float  # the length wanted to each side
    reach: Floats  # how far the plate goes, back and on
    depth: tuple[float, float]  # at the origin

    def along(self, widening: float = 1.0) -> tuple[float, float]:
        """What one side lacks is added to the other."""
        half = widening * self.half
        back, on = np.minimum(self.reach, np.maximum(half, 2 * half - self.reach[::-1])).tolist()
        return -back, on

    @property
    def evenness(self) -> float:
        """1 if the point lies in the middle, and 0 at an end."""
        start, end = self.along()
        return min(-start, end) / max(-start, end)


def window(mesh: SolidMesh, cut: Cut) -> Window:
    """On the shallower side, which is the span's; and short of any other member, hole or edge."""
    here = np.zeros(1)
    ahead, behind = (float(np.ptp(_depths(mesh, cut, here, way * BESIDE, 3))) or np.inf for way in (1, -1))
    if min(ahead, behind) == np.inf:
        raise MeshError(f"the point {cut.origin.round(3).tolist()} is not in the solid")
    side = -1.0 if behind < ahead - ON_CUT else 1.0
    cut = cut._replace(axes=cut.axes * [[side], [1], [1]])
    half = max(WINDOW * _element_length(mesh, cut, 0.0), NARROWEST)
    step = half / STATIONS
    stations = np.outer([-1, 1], step * (np.arange(3 * STATIONS) + 0.5))
    depths = _depths(mesh, cut, stations.ravel()).reshape(2, -1, 2)
    # On a support's face, the plate lies to the shallower side.
    way = int(np.where(depths[:, 0].any(axis=1), np.ptp(depths[:, 0], axis=1), np.inf).argmin())
    depths = np.concatenate([np.broadcast_to(depths[way, 0], (2, 1, 2)), depths], axis=1)
    even = np.abs(depths[:, 1:] - depths[:, :1]).max(axis=2) < SAME_DEPTH
    reach = step * even.cumprod(axis=1).sum(axis=1)
    if reach.sum() < half:  # within a haunch or a taper
        smooth = np.abs(np.diff(depths, axis=1)).max(axis=2) < 1.5 * step + SAME_DEPTH
        reach = np.maximum(step * smooth.cumprod(axis=1).sum(axis=1), step * (np.arange(2) == way))
    near, far = (_depths(mesh, cut, here + (2 * way - 1) * gap, gap, 5)[0] for gap in (BESIDE, 2 * BESIDE))
    low, high = (2 * near - far if np.abs(near - far).max() < SAME_DEPTH else near).tolist()
    return Window(cut, side, half, reach, (low, high))


def point_weights(mesh: SolidMesh, found: Window) -> tuple[Ints, Floats]:
    """Nodes, and weights: for the force per metre, and for its moment by the arms through and beyond the cut.

    The last is zero on the cut. It makes a moment's virtual movement a rigid rotation, which does no work on
    the poor shear stresses of the elements that are cut. The weights are exact for tractions that are
    quadratic along the cut and linear through it. That is enforced on them as the elements interpolate them,
    so a large membrane force does not leak into the moment.
    """
    for widening, degree in ATTEMPTS:
        nodes, trials, products, distortion = _trial_weights(mesh, found, found.along(widening), degree)
        if distortion < MOST_DISTORTION:
            break
    # A round wall's metre is that of its mid-surface, and its outer fibres are longer.
    (low, high), wanted, count = found.depth, np.zeros((len(products), 2)), degree + 1
    powers = np.array([(high**n - low**n) / n for n in range(1, 5)])
    integrals = powers[:3] - (found.cut.bends[0] @ found.cut.axes[2]) * powers[1:]
    wanted[0], wanted[count] = integrals[:2], integrals[1:]
    amounts, beyond = np.linalg.solve(products, wanted), found.cut.local(mesh.nodes[nodes])[:, 0]
    return nodes, np.vstack([(trials @ amounts).T, beyond * (trials[:, :count] @ amounts[count:, 1])])


def _trial_weights(
    mesh: SolidMesh, found: Window, along: tuple[float, float], degree: int
) -> tuple[Ints, Floats, Floats, float]:
    """Nodes; a bell times each term there; their integrals with the terms; and how far those are off."""
    (start, end), (low, high) = along, found.depth
    cut = section(mesh, found.cut, along, (low - 0.1, high + 0.1))
    nodes, local = np.unique(mesh.elements[cut.elements], return_inverse=True)

    def terms(places: Floats) -> Floats:
        powers = (places[..., 1:2] / (end - start)) ** np.arange(degree + 1)
        return np.concatenate([powers, powers * places[..., 2:]], axis=-1)

    def belled(places: Floats) -> Floats:
        return ((places[..., 1:2] - start) * (end - places[..., 1:2])).clip(0) ** 2 * terms(places)

    trials = belled(found.cut.local(mesh.nodes[nodes]))
    tests = (cut.areas[..., None] * terms(cut.places)).reshape(-1, trials.shape[1]).T
    exact = tests @ belled(cut.places).reshape(tests.shape[::-1])
    products = tests @ (cut.shapes @ trials[local.reshape(-1, 10)]).reshape(tests.shape[::-1])
    distortion, used = (
        np.abs(np.linalg.eigvals(np.linalg.pinv(exact) @ products) - 1).max(),
        trials.any(axis=1),
    )
    return nodes[used], trials[used], products, float(distortion)


def line_weights(mesh: SolidMesh, cut: Cut, length: float) -> tuple[Ints, Floats]:
    """Nodes, and the weights 1 and the three distances in the cut's axes, from the origin to that length.

    Where the solid goes on beyond an end, they fade over an element.
    """
    depths = _depths(mesh, cut, np.linspace(0.05, 0.95, 10) * length, rounds=3)
    if not depths.any():
        raise MeshError(f"the cut from {cut.origin.round(3).tolist()} is not in the solid")
    low, high = np.median(depths[depths.any(axis=1)], axis=0)
    goes_on = mesh.locate(cut.line(np.array([-0.05, length + 0.05]), BESIDE)) >= 0
    before, after = np.where(goes_on, [_element_length(mesh, cut, end) for end in (0.0, length)], 0.1)
    found = section(mesh, cut, (-before, length + after), (low - SAME_DEPTH, high + SAME_DEPTH))
    nodes = np.unique(mesh.elements[found.elements])
    beyond, along, through = cut.local(mesh.nodes[nodes]).T
    ramps = np.clip(0.5 + np.array([along / before, (length - along) / after]), 0, 1)
    return nodes, ramps[goes_on].prod(axis=0) * np.array([np.ones(len(nodes)), beyond, along, through])
