"""The model for other programs: its mesh, or a CalculiX deck."""

import os
from pathlib import Path

from femcore.io.calculix import write_deck
from femcore.io.files import write_mesh
from femcore.solve.static import with_inertia
from loads.formula import collected_warnings, look_up
from models.actions.action import LoadCase, LoadCaseSet
from models.actions.load_transfer import transfer_loads
from models.actions.temperature import Heating
from models.geometry.site import Site
from models.inputs.keyed import under_key
from models.inputs.table import validate
from models.stages.registry import build_load_cases
from quayfem.errors import as_model_errors
from quayfem.model.file import as_model
from quayfem.model.schema import Model
from quayfem.model.text import FilePath
from quayfem.output.folders import aside_in, require_writable
from quayfem.output.outline import write_outline
from quayfem.solution.finite_element_model import mesh_structure
from quayfem.solution.mesh_loads import MeshCase, MeshLoads

BEYOND_THE_DECK = (
    "each step is one characteristic load case, and linear: the bed also pulls, and nothing is combined",
    "a free body's load case includes the inertia that balances it; the stage's cases sum to none",
    "Reissner's spreading and curling under pressure is in the loads, but not in CalculiX's stresses",
)
NO_TEMPERATURE = "a deck holds only forces, and a temperature has none"


def export(model: Model | FilePath, path: FilePath, case: str | None = None) -> list[str]:
    """Write a .msh, .vtu or .inp file. Gives what a deck could not carry.

    A deck has one step per load case, or only `case`, named as in the summary.
    """
    model, path = as_model(model), Path(path)
    suffix = path.suffix.lower()
    with as_model_errors(), collected_warnings():
        validate(suffix in (".inp", ".msh", ".vtu"), "output", f"{path.name} must end in .inp, .msh or .vtu")
        validate(case is None or suffix == ".inp", "case", "only a .inp deck holds load cases")
        site = model.build_site()
        rigid = site.structure.shell is None
        cause = "this structure is checked as rigid bodies, and has no deck; write .vtu or .msh"
        validate(not (rigid and suffix == ".inp"), "output", cause)
        require_writable(path.parent)
        validate(not path.is_dir(), "output", f"{path} is a folder")
        with aside_in(path.parent) as aside:
            file, notes = aside / path.name, []
            if rigid:
                write_outline(file, site)
                notes = ["this structure has no mesh; the file holds the faces on which its loads act"]
            elif suffix == ".inp":
                notes = _write_steps(file, model, site, case)
            else:
                write_mesh(file, mesh_structure(site, model.mesh.size, model.mesh.solver).mesh)
            os.replace(file, path)
    return notes


def _chosen_cases(case_set: LoadCaseSet, case: str | None) -> tuple[dict[str, LoadCase], list[str]]:
    """By name, and a note on each that is left out."""
    cases: dict[str, LoadCase] = {each.name: each for each in case_set.cases}
    heated = [name for name in cases if any(isinstance(load, Heating) for load in cases[name].loads)]
    if case is None:
        notes = [f"the load case '{name}' is left out: {NO_TEMPERATURE}" for name in heated]
        return {name: cases[name] for name in cases if name not in heated}, notes
    validate(case not in heated, "case", NO_TEMPERATURE)
    with under_key("case"):
        return {case: look_up(cases, case, "load case")}, []


def _write_steps(path: Path, model: Model, site: Site, case: str | None) -> list[str]:
    case_set = build_load_cases(site)
    cases, left_out = _chosen_cases(case_set, case)
    free = {situation.stage for situation in case_set.situations if situation.free}
    fe_model = mesh_structure(site, model.mesh.size, model.mesh.solver)
    transferred = [MeshCase(transfer_loads(site, each).loads) for each in cases.values()]
    loads = MeshLoads(fe_model, transferred).nodal(transferred).loads
    floats = [each.stage in free for each in cases.values()]
    loads[:, :, floats] = with_inertia(fe_model.mesh, loads[:, :, floats])[0]
    springs = fe_model.springs(model.bed) if model.bed else None
    supports = {name: None if cases[name].stage in free else springs for name in cases}
    steps = {name: loads[:, :, number] for number, name in enumerate(cases)}
    notes = write_deck(path, fe_model.mesh, steps, title=model.title, supports=supports)
    return [*BEYOND_THE_DECK, *left_out, *notes]
