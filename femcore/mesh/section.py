"""The stiffness of a shell's cross-section, in its panel's axes."""

import math
from dataclasses import dataclass

import numpy as np

from femcore.arrays import Floats
from femcore.errors import MeshError

COMPONENTS = ("n11", "n22", "n12", "m11", "m22", "m12", "q1", "q2")
N11, N22, N12, M11, M22, M12, Q1, Q2 = range(8)
SHEAR_CORRECTION = 5 / 6
PRESSURE_MOMENT, WEIGHT_MOMENT = 1 / 10, 1 / 60  # ∫ σ33 z dz / (q t²) under a pressure, and under a weight


@dataclass(frozen=True)
class Section:
    """An isotropic plate, optionally stiffened along axes 1 and 2, as inside a joint.

    `offset` is the distance from the mesh to the plate's mid-plane, towards the outer face; moments
    are reported about that mid-plane. `eccentricity` moves the neutral axis further, per direction,
    and `twist_eccentricity` the line on which the in-plane shear flows. Where a joint's zone ends along an
    axis, the true m12 exceeds the shell's by `edge_eccentricity` × n12 + `edge_twist` × m12. Those two have
    no stiffness, and correct the shear beside the zone.
    """

    thickness: float
    modulus: float
    poisson: float
    offset: float = 0.0
    membrane: tuple[float, float] = (1.0, 1.0)
    bending: tuple[float, float] = (1.0, 1.0)
    twist: float = 1.0
    shear: tuple[float, float] = (1.0, 1.0)
    eccentricity: tuple[float, float] = (0.0, 0.0)
    in_plane_shear: float = 1.0
    twist_eccentricity: float = 0.0
    edge_eccentricity: tuple[float, float] = (0.0, 0.0)
    edge_twist: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        factors = *self.membrane, *self.bending, *self.shear, self.twist, self.in_plane_shear
        positive = self.thickness, self.modulus, *factors
        if not (all(0 < value < np.inf for value in positive) and -1 < self.poisson < 0.5):
            raise MeshError(f"a section needs positive stiffness and -1 < poisson < 0.5: {self}")
        if not all(
            map(
                math.isfinite,
                (
                    self.offset,
                    *self.eccentricity,
                    self.twist_eccentricity,
                    *self.edge_eccentricity,
                    *self.edge_twist,
                ),
            )
        ):
            raise MeshError(f"a section's offset and eccentricities must be finite: {self}")

    def matrix(self) -> Floats:
        """Forces (in the order of COMPONENTS, about the mesh) per unit of their strains."""
        nu, t = self.poisson, self.thickness
        stretching = self.modulus * t / (1 - nu**2)

        def plane_stress(along: tuple[float, float], shear: float) -> Floats:
            coupling = nu * min(along)
            return np.array([[along[0], coupling, 0], [coupling, along[1], 0], [0, 0, shear * (1 - nu) / 2]])

        neutral = np.zeros((8, 8))
        neutral[:3, :3] = stretching * plane_stress(self.membrane, self.in_plane_shear)
        neutral[3:6, 3:6] = stretching * t**2 / 12 * plane_stress(self.bending, self.twist)
        neutral[6:, 6:] = SHEAR_CORRECTION * stretching * (1 - nu) / 2 * np.diag(self.shear)
        shift = np.eye(8)
        shift[:3, 3:6] = np.diag(self.offset + np.array([*self.eccentricity, self.twist_eccentricity]))
        return shift.T @ neutral @ shift
