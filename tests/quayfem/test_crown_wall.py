"""The crown wall as a part of the structure: its shape, the order of building, its joint, and the row."""

from copy import deepcopy

import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from typer.testing import CliRunner

import quayfem
from femcore.mesh.shell import vector_areas
from loads.formula import collected_warnings
from models.actions.load import total
from models.actions.load_transfer import transfer_loads
from models.geometry.faces import CROWN
from models.geometry.plan import Outline
from models.stages.registry import build_load_cases
from quayfem.cli import app

DRY = {"design_high": -1.0, "design_low": -1.0}
SAND = {"unit_weight": 18.0, "submerged_unit_weight": 10.0, "friction_angle": 30.0}
QUAY = {
    "format": 1,
    "structure": {"type": "caisson", "length": 8.0, "width": 7.0, "height": 6.0, "base_slab": 0.5}
    | {"cells_along": 2, "cells_across": 2, "partition": 0.2}
    | dict.fromkeys(("front_wall", "back_wall", "side_wall"), 0.3),
    "crown_wall": {"width": 3.0, "top_level": 8.0},
    "concrete": {"grade": "C30"},
    "water": {"levels": DRY},
    "cell_fill": [SAND],
    "backfill": [SAND | {"wall_friction_angle": 0.0}],
    "bed": {"modulus": 1e5},
    "stability": {"reliability": False},
    "mesh": {"size": 0.8},
    "stages": {"service": {}},
}
BUTTRESS = {"type": "buttress", "length": 3.5, "width": 6.0, "height": 6.0, "ribs": 1, "front_wall": 0.3}
BUTTRESS |= {"rib": 0.25, "rib_top_width": 2.0, "base_slab": 0.4}
CYLINDER = {"type": "cylinder", "outer_diameter": 9.0, "height": 6.0, "wall": 0.3}
BLOCKS = {"type": "block_wall", "length": 8.0, "courses": [{"height": 3.0, "width": 5.0}] * 2}
UNDER = [2.1, 0.15, 6.0]  # the middle of the front wall's first span, at the crown wall


def model(values=(), **crown):
    values = dict(values) | {f"crown_wall.{key}": value for key, value in crown.items()}
    tables = deepcopy(QUAY) | {"structure": values.pop("structure", QUAY["structure"])}
    if tables["structure"]["type"] in ("buttress", "block_wall"):
        del tables["cell_fill"]
    return quayfem.Model.from_dict(tables).with_values(values)


def cases_of(quay):
    site = quay.build_site()
    with collected_warnings():
        cases = build_load_cases(site).cases
    return {case.action.name: case for case in cases if case.level in (None, "design_low")}


def on_crown(case):
    return total(load for load in case.loads if load.carried_by(CROWN))


def check(quay, name):
    return next(check for check in quayfem.rigid_checks(quay) if check.name == name)


def read(result, panel, point, combination):
    fields = result.fields
    number = next(n for n in fields.in_state("characteristic") if result.combinations[n].name == combination)
    forces = fields.read(fields.sampler([([panel], np.array([point]))]))[0, :, number]
    return dict(zip(["n11", "n22", "n12", "m11", "m22", "m12", "q1", "q2"], forces, strict=True))


SHAPES = [  # keys, the section's area, and its first moment about the face
    ({"steps": [{"level": 7.0, "width": 1.0}]}, 3 + 1, 4.5 + 0.5),
    ({"overhang": 0.5}, 7.0, 7 * 1.25),
    ({"parapet": {"height": 1.0, "width": 0.4}}, 6.4, 9 + 0.08),
    ({"trench": {"setback": 1.0, "width": 0.8, "depth": 1.0}}, 5.2, 9 - 0.8 * 1.4),
    ({"width": 8.0}, 16.0, 64.0),
    ({"width": None, "section": [[0, 6], [0, 8], [1, 8], [3, 6]]}, 4.0, 2 * 0.5 + 2 * (1 + 2 / 3)),
]


