from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.jts167 import coefficients as c
from loads.jts167 import earth, materials
from loads.jts167.earth import Layer
from loads.jts167.materials import Soil, fill_material

ALPHA = np.array([-15, -10, -5, 0, 0, 0, 5, 5, 10, 10, 15, 15, 20, 20])
DELTA = np.array([2, 2, 2, 0, 2, 3, 3, 4, 3, 4, 3, 4, 3, 4]) / 6


def printed(name):
    table = np.loadtxt(Path(__file__).parent / "printed" / name, delimiter=",", encoding="utf-8")
    return table[:, :1], table[:, 1:]


def worst_wedge(phi, delta, alpha, beta=0.0, surcharge=0.0):
    """Thrust and failure angle of the worst trial wedge behind a wall of unit height, with γ = 1."""
    phi, delta, alpha, beta = np.radians([phi, delta, alpha, beta])
    theta = np.linspace(-alpha, np.pi / 2 - phi, 20001)[1:-1]
    heel = np.array([np.tan(alpha), -1.0])
    ground = (heel[0] + np.tan(theta)) / (np.cos(beta) - np.sin(beta) * np.tan(theta))
    weight = ground * (abs(heel[0] * np.sin(beta) - heel[1] * np.cos(beta)) / 2 + surcharge)
    thrust = weight / (np.sin(alpha + delta) + np.cos(alpha + delta) * np.tan(theta + phi))
    return thrust.max(), np.degrees(theta[thrust.argmax()])


def test_table_of_active_coefficients():
    phi, table = printed("active_coefficients.csv")
    table[1, 9] = 0.377  # misprinted as 0.370
    assert c.coulomb_coefficient(phi, phi * DELTA, ALPHA) == approx(table, abs=0.001)


def test_table_of_failure_angles():
    phi, table = printed("failure_angles.csv")
    table[6, 13] = 21.6  # misprinted as 21.8
    table[7, 13] = worst_wedge(42, 28, 20)[1]  # printed as 20.6, where the table's formula is singular
    assert c.failure_angle(phi, phi * DELTA, ALPHA) == approx(table, abs=0.1)


def test_table_of_passive_coefficients():
    table = [1.000, 1.191, 1.420, 1.698, 2.040, 2.464, 3.000, 3.690, 4.601, 5.827]
    assert c.passive_coefficient(np.arange(0, 50, 5)) == approx(table, rel=5e-4)


@given(st.floats(25, 45), st.floats(0, 2 / 3), st.floats(-15, 12), st.floats(-15, 15))
def test_pressures_equal_the_worst_trial_wedge(phi, share, alpha, beta):
    delta, slopes = share * phi, {"back_inclination": alpha, "ground_slope": beta}
    layers = [Layer(1, Soil(1, 1, phi, phi), delta)]
    both = earth.active_pressure(layers, 0, -1, **slopes) + earth.surcharge_pressure(
        layers, 0, -1, 0.7, **slopes
    )
    thrust, dip = worst_wedge(phi, delta, alpha, beta, 0.7)[0], np.radians(alpha + delta)
    assert both.horizontal.resultant()[0] == approx(thrust * np.cos(dip), rel=1e-6)
    assert both.vertical.resultant()[0] == approx(thrust * np.sin(dip), rel=1e-6, abs=1e-12)
    assert c.failure_angle(phi, delta, alpha) == approx(worst_wedge(phi, delta, alpha)[1], abs=0.01)


def test_second_failure_plane():
    assert c.second_failure_angle([30, 30, 30], [0, 30, 15]) == approx([30, 0, 21.913], abs=1e-3)
    # On that plane Coulomb with δ = φ has Rankine's horizontal thrust.
    assert c.active_components(36, 36, 27 - 1e-9).horizontal == approx(np.tan(np.radians(27)) ** 2)
    with pytest.warns(RangeWarning, match=r"2\.4\.1\.1.*second failure"):
        c.coulomb_coefficient(36, 18, 28)


