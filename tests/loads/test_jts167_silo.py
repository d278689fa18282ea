from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import fixed_quad

from loads.formula import RangeError, RangeWarning
from loads.jts167.earth import Layer
from loads.jts167.materials import fill_material
from loads.jts167.silo import round_silo_decay, silo_pressure, silo_stress

LAYERS = [Layer(2, fill_material("fine_sand"), 18), Layer(-4, fill_material("rubble"), 30)]


def test_worked_value():
    # K = 0.5, A = 0.5 tan 20° = 0.181985 /m, exp(−10 A) = 0.162050.
    vertical = 18 / 0.181985 * (1 - 0.162050) + 20 * 0.162050
    assert silo_stress(10, 18, 30, 16, 16, 20) == approx(
        (vertical, vertical / 2, vertical * 0.181985), rel=1e-5
    )
    assert round_silo_decay(4, 30) == approx(0.181985, rel=1e-5)
    silo = silo_pressure([Layer(10, fill_material("fine_sand"), 20)], 0, -1, 16, 16, 20)
    assert silo.lateral([10.01, 10, 0]) == approx([0, 10, vertical / 2], rel=1e-5)


@given(st.floats(-15, 5), st.floats(0, 100), st.floats(2, 6), st.booleans())
def test_slab_and_walls_carry_the_fill_and_its_surcharge(water, surcharge, side, weightless):
    area, perimeter = 4 * side, 8 + 2 * side
    silo = silo_pressure(LAYERS, -13, water, area, perimeter, surcharge, weightless=weightless)
    wet_sand, wet_rubble = np.clip(water + 4, 0, 6), np.clip(water + 13, 0, 9)
    weight = 0 if weightless else area * (18 * 6 - 9 * wet_sand + 17 * 9 - 7 * wet_rubble)
    hung = perimeter * sum(fixed_quad(silo.friction, a, b, n=12)[0] for a, b in pairwise(silo.breaks))
    assert silo.weight == approx(weight)
    assert silo.vertical(-13) * area + hung == approx(weight + surcharge * area, rel=1e-9, abs=1e-9)


def test_smooth_walls_leave_the_overburden():
    assert silo_stress(10, 18, 30, 16, 16, 20, wall_friction_angle=0).vertical == approx(200)


def test_range():
    with pytest.warns(RangeWarning, match=r"E\.0\.1.*1\.5 times"):
        silo_pressure(LAYERS, -5, 0, 15, 16)
    with pytest.warns(RangeWarning, match=r"E\.0\.2"):
        silo_pressure(LAYERS, -5, 0, 100 * np.pi, 20 * np.pi)
    with pytest.raises(RangeError, match="perimeter"):
        silo_pressure(LAYERS, -13, 0, 40, 16)
