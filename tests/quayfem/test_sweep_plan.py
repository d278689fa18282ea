"""Which variants a sweep has: grids, hypercubes and tables from spreadsheets."""

import datetime
import tomllib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.registry import template
from quayfem import ModelError
from quayfem.sweeps.plan import plan

TABLES = tomllib.loads(template("caisson"))
WIDTH, CELLS, FILL = "structure.width", "structure.cells_across", "backfill.material"
ROWS = [{WIDTH: 9.4, CELLS: 2, FILL: "块石"}, {WIDTH: 12.25, CELLS: 3, FILL: "中砂"}]
CSV = f"{WIDTH},{CELLS},{FILL}\n9.4,2,块石\n12.25,3,中砂\n"
EUROPEAN = CSV.replace(",", ";").replace("9.4", "9,4").replace("12.25", "12,25")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("3:1:-1", [3, 2, 1]),
        ("1:2:0.4", [1.0, 1.4, 1.8]),
        ("９：１０：０．５", [9.0, 9.5, 10.0]),
        ("9， 9.5,1e1", [9, 9.5, 10.0]),
        ("2,[4.0, 4.5],none", [2, [4.0, 4.5], None]),
        (np.arange(0.1, 0.35, 0.1), [0.1, 0.2, 0.3]),
        ((9, 10), [9, 10]),
    ],
)
def test_values(values, expected):
    assert plan(TABLES, {"Structure.Width": values}) == [{WIDTH: value} for value in expected]


def test_rows_times_a_grid():
    variants = plan(TABLES, {"bed.modulus": [1e5, 2e5], "wave.height": "1,2,3"}, pd.DataFrame(ROWS))
    assert len({tuple(variant.values()) for variant in variants}) == 12
    assert variants[7] == ROWS[1] | {"bed.modulus": 1e5, "wave.height": 2}


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"structure.widht": "9,10"}, "did you mean width?"),
        ({"structure.outer_diameter": "9,10"}, "unknown key"),
        ({"backfill.3.material": "rubble"}, "from 0 to 0"),
        ({"structure.width.x": "1"}, "no keys inside"),
        ({WIDTH: "9:10:0"}, "step that is not 0"),
        ({WIDTH: "10:9:1"}, "never lead"),
        ({WIDTH: "9:10"}, "START:STOP:STEP"),
        ({WIDTH: "9,5:10:0,5"}, "START:STOP:STEP"),
        ({"bed.modulus": "100,000"}, "thousands"),
        ({WIDTH: []}, "no values"),
        ({WIDTH: "1:100:1e-12"}, "above the limit of 20,000"),
        ({WIDTH: range(200), CELLS: range(101)}, "20,200 variants"),
        ({}, "nothing is varied"),
    ],
)
def test_refusals(vary, cause):
    with pytest.raises(ModelError) as caught:
        plan(TABLES, vary)
    assert cause in str(caught.value)


@given(st.integers(1, 10), st.integers(0, 1000))
def test_a_hypercube_has_one_sample_in_each_stratum(thirds, seed):
    count, vary = 3 * thirds, {WIDTH: (9, 13), CELLS: "2:4", FILL: ["rubble", "中砂", "cinder"]}
    variants = plan(TABLES, vary, samples=count, seed=seed)
    frame = pd.DataFrame(variants)
    assert sorted(((frame[WIDTH] - 9) / 4 * count).astype(int)) == list(range(count))
    assert frame[CELLS].value_counts().to_dict() == {2: thirds, 3: thirds, 4: thirds}
    assert set(frame[FILL].value_counts()) == {thirds}
    assert variants == plan(TABLES, vary, samples=count, seed=seed)


def from_csv(tmp_path, text, encoding="utf-8"):
    (tmp_path / "方案 1.csv").write_bytes(text.encode(encoding))
    return plan(TABLES, None, tmp_path / "方案 1.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CSV.replace("\n", "\r\n"), "utf-8-sig"),
        (CSV, "gbk"),
        (CSV.replace(",", "\t"), "utf-16"),
        (EUROPEAN, "utf-8"),
        ("sep=;\n" + EUROPEAN, "utf-8"),
        (CSV.replace("9.4", '"9,4"').replace("12.25", '"12,250"'), "utf-8"),
        ("沉箱方案, 2 个,,\n,,\n" + CSV.replace("\n", "\n\n,,\n"), "utf-8"),
        (CSV.upper().replace("9.4", "９．４").replace(",", "，"), "utf-8"),
        (f"序号,{WIDTH},{CELLS},{FILL},备注\n1,9.4,2,块石,\n2,12.25,3,中砂,宽\n3,,,,", "utf-8"),
    ],
)
def test_tables_as_they_are_saved(tmp_path, text, encoding):
    assert from_csv(tmp_path, text, encoding) == ROWS


def test_one_column_with_decimal_commas_and_groups(tmp_path):
    found = from_csv(tmp_path, "bed.modulus\n9,4\n250.000,5\n")
    assert found == [{"bed.modulus": 9.4}, {"bed.modulus": 250000.5}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("12.25", '"12,250"'), "line 3: structure.width: 12,250 is ambiguous"),
        (EUROPEAN.replace("12,25", "12.250"), "line 3: structure.width: 12.250 is ambiguous"),
        (CSV.replace("12.25", "12,25"), "a decimal comma needs quotes"),
        (CSV.replace("12.25", ""), "line 3: structure.width: is empty"),
        (CSV.replace("12.25", "#DIV/0!"), "line 3: structure.width: '#DIV/0!' is not a number"),
        (CSV.replace(WIDTH, "structure.widht"), "line 1: structure.widht: unknown key; did you mean width?"),
        (CSV.replace(CELLS, WIDTH), "heads two columns"),
        (CSV.partition("\n")[2], "no header row"),
    ],
)
def test_ambiguous_tables(tmp_path, text, message):
    with pytest.raises(ModelError) as caught:
        from_csv(tmp_path, text)
    assert message in str(caught.value)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rows.xlsx"
    book.active.append(["notes on another sheet"])
    sheet = book.create_sheet("方案")
    for row in (
        ["沉箱方案"],
        [],
        [None, *ROWS[0]],
        [None, "９.４", 2.0, "块石"],
        [],
        [None, 12.25, 3, "中砂"],
    ):
        sheet.append(row)
    book.save(path)
    assert plan(TABLES, None, path) == ROWS
    for cell, cause in ((datetime.date(2024, 4, 9), "date"), ("=1+8", "formula never calculated")):
        sheet["B6"] = cell
        book.save(path)
        with pytest.raises(ModelError, match=f"line 6: structure.width: .*{cause}"):
            plan(TABLES, None, path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ModelError, match="cannot be read as an"):
        plan(TABLES, None, path)
