"""Each load case's statics: the mesh's loads against the true solid's, and against the reactions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from femcore.arrays import Floats
from models.actions.action import LoadCase
from models.actions.load import FaceLoad, moment_about, total
from models.actions.staging import StagedLoads
from models.actions.weight import DRY, self_weight, weight_within_faces
from models.geometry.site import Site
from quayfem.solution.fields import Fields

NIL = 1.0  # kN


@dataclass(frozen=True)
class CaseBalance:
    """`force` and `moment` are from the mesh's loads; the moment is about the middle of the underside."""

    name: str
    stage: str
    action: str
    level: str | None
    force: tuple[float, ...]
    moment: tuple[float, ...]
    equilibrium_error: float
    note: str


def balances(site: Site, staged: StagedLoads, fields: Fields) -> tuple[CaseBalance, ...]:
    """Of the model's load cases. An early action's error includes that of its part on the open box."""
    centre, lever = _centre(site), float(np.sqrt(site.structure.deck.area)) / 2
    # The solids are checked against the faces around them, in every case that weighs them.
    solids, enclosed = site.structure.faces.exposed("solid"), weight_within_faces(site, DRY)
    excess = enclosed - self_weight(site, DRY).resultant
    overlap = float(np.abs([*excess[:3], *moment_about(excess, centre) / lever]).max() / abs(enclosed[2]))
    found = {}
    for group in fields.bases:
        for column, number in enumerate(group.cases.tolist()):
            case, transferred = staged.loads[number].case, staged.loads[number].transferred
            applied = group.applied[:, column]
            unbalanced = applied + group.resisted[:, column]
            mismatches = applied - transferred.resultant, unbalanced, group.held[:, column]
            size = max(math.hypot(*applied[:3]), math.hypot(*transferred.row[:3]))
            if size < NIL:  # a load that balances itself is measured by its parts, if it has any
                size = sum(load.gross for load in case.loads) or NIL
            turning = max(math.hypot(*moment_about(applied, centre)), size * lever)
            errors = [math.hypot(*mismatch[:3]) / size for mismatch in mismatches]
            errors += [math.hypot(*moment_about(mismatch, centre)) / turning for mismatch in mismatches]
            if any(isinstance(load, FaceLoad) and load.faces is solids for load in case.loads):
                errors.append(overlap)
            found[number] = _balance(case, applied - transferred.row, centre, max(errors))
    early = [found.pop(number) for number in list(found) if number >= staged.case_count]
    return tuple(_with_errors_of(early, found[number]) for number in sorted(found))


def _with_errors_of(early: Sequence[CaseBalance], case: CaseBalance) -> CaseBalance:
    alike = (other for other in (case, *early) if (other.stage, other.action) == (case.stage, case.action))
    return replace(case, equilibrium_error=max(other.equilibrium_error for other in alike))


def rigid_balance(site: Site, case: LoadCase) -> CaseBalance:
    """Without a mesh there are no reactions, so the error is that against a much finer integration."""
    centre, height = _centre(site), site.quay_level - site.structure.base_level
    finer = total(replace(load, oblique=True) if isinstance(load, FaceLoad) else load for load in case.loads)
    mismatch, size = finer - case.resultant, max(sum(load.gross for load in case.loads), NIL)
    error = max(np.linalg.norm(mismatch[:3]), np.linalg.norm(moment_about(mismatch, centre)) / height)
    return _balance(case, case.resultant, centre, float(error / size))


def _centre(site: Site) -> Floats:
    return np.array([*site.structure.deck.centre, site.structure.base_level])


def _balance(case: LoadCase, resultant: Floats, centre: Floats, error: float) -> CaseBalance:
    # Rounding removes the noise, and adding 0.0 a negative zero.
    force, moment = map(tuple, (np.round([resultant[:3], moment_about(resultant, centre)], 6) + 0.0).tolist())
    return CaseBalance(case.name, case.stage, case.action.name, case.level, force, moment, error, case.note)
