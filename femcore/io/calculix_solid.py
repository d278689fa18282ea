"""A solid of ten-node tetrahedra as a CalculiX deck."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from femcore.arrays import Floats
from femcore.solid.system import Elasticity, SolidBed
from femcore.solid.tetrahedra import SolidMesh
from femcore.solve.supports import determinate_supports


def write_solid_deck(
    path: Path, mesh: SolidMesh, elasticity: Elasticity, bed: SolidBed | None, steps: Mapping[str, Floats]
) -> None:
    """One linear step for each of the loads (nodes, 3). Without a bed they must balance.

    The deck's node n + 1 is the mesh's node n, and the bed is lumped into springs at the nodes.
    """
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(f"{line}\n" for line in _model(mesh, elasticity, bed))
        for name, loads in steps.items():
            stream.writelines(f"{line}\n" for line in _step(" ".join(name.split()), loads))


def _model(mesh: SolidMesh, elasticity: Elasticity, bed: SolidBed | None) -> Iterator[str]:
    used = np.unique(mesh.elements)
    yield from ("** Units: m, kN, kPa", "*NODE, NSET=NALL")
    for node, (x, y, z) in zip(used.tolist(), mesh.nodes[used].tolist(), strict=True):
        yield f"{node + 1}, {x:.12g}, {y:.12g}, {z:.12g}"
    for part in np.unique(mesh.part).tolist():
        yield f"*ELEMENT, TYPE=C3D10, ELSET=PART{part}"
        for element in np.flatnonzero(mesh.part == part).tolist():
            yield ", ".join(map(str, [element + 1, *(mesh.elements[element] + 1).tolist()]))
        yield f"*MATERIAL, NAME=CONCRETE{part}\n*ELASTIC\n{elasticity.moduli[part]:.9e}, {elasticity.poisson}"
        yield f"*SOLID SECTION, ELSET=PART{part}, MATERIAL=CONCRETE{part}"
    if bed is None:
        yield "*BOUNDARY"
        for node, axis in np.argwhere(determinate_supports(mesh.nodes[used])).tolist():
            yield f"{used[node] + 1}, {axis + 1}, {axis + 1}"
        return
    # A triangle's corners take no share of a uniform pressure; the little that they get here is rounding.
    springs, element = bed.interpolation.T @ bed.stiffness, len(mesh.elements)
    springs[mesh.elements[:, :4]] = 0.0
    springs[springs < 1e-6 * springs.max(axis=0)] = 0.0
    springs *= bed.stiffness.sum(axis=0) / springs.sum(axis=0).clip(1e-300)
    for node, axis in np.argwhere(springs > 0).tolist():
        element += 1
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=BED{element}\n{element}, {node + 1}"
        yield f"*SPRING, ELSET=BED{element}\n{axis + 1}\n{springs[node, axis]:.9e}"


def _step(name: str, loads: Floats) -> Iterator[str]:
    yield f"** {name}\n*STEP\n*STATIC\n*CLOAD, OP=NEW"
    for node, axis in np.argwhere(np.abs(loads) > 1e-12 * np.abs(loads).max()).tolist():
        yield f"{node + 1}, {axis + 1}, {loads[node, axis]:.9e}"
    yield "*NODE PRINT, NSET=NALL\nU\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP"