@pytest.mark.parametrize(
    "structure", [QUAY["structure"], BLOCKS | {"courses": [{"height": 6.0, "width": 7.0}]}]
)
@pytest.mark.parametrize(("keys", "area", "moment"), SHAPES)
def test_its_weight_follows_its_section(structure, keys, area, moment):
    weight = on_crown(cases_of(model({"structure": structure}, **keys))["self_weight"])
    assert weight[[2, 3]] == approx(-23 * 8 * np.array([area, moment]))


def test_fill_and_cargo_rest_on_a_step_and_the_thrust_stays_that_of_its_height():
    stepped = model({"surcharge.pressure": 20.0}, steps=[{"level": 7.0, "width": 1.0}])
    cases = cases_of(stepped)
    assert on_crown(cases["backfill_weight"])[[2, 3]] == approx([-18 * 2 * 8, -18 * 2 * 8 * 2.0])
    assert on_crown(cases["surcharge"])[2] == approx(-20 * 3 * 8)
    assert on_crown(cases["earth"])[1] == approx(-18 * 2**2 / 2 / 3 * 8)
    assert cases["surcharge"].resultant[2] == approx(-20 * 7 * 8)
    sliding = check(stepped.with_values({"surcharge": None}), "sliding under the crown wall")
    assert (sliding.demand, sliding.capacity) == approx((1.35 * 96, 0.55 * 8 * (23 * 4 + 18 * 2)))


def test_an_overhang_tips_the_crown_wall_about_the_structures_face():
    found = check(model(overhang=1.0), "overturning under the crown wall")
    assert found.demand == approx(1.35 * 96 * 2 / 3 + 23 * 8 * 2 * 0.5)
    assert found.capacity == approx(23 * 8 * 6 * 1.5 / 1.25)


def test_waves_press_on_a_parapet_and_under_an_overhang():
    sea = {"water.levels": {"design_high": 7.5, "design_low": 7.5}, "wave": {"height": 2.0, "period": 7.0}}
    plain, shaped = (
        on_crown(cases_of(model(sea, **keys))["wave_crest"])
        for keys in ({}, {"overhang": 0.5, "parapet": {"height": 3.0, "width": 0.5}})
    )
    high = on_crown(cases_of(model(sea, top_level=11.0))["wave_crest"])
    assert shaped[1] == approx(high[1]) and shaped[1] > 1.2 * plain[1]
    band = cases_of(model(sea, top_level=6.001))["wave_crest"]
    assert shaped[2] == approx(on_crown(band)[1] / 0.001 * 0.5, rel=1e-3)


def test_embedded_concrete_weighs_once_and_displaces_the_fill():
    plain, embedded = (cases_of(model(embedment=depth)) for depth in (0.0, 0.4))
    fill_area = (8 - 0.8) * (3 - 0.3)
    for action, unit_weight in (("self_weight", 23), ("cell_fill", -18)):
        more = embedded[action].resultant[2] - plain[action].resultant[2]
        assert more == approx(-unit_weight * 0.4 * fill_area, rel=1e-4)


def test_a_pad_slab_is_of_reinforced_concrete_and_has_a_joint_of_its_own():
    quay = model({"structure": CYLINDER}, pad_slab={"thickness": 0.5, "width": 4.0})
    assert on_crown(cases_of(quay)["self_weight"])[2] == approx(-9 * (25 * 0.5 * 4 + 23 * 1.5 * 3))
    above, below = (check(quay, f"sliding under the {part}") for part in ("crown wall", "pad slab"))
    assert (above.demand, above.capacity) == approx((1.35 * 3 * 1.5**2 * 9, 0.55 * 9 * 23 * 4.5))
    assert below.capacity == approx(0.55 * 9 * (50 + 23 * 4.5 + 18 * 1.5))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.floats(0.4, 1.4), min_size=3, max_size=6))
