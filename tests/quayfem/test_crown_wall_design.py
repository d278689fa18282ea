"""The crown wall's design, against CalculiX solids, statics and sections worked by hand."""

import csv
import json
import math
from copy import deepcopy
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quayfem
from models.actions import wall_waves
from models.actions.staging import stage_loads
from models.concrete.beam import BeamMaterials
from models.concrete.grades import concrete_grade, steel_grade
from models.concrete.rules import DesignRules
from models.findings import CheckKind
from models.geometry.beam_section import beam_section, cantilevers
from quayfem.crown_wall.cuts import M22, Q2, _line_means, beam_cuts, root_forces
from quayfem.crown_wall.service import InService
from quayfem.report.page import content
from quayfem.report.words import Words

ROOT = Path(__file__).parents[2]
SOLIDS = json.loads((ROOT / "tests/data/crown_wall_solids.json").read_text())["cases"]
C30 = BeamMaterials(concrete_grade("C30"), steel_grade("HRB400"), DesignRules())
RECTANGLE = np.array([(0, 0), (2, 0), (2, 3), (0, 3)], float)
ANGLE = np.array([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)], float)


def analysed(case, crown_wall=None, **tables):
    model = deepcopy(SOLIDS[case]["model"]) | tables | {"mesh": {"size": 1.0}}
    model["crown_wall"] = {
        k: v for k, v in (model["crown_wall"] | (crown_wall or {})).items() if v is not None
    }
    return quayfem.analyse(quayfem.Model.from_dict(model))


solved = cache(analysed)


def in_service(result):
    site, fields = result.site, result.fields
    return InService(result.model.reinforcement, site, site.crown_wall, fields.fe_model.solid.bricks, fields)


def cuts_of(result, axis=0):
    return beam_cuts(in_service(result), stage_loads(result.site, result.case_set.cases), axis)


def due_to(result, load, forces):
    numbers = {
        c.name: n for n, c in enumerate(in_service(result).combinations) if c.state == "characteristic"
    }
    return forces[..., numbers[f"service, design_low: {load}"]] - forces[..., numbers["service, design_low"]]


def check(result, name):
    return next(check for check in result.checks if check.name == name)


def force(result, part, component, extreme, state="ultimate"):
    wanted = part, component, extreme, state
    return next(f for f in result.crown_wall.forces if (f.part, f.component, f.extreme, f.state) == wanted)


def point_load(at, force):
    return [{"name": "pull", "member": "crown_wall", "at": at, "force": force}]


def test_a_rectangle_has_the_textbooks_properties():
    section = beam_section(RECTANGLE)
    assert section.inertia == pytest.approx(np.diag([3 * 2**3 / 12, 2 * 3**3 / 12]))
    assert section.shear_areas == pytest.approx([4.0, 4.0])
    assert section.torsion_modulus == pytest.approx(2**2 * (3 * 3 - 2) / 6, rel=0.01)


def test_an_angle_bends_about_its_principal_axes():
    """A = 5, the centroid at 1.1, Iy = Iz = 3.6167 and Iyz = −1.8. The top's inner corner is the worst."""
    section, inertia, product = beam_section(ANGLE), 27 / 3 + 2 / 3 - 5 * 1.1**2, -1.8
    stress = (1.9 * inertia + 0.1 * product) / (inertia**2 - product**2)
    assert section.stresses(np.array([0, 0, 0, 0, 1000.0, 0]), section.corners).max() == pytest.approx(stress)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e4, 1e4), min_size=6, max_size=6))
def test_the_stresses_balance_the_forces_and_the_bars_take_all_the_tension(forces):
    section, forces = beam_section(ANGLE), np.array(forces)
    pulls, (y, z) = 1e3 * section.stresses(forces, section.fibres) * section.areas, section.fibres.T
    assert [pulls.sum(), pulls @ z, -pulls @ y] == pytest.approx(forces[[0, 4, 5]], abs=1e-6)
    assert section.face_tensions(forces).sum() == pytest.approx(pulls[pulls > 0].sum(), abs=1e-6)


def test_a_rectangles_bars_and_stirrups_by_hand():
    section = beam_section(RECTANGLE)
    assert C30.bars(section, np.array([0, 0, 0, 0, -3600.0, 0])) == pytest.approx([0, 5000, 0, 0], abs=1e-6)
    share = 1 - 0.35 * 1.43 / (6.0 / 4)
    stirrups = C30.stirrups(section, np.array([0, 0, 6000.0, 0, 0, 0]))
    assert stirrups == pytest.approx([0, 1.1 * share * 6000 / (0.8 * 3 * 0.36)])
    assert not C30.stirrups(section, np.array([0, 0, 3000.0, 0, 0, 0])).any()


