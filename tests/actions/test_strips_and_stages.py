"""The code's strips, the fill on a buttress, solid ballast and the hook, against values worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import quayfem
from models.actions.earth_pressure import surcharge_earth
from models.actions.load import StripLoad, total
from models.actions.overburden import backfill_weight, surcharge_on_structure
from models.actions.staging import stage_loads
from models.checks.ballast import ballast_advice
from models.findings import CheckKind
from models.simplified.loading import Loading, corner_plate
from models.stages.factors import combine_cases

# From −8 to 2 m under a crown wall 1 m wide: the ribs' tops reach 1 m behind it, and the heel 6 m.
BUTTRESS = {
    "structure": {"type": "buttress", "base_level": -8.0, "length": 4.0, "width": 7.0, "height": 10.0}
    | {"ribs": 2, "rib_top_width": 2.0, "front_wall": 0.3, "rib": 0.25, "base_slab": 0.3},
    "crown_wall.width": 1.0,
    "cell_fill": None,
}


def on_wall(quay, action, panel, y, levels):
    """What the code's method reads of one action."""
    case_set, case = quay.case_set, quay.case(action)
    carried = stage_loads(quay.site, case_set.cases)
    alone = replace(combine_cases(quay.site, case_set)[0], factors={case_set.cases.index(case): 1.0})
    points = np.array([[2.0, y, z] for z in levels])
    return Loading(quay.site, carried, [alone]).pressures([panel], points)[:, 0]


def test_a_strip_takes_the_part_of_a_thin_band_that_lies_on_it(loaded):
    quay = loaded({"ice": {"thickness": 0.25, "temperature": -3.0}})
    line = quay.force("ice")[1] / 9  # kN/m, between −0.25 and 0 m
    found = on_wall(quay, "ice", "front_wall", 0.15, [-0.1, 0.2, -0.5, 0.4, -0.7, 0.6, -0.8])
    assert -found == approx(line * np.array([1, 1, 1, 0.4, 0.2, 0, 0]), abs=1e-5 * line)


def test_a_strip_keeps_a_linear_pressure_to_the_top_and_averages_a_kink(loaded):
    found = on_wall(loaded({}), "earth", "back_wall", 6.85, [1.99, 1.0, 0.0, -4.0, -7.5])
    assert -found == approx(np.array([18 * 2.01, 54, 72 - (18 - 10) / 8, 112, 147]) / 3)


def test_fill_and_surcharge_lie_on_the_ribs_tops_behind_the_crown_wall(loaded):
    site = loaded(BUTTRESS).site
    assert total(surcharge_on_structure(site, [StripLoad(20.0)]))[2] == approx(-20 * 4 * 7)
    ribs = 2 * 0.25 * 9.7 * (1.7 + 6.7) / 2
    fill = 4 * 6 * 2 + 4 * 6.7 * 9.7 - ribs
    assert total(backfill_weight(site, -9.0))[2] == approx(-18 * fill)


def test_a_strip_over_a_buttress_slab_presses_on_its_wall(loaded):
    site = loaded(BUTTRESS).site
    # From the top down to the plane at 60° from the far edge, 3 m behind the ribs' top.
    far = site.structure.across[1] + 3.0
    found = total(surcharge_earth(site, 0.0, [StripLoad(30.0, 0.0, far)])[:1])
    depth = 3 * np.sqrt(3) - (site.quay_level - site.structure.top_level)
    assert found[1] == approx(-30 / 3 * depth * 4)


def test_only_the_cells_fill_must_be_a_deep_silo(loaded):
    ballasted = loaded({"stages": {"floating": {"ballast": "medium_sand", "ballast_depth": 0.5}}})
    assert not [warning for warning in ballasted.advice if "E.0.1" in warning]
    shallow = loaded({"cell_fill.top_level": -4.0, "water.levels.design_high": 1.0})
    assert [warning for warning in shallow.advice if "E.0.1" in warning]


@pytest.mark.parametrize("levelling", [True, False])
def test_solid_ballast_that_leaves_a_list_fails_a_check(loaded, levelling):
    floating = {"ballast": "medium_sand", "ballast_depth": 1.5, "levelling": levelling}
    lopsided = {"structure.cells_across": 1, "structure.width": 12.0, "structure.front_wall": 0.5}
    quay = loaded(lopsided | {"stages": {"floating": floating, "sinking": {"steps": 1}}})
    afloat, sinking = (check for check in quay.case_set.checks if check.kind is CheckKind.UPRIGHT)
    assert not afloat.passed and not sinking.passed and "lists" in afloat.reason
    net = sum(case.resultant for case in quay.case_set.cases if case.stage == "floating")
    facts = quay.case_set.facts["floating"]
    assert facts["heel"] == 0 and afloat.demand == approx(abs(net[3]) / facts["weight"], rel=1e-4)
    assert ballast_advice(quay.site, quay.model.stages.floating).least_ballast_depth is None


def test_all_loads_on_the_hook_take_the_slings_factor(loaded):
    quay = loaded(BUTTRESS | {"stages.lifting": {}, "factors.actions.slings": 1.6})
    assert quay.ultimate("lifting") == [dict.fromkeys(("self_weight", "impact", "slings"), 1.6)]
    assert quay.factor("self_weight") == 1.3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"stages.lifting.hole_level": -7.0}, "hole_level: must be above the centre of gravity"),
        ({"factors.actions.impact": 1.5}, "give it as factors.actions.slings"),
        (
            {"pressure": {"name": "impact", "member": "front_wall", "value": 1.0}},
            "choose another name",
        ),
    ],
)
def test_lifting_is_refused_without_an_analysis(loaded, values, message):
    model = loaded(BUTTRESS | {"stages.lifting": {}}).model
    with pytest.raises(quayfem.ModelError, match=message):
        model.with_values(values)


def test_a_short_wall_is_read_near_its_free_top():
    """Far from its foot a plate under even pressure is a fixed beam, with q l²/12 at its ends."""
    plate = corner_plate(4.0, 5.9, True, 0.0, (np.ones(1), np.ones(1)))
    assert plate.away.max() == approx(5.4)
    assert abs(plate.edge_m11).max() == approx(16 / 12, rel=0.03)


def test_the_filled_stage_meets_the_waves_with_its_top_awash(loaded):
    values = {"stages": {"filled": {}}, "water.levels": {"design_high": 3.0, "design_low": 0.0}}
    calm, rough = loaded(values), loaded(values | {"wave": {"height": 1.0, "period": 5.0}})
    assert [list(quay.case_set.facts["filled"]["levels"].values()) for quay in (calm, rough)] == [
        [3, 0],
        [3, 2, 0],
    ]


def test_a_piers_line_rises_at_30_degrees_without_a_ship(loaded):
    assert loaded({"mooring.force": 100.0}, pier=True).force("mooring")[2] == approx(50.0)
