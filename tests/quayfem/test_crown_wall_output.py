"""The crown wall in the drawings, the pictures, the files and the deck."""

import re
import shutil

import meshio
import numpy as np
import pytest

import quayfem
from benchmarks.calculix import read_tables, run
from femcore import read_mesh
from femcore.mesh.shell import vector_areas
from quayfem.output.viewer import read_scenes
from quayfem.report.drawings import drawings
from quayfem.report.inputs import inputs
from quayfem.report.scenes import pictures
from quayfem.report.words import Words
from quayfem.solution.fields import Fields
from verification.shapes import difference

MODEL = {
    "format": 1,
    "structure": {"type": "caisson", "base_level": -3.0, "length": 4.0, "width": 4.0, "height": 4.0}
    | {"cells_along": 1, "cells_across": 1, "partition": 0.2, "base_slab": 0.4, "haunch": 0.0}
    | dict.fromkeys(("front_wall", "back_wall", "side_wall"), 0.3),
    "crown_wall": {"width": 2.6, "top_level": 2.5, "overhang": 0.3, "length": 8.0}
    | {"steps": [{"level": 1.7, "width": 1.9}], "parapet": {"height": 0.9, "width": 0.45}}
    | {"trench": {"setback": 0.65, "width": 0.55, "depth": 0.8}},
    "concrete": {"grade": "C30"},
    "water": {"levels": {"design_high": 0.5, "design_low": 0.0}},
    "cell_fill": {"material": "medium_sand"},
    "backfill": {"material": "rubble"},
    "bed": {"modulus": 1e5},
    "surcharge": {"pressure": 10.0},
    "mooring": {"force": 50.0},
    "mesh": {"size": 0.5},
    "stability": {"reliability": False},
    "stages": {"filled": {}, "service": {}},
}
AREA = 2.9 * 0.7 + 2.2 * 0.8 + 0.45 * 0.9 - 0.55 * 0.8


@pytest.fixture(scope="module")
def result():
    return quayfem.analyse(quayfem.Model.from_dict(MODEL))


def show_stage(monkeypatch, result, stage):
    shown = next(n for n, each in enumerate(result.combinations) if each.situation.stage == stage)
    monkeypatch.setattr(Fields, "most_bending", lambda fields: shown)
    return shown


def volume(solid):
    faces = solid.points[solid.quads]
    return (faces.mean(axis=1) * vector_areas(faces)).sum() / 3


def areas(svg, style):
    paths = re.findall(rf'class="{style}" d="M([^Z]+)Z"', svg)
    corners = (np.array(path.split(), float).reshape(-1, 2).T for path in paths)
    return [abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in corners]


def test_the_drawings_have_the_true_section(result):
    site = result.model.with_values({"water.levels.construction": 0.25}).build_site()
    drawn = drawings(site, Words("en"))
    (crown,), (_, on_top) = areas(drawn.section, "crown"), areas(drawn.section, "soil0")
    # The fill lies on the step but not in the trench, and is drawn to 0.16 heights behind the structure.
    assert on_top / crown == pytest.approx((0.7 * 0.8 + (1.4 + 0.16 * 5.5) * 1.5) / AREA, rel=2e-3)
    assert "construction +0.25" in drawn.section
    texts = {text.strip() for text in re.findall(r">([^<]+)<", drawn.crown_wall)}
    assert {"300", "2600", "2900", "450", "550", "700", "800", "900", "+3.40", "+1.70"} <= texts
    plain = result.model.with_values({"crown_wall": {"width": 2.0, "top_level": 2.5}})
    assert drawings(plain.build_site(), Words("en")).crown_wall is None


def test_the_inputs_show_what_the_defaults_came_to(result):
    used = {f"{row.table}.{row.key}": row.value for row in inputs(result) if not row.given}
    expected = {"crown_wall.grade": "C30", "crown_wall.elastic_modulus": 3e7, "water.levels.construction": 0}
    assert {key: used[key] for key in expected} == expected


