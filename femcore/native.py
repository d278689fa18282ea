"""System libraries that the gmsh wheel and the renderer need, and the command that installs them."""

import shutil
from typing import Any

_COMMANDS = {
    "apt-get": "sudo apt-get install -y libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1"
    " libgomp1 libosmesa6",
    "dnf": "sudo dnf install -y mesa-libGLU libXcursor libXft libXinerama libXrender libgomp mesa-libEGL"
    " mesa-dri-drivers",
}


class MissingLibrary(RuntimeError):
    """A system library is not installed; the message has the command that mends it."""


def install_command() -> str:
    """For this system's package manager, or nothing if it is not known."""
    return next((command for manager, command in _COMMANDS.items() if shutil.which(manager)), "")


def install_hint() -> str:
    if command := install_command():
        return f"Install them with: {command}"
    return "Install your system's GLU, Xcursor, Xft, Xinerama, Xrender, OpenMP and OSMesa libraries."


def import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise MissingLibrary(f"gmsh needs system libraries ({error}). {install_hint()}") from None
    return gmsh
