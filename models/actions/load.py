"""Loads on the true faces, which the stability checks, the code's method and the finite elements share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, digest
from models.geometry.faces import Faces
from models.geometry.sampling import NO_CUTS, Cuts, Samples, sample

OBLIQUE_PIECE = 0.25  # m; the pieces in which a kink that no cut follows is integrated
PAD_POINTS = 24  # each way


class StripLoad(NamedTuple):
    """A load on the ground, all along the quay: kPa from y = `near` to y = `far`."""

    pressure: float
    near: float = -np.inf
    far: float = np.inf

    @property
    def is_uniform(self) -> bool:
        return self.near == -np.inf and self.far == np.inf


@dataclass(frozen=True, eq=False)
class FaceLoad:
    """`traction` gives (points, 3) in kPa, or in kN/m³ on solids. Its kinks lie at `breakpoints`."""

    faces: Faces
    traction: Callable[[Samples], Floats]
    breakpoints: Cuts = NO_CUTS
    oblique: bool = False  # it has a kink between its breakpoints

    @cached_property
    def resultant(self) -> Floats:
        return resultant_of(*self.forces)

    @property
    def gross(self) -> float:
        """The sum of the forces' sizes, whatever their directions."""
        return float(np.linalg.norm(self.forces[1], axis=1).sum())

    @property
    def digest(self) -> bytes:
        """Equal for equal loads: between its kinks a traction is smooth, so its Gauss points tell it."""
        return digest(self.faces.digest, *self.breakpoints, self.oblique, self.forces[1])

    @cached_property
    def forces(self) -> tuple[Floats, Floats]:
        """Gauss points, and the force on each."""
        at = self.samples
        return at.points, self.traction(at) * at.weights[:, None]

    @property
    def samples(self) -> Samples:
        return _gauss_points(self.faces, tuple(map(tuple, self.breakpoints)), self.oblique)

    def scaled(self, factor: float) -> "FaceLoad":
        return replace(self, traction=lambda at: factor * self.traction(at))

    def carried_by(self, panel: str) -> bool:
        return bool(len(self.faces)) and self.faces.panel[0] == panel


@lru_cache(maxsize=96)  # the load cases of one water level share most of these
def _gauss_points(faces: Faces, breakpoints: Cuts, oblique: bool) -> Samples:
    return sample(faces, breakpoints, *((OBLIQUE_PIECE, 2) if oblique else (5.0, 3)))


@dataclass(frozen=True, eq=False)
class PointForce:
    panels: tuple[str, ...]
    point: Floats
    force: Floats
    pad: tuple[float, float] = (0.0, 0.0)  # m along the panel's axes, over which the mesh takes it
    units: float = 1.0  # that share it equally; `force` is this one's share

    @cached_property
    def resultant(self) -> Floats:
        return resultant_of(*self.forces)

    @property
    def forces(self) -> tuple[Floats, Floats]:
        return self.point[None], self.force[None]

    @property
    def gross(self) -> float:
        return float(np.linalg.norm(self.force))

    @property
    def digest(self) -> bytes:
        return digest(self.panels, self.point, self.force, self.pad)

    def scaled(self, factor: float) -> "PointForce":
        return replace(self, force=factor * self.force)

    def pad_points(self, axes: Floats) -> Floats:
        """Spread evenly over the pad, whose sides lie along `axes` (2, 3)."""
        shares = (np.arange(PAD_POINTS) + 0.5) / PAD_POINTS - 0.5
        return self.point + (np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2) * self.pad) @ axes

    def carried_by(self, panel: str) -> bool:
        return self.panels == (panel,)


Load = FaceLoad | PointForce


def total(loads: Iterable[Load]) -> Floats:
    return sum((load.resultant for load in loads), np.zeros(6))


def resultant_of(points: Floats, forces: Floats) -> Floats:
    """Force, and moment about the origin."""
    arms = points.T @ forces
    return np.append(np.ones(len(forces)) @ forces, (arms - arms.T)[[1, 2, 0], [2, 0, 1]])


def moment_about(resultant: Floats, point: Floats) -> Floats:
    return resultant[3:] - np.cross(point, resultant[:3])


def upward(sizes: Floats) -> Floats:
    vectors = np.zeros((len(sizes), 3))
    vectors[:, 2] = sizes
    return vectors


def at_levels(*levels: float) -> Cuts:
    return (), (), tuple(level for level in levels if np.isfinite(level))


def pressure(faces: Faces, of_level: Callable[[Floats], Floats], breaks: Iterable[float]) -> FaceLoad:
    """A pressure that depends on elevation alone, normal to the faces."""
    return FaceLoad(faces, lambda at: -at.by_level(of_level)[:, None] * at.normals, at_levels(*breaks))


def rigid_traction(faces: Faces, centre: Floats, motion: Floats) -> FaceLoad:
    """Tractions that vary as a rigid body moves: by a translation, and a rotation about the centre."""
    return FaceLoad(faces, lambda at: motion[:3] + np.cross(motion[3:], at.points - centre))
