import numpy as np
import pytest
from pytest import approx

from loads.formula import RangeError
from loads.temporary import ships


def test_printed_values():
    assert ships.temporary_least_mooring_force([30_000, 70_000, 300_000]) == approx([550, 750, 2000])
    assert ships.temporary_least_mooring_force(2500, "river") == 200
    assert ships.ship_collision_force(300, "river", concrete_piles=True) == (400, 175)
    assert ships.river_vessel("barge_1000t") == (67.5, 10.8, 2)
    assert ships.panel_friction_force(500) == approx(100)
    assert ships.drift_impact_force(98.1, 3, 0.5) == approx(60)


def test_the_collision_table_grows_with_the_root_of_tonnage():
    tonnage = np.array([3000, 5000, 7500, 10_000, 20_000, 30_000, 40_000, 50_000])
    across, along = ships.ship_collision_force(tonnage)
    assert across == approx(358.5 * np.sqrt(tonnage), rel=0.003)
    assert along == approx(across / 2)


@pytest.mark.parametrize("size", [300, 400, 500, 600, 800, 1000])
def test_arch_fenders_are_geometrically_similar(size):
    height = size / 1000
    assert ships.arch_fender(f"SA{size}", 2) == approx((height, 1376 * height, 578 * height**2), rel=0.006)


def test_choosing_a_fender():
    assert ships.arch_fender_for_energy(144, 2) == (0.5, 688, 144)
    assert ships.arch_fender_for_energy(145, 2) == (0.6, 824, 208)
    with pytest.raises(RangeError, match="289 kJ per metre"):
        ships.arch_fender_for_energy(600, 2)
