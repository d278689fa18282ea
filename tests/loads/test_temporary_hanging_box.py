import numpy as np
from pytest import approx

from loads.temporary.hanging_box import hanging_box_wave


def test_a_partly_reflected_wave():
    # H′ = 1.5 m. T = 8 s in 10 m has L = 70.898 m, so hs = 0.140517 m and pd = 10.8345 kPa.
    wave = hanging_box_wave(2, 8, 10, draft=4, width=12, reflection=0.5)
    assert wave[:4] == approx((3, 1.640517, 15.972413, 13.917238), rel=1e-6)
    assert wave.force == approx(np.trapezoid([wave.underside, wave.still_water, 0], [-4, 0, wave.reach]))
    assert wave.uplift == approx(np.trapezoid([wave.underside, 0], [0, 12]))
