"""Seeded models of ordinary quays of every type, in the proportions of JTS 167-2-2009 chapters 3 to 7.

`python -m benchmarks.ordinary_quays COUNT` analyses that many, and lists what each one fails. A range
such as 100:200 lets two processes share the work.
"""

import random
import sys
from collections.abc import Callable
from typing import Any

import quayfem

Tables = dict[str, Any]
Draw = Callable[[float, float], float]


def _toe(draw: Draw, longest: float) -> Tables:
    root = draw(0.5, 0.8)
    return {"length": draw(0.6, longest), "root": root, "tip": round(root - draw(0.05, 0.2), 2)}


def _caisson(draw: Draw, pick: random.Random, height: float) -> Tables:
    width, along = round(draw(0.75, 0.95) * (height + 2), 2), pick.randint(2, 4)
    table = {"length": round(along * draw(3.8, 4.6), 2), "width": width, "cells_along": along}
    table |= {"cells_across": max(round(width / 4.2), 2), "partition": draw(0.2, 0.3)}
    table |= dict.fromkeys(("front_wall", "back_wall", "side_wall"), draw(0.33, 0.45))
    return table | {"base_slab": draw(0.5, 0.7), "haunch": 0.2, "front_toe": _toe(draw, 1.2)}


def _circular_caisson(draw: Draw, pick: random.Random, height: float) -> Tables:
    diameter, toe = round(draw(0.95, 1.1) * (height + 2), 2), _toe(draw, 1.2)
    table = {"outer_diameter": diameter, "wall": draw(0.4, 0.5), "base_slab": draw(0.7, 0.9), "toe": toe}
    table["partitions"] = {"layout": "grid", "count": 2, "thickness": draw(0.25, 0.3)}
    return table | {"unit_spacing": round(diameter + 2 * toe["length"] + 0.1, 2)}


def _cylinder(draw: Draw, pick: random.Random, height: float) -> Tables:
    diameter, toe = round(draw(1.0, 1.15) * (height + 2), 2), _toe(draw, 1.0)
    table = {"outer_diameter": diameter, "wall": draw(0.32, 0.4), "inner_toe": _toe(draw, 1.2)}
    return table | {"outer_toe": toe, "unit_spacing": round(diameter + 2 * toe["length"] + 0.1, 2)}


def _buttress(draw: Draw, pick: random.Random, height: float) -> Tables:
    table = {"length": draw(6.0, 8.0), "width": round(draw(0.75, 0.9) * (height + 2), 2), "ribs": 2}
    table |= {"front_wall": draw(0.3, 0.4), "rib": draw(0.25, 0.35), "rib_top_width": draw(3.0, 4.0)}
    return table | {"base_slab": draw(0.45, 0.6), "haunch": 0.2, "front_toe": _toe(draw, 1.0)}


def _block_wall(draw: Draw, pick: random.Random, height: float) -> Tables:
    base, form = draw(0.6, 0.75) * (height + 2), pick.choice(["upright", "stepped", "sloping", "slab"])
    top, count = max(base * draw(0.4, 0.8), 4.1), 4
    widths = [base + (top - base) * (form == "stepped") * i / (count - 1) for i in range(count)]
    courses = [{"height": height / count, "width": round(width, 2)} for width in widths]
    if form == "sloping":
        courses = [{"height": height, "width": round(base, 2), "top_width": round(top, 2)}]
    if form == "slab":
        courses[-1]["width"] += draw(1.6, 2.2)
    return {"length": draw(10.0, 14.0), "courses": courses, "cast_in_place": form == "sloping"}


STRUCTURES = {
    "caisson": _caisson,
    "circular_caisson": _circular_caisson,
    "cylinder": _cylinder,
    "buttress": _buttress,
    "block_wall": _block_wall,
}


