import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.jtj215 import ship_current as current

# 200 × 35 × 10 m in 13 m of water at 20 °C and 2 m/s: Re = 4e8, and 0.046 Re^−0.134 = 0.00323655.
HULL = {"submerged_area": 1800, "length": 200, "beam": 35, "draft": 10, "depth": 13, "temperature": 20}
SKIN = 0.00323655


def test_hull_properties():
    assert current.ship_submerged_area("ore", 10_000) == approx(10**2.932)
    assert current.ship_submerged_area("tanker", 10_000) == approx(10**2.956)
    assert current.ship_wetted_surface(200, 35, 10, current.ship_block_coefficient("ore")) == approx(9175)
    assert current.water_viscosity(20) == approx(1e-6)
    assert current.ship_friction_coefficient(2, 200, 0, 20) == approx(SKIN, rel=1e-5)


@pytest.mark.parametrize(
    ("angle", "bow", "stern", "form"), [(5, 0.10, 0.05, 0.006), (170, 0.07, 0.08, 0.008)]
)
def test_current_along_a_sea_ship(angle, bow, stern, form):
    forces = current.ship_current_force(2, block_coefficient=0.825, angle=angle, **HULL)
    assert forces == approx((bow * 3690, stern * 3690, (SKIN + form) * 2.05 * 9175), rel=1e-5)


def test_still_water_and_the_wrong_angle():
    assert current.ship_current_force(0, block_coefficient=0.825, **HULL) == (0, 0, 0)
    with pytest.raises(RangeError, match="ship_oblique_current_force"):
        current.ship_current_force(2, block_coefficient=0.825, angle=40, **HULL)


def test_current_along_a_river_ship():
    forces = current.river_ship_current_force("wide_barge", 2, **HULL | {"depth": 20})
    assert forces == approx((0.05 * 3600, 0, (SKIN + 0.031) * 2 * 9175), rel=1e-5)


def test_both_readings_of_an_oblique_current():
    # At 60° and d/D = 1.1, Cxc = 2.090236 and Cyc = 2.229292; ρV²B′/2 = 512.5 kN.
    printed = current.ship_oblique_current_force(1, 1000, 10, 11, 60, "printed")
    assert printed == approx((535.623, 989.445), rel=1e-5)
    with pytest.warns(RangeWarning, match=r"E\.0\.11"):
        default = current.ship_oblique_current_force(1, 1000, 10, 11, 60)
    assert default == approx((927.726, 571.256), rel=1e-5)


@pytest.mark.filterwarnings("ignore::loads.formula.RangeWarning")
@given(st.floats(15, 165))
def test_the_default_is_the_larger_reading_from_either_end(angle):
    def transverse(theta, reading):
        return current.ship_oblique_current_force(1, 1000, 10, 13, theta, reading).transverse

    larger = max(transverse(angle, "printed"), transverse(angle, "swapped"))
    assert transverse(180 - angle, "larger") == approx(larger)
