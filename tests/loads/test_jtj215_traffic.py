import numpy as np
import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import TABLES, traffic

PRINTED_WEIGHTS = {f"truck_{tonnes}t": 10 * tonnes for tonnes in (4, 6, 8, 10, 15, 20, 30, 55)} | {
    "tractor_xd880": 183,
    "trailer_20t": 280,
    "trailer_25t": 340,
    "trailer_40t": 490,
    "trailer_50t": 660,
    "trailer_80t": 990,
    "tyred_crane_16t": 238,
    "truck_crane_70t": 494,
    "truck_crane_40t": 357,
    "forklift_35t": 995,
    "forklift_35t_empty": 645,
    "battery_truck": 35,
}


@pytest.mark.parametrize(("vehicle", "weight"), PRINTED_WEIGHTS.items())
def test_axles_sum_to_the_printed_weight(vehicle, weight):
    assert traffic.vehicle_axle_loads(vehicle).sum() == approx(weight, rel=0.011)


def test_an_empty_forklift_has_the_gauge_of_its_heavier_rear_axle():
    gauges = [np.ptp(traffic.vehicle_layout(f"forklift_10t{state}").wheels) for state in ("", "_empty")]
    assert gauges == pytest.approx([1.65, 1.8])


def test_layouts():
    axles, wheels = traffic.vehicle_layout("truck_55t")
    assert axles == approx([0, 3, 4.4, 11.4, 12.8])
    assert wheels == approx([-0.9, 0.9])
    assert traffic.vehicle_wheel_contact("truck_20t").rear == approx([0.6, 0.2])
    assert traffic.flat_trailer_wheel_load("8t") == 25
    for row in TABLES.rows("vehicles.csv"):
        if row.cells["axle_spacing"]:
            assert traffic.layout_of(row).axles.shape == row.numbers("axle_loads").shape
    with pytest.raises(RangeError, match=r"table C\.12: no axle_spacing"):
        traffic.vehicle_layout("container_trailer_40t")


def test_railways():
    assert [traffic.railway_load_factor(name) for name in ("shunting", "main_line")] == [0.85, 0.9]
    assert [traffic.railway_line_load(name) for name in ("shunting", "main_line")] == [125, 140]
    assert traffic.special_wagon_line_load([60, 90, 91, 300]) == approx([125, 125, 140, 140])
    factors = traffic.special_wagon_load_factor([90, 91, 250], [[7.5], [9]])
    assert factors.tolist() == [[0.85, 0.95, 1.1], [0.9, 1.0, 1.15]]
    with pytest.raises(RangeError, match="under 10 m"):
        traffic.special_wagon_load_factor(100, 10)


def test_cable_cars():
    assert traffic.cable_car_mass([3, 9, 20]) == approx([2.4, 6, 8])
    assert (traffic.cable_car_mass(20, 6), traffic.cable_car_mass(30, 8)) == (10, 14)
    assert traffic.cable_car_unevenness() == (1.4, 1.5)
    assert traffic.cable_car_unevenness(4, vehicles=2) == (1.3, 1.4)
    assert traffic.cable_car_unevenness(8, vehicles=1) == (1.5, 1.5)
    assert traffic.cable_car_wheel_load(10, 6, 4, 1.5) == approx(60)
