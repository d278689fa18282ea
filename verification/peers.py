"""`femcore.write_deck` writes a deck that CalculiX 2.20 runs unchanged: S4 and S3 elements, one step per load
case, a set per panel. It returns what the deck cannot carry, and repeats that in the deck's first lines.

- **Springs** stand at their own points, tied by equations to their element's corners. They pull as well as
  push, so the deck knows no lift-off.
- **Stages on different supports** share a deck. Each step frees the ground ends of the springs that it does
  not use, so CalculiX finds every reaction itself.
- **A free body** rests on six held translations; our inertia relief is part of its loads.
- **Nodal moments** are couples on the neighbouring nodes.
- **Offsets** are kept; CalculiX gives displacements, and fixes nodes, in the offset mid-plane.
- **Stiffened joint zones** are orthotropic plates that bend, twist and shear alike. Across the joint their
  membrane is too stiff, and they have one eccentricity for both axes.
- **A crown wall** is C3D20 bricks, tied to the shell by springs that the steps of earlier stages release.
- **Triangles** become S3 wedges, which are too stiff in bending.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.calculix import read_tables, run
from femcore.arrays import Floats
from femcore.io.calculix import write_deck
from femcore.mesh.meshing import mesh_patches
from femcore.mesh.shell import ShellMesh, rigid_modes
from femcore.solve.static import ShellSystem
from verification.case import Chapter, Comparison, Comparisons
from verification.shapes import WALL, bed, box_patches, difference, uniform

chapter = Chapter("CalculiX")


def deformation(mesh: ShellMesh, translations: Floats) -> Floats:
    """Translations (nodes, 3) without their rigid motion."""
    modes = rigid_modes(mesh.nodes)[:, :3].reshape(-1, 6)
    return translations.ravel() - modes @ np.linalg.lstsq(modes, translations.ravel())[0]


@chapter.case("A folded box, afloat and on springs", "CalculiX 2.20 on our deck", program="ccx")
def box() -> Comparisons:
    """The two-cell box, with the lowest 0.25 m of its walls four times as stiff in vertical bending. One
    deck has it free under water pressure, then on springs of 1e5 kN/m³ with its front wall pushed. Shown is
    the largest difference over the largest value; a deformation is a displacement without its rigid motion.
    """
    mesh = mesh_patches(box_patches(), 0.25)
    joint = np.where((mesh.centres[:, 2] > 0) & (mesh.centres[:, 2] < 0.25), len(mesh.sections), mesh.section)
    mesh = replace(mesh, section=joint, sections=(*mesh.sections, replace(WALL, bending=(1.0, 4.0))))
    outer, front = mesh.panel > 0, mesh.panel == mesh.panel_names.index("front")
    water = uniform(mesh, mesh.axes[:, 2] * (outer * 10 * (mesh.centres[:, 2] - 4))[:, None])
    push, springs = uniform(mesh, np.outer(front, [3, 20, -10])), bed(mesh, 1e5, 0.25)
    afloat, on_bed = ShellSystem(mesh).solve(water), ShellSystem(mesh, springs=springs).solve(push)
    with tempfile.TemporaryDirectory() as folder:
        steps = {"afloat": afloat.loads[:, :, 0], "on springs": push[:, :, 0]}
        write_deck(deck := Path(folder) / "box.inp", mesh, steps, springs=springs, supports={"afloat": None})
        tables = read_tables(run(deck))
    moved, label = [table[:, 1:] for table in tables["displacements", "NSHELL"]], "0.25 m, S4"
    for name, solution, theirs in zip(steps, (afloat, on_bed), moved, strict=True):
        error = difference(deformation(mesh, solution.displacements[:, :3, 0]), deformation(mesh, theirs))
        yield Comparison(f"{name}: deformation", 0, error, 0.03, label)
    yield Comparison(
        "on springs: displacement", 0, difference(on_bed.displacements[:, :3, 0], moved[1]), 0.01, label
    )
    idle, reactions = (table[:, 1:] for table in tables["forces", "NGROUND"])
    ours = springs.forces(mesh, on_bed.displacements)[:, :, 0]
    yield Comparison("on springs: each spring's force", 0, difference(ours, reactions), 0.01, label)
    held = max(np.abs(idle).max(), np.abs(tables["total force", "NGROUND"][0]).max())
    yield Comparison("afloat: force in the idle springs", 0, held / np.abs(water[:, 2].sum()), 1e-6, label)
