"""A linear static analysis of a brick mesh by CalculiX, held at nodes or on a Winkler bed."""

from dataclasses import dataclass

import numpy as np

from benchmarks import calculix
from benchmarks.solids.bricks import Array, Mesh, stress_forces

__all__ = ["BED_DEPTH", "Bed", "Solution", "solve"]

# A layer of bricks this thin, stiff only across its depth, is a Winkler bed with consistent springs.
BED_DEPTH = 1e-3


@dataclass(frozen=True)
class Bed:
    bricks: Array  # mask of the layer, BED_DEPTH deep along z; the caller holds its underside
    normal: float  # kN/m3
    shear: float


@dataclass(frozen=True)
class Solution:
    displacements: Array  # (n, 3)
    stresses: Array  # (m, 8, 6) at the integration points
    forces: Array  # (m, 20, 3) that neighbours and supports exert on each brick
    reactions: Array  # (n, 3); at a free node, the error of equilibrium


def _elements(mesh: Mesh, chosen: Array, name: str) -> list[str]:
    lines = [f"*ELEMENT,TYPE=C3D20R,ELSET={name}"]
    for brick in np.flatnonzero(chosen):
        entries = [str(number + 1) for number in (brick, *mesh.bricks[brick])]
        lines += [",".join(entries[:16]) + ",", ",".join(entries[16:])]
    return lines


def _material(name: str, *elastic: str) -> list[str]:
    return [f"*MATERIAL,NAME={name}", *elastic, f"*SOLID SECTION,ELSET={name},MATERIAL={name}"]


def _deck(mesh: Mesh, modulus: float, poisson: float, loads: Array, held: Array, bed: Bed | None) -> str:
    lines = ["*NODE,NSET=NALL"]
    lines += [f"{i},{x:.12g},{y:.12g},{z:.12g}" for i, (x, y, z) in enumerate(mesh.nodes.tolist(), 1)]
    lines += _elements(mesh, ~bed.bricks if bed else np.ones(len(mesh.bricks), bool), "SOLID")
    lines += _material("SOLID", "*ELASTIC", f"{modulus:.12g},{poisson:.12g}")
    if bed:
        normal, shear = bed.normal * BED_DEPTH, bed.shear * BED_DEPTH
        slack = 1e-6 * normal
        lines += _elements(mesh, bed.bricks, "BED")
        constants = f"{slack:.9g},0,{slack:.9g},0,0,{normal:.9g},{slack:.9g},{shear:.9g}"
        lines += _material("BED", "*ELASTIC,TYPE=ORTHO", constants, f"{shear:.9g},0")
    lines += ["*ELSET,ELSET=EALL,GENERATE", f"1,{len(mesh.bricks)}", "*BOUNDARY"]
    lines += [f"{node + 1},{axis + 1}" for node, axis in np.argwhere(held)]
    lines += ["*STEP", "*STATIC", "*CLOAD"]
    lines += [f"{node + 1},{axis + 1},{loads[node, axis]:.10e}" for node, axis in np.argwhere(loads)]
    lines += ["*NODE PRINT,NSET=NALL", "U", "*EL PRINT,ELSET=EALL", "S", "*END STEP", ""]
    return "\n".join(lines)


def _at_nodes(mesh: Mesh, forces: Array) -> Array:
    total = np.zeros_like(mesh.nodes)
    np.add.at(total, mesh.bricks, forces)
    return total


def solve(
    mesh: Mesh, modulus: float, poisson: float, loads: Array, held: Array, bed: Bed | None = None
) -> Solution:
    """Solve for (m, 20, 3) loads on the bricks, with an (n, 3) mask of held displacements."""
    tables = calculix.solve(_deck(mesh, modulus, poisson, _at_nodes(mesh, loads), held, bed))
    stresses = tables["stresses", "EALL"][0][:, 2:].reshape(-1, 8, 6)
    forces = stress_forces(mesh, stresses) - loads
    return Solution(tables["displacements", "NALL"][0][:, 1:], stresses, forces, _at_nodes(mesh, forces))
