"""The result folder."""

import csv
import json
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from quayfem.outline import write_outline
from quayfem.tables import Rows, result_tables

if TYPE_CHECKING:
    from quayfem.fields import Fields
    from quayfem.result import Result


def write_folder(
    result: "Result", folder: Path, report: bool, lang: str, progress: Callable[[str], None]
) -> list[str]:
    """Write aside first, so that a failure leaves earlier results whole. Gives any warnings."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as name:
        aside, start, notes = Path(name), time.perf_counter(), []
        progress("writing")
        for table, rows in result_tables(result).items():
            write_csv(aside / f"{table}.csv", rows)
        if result.fields:
            _write_fields(result, result.fields, aside / "results.vtu")
        else:
            write_outline(aside / "results.vtu", result._site)
        if report:
            from quayfem.report import write_report

            progress("drawing the report")
            notes = write_report(result, aside, lang)
        summary = result.summary()
        summary["timings"] = summary["timings"] | {"writing": time.perf_counter() - start}
        summary["warnings"] += notes
        (aside / "summary.json").write_text(json.dumps(summary, indent=1, allow_nan=False), encoding="utf-8")
        for file in sorted(aside.iterdir(), key=lambda file: file.name == "summary.json"):
            os.replace(file, folder / file.name)
    return notes


def write_csv(path: Path, rows: Rows) -> None:
    with path.open("w", newline="", encoding="utf-8-sig") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _write_fields(result: "Result", fields: "Fields", path: Path) -> None:
    """Ultimate envelopes with their combinations, and the characteristic combination that bends most."""
    from femcore.files import write_results
    from femcore.section import COMPONENTS

    envelope, shown = fields.envelope("ultimate"), fields.most_bending()
    arrays = {"displacement": fields.movements(shown)} | dict(
        zip(COMPONENTS, fields.forces(shown).T, strict=True)
    )
    for index, name in enumerate(COMPONENTS):
        arrays |= {f"{name}_max": envelope.greatest[:, index], f"{name}_min": envelope.least[:, index]}
    arrays = {name: values.astype(np.float32) for name, values in (arrays | result.steel.maps).items()}
    for index, name in enumerate(COMPONENTS):
        arrays |= {f"{name}_max_by": envelope.greatest_by[:, index].astype(np.int32)}
        arrays |= {f"{name}_min_by": envelope.least_by[:, index].astype(np.int32)}
    write_results(
        path, fields.mesh, arrays, {"part": fields.part, "combination": np.full(len(fields.part), shown)}
    )
