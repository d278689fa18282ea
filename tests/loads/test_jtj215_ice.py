import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import ice


def test_force_on_a_round_pier():
    force = ice.ice_sheet_force(2, 0.4, [0, -15], ice.ice_strength("sea"), ice.ice_shape_factor("round"))
    assert force == approx([540, 1620])
    assert ice.ice_shape_factor("pointed", [45, 105]) == approx([0.54, 0.73])


def test_ranges():
    with pytest.raises(RangeError, match=r"table 12\.0\.5.*from -20"):
        ice.ice_temperature_factor(-25)
    with pytest.raises(RangeError, match="give angle"):
        ice.ice_shape_factor("pointed")