def ordinary_quay(seed: int) -> Tables:
    """The types come in turn."""
    pick, kind = random.Random(seed), list(STRUCTURES)[seed % len(STRUCTURES)]

    def draw(low: float, high: float) -> float:
        return round(pick.uniform(low, high), 2)

    high, top = draw(2.2, 3.6), draw(1.3, 2.0)
    height = draw(8.0, 11.0 if kind in ("buttress", "block_wall") else 16.0)
    structure = {"type": kind, "base_level": round(top - height, 2)} | STRUCTURES[kind](draw, pick, height)
    backfill = pick.choice(["rubble", "rubble", "crushed_stone", "medium_sand"])
    tables: Tables = {
        "format": 1,
        "structure": structure if kind == "block_wall" else structure | {"height": height},
        "crown_wall": {"width": draw(3.0, 4.0), "top_level": round(high + draw(1.3, 1.9), 2)},
        "concrete": {"grade": pick.choice(["C30", "C35", "C40"])},
        "water": {"levels": {"design_high": high, "design_low": draw(0.1, 0.6)}},
        "backfill": [{"material": backfill}],
        "bed": {"modulus": 1e5, "thickness": draw(1.5, 4.0)},
        "stability": {"foundation_friction": 0.5, "crown_friction": 1.0},
        "surcharge": {"pressure": draw(15.0, 40.0)},
        "mooring": {"force": draw(200.0, 550.0)},
        "stages": {"service": {}},
    }
    if kind == "buttress":
        tables["crown_wall"]["width"] = round(structure["rib_top_width"] - 0.1, 2)
    if backfill == "medium_sand":
        tables["water"]["residual_head"] = draw(0.3, 0.8)
    if kind not in ("buttress", "block_wall"):
        tables["cell_fill"] = [{"material": pick.choice(["rubble", "medium_sand"])}]
    if "caisson" in kind:
        tables["stages"] |= {"floating": {"ballast_depth": draw(0.2, 1.5)}, "sinking": {}}
    if pick.random() < 0.5:
        tables["wave"] = {"height": draw(0.8, 1.8), "period": draw(4.0, 6.5)}
    if pick.random() < 0.4:
        tables["crane"] = {"front_rail": draw(2.0, 5.5), "gauge": 10.5, "leg_spacing": 10.5}
        tables["crane"] |= {"leg_loads": [draw(700.0, 1200.0), draw(200.0, 400.0)], "beam_width": 1.2}
    _vary(tables, draw, pick)
    return tables


def _vary(tables: Tables, draw: Draw, pick: random.Random) -> None:
    """Short buttresses, piers, fenders, and crown walls of other shapes and joints."""
    structure, crown = tables["structure"], tables["crown_wall"]
    kind, width, quay = structure["type"], crown["width"], crown["top_level"]
    if kind == "buttress" and pick.random() < 0.4:
        ribs = pick.randint(1, 2)
        structure |= {"length": draw(3.0, 4.0) + ribs - 1, "ribs": ribs}
        crown["length"] = round(structure["length"] * pick.randint(2, 3), 2)
    if pick.random() < 0.3:
        tables["berthing"] = {"force": draw(300.0, 900.0), "pad": [1.0, 1.5]}
    if "caisson" in kind and pick.random() < 0.15:
        for key in ("backfill", "crane"):
            tables.pop(key, None)
        structure.pop("unit_spacing", None)
        tables["water"].pop("residual_head", None)
        tables |= {"pier": {}, "crown_wall": {"top_level": quay}}
        tables["mooring"]["directions"] = [180.0, 135.0]
        return
    shape = pick.choice(["plain", "plain", "stepped", "trench", "parapet"])
    if shape == "stepped":
        crown["steps"] = [
            {"level": round(quay - draw(0.6, 1.0), 2), "width": round(width - draw(0.6, 1.2), 2)}
        ]
    if shape == "trench":
        crown["trench"] = {"setback": draw(1.3, 1.6), "width": draw(0.6, 0.9), "depth": draw(0.6, 1.1)}
    if shape == "parapet":
        crown["parapet"] = {"height": draw(0.3, 1.0), "width": draw(0.3, 0.6)}
    if pick.random() < 0.3:
        crown["overhang"] = draw(0.1, 0.2)
    if structure.get("length", 0.0) > 15:
        crown["length"] = structure["length"] / 2
    joint = "plain" if kind == "block_wall" else pick.choice(["plain", "embedded", "embedded", "resting"])
    if joint == "resting":
        crown["connection"], tables["stability"]["crown_friction"] = "resting", 0.55
    elif joint == "embedded" and kind == "cylinder":
        crown["pad_slab"] = {"thickness": draw(0.6, 0.9)}
    elif joint == "embedded":
        crown["embedment"] = 0.1 if kind == "buttress" else draw(0.3, 0.5)


def outcome(model: quayfem.Model) -> str:
    """The failed checks of the rigid body, and after a bar those of the members."""
    rigid = quayfem.rigid_checks(model)
    found = [f"{check.name} {check.utilisation:.2f}" for check in rigid if not check.passed]
    try:
        checks = quayfem.analyse(model).checks[len(rigid) :]
        members = [
            f"{c.name} {c.utilisation:.2f} ({c.combination}) {c.reason}" for c in checks if not c.passed
        ]
    except quayfem.NoSolution as error:
        members = [f"NO RESULTS: {error}"]
    return f"{'; '.join(found) or 'stable'} | {'; '.join(members) or 'members pass'}"


if __name__ == "__main__":
    for seed in range(*map(int, sys.argv[1].split(":"))):
        model = quayfem.Model.from_dict(ordinary_quay(seed))
        print(f"{seed:3} {'pier' if model.pier else model.structure.type}: {outcome(model)}", flush=True)
