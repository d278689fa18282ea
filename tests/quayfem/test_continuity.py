"""Over every type: no small change makes a utilisation jump, and no added load lowers one."""

import random
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quayfem
from benchmarks.ordinary_quays import STRUCTURES, ordinary_quay

TYPES = pytest.mark.parametrize("kind", range(len(STRUCTURES)), ids=list(STRUCTURES))
QUAYS = st.integers(0, 7)
SLAB_WALL = {
    "format": 1,
    "structure": {
        "type": "block_wall",
        "length": 10.0,
        "courses": [{"height": 8.0, "width": 5.0}, {"height": 1.0, "width": 7.0}],
    },
    "crown_wall": {"width": 2.5, "top_level": 12.0},
    "concrete": {"grade": "C30"},
    "water": {"levels": {"design_high": 9.5, "design_low": 7.0}},
    "backfill": {"material": "rubble"},
    "bed": {"modulus": 1e5, "thickness": 2.0},
    "surcharge": {"pressure": 20.0},
    "stages": {"service": {}},
}


def utilisations(model):
    return {check.name: check.utilisation for check in quayfem.rigid_checks(model)}


def assert_close(after, before):
    """The least overhang adds a row for tipping backwards, which overturning has covered so far."""
    assert {name: after[name] for name in before} == pytest.approx(before, rel=2e-3)
    assert max(after.values()) == pytest.approx(max(before.values()), rel=2e-3)


@cache
def quay(seed):
    model = quayfem.Model.from_dict(ordinary_quay(seed))
    return model, utilisations(model)


def numbers(tables, path=""):
    for key, value in tables.items() if isinstance(tables, dict) else enumerate(tables):
        if isinstance(value, dict | list):
            yield from numbers(value, f"{path}{key}.")
        elif isinstance(value, float):
            yield f"{path}{key}", value


@TYPES
@settings(max_examples=3)
@given(number=QUAYS, seed=st.integers(0, 1000))
def test_no_small_change_makes_a_utilisation_jump(kind, number, seed):
    (model, before), signs = quay(kind + len(STRUCTURES) * number), random.Random(seed)
    nudged = {key: value * (1 + signs.choice((-1e-5, 1e-5))) for key, value in numbers(model.to_dict())}
    assert_close(utilisations(model.with_values(nudged)), before)


@TYPES
@settings(max_examples=3)
@given(number=QUAYS, distance=st.floats(0, 25), size=st.sampled_from([1.0, 1e-4]))
def test_no_added_load_lowers_a_utilisation(kind, number, distance, size):
    model, before = quay(kind + len(STRUCTURES) * number)
    added = {"surcharge.strips": [{"pressure": 40 * size, "distance": distance, "width": 3.0}]}
    if not (model.water.residual_head or model.pier):
        added["water.residual_head"] = 0.5 * size
    if not model.crane:
        legs = {"leg_spacing": 10.5, "leg_loads": [900 * size, 300 * size]}
        added["crane"] = {"front_rail": distance / 4, "gauge": 10.5} | legs
    after = utilisations(model.with_values(added))
    assert [name for name in before if after[name] < before[name] - 1e-3] == []
    if size < 1:
        assert after == pytest.approx(before, rel=2e-3)


@pytest.mark.parametrize(
    "change",
    [
        {"surcharge.strips": [{"pressure": 0.01, "distance": 4.0, "width": 3.0}]},
        {"surcharge.yard_pressure": 20.01},
        {"structure.courses.0.top_width": 4.999},
        {"structure.courses.0.top_width": 5.001},
    ],
)
def test_a_trifle_changes_nothing_on_a_wall_with_a_relieving_slab(change):
    wall = quayfem.Model.from_dict(SLAB_WALL)
    assert utilisations(wall.with_values(change)) == pytest.approx(utilisations(wall), rel=2e-3)


@pytest.mark.parametrize("width", [4.999, 5.001])
def test_a_millimetre_makes_neither_a_stepped_back_nor_a_relieving_slab(width):
    wall = quayfem.Model.from_dict(SLAB_WALL).with_values({"structure.courses.1.width": 5.0})
    changed = wall.with_values({"structure.courses.1.width": width})
    assert_close(utilisations(changed), utilisations(wall))


@pytest.mark.parametrize("edge", ["the crown wall's back", "the caisson's back"])
def test_nothing_jumps_as_a_rail_crosses(edge):
    model = quay(0)[0]
    rail = model.crown_wall.width if "crown" in edge else model.structure.width
    crane = {"gauge": 10.5, "leg_spacing": 6.0, "leg_loads": [2000.0, 600.0]}
    before, after = (
        utilisations(model.with_values({"crane": crane | {"front_rail": rail + step}}))
        for step in (-1e-4, 1e-4)
    )
    assert after == pytest.approx(before, rel=2e-3)