def test_layers_and_the_water_level():
    layers = [Layer(4, fill_material("fine_sand"), 10), Layer(-2, fill_material("块石"), 15)]
    assert earth.overburden(layers, -6, 1)([4, 1, -2, -6]) == approx([0, 54, 81, 121])
    pressure = earth.active_pressure(layers, -6, 1, theory="rankine")
    expected = [54 / 3, 54 * 0.36103, 81 * 0.36103, 81 * 0.17157, 121 * 0.17157]
    assert pressure.horizontal([1, 1 - 1e-9, -2, -2 - 1e-9, -6]) == approx(expected, rel=1e-4)
    assert pressure.vertical.resultant() == (0, 0)


@pytest.mark.parametrize(("level", "published"), [(4.32, 448.5), (0.47, 518.4)])
def test_sliding_action_of_liu_and_gong(level, published):
    """Their table 2; the 650 kN bollard pull, at 30° and 15°, is spread over an 18 m caisson."""
    layers = [Layer(5.8, fill_material("rubble"), 15)]
    both = earth.active_pressure(layers, -14.1, level) + earth.surcharge_pressure(layers, -14.1, level, 30)
    mooring = 650 * 0.5 * np.cos(np.radians(15)) / 18
    assert both.horizontal.resultant()[0] + mooring == approx(published, rel=0.02)


def test_cohesion_leaves_a_crack_and_does_not_relieve_the_surcharge():
    clay = [Layer(0, Soil(18, 9, 30, 30, cohesion=12), 10)]
    crack = 2 * 12 * np.sqrt(3) / 18
    pressure = earth.active_pressure(clay, -8, -20)
    assert pressure.horizontal.breaks == approx((-8, -crack, 0))
    assert pressure.horizontal.resultant()[0] == approx(18 / 3 * (8 - crack) ** 2 / 2)
    assert c.cohesive_active_pressure([18, 144], 30, 12) == approx([0, 34.1436], abs=1e-4)
    assert earth.surcharge_pressure(clay, -8, -20, 30).horizontal([-0.1, -8]) == approx([10, 10])
    with pytest.raises(RangeError, match=r"2\.4\.1\.3"):
        earth.active_pressure(clay, -8, -20, ground_slope=5)


def test_passive_pressure():
    clay = [Layer(0, Soil(18, 9, 30, 30, cohesion=5), 0)]
    assert earth.passive_pressure(clay, -2, 3, 4)([0, -2]) == approx([29.3205, 83.3205], abs=1e-4)


def test_residual_water():
    assert earth.residual_water_pressure(1, 0.5, -9, 10)([2, 1.25, 1, -9]) == approx([0, 2.5, 5, 5])
    assert earth.residual_water_pressure(1, 0.5, 1.25, 10).resultant()[0] == approx(2.5 * 0.25 / 2)
    assert earth.residual_water_pressure(1, 0, 3, 10).resultant() == (0, 0)
    assert earth.tidal_residual_head(2.4) == approx(0.8)
    with pytest.warns(RangeWarning, match="1/5 to 1/3"):
        earth.tidal_residual_head(2.4, 0.1)


def test_materials_take_the_safe_end_of_a_range():
    assert fill_material("cinder") == fill_material("煤渣") == Soil(12, 5, 35, 35)
    assert materials.friction_coefficient("bed_on_clay") == 0.30
    assert materials.structure_unit_weight("reinforced_concrete", submerged=True) == (14, 15)
    assert c.wall_friction_range(36, "inclined") == approx((18, 24))


SAND = Layer(0, Soil(18, 9, 30, 30), 10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fill_material("medium_snad"), "nearest are medium_sand"),
        (lambda: Soil(18, 9, 95, 30), "friction_angle"),
        (lambda: c.coulomb_coefficient(30, 10, 0, 31), "ground_slope"),
        (lambda: c.coulomb_coefficient(30, 35), "wall_friction_angle"),
        (lambda: c.rankine_coefficient(np.nan), "friction_angle"),
        (lambda: earth.active_pressure([SAND, SAND], -5, 0), "top down"),
        (lambda: earth.active_pressure([SAND], 1, 0), "bottom_level"),
        (lambda: earth.active_pressure([SAND], -5, 0, theory="columb"), "theory"),
        (lambda: earth.active_pressure([SAND], -5, 0, theory="rankine", back_inclination=5), r"2\.4\.1\.2"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(RangeError, match=message):
        call()
