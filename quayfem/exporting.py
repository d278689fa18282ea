"""The model for other programs: its mesh, or a CalculiX deck."""

import os
from pathlib import Path

from femcore.calculix import write_deck
from femcore.files import write_mesh
from femcore.static import with_inertia
from loads.formula import RangeError, collected_advice, look_up
from models.actions.handing_down import on_structure
from models.inputs.table import InputError, demand
from models.mesh_loads import nodal_loads
from models.stability.rigid import RigidStructure
from models.stages.planning import schedule_stages
from quayfem.errors import as_model_errors
from quayfem.model import Model
from quayfem.outline import write_outline
from quayfem.solving import mesh_structure

BEYOND_THE_DECK = (
    "each step is one characteristic load case, and linear: the bed also pulls, and nothing is combined",
    "a free body's load case includes the inertia that balances it; the stage's cases sum to none",
    "Reissner's spreading and curling under pressure is in the loads, but not in CalculiX's stresses",
)


def export(model: Model, path: str | os.PathLike[str], case: str | None = None) -> list[str]:
    """Write a .msh, .vtu or .inp file. Gives what a deck could not carry.

    A deck has one step per load case, or only `case`, named as in the summary.
    """
    path = Path(path)
    with as_model_errors(), collected_advice():
        demand(
            path.suffix.lower() in (".inp", ".msh", ".vtu"),
            "output",
            f"{path.name} must end in .inp, .msh or .vtu",
        )
        demand(case is None or path.suffix.lower() == ".inp", "case", "only a .inp deck holds load cases")
        site = model._site()
        if isinstance(site.structure, RigidStructure):
            cause = "this structure is checked as rigid bodies, and has no deck; write .vtu or .msh"
            demand(path.suffix.lower() != ".inp", "output", cause)
            write_outline(path, site)
            return ["this structure has no mesh; the file holds the faces on which its loads act"]
        meshed = mesh_structure(site.structure, model.mesh.size, model.mesh.solver)
        if path.suffix.lower() != ".inp":
            write_mesh(path, meshed.mesh)
            return []
        schedule = schedule_stages(site)
        free = {situation.stage for situation in schedule.situations if situation.free}
        cases = {own.name: own for own in schedule.cases}
        if case is not None:
            try:
                cases = {case: look_up(cases, case, "load case")}
            except RangeError as error:
                raise InputError("case", str(error)) from None
        loads, _ = nodal_loads(
            meshed.mesh, meshed.size, [on_structure(site, own).loads for own in cases.values()]
        )
        floats = [own.stage in free for own in cases.values()]
        loads[:, :, floats] = with_inertia(meshed.mesh, loads[:, :, floats])[0]
        springs = meshed.springs(site.structure, model.bed) if model.bed else None
        supports = {name: None if own.stage in free else springs for name, own in cases.items()}
        steps = {name: loads[:, :, number] for number, name in enumerate(cases)}
        return [*BEYOND_THE_DECK, *write_deck(path, meshed.mesh, steps, title=model.title, supports=supports)]
