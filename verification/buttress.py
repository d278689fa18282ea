"""The buttress wall against a 3D solid, and against itself on a finer mesh.

`python -m verification.buttress [MODEL]...` prints the first, and the second for each model file.
"""

import json
import sys
from pathlib import Path

import numpy as np

import quayfem

SOLID = json.loads((Path(__file__).parents[1] / "tests/data/buttress_solid.json").read_text(encoding="utf-8"))
GOVERNING = 0.5  # of the largest value of that unit in the member; smaller ones size no steel


def solid_model() -> quayfem.Model:
    return quayfem.Model.from_dict(
        {key: SOLID[key] for key in ("structure", "concrete", "bed")}
        | {
            "format": 1,
            "backfill": SOLID["backfill"] | {"submerged_unit_weight": 9.5},
            "water": {"levels": {"design_high": -1.0, "design_low": -1.0}},
            "stages": {"service": {}},
        }
    )


def against_solid(result: quayfem.Result) -> dict[str, tuple[float, float]]:
    """By reading: the shell's value and the solid's."""
    fields, found = result.fields, {}
    for reading in SOLID["readings"]:
        panel, component = reading["panel"], reading["component"]
        if "line" in reading:
            lines = np.array([reading["line"]])
            values = fields.read_cuts(panel, lines, lines[:, 0], [component])
        else:
            values = fields.read(fields.sampler([((panel,), np.array([reading["at"]]))]), [component])
        shell = float(values[0, 0, fields.in_state("characteristic")[0]])
        found[f"{panel}, {reading['name']}, {component}"] = (
            abs(shell) if component.startswith("q") else shell,
            reading["value"],
        )
    return found


def on_halving(model: quayfem.Model) -> dict[str, tuple[float, float]]:
    """Each section's largest ultimate value, where it governs, on the default mesh and on half of it."""

    def sizes(result: quayfem.Result) -> dict[tuple[str, str, str], float]:
        found: dict[tuple[str, str, str], float] = {}
        for value in result.design_values:
            if value.state == "ultimate":
                key = value.member, value.section, value.component
                size = value.value if value.component == "N" else abs(value.value)  # a tie counts in tension
                found[key] = max(found.get(key, 0.0), size)
        return found

    result = quayfem.analyse(model)
    coarse, half = sizes(result), result.mesh_size / 2
    del result
    fine = sizes(quayfem.analyse(model.with_values({"mesh.size": half})))

    def largest(member: str, component: str) -> float:
        return max(size for key, size in fine.items() if (key[0], key[2][0]) == (member, component[0]))

    return {
        ", ".join(key): (coarse[key], size)
        for key, size in fine.items()
        if size >= GOVERNING * largest(key[0], key[2])
    }


def _print(title: str, pairs: dict[str, tuple[float, float]]) -> None:
    print(title)
    for name, (ours, reference) in pairs.items():
        print(f"  {name:48}{ours:10.2f}{reference:10.2f}{ours / reference - 1:+9.1%}")


if __name__ == "__main__":
    _print("shell, solid", against_solid(quayfem.analyse(solid_model())))
    for path in sys.argv[1:]:
        _print(f"{path}: default mesh, half of it", on_halving(quayfem.load(path)))
