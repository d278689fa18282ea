"""Quays that must not pass, or pass too well. Each is worked here from the text of JTS 167-2-2009."""

from math import atan, cos, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from pytest import approx

import quayfem
from loads.formula import collected_warnings
from models.actions.load import total
from models.actions.load_transfer import transfer_loads
from models.checks.general_rules import material_checks
from models.checks.omissions import omissions
from models.checks.verdict import Verdict
from models.stages.registry import build_load_cases

WALLS = dict.fromkeys(("front_wall", "back_wall", "side_wall"), 0.4) | {"partition": 0.25, "base_slab": 0.6}
CAISSON = {"type": "caisson", "length": 15.0, "cells_along": 3} | WALLS
ROUND = {"type": "circular_caisson", "outer_diameter": 16.0, "height": 14.0, "wall": 0.4, "base_slab": 0.7}
CYLINDER = {"type": "cylinder", "height": 19.1, "base_level": -16.9, "outer_diameter": 19.8, "wall": 0.5}
QUAY = {
    "structure": CAISSON | {"base_level": -12.0, "width": 14.0, "height": 13.5, "cells_across": 3},
    "crown_wall": {"width": 3.0, "top_level": 5.0},
    "water": {"levels": {"design_high": 3.3, "design_low": 0.3}},
    "cell_fill": {"material": "coarse_sand"},
    "backfill": {"material": "rubble"},
    "bed": {"modulus": 1e5},
    "stability": {"reliability": False},
    "stages": {"service": {}},
}
CRANE = {
    "front_rail": 4.1,
    "gauge": 10.5,
    "leg_spacing": 10.5,
    "leg_loads": [2000.0, 600.0],
    "beam_width": 1.2,
}
DRY = {"water": {"levels": {"design_high": -20.0, "design_low": -20.0}}}


def model(tables, **more):
    return quayfem.Model.from_dict({"format": 1, "concrete": {"grade": "C35"}} | tables | more)


def checks(quay):
    return {check.name: check for check in quayfem.rigid_checks(quay)}


def block_wall(courses, structure=None, **more):
    table = {"type": "block_wall", "length": 10.0, "courses": courses} | (structure or {})
    return model({key: QUAY[key] for key in ("backfill", "bed", "stages")} | DRY, structure=table, **more)


def loads_of(quay):
    """The site, its load cases at design low water, and the warnings."""
    with collected_warnings() as advice:
        site = quay.build_site()
        material_checks(site)
        cases = [case for case in build_load_cases(site).cases if case.level == "design_low"]
    return site, {(case.action.name, case.variant): case for case in cases}, "\n".join(advice)


def coulomb(phi, delta, alpha):
    """(2.4.1-5) under level ground, as its horizontal and downward parts."""
    p, d = radians(phi), radians(delta)
    root = sqrt(sin(p + d) * sin(p) / (cos(alpha + d) * cos(alpha)))
    ka = cos(p - alpha) ** 2 / (cos(alpha) ** 2 * cos(alpha + d) * (1 + root) ** 2)
    return ka * cos(alpha + d), ka * sin(alpha + d)


