"""Pictures of shells: by pyvista in a child process, or by matplotlib where that cannot render.

VTK ends the whole process when it finds no OpenGL, so it never draws in the caller's.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from femcore.arrays import Flags, Floats, Ints
from femcore.mesh.shell import rigid_modes, vector_areas
from femcore.native import install_hint

GREY, CONCRETE, INK, ARROW = "#969ba1", "#dcd9d2", "#30363d", "#b3261e"
SIZE = (1200, 1000)
BAR_FONTS = {"title_font_size": 30, "label_font_size": 26, "unconstrained_font_size": True}
BAR_PLACE = {"vertical": False, "position_x": 0.1, "position_y": 0.02, "width": 0.8, "height": 0.075}
EXAGGERATION = 0.04  # the greatest deformation that is drawn, over the size of the shell
OPACITY = 0.3  # of a solid, through which the shell must show
TIMEOUT = 120.0  # seconds
WORKER = (sys.executable, "-P", "-c", "from femcore.io.pictures import _work; _work()")


@dataclass(frozen=True, eq=False)
class Scale:
    """Bands of colour between evenly spaced round levels."""

    levels: Floats
    colours: NDArray[np.uint8]  # (bands, 3)

    def band(self, values: Floats) -> Ints:
        return np.searchsorted(self.levels[1:-1], values)


def colour_scale(values: Floats, signed: bool = True) -> Scale:
    """Signed values are red above zero and blue below; others run from light to dark."""
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if signed or high - low < 1e-6 * max(abs(high), 1):
        low, high = min(low, 0.0), max(high, 0.0)
    locator = MaxNLocator(11, steps=[1, 2, 2.5, 5, 10])
    levels = np.asarray(locator.tick_values(low, high if high - low > 1e-9 else low + 1))
    middles = (levels[1:] + levels[:-1]) / 2
    if signed:
        depths = np.sign(middles) * np.abs(middles / np.abs(middles).max()) ** 0.8
        colours = colormaps["RdBu_r"](0.5 + 0.45 * depths, bytes=True)
    else:
        colours = colormaps["YlGnBu"](np.linspace(0.04, 0.88, len(middles)), bytes=True)
    return Scale(levels, colours[:, :3])


class Solid(NamedTuple):
    """The surface of a solid that stands on the shell."""

    points: Floats
    quads: Ints  # (faces, 4), turning about the outward normal


@dataclass(frozen=True, eq=False)
class Scene:
    """A surface. Values belong to points, so give result points, and nothing is averaged across a fold."""

    points: Floats
    corners: Ints  # (elements, 4); -1 ends a triangle
    values: Floats | None = None
    label: str = ""  # symbols and units: the renderer's font has no Chinese
    signed: bool = True
    greyed: Flags | None = None  # elements that show no value, and do not count in the scale
    edges: bool = False
    arrows: Floats | None = None  # (count, 2, 3): tail and tip
    eye: tuple[float, float, float] = (0.75, -1.0, 0.7)  # the direction from which it is seen
    trimmed: float = 0.0  # the share of the values, at each end, that lie beyond the colour scale
    solid: Solid | None = None  # translucent, and without values

    @property
    def quads(self) -> Ints:
        return np.where(self.corners < 0, self.corners[:, 2:3], self.corners)

    @property
    def shown(self) -> Flags:
        return np.ones(len(self.corners), bool) if self.greyed is None else ~self.greyed

    @property
    def title(self) -> str:
        """A trimmed scale hides the extremes, so the title gives them."""
        if not self.trimmed or self.values is None or not self.shown.any():
            return self.label
        values = self.values[self.quads[self.shown]]
        return f"{self.label};  min {values.min():.0f}, max {values.max():.0f}"

    def scale(self) -> Scale:
        assert self.values is not None
        values = self.values[self.quads[self.shown]].ravel()
        if self.trimmed and len(values):
            values = np.quantile(values, [self.trimmed, 1 - self.trimmed])
        return colour_scale(values, self.signed)


class DeformedScene(NamedTuple):
    scene: Scene
    magnification: float


def deformed(shell: Scene, movements: Floats, of_solid: Floats | None = None) -> DeformedScene:
    """The movements without the shell's rigid-body part, magnified by a round factor.

    A solid is coloured like the shell. Without its movements it is left out.
    """
    points, corners, whole = shell.points, shell.corners, movements
    if shell.solid and of_solid is not None:
        used, quads = np.unique(shell.solid.quads, return_inverse=True)
        corners = np.vstack([corners, len(points) + quads.reshape(-1, 4)])
        points, whole = np.vstack([points, shell.solid.points[used]]), np.vstack([movements, of_solid[used]])
    modes = rigid_modes(points - shell.points.mean(axis=0))[:, :3]
    bent = whole - modes @ np.linalg.lstsq(modes[: len(movements)].reshape(-1, 6), movements.ravel())[0]
    factor = float(f"{EXAGGERATION * np.ptp(points, axis=0).max() / max(np.abs(bent).max(), 1e-9):.0e}")
    sizes, label = 1e3 * np.linalg.norm(bent, axis=1), f"u (mm), ×{factor:g}"
    scene = Scene(points + factor * bent, corners, sizes, label, signed=False, eye=shell.eye)
    return DeformedScene(scene, factor)


class Renderer:
    """A drawing process. It starts at once, so that pyvista loads while the caller does other work."""

    def __init__(self) -> None:
        self._scenes: dict[Path, Scene] = {}
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._process: subprocess.Popen[bytes] | None = None
        search = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        with suppress(OSError):
            self._process = subprocess.Popen(
                (*WORKER, self._folder.name),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(search)},
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stop()
        self._folder.cleanup()

    def begin(self, scenes: Mapping[Path, Scene]) -> None:
        """Hand over all the scenes, each by the path of its PNG file."""
        self._scenes = dict(scenes)
        Path(self._folder.name, "scenes").write_bytes(pickle.dumps(list(scenes.values())))
        if self._process and self._process.stdin:
            self._process.stdin.close()

    def finish(self) -> list[str]:
        """Wait for the files; matplotlib draws those that did not come. Gives a warning if it had to."""
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(TIMEOUT)
        self._stop()
        warnings = []
        for number, (path, scene) in enumerate(self._scenes.items()):
            drawn = Path(self._folder.name, f"{number}.png")
            if drawn.exists():
                path.write_bytes(drawn.read_bytes())
            else:
                warnings = [f"pyvista could not render, so matplotlib drew the pictures. {install_hint()}"]
                _save(_sketch(scene), path)
        return warnings

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
            if self._process.stdin:
                self._process.stdin.close()


def new_plotter(off_screen: bool) -> Any:
    import pyvista

    plotter: Any = pyvista.Plotter(off_screen=off_screen, window_size=list(SIZE), lighting="none")
    plotter.add_light(pyvista.Light(position=(-0.35, 0.25, 0.9), light_type="camera light"))
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    return plotter


def show_scene(plotter: Any, scene: Scene) -> None:
    """Replace the scene in a pyvista plotter, and leave its camera alone."""
    import pyvista

    for title in list(plotter.scalar_bars.keys()):
        plotter.remove_scalar_bar(title, render=False)
    for name in ("greyed", "shell", "folds", "solid", "outline", "arrows"):
        plotter.remove_actor(name, reset_camera=False, render=False)

    def surface(chosen: Flags) -> Any:
        return pyvista.PolyData.from_regular_faces(scene.points, scene.quads[chosen].astype(int))

    add = partial(plotter.add_mesh, render=False, reset_camera=False)
    edges = {"show_edges": scene.edges, "edge_opacity": 0.3 if scene.values is None else 0.12}
    add_faces = partial(add, edge_color=INK, ambient=0.68, diffuse=0.38, **edges)
    if not scene.shown.all():
        add_faces(surface(~scene.shown), name="greyed", color=GREY)
    if scene.values is None and scene.shown.any():
        add_faces(surface(scene.shown), name="shell", color=CONCRETE)
    elif scene.shown.any():
        scale, table = scene.scale(), pyvista.LookupTable()
        table.values = np.pad(scale.colours, ((0, 0), (0, 1)), constant_values=255)
        table.scalar_range = scale.levels[0], scale.levels[-1]
        labels = {"title": f"{scene.title}\n", "n_labels": len(scale.levels), "fmt": "%.4g", "color": INK}
        bar = labels | BAR_FONTS | BAR_PLACE | {"render": False}
        add_faces(surface(scene.shown), name="shell", scalars=scene.values, cmap=table, scalar_bar_args=bar)
    folds = surface(np.ones(len(scene.corners), bool)).clean().extract_feature_edges(25, manifold_edges=False)
    if folds.n_points:
        add(folds, name="folds", color=INK, line_width=1.4 + scene.edges)
    if scene.solid:
        solid = pyvista.PolyData.from_regular_faces(scene.solid.points, scene.solid.quads.astype(int)).clean()
        opacity = 2 * OPACITY if scene.edges else OPACITY  # its edges fade with it
        add_faces(solid, name="solid", color=GREY, opacity=opacity, culling="back", edge_opacity=1.0)
        add(solid.extract_feature_edges(25, manifold_edges=False), name="outline", color=INK, opacity=0.6)
    if scene.arrows is not None and len(scene.arrows):
        add(_arrows(scene), name="arrows", color=ARROW, ambient=0.4)


def _arrows(scene: Scene) -> Any:
    """Shafts with heads of one size, so that only the length tells the load."""
    import pyvista

    assert scene.arrows is not None
    tails, tips = scene.arrows[:, 0], scene.arrows[:, 1]
    head = 0.022 * float(np.ptp(scene.points, axis=0).max())
    lengths = np.linalg.norm(tips - tails, axis=1, keepdims=True)
    ways, heads = (tips - tails) / lengths, np.minimum(head, 0.8 * lengths)
    ends = pyvista.PolyData(tips)
    ends["way"] = ways * heads
    cone = pyvista.Cone(center=(-0.5, 0, 0), radius=0.3, resolution=10)
    shafts = pyvista.line_segments_from_points(np.hstack([tails, tips - ways * heads]).reshape(-1, 3))
    return ends.glyph(orient="way", scale="way", geom=cone) + shafts.tube(radius=head / 14, n_sides=6)


def _camera(scene: Scene) -> tuple[Floats, Floats, float]:
    """Its axes (right, up, towards the eye), what it looks at, and half the height that it sees."""
    eye = np.array(scene.eye) / np.linalg.norm(scene.eye)
    right = np.cross([0.0, 0.0, 1.0], eye)
    right /= np.linalg.norm(right)
    axes = np.array([right, np.cross(eye, right), eye])
    points = scene.points[np.unique(scene.quads)]
    points = np.vstack([points, scene.solid.points]) if scene.solid else points
    seen = (points if scene.arrows is None else np.vstack([points, *scene.arrows])) @ axes.T
    bar = 0.0 if scene.values is None else 0.13  # the share of the height that the colour bar takes
    width, height, _ = np.ptp(seen, axis=0)
    half = 0.52 * max(width * SIZE[1] / SIZE[0], height / (1 - bar))
    centre = (seen.max(axis=0) + seen.min(axis=0)) / 2
    centre[1] -= bar * half
    return axes, centre @ axes, float(half)


def _work() -> None:
    folder, plotter = Path(sys.argv[1]), new_plotter(off_screen=True)
    plotter.show(auto_close=False)
    sys.stdin.read()  # it closes when the scenes are there
    for number, scene in enumerate(pickle.loads((folder / "scenes").read_bytes())):
        show_scene(plotter, scene)
        axes, centre, half = _camera(scene)
        plotter.camera_position = [centre + 20 * half * axes[2], centre, axes[1]]
        plotter.camera.parallel_scale = half
        plotter.reset_camera_clipping_range()
        plotter.render()
        pixels = plotter.screenshot(return_img=True)
        assert pixels is not None and pixels.min() < pixels.max()  # a broken driver gives a blank picture
        _save(pixels, folder / "part.png")
        (folder / "part.png").replace(folder / f"{number}.png")
    os._exit(0)  # skips VTK's slow clean-up


def _sketch(scene: Scene) -> NDArray[np.uint8]:
    """Elements of one colour each, the furthest first."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.collections import PolyCollection
    from matplotlib.colorbar import Colorbar
    from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgb, to_rgba
    from matplotlib.figure import Figure

    view, centre, half = _camera(scene)
    figure = Figure(figsize=(SIZE[0] / 150, SIZE[1] / 150), dpi=150)
    canvas, wide = FigureCanvasAgg(figure), half * SIZE[0] / SIZE[1]
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-wide, wide), ylim=(-half, half))
    axes.set_axis_off()
    colours = np.tile(to_rgb(CONCRETE), (len(scene.corners), 1))
    if scene.values is not None:
        scale = scene.scale()
        colours = scale.colours[scale.band(scene.values[scene.quads].mean(axis=1))] / 255
        bands, norm = ListedColormap(scale.colours / 255), BoundaryNorm(scale.levels, len(scale.colours))
        bar = figure.add_axes((0.1, 0.05, 0.8, 0.025), title=scene.title)
        Colorbar(bar, cmap=bands, norm=norm, orientation="horizontal", ticks=scale.levels.tolist())
    colours[~scene.shown] = to_rgb(GREY)
    corners = ((scene.points - centre) @ view.T)[scene.quads]
    normals = vector_areas(corners)
    colours *= 0.72 + 0.28 * np.abs(normals @ [[-0.3], [0.4], [0.86]]) / np.linalg.norm(normals, 2, 1, True)
    order = np.argsort(corners[:, :, 2].mean(axis=1))
    polygons, fill = list(corners[order, :, :2]), colours[order]
    outline = fill * (0.5 if scene.edges else 1.0)
    axes.add_collection(PolyCollection(polygons, facecolors=fill, edgecolors=outline, linewidths=0.3))
    if scene.solid:  # it stands on top and is seen from above, so nothing hides it
        faces = ((scene.solid.points - centre) @ view.T)[scene.solid.quads]
        facing, tint = list(faces[vector_areas(faces)[:, 2] > 0, :, :2]), to_rgba(GREY, OPACITY)
        axes.add_collection(PolyCollection(facing, facecolors=[tint], edgecolors=INK, linewidths=0.2))
    if scene.arrows is not None and len(scene.arrows):
        arrows, low, high = (scene.arrows - centre) @ view.T, corners.min(axis=1), corners.max(axis=1)
        hidden = [
            ((low[:, :2] < at[:2]) & (at[:2] < high[:, :2])).all(1) @ (low[:, 2] > at[2])
            for at in arrows[:, 0]
        ]
        tails, tips = arrows[~np.array(hidden), :, :2].transpose(1, 2, 0)
        axes.quiver(*tails, *(tips - tails), color=ARROW, angles="xy", scale_units="xy", scale=1, width=0.002)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def _save(pixels: NDArray[np.uint8], path: Path) -> None:
    """With a palette, which makes the file a third as large, and without the blank rows above."""
    from PIL import Image

    top = max(int((pixels[:, :, :3].min(axis=(1, 2)) < 250).argmax()) - 20, 0)
    image = Image.fromarray(pixels[top:, :, :3])
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, "PNG")
