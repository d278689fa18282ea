"""Shell finite elements. Knows no quay.

Names are imported on first use, so that reading a model file never waits for numba or gmsh.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "COMPONENTS": "section",
    "Section": "section",
    "Patch": "patch",
    "ShellMesh": "mesh",
    "mesh_patches": "meshing",
    "shell_mesh": "panels",
    "read_mesh": "files",
    "write_mesh": "files",
    "write_results": "files",
    "write_deck": "calculix",
    "anchor": "anchors",
    "surface_loads": "anchors",
    "Springs": "supports",
    "ShellSystem": "static",
    "Solution": "static",
    "combine_on_springs": "contact",
    "element_forces": "recovery",
    "point_forces": "recovery",
    "forces_at": "recovery",
    "section_cut": "cuts",
    "MeshError": "errors",
    "NoSolution": "errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"femcore has no {name!r}")
    return getattr(import_module(f"femcore.{_HOMES[name]}"), name)
