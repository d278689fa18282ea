"""The top-level tables of a model file, and the faults that lie in its probes and its mesh size."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal, Union

import numpy as np
from pydantic import Field

from femcore.mesh.patch import estimate_dof
from loads.combinations import Situation, compatible_sets
from loads.formula import collected_warnings
from loads.messages import Message, join
from models.actions.action import LoadCase
from models.geometry.faces import vector_areas
from models.geometry.structure import Structure
from models.inputs.conditions import Conditions, OneOrMore
from models.inputs.keyed import under_key
from models.inputs.reinforcement import Reinforcement
from models.inputs.stability import Stability
from models.inputs.stages import StageName
from models.inputs.structure import StructureTable
from models.inputs.table import InputError, Name, Number, Point, Table, validate
from models.structures.registry import STRUCTURES, build_site
from models.validation import validate_site

MOST_DOF = 1_500_000
BYTES_PER_DOF = 9_000  # with the load cases of every stage

if TYPE_CHECKING:
    AnyStructure = StructureTable
else:
    AnyStructure = Annotated[Union[*STRUCTURES.values()], Field(discriminator="type")]


class MeshOptions(Table):
    size: Number | None = Field(None, ge=0.01, le=20, description="m; a tenth of a span by default")
    solver: Literal["supernodal", "cholmod", "superlu"] = Field(
        "supernodal", description="cholmod needs the extra"
    )

    def validate_for(self, structure: Structure) -> None:
        """Refuse too many unknowns. The faces' area, over twice the shell's, spares most models the count."""
        if structure.shell is None:
            return
        size, area = self.size or structure.shell.mesh_size, vector_areas(structure.faces.corners)
        if 6 * np.linalg.norm(area, axis=1).sum() / size**2 > MOST_DOF:
            with collected_warnings():  # meshing reports these
                dof = estimate_dof(structure.shell.patches(size, structure.top_level), size)
            need = Message("{size:g} m gives about {dof:,} unknowns", size=size, dof=dof)
            memory = Message("which would need about {memory:,.0f} GB", memory=dof * BYTES_PER_DOF / 1e9)
            limit = Message("the limit is {most:,} unknowns", most=MOST_DOF)
            validate(dof <= MOST_DOF, "mesh.size", join("; ", (join(", ", (need, memory)), limit)))


class Probe(Table):
    """A point at which the forces are read, under a stage's characteristic loads."""

    name: Name = Field(description="its key in the summary")
    stage: StageName = Field(description="one that the file lists")
    member: str = Field(description="a member, or one of its panels")
    at: Point = Field(description="m, within the member")
    level: str | None = Field(
        None, description="a water level or sinking step; design_low or the last by default"
    )
    actions: tuple[str, ...] = Field(
        ("surcharge", "surcharge_earth"), description="the variable ones that act too"
    )

    def level_among(self, levels: Sequence[str | None]) -> str | None:
        return self.level or ("design_low" if "design_low" in levels else levels[-1])

    def acting(self, key: str, situations: Iterable[Situation], cases: Sequence[LoadCase]) -> frozenset[int]:
        """The numbers of the load cases under which it is read. `key` names the probe in a fault."""
        by_level = {s.level: s for s in situations if s.stage == self.stage and not (s.variant or s.trial)}
        level = self.level_among(list(by_level))
        if level not in by_level:
            levels = ", ".join(filter(None, by_level)) or Message("no levels")
            raise InputError(f"{key}.level", Message("the stage has {levels}", levels=levels))
        names = {a: {cases[case].action.name for case in a.cases} for a in by_level[level].arrangements}
        possible = set().union(*names.values())
        wanted = set(self.actions) if "actions" in self.model_fields_set else set(self.actions) & possible
        for acting in compatible_sets([a for a in names if names[a] <= wanted]):
            if set().union(*(names[a] for a in acting)) == wanted:
                return frozenset(by_level[level].permanent).union(*(a.cases for a in acting))
        listed = ", ".join(sorted(possible)) or Message("none")
        cause = Message("these never act together; the stage's variable actions are {names}", names=listed)
        raise InputError(f"{key}.actions", cause)


class ModelTables(Conditions):
    """All that a model file says. `Model` adds the methods that need the reader, which needs these keys."""

    format: Literal[1] = Field(description="the number of the file format")
    title: str = Field("", max_length=500)
    structure: AnyStructure
    mesh: MeshOptions = MeshOptions.model_construct()
    stability: Stability = Stability.model_construct()
    reinforcement: Reinforcement = Reinforcement.model_construct()
    probe: Annotated[tuple[Probe, ...], OneOrMore] = Field((), max_length=1000)

    def validate_keys(self) -> None:
        site = build_site(self.structure, self)
        structure, case_set = site.structure, validate_site(self.structure, site)
        self.mesh.validate_for(structure)
        cause = Message("this structure is checked as rigid bodies, and has no mesh to read")
        validate(structure.shell or not self.probe, "probe", cause)
        probes = {f"probe.{index}": probe for index, probe in enumerate(self.probe)}
        for index, (key, probe) in enumerate(probes.items()):
            is_new = all(probe.name != other.name for other in self.probe[:index])
            validate(is_new, f"{key}.name", "is used twice")
            cause = Message("the model has no [stages.{stage}]", stage=probe.stage)
            validate(probe.stage in self.stages.listed(), f"{key}.stage", cause)
            with under_key(f"{key}.member"):
                gap = structure.faces.distance_to_box(structure.panels_of(probe.member), np.array(probe.at))
            cause = Message("{at} is not in {member}", at=list(probe.at), member=probe.member)
            validate(gap < 0.01, f"{key}.at", cause)
        # Validation describes sinking by one situation, whose actions are those of every step.
        steps = range(1, self.stages.sinking.steps + 1) if self.stages.sinking else ()
        situations = [s for s in case_set.situations if s.stage != "sinking"]
        sinking = [s for s in case_set.situations if s.stage == "sinking"]
        situations += [replace(s, level=f"step {number}") for s in sinking for number in steps]
        for key, probe in probes.items():
            if any(s.stage == probe.stage for s in situations):  # a structure that sinks has none afloat
                probe.acting(key, situations, case_set.cases)