class TestBacks:
    def test_a_sloping_back_takes_coulombs_pressure_and_fails(self):
        water = {"levels": {"design_high": 3.0, "design_low": 0.0}}
        courses = [{"height": 14.0, "width": 6.6, "top_width": 2.05}]
        wall = block_wall(courses, {"base_level": -10.0}, water=water, surcharge={"pressure": 30.0})
        across, down = coulomb(45, 30, atan(4.55 / 14))
        stress = 17 * 4**2 / 2 + 68 * 10 + 10 * 10**2 / 2
        cases = loads_of(wall)[1]
        assert cases["earth", ""].resultant[1:3] == approx([-10 * across * stress, -10 * down * stress])
        assert cases["backfill_weight", ""].resultant[2] == approx(0, abs=1e-5)
        assert cases["surcharge", ""].resultant[2] == approx(-30 * 2.05 * 10)
        assert checks(wall)["bed stress"].demand == approx(615, abs=0.5)

    @pytest.mark.parametrize("theory", [{}, {"theory": "coulomb"}])
    def test_a_stepped_back_is_the_line_from_its_heel_with_the_fill_on_its_steps(self, theory):
        wall = block_wall([{"height": 2.0, "width": 5.0}, {"height": 6.0, "width": 3.0}], earth=theory)
        cases, (across, down) = loads_of(wall)[1], coulomb(45, 30, atan(2 / 8))
        assert cases["earth", ""].resultant[1:3] == approx(-10 * 17 * 32 * np.array([across, down]))
        # The step bears 6 m of fill, and the wedge's share of that is 4 m on average.
        assert cases["backfill_weight", ""].resultant[2] == approx(-10 * 17 * 2 * (6 - 4))

    @pytest.mark.parametrize(
        ("courses", "warned"),
        [
            ([{"height": 8.0, "width": 6.0, "top_width": 2.6}], True),  # 23.0°, beyond 45° − φ/2
            ([{"height": 4.0, "width": 6.0}, {"height": 4.0, "width": 3.0}], True),  # 20.6° and stepped
            ([{"height": 4.0, "width": 7.0}, {"height": 4.0, "width": 3.0}], False),
        ],
    )
    def test_a_flatter_back_takes_rankines_and_is_warned_of_the_step(self, courses, warned):
        _, cases, advice = loads_of(block_wall(courses))
        assert cases["earth", ""].resultant[1:3] == approx([-10 * 17 * 32 * tan(pi / 8) ** 2, 0], abs=1e-6)
        assert ("changes from Coulomb's" in advice) == warned

    def test_rankine_on_a_steep_back_is_warned_of(self):
        wall = block_wall([{"height": 8.0, "width": 5.0, "top_width": 3.0}], earth={"theory": "rankine"})
        assert "allows Rankine's pressure from 22.5°" in loads_of(wall)[2]

    def test_an_overhanging_back_loses_its_friction(self):
        """At α = −δ the thrust is level."""
        wall = block_wall([{"height": 8.0, "width": 3.0, "top_width": 3 + 8 * tan(radians(15))}])
        assert loads_of(wall)[1]["earth", ""].resultant[2] == approx(0, abs=1e-6)


class TestWeights:
    @pytest.mark.parametrize(("material", "weight"), [("concrete", 23), ("masonry", 22)])
    def test_blocks_and_crown_wall_take_table_2_1_5(self, material, weight):
        crown = {"width": 2.0, "top_level": 7.0}
        wall = block_wall([{"height": 6.0, "width": 4.0}], {"material": material}, crown_wall=crown)
        assert loads_of(wall)[1]["self_weight", ""].resultant[2] == approx(-240 * weight - 20 * 23)

    def test_a_weight_too_high_for_plain_concrete_is_warned_of(self):
        heavy = {"grade": "C30", "unit_weight": 25.0}
        assert "crown_wall.unit_weight: plain concrete" in loads_of(model(QUAY, concrete=heavy))[2]
        wall = block_wall([{"height": 6.0, "width": 4.0}], concrete=heavy)
        assert "concrete.unit_weight: plain concrete" in loads_of(wall)[2]

    def test_freeboard_takes_25_and_a_low_grade_fails(self):
        structure = CAISSON | {"width": 10.0, "height": 14.0, "cells_across": 2}
        floating = {"ballast_depth": 5.5, "wave_height": 1.5, "tow": "long"}
        light = {"grade": "C25", "unit_weight": 24.0}
        found = checks(model({"structure": structure, "stages": {"floating": floating}}, concrete=light))
        cells = 13.7 * 8.95
        draft = (25 * (150 * 14 - cells * 13.4) + 10.25 * cells * 5.5) / (10.25 * 150)
        assert found["freeboard"].capacity == approx(14 - draft)
        assert [name for name, check in found.items() if not check.passed] == ["concrete grade", "freeboard"]


