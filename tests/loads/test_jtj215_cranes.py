import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import TABLES, cranes


@pytest.mark.parametrize("wheels", range(2, 7))
def test_portal_crane_legs_obey_statics(wheels):
    code = f"Mh-{wheels}-25"
    for position in (1, 2, 3):
        a, b, c, d = cranes.portal_crane_legs(code, position)
        assert a + c == b + d == 300 * wheels
    crane = cranes.portal_crane(code)
    assert cranes.portal_crane_legs(code, 2).a == crane.wheel_load * crane.wheels_per_leg
    assert cranes.portal_crane_rail_loads(code) == (440 * wheels, 160 * wheels)


def test_every_working_crane_is_carried_by_its_supports():
    rows = TABLES.rows("crane_supports.csv")
    assert len(rows) == 33 + 18
    for row in rows:
        outriggers, wheels = cranes.mobile_crane_supports(row.text("name"), float(row.number("lift")))
        # The printed loads are rounded to 5 kN each.
        weight = 10 * (row.number("mass") + row.number("lift"))
        assert outriggers.sum() + wheels.sum() == approx(weight, abs=10.5), row


def test_printed_values():
    assert cranes.portal_crane("mh-5-25") == (16, 30, 240, 10.5, 10.5, 250, 5, 1.5)
    assert cranes.crawler_crane("W1001") == (15, 37.5, 0.6, 3.28, 2.52, 160, 250)
    assert cranes.harbour_impact_factor("mobile_crane") == (1.1, 1.3)
    with pytest.raises(RangeError, match="lifts of 3, 6, 9, 16 t"):
        cranes.mobile_crane_supports("truck_crane_40t", 40)
