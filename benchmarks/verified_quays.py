"""The shell's errors against the solid over seeded ordinary quays.

`python -m benchmarks.verified_quays SEED...` verifies each, such as `$(seq 0 36)` for thirty: every fifth
is a block wall, with nothing to verify. `--keep DIR` stores each verify.json, and reuses those it finds.
"""

import argparse
import json
from pathlib import Path

import numpy as np

import quayfem
from benchmarks.ordinary_quays import ordinary_quay

# By kind: its components, and the error that none of its governing values may exceed.
KINDS = {
    "moments": (("m11", "m22", "m12", "M", "Mb", "T"), 0.04),
    "membrane forces": (("n11", "n22", "n12", "N", "V"), 0.05),
    "shears": (("q1", "q2", "Q"), 0.06),
}


def verified(seed: int, keep: Path | None) -> list[dict]:
    """The ultimate design values that the solid gives too."""
    tables, file = ordinary_quay(seed), keep and keep / str(seed) / "verify.json"
    if tables["structure"]["type"] == "block_wall":
        return []
    if file and file.exists():
        summary = json.loads(file.read_text(encoding="utf-8"))
    else:
        try:
            found = quayfem.verify(quayfem.Model.from_dict(tables))
        except (quayfem.NoSolution, quayfem.ModelError) as error:
            print(f"{seed:3} {tables['structure']['type']}: NOT VERIFIED: {error}", flush=True)
            return []
        summary = found.summary()
        if file:
            found.write(file.parent, report=False)
    print(
        f"{seed:3} {tables['structure']['type']}, {summary['seconds']:.0f} s: {summary['verdict']}",
        flush=True,
    )
    values = [v for v in summary["design_values"] if v["state"] == "ultimate" and v["error"] is not None]
    return [value | {"seed": seed} for value in values]


def show(values: list[dict]) -> None:
    errors = np.abs([value["error"] for value in values])
    print(f"\n{len(values)} values of {len({value['seed'] for value in values})} quays")
    print(f"within 3 %: {(errors <= 0.03).mean():.1%} (wanted: 95 %)")
    print(
        "median, 95th percentile and worst: {:.1%}, {:.1%}, {:.1%}".format(
            *np.quantile(errors, [0.5, 0.95, 1])
        )
    )
    print(f"the solid has not converged in {sum(not value['converged'] for value in values)}")
    for kind, (components, limit) in KINDS.items():
        governing = [value for value in values if value["governs"] and value["component"] in components]
        misses = sorted((v for v in governing if abs(v["error"]) > limit), key=lambda v: -abs(v["error"]))
        print(f"\ngoverning {kind}: {len(governing) - len(misses)} of {len(governing)} within {limit:.0%}")
        for v in misses[:10]:
            place = f"{v['member']}, {v['section']}, {v['extreme']} {v['component']}"
            forces = "".join(f"{v[key]:10.1f}" for key in ("shell", "fine", "solid"))
            print(f"{v['seed']:3} {place:56}{forces}{v['error']:+8.1%}{'' if v['converged'] else ' ?'}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.verified_quays", description=__doc__)
    parser.add_argument("seeds", nargs="+", type=int, metavar="SEED")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    arguments = parser.parse_args()
    if values := [value for seed in arguments.seeds for value in verified(seed, arguments.keep)]:
        show(values)


if __name__ == "__main__":
    main()