def metacentric_height(water, concrete=24.5, sand=0.0):
    """Of ROUND, by (5.2.4) and (F.0.1-4). Water stands among the sand, which then weighs 9.5 more."""
    outer, inner = pi * 8**2, pi * 7.6**2
    parts = [(concrete * outer * 0.7, 0.35), (concrete * (outer - inner) * 13.3, 7.35)]
    parts += [(10.25 * inner * water, 0.7 + water / 2), (18 * inner * sand, 0.7 + sand / 2)]
    parts += [(-8.5 * inner * min(water, sand), 0.7 + min(water, sand) / 2)]
    volume = sum(weight for weight, _ in parts) / 10.25
    gravity = sum(weight * height for weight, height in parts) / (10.25 * volume)
    return pi * (8**4 - 7.6**4 * (water > 0)) / 4 / volume - gravity + volume / outer / 2


class TestAfloat:
    @pytest.mark.parametrize(
        ("concrete", "weight"),
        [({}, 24.5), ({"unit_weight": 25.0}, 24.5), ({"unit_weight": 25.0, "measured": True}, 25.0)],
    )
    def test_the_metacentric_height_takes_24_5_unless_measured(self, concrete, weight):
        quay = model({"structure": ROUND, "stages": {"floating": {}}}, concrete={"grade": "C35"} | concrete)
        assert checks(quay)["metacentric height"].capacity == approx(metacentric_height(0, weight), abs=2e-3)

    @pytest.mark.parametrize("sand", [0.0, 0.5])
    def test_the_first_water_makes_an_undivided_caisson_unstable(self, sand):
        floating = {"ballast": "medium_sand", "ballast_depth": sand}
        found = checks(model({"structure": ROUND, "stages": {"floating": floating, "sinking": {}}}))
        sinking = found["metacentric height when sinking"]
        assert sinking.capacity == approx(metacentric_height(0.01, sand=sand), abs=5e-3)
        assert found["metacentric height"].passed and not sinking.passed

    def test_one_row_of_cells_is_unstable_too(self):
        structure = CAISSON | {"width": 14.0, "height": 11.0, "cells_across": 1}
        found = checks(model({"structure": structure, "stages": {"floating": {}, "sinking": {}}}))
        assert found["metacentric height"].passed and not found["metacentric height when sinking"].passed

    def test_a_caisson_that_is_held_is_not_checked(self):
        assert not checks(model({"structure": ROUND, "stages": {"sinking": {"held": True}}}))


class TestRails:
    def test_a_rail_on_the_fill_over_the_cells_presses_on_the_crown_wall(self):
        """Two legs of 2,000 kN on 15 m, from 0.5 to 1.7 m behind its back, which is 3.5 m high."""
        case = loads_of(model(QUAY, crane=CRANE | {"gauge": 50.0}))[1]["crane_earth", "boom seaward"]
        spread = sqrt((1 + tan(pi / 3)) * tan(pi / 3)) - tan(pi / 3)  # tan θ of table C.0.3-3
        height = min(1.7 / spread, 3.5) - 0.5 / spread
        on_crown = total(load for load in case.loads if load.carried_by("crown_wall"))
        assert on_crown[1] == approx(-coulomb(45, 15, 0)[0] * 4000 / 1.2 * height)
        assert case.resultant[1] == approx(0, abs=1e-6)

    def test_that_rail_makes_the_crown_wall_slide(self):
        loads = {"surcharge": {"pressure": 20.0}, "mooring": {"force": 550.0}, "crane": CRANE}
        quay = model(QUAY | loads).with_values({"crown_wall.unit_weight": 25.0})
        assert checks(quay)["sliding under the crown wall"].utilisation == approx(1.17, abs=0.005)

    def test_a_far_rail_presses_within_the_bed(self):
        """Its band, 7.9 to 9.1 m behind the heel, meets that vertical from 19.1 to 22 m down."""
        bed = {"bed": {"modulus": 1e5, "thickness": 6.0}}
        crane = CRANE | {"front_rail": 2.0, "gauge": 20.5}
        without, with_it = (
            checks(model(QUAY | bed | more))["sliding under the bed"].demand
            for more in ({}, {"crane": crane})
        )
        assert with_it - without == approx(1.35 * 15 * 2000 / 10.5 * tan(pi / 8), rel=1e-3)


