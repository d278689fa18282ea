import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.diagram import Diagram
from loads.formula import RangeError, RangeWarning
from loads.jts167.bed import bed_bottom_stress, bed_top_stress, stabilising_fill_weight


@given(st.floats(3.01, 11.9))
def test_reaction_balances_the_load_on_either_side_of_the_middle(from_toe):
    stress = bed_top_stress(3000, 3000 * from_toe + 500, 500, 12)
    reaction = Diagram.through((0, stress.greatest), (stress.contact_width, stress.least))
    assert reaction.resultant() == approx((3000, 3000 * min(from_toe, 12 - from_toe)))
    assert stress.eccentricity == approx(6 - from_toe)
    assert stress.least == approx(0, abs=1e-9) or stress.contact_width == 12


def test_range():
    with pytest.warns(RangeWarning, match=r"2\.5\.5"):
        assert bed_top_stress(3000, 6000, 0, 12) == approx((1000, 0, 4, 6))
    with pytest.raises(RangeError, match="overturns"):
        bed_top_stress(3000, 100, 200, 12)


def test_worked_values():
    assert bed_bottom_stress(375, 125, 12, 3) == approx((280, 340 / 3, 75 / 59))
    assert stabilising_fill_weight(5000, 30, 90) == 2300
