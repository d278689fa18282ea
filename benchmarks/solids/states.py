"""A caisson afloat, or filled with sand on its bed: loads, supports and the checks of equilibrium."""

from dataclasses import dataclass
from math import radians, sin, tan

import numpy as np

from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.caisson import Caisson
from benchmarks.solids.mesher import caisson_bricks

__all__ = ["CONSTANTS", "Case", "analyse"]

MODULUS, POISSON, CONCRETE, WATER = 3.0e7, 0.2, 25.0, 10.25
SAND, FRICTION_ANGLE = 18.0, 32.0
BED_NORMAL, BED_SHEAR = 1.0e5, 0.5e5
CONSTANTS = {
    "concrete": {"elastic_modulus": MODULUS, "poisson": POISSON, "unit_weight": CONCRETE},
    "water": {"unit_weight": WATER},
    "cell_fill": {"unit_weight": SAND, "friction_angle": FRICTION_ANGLE},
    "bed": {"modulus": BED_NORMAL, "shear_modulus": BED_SHEAR},
}
_NEAR = 1e-6


@dataclass(frozen=True)
class Case:
    name: str
    caisson: Caisson
    state: str  # "floating" or "filled"
    ballast_depth: float = 0.0

    @property
    def weight(self) -> float:
        caisson = self.caisson
        if self.state == "floating":
            return CONCRETE * caisson.volume + WATER * caisson.void(self.ballast_depth)
        return CONCRETE * caisson.volume + SAND * caisson.void(caisson.height - caisson.base_slab)

    @property
    def draft(self) -> float | None:
        if self.state != "floating":
            return None
        caisson = self.caisson
        draft = (self.weight / WATER - caisson.toe_volume) / (caisson.length * caisson.width)
        if not caisson.symmetric or draft >= caisson.height:
            raise ValueError(f"{self.name} does not float upright with freeboard")
        return draft


def _silo(caisson: Caisson, z: Array, normals: Array) -> Array:
    """JTS 167-2-2009 appendix E. A sloping face takes each stress on its own projection."""
    ratio, friction = 1 - sin(radians(FRICTION_ANGLE)), tan(radians(2 * FRICTION_ANGLE / 3))
    decay = ratio * friction * caisson.cell_perimeter / caisson.cell_area
    vertical = -SAND / decay * np.expm1(-decay * (caisson.height - z))
    direction = normals * (ratio, ratio, 1.0)
    direction[..., 2] += ratio * friction * np.hypot(normals[..., 0], normals[..., 1])
    return -vertical[..., None] * direction


def _on_symmetry_planes(caisson: Caisson, points: Array) -> Array:
    """(..., 3) mask of the axes normal to the planes that a point lies on."""
    planes = (caisson.length / 2, caisson.width / 2 if caisson.symmetric else np.inf, np.inf)
    return np.abs(points - planes) < _NEAR


def _traction(case: Case, points: Array, normals: Array) -> Array:
    caisson, draft = case.caisson, case.draft
    z = points[..., 2]
    inside: Array = (points.min(axis=-1) > _NEAR) & (points[..., 1] < caisson.width - _NEAR)
    if draft is None:
        traction = _silo(caisson, z, normals) * inside[..., None]
    else:
        surface = np.where(inside, caisson.base_slab + case.ballast_depth, draft)
        traction = -WATER * np.maximum(surface - z, 0)[..., None] * normals
    return traction * ~_on_symmetry_planes(caisson, points).any(axis=-1, keepdims=True)


def _with_bed(corners: Array) -> Array:
    layer = corners[(corners[:, :4, 2] == 0).all(axis=1)]
    layer[:, :4, 2], layer[:, 4:, 2] = -deck.BED_DEPTH, 0
    return np.concatenate([corners, layer])


def analyse(case: Case, density: int) -> tuple[Mesh, deck.Solution, dict[str, float]]:
    """Solve a case; the last item holds what was checked, for the whole caisson."""
    caisson, afloat = case.caisson, case.state == "floating"
    copies = 4 if caisson.symmetric else 2
    corners = caisson_bricks(caisson, density)
    mesh = bricks.from_corners(corners if afloat else _with_bed(corners))
    in_bed = np.arange(len(mesh.bricks)) >= len(corners)
    volumes = bricks.nodal_volumes(mesh) * ~in_bed[:, None]
    if abs(copies * volumes.sum() / caisson.volume - 1) > 1e-9:
        raise ValueError(f"{case.name}: the mesh's volume is not the caisson's")
    loads = bricks.surface_loads(mesh, lambda points, normals: _traction(case, points, normals))
    loads[..., 2] -= CONCRETE * volumes

    z = mesh.nodes[:, 2]
    held = _on_symmetry_planes(caisson, mesh.nodes)
    if afloat:
        held[0, 2] = True
    else:
        held[z < -0.75 * deck.BED_DEPTH] = True
    bed = None if afloat else deck.Bed(in_bed, BED_NORMAL, BED_SHEAR)
    solution = deck.solve(mesh, MODULUS, POISSON, loads, held, bed)

    reaction = copies * solution.reactions[held[:, 2], 2].sum()
    checks = {"weight": case.weight, "load": -copies * loads[..., 2].sum(), "reaction": reaction}
    if abs(reaction - checks["load"]) > 1e-5 * case.weight:
        raise ValueError(f"{case.name}: the reactions do not balance the loads: {checks}")
    # Appendix E takes the cell as a prism, so it also weighs the sand that the floor haunches displace.
    if abs(reaction - (0 if afloat else case.weight)) > (1e-5 if afloat else 3e-3) * case.weight:
        raise ValueError(f"{case.name}: the loads do not match the weight: {checks}")
    if not afloat:
        pressure = -BED_NORMAL * solution.displacements[np.abs(z) < _NEAR, 2]
        checks |= {"least_bed_pressure": pressure.min(), "greatest_bed_pressure": pressure.max()}
        if pressure.min() <= 0:
            raise ValueError(f"{case.name}: the base lifts off")
    return mesh, solution, checks