def test_any_section_is_closed_by_its_faces_and_filled_by_its_solids(radii):
    angles = np.linspace(0.3, np.pi - 0.3, len(radii))
    arc = np.column_stack([1.5 + radii * np.cos(angles), 6.5 + radii * np.sin(angles)]).round(3)
    corners = np.vstack([[(0.0, 6.0), (3.0, 6.0)], arc])
    site = model(width=None, section=corners.tolist(), top_level=float(arc[:, 1].max())).build_site()
    cases, skin = cases_of(site.conditions), site.crown.exposed("front", "back", "top", "side", "underside")
    area, centre = Outline(corners).area, Outline(corners).centre
    assert on_crown(cases["self_weight"])[2:4] == approx(-23 * 8 * area * np.array([1, centre[0]]))
    assert (vector_areas(skin.corners) * skin.corners.mean(axis=1)).sum() / 3 == approx(8 * area)


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({"crown_wall.steps": [{"level": 7.0, "width": 3.5}]}, "crown_wall.steps.0.width", "give a section"),
        ({"crown_wall.steps": [{"level": 5.0, "width": 2.0}]}, "crown_wall.steps.0.level", "above"),
        ({"crown_wall.trench": {"setback": 2.0, "width": 1.0, "depth": 1.0}}, "crown_wall.trench", "between"),
        (
            {"crown_wall.trench": {"setback": 1.0, "width": 1.0, "depth": 2.0}},
            "crown_wall.trench.depth",
            "floor",
        ),
        ({"crown_wall.section": [[0, 6], [3, 6], [0, 8]]}, "crown_wall.width", "leave this key out"),
        (
            {"crown_wall": {"top_level": 8.0, "section": [[0, 6], [3, 6], [0, 8], [3, 8]]}},
            "crown_wall.section",
            "cross",
        ),
        (
            {"crown_wall": {"top_level": 8.0, "section": [[0, 0], [3, 0], [0, 2]]}},
            "crown_wall.section",
            "levels",
        ),
        ({"crown_wall.width": 30.0}, "crown_wall.width", "too far"),
        ({"crown_wall.pad_slab.thickness": 0.5}, "crown_wall.pad_slab", "cylinder"),
        ({"crown_wall.embedment": 1.5}, "crown_wall.embedment", "0.75"),
        (
            {"crown_wall.embedment": 0.3, "crown_wall.connection": "resting"},
            "crown_wall.embedment",
            "cast_in",
        ),
        ({"structure": BLOCKS, "crown_wall.embedment": 0.3}, "crown_wall.embedment", "leave it out"),
        (
            {"structure": BUTTRESS, "crown_wall.width": 5.0, "crown_wall.connection": "resting"},
            "crown_wall.connection",
            "cast_in",
        ),
    ],
)
def test_a_shape_that_cannot_be_built_is_refused(values, key, words):
    with pytest.raises(quayfem.ModelError, match=words) as raised:
        model(values)
    assert raised.value.faults[0].key == key


@pytest.fixture(scope="module")
def built():
    """With the water above the crown wall at high tide, and under the base while it is cast."""
    push = {"name": "push", "member": "front_wall", "face": "inner", "value": 10.0}
    probe = {"name": "under", "stage": "service", "member": "front_wall", "at": UNDER}
    values = {"water.levels.design_high": 8.0, "pressure": push, "probe": probe, "stages.filled": {}}
    return quayfem.analyse(model(values | {"backfill.0.top_level": 0.1, "stages.filled.unequal_fill": 0.0}))


def test_as_built_the_top_is_not_fixed_and_creep_fixes_it(built):
    early, crept = (
        read(built, "front_wall", UNDER, f"service, design_low{age}") for age in ("", ", after creep")
    )
    assert built.probes["under"] == approx(early)
    assert early["m22"] == approx(0, abs=0.05)
    assert early["n22"] == approx(-23 * 2 * 0.3, rel=0.01)  # the wet concrete that stands on the wall
    assert crept["m22"] < -5 and crept["q2"] < -10 < -1 < early["q2"]


def test_the_settled_crown_wall_stands_on_the_walls_as_if_the_fill_never_bore(built):
    on_walls = quayfem.analyse(built.model.with_values({"crown_wall.bears_on": "walls"}))
    settled = read(built, "front_wall", UNDER, "service, design_low, after creep and settlement")
    assert settled == approx(
        read(on_walls, "front_wall", UNDER, "service, design_low, after creep"), abs=1e-6
    )
    assert settled["n22"] < -3 * 23 * 2 * 0.3


