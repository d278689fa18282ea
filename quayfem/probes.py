"""Forces at the user's own points, under a stage's characteristic loads."""

from collections.abc import Sequence

import numpy as np

from femcore.section import COMPONENTS
from models.actions.load import LoadCase
from models.inputs.table import InputError, demand
from models.structure import Structure
from quayfem.fields import Fields
from quayfem.model import Model, Probe


def read_probes(
    model: Model, structure: Structure, fields: Fields, cases: Sequence[LoadCase]
) -> dict[str, dict[str, float]]:
    if not model.probe:
        return {}
    combinations = [_combination(probe, f"probe.{i}", fields, cases) for i, probe in enumerate(model.probe)]
    rows = fields.sampler(
        [(structure.panels_of(probe.member), np.array([probe.at])) for probe in model.probe]
    )
    used, column = np.unique(combinations, return_inverse=True)
    values = fields.read(rows, COMPONENTS, used)[np.arange(len(column)), :, column].tolist()
    return {
        probe.name: dict(zip(COMPONENTS, own, strict=True))
        for probe, own in zip(model.probe, values, strict=True)
    }


def _combination(probe: Probe, key: str, fields: Fields, cases: Sequence[LoadCase]) -> int:
    in_stage = {
        int(number): combination
        for number in fields.in_state("characteristic")
        if (combination := fields.combinations[number]).situation.stage == probe.stage
        and not combination.situation.variant
    }
    levels = list(dict.fromkeys(combination.situation.level for combination in in_stage.values()))
    level = probe.level or ("design_low" if "design_low" in levels else levels[-1])
    demand(level in levels, f"{key}.level", f"the stage has {', '.join(filter(None, levels)) or 'no levels'}")
    acting = {
        number: {
            cases[case].action for case in combination.factors if case not in combination.situation.permanent
        }
        for number, combination in in_stage.items()
        if combination.situation.level == level
    }
    possible = set().union(*acting.values())
    wanted = set(probe.actions) if "actions" in probe.model_fields_set else set(probe.actions) & possible
    for number, actions in acting.items():
        if actions == wanted:
            return number
    cause = (
        f"these never act together; the stage's variable actions are {', '.join(sorted(possible)) or 'none'}"
    )
    raise InputError(f"{key}.actions", cause)
