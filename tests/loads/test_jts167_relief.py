import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError
from loads.jts167 import relief
from loads.jts167.earth import Layer, active_pressure, surcharge_pressure
from loads.jts167.materials import Soil, fill_material

# A smooth wall and φ = 30°: Ka = 1/3, θ = 30°. With φ = 45°: Ka = 3 − 2√2, θ = 22.5°.
SAND = [Layer(0, Soil(18, 9, 30, 30), 0)]
RUBBLE = Layer(-2, fill_material("rubble"), 0)
DRY, ROOT3 = -99, np.sqrt(3)


def test_strip_load_lands_between_two_failure_planes():
    assert relief.strip_surcharge_depths(1, 2, 30, 0) == approx((ROOT3, 3 * ROOT3))
    strip = relief.strip_surcharge_pressure(SAND, -10, -3, 30, 1, 2).horizontal
    assert strip.resultant() == approx((20 * ROOT3, -120))
    assert relief.strip_surcharge_pressure(SAND, -10, -3, 30, 6).horizontal.resultant() == (0, 0)
    # Table C.0.3-3 has θ = 29.3° for φ 30°, δ 15°, α 10°.
    assert relief.strip_surcharge_depths(1, 2, 30, 15, 10).top == approx(1 / (0.5612 + 0.1763), rel=2e-3)


def test_the_plane_from_a_strip_bends_at_a_layer():
    strip = relief.strip_surcharge_pressure([*SAND, RUBBLE], -10, DRY, 30, 2).horizontal
    assert strip.breaks[-1] == approx(-2 - (2 - 2 / ROOT3) / (np.sqrt(2) - 1))


@given(st.floats(0.1, 12), st.floats(-15, 15))
def test_neighbouring_strips_add_up_to_a_uniform_load(edge, alpha):
    fill, keywords = ([*SAND, RUBBLE], -10, -3, 30), {"back_inclination": alpha}
    near = relief.strip_surcharge_pressure(*fill, 0, edge, **keywords)
    both = near + relief.strip_surcharge_pressure(*fill, edge, **keywords)
    whole = surcharge_pressure(*fill, **keywords)
    assert both.horizontal.resultant() == approx(whole.horizontal.resultant())
    assert both.vertical.resultant() == approx(whole.vertical.resultant())


def test_relieving_slab():
    m, n = 3 / ROOT3, 3 * ROOT3
    assert relief.relieving_slab_depths(3, 30, 0) == approx((m, n))
    z = -4 - np.array([-1, 1e-9, m, (m + n) / 2, n, 8])
    at_m, at_n = 6 * m, 6 * (4 + n)
    fill = relief.relieving_slab_pressure(SAND, -12, DRY, -4, 3).horizontal
    assert fill(z) == approx([18, 0, at_m, (at_m + at_n) / 2, at_n, 72], abs=1e-6)
    load = relief.relieving_slab_pressure(SAND, -12, DRY, -4, 3, 30, weightless=True).horizontal
    assert load(z) == approx([10, 0, 0, 5, 10, 10], abs=1e-6)


def test_a_long_slab_shields_the_whole_back():
    shielded = relief.relieving_slab_pressure(SAND, -6, -5, -4, 9, 30).between(top=-4).horizontal
    assert shielded([-5, -6]) == approx([6, 9])
    assert shielded.breaks[0] == -6


def test_prism_exit_lies_on_both_the_mean_plane_and_the_slope():
    height, angle = relief.prism_exit(10, 8, 1, 1, 30, 22.5)
    assert angle == approx((22.5 * height + 30 * (10 - height)) / 10)
    assert height * np.tan(np.radians(angle)) == approx(1 + (8 - height))
    layers = relief.prism_layers(SAND, -10, DRY, RUBBLE, 1, 1)
    pressure = active_pressure(layers, -10, DRY).horizontal
    above = 18 * (10 - height)
    expected = [above / 3, above * 0.171573, (above + 17 * height) * 0.171573]
    assert pressure([height - 10 + 1e-9, height - 10 - 1e-9, -10]) == approx(expected, rel=1e-5)
    load = surcharge_pressure(layers, -10, DRY, 30).horizontal
    assert load([-3, -5]) == approx([10, 5.14719], rel=1e-5)


def test_a_wide_prism_is_a_layer():
    assert relief.prism_layers(SAND, -10, -3, RUBBLE, 20, 1) == [*SAND, RUBBLE]


def test_steep_cut_balances_its_wedge():
    layers = [Layer(0, Soil(18, 9, 35, 35), 15)]
    pressure = relief.steep_cut_pressure(layers, -10, DRY, 12, 20, back_inclination=5, cut_friction_angle=25)
    width = 10 * (np.tan(np.radians(12)) + np.tan(np.radians(5)))
    horizontal, vertical = pressure.horizontal.resultant()[0], pressure.vertical.resultant()[0]
    on_cut = width * (18 * 10 / 2 + 20) - vertical
    assert np.degrees(np.arctan2([vertical, on_cut], horizontal)) == approx([5 + 15, 12 + 25])


def test_a_flat_cut_leaves_coulombs_pressure():
    assert relief.steep_cut_coefficient([30 - 1e-6, 45, 80], 30, 0) == approx(1 / 3)
    assert relief.steep_cut_coefficient(15, 30, 0) == approx(2 - ROOT3)


def test_rock():
    assert relief.on_rock(active_pressure(SAND, -10, DRY)).horizontal(-10) == approx(75)
    assert relief.rock_earth_pressure(60) == 75


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: relief.strip_surcharge_pressure(SAND, -10, 0, 30, -1), "distance"),
        (lambda: relief.relieving_slab_pressure(SAND, -10, 0, 2, 3), "slab_level"),
        (lambda: relief.prism_layers(SAND, -1, 0, RUBBLE, 1, 1), "top_level"),
        (lambda: relief.prism_exit(10, 8, 0, 0.1, 30, 22, 15), "heel"),
        (lambda: relief.steep_cut_coefficient(5, 30, 10, -10), "cut_angle"),
    ],
)
def test_impossible_geometry_is_refused(call, message):
    with pytest.raises(RangeError, match=message):
        call()
