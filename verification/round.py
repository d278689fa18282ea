"""The round structures against 3D solids, and against themselves on a finer mesh.

`python -m verification.round MODEL...` prints the second for each model file.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import quayfem
from verification.buttress import GOVERNING
from verification.case import Comparison
from verification.readings import Reading, compare

DATA = json.loads((Path(__file__).parents[1] / "tests/data/round_solids.json").read_text(encoding="utf-8"))


def describe(name: str) -> str:
    size = DATA["cases"][name]["structure"]
    parts = [f"{size['outer_diameter']:g} m across", f"wall {size['wall']}"]
    parts += [f"slab {size['base_slab']}"] if "base_slab" in size else []
    parts += [key.replace("_", " ") for key, value in size.items() if isinstance(value, dict)]
    state = "filled, and struck by a fender" if "fender_pad" in size else "afloat"
    return f"{', '.join(parts)}; {state}; 4 bricks"


def model_of(name: str) -> quayfem.Model:
    case, bed, fender = DATA["cases"][name], DATA["bed"], DATA["fender"]
    table = case["structure"]
    tables = {"format": 1, "structure": table, "concrete": DATA["concrete"], "water": DATA["water"]}
    tables["stages"] = {"floating": {}}
    if pad := table.get("fender_pad"):
        face = table["outer_diameter"] / 2 - table["wall"] + pad["thickness"]
        strike = {
            "at": [0.0, -face, fender["level"]],
            "force": [0.0, fender["force"], 0.0],
            "pad": fender["pad"],
        }
        tables |= {
            "water": {"levels": {"design_high": -1.0, "design_low": -1.0}},
            "cell_fill": DATA["cell_fill"] | {"submerged_unit_weight": 9.5},
            "bed": {"modulus": bed["modulus"], "shear_ratio": bed["shear_modulus"] / bed["modulus"]},
            "point_load": {
                "name": "fender",
                "member": "outer_wall",
                "stages": ["filled"],
                "kind": "permanent",
            }
            | strike,
            "stages": {"filled": {}},
        }
    (stage,) = tables["stages"]
    places = {p["name"]: {key: p[key] for key in ("name", "member", "at")} for p in case["probes"]}
    return quayfem.Model.from_dict(
        tables | {"probe": [place | {"stage": stage} for place in places.values()]}
    )


def on_the_cut(forces: dict[str, float], component: str, bearing: float) -> float:
    c, s = np.cos(np.radians(bearing)), np.sin(np.radians(bearing))
    turned = {
        "m11": c * c * forces["m11"] + s * s * forces["m22"] + 2 * c * s * forces["m12"],
        "q1": c * forces["q1"] + s * forces["q2"],
    }
    return float((forces | turned)[component])


def against_solid(name: str) -> list[Comparison]:
    result, readings = quayfem.analyse(model_of(name)), []
    for probe in DATA["cases"][name]["probes"]:
        place, component = probe["name"], probe["component"]
        shell = on_the_cut(result.probes[place], component, probe["bearing"])
        readings.append(Reading(place, probe["member"], component, probe["value"], shell, "round structures"))
    return compare(readings, result.mesh_size)


def halving(model: quayfem.Model) -> list[tuple[str, float, float]]:
    """Ultimate design values on the model's mesh and on half its size.

    Only those that govern: at least half the largest moment, shear or axial force of their section.
    """
    first = quayfem.analyse(model)
    coarse, size = first.design_values, first.mesh_size
    del first
    fine = quayfem.analyse(model.with_values({"mesh.size": size / 2})).design_values
    pairs = [(a, b) for a, b in zip(coarse, fine, strict=True) if a.state == "ultimate"]
    largest: dict[tuple[str, str, str], float] = defaultdict(float)
    for _, b in pairs:
        largest[b.member, b.section, b.component[0]] = max(
            largest[b.member, b.section, b.component[0]], abs(b.value)
        )
    return [
        (f"{b.member}, {b.section}, {b.extreme} {b.component} at {b.at}", a.value, b.value)
        for a, b in pairs
        if abs(b.value) >= GOVERNING * largest[b.member, b.section, b.component[0]]
    ]


def main() -> None:
    for path in sys.argv[1:]:
        for name, coarse, fine in halving(quayfem.load(path)):
            print(f"{name:90} {coarse:9.1f} {fine:9.1f} {coarse / fine - 1:7.1%}")


if __name__ == "__main__":
    main()
