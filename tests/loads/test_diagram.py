import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loads.diagram import Diagram

STEP = Diagram.through((0, 4), (2, 2), (2, 6), (5, 0))
points = st.lists(st.tuples(st.integers(-6, 6), st.integers(-50, 50)), min_size=2, max_size=6)
diagrams = points.map(lambda p: Diagram.through(*sorted(p, key=lambda point: point[0])))


def test_values_at_the_ends_on_a_jump_and_outside():
    assert STEP([-0.1, 0, 1, 2, 3.5, 5, 6]).tolist() == [0, 4, 3, 6, 3, 0, 0]
    assert STEP.breaks == (0, 2, 5)


def test_resultant_of_a_trapezium_and_a_triangle():
    assert STEP.resultant() == pytest.approx((6 + 9, 4 * 1 + 2 * 2 / 3 + 9 * 3))
    assert STEP.scaled(2).resultant(top=2) == pytest.approx((12, 32 / 3))
    assert STEP.resultant(7, 9) == STEP.resultant(3, 1) == (0, 0)


@given(diagrams, diagrams, st.floats(-8, 8))
def test_sums_and_cuts_keep_the_resultant(a, b, cut):
    whole = np.add(a.resultant(), b.resultant())
    assert (a + b).resultant() == pytest.approx(whole, abs=1e-9)
    assert np.add((a + b).resultant(top=cut), (a + b).resultant(cut)) == pytest.approx(whole, abs=1e-9)
    z = np.arange(-7, 7) + 0.3
    assert (a + b)(z) == pytest.approx(a(z) + b(z), abs=1e-9)


@pytest.mark.parametrize(("levels", "values"), [([1, 0], [0, 0]), ([0, 1], [0]), ([0, 1], [0, np.nan])])
def test_a_malformed_diagram_is_refused(levels, values):
    with pytest.raises(ValueError, match="diagram"):
        Diagram(levels, values)
