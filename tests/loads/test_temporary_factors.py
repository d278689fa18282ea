import pytest
from pytest import approx

from loads.formula import RangeError
from loads.temporary import factors


def test_printed_values():
    printed = {"earth": (1.4, 1), "wind": (1.4, 0.6), "wave": (1.5, 1), "workers": (1.4, 0.7)}
    assert {load: factors.temporary_load_factors(load) for load in printed} == printed
    assert factors.temporary_importance_factor("cofferdam", 3) == 0.9
    assert factors.temporary_importance_factor("foundation", 3) == 1.0
    assert factors.special_concrete_unit_weight("UHPC") == (26.5, 27)


def test_return_periods():
    assert factors.temporary_return_period([0.5, 1, 1.1, 3, 5]) == approx([5, 5, 10, 10, 20])
    with pytest.raises(RangeError, match="up to 5"):
        factors.temporary_return_period(6)


def test_the_load_that_gains_most_leads():
    # The wave is larger, but has ψ = 1, so the wind leads.
    loads = ([100, 50], [1.2, 1.4], [40, 20], [1.5, 1.4], [1, 0.6])
    assert factors.temporary_design_effect(*loads) == approx((266.8, 278, 278))
    effect = factors.temporary_design_effect(*loads, importance=1.1, dominant_factors=[1.35, 1.4])
    assert effect.governing == approx(1.1 * 281.8)
    assert factors.temporary_characteristic_effect([100, 50], [40, 20], [0.7, 0.6]) == approx(202)
