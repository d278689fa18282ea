"""Forces at the user's own points, under a stage's characteristic loads, on the structure as built."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from femcore.arrays import Flags
from femcore.errors import MeshError
from femcore.mesh.section import COMPONENTS
from femcore.recovery.forces import in_narrow_strip
from loads.formula import warn_unless
from loads.messages import Message, message_of
from models.actions.action import LoadCase
from models.actions.staging import Age
from models.geometry.structure import Structure
from models.inputs.table import InputError
from quayfem.model.schema import Model
from quayfem.solution.fields import Fields

LEAST_SHARE = 0.05  # of a probe's value that comes from doubtful result points, for a warning
NARROW = Message(
    "lies in a zone that is one element wide, such as a joint or a haunch; q1 and q2 are incomplete there "
    "and may read 0: move it into the plain member"
)


def read_probes(
    model: Model, structure: Structure, fields: Fields, cases: Sequence[LoadCase]
) -> dict[str, dict[str, float]]:
    if not model.probe:
        return {}
    acting = probe_combinations(model, fields, cases)
    places = [(structure.panels_of(probe.member), np.array([probe.at])) for probe in model.probe]
    try:
        rows = fields.sampler(places)
    except MeshError as error:
        raise InputError("probe", message_of(error)) from None
    for probe, narrow in zip(model.probe, _in_narrow_zone(fields, rows), strict=True):
        warn_unless(not narrow, Message("probe '{name}'", name=probe.name), NARROW)
    used, column = np.unique(acting, return_inverse=True)
    values = fields.read(rows, COMPONENTS, used)[np.arange(len(column)), :, column].tolist()
    return {probe.name: dict(zip(COMPONENTS, values[i], strict=True)) for i, probe in enumerate(model.probe)}


def probe_combinations(model: Model, fields: Fields, cases: Sequence[LoadCase]) -> list[int]:
    """The number of the combination under which each probe is read."""
    characteristic = {n: fields.combinations[n] for n in fields.in_state("characteristic").tolist()}
    characteristic = {n: c for n, c in characteristic.items() if c.situation.age == Age.AS_BUILT}
    situations = [combination.situation for combination in characteristic.values()]
    numbers = {frozenset(combination.factors): n for n, combination in characteristic.items()}
    return [numbers[probe.acting(f"probe.{i}", situations, cases)] for i, probe in enumerate(model.probe)]


def _in_narrow_zone(fields: Fields, rows: sparse.csr_array) -> Flags:
    """Which rows read a region that is one element wide, other than on a support's face or a haunch's end."""
    mesh = fields.mesh
    part, place = fields.part[mesh.points.element], (mesh.panel[mesh.points.element], mesh.points.node)
    innermost = np.zeros((len(mesh.panel_names), len(mesh.nodes)), int)
    np.maximum.at(innermost, place, part)
    narrow = ~np.isin(np.arange(len(mesh.points.node)), mesh.points.corners[~in_narrow_strip(mesh)])
    return rows @ (narrow & (part == innermost[place])).astype(float) > LEAST_SHARE
