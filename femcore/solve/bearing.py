"""A rigid base on a bed that only pushes: the pressure is a plane, cut off at zero."""

import numpy as np

from femcore.arrays import Floats
from femcore.errors import NoSolution
from femcore.mesh.shell import resolution


class LostEquilibrium(NoSolution):
    """No pressure under the base balances the load combination number `index`."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index

    def __reduce__(self) -> tuple[type, tuple[int, str]]:
        return type(self), (self.index, str(self))


def refuse_overturning(points: Floats, resultants: Floats) -> Floats:
    """Gives the plan position (2, cases) at which each resultant meets the base, from the points' mean.

    `resultants` (6, cases) are the loads' force and moment about the origin; the points share one level.
    """
    from scipy.spatial import ConvexHull

    level = points[:, 2].mean()
    weight = -resultants[2]
    if not (weight > 0).all():
        index = int(np.argmin(weight))
        raise LostEquilibrium(index, f"the loads lift the structure off its bed, by {-weight[index]:.0f} kN")
    moments = [resultants[4] - level * resultants[0], -resultants[3] - level * resultants[1]]
    # About a far origin, the base's second moments would lose their digits.
    middle = points[:, :2].mean(axis=0)
    plan, centre = points[:, :2] - middle, np.array(moments) / weight - middle[:, None]
    edges = ConvexHull(plan).equations
    beyond = (edges[:, :2] @ centre + edges[:, 2:]).max(axis=0)
    if beyond.max() > -max(1e-9 * np.ptp(plan), 10 * resolution(points)):
        x, y = centre[:, beyond.argmax()] + middle
        cause = f"the structure overturns: the resultant meets the bed at x = {x:.2f}, y = {y:.2f} m"
        raise LostEquilibrium(int(beyond.argmax()), f"{cause}, at or beyond the edge of the base")
    return centre


def pressure_planes(points: Floats, areas: Floats, resultants: Floats) -> Floats:
    """(3, cases): a, b, c such that the pressures max(0, a + b x + c y) at the points give equilibrium."""
    centre, weight, middle = (
        refuse_overturning(points, resultants),
        -resultants[2],
        points[:, :2].mean(axis=0),
    )
    plan = points[:, :2] - middle
    terms = np.column_stack([np.ones(len(points)), plan])
    products = (areas[:, None, None] * terms[:, :, None] * terms[:, None]).reshape(-1, 9)
    # A tiny share of the whole base keeps the equations regular when only a line of points bears.
    trace = 1e-13 * products.sum(axis=0)
    target = (weight * np.vstack([np.ones(len(weight)), centre])).T[:, :, None]
    planes, unsettled = np.zeros((len(weight), 3)), np.arange(len(weight))
    bearing = np.ones((len(weight), len(points)), bool)
    for _ in range(200):
        inertia = (bearing @ products + trace).reshape(-1, 3, 3)
        planes[unsettled] = np.linalg.solve(inertia, target[unsettled])[:, :, 0]
        pressures = planes[unsettled] @ terms.T
        misplaced = np.abs(pressures) * ((pressures > 0) != bearing) @ areas
        again = misplaced > 1e-10 * weight[unsettled]
        if not again.any():
            planes[:, 0] -= planes[:, 1:] @ middle
            return planes.T
        unsettled, bearing = unsettled[again], pressures[again] > 0
    raise LostEquilibrium(int(unsettled[0]), "the pressure under the base did not converge")


def plane_pressures(planes: Floats, points: Floats) -> Floats:
    """(points, cases) from `pressure_planes`."""
    return np.maximum(planes[0] + points[:, :2] @ planes[1:], 0.0)
