"""The whole job on the example berth, beside CalculiX on the same mesh; and the times that a user waits."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks import calculix

EXAMPLE = Path(__file__).parents[2] / "examples/caisson-quay.toml"
ONE_CASE = "service, earth, design_low"
COARSE = 0.7  # m; the coarsest round size that gives 50,000 unknowns


def heading(*columns: str) -> str:
    return f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|"


def command(*arguments: object, **environment: str) -> tuple[float, float]:
    """Seconds and peak gigabytes of one quayfem command."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "quayfem", *map(str, arguments)],
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment,  # as after an install
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"quayfem {arguments} ended with status {status}")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20


def against_calculix(repeats: int) -> Iterator[str]:
    yield heading(
        "mesh", "unknowns", "combinations", "`timings.analysis`, s", "CalculiX, one case, s", "ratio"
    )
    for label, settings in ((f"{COARSE} m", ["--set", f"mesh.size={COARSE}"]), ("default", [])):
        with tempfile.TemporaryDirectory() as folder:
            deck, ours, theirs = Path(folder, "quay.inp"), [], []
            command("export", EXAMPLE, "-o", deck, "--case", ONE_CASE, *settings)
            for _ in range(repeats):
                command("run", EXAMPLE, "-o", folder, "--no-report", *settings)
                summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
                ours.append(summary["timings"]["analysis"])
                start = time.perf_counter()
                calculix.run(deck, threads=os.cpu_count() or 1)
                theirs.append(time.perf_counter() - start)
            count = len(Path(folder, "combinations.csv").read_text(encoding="utf-8").splitlines()) - 1
        times = f"{median(ours):.1f} | {median(theirs):.1f} | {median(ours) / median(theirs):.2f}"
        yield f"| {label} | {summary['mesh']['dof']:,} | {count} | {times} |"


def waiting_times(repeats: int) -> Iterator[str]:
    yield heading("command", "seconds", "peak GB")
    with tempfile.TemporaryDirectory() as folder:
        run = ("run", EXAMPLE, "-o", folder)
        commands = {
            "--help": ("--help",),
            "check": ("check", EXAMPLE),
            "run, no report": (*run, "--no-report"),
            "run": run,
        }
        for name, arguments in commands.items():
            seconds, gigabytes = zip(*(command(*arguments) for _ in range(repeats)), strict=True)
            yield f"| {name} | {median(seconds):.2f} | {max(gigabytes):.2f} |"
        first, again = (command(*run, "--no-report", NUMBA_CACHE_DIR=f"{folder}/kernels") for _ in range(2))
        yield f"| compiling, once | {first[0] - again[0]:.0f} | {first[1]:.2f} |"
