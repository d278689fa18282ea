import pytest

from loads.jtj215.mooring import bollard_components


def test_components_at_a_sea_berth():
    assert bollard_components(1000) == pytest.approx((482.963, 836.516, 258.819), abs=1e-3)
