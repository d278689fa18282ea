"""The one reader of the data files that lie beside the formulas."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from loads.formula import Array

__all__ = ["interpolate", "read_table"]


@cache
def read_table(package: str, name: str) -> list[dict[str, str]]:
    """The rows of the CSV file `name` (with its suffix) in `package`, keyed by the header.

    Lines that start with `#` give the source. Callers share the rows and must not change them.
    """
    lines = files(package).joinpath(name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def interpolate(package: str, name: str, x: ArrayLike) -> Array:
    """The second column of a table against its ascending first; beyond its ends, the end values."""
    known, values = np.array([list(row.values())[:2] for row in read_table(package, name)], dtype=float).T
    return np.asarray(np.interp(np.asarray(x, dtype=float), known, values))
