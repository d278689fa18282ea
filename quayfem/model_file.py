"""Reading a model file."""

import os
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from models.inputs.table import InputError
from quayfem.errors import ModelError
from quayfem.model import Model, set_values


def load(path: str | os.PathLike[str], values: Mapping[str, Any] | None = None) -> Model:
    """The model in a TOML file, with the dotted keys of `values` set over it. Raises ModelError."""
    try:
        tables = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ModelError([InputError("", f"cannot be read: {error.strerror}")], str(path)) from None
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise ModelError([InputError("", f"is not TOML in UTF-8: {error}")], str(path)) from None
    return Model.from_dict(set_values(tables, values or {}), str(path))


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """From texts such as structure.width=13."""
    values = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise ModelError([InputError(setting, "--set takes KEY=VALUE")])
        values[key.strip()] = parse_value(value)
    return values


def parse_value(text: str) -> Any:
    """A value as TOML writes it; anything else is text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()
