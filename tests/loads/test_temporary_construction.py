import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeWarning
from loads.temporary import construction


def test_printed_values():
    assert construction.construction_load("crowd") == (2, 5)
    assert construction.construction_load("workers_on_joists") == (2.5, 2.5)
    assert construction.temporary_railing_load("vertical") == 1.2
    assert construction.concrete_setting_time(25) == approx(5)


def test_formwork_pressure():
    assert construction.formwork_pressure([1, 6], 4, 5, 130, retarder=True) == approx([24, 72.864])
    assert construction.formwork_pressure(6, 4, 5, [20, 30, 90, 100]) == approx([44.88, 52.8, 52.8, 60.72])
    with pytest.warns(RangeWarning, match=r"9\.6: slump_mm is tabulated up to 150"):
        construction.formwork_pressure(6, 4, 5, 200)


@given(st.floats(0.2, 12), st.floats(0.2, 6))
def test_the_resultant_is_the_integral_of_the_pressure(height, rate):
    depths = np.linspace(0, height, 20_001)
    integral = np.trapezoid(construction.formwork_pressure(depths, rate, 5, 70), depths)
    assert construction.formwork_load(height, rate, 5, 70).force == approx(integral, rel=1e-6)


def test_flowing_concrete():
    assert construction.flowing_concrete_pressure("F3", [0.1, 2], 1.2) == approx([25, 55.2])
    assert construction.flowing_concrete_pressure("SCC", [0.05, 2], 2) == approx([30, 157])