@pytest.mark.parametrize("stage", ["filled", "service"])
def test_pictures_and_the_viewer_show_it_only_in_its_stage(result, stage, monkeypatch, tmp_path):
    shown, there = show_stage(monkeypatch, result, stage), stage == "service"
    result.write(tmp_path, report=False)
    drawn, viewed = {name: each.scene for name, each in pictures(result).items()}, read_scenes(tmp_path)
    for scene in (drawn["mesh"], viewed["mesh"], viewed["m11_max: ultimate envelope"]):
        assert volume(scene.solid) == pytest.approx(4 * AREA)
    for scene in (drawn["moment_m11"], viewed["m11: one characteristic combination"]):
        assert bool(scene.solid) == there
    for scene in (
        drawn["loads"],
        drawn["deformation"],
        viewed["deformation: one characteristic combination"],
    ):
        assert scene.points[:, 2].max() == pytest.approx(3.4 if there else 1.0, abs=0.4)
    stored = meshio.vtu.read(tmp_path / "crown_wall.vtu").point_data
    assert np.array_equal(stored.get("displacement"), result.fields.crown_movements(shown))
    assert len(quayfem.open_results(tmp_path).fields.points) == len(result.fields.mesh.points.node)


def test_its_file_goes_with_a_run_that_has_none(result, tmp_path):
    result.write(tmp_path, report=False)
    assert "crown_wall.vtu" in quayfem.open_results(tmp_path).summary["files"]
    (tmp_path / "crown_wall.vtu").write_text("damaged")
    with pytest.raises(OSError, match=r"cannot read .*crown_wall\.vtu"):
        read_scenes(tmp_path)
    quayfem.analyse(result.model.with_values({"stages": {"filled": {}}})).write(tmp_path, report=False)
    assert not (tmp_path / "crown_wall.vtu").exists() and read_scenes(tmp_path)["mesh"].solid is None


@pytest.mark.parametrize("name", ["a.b.vtu", "a.b.msh"])
def test_an_exported_mesh_has_it_beside(result, tmp_path, name):
    (note,) = quayfem.export(result.model, tmp_path / name)
    assert {file.name for file in tmp_path.iterdir()} == {name, "a.b.crown_wall.vtu"}
    assert "a.b.crown_wall.vtu" in note
    assert len(read_mesh(tmp_path / name).elements) == len(result.fields.mesh.elements)
    bricks = meshio.vtu.read(tmp_path / "a.b.crown_wall.vtu")
    assert np.ptp(bricks.points, axis=0) == pytest.approx([4.0, 2.9, 2.4])
    (note,) = quayfem.export(result.model.with_values({"stages": {"filled": {}}}), tmp_path / name)
    assert "of another model" in note


def test_the_deck_joins_it_in_service_and_says_what_it_leaves_out(result, tmp_path):
    deck, resting = tmp_path / "job.inp", result.model.with_values({"crown_wall.connection": "resting"})
    notes, text = " ".join(quayfem.export(resting, deck)), deck.read_text(encoding="utf-8")
    assert all(words in notes and words in text for words in ("order of building", "only rests"))
    assert re.findall(r"(?:NSOLID|TIEENDS)(?=, 1, 3)", text) == ["NSOLID", "TIEENDS"]
    assert (
        re.search(r"\*\* Step \d+: (\w+)", text[: text.index("TIEENDS, 1, 3")].rpartition("*END")[2])[1]
        == "service"
    )
    notes = quayfem.export(resting, deck, result.case_set.cases[0].name)
    assert "C3D20" not in deck.read_text(encoding="utf-8") and "crown wall" not in " ".join(notes)


@pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX is not installed")
@pytest.mark.parametrize("name", ["service, mooring", "service, surcharge, design_low"])
def test_calculix_repeats_a_case_on_the_crown_wall(result, tmp_path, name):
    """One case has the row's loads, and the other is solved per unit."""
    quayfem.export(result.model, deck := tmp_path / "job.inp", name)
    tables, cases, (basis,) = read_tables(run(deck)), result.case_set.cases, result.fields.bases
    number = [case.name for case in cases].index(name)
    column, size = basis.columns[list(basis.cases).index(number)], 10.0 if "surcharge" in name else 1.0
    for nodes, ours in (("NSHELL", basis.movements), ("NSOLID", basis.crown_movements)):
        assert difference(size * ours[:, :, column], tables["displacements", nodes][0][:, 1:]) < 0.02
