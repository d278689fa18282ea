import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.jtj215 import berthing

BUCKLING_CURVE = ([0.1, 0.3, 0.5, 0.6], [300, 400, 350, 450])


def test_worked_values():
    assert berthing.squeezing_line_load(600, 60) == approx(11)
    assert berthing.squeezing_fender_force(600, 4) == approx(195)
    assert berthing.berthing_energy(20_000, 0.15, 0.75) == approx(168.75)
    assert berthing.berthing_friction_force(500) == approx(200)
    assert berthing.fender_energy_share(1000, [3000, 10_000]) == approx([0.75, 1])
    with pytest.warns(RangeWarning, match=r"10\.6\.2.*0\.7 to 0\.8"):
        berthing.berthing_energy(20_000, 0.15, 1)


def test_speeds():
    assert berthing.berthing_speed(10_000) == (0.12, 0.17)
    assert berthing.berthing_speed(200_000, "open") == (0.08, 0.15)
    assert berthing.berthing_speed(3000, "river") == (0.2, 0.3)
    assert berthing.berthing_speed(6000, "river") == (0.17, 0.17)


def test_a_linear_fender_is_a_spring():
    assert berthing.fender_reaction(40, 0.5, 1000) == approx((0.2, 400))
    with pytest.raises(RangeError, match="exceeds the 250 kJ"):
        berthing.fender_reaction(251, 0.5, 1000)


@given(st.floats(0, 199.9))
def test_the_area_under_the_curve_is_the_energy(energy):
    deflection, reaction = berthing.fender_reaction(energy, *BUCKLING_CURVE)
    travel = np.linspace(0, deflection, 20_001)
    forces = np.interp(travel, *([0, *points] for points in BUCKLING_CURVE))
    assert np.trapezoid(forces, travel) == approx(energy, abs=1e-4)
    assert reaction == approx(forces.max(), abs=0.02)


def test_impact_in_waves():
    # 0.004 × 1.5 × 60,000 × 9.81 × 1.5 = 5297.4; H/L 0.025; (L/B)² 4; 1.25^2.5 = 1.746928;
    # tanh(π/2) = 0.917152.
    assert berthing.wave_impact_energy(60_000, 1.5, 1.5, 60, 15, 30, 12) == approx(848.749, rel=1e-5)
    with pytest.warns(RangeWarning, match=r"F\.0\.1.*1\.6"):
        berthing.wave_impact_energy(60_000, 1.5, 1.5, 60, 20, 30, 12)
    assert berthing.ship_added_mass_factor(50_000) == approx((1.4, 1.6))
    assert berthing.dolphin_impact_energy(800, 6) == approx((300, 300))
    assert berthing.dolphin_impact_energy(800, 2) == approx((640, 800))
