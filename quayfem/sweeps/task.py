"""All that decides a variant's result, down to the version of the code, for any process to work on."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import quayfem
from quayfem._shadowing import PACKAGES, ROOT
from quayfem.sweeps.columns import Measures

MESH_TABLES = ("structure", "concrete", "mesh", "crown_wall", "pier")
SUFFIXES = (".py", ".csv", ".toml")


def code_digest(root: Path) -> str:
    """Of the packages' sources and tables; the same for a clone and a wheel, on any system."""
    files = {
        path.relative_to(root).as_posix(): path
        for package in PACKAGES
        for path in (root / package).rglob("*")
        if path.suffix in SUFFIXES and path.is_file()
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        if "/." not in name:  # editors keep their copies in hidden files and folders
            digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:16]


# It also changes between releases, and with any local edit.
CODE_VERSION = f"{quayfem.__version__}+{code_digest(ROOT)}"


@dataclass(frozen=True)
class Task:
    tables: dict[str, Any]
    values: dict[str, Any]
    measures: Measures = field(default_factory=dict)
    rigid_only: bool = False
    version: str = CODE_VERSION

    @property
    def mesh_key(self) -> str:
        """Among the variants of one model, equal for those that can share a mesh."""
        varied = {key: value for key, value in self.values.items() if key.partition(".")[0] in MESH_TABLES}
        return json.dumps(varied, sort_keys=True, default=str)