@pytest.mark.parametrize(
    ("corners", "found"),
    [
        (RECTANGLE, []),
        ([(0, 0), (4, 0), (4, 2), (3, 2), (3, 3), (0, 3)], []),  # a low step
        (ANGLE, [(1, 1, 1.0, (0, 1), False)]),  # the leg lies on the structure
        (
            [(0, 0), (4, 0), (4, 3), (3, 3), (3, 2), (0.5, 2), (0.5, 3), (0, 3)],
            [(1, 1, 2.0, (0, 0.5), True), (1, 1, 2.0, (3, 4), True)],
        ),
        ([(0, 0), (3, 0), (3, 3), (-1, 3), (-1, 2.5), (0, 2.2)], [(0, -1, 0.0, (2.2, 3), False)]),
        ([(-2, 0), (3, 0), (3, 1), (-2, 1)], [(0, -1, 0.0, (0, 1), False)]),
        ([(0, 0), (12, 0), (12, 1), (0, 1)], [(0, 1, 10.0, (0, 1), False)]),
    ],
)
def test_the_thin_parts_are_found_from_the_polygon(corners, found):
    parts = cantilevers(np.array(corners, float), (0.0, 10.0))
    assert [(p.axis, p.way, p.root, p.faces, p.beside_trench) for p in parts] == found


@pytest.mark.parametrize(("case", "limit"), [("stepped", 0.05), ("trench", 0.05), ("pier", 0.1)])
def test_the_beams_forces_agree_with_the_solids(case, limit):
    """Between its planes ours are interpolated. The error is a share of the greatest like force."""
    result, names = solved(case), ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    cuts, rows = cuts_of(result), [row for row in SOLIDS[case]["crown_rows"] if row["component"] in names]
    x = cuts.centroids[:, 0] + np.resize([-1e-9, 1e-9], len(cuts.centroids))
    for row in rows:
        along = due_to(result, row["load"], cuts.forces[:, names.index(row["component"])])
        like = [abs(other["value"]) for other in rows if other["component"][0] == row["component"][0]]
        assert np.interp(row["at"][0], x, along) == pytest.approx(row["value"], abs=limit * max(like))
        assert cuts.centroids[0, 1:] == pytest.approx(row["at"][1:], abs=1e-4)


@pytest.mark.parametrize("case", ["stepped", "pier"])
def test_the_forces_jump_by_the_bollards(case):
    result, (load,) = solved(case), SOLIDS[case]["model"]["point_load"]
    cuts = cuts_of(result)
    at = np.flatnonzero(np.isclose(cuts.centroids[:, 0], load["at"][0]))
    before, after = due_to(result, "pull", cuts.forces[at])
    moment = np.cross(load["at"] - cuts.centroids[at[0]], load["force"])
    assert before - after == pytest.approx([*load["force"], *moment])
    assert before[1:4] == pytest.approx(-after[1:4], rel=0.02)  # by symmetry


def test_a_cap_is_a_beam_both_ways():
    """A square pier that is loaded along x, and the same turned by a right angle."""
    first = analysed("pier", point_load=point_load([2.0, 4.5, 12.0], [300.0, 200.0, -500.0]))
    turned = analysed("pier", point_load=point_load([4.5, 2.0, 12.0], [-200.0, 300.0, -500.0]))
    along_x, along_y = (
        due_to(first, "pull", cuts_of(first).forces),
        due_to(turned, "pull", cuts_of(turned, 1).forces),
    )
    assert along_y == pytest.approx(along_x, abs=0.02 * np.abs(along_x).max())


def test_the_trenchs_wall_agrees_with_the_solid():
    result = solved("trench")
    service = in_service(result)
    points, basis = root_forces(service, cantilevers(service.crown.section, (0.0, 8.0))[0])
    forces = due_to(result, "pull", basis @ service.weights)
    for row in SOLIDS["trench"]["crown_rows"]:
        if row["load"] == "pull" and row["component"] in ("m22", "q2"):
            along = forces[:, M22 if row["component"] == "m22" else Q2]
            ours = np.interp(row["at"][0], points[:, 0], along)
            assert ours == pytest.approx(
                row["value"], abs=(0.03 if along.max() > 0 else 0.11) * abs(along).max()
            )


def test_nodal_forces_give_back_a_load_that_varies_linearly():
    """Under p = x, a brick from a to b has the nodal forces (b − a) × (a, 2a + 2b, b) / 6."""
    forces = np.array([0, 2, 1, 0, 0]) / 6 + 2 * np.array([0, 0, 1, 8, 3]) / 6
    _, stations, means = _line_means(np.array([0.0, 1.0, 3.0]), 0.4)
    assert means @ forces == pytest.approx(stations)


