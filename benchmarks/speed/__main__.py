"""Run the benchmark and print its tables in Markdown. It ends with status 1 if the answers disagree."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median

import numpy as np
from scipy.linalg.blas import dgemm

from benchmarks.speed import quay
from benchmarks.speed.box import SIZES
from benchmarks.speed.solvers import SOLVERS

# Of the loads' work and of a deflection. The elements differ, so they meet only as the mesh is refined.
AGREEMENT = {"50k": 0.10, "220k": 0.05, "1M": 0.05}
PATIENCE = 10.0  # seconds; a longer run is not repeated


def runs(name: str, size: str, cases: int, repeats: int) -> dict | None:
    """Medians over fresh processes, or None if the program fails."""
    found: list[dict] = []
    while len(found) < repeats and not (found and found[0]["seconds"] > PATIENCE):
        command = [sys.executable, "-m", "benchmarks.speed.solvers", name, size, str(cases)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            print(f"{name} failed at {size}: {done.stderr.strip()[-300:]}", file=sys.stderr)
            return None
        found.append(json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{"))))
    return (
        found[0]
        | {"runs": len(found)}
        | {key: median(run[key] for run in found) for key in ("seconds", "gigabytes")}
    )


def dgemm_rate() -> float:
    """Flops per second on all cores."""
    matrix, times = np.asfortranarray(np.random.default_rng(0).random((3000, 3000))), []
    for _ in range(3):
        start = time.perf_counter()
        dgemm(1.0, matrix, matrix)
        times.append(time.perf_counter() - start)
    return 2 * 3000**3 / min(times)


def boxes(sizes: list[str], peers: list[str], repeats: int, disagreements: list[str]) -> Iterator[str]:
    rate, ours_by_size = dgemm_rate(), []
    yield quay.heading(
        "unknowns", "program", "runs", "seconds", "times ours", "peak GB", "work", "deflection"
    )
    for size in sizes:
        ours = runs("quayfem", size, 1, repeats)
        assert ours is not None
        ours_by_size.append(ours)
        found = {"quayfem": ours, "quayfem, 30 load cases": runs("quayfem", size, 30, repeats)}
        found |= {name: runs(name, size, 1, repeats) for name in peers}
        for name, run in found.items():
            if run is None:
                yield f"| {ours['dof']:,} | {name} | failed | | | | | |"
                continue
            errors = [run[key] / ours[key] - 1 for key in ("work", "deflection")]
            if max(map(abs, errors)) > AGREEMENT[size]:
                disagreements.append(f"{name} at {size}")
            times = f"{run['seconds']:.2f} | {run['seconds'] / ours['seconds']:.1f} | {run['gigabytes']:.2f}"
            differences = f"{errors[0]:+.1%} | {errors[1]:+.1%}"
            yield f"| {run['dof']:,} | {name} | {run['runs']} | {times} | {differences} |"
        # OpenSees goes on with its best solver only, and PyNite stays at the first size.
        opensees = sorted((run["seconds"], name) for name, run in found.items() if run and "OpenSees" in name)
        peers = [name for name in peers if name != "PyNite" and "OpenSees" not in name] + [
            name for _, name in opensees[:1]
        ]
    yield f"\ndgemm reaches {rate / 1e9:.0f} GFlop/s.\n"
    yield quay.heading(
        "unknowns", "GFlop to factorise", "seconds at that rate", "whole job over that", "growth"
    )
    for index, run in enumerate(ours_by_size):
        before, limit = ours_by_size[index - 1], run["flops"] / rate
        growth = (
            f"{np.log(run['seconds'] / before['seconds']) / np.log(run['dof'] / before['dof']):.2f}"
            if index
            else ""
        )
        distance = f"{run['flops'] / 1e9:.1f} | {limit:.2f} | {run['seconds'] / limit:.1f}"
        yield f"| {run['dof']:,} | {distance} | {growth} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument(
        "--parts", nargs="+", default=["box", "quay", "commands"], choices=["box", "quay", "commands"]
    )
    parser.add_argument("--sizes", nargs="+", default=list(SIZES), choices=list(SIZES))
    parser.add_argument("--peers", nargs="*", default=list(SOLVERS)[1:], choices=list(SOLVERS)[1:])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    disagreements: list[str] = []
    parts = {
        "box": boxes(options.sizes, options.peers, options.repeats, disagreements),
        "quay": quay.against_calculix(options.repeats),
        "commands": quay.waiting_times(options.repeats),
    }
    for part in options.parts:
        for line in parts[part]:
            print(line, flush=True)
        print()
    if disagreements:
        sys.exit(f"the answers disagree: {', '.join(disagreements)}")


if __name__ == "__main__":
    main()
