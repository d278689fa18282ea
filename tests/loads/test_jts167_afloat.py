import numpy as np
import pytest
from pytest import approx

from loads.formula import RangeError, RangeWarning
from loads.jts167 import afloat


def test_freeboard_and_stability():
    assert afloat.least_freeboard(12, 1.5, 6, 0.5) == approx(0.63063 + 1 + 0.5, abs=1e-5)
    # A box has ρ = B²/12T and a cylinder R²/4T.
    assert afloat.rectangular_metacentric_radius(18, 12, 18 * 12 * 8) == approx(1.5)
    assert afloat.round_metacentric_radius(6, 36 * np.pi * 5) == approx(1.8)
    assert afloat.rectangular_metacentric_radius(18, 12, 1728, 12, 4, 3) == approx((2592 - 108) / 1728)
    assert afloat.round_metacentric_radius(6, 36 * np.pi * 5, 3) == approx(1.8 * 15 / 16)
    assert afloat.metacentric_height(1.5, 1.1) == approx(0.4)
    tows = [(False, True), (True, False), (True, True)]
    assert [afloat.least_metacentric_height(*tow) for tow in tows] == [0.2, 0.3, 0.4]


def test_launch_and_tow_pressures():
    assert afloat.launch_dynamic_pressure(5) == approx(21)
    assert afloat.towing_wall_pressure(8, [0.9, 1.0, 2.0], 10) == approx([80, 90, 100])
    assert afloat.towing_pressure(0, 8, 1.5, 10, crest_height=1).resultant() == approx((405, 1215))
    with pytest.warns(RangeWarning, match=r"G\.0\.1\.2.*0 to 5"):
        afloat.launch_dynamic_pressure(6)


def test_launching_depths_and_towing_force():
    assert afloat.slipway_depth(8, 1.2) == approx(9.95)
    assert afloat.dock_launch_depth(8, 4, 0.6) == approx(14.1)
    assert afloat.barge_launch_depth(8, 4, 0.6, 3, 30) == approx(8 + 4.59370 + 0.4 + 1.57008 + 0.5, abs=1e-4)
    assert afloat.towing_force(12, 8, 1.5, 1) == approx(121.307, abs=1e-3)
    assert afloat.towing_force(12, 8, 1.5, 1, "streamlined") == approx(90.980, abs=1e-3)
    with pytest.raises(RangeError, match=r"9\.3\.14.*draft"):
        afloat.towing_force(12, -8, 1.5)
