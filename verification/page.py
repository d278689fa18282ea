"""The text of docs/verification.md, from the cases' comparisons."""

from collections import defaultdict
from inspect import getdoc
from pathlib import Path

from verification import caisson, contact, crown_wall, elements, faults, peers, plates, shells, solids
from verification.case import Case, Comparison

PAGE = Path(__file__).parents[1] / "docs" / "verification.md"
# Each module has a `chapter`; its docstring opens that chapter on the page.
MODULES = [solids, crown_wall, caisson, elements, shells, plates, faults, contact, peers]
CASES = [case for module in MODULES for case in module.chapter.cases]
OPENING = """# Verification

{passed} of {count} comparisons are within their limits. {solid_misses} of the {misses} misses are
[against 3D solids](#against-3d-solids), which show best how far to trust a design value.

`python -m verification` runs every case and writes this page; it needs CalculiX's `ccx`. The tests run the
same cases against the same limits, with each miss as a strict expected failure
(`verification/known_misses.toml`). They skip the cases that call `ccx` where it is not installed, and they
leave out these, which are too slow:

{slow}

An error is relative to the reference. Where the reference is 0, "ours" is itself a relative difference. Units
are m, kN and kPa, or a benchmark's own.
"""

Results = dict[str, list[Comparison]]  # by the case's title


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _percent(error: float) -> str:
    return f"{100 * error:+z.1f} %"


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
    limit += "" if row.passed else " **missed**"
    return _row(row.quantity, f"{row.reference:.5g}", ours, error, limit, row.mesh)


def _case_section(case: Case, rows: list[Comparison]) -> list[str]:
    return [
        f"### {case.title}\n",
        f"{getdoc(case.run) or ''}\n\nReference: {case.source}.\n".lstrip(),
        "| quantity | reference | ours | error | limit | mesh |\n|---|--:|--:|--:|--:|---|",
        *map(table_row, rows),
        "",
    ]


def distribution_row(group: str, values: list[tuple[str, Comparison]]) -> str:
    """`values` pairs each comparison with its solid's title."""
    errors = [row.error for _, row in values]
    within = [sum(abs(error) <= bound for error in errors) for bound in (0.03, 0.05)]
    shares = [f"{count} ({100 * count / len(errors):.0f} %)" for count in within]
    title, lowest = min(values, key=lambda value: value[1].error)
    where = f"{title}: {lowest.quantity}, {lowest.ours:.1f} for the solid's {lowest.reference:.1f}"
    return _row(group, len(errors), *shares, _percent(max(errors)), _percent(lowest.error), where)


def _solids_sections(results: Results) -> list[str]:
    cases = solids.chapter.cases
    values = [(case.title, row) for case in cases for row in results[case.title]]
    groups = defaultdict(list)
    for title, row in values:
        groups[row.group].append((title, row))
    lines = [
        "| | forces | within 3 % | within 5 % | highest | lowest | where lowest |",
        "|---|--:|--:|--:|--:|--:|---|",
        distribution_row(f"**all {len(cases)} solids**", values),
        *(distribution_row(*group) for group in groups.items()),
        f"\n{solids.NOTES}\n### The solids\n",
        "A caisson is `floating`, or `filled` and dry on its bed. Bricks are counted through a thickness.\n",
        "| solid | model | shell's mesh | forces | misses | highest | lowest |",
        "|---|---|--:|--:|--:|--:|--:|",
    ]
    for case in cases:
        rows = results[case.title]
        errors, misses = [row.error for row in rows], sum(not row.passed for row in rows)
        extremes = _percent(max(errors)), _percent(min(errors))
        lines.append(_row(case.title, case.source, rows[0].mesh, len(rows), misses, *extremes))
    lines += ["\n### Every miss\n", "| solid | force | solid's | shell's | error |\n|---|---|--:|--:|--:|"]
    lines += [
        _row(title, row.quantity, f"{row.reference:.2f}", f"{row.ours:.2f}", _percent(row.error))
        for title, row in values
        if not row.passed
    ]
    return [*lines, ""]


def text(results: Results) -> str:
    passed = [row.passed for rows in results.values() for row in rows]
    opening = OPENING.format(
        passed=sum(passed),
        count=len(passed),
        misses=len(passed) - sum(passed),
        solid_misses=sum(not row.passed for case in solids.chapter.cases for row in results[case.title]),
        slow="\n".join(f"- {case.title}" for case in CASES if case.slow),
    )
    lines = [opening]
    for module in MODULES:
        lines += [f"## {module.chapter.title}\n", f"{getdoc(module)}\n"]
        if module is solids:
            lines += _solids_sections(results)
        else:
            for case in module.chapter.cases:
                lines += _case_section(case, results[case.title])
    return "\n".join(lines)
