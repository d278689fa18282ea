"""A thin round plate, fixed or simply supported at its rim, under a plane load."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from loads.formula import Array, look_up, require

__all__ = ["RoundPlateResponse", "round_plate"]

_CITATION = "round plate"


@dataclass(frozen=True)
class RoundPlateResponse:
    """Each (n, 3), for three loads in kPa: 1, x / radius and y / radius. Sagging is positive."""

    radial: Array  # moment carried by radial bars; at the centre, bars along x
    hoop: Array
    mx: Array
    my: Array
    radial_shear: Array  # negative under a positive load


def round_plate(
    radius: float, rim: Literal["fixed", "simple"], poisson: float, points: ArrayLike
) -> RoundPlateResponse:
    """The response at `points` (n, 2), in metres from the centre."""
    fixed = look_up({"fixed": True, "simple": False}, rim, "rim")
    require(0 < radius < np.inf, _CITATION, "radius must be positive")
    require(0 <= poisson <= 0.5, _CITATION, "Poisson's ratio must lie between 0 and 0.5")
    x, y = np.asarray(points, dtype=float).reshape(-1, 2).T[..., None] / radius
    rho, theta = np.hypot(x, y), np.arctan2(y, x)
    require(rho <= 1 + 1e-9, _CITATION, "points must lie on the plate")
    cos, sin = np.cos(theta), np.sin(theta)

    # D w / a⁴ is (ρ⁴ + level ρ² + ...) / 64 under 1, and (ρ⁵ + tilt ρ³ + ...) cos θ / 192 under x / a.
    level = -2.0 if fixed else -2 * (3 + poisson) / (1 + poisson)
    tilt = -2.0 if fixed else -2 * (5 + poisson) / (3 + poisson)

    def columns(uniform: Array, tilted: Array) -> Array:
        return np.hstack([-uniform / 64, -tilted * cos / 192, -tilted * sin / 192])

    bend_radial = columns(12 * rho**2 + 2 * level, 20 * rho**3 + 6 * tilt * rho) * radius**2
    bend_hoop = columns(4 * rho**2 + 2 * level, 4 * rho**3 + 2 * tilt * rho) * radius**2
    radial, hoop = bend_radial + poisson * bend_hoop, bend_hoop + poisson * bend_radial
    twist = (1 - poisson) * radius**2 * (4 * rho**3 + 2 * tilt * rho) / 192 * np.hstack([0 * rho, sin, -cos])
    mx = radial * cos**2 + hoop * sin**2 - 2 * twist * sin * cos
    shear = columns(32 * rho, 72 * rho**2 + 8 * tilt) * radius
    return RoundPlateResponse(radial, hoop, mx, radial + hoop - mx, shear)
