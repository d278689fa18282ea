"""The model's keys with the values that the analysis used, given or not."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

if TYPE_CHECKING:
    from quayfem.result import Result

_UNIT = re.compile(r"(kN·m|kN/m[²³]?|kN|kPa|MPa|mm|m/s|m[²³]?|s|t|degrees)(?:$|[,;] | (?=\w))")


@dataclass(frozen=True)
class Input:
    table: str
    key: str
    value: Any  # None where the program chooses by the rule in `note`
    unit: str
    note: str
    given: bool


def inputs(result: "Result") -> list[Input]:
    used = {
        "mesh": result.fields,
        "reinforcement": result.steel.checks,
        "stability": result._rigid.rows,
        "earth": result.model.backfill,
    }
    rows = [
        row
        for row in _walk(result.model, "", _derived(result))
        if row.given or used.get(row.table.split(".")[0], True)
    ]
    order = list(dict.fromkeys(["", "structure", *(row.table.split(".")[0] for row in rows)]))
    tables = list(dict.fromkeys(row.table for row in rows))
    return sorted(rows, key=lambda row: (order.index(row.table.split(".")[0]), tables.index(row.table)))


def _walk(table: BaseModel, path: str, derived: dict[str, Any]) -> Iterator[Input]:
    for key, field in type(table).model_fields.items():
        value, dotted = getattr(table, key), f"{path}.{key}".lstrip(".")
        inner = value if isinstance(value, dict) else {}
        if isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
            inner = dict(enumerate(value))
        if isinstance(value, BaseModel):
            yield from _walk(value, dotted, derived)
        elif inner:
            for name, item in inner.items():
                if isinstance(item, BaseModel):
                    yield from _walk(item, f"{dotted}.{name}", derived)
                else:
                    yield Input(dotted, str(name), item, "", "", True)
        elif dotted not in ("title", "format") and value not in ((), {}):
            given, note = key in table.model_fields_set and value is not None, field.description or ""
            value = derived.get(dotted) if value is None else value
            if value is not None or "default" in note:
                unit = _UNIT.match(note)
                symbol = unit[1].replace("degrees", "°") if unit else ""
                yield Input(path, key, value, symbol, note[unit.end() :] if unit else note, given)


def _derived(result: "Result") -> dict[str, Any]:
    """What the keys that were left empty came to."""
    model, site = result.model, result._site
    values = {
        "concrete.elastic_modulus": model.concrete.modulus,
        "crown_wall.unit_weight": model.concrete.unit_weight,
        "earth.theory": site.earth_theory,
        "factors.importance": model.rules().importance,
        "mesh.size": result.mesh_size,
        "stability.base_friction": site.structure.base_friction,
        "stability.rim_bearing": model.stability.bed_bearing,
        "water.levels.critical": result.stages.get("service", {}).get("levels", {}).get("critical"),
    }
    for key in ("backfill", "cell_fill"):
        for index, layer in enumerate(getattr(site, key)):
            used = asdict(layer)
            values |= {f"{key}.{index}.{name}": value for name, value in (used | used["soil"]).items()}
    return values
