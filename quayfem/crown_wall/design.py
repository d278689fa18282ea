"""All the parts of the crown wall's design."""

from collections.abc import Callable
from functools import partial

from loads.formula import JTS_167_2, RangeError
from loads.messages import Message, Term, message_of
from models.actions.staging import StagedLoads
from models.findings import Check, CheckKind, Method
from models.geometry.beam_section import THIN, cantilevers
from models.geometry.faces import CROWN
from models.geometry.site import Site
from models.inputs.reinforcement import Reinforcement
from quayfem.crown_wall.beam import design_beam
from quayfem.crown_wall.cuts import beam_cuts
from quayfem.crown_wall.joint import design_joint
from quayfem.crown_wall.plates import design_cantilevers, design_pad_slab
from quayfem.crown_wall.records import CrownDesign, together
from quayfem.crown_wall.service import InService, check_name
from quayfem.reinforcement import Steel
from quayfem.solution.fields import Fields

NEEDS_BARS = Message("crown_wall: it needs bars along it, which are not in the quantities")


def design_crown_wall(
    table: Reinforcement, site: Site, staged: StagedLoads, fields: Fields, steel: Steel
) -> CrownDesign:
    """`steel` is that of the walls, whose vertical bars cross the joint."""
    crown, solid = site.crown_wall, fields.fe_model.solid
    if crown is None or solid is None:
        return CrownDesign()
    service = InService(table, site, crown, solid.bricks, fields)
    parts = [] if crown.is_cap else cantilevers(crown.section, site.structure.across)
    trench_walls = [part for part in parts if part.beside_trench]
    is_thin = any(wall.is_thin or wall.root - crown.underside <= THIN for wall in trench_walls)  # 2.3.24
    cuts = [beam_cuts(service, staged, axis) for axis in range(1 + crown.is_cap)]
    beam = together(_or_refusal(table, partial(design_beam, service, cut, is_thin)) for cut in cuts)
    joint = _or_refusal(table, partial(design_joint, service, steel))
    rules = service.materials.rules.unconfirmed() if service.materials else {}
    general = CrownDesign(
        notes=[NEEDS_BARS] if beam.needs_bars else [],
        unconfirmed={Term(key): value for key, value in rules.items()},
    )
    return together([beam, design_cantilevers(service, parts), design_pad_slab(service), joint, general])


def _or_refusal(table: Reinforcement, design: Callable[[], CrownDesign]) -> CrownDesign:
    """A check that fails, where a section cannot hold bars at all."""
    try:
        return design()
    except RangeError as error:
        name, clause = check_name(CROWN, Message("reinforcement")), JTS_167_2.cite("2.1.8")
        reason = Message("cannot be reinforced: {error}", error=message_of(error))
        kind, method = CheckKind.CROWN_BENDING, Method.FINITE_ELEMENTS
        check = Check(name, clause, table.cover_mm, 0.0, "mm", reason=reason, kind=kind, method=method)
        return CrownDesign(checks=[check])
