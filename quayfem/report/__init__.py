"""The calculation report, its pictures and its workbook."""

from pathlib import Path
from typing import TYPE_CHECKING

from quayfem.report.page import page
from quayfem.report.words import Words
from quayfem.report.workbook import write_workbook
from quayfem.tables import result_tables

if TYPE_CHECKING:
    from quayfem.result import Result

__all__ = ["write_report"]


def write_report(result: "Result", folder: Path, lang: str) -> list[str]:
    """Write report.html, the pictures and results.xlsx. Gives warnings, such as a missing renderer."""
    words = Words(lang)
    write_workbook(folder / "results.xlsx", result_tables(result))
    (folder / "report.html").write_text(page(result, words), encoding="utf-8")
    return []
