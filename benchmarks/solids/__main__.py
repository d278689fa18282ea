"""Regenerate tests/data/caisson_solids.json: `python -m benchmarks.solids [CASE]... [--jobs N]`."""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from benchmarks import calculix
from benchmarks.solids.cases import CASES, REFINED
from benchmarks.solids.probes import caisson_probes
from benchmarks.solids.states import CONSTANTS, Case, analyse

OUTPUT = Path(__file__).parents[2] / "tests" / "data" / "caisson_solids.json"
METHOD = (
    "C3D20R bricks; section forces from element nodal forces on the cut. `by_bricks` holds each value by "
    "the number of bricks through a thickness, and `value` is the finest. `uncertainty` is the change from "
    "four bricks to six. In a case solved with four only, it is the value times the largest relative change "
    "of its kind (`refinement`) times 1.8, which extrapolates at second order. For that, a value counts as "
    "at least a quarter of the largest of its kind in its case."
)
TO_THE_LIMIT = 1 / (1 - (4 / 6) ** 2)

Record = dict[str, Any]


def _solved(case: Case, through: int) -> Record:
    mesh, solution, checks = analyse(case, through // 2)
    draft = case.draft
    return {
        "name": case.name,
        "structure": case.caisson.table(),
        "state": case.state,
        "ballast_depth": case.ballast_depth,
        "volume": round(case.caisson.volume, 4),
        "draft": draft and round(draft, 4),
        "dof": mesh.nodes.size,
        "bricks": through,
        "checks": {key: round(float(value), 2) + 0.0 for key, value in checks.items()},
        "probes": [
            {
                "name": probe.name,
                "member": probe.member,
                "at": [round(coordinate, 6) for coordinate in probe.cut.at],
                "component": probe.component,
                "kind": probe.kind,
                "by_bricks": {str(through): round(probe.read(mesh, solution.forces), 3)},
            }
            for probe in caisson_probes(case.caisson)
        ],
    }


def _joined(old: Record | None, new: Record) -> Record:
    """The finer of two records of a case, with the values of both; a case that has changed starts afresh."""

    def identity(record: Record) -> tuple[Any, ...]:
        return record["structure"], record["ballast_depth"], [probe["at"] for probe in record["probes"]]

    if old is None or identity(old) != identity(new):
        return new
    for before, after in zip(old["probes"], new["probes"], strict=True):
        before["by_bricks"] = after["by_bricks"] = dict(
            sorted((before["by_bricks"] | after["by_bricks"]).items())
        )
    return old if old["bricks"] > new["bricks"] else new


def _document(records: list[Record]) -> Record:
    scaled = []
    for record in records:
        for probe in record["probes"]:
            probe["value"] = probe["by_bricks"][str(record["bricks"])]
        for probe in record["probes"]:
            peak = max(abs(other["value"]) for other in record["probes"] if other["kind"] == probe["kind"])
            values = probe["by_bricks"]
            change = abs(values["6"] - values["4"]) if len(values) == 2 else None
            scaled.append((probe, max(abs(probe["value"]), peak / 4), change))
    worst: dict[str, float] = {}
    for probe, scale, change in scaled:
        if change is not None:
            worst[probe["kind"]] = max(worst.get(probe["kind"], 0.0), round(change / scale, 4))
    for probe, scale, change in scaled:
        if change is None and probe["kind"] in worst:
            change = TO_THE_LIMIT * worst[probe["kind"]] * scale
        probe["uncertainty"] = change and round(change, 3)
    solver = f"CalculiX {calculix.version()}"
    return {"solver": solver, "method": METHOD, **CONSTANTS, "refinement": worst, "cases": records}


def _stored(path: Path) -> dict[str, Record]:
    return (
        {record["name"]: record for record in json.loads(path.read_text())["cases"]} if path.exists() else {}
    )


def main() -> None:
    cases = {case.name: case for case in CASES}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solids", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CASE", help=f"default all: {', '.join(cases)}")
    parser.add_argument("--bricks", type=int, choices=(4, 6), help="solve this mesh only")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--output", type=Path, default=OUTPUT, help="updated after each run")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(cases):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    names = arguments.names or list(cases)
    runs = [(name, arguments.bricks or 4) for name in names]
    runs += [(name, 6) for name in names if name in REFINED and not arguments.bricks]

    with ProcessPoolExecutor(arguments.jobs) as pool:
        for done in as_completed([pool.submit(_solved, cases[name], through) for name, through in runs]):
            new, records = done.result(), _stored(arguments.output)
            records[new["name"]] = _joined(records.get(new["name"]), new)
            document = _document([records[name] for name in cases if name in records])
            arguments.output.write_text(json.dumps(document, indent=1) + "\n")
            print(
                f"{new['name']}: {new['bricks']} bricks, {new['dof']} unknowns, {new['checks']}", flush=True
            )


if __name__ == "__main__":
    main()
