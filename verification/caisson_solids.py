"""The shell model of a caisson, with its joint zones, against 3D solids solved by CalculiX."""

import json
from dataclasses import dataclass
from pathlib import Path

import quayfem

DATA = json.loads((Path(__file__).parents[1] / "tests/data/caisson_solids.json").read_text(encoding="utf-8"))
CASES = {case["name"]: case for case in DATA["cases"]}
# A value counts as at least this share of the largest like it in its member: a moment near a change
# of sign has no meaningful relative error, and sizes no steel.
FLOOR = 0.5


@dataclass(frozen=True)
class Reading:
    name: str
    is_moment: bool
    through_haunch: bool
    solid: float
    shell: float
    error: float  # in magnitude; positive if the shell is on the safe side


def model_of(case: dict) -> quayfem.Model:
    tables = {
        "format": 1,
        "structure": case["structure"],
        "concrete": DATA["concrete"],
        "water": DATA["water"],
    }
    if case["state"] == "floating":
        tables["stages"] = {"floating": {"ballast_depth": case["ballast_depth"]}}
    else:
        tables |= {
            "water": {"levels": {"design_high": -1.0, "design_low": -1.0}},
            "cell_fill": DATA["cell_fill"] | {"submerged_unit_weight": 9.5},
            "bed": {
                "modulus": DATA["bed"]["modulus"],
                "shear_ratio": DATA["bed"]["shear_modulus"] / DATA["bed"]["modulus"],
            },
            "stages": {"filled": {"unequal_fill": 0.0}},
        }
    probes = [
        {key: probe[key] for key in ("name", "member", "at")} | {"stage": case["state"]}
        for probe in case["probes"]
    ]
    return quayfem.Model.from_dict(tables | {"probe": probes})


def readings(name: str, **values: float) -> list[Reading]:
    case = CASES[name]
    ours = quayfem.analyse(model_of(case).with_values(values)).probes

    def family(probe: dict) -> tuple[str, str, bool]:
        return probe["member"], probe["component"][0], probe["kind"] == "span"

    found = []
    for probe in case["probes"]:
        solid, shell = probe["value"], ours[probe["name"]][probe["component"]]
        if probe["component"].startswith("q"):
            shell = abs(shell)
        largest = max(abs(other["value"]) for other in case["probes"] if family(other) == family(probe))
        error = (shell - solid) * (1 if solid > 0 else -1) / max(abs(solid), FLOOR * largest)
        is_moment = probe["component"].startswith("m")
        # A wall that is read on top of a toe stands above its haunch.
        at_face = (probe["kind"] == "face" and "toe" not in probe["name"]) or probe["component"].startswith(
            "q"
        )
        through_haunch = at_face and bool(case["structure"].get("haunch"))
        found.append(Reading(probe["name"], is_moment, through_haunch, solid, shell, error))
    return found
