import pytest

from verification import contact, elements, faults, peers, plates, shells
from verification.__main__ import table_row
from verification.case import Comparison

CASES = [
    case for module in (elements, shells, plates, faults, contact, peers) for case in module.chapter.cases
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.run.__name__)
def test_case(case):
    if not case.available:
        pytest.skip(f"{case.program} is not installed")
    rows = list(case.run())
    assert rows
    assert [table_row(row) for row in rows if not row.passed] == []


@pytest.mark.parametrize(
    ("reference", "ours", "at_least"),
    [
        (-1, -1.03, False),
        (-1, 1, False),
        (1, 0.97, False),
        (0, 0.03, False),
        (2, 1.9, True),
        (1, float("nan"), False),
    ],
)
def test_a_miss_is_shown_as_one(reference, ours, at_least):
    assert "missed" in table_row(Comparison("value", reference, ours, 0.02, "mesh", at_least))
