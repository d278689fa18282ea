import numpy as np
import pytest

from loads.jtj215 import TABLES
from loads.tables import read_table


@pytest.mark.parametrize("package", ["loads.jtj215", "loads.temporary", "loads.gb50181", "loads.waves"])
def test_every_curve_is_well_formed(package):
    for row in read_table(package, "curves.csv"):
        x, y = (np.array(row[axis].split(), dtype=float) for axis in "xy")
        assert np.all(np.diff(x) > 0), row
        assert len(y) == len(x) or (len(y) == len(x) + 1 and row["ends"].endswith("hold")), row
        assert row["kind"] in ("linear", "step"), row
        assert set(f"{row['ends']} {row.get('second_ends', '')}".split()) <= {"refuse", "warn", "hold"}, row


def test_two_arguments_interpolate_and_broadcast():
    form = TABLES.curve("form ahead", [2.2, 2.85], [[0.625], [0.725]])
    assert form == pytest.approx(np.array([[0, 0.002], [0.0045, 0.00475]]))
