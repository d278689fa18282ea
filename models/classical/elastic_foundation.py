"""An upright beam on an elastic foundation, fixed at the bottom: curved walls and cylinders."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from loads.formula import JTS_167_2, Array, advise, look_up, require
from models.classical.arch import FixedArch
from models.classical.plate import Top

__all__ = ["BeamResponse", "CylinderResponse", "curved_wall", "cylinder_wall", "foundation_beam"]

_CITATION = JTS_167_2.cite("H.0.4")
# The derivatives of the deflection that vanish at an end.
_END_CONDITIONS = {"fixed": (0, 1), "simple": (0, 2), "free": (2, 3)}


@dataclass(frozen=True)
class BeamResponse:
    """Each (n, 2), for two loads of 1 kPa: uniform; triangular, 1 at the bottom and 0 at the top.

    A trapezoid is their sum (H.0.4.4). Sagging is positive: under outer pressure it stretches the inner face.
    The shear is the moment's slope upwards.
    """

    moment: Array
    shear: Array
    deflection: Array  # m, with the load
    spring_pressure: Array  # the share of the load that the arches or rings carry


@dataclass(frozen=True)
class CylinderResponse:
    """As `BeamResponse`, for pressure inwards. Tension is positive."""

    moment: Array
    shear: Array
    hoop_force: Array
    hoop_moment: Array


def foundation_beam(
    length: float, rigidity: float, spring: float, heights: ArrayLike, top: Top = "simple"
) -> BeamResponse:
    """Solve EJ w'''' + k w = q for a `rigidity` EJ in kN·m²/m and a `spring` k in kPa/m.

    The printed (H.0.4-8) to (H.0.4-12) are garbled, so the constants come from the boundary conditions.
    """
    top_conditions = look_up(_END_CONDITIONS, top, "top edge")
    require(length > 0 and rigidity > 0 and spring > 0, _CITATION, "length, EJ and k must be positive")
    z = np.atleast_1d(np.asarray(heights, dtype=float))
    require((z >= -1e-9) & (z <= length + 1e-9), _CITATION, "heights must lie on the beam")
    alpha = (spring / (4 * rigidity)) ** 0.25  # (H.0.4-3)
    require(alpha * length >= 0.01, _CITATION, "α L must be at least 0.01, or the foundation carries nothing")
    root = alpha * (-1 + 1j)

    def waves(at: Array, order: int) -> Array:
        """Waves that die away from each end: unlike cosh and sinh, they stay exact on a long beam."""
        rising, falling = root**order * np.exp(root * at), (-root) ** order * np.exp(root * (length - at))
        return np.column_stack([rising.real, rising.imag, falling.real, falling.imag])

    def load(at: Array, order: int) -> Array:
        uniform = np.full_like(at, order == 0)
        return np.column_stack([uniform, uniform * (1 - at / length) - (order == 1) / length])

    ends = [(np.zeros(1), order) for order in _END_CONDITIONS["fixed"]]
    ends += [(np.full(1, float(length)), order) for order in top_conditions]
    constants = np.linalg.solve(
        np.vstack([waves(*end) for end in ends]), -np.vstack([load(*end) for end in ends])
    )
    carried, curvature, change = (load(z, order) + waves(z, order) @ constants for order in (0, 2, 3))
    return BeamResponse(
        -curvature * rigidity / spring, -change * rigidity / spring, carried / spring, carried
    )


def curved_wall(arch: FixedArch, height: float, elastic_modulus: float, heights: ArrayLike) -> BeamResponse:
    """The vertical strip at the crown of a wall between partitions, JTS 167-2-2009 H.0.2(1) and H.0.4.

    `height` is 1.5 times the partitions' spacing. Only the deflection depends on the modulus.
    """
    rigidity = elastic_modulus * arch.thickness**3 / 12
    return foundation_beam(height, rigidity, arch.spring_coefficient(elastic_modulus), heights)


def cylinder_wall(
    radius: float,
    thickness: float,
    height: float,
    poisson: float,
    heights: ArrayLike,
    top: Top = "free",
    face: Literal["middle", "outer", "inner"] = "middle",
) -> CylinderResponse:
    """A thin cylinder fixed at its base, under axisymmetric pressure on the given `face`.

    `radius` is the centre line's. A pressure from inside is a negative load on the inner face.
    """
    citation = "thin cylinder"
    offset = look_up({"middle": 0.0, "outer": 0.5, "inner": -0.5}, face, "loaded face")
    require(0 < thickness < radius, citation, "thickness must be from 0 to the radius")
    require(0 <= poisson <= 0.5, citation, "Poisson's ratio must lie between 0 and 0.5")
    advise(thickness <= radius / 5, citation, "the theory is for walls thinner than a fifth of the radius")
    beam = foundation_beam(
        height, thickness**3 / (12 * (1 - poisson**2)), thickness / radius**2, heights, top
    )
    scale = 1 + offset * thickness / radius
    moment = scale * beam.moment
    return CylinderResponse(
        moment, scale * beam.shear, -scale * radius * beam.spring_pressure, poisson * moment
    )
