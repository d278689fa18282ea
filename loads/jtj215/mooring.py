"""Mooring forces on bollards (系缆力), JTJ 215-98 10.4."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from loads.formula import JTJ_215, Array, formula, require

__all__ = ["BollardPull", "bollard_components"]


class BollardPull(NamedTuple):
    """Magnitudes in kN: towards the sea, along the quay and upwards."""

    transverse: Array
    longitudinal: Array
    vertical: Array


@formula(JTJ_215, "(10.4.1-2) to (10.4.1-4)", "kN")
def bollard_components(
    force: ArrayLike, horizontal_angle: ArrayLike = 30.0, vertical_angle: ArrayLike = 15.0
) -> BollardPull:
    """Transverse, longitudinal and vertical parts of a mooring line's pull.

    force: line force N, kN
    horizontal_angle: α between the line in plan and the quay front, degrees
    vertical_angle: β above the horizontal, degrees; the defaults are table 10.4.3's for a sea berth
    """
    pull, alpha, beta = np.broadcast_arrays(
        np.asarray(force, dtype=float), np.radians(horizontal_angle), np.radians(vertical_angle)
    )
    cite = JTJ_215.cite("10.4.1")
    require(pull >= 0, cite, "force must not be negative")
    require((alpha >= 0) & (alpha <= np.pi / 2), cite, "horizontal_angle must be from 0° to 90°")
    require((beta >= 0) & (beta <= np.pi / 2), cite, "vertical_angle must be from 0° to 90°")
    in_plan = pull * np.cos(beta)
    return BollardPull(in_plan * np.sin(alpha), in_plan * np.cos(alpha), pull * np.sin(beta))
