import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import factors


def test_printed_factors():
    assert [factors.harbour_importance_factor(grade) for grade in (1, 2, 3)] == [1.1, 1.0, 0.9]
    heavy = {"steel", "bulk_cargo", "crane", "berthing", "current", "ice"}
    light = {"general_cargo", "container", "pipeline", "crowd", "handling_machine", "railway", "vehicle"}
    light |= {"cable_car", "mooring", "squeezing", "wind", "系缆力"}
    assert {float(factors.harbour_partial_factor(load)) for load in heavy} == {1.5}
    assert {float(factors.harbour_partial_factor(load)) for load in light} == {1.4}


def test_a_transient_combination_relieves_variable_loads_only():
    assert factors.harbour_partial_factor("crane", transient=True) == 1.4
    assert factors.harbour_partial_factor("permanent", transient=True) == 1.2
    assert factors.harbour_transient_effect(100, [20, 50], [1.5, 1.4]) == approx(120 + 28 + 65)


def test_the_largest_variable_effect_leads():
    effect = factors.harbour_persistent_effect([100, 0], [[20, 50], [50, 20]], [1.5, 1.4], importance=1.1)
    assert effect == approx([1.1 * (120 + 70 + 0.7 * 30), 1.1 * (75 + 0.7 * 28)])


@pytest.mark.parametrize(("name", "value"), [("frequent", 156), ("quasi_permanent", 142), ("transient", 170)])
def test_service_effect(name, value):
    assert factors.harbour_service_effect(100, [20, 50], name) == approx(value)


def test_a_favourable_load_is_not_amplified():
    with pytest.raises(RangeError, match=r"3\.3\.3.*at most 1\.0"):
        factors.harbour_persistent_effect(-100, 50, 1.4)
    assert factors.harbour_persistent_effect(-100, 50, 1.4, permanent_factor=1) == approx(-30)
    with pytest.raises(RangeError, match="one factor per variable effect"):
        factors.harbour_persistent_effect(100, 50, [1.4, 1.5])
