import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import mooring


def test_components_at_a_sea_berth():
    assert mooring.bollard_components(1000) == approx((482.963, 836.516, 258.819), abs=1e-3)


@given(st.floats(1, 1e4), st.integers(2, 8), st.floats(5, 85), st.floats(0, 60))
def test_the_bollards_hold_the_ship_with_the_unevenness_to_spare(push, count, alpha, beta):
    force = mooring.mooring_line_force(push, 0, count, alpha, beta)
    pull = mooring.bollard_components(force, alpha, beta)
    assert np.linalg.norm(pull) == approx(force)
    assert count * pull.transverse == approx((1.2 if count == 2 else 1.3) * push)


def test_line_force():
    assert mooring.mooring_line_force(500, 100, 4) == approx(0.325 * (1035.276 + 119.543), abs=1e-3)


def test_printed_values():
    assert mooring.loaded_bollards(110) == (3, 3, 25)
    assert mooring.loaded_bollards(260) == (7, 8, 30)
    assert mooring.mooring_line_angles("dolphin") == (30, 30)
    assert mooring.rope_breaking_force(50) == approx(400)
    assert mooring.least_mooring_force([1000, 10_000, 10_001, 50_000]) == approx([150, 400, 500, 650])
    assert mooring.least_mooring_force([50, 500, 501], "river") == approx([30, 50, 100])


def test_a_ship_by_type_and_tonnage():
    # 10^3.191 = 1552.39 m² and ζ = 0.8 give 0.914046 V² kN, on three bollards.
    force = mooring.ship_mooring_force("cargo", 10_000, 150, [20, 30], transverse_current_force=50)
    calculated = [1.3 / 3 * (wind + 50) / 0.482963 for wind in (365.618, 822.641)]
    assert force.calculated == approx(calculated, rel=1e-5)
    assert force.characteristic == approx([400, calculated[1]], rel=1e-5)


def test_a_ship_beyond_the_table_needs_its_own_floor():
    with pytest.raises(RangeError, match=r"10\.4\.5-1.*up to 50000"):
        mooring.ship_mooring_force("ore", 100_000, 250, 10)
    assert mooring.ship_mooring_force("ore", 100_000, 250, 10, least=1000).characteristic == 1000