class TestLevels:
    def test_a_residual_head_is_absent_where_that_is_worse(self):
        """A crest presses the heel down, and the water behind would relieve it."""
        quay = model(QUAY, wave={"height": 4.0, "period": 8.0}, stability={"crown_before_backfill": False})
        quay = quay.with_values(
            {"structure.width": 18.0, "structure.front_toe": {"length": 2.0, "root": 0.8, "tip": 0.6}}
        )
        drained, wet = (
            checks(quay.with_values({"water.residual_head": head}))["bed stress"] for head in (0, 1)
        )
        assert "crest" in drained.combination and "no residual head" in wet.combination
        assert wet.demand == approx(drained.demand)

    def test_before_backfill_a_level_between_the_design_ones_may_govern(self):
        """With the water high over the top, the wave's greatest pressure misses the wall."""
        wall = block_wall([{"height": 8.0, "width": 6.0}], wave={"height": 2.0, "period": 5.0})
        wall = wall.with_values({"water.levels": {"design_high": 11.0, "design_low": 5.0}})
        rows = quayfem.analyse(wall).summary()["stability"]
        rows = [
            r for r in rows if r["check"] == "sliding at the base" and "before backfill" in r["combination"]
        ]
        assert max(rows, key=lambda row: row["utilisation"])["level"] == "critical"


@pytest.mark.parametrize("structure", [CYLINDER, QUAY["structure"], ROUND | {"base_level": -12.0}])
@pytest.mark.parametrize("action", ["self_weight", "backfill_weight", "surcharge"])
def test_what_stands_on_the_top_pulls_no_wall_up(structure, action):
    strip = {"pressure": 30.0, "distance": 4.5, "width": 1.5}
    site, cases, _ = loads_of(model(QUAY, structure=structure, surcharge={"strips": [strip]}))
    carried = transfer_loads(site, cases[action, ""], wet=True)
    on_tops = [load for load in carried.loads if (load.faces.exposure == "top").all()]
    at = on_tops[0].samples
    stress = sum(load.traction(at)[:, 2] for load in on_tops)
    assert stress.max() < 0.01 * 30 and total(carried.loads) == approx(carried.resultant, rel=1e-4, abs=0.1)


@pytest.mark.parametrize(
    ("tables", "clauses"),
    [
        ({}, ["2.3.3", "2.3.5", "2.3.9", "5.2.6(5)", "3.2.10"]),
        ({"structure": CYLINDER}, ["6.0.12"]),
        ({"concrete": {"elastic_modulus": 3e7}}, ["2.3.24"]),
        ({"pier": {}, "backfill": None, "crown_wall.width": None}, ["5.3.4"]),
    ],
)
def test_what_is_left_out_is_listed(tables, clauses):
    quay = model(QUAY).with_values(tables)
    listed = " ".join(item.clause for item in omissions(quay.build_site(), quay.stability, Verdict()))
    assert [clause for clause in clauses if clause not in listed] == []


@pytest.mark.parametrize(("length", "warned"), [(15.0, False), (15.5, True)])
def test_a_crown_wall_over_15_m_is_warned_of(length, warned):
    crown = {"width": 2.0, "top_level": 7.0}
    wall = block_wall([{"height": 6.0, "width": 4.0}], {"length": length}, crown_wall=crown)
    assert any("2.3.23" in warning for warning in quayfem.analyse(wall).warnings) == warned
