"""The perforated caisson against a 3D solid, and against itself on a finer mesh.

`python -m verification.perforated [MODEL]...` prints the first, and the second for each model file.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

import quayfem
from femcore.arrays import Flags, Floats
from femcore.cuts import section_cut
from femcore.meshing import mesh_patches
from femcore.recovery import point_forces
from femcore.static import ShellSystem
from models.actions.load import FaceLoad, pressure
from models.caisson.table import Caisson
from models.geometry.cut import CUT_COMPONENTS, cut_axes
from models.inputs.materials import Concrete
from models.mesh_loads import nodal_loads
from models.structure import Structure
from verification.buttress import _print, on_halving

DATA = Path(__file__).parents[1] / "tests/data/perforated_solid.json"
SOLID = json.loads(DATA.read_text(encoding="utf-8"))
COMPARED = {  # what the design sections read, but for forces that are next to nothing there
    "support": ("Mb",),
    "end of haunch": ("Mb", "Q"),
    "hole": ("Mb",),
    "mid-span": ("Mb",),
    "post": ("N",),
}
IN_PLANE = {"hole": ("V",)}  # of the top beam, which carries the load on the top


def uniform(structure: Structure, exposure: str, value: float) -> FaceLoad:
    """On the front wall's own concrete."""
    faces = structure.faces.concrete
    own = faces[(faces.exposure == exposure) & (faces.panel == "front_wall")]
    if exposure == "top":  # without the haunches
        own = own[np.ptp(own.corners[:, :, 0], axis=1) > 1]
    return pressure(own, lambda z: np.full_like(z, value), ())


def front_wall_cuts(
    structure: Structure, size: float, loads: list[FaceLoad], is_held: Callable[[Floats], Flags]
) -> Callable[[Floats], dict[str, float]]:
    """Solve with some nodes fixed; the result reads a cut about its middle."""
    mesh = mesh_patches(structure.patches(size), size)
    nodal, squeezing = nodal_loads(mesh, size, [loads])
    system = ShellSystem(mesh, np.repeat(is_held(mesh.nodes)[:, None], 6, axis=1))
    forces = point_forces(mesh, system.solve(nodal, squeezing=squeezing)).ravel()
    axes = mesh.axes[mesh.elements_of("front_wall")[0]]

    def read(line: Floats) -> dict[str, float]:
        values = cut_axes(line, axes) @ (section_cut(mesh, "front_wall", line) @ forces)
        return dict(zip(CUT_COMPONENTS, values.tolist(), strict=True))

    return read


def against_solid(shape: str, finer: float = 1.0) -> dict[str, tuple[float, float]]:
    """By reading: the shell's value and the solid's."""
    solid = SOLID["shapes"][shape]
    table = Caisson.model_validate(SOLID["structure"] | {"perforation": solid["perforation"]})
    structure = table.build(Concrete.model_validate(SOLID["concrete"]))
    loads = [uniform(structure, "front", SOLID["on_face"]), uniform(structure, "top", SOLID["on_top"])]
    held = table.base_slab + table.haunch + 1e-6
    read, found = front_wall_cuts(structure, 0.4 / finer, loads, lambda nodes: nodes[:, 2] < held), {}
    for reading in solid["readings"]:
        beam, name, shell = reading["beam"], reading["name"], read(np.array(reading["line"]))
        for component in COMPARED[name] + (IN_PLANE.get(name, ()) if beam == "top" else ()):
            found[f"{beam} beam, {name}, {component}"] = shell[component], reading["values"][component]
    return found


if __name__ == "__main__":
    for shape in SOLID["shapes"]:
        _print(f"{shape} holes: shell, solid", against_solid(shape))
    for path in sys.argv[1:]:
        _print(f"{path}: default mesh, half of it", on_halving(quayfem.load(path)))
