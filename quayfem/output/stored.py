"""A result folder, read back. It holds only text and VTK data, so opening one runs no code."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from quayfem.errors import refusal
from quayfem.formats import RESULT_FORMAT
from quayfem.model.file import load
from quayfem.model.schema import Model
from quayfem.model.text import FilePath

SUMMARY, MODEL, FIELDS = "summary.json", "as-run.toml", "results.vtu"
CROWN_WALL = "crown_wall.vtu"


@dataclass(frozen=True, eq=False, repr=False)
class StoredResults:
    """`summary` is the content of summary.json."""

    folder: Path
    summary: dict[str, Any]
    model: Model

    @cached_property
    def fields(self) -> Any:
        """results.vtu, as a `meshio.Mesh`."""
        import meshio

        return meshio.vtu.read(self.folder / FIELDS)

    def __repr__(self) -> str:
        return f"<StoredResults {self.model.title!r} in {self.folder}>"


def open_results(folder: FilePath) -> StoredResults:
    """The results that `quayfem run` wrote, and the model that made them. Raises ModelError."""
    folder = Path(folder)
    return StoredResults(folder, read_summary(folder), load(folder / MODEL))


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / SUMMARY
    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise refusal("", f"is no result folder: {SUMMARY}: {error.strerror}", folder) from None
    except (ValueError, RecursionError) as error:
        raise refusal("", f"is damaged: {error}", path) from None
    if not (isinstance(summary, dict) and isinstance(summary.get("format"), int) and "version" in summary):
        raise refusal("", "was not written by quayfem", path)
    if summary["format"] > RESULT_FORMAT:
        cause = f"is {summary['format']}, from quayfem {summary['version']}"
        raise refusal("format", f"{cause}; this version reads up to {RESULT_FORMAT}: upgrade quayfem", path)
    return summary