def test_a_thin_crown_wall_with_a_trench_has_bars_however_low_its_stress():
    result = solved("trench")
    assert check(result, "crown_wall: bending").utilisation < 0.6
    assert "The crown wall needs bars along it" in result.verdict
    upright = [row for row in result.crown_wall.bars if row.bars == "sea face, upright"]
    assert len(upright) == 2 and all(row.provided >= 0.002 * 900 * 1000 for row in upright)


def test_a_parapet_and_an_overhang_are_in_equilibrium():
    section = [
        [0, 9],
        [3, 9],
        [3, 11],
        [0.9, 11],
        [0.9, 12],
        [0.5, 12],
        [0.5, 11],
        [-1.5, 11],
        [-1.5, 10.5],
        [0, 10.5],
    ]
    shape = {"section": section, "width": None, "trench": None, "embedment": None}
    result = analysed("trench", shape, point_load=point_load([5.0, 0.7, 12.0], [0.0, 100.0, 0.0]))
    service = in_service(result)
    (_, overhang), (points, parapet) = (
        root_forces(service, p) for p in cantilevers(service.crown.section, (0.0, 8.0))
    )
    moments = due_to(result, "pull", parapet @ service.weights)[:, M22]
    assert np.trapezoid(moments, points[:, 0]) == pytest.approx(100.0, rel=0.05)
    # As built, the crown wall's weight has gone into the walls while it was wet.
    crept = [(c.name, c.state) for c in service.combinations].index(
        ("service, design_low, after creep", "characteristic")
    )
    weighed = np.median(overhang[:, [M22, Q2]] @ service.weights[:, crept], axis=0)
    assert weighed == pytest.approx([11.5 * 1.5**2 / 2, -11.5 * 1.5], rel=0.05)
    assert {"upstand: shear", "overhanging_slab: shear"} <= {check.name for check in result.checks}


def test_an_overhang_without_a_corner_at_its_root_is_designed():
    result = analysed("trench", {"overhang": 2.2, "trench": None, "embedment": None})
    moment = force(result, "overhanging_slab", "m22", "greatest", "characteristic")
    assert moment.at[1] == 0 and moment.value > 0.9 * 23 * 2 * 2.2**2 / 2


def test_a_massive_crown_wall_is_plain_concrete():
    result = solved("stepped")
    bending, summary = check(result, "crown_wall: bending"), result.summary()
    assert bending.capacity == pytest.approx(0.55 * 1.43) and 0.1 < bending.utilisation < 0.6
    assert not summary["crown_wall"]["needs_bars"] and "plain_tension_ratio" in summary["unconfirmed"]
    assert not [item for item in summary["not_checked"] if "2.3.24" in item["clause"]]


def test_bars_help_until_the_concrete_crushes():
    def designed(**rules):
        result = analysed("buttress", reinforcement={"rules": {"plain_tension_ratio": 0.01} | rules})
        return result, check(result, "crown_wall: bending"), check(result, "crown_wall: shear with torsion")

    result, bending, shear = designed(cracked_shear_ratio=0.005)
    assert (bending.utilisation, shear.utilisation) == (1, 1) and bending.passed and shear.needs_stirrups
    rows = {row.bars: row for row in result.crown_wall.bars if row.part == "crown_wall"}
    moment = force(result, "crown_wall", "Mz", "greatest").value
    assert rows["sea face"].provided >= rows["sea face"].required > 1e3 * moment / (360 * 2.4)
    assert rows["stirrups, upright legs"].required == pytest.approx(0.24 * 1.43 / 360 * 2.4e6)
    assert not designed(shear_limit_ratio=0.002)[2].passed


def test_the_joints_bars_by_hand():
    """A tension N = n22 + V/μ with m22, about the compressed concrete. The inner bars lie 64 mm deep."""
    result = solved("trench")
    (row,) = [r for r in result.crown_wall.bars if (r.part, r.bars) == ("front_wall", "inner bars")]
    number = next(
        n for n, c in enumerate(result.combinations) if (c.name, c.state) == (row.combination, "ultimate")
    )
    (section,) = [
        s for s in result.fields.sections if (s.panel, s.name) == ("front_wall", "under crown wall")
    ]
    rows = result.fields.sampler([(("front_wall",), section.points)])
    n, m, q, along = result.fields.read(rows, ["n22", "m22", "q2", "n12"], np.array([number]))[:, :, 0].T
    tension, depth = n + np.hypot(q, along) / 0.7, 0.3 - 0.064
    about_bars = np.maximum(-m - tension * (depth - 0.15), 0)
    block = depth - np.sqrt(depth**2 - 2 * about_bars / 14300)
    assert row.required == pytest.approx(((14300 * block + tension) / 0.36).max(), rel=0.01)
    assert row.anchorage_mm == 10 * math.ceil(0.14 * 360 / 1.43 * row.bar_mm / 10)