def test_later_loads_and_the_tide_meet_the_joined_structure(built):
    def change(age, later):
        before = read(built, "front_wall", UNDER, f"service, design_low{age}")
        return {
            name: value - before[name] for name, value in read(built, "front_wall", UNDER, later(age)).items()
        }

    for later in (lambda age: f"service, design_low{age}: push", lambda age: f"service, design_high{age}"):
        assert change("", later) == approx(change(", after creep and settlement", later), abs=1e-6)
        assert abs(change("", later)["m22"]) > 0.5


def test_the_construction_level_decides_what_is_locked_in(built):
    cast_high = quayfem.analyse(built.model.with_values({"water.levels.construction": 8.0}))
    high = read(cast_high, "front_wall", UNDER, "service, design_high")
    assert (high["m22"], high["n22"]) == approx((0, -(23 - 10.25) * 2 * 0.3), abs=0.05)
    assert any("2.3.25" in warning for warning in cast_high.warnings)


def test_every_stage_balances(built):
    assert max(case.equilibrium_error for case in built.load_cases) < 1e-5
    by_state = [built.combinations[n] for n in built.fields.in_state("characteristic")]
    for number, combination in zip(built.fields.in_state("characteristic"), by_state, strict=True):
        weight = sum(f * built.load_cases[case].force[2] for case, f in combination.factors.items())
        (basis,) = built.fields.bases
        bearing = built.fields.bed_pressures(number)[1] @ basis.bed.stiffness[:, 2] / 1e5
        assert bearing == approx(-weight, rel=1e-5)


def test_a_crown_wall_without_stiffness_leaves_the_open_box(built):
    soft = quayfem.analyse(built.model.with_values({"crown_wall.elastic_modulus": 1.0}))
    bare = quayfem.analyse(built.model.with_values({"crown_wall": None}))

    def pushed(result):
        numbers = {result.combinations[n].name: n for n in result.fields.in_state("characteristic")}
        forces = result.fields.forces
        return forces(numbers["service, design_low: push"]) - forces(numbers["service, design_low"])

    assert pushed(soft) == approx(pushed(bare), abs=1e-4 * abs(pushed(bare)).max())
    assert abs(pushed(built) - pushed(bare)).max() > 0.2 * abs(pushed(bare)).max()
    assert any(warning.startswith("crown_wall.elastic_modulus") for warning in soft.warnings)


def test_the_hardened_crown_wall_passes_nothing_to_the_fill():
    quay = model({"surcharge.strips": [{"pressure": 50.0, "distance": 0.5, "width": 2.0}]})
    loads = transfer_loads(quay.build_site(), cases_of(quay)["surcharge"]).loads
    assert total(load for load in loads if (load.faces.exposure == "top").all())[2] == approx(-50 * 2 * 8)


def test_wet_concrete_behind_a_thin_wall_presses_on_the_heel():
    quay = model({"structure": BUTTRESS})
    wet = transfer_loads(quay.build_site(), cases_of(quay)["self_weight"], wet=True).loads
    on_fill = total(load for load in wet if (load.faces.exposure == "back").all())
    assert on_fill[2] == approx(-23 * 2 * (3 * 3.5 - 0.3 * 3.5 - 1.7 * 0.25))


@pytest.mark.parametrize("reaction", ["springs", "linear"])
@pytest.mark.parametrize("structure", [CYLINDER, BUTTRESS])
def test_the_early_loads_and_their_reaction_leave_the_joint_unstrained(structure, reaction):
    values = {"structure": structure, "bed.reaction": reaction, "backfill.0.top_level": 0.01}
    result = quayfem.analyse(model(values, width=2.0))
    (basis,), first = result.fields.bases, result.fields.in_state("characteristic")[0]
    later = [n for n, c in enumerate(result.combinations) if c.name == "service, design_low, after creep"]
    as_built, crept = (abs(basis.brick_forces @ basis.weights[:, n]).max() for n in (first, later[0]))
    assert as_built < 0.02 * crept


PULL = {"mooring": {"force": 200.0, "horizontal_angle": 90.0, "vertical_angle": 0.0}}


