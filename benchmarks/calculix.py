"""Run CalculiX on a deck and read the tables that it prints."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

__all__ = ["CalculixError", "Tables", "read_tables", "run"]

# (quantity, set name) -> one array of printed rows per step, such as ("displacements", "NALL").
Tables = dict[tuple[str, str], list[NDArray[np.float64]]]

_HEADING = re.compile(r"^ *([a-z][a-z ]*?) *(?:\(.*\))? *for set (\S+) and time.*$", re.MULTILINE)
# Fortran drops the E of a three-digit exponent.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}\b)")


class CalculixError(RuntimeError):
    """CalculiX is missing or gave no result."""


def _executable() -> str:
    path = shutil.which("ccx")
    if path is None:
        raise CalculixError("ccx is not on the PATH; on Debian it is the package calculix-ccx")
    return path


def run(deck: Path, threads: int = 1) -> Path:
    """Run an .inp file in its own folder; return the path of the .dat file."""
    done = subprocess.run(
        [_executable(), "-i", deck.stem],
        cwd=deck.parent,
        env=os.environ | {"OMP_NUM_THREADS": str(threads)},
        capture_output=True,
        text=True,
    )
    # ccx ends with status 0 after some errors.
    if done.returncode or "*ERROR" in done.stdout or "Job finished" not in done.stdout:
        start = done.stdout.find("*ERROR")
        cause = done.stdout[start : start + 600] if start >= 0 else done.stdout[-600:] + done.stderr[-600:]
        raise CalculixError(f"ccx failed on {deck.name} with status {done.returncode}:\n{cause}")
    return deck.with_suffix(".dat")


def read_tables(dat: Path) -> Tables:
    """Read what *NODE PRINT and *EL PRINT wrote. Rows keep their node, or element and point, numbers."""
    parts = _HEADING.split(dat.read_text())
    tables: Tables = {}
    for quantity, name, body in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        lines = _BARE_EXPONENT.sub("E", body).splitlines()
        rows = [line for line in lines if line.lstrip()[:1] in set("-0123456789")]
        tables.setdefault((quantity, name), []).append(np.loadtxt(rows, ndmin=2))
    return tables
