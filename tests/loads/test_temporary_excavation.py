import pytest
from pytest import approx

from loads.formula import RangeError
from loads.temporary.excavation import excavation_pressure, groundwater_pressure, soil_vertical_stress


def test_sand_below_the_water_table():
    stress = soil_vertical_stress(5, [2, 6], [18, 20], added_stress=24)
    assert stress == approx(120)
    assert excavation_pressure(stress, 30, water_pressure=groundwater_pressure(3)) == approx((60, 300))


def test_clay_never_pulls():
    active, passive = excavation_pressure([10, 100], 0, cohesion=20)
    assert (active, passive) == (approx([0, 60]), approx([50, 140]))


def test_a_depth_below_the_layers_is_refused():
    with pytest.raises(RangeError, match="within the layers"):
        soil_vertical_stress(9, [2, 6], [18, 20])
