import pytest
from pytest import approx

from loads.formula import RangeError
from loads.jtj215 import cargo


@pytest.mark.parametrize(
    ("berth", "options", "printed"),
    [
        ("general_cargo", {}, (20, 40, 30, 1.4)),
        ("General cargo", {"heavy_apron": True, "heavy_yard": True}, (30, 60, 40, 1.4)),
        ("集装箱码头", {}, (30, 60, 60, 1.4)),
        ("metal_ore", {}, (20, 150, 120, 1.5)),
        ("steel", {}, (30, 80, 60, 1.5)),
        ("bulk_open_deck", {"waters": "river"}, (20, 50, 40, 1.5)),
        ("bulk_open_deck", {"waters": "river", "bound": "lower"}, (20, 40, 30, 1.5)),
    ],
)
def test_cargo_by_berth_type(berth, options, printed):
    assert cargo.berth_cargo_load(berth, **options) == printed


def test_what_the_table_lacks_is_refused():
    with pytest.raises(RangeError, match=r"table 5\.1\.1-1.*nearest are container"):
        cargo.berth_cargo_load("containers")
    with pytest.raises(RangeError, match="no heavy_member is given for coal"):
        cargo.berth_cargo_load("coal", heavy_yard=True)


def test_stacks():
    assert cargo.container_corner_load([1, 2, 3, 4]) == approx([76.25, 137.25, 183, 213.5])
    assert cargo.stacked_cargo_load(cargo.cargo_unit_weight("铁矿石"), 4) == approx([96, 108])
    for tiers in (0, 1.5, 5):
        with pytest.raises(RangeError, match=r"5\.1\.5: tiers"):
            cargo.container_corner_load(tiers)


def test_printed_values():
    assert cargo.harbour_unit_weight("reinforced_concrete") == (24, 25)
    assert (cargo.cargo_apron_width(), cargo.cargo_apron_width(13.5)) == (10, 15)
    assert cargo.rear_yard_load("coal") == (50, 60)
    assert cargo.warehouse_load("upper_floor") == (15, 20)
    assert cargo.warehouse_load("ground_general", overall=True) == approx((21, 21))
    assert cargo.warehouse_load("ground_bulk", overall=True) == approx((32, 32))
    assert cargo.crowd_load("passenger_berth") == (4, 5)
    assert (cargo.footway_loads(), cargo.footway_loads(True)) == ((1.6, 1.0), (1.6, 1.5))
