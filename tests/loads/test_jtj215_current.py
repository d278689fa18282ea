import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import current


def test_force_takes_every_correction():
    assert current.current_force(2, 10, 0.73) == approx(14.965)
    assert current.current_force(2, 10, 1.5, 1.0, 0.5, 0.9, 0.8, 1.25, 1.1) == approx(14.85)


@pytest.mark.parametrize(
    ("shape", "proportion", "drag"),
    [
        ("circular_pier", None, 0.73),
        ("t_beam", [0.4, 0.5, 0.8, 2], [2.32, 2.28, 2.02, 1.92]),
        ("perforated_beam", 0.9, 1.74),
        ("truss", 0.5, 1.99),
        ("rectangular_pier", [1, 2.5, 9], [1.5, 1.2, 1.1]),
        ("pointed_pier", [45, 90], [0.65, 0.8]),
    ],
)
def test_drag(shape, proportion, drag):
    assert current.current_drag_coefficient(shape, proportion) == approx(drag)


def test_corrections():
    assert current.current_shielding_factor("beam", [1, 10, 10.1]) == approx([-0.11, 0.82, 1])
    assert current.current_shielding_factor("pier", [1, 5, 30]) == approx([-0.38, 0.72, 1])
    assert current.current_row_shielding_factors("truss", 4, 0.8, 7) == approx(
        [1, 0.7, 0.8, 0.6, 0.8, 0.6, 0.8]
    )
    assert current.current_row_shielding_factors("beam", 2, 1) == approx([0.9, -0.2, 0.45, 0.4])
    assert current.current_submergence_factor([2.25, 8]) == approx([1, 0.84])
    assert current.current_depth_factor([3, 20]) == approx([0.8, 1])
    assert current.current_lateral_factor("round_ended", 5) == approx(1.54)
    assert current.current_oblique_factor("square", [10, 60]) == approx([0.67, 0.75])
    assert current.current_force_level(-9, [-3, 5], 0) == approx([-5, -3])


def test_ranges():
    with pytest.raises(RangeError, match="needs a proportion"):
        current.current_drag_coefficient("truss")
    with pytest.raises(RangeError, match=r"13\.0\.3-5: B/D is tabulated from 3"):
        current.current_lateral_factor("round_ended", 2)
    with pytest.raises(RangeError, match="0~3 with 0~2"):
        current.current_row_shielding_factors("beam", 10, 1)
    with pytest.raises(RangeError, match="speed"):
        current.current_force(float("nan"), 10, 0.73)
