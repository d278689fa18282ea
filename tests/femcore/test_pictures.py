import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import femcore.io.pictures
from femcore.io.pictures import GREY, Renderer, Scene, Solid, colour_scale, deformed

# Three squares side by side, seen from above: one at -10, a greyed one at 1000, and one at 10.
POINTS = np.array([[x + dx, dy, 0.0] for x in range(3) for dx, dy in ((0, 0), (1, 0), (1, 1), (0, 1))])
COVER = Solid(POINTS[8:] + np.array([0, 0, 0.5]), np.arange(4)[None])  # over the last
SQUARES = Scene(
    POINTS,
    np.arange(12).reshape(3, 4),
    np.repeat([-10.0, 1000.0, 10.0], 4),
    "m11",
    greyed=np.array([False, True, False]),
    eye=(0.0, -0.01, 1.0),
)


def _render(folder, scenes):
    paths = [folder / f"{number}.png" for number in range(len(scenes))]
    with Renderer() as renderer:
        renderer.begin(dict(zip(paths, scenes, strict=True)))
        warnings = renderer.finish()
    return [np.asarray(Image.open(path).convert("RGB")).astype(int) for path in paths], warnings


@pytest.mark.parametrize(
    "worker", [femcore.io.pictures.WORKER, (sys.executable, "-c", "raise SystemExit(1)")]
)
def test_either_renderer_draws_each_scene_by_itself(tmp_path, monkeypatch, worker):
    monkeypatch.setattr(femcore.io.pictures, "WORKER", worker)
    other = replace(SQUARES, values=7 * SQUARES.values, label="another", greyed=None)
    (first, _, covered, again), _ = _render(
        tmp_path, [SQUARES, other, replace(SQUARES, solid=COVER), SQUARES]
    )
    assert np.array_equal(first, again)
    negative, joint, positive = first[200, [200, 600, 1000]]
    assert negative[2] > 2 * negative[0] and positive[0] > 2 * positive[2]
    assert joint == pytest.approx(list(bytes.fromhex(GREY[1:])), abs=20)
    tinted = covered[200, 1000]
    assert tinted[2] > positive[2] + 15 and tinted[0] > 1.5 * tinted[2]  # the red shows through


def test_the_fallback_hides_an_arrow_behind_the_structure():
    def pixels(height):
        arrows = np.array([[[1.2, 0.5, height], [1.8, 0.5, height]]])
        return femcore.io.pictures._sketch(replace(SQUARES, values=None, arrows=arrows)).astype(int)

    assert [(image[..., 0] > 2 * image[..., 1]).any() for image in map(pixels, (0.2, -0.2))] == [True, False]


def test_greyed_elements_do_not_count_in_the_scale():
    assert SQUARES.scale().levels[[0, -1]].tolist() == [-10, 10]


@pytest.mark.parametrize("values", [[], [0.0, 0.0], [700.0, 700.0], [np.nan, -3.0]])
@pytest.mark.parametrize("signed", [True, False])
def test_a_scale_spans_even_values_that_do_not_vary(values, signed):
    levels = colour_scale(np.array(values), signed).levels
    assert (np.diff(levels) > 0).all()
    assert all(levels[0] <= value <= levels[-1] for value in values if np.isfinite(value))


def test_a_rigid_movement_is_no_deformation():
    bending = np.outer(1e-3 * (POINTS[:, 0] - 1.5) ** 2, [0, 0, 1])
    rigid = np.cross([0.01, -0.02, 0.03], POINTS) + np.array([0.5, 0.1, -0.2])
    expected = 1e3 * np.abs(bending[:, 2] - bending[:, 2].mean())
    assert deformed(SQUARES, bending + rigid)[0].values == pytest.approx(expected)
    covered, carried = replace(SQUARES, solid=COVER), np.cross([0.01, -0.02, 0.03], COVER.points) + rigid[0]
    assert len(deformed(covered, rigid)[0].points) == 12
    assert deformed(covered, rigid, carried)[0].values == pytest.approx(np.zeros(16), abs=1e-9)
