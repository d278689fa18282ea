import numpy as np
import pytest
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.temporary import building_wind as wind


@pytest.mark.parametrize(
    ("terrain", "at_ten", "power", "cut_off"),
    [("A", 1.284, 0.24, 5), ("B", 1.0, 0.30, 10), ("C", 0.544, 0.44, 15), ("D", 0.262, 0.60, 30)],
)
def test_the_height_table_follows_a_power_law(terrain, at_ten, power, cut_off):
    heights = np.array([5, 10, 15, *range(20, 101, 10)])
    law = at_ten * (np.maximum(heights, cut_off) / 10) ** power
    assert wind.temporary_wind_height_factor(heights, terrain) == approx(law, abs=0.007)


def test_pressures():
    assert wind.temporary_basic_wind_pressure([10, 32]) == approx([0.3, 0.64])
    assert wind.temporary_basic_wind_pressure(32, altitude=1000) == approx(0.579096)
    assert wind.temporary_wind_pressure(0.5, wind.wind_shape_factor("section"), 20) == approx(0.988)
    with pytest.warns(RangeWarning, match="above 30 m"):
        wind.temporary_wind_pressure(0.5, 1.3, 40)


def test_vibration_of_a_steel_tower():
    # x1 = 65.271, R = 1.7969, ρx = 0.96775, ρz = 0.80190 and Bz = 1.02278.
    assert wind.wind_vibration_factor(50, 50, 10, 0.5, "B") == approx(2.47228, rel=1e-5)


def test_trusses():
    assert wind.truss_wind_shape_factor(0.268) == approx(wind.wind_shape_factor("bailey_321"), abs=0.005)
    assert wind.truss_wind_shape_factor(0.4, "section", 3, 2) == approx(0.52 * (1 + 0.6 + 0.36))
    assert wind.truss_wind_shape_factor(0.6, "round", 2, 2) == approx(0.36 * 1.3)
    assert wind.truss_wind_shape_factor(0.1, "round", 4, 1) == approx(0.24)
    with pytest.raises(RangeError, match="spacing_ratio"):
        wind.truss_wind_shape_factor(0.4, trusses=2)
