"""Pydantic's findings, in the model file's own words."""

import difflib
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from models.inputs.table import InputError
from models.registry import STRUCTURES

_CAUSES = {
    "missing": "is missing",
    "float_type": "must be a number, not {input!r}",
    "int_type": "must be a whole number, not {input!r}",
    "string_type": "must be text in quotes, not {input!r}",
    "finite_number": "must be a finite number, not {input}",
    "model_type": "must be a table",
    "model_attributes_type": "must be a table",
    "tuple_type": "must be a list in [ ], not {input!r}",
    "too_long": "has {actual_length} entries, and may have {max_length} at most",
    "greater_than": "must be above {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}{unit}",
    "less_than_equal": "must be at most {le:g}, not {input}{unit}",
    "literal_error": "must be {expected}, not {input!r}",
    "union_tag_invalid": "must be one of {expected_tags}, not {tag!r}",
    "union_tag_not_found": "is missing",
}


def faults_of(error: ValidationError, root: type[BaseModel]) -> list[InputError]:
    faults: dict[str, InputError] = {}
    meant = set()
    for found in error.errors():
        path, table = _follow(root, found["loc"])
        context = found.get("ctx", {})
        if isinstance(inner := context.get("error"), InputError):
            path, cause = [*path, inner.key], inner.cause
        elif found["type"] == "extra_forbidden":
            nearest = difflib.get_close_matches(path[-1].lower(), table.model_fields, n=1)
            meant |= {".".join([*path[:-1], key]) for key in nearest}
            hint = (
                f"did you mean {nearest[0]}?"
                if nearest
                else f"the keys here are {', '.join(table.model_fields)}"
            )
            cause = f"unknown key; {hint}"
        elif found["type"] in _CAUSES:
            path += ["type"] * found["type"].startswith("union_tag")
            cause = _CAUSES[found["type"]].format(input=found["input"], unit=_unit(table, path), **context)
        else:
            cause = str(inner or found["msg"])
        key = ".".join(part for part in path if part)
        faults.setdefault(key, InputError(key, cause))  # of a key's alternative forms, the first speaks
    # A misspelt key is one fault, not also a missing one.
    return [fault for key, fault in faults.items() if key not in meant or fault.cause != "is missing"]


def _follow(root: type[BaseModel], location: tuple[int | str, ...]) -> tuple[list[str], type[BaseModel]]:
    """The location without pydantic's names for alternatives, and the table that holds its last key."""
    path: list[str] = []
    holder, inside = root, root
    is_table = True
    for part in location:
        if isinstance(part, int):
            path.append(str(part))
        elif path == ["structure"] and part in STRUCTURES and part not in inside.model_fields:
            inside = STRUCTURES[part]
        elif is_table:
            path.append(part)
            field = inside.model_fields.get(part)
            tables = list(_tables_in(field.annotation)) if field else []
            holder, inside, is_table = inside, tables[0] if tables else inside, bool(tables)
            if path == ["factors", "actions"]:
                return [*path, *map(str, location[2:3]), *map(str, location[4:])], inside
    return path, holder


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)


def _unit(table: type[BaseModel], path: list[str]) -> str:
    field = table.model_fields.get(path[-1]) if path else None
    return f" ({field.description})" if field and field.description else ""
