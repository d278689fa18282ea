import numpy as np
import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import wind


def test_ports_in_pinyin_or_chinese():
    printed = {"Qingdao": 0.55, "青岛": 0.55, "Lian Yun Gang": 0.45, "湛江": 0.95, "Nan'ao": 0.85}
    printed |= {"tainan_jiangsu": 0.5, "tainan_taiwan": 1.2}
    assert {port: wind.port_wind_pressure(port) for port in printed} == printed


@pytest.mark.parametrize(
    ("port", "message"),
    [("Qindao", "nearest are qingdao"), ("台南", "台湾台南"), ("玉环", "no pressure is given")],
)
def test_an_unknown_ambiguous_or_garbled_port_is_refused(port, message):
    with pytest.raises(RangeError, match=message):
        wind.port_wind_pressure(port)


@pytest.mark.parametrize(
    ("terrain", "at_ten", "power"), [("A", 1.379, 0.24), ("B", 1.0, 0.32), ("C", 0.713, 0.40)]
)
def test_the_height_table_follows_a_power_law(terrain, at_ten, power):
    heights = np.array([5, 10, 15, *range(20, 100, 10), *range(100, 550, 50)])
    law = np.minimum(at_ten * (heights / 10) ** power, 3.12)
    assert wind.harbour_wind_height_factor(heights, terrain) == approx(law, abs=0.011)


def test_worked_values():
    assert (wind.basic_wind_pressure(32), wind.basic_wind_speed(0.64)) == approx((0.64, 32))
    assert wind.harbour_wind_pressure(0.5, 1.3, 1.38, 1.2) == approx(1.0764)
    assert wind.inland_wind_pressure([0.3, 0.4], 0.75) == approx([0.25, 0.3])
    assert wind.wind_site_factor("valley_mouth") == (1.2, 1.5)
    assert wind.offshore_wind_factor([10, 50, 100]) == approx([1, 1.05, 1.2])
