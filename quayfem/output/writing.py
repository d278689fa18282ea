"""The result folder."""

import csv
import json
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import tomli_w

from femcore.mesh.section import COMPONENTS
from loads.messages import Message
from quayfem.analysis.record import Analysis
from quayfem.output.folders import aside_in, replace_results, require_free, require_writable
from quayfem.output.locking import locked
from quayfem.output.outline import write_outline
from quayfem.output.spreadsheets import as_text
from quayfem.output.stored import CROWN_WALL, FIELDS, MODEL, SUMMARY
from quayfem.output.tables import FROM_SUMMARY, Rows, result_tables
from quayfem.solution.fields import Fields

MODEL_HEADING = "# The model that made these results. The next run into this folder replaces it.\n"


def check_folder(folder: Path, report: bool) -> None:
    """Raise, before an analysis, the OSError that writing its results would. Creates nothing."""
    require_writable(folder)
    tables = (f"{name}.csv" for name in (*FROM_SUMMARY, "combinations"))
    require_free(
        folder, [SUMMARY, MODEL, FIELDS, CROWN_WALL, *tables, *["report.html", "results.xlsx"] * report]
    )


def write_folder(
    result: Analysis, folder: Path, report: bool, lang: str, progress: Callable[[str], None]
) -> list[str]:
    """Write aside first, so that a failure leaves earlier results whole. Gives any warnings."""
    with locked(folder), aside_in(folder) as aside:
        check_folder(folder, report)
        start, notes = time.perf_counter(), []
        progress(Message("writing"))
        (aside / MODEL).write_text(MODEL_HEADING + tomli_w.dumps(result.model.to_dict()), encoding="utf-8")
        summary = result.summary()
        tables = result_tables(result, summary)
        for table, rows in tables.items():
            _write_csv(aside / f"{table}.csv", rows)
        if result.fields:
            _write_fields(result, result.fields, aside)
        else:
            write_outline(aside / FIELDS, result.site)
        if report:
            from quayfem.report import write_report

            progress(Message("drawing the report"))
            notes = write_report(result, aside, lang, tables)
        summary["timings"] = summary["timings"] | {"writing": time.perf_counter() - start}
        summary["warnings"] += notes
        summary["files"] = sorted([SUMMARY, *(file.name for file in aside.iterdir())])
        (aside / SUMMARY).write_text(json.dumps(summary, indent=1, allow_nan=False), encoding="utf-8")
        replace_results(folder, aside)
    return notes


def _write_csv(path: Path, rows: Rows) -> None:
    with path.open("w", newline="", encoding="utf-8-sig") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows({key: as_text(value) for key, value in row.items()} for row in rows)


def _write_fields(result: Analysis, fields: Fields, folder: Path) -> None:
    """Ultimate envelopes with their combinations, and the characteristic combination that bends most."""
    from femcore.io.bricks import write_bricks
    from femcore.io.files import write_results

    envelope, shown = fields.envelope("ultimate"), fields.most_bending()
    arrays = {"displacement": fields.movements(shown)}
    arrays |= zip(COMPONENTS, fields.forces(shown).T, strict=True)
    for index, name in enumerate(COMPONENTS):
        arrays |= {f"{name}_max": envelope.greatest[:, index], f"{name}_min": envelope.least[:, index]}
    arrays = {name: values.astype(np.float32) for name, values in (arrays | result.steel.maps).items()}
    for index, name in enumerate(COMPONENTS):
        arrays |= {f"{name}_max_by": envelope.greatest_by[:, index].astype(np.int32)}
        arrays |= {f"{name}_min_by": envelope.least_by[:, index].astype(np.int32)}
    by_element = {"part": fields.part, "combination": np.full(len(fields.part), shown)}
    write_results(folder / FIELDS, fields.mesh, arrays, by_element)
    if solid := fields.fe_model.solid:
        moved = fields.crown_movements(shown)
        write_bricks(folder / CROWN_WALL, solid.bricks, {} if moved is None else {"displacement": moved})