def test_a_rib_holds_the_crown_wall_down_by_4_0_8():
    pull = point_load([3.0, 1.0, 11.2], [0.0, -500.0, 100.0])
    result = analysed("buttress", point_load=pull, reinforcement={"rules": {"anchorage_ribbed": 0.01}})
    rows = {row.bars: row for row in result.crown_wall.bars if row.part == "rib"}
    inclined, moment = rows["inclined bars"], force(result, "rib", "M", "greatest").value
    assert inclined.count >= 2 and inclined.anchorage_mm == 30 * inclined.bar_mm
    assert inclined.required == pytest.approx(moment / (0.85 * 2.25 * 0.36), rel=0.01) and moment > 0
    assert rows["outer bars"].anchorage_mm >= 20 * rows["outer bars"].bar_mm
    # Two ribs take the pull's moment about the front wall, which takes little of it.
    still = force(result, "rib", "M", "least", "characteristic")
    pulled = force(result, "rib", "M", "greatest", "characteristic")
    assert "pull" in pulled.combination and "pull" not in still.combination
    assert pulled.value - still.value == pytest.approx((500 * 2.6 + 100 * 0.85) / 2, rel=0.1)


def test_a_resting_crown_wall_has_a_bearing_check_and_no_dowels():
    result = analysed("pier", {"connection": "resting"})
    bearing, walls = check(result, "crown_wall: bearing on the walls"), 9**2 - 8.1**2
    assert bearing.demand > 1.3 * 23 * 2 * 81 / walls / 1e3 and bearing.capacity == pytest.approx(0.85 * 14.3)
    assert not result.crown_wall.bars and CheckKind.CROWN_JOINT not in {check.kind for check in result.checks}


def test_the_uplift_on_a_chambers_roof_reaches_the_joint(monkeypatch):
    def tension():
        holes = {"shape": "rectangular", "width": 2.0, "height": 1.0, "per_cell": 1, "levels": [6.5]}
        structure = SOLIDS["trench"]["model"]["structure"] | {
            "perforation": holes,
            "chamber": {"fill_level": 5.0},
        }
        tables = {
            "structure": structure,
            "wave": {"height": 2.0, "period": 5.0},
            "pressure": [],
            "point_load": [],
        }
        result = analysed("trench", {"width": 4.2, "trench": None, "embedment": None}, **tables)
        assert check(result, "crown_wall: bars across the joint").clause.endswith("5.4.4")
        return force(result, "partition", "n22", "greatest")

    with_roof, in_chamber = tension(), wall_waves._in_chamber
    monkeypatch.setattr(wall_waves, "_in_chamber", lambda site, wave, _: in_chamber(site, wave, False))
    assert "crest" in with_roof.combination and with_roof.value > tension().value + 5


def test_the_pad_slab_by_hand():
    """The strip is 4.25 m from the centre, and the middle of the wall has a radius of 5.825 m."""
    result = analysed("cylinder", {"pad_slab": {"thickness": 0.6}})
    half, load = math.sqrt(5.825**2 - 4.25**2), 25 * 0.6 + 23 * 2.4
    overhang = np.ptp(result.site.structure.along) / 2 - half
    sagging = load * (half**2 - overhang**2) / 2
    assert force(result, "pad_slab", "m11", "greatest", "characteristic").value == pytest.approx(sagging)
    assert force(result, "pad_slab", "m11", "least").value == pytest.approx(-1.3 * load * overhang**2 / 2)
    assert check(result, "pad_slab: shear").demand == pytest.approx(1.3 * load * half)
    (row,) = [row for row in result.crown_wall.bars if row.bars == "bottom, along x"]
    block = 0.542 - math.sqrt(0.542**2 - 2 * 1.3 * sagging / 14300)
    assert row.required == pytest.approx(14300 * block / 0.36, rel=0.04)


def test_a_block_walls_crown_wall_is_not_checked():
    summary = quayfem.analyse(ROOT / "examples/block-wall.toml").summary()
    assert summary["crown_wall"] == {"needs_bars": False, "forces": [], "bars": []}
    assert "strength of the crown wall" in [item["subject"] for item in summary["not_checked"]]


def test_the_tables_and_the_report_have_it(tmp_path):
    result = solved("trench")
    result.write(tmp_path, report=False)
    with (tmp_path / "crown_wall_forces.csv").open(encoding="utf-8-sig") as stream:
        rows = [row for row in csv.DictReader(stream) if row["component"] == "Mz"]
    assert len(rows) == 4 and all(row["value"] == row["companions.Mz"] for row in rows)
    assert (tmp_path / "crown_wall_bars.csv").exists()
    assert len(content(result, Words("en"))["crown_wall_charts"]) == 6
