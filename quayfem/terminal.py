"""Progress and results in the terminal."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from loads.formula import JTS_167_2
from quayfem.notebook import COLUMNS, check_cells

if TYPE_CHECKING:
    from quayfem.result import Result

CODE = JTS_167_2.cite("")
WIDTH = 170  # of a pipe or a file, so that a row stays one line


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and otherwise a line per step; on standard error."""
    console = Console(stderr=True, markup=False, highlight=False)
    with console.status("starting") as status:

        def tell(step: str) -> None:
            if console.is_terminal and not step.startswith("compiling"):
                status.update(Text(step))
            else:
                console.print(step, soft_wrap=True)

        yield tell


def stdout() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = console.width if console.is_terminal else WIDTH
    return console


def show_result(result: "Result", folder: Path, notes: Sequence[str] = ()) -> None:
    console = stdout()
    if result.comparison:
        console.print(_comparison(result))
    if result.checks:
        console.print(_checks(result))
    if floating := result.stages.get("floating"):
        least = floating["least_ballast_depth"]
        advice = "no depth of this ballast passes" if least is None else f"the least ballast is {least:g} m"
        console.print(f"Afloat: the draft is {floating['draft']:.2f} m; {advice}.", soft_wrap=True)
    for warning in (*result.warnings, *notes):
        console.print(f"warning: {warning}", style="yellow", soft_wrap=True)
    if unchecked := result.summary()["not_checked"]:
        console.print(f"Not checked: {'; '.join(item['subject'] for item in unchecked)}.", soft_wrap=True)
    console.print(f"Analysed in {result.timings['analysis']:.1f} s; results in {folder}", soft_wrap=True)
    console.print(f"{result.verdict}.", style="bold" if result.passed else "bold red", soft_wrap=True)


def _table(title: str, columns: dict[str, bool], caption: str = "") -> Table:
    """`columns` says which hold numbers."""
    table = Table(
        title=title,
        caption=caption,
        box=box.SIMPLE_HEAD,
        title_justify="left",
        caption_justify="left",
        padding=(0, 1, 0, 0),
    )
    for name, numeric in columns.items():
        table.add_column(name, justify="right" if numeric else "left", no_wrap=numeric, overflow="fold")
    return table


def _ratio(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def _comparison(result: "Result") -> Table:
    numbers = dict.fromkeys(
        ("FEM", "code", "ratio", "design\nFEM", "design\ncode", "design\nratio", ""), True
    )
    table = _table(
        "Finite elements and the code's method (kN·m/m, kN/m)",
        {"member": False, "section": False, "force": True} | numbers | {"governing combination": False},
        "FEM and code: the same place and characteristic loads. Design: each method's own factored extreme.\n"
        "< marks where the code's method is lower than the finite elements.",
    )
    member = None
    for row in result.comparison:
        table.add_row(
            row.member if row.member != member else "",
            row.section,
            row.component,
            *(f"{row.fem:.1f}", f"{row.code:.1f}", _ratio(row.ratio)),
            *(f"{row.fem_design:.1f}", f"{row.code_design:.1f}", _ratio(row.design_ratio)),
            "<" if row.code_is_lower else "",
            row.design_combination,
            style="red" if row.code_is_lower else None,
        )
        member = row.member
    return table


def _checks(result: "Result") -> Table:
    numeric = ("demand", "capacity", "utilisation", "result")
    table = _table(
        "Checks", {name: name in numeric for name in COLUMNS}, f"Clauses are of {CODE} unless named."
    )
    for check, (name, clause, *cells) in zip(result.checks, check_cells(result), strict=True):
        table.add_row(
            name, clause.removeprefix(f"{CODE} "), *cells, style=None if check.passed else "bold red"
        )
    return table
