"""What an analysis gives."""

import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import quayfem
from loads.combinations import Combination
from models.actions.site import Site
from models.actions.weight import DRY, weight
from models.checks import Check
from models.code_method import CodeValue
from models.stages.schedule import Schedule
from quayfem.comparison import Comparison
from quayfem.design_values import DesignValue
from quayfem.equilibrium import CaseBalance
from quayfem.fields import Fields
from quayfem.model import Model
from quayfem.writing import write_folder

RESULT_FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    model: Model
    stages: dict[str, dict[str, Any]]
    load_cases: tuple[CaseBalance, ...]
    probes: dict[str, dict[str, float]]
    design_values: tuple[DesignValue, ...]
    comparison: tuple[Comparison, ...]
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    timings: dict[str, float]
    mesh_size: float
    combinations: tuple[Combination, ...]
    fields: Fields
    _site: Site
    _schedule: Schedule
    _code_values: tuple[CodeValue, ...]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def write(
        self,
        folder: str | os.PathLike[str],
        *,
        report: bool = True,
        lang: str = "en",
        progress: Callable[[str], None] | None = None,
    ) -> list[str]:
        """Write the result folder. Gives the warnings that writing adds, such as a missing renderer."""
        return write_folder(self, Path(folder), report, lang, progress or (lambda step: None))

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        mesh, solids = self.fields.mesh, self._site.structure.faces.exposed("solid")
        return {
            "format": RESULT_FORMAT,
            "version": quayfem.__version__,
            "title": self.model.title,
            "mesh": {
                "nodes": len(mesh.nodes),
                "elements": len(mesh.elements),
                "dof": mesh.dof,
                "size": self.mesh_size,
            },
            "timings": self.timings,
            "stages": self.stages,
            "load_cases": [asdict(case) for case in self.load_cases],
            "probes": self.probes,
            "comparison": [asdict(row) | {"code_is_lower": row.code_is_lower} for row in self.comparison],
            "design_values": [asdict(value) for value in self.design_values],
            "checks": [asdict(c) | {"utilisation": c.utilisation, "passed": c.passed} for c in self.checks],
            "stability": [],
            "reliability": [],
            "quantities": {"concrete_m3": -weight(solids, 1.0, 0.0, DRY).resultant[2]},
            "warnings": list(self.warnings),
        }
