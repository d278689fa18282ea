import pytest
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.temporary import climate


def test_temperature():
    assert climate.temperature_change(35, -10, 20, 5) == (30, -30)
    assert (climate.thermal_expansion("steel"), climate.thermal_expansion()) == (12e-6, 10e-6)
    with pytest.raises(RangeError, match="below lowest"):
        climate.temperature_change(-10, 35, 20, 5)


def test_ice():
    factors = climate.ice_indentation_factor([0.05, 0.55, 1, 4, 6, 20], 1)
    assert factors == approx([4, 3.25, 2.5, 1.5, 1.354006, 1.35])
    assert climate.ice_crushing_force(2, 0.5, 750, 0.9) == approx(324)
    assert climate.ice_jam_force(100, 0.5, 50, 2, 20, 0.001) == approx(2 + 2 + 0.46 + 0.8)
    assert climate.river_ice_force([10, 200, 900], 50, 324) == approx([50, 200, 324])


def test_snow():
    assert climate.snow_load(climate.basic_snow_pressure(0.3, 0.15)) == approx(0.441)
    assert climate.snow_load(0.5, 40, 0.55) == approx(0.275)
    with pytest.warns(RangeWarning, match="25°"):
        climate.snow_load(0.5, 40)
