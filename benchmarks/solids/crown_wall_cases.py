"""The model files, as tables, of the structures that are solved with a crown wall bonded on."""

from typing import Any

from benchmarks.solids.states import BED_NORMAL, BED_SHEAR, MODULUS, POISSON

__all__ = ["MODELS", "Table"]

Table = dict[str, Any]
_FILL = {"unit_weight": 18.0, "submerged_unit_weight": 9.5, "friction_angle": 32.0}
_RUBBLE = {"unit_weight": 17.0, "submerged_unit_weight": 10.0, "friction_angle": 45.0}
_PULL = [0.0, -600.0, 200.0]


def _caisson(size: tuple[float, ...], cells: tuple[int, int], wall: float, **more: Any) -> Table:
    keys = "length", "width", "height", "cells_along", "cells_across", "front_wall", "back_wall", "side_wall"
    return {"type": "caisson", **dict(zip(keys, (*size, *cells, wall, wall, wall), strict=True)), **more}


def _model(structure: Table, crown_wall: Table, pull: Table, **push: Any) -> Table:
    top, level = structure["height"], crown_wall["top_level"]
    model = {
        "format": 1,
        "structure": structure,
        "concrete": {"grade": "C30", "elastic_modulus": MODULUS, "poisson": POISSON},
        "water": {"levels": {"design_high": top - 1.0, "design_low": top - 2.5}},
        "bed": {"modulus": BED_NORMAL, "shear_ratio": BED_SHEAR / BED_NORMAL},
        "crown_wall": crown_wall | {"bears_on": "walls"},
        "stages": {"service": {}},
        "pressure": [{"name": "push", "member": "front_wall", "face": "inner", "value": 20.0} | push],
        "point_load": [{"name": "pull", "member": "crown_wall", "force": _PULL} | pull],
    }
    if structure["type"] != "buttress":
        model["cell_fill"] = _FILL
    # Only a pier's cap has no width.
    return model | ({"backfill": [_RUBBLE | {"top_level": level}]} if "width" in crown_wall else {"pier": {}})


_STEPPED = _caisson((12.6, 9.0, 11.0), (3, 2), 0.4, partition=0.25, base_slab=0.6, haunch=0.2)
_TOE = {"length": 0.8, "root": 0.7, "tip": 0.4}
_CYLINDER = {"type": "cylinder", "outer_diameter": 12.0, "height": 11.0, "wall": 0.35}
_BUTTRESS = {"type": "buttress", "length": 6.0, "width": 6.5, "height": 8.6, "ribs": 2, "rib_spacing": 3.4}
_BUTTRESS |= {"front_wall": 0.3, "rib": 0.25, "rib_top_width": 2.5, "base_slab": 0.4, "haunch": 0.2}
_TRENCH = {"setback": 0.9, "width": 1.2, "depth": 1.2}

MODELS: dict[str, Table] = {
    "stepped": _model(
        _STEPPED | {"front_toe": {"length": 1.0, "root": 0.6, "tip": 0.4}},
        {"width": 5.5, "top_level": 14.0, "overhang": 0.2, "steps": [{"level": 12.0, "width": 2.5}]},
        {"at": [6.3, 1.0, 14.0]},
        z=[0.8, 11.0],  # the floor's haunch covers the wall below
    ),
    "cylinder": _model(
        _CYLINDER | {"inner_toe": _TOE, "outer_toe": _TOE},
        {"width": 3.5, "top_level": 14.0},
        {"at": [0.0, -5.0, 14.0]},
        member="outer_wall",
        y=[-6.0, 0.0],
    ),
    "buttress": _model(
        _BUTTRESS | {"front_toe": {"length": 1.0, "root": 0.6, "tip": 0.3}},
        {"width": 2.4, "top_level": 11.2},
        {"at": [3.0, 1.0, 11.2], "force": [0.0, -150.0, 50.0]},
    ),
    "trench": _model(
        _caisson((10.0, 8.0, 9.0), (2, 2), 0.3, partition=0.2, base_slab=0.45),
        {"width": 3.0, "top_level": 11.0, "embedment": 0.4, "trench": _TRENCH},
        {"at": [5.0, 0.0, 10.5], "force": [0.0, 600.0, 0.0], "pad": [1.0, 1.0]},
        z=[0.0, 8.6],
    ),
    "pier": _model(
        _caisson((9.0, 9.0, 10.0), (2, 2), 0.35, partition=0.2, base_slab=0.5),
        {"top_level": 12.0},
        {"at": [4.5, 1.0, 12.0]},
    ),
}
