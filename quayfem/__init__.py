"""Gravity quays by shell finite elements, beside the simplified methods of JTS 167-2-2009.

Names are imported on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import Any

from quayfem import _shadowing

_shadowing.refuse_shadows()

__version__ = "0.2.0"

_HOMES = {
    "load": "quayfem.model.file",
    "Model": "quayfem.model.schema",
    "ModelError": "quayfem.errors",
    "analyse": "quayfem.result",
    "rigid_checks": "quayfem.analysis.pipeline",
    "export": "quayfem.output.exporting",
    "Result": "quayfem.result",
    "verify": "quayfem.verification",
    "Verification": "quayfem.verification",
    "open_results": "quayfem.output.stored",
    "sweep": "quayfem.sweeps.sweeping",
    "size": "quayfem.sweeps.sizing",
    "Sizing": "quayfem.sweeps.sizing",
    "NoSolution": "femcore.errors",
    "MissingLibrary": "femcore.native",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"quayfem has no {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
