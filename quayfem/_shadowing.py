"""`loads` and `models` are common names for a user's own files, which would hide our packages."""

import sys
from importlib.util import find_spec
from pathlib import Path

_LANDMARKS = {"loads": "combinations.py", "models": "code_method.py", "femcore": "anchors.py"}


def refuse_shadows() -> None:
    for name, landmark in _LANDMARKS.items():
        spec = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
        folders = list(spec.submodule_search_locations or ()) if spec else []
        if not any(Path(folder, landmark).exists() for folder in folders):
            where = (spec.origin or folders[0]) if spec else name
            raise ImportError(
                f"{where} hides quayfem's own package '{name}'; rename it, or run from another folder"
            )
