import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from loads.formula import RangeError
from loads.temporary import plant


def test_axles_sum_to_the_printed_weight():
    printed = {"mixer_8m3": (350, 145), "mixer_10m3": (450, 190), "mixer_12m3": (500, 200)}
    printed |= {"truck_30t": (300, 120), "truck_40t": (400, 135), "truck_50t": (500, 160)}
    for name, weights in printed.items():
        assert (
            tuple(plant.temporary_vehicle_axle_loads(name + end).sum() for end in ("", "_empty")) == weights
        )
    for crane in ("35t", "55t", "75t"):
        axles = plant.temporary_vehicle_axle_loads(f"truck_crane_{crane}")
        assert axles.sum() == 10 * plant.temporary_truck_crane(crane).mass
    assert plant.temporary_vehicle_layout("mixer_12m3").axles == approx([0, 1.8, 5.6, 7])


def test_crawler_tracks():
    crane = plant.temporary_crawler_crane("55t")
    assert 10 * crane.mass / (2 * crane.track_length * crane.track_width) == approx(
        crane.mean_pressure, abs=0.5
    )
    assert plant.crawler_track_pressure(1000, 5, 0.8) == approx((250, 200, 50))


@given(st.floats(-3, 3), st.floats(-3.5, 3.5))
def test_outriggers_balance_the_crane_and_never_pull(forward, left):
    front_left, front_right, rear_left, rear_right = loads = plant.outrigger_loads(600, forward, left, 6, 7)
    assert min(loads) > -1e-9
    assert sum(loads) == approx(600)
    assert 3 * (front_left + front_right - rear_left - rear_right) == approx(600 * forward, abs=1e-8)
    assert 3.5 * (front_left - front_right + rear_left - rear_right) == approx(600 * left, abs=1e-8)


def test_outriggers():
    assert plant.outrigger_loads(600, 1.5, 0, 6, 7) == approx((225, 225, 75, 75))
    with pytest.raises(RangeError, match="overturns"):
        plant.outrigger_loads(600, 3.1, 0, 6, 7)


def test_printed_cranes():
    assert plant.derrick_reactions("70t") == (-3360, 1330, -1430, -150)
    assert plant.gantry_crane("80t") == (38, 10.3, 0.6, 250)
    assert plant.crane_base_loads("TC7035", working=False) == (152.3, 1128, 5574)
    assert plant.crane_base_torque("QTZ250") == 919


def test_drilling_rigs():
    assert plant.drilling_rig_loads("CK 2500", 15) == approx((250, 325, 25, 0))
    assert plant.drilling_rig_loads("KTY4000", 540) == approx((1000, 1200, 100, 300))
    assert plant.drilling_rig_loads("SR420", 0) == approx((1450, 1885, 0, 420))
