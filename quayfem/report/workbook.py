"""The result's tables as one workbook."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from quayfem.tables import Rows

WIDEST = 60  # characters


def write_workbook(path: Path, tables: Mapping[str, Rows]) -> None:
    book = Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(name[:31])
        columns = list(dict.fromkeys(key for row in rows for key in row))
        for index, column in enumerate(columns, start=1):
            texts = [row[column] for row in rows if isinstance(row.get(column), str)]
            width = min(max(9, len(column), *map(len, texts)), WIDEST) + 2
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
        heads = [_cell(sheet, column) for column in columns]
        for head in heads:
            head.font = Font(bold=True)
        sheet.append(heads)
        for row in rows:
            sheet.append([_cell(sheet, row.get(column)) for column in columns])
    book.save(path)


def _cell(sheet: Any, value: Any) -> Any:
    """Text is never a formula."""
    if value is None or isinstance(value, int | float):
        return value
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
    cell.data_type = "s"
    return cell
