"""`python -m verification` runs every case and writes docs/verification.md."""

import sys
from importlib import import_module
from inspect import getdoc
from pathlib import Path

from verification.case import Comparison

# Each module has a `chapter`; its docstring opens that chapter on the page.
MODULES = ["elements", "shells", "plates", "faults", "contact", "peers", "caisson"]
PAGE = Path(__file__).parent.parent / "docs" / "verification.md"
OPENING = """# Verification

`python -m verification` writes this page from the cases in `verification/`, and the tests run them too,
the heaviest on smaller models.
{passed} of {count} comparisons are within their limits. An error is relative to the reference. Where the
reference is 0, "ours" is itself a relative difference. Units are m, kN and kPa, or a benchmark's own.
"""


def table_row(row: Comparison) -> str:
    if row.at_least:
        error, limit = "", f"at least {row.reference * (1 - row.tolerance):.3g}"
    elif row.reference == 0:
        error, limit = "", f"{row.tolerance:g}"
    else:
        error, limit = f"{100 * row.error:+z.2f} %", f"{100 * row.tolerance:f}".rstrip("0").rstrip(".") + " %"
    # Digits of rounding error differ from one machine to the next.
    small = "< 1e-10" if abs(row.ours) < 1e-10 else f"{row.ours:.2g}"
    ours = f"{row.ours:.5g}" if row.reference else small
    cells = row.quantity, f"{row.reference:.5g}", ours, error, limit + ("" if row.passed else " **missed**")
    return f"| {' | '.join(cells)} | {row.mesh} |"


def main() -> None:
    lines, rows = [], []
    for name in MODULES:
        module = import_module(f"verification.{name}")
        lines += [f"## {module.chapter.title}", "", getdoc(module) or "", ""]
        for case in module.chapter.cases:
            if not case.available:
                sys.exit(f"{case.title} needs {case.program} on the PATH; the page is left as it was")
            found = list(case.run())
            print(f"{'ok    ' if all(row.passed for row in found) else 'MISSED'} {case.title}")
            lines += [
                f"### {case.title}",
                "",
                f"{getdoc(case.run) or ''}\n\nReference: {case.source}.".strip(),
                "",
            ]
            lines += ["| quantity | reference | ours | error | limit | mesh |", "|---|--:|--:|--:|--:|---|"]
            lines += [*map(table_row, found), ""]
            rows += found
    passed = sum(row.passed for row in rows)
    PAGE.write_text("\n".join([OPENING.format(passed=passed, count=len(rows)), *lines]), encoding="utf-8")


if __name__ == "__main__":
    main()
