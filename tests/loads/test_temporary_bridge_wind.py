import pytest
from pytest import approx

from loads.formula import RangeWarning
from loads.temporary import bridge_wind as wind


def test_gust():
    assert wind.gust_factor([10, 80, 3000], "B") == approx([1.35, 1.32, 1.18])
    assert wind.gust_load(40, wind.gust_drag_coefficient("round"), 2) == approx(1.2)


def test_drag():
    assert wind.girder_drag_coefficient([1, 8, 20], 1) == approx([2, 1.3, 1.3])
    assert wind.truss_drag_coefficient(0.3) == approx(1.7)
    assert wind.truss_drag_coefficient(0.1, diameter_speed=[6, 7]) == approx([1.2, 0.7])
    assert wind.truss_drag_coefficient(0.5, spacing_ratio=3) == approx(1.6 * 0.55)


def test_design_speeds():
    assert wind.bridge_wind_speed(30, 10, 2) == approx((35.802, 0.84 * 35.802))
    assert wind.bridge_wind_speed(40, 30, 4, "B", 1.2) == approx((59.976, 0.92 * 59.976))
    with pytest.warns(RangeWarning, match=r"24\.5"):
        assert wind.bridge_wind_speed(20, 10, 1, "B") == approx((24.5, 0.78 * 24.5))
