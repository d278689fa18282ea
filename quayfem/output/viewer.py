"""A result folder in a pyvista window."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.io.bricks import outer_faces
from femcore.io.pictures import INK, Scene, Solid, deformed, new_plotter, show_scene
from femcore.mesh.section import COMPONENTS
from femcore.native import MissingLibrary, install_hint
from models.geometry.cut import is_moment
from models.geometry.structure import Part
from quayfem.output.stored import CROWN_WALL, FIELDS
from quayfem.report.units import ENVELOPES, STEEL, unit_of

HELP = "Left and right keys, or the slider: another result.   Drag: turn.   q: close."


def show(folder: str | os.PathLike[str]) -> None:
    """Open the window, and return when it is closed."""
    scenes = read_scenes(Path(folder))
    _require_display(Path(folder))
    Viewer(scenes).plotter.show(title=f"quayfem: {folder}")


def read_scenes(folder: Path) -> dict[str, Scene]:
    """What results.vtu and crown_wall.vtu can show, by name."""
    path = folder / FIELDS
    if not path.is_file():
        raise FileNotFoundError(f"{folder} is no result folder: it has no {FIELDS}. quayfem run writes one")
    import meshio

    with _reading(path):
        grid = meshio.vtu.read(path)
        corners = np.vstack([np.pad(b.data, ((0, 0), (0, 4 - b.data.shape[1])), "edge") for b in grid.cells])
    solid, moved = _read_crown_wall(folder / CROWN_WALL)
    joints = np.concatenate(grid.cell_data["part"]) == Part.JOINT if "part" in grid.cell_data else None
    shell, scenes = Scene(grid.points, corners, greyed=joints, solid=solid), {}
    components = {name: envelope[0] for name, envelope in ENVELOPES.items()} | {
        name: name for name in COMPONENTS
    }
    for name in (*sorted(components, key=lambda name: not is_moment(components[name])), *STEEL):
        if name in grid.point_data:
            kind = "one characteristic combination" if name in COMPONENTS else "ultimate envelope"
            label, values = f"{name} ({unit_of(name)})", grid.point_data[name]
            scene = replace(shell, solid=None) if name in COMPONENTS and moved is None else shell
            scenes[f"{name}: {kind}"] = replace(scene, values=values, label=label, signed=name not in STEEL)
    if "displacement" in grid.point_data:
        bent, _ = deformed(shell, grid.point_data["displacement"], moved)
        scenes["deformation: one characteristic combination"] = bent
    return scenes | {"mesh": replace(shell, edges=bool(scenes))}


def _read_crown_wall(path: Path) -> tuple[Solid | None, Floats | None]:
    """With its movements, unless the combination is of a stage without it."""
    import meshio

    if not path.is_file():
        return None, None
    with _reading(path):
        grid = meshio.vtu.read(path)
        solid = Solid(grid.points, outer_faces(grid.cells_dict["hexahedron20"]))
    return solid, grid.point_data.get("displacement")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a damaged file raises anything
        raise OSError(f"cannot read {path}: {str(error) or 'it is not a VTK mesh'}") from None


class Viewer:
    def __init__(self, scenes: dict[str, Scene], off_screen: bool = False) -> None:
        self.names, self.shown, self._scenes = list(scenes), "", scenes
        self.plotter = new_plotter(off_screen)
        self._slider: Any = None
        self.choose(self.names[0])
        self.plotter.view_vector(scenes[self.shown].eye, (0, 0, 1))
        self.plotter.camera.SetWindowCenter(0, -0.1)  # clear of the colour bar
        self.plotter.camera.zoom(0.9)
        self.plotter.add_axes(color=INK)
        for key, step in (("Right", 1), ("Left", -1)):
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, lambda step=step: self.step(step))
        if len(scenes) > 1:
            self._slider = self.plotter.add_slider_widget(
                lambda place: self.choose(self.names[round(place)]),
                (0, len(scenes) - 1),
                value=0,
                pointa=(0.62, 0.97),
                pointb=(0.97, 0.97),
                color=INK,
                style="modern",
                slider_width=0.02,
                tube_width=0.02,
            )
            self._slider.GetRepresentation().ShowSliderLabelOff()

    def step(self, by: int) -> None:
        self.choose(self.names[(self.names.index(self.shown) + by) % len(self.names)])

    def choose(self, name: str) -> None:
        if name != self.shown:
            self.shown = name
            show_scene(self.plotter, self._scenes[name])
            self.plotter.add_text(f"{name}\n{HELP}", font_size=9, color=INK, name="caption")
        if self._slider:
            self._slider.GetRepresentation().SetValue(self.names.index(name))
        self.plotter.render()


def _require_display(folder: Path) -> None:
    """VTK crashes, or waits for ever, where there is no X server."""
    if sys.platform in ("win32", "darwin"):
        return
    instead = f"Open {folder / 'report.html'} in a browser, or results.vtu in ParaView."
    if not os.environ.get("DISPLAY"):
        raise MissingLibrary(f"there is no display for a window: DISPLAY is not set. {instead}")
    try:
        x11 = ctypes.CDLL("libX11.so.6")
        ctypes.CDLL("libGL.so.1")
    except OSError as error:
        raise MissingLibrary(f"a window needs a system library ({error}). {install_hint()}") from None
    x11.XOpenDisplay.restype = ctypes.c_void_p
    # It stays open: a server that loses its last client resets, and would refuse the window.
    if not x11.XOpenDisplay(None):
        raise MissingLibrary(f"the display {os.environ['DISPLAY']} does not answer. {instead}")
