from math import log10

import pytest
from pytest import approx

from loads.formula import RangeWarning
from loads.jtj215.ship_wind import ship_wind_area, ship_wind_force, ship_wind_reduction


@pytest.mark.parametrize(
    ("ship", "loading", "logarithms"),
    [
        ("cargo", "full", (2.932, 2.377)),
        ("cargo", "half", (3.191, 2.531)),
        ("ore", "full", (2.848, 2.347)),
        ("ore", "ballast", (3.137, 2.509)),
        ("tanker", "full", (2.781, 2.272)),
        ("油船", "ballast", (3.098, 2.464)),
    ],
)
def test_areas_at_ten_thousand_tonnes(ship, loading, logarithms):
    assert [log10(area) for area in ship_wind_area(ship, 10_000, loading)] == approx(logarithms)


def test_force():
    assert ship_wind_force(1000, 300, 20, 10, 0.8, 0.5) == approx((235.52, 7.35))


def test_reduction_warns_beyond_its_table():
    assert ship_wind_reduction([20, 150, 250]) == approx([1, 0.8, 0.6])
    with pytest.warns(RangeWarning, match=r"table 10\.2\.3.*up to 250"):
        assert ship_wind_reduction(300) == approx(0.6)