def test_a_resting_crown_wall_only_pushes_and_slides_by_coulombs_law():
    result = quayfem.analyse(model(PULL | {"stability.crown_friction": 0.7}, connection="resting"))
    bonded = quayfem.analyse(result.model.with_values({"crown_wall.connection": "cast_in"}))

    def greatest(result, component):
        under = (v for v in result.design_values if v.section == "under crown wall" and v.state == "ultimate")
        return max(v.value for v in under if v.component == component)

    assert greatest(result, "n22") < 1.0 < 10 < greatest(bonded, "n22")
    assert not any("crown_wall.connection" in warning for warning in result.warnings)
    assert max(case.equilibrium_error for case in result.load_cases) < 1e-5


def test_a_contact_that_never_settles_is_solved_as_cast_in_with_a_warning(monkeypatch):
    monkeypatch.setattr("femcore.solve.friction.MOST_STEPS", 1)
    result = quayfem.analyse(model(PULL | {"stability.crown_friction": 0.7}, connection="resting"))
    assert any("find no rest" in warning for warning in result.warnings)


def test_a_resting_crown_wall_that_cannot_hold_is_warned_of():
    result = quayfem.analyse(model({"berthing": {"force": 900.0, "friction": 0.0}}, connection="resting"))
    assert any("crown_wall.connection" in warning and "berthing" in warning for warning in result.warnings)


def test_a_long_crown_wall_shares_the_bollard_and_the_fender():
    ship = PULL | {"berthing.force": 300.0, "berthing.friction": 0.0}
    alone, tied = cases_of(model(ship)), cases_of(model(ship, length=24.0))
    for action in ("mooring", "berthing"):
        assert tied[action].resultant == approx(alone[action].resultant / 3)
    assert check(model(PULL, length=24.0), "sliding under the crown wall").demand == approx(
        1.35 * 96 + 1.4 * 200 / 3
    )


def test_a_short_crown_wall_takes_the_whole_bollard_on_one_length():
    quay = model(PULL, length=4.0)
    found = check(quay, "sliding under the crown wall")
    assert (found.demand, found.capacity) == approx((1.35 * 48 + 1.4 * 200, 0.55 * 23 * 6 * 4))
    bricks = quayfem.analyse(quay).fields.fe_model.solid.bricks
    left, right = (bricks.elements[way * (bricks.places[:, :, 0].mean(axis=1) - 4) > 0] for way in (-1, 1))
    assert not set(left.ravel()) & set(right.ravel())


@pytest.mark.parametrize(
    "crown", [{"width": 2.0, "top_level": 8.0}, {"width": 2.0, "top_level": 8.0, "length": 10.5}, None]
)
def test_a_force_along_the_quay_goes_into_the_row(crown):
    """It would tip this unit, which is 3.5 m long, and twist its wall."""
    along = {"force": 550.0, "horizontal_angle": 0.0, "vertical_angle": 0.0}
    result = quayfem.analyse(model({"structure": BUTTRESS, "mooring": along, "crown_wall": crown}))
    share = 3.5 / (crown or {}).get("length", 3.5)
    assert next(c for c in result.load_cases if c.action == "mooring").force == approx(
        (550 * share, 0, 0), abs=1e-4
    )
    numbers = {result.combinations[n].name: n for n in result.fields.in_state("characteristic")}
    calm, pulled = numbers["service, design_low"], numbers["service, design_low: mooring"]
    assert result.fields.bed_pressures(pulled)[1] == approx(result.fields.bed_pressures(calm)[1], abs=0.05)
    assert abs(result.fields.forces(pulled) - result.fields.forces(calm))[:, 3:6].max() < 5


def test_a_quay_that_overturns_exits_3_and_shows_by_how_much(tmp_path):
    file = tmp_path / "quay.toml"
    file.write_text(tomli_w.dumps(model(PULL | {"mooring.force": 5000.0}).to_dict()))
    done = CliRunner(env={"COLUMNS": "200"}).invoke(
        app, ["run", str(file), "-o", str(tmp_path / "out"), "--no-report"]
    )
    (line,) = (line for line in done.output.splitlines() if line.startswith("overturning at the base"))
    assert done.exit_code == 3 and "FAIL" in line and "overturns" in done.output
