"""Forces per metre on a plane cut, from the nodal forces of the bricks on one side of it.

Nodal forces are in equilibrium with the loads, so they converge at a re-entrant corner, where stresses do
not. Their sums through the depth are the integrals of the force per metre against the shape functions along
the cut; a parabola with the same integrals gives the value at a point.
"""

from dataclasses import dataclass

import numpy as np

from benchmarks.solids.bricks import Array, Mesh

__all__ = ["Cut", "Resultants", "resultants"]

_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Cut:
    """A cut along mesh planes. Axes are 0, 1, 2 for x, y, z; `at` lies on a mesh line along the cut."""

    at: tuple[float, float, float]  # moments are about this point
    normal: int
    through: int  # the axis through the member's depth
    depth: tuple[float, float]  # the section's extent along `through`
    side: int  # +1 or -1: the side along `normal` whose bricks are read


@dataclass(frozen=True)
class Resultants:
    tension: float
    moment: float  # positive with tension at the low end of `depth`
    shear: float  # along `through`, on the face whose normal is positive
    in_plane_shear: float  # along the cut, on the same face


def _parabola_at(stations: Array, sums: Array) -> Array:
    """The value at 0 of the parabola whose nodal integrals at `stations` are `sums`.

    Five stations are two elements, of which the outer nodes also carry their neighbours' share. Three are one
    element beside a plane of symmetry, where the parabola is even.
    """
    abscissae, weights = np.polynomial.legendre.leggauss(3)
    shape = np.array([abscissae * (abscissae - 1) / 2, 1 - abscissae**2, abscissae * (abscissae + 1) / 2])
    powers = np.array([0, 1, 2] if len(stations) == 5 else [0, 2])
    integrals = np.zeros((len(stations), len(powers)))
    for first in range(0, len(stations) - 1, 2):
        half = stations[first + 1] - stations[first]
        positions = stations[first + 1] + half * abscissae
        integrals[first : first + 3] += half * (shape * weights) @ positions[:, None] ** powers
    whole = np.abs(stations) < _TOLERANCE
    whole[1::2] = True
    return np.linalg.solve(integrals[whole], sums[whole])[0]


def resultants(mesh: Mesh, forces: Array, cut: Cut) -> Resultants:
    """Read (m, 20, 3) brick forces. Where the mesh ends at `cut.at`, that end is a plane of symmetry."""
    along = 3 - cut.normal - cut.through
    offsets = mesh.nodes[mesh.bricks] - cut.at
    level = offsets[..., cut.through] + cut.at[cut.through]
    chosen = (
        (np.abs(offsets[..., cut.normal]) < _TOLERANCE)
        & (level > cut.depth[0] - _TOLERANCE)
        & (level < cut.depth[1] + _TOLERANCE)
        & (cut.side * offsets[..., cut.normal].mean(axis=1, keepdims=True) > 0)
    )
    points, force = offsets[chosen], -cut.side * forces[chosen]
    stations, row = np.unique(points[:, along].round(7), return_inverse=True)
    centre = np.flatnonzero(np.abs(stations) < _TOLERANCE)
    if len(centre) != 1 or centre[0] % 2:
        raise ValueError(f"{cut} does not lie on the mesh's lines")
    tension = force[:, cut.normal]
    parts = (tension, -tension * points[:, cut.through], force[:, cut.through], force[:, along])
    sums = np.column_stack([np.bincount(row, part) for part in parts])
    patch = slice(max(centre[0] - 2, 0), centre[0] + 3)
    return Resultants(*_parabola_at(stations[patch], sums[patch]).tolist())
