"""How the crown wall, and the fill on top of the structure, hand their loads to what is beneath.

Each is rigid. The cells' fill takes a share of the vertical force by plan area, as a surcharge on its
silo. The tops of the walls take all the rest: vertically as a plane of stress, and horizontally as shear
along each wall, since a wall's free edge is far softer across than along.
"""

from dataclasses import dataclass, replace

import numpy as np

from femcore.arrays import Floats
from femcore.mesh import rigid_modes
from models.actions.fill import CellStresses
from models.actions.load import CROWN, LID, UP, FaceLoad, Load, LoadCase, PointForce, total, wrench
from models.actions.site import Site
from models.geometry.sampling import Samples, sample

ACROSS = 1e-4  # a wall's stiffness across over that along; it counts only where no wall runs the right way


@dataclass(frozen=True, eq=False)
class Carried:
    """What the concrete of the structure carries of a load case."""

    loads: tuple[Load, ...]
    resultant: Floats  # of the case as it truly acts, less what goes straight into the bed


def on_structure(site: Site, case: LoadCase) -> Carried:
    """The case's loads, with those on the crown wall and the lid replaced by what they hand down."""
    front, back = site.structure.across
    crown = site.conditions.crown_wall
    loads = [load for load in case.loads if not load.carried_by(CROWN) and not load.carried_by(LID)]
    for body, span in ((CROWN, (front, site.crown_back)), (LID, (site.crown_back, back))):
        resultant = total(load for load in case.loads if load.carried_by(body))
        if resultant.any():
            on_fill = body == LID or (crown is not None and crown.bears_on == "walls_and_fill")
            loads += _hand_down(site, resultant, span, case.water_level, on_fill)
    spread = [load for load in loads if isinstance(load, FaceLoad) and len(load.faces)]
    to_ground = total(replace(load, faces=load.faces.ground) for load in spread if len(load.faces.ground))
    on_concrete = [replace(load, faces=load.faces.concrete) for load in spread]
    return Carried(
        (*on_concrete, *(load for load in loads if isinstance(load, PointForce))), case.resultant - to_ground
    )


def _hand_down(
    site: Site, resultant: Floats, span: tuple[float, float], water_level: float, on_fill: bool
) -> list[Load]:
    structure = site.structure
    tops, cuts = structure.faces.exposed("top"), ((), span, ())

    def covered(at: Samples) -> Floats:
        return ((at.points[:, 1] > span[0]) & (at.points[:, 1] < span[1])).astype(float)

    at = sample(tops, cuts, longest=5.0, order=2)
    areas = at.weights * covered(at)
    loads: list[Load] = []
    full = bool(site.cell_fill) and site.cell_fill[0].top_level > structure.top_level - 1e-6
    if on_fill and full and structure.cells and abs(resultant[2]) > 1e-9:
        under = np.array([cell.outline.area_between(*span) for cell in structure.cells])
        under *= [cell.fill_top > structure.top_level - 1e-6 for cell in structure.cells]
        forces = resultant[2] * under / (under.sum() + areas.sum())
        silos = [
            site.silo(cell, site.cell_fill, water_level, of_unit_surcharge=True) for cell in structure.cells
        ]
        stresses = CellStresses(site, silos, -forces / [cell.outline.area for cell in structure.cells])
        loads += [*stresses.downward(), *stresses.sideways()]
        centres = np.array([[*cell.outline.centre, 0.0] for cell in structure.cells])
        resultant = resultant - wrench(centres, np.outer(forces, UP))

    def per_motion(at: Samples) -> Floats:
        """Tractions (points, 3, 6) for each rigid motion of the body."""
        stiffness = at.tangents[:, :, None] * at.tangents[:, None] + np.diag([ACROSS, ACROSS, 1.0])
        return stiffness @ rigid_modes(at.points - centre)[:, :3] * covered(at)[:, None, None]

    centre = areas @ at.points / areas.sum()
    motion = np.linalg.solve(
        np.einsum("p,pki,pkj->ij", at.weights, rigid_modes(at.points)[:, :3], per_motion(at)), resultant
    )
    return [*loads, FaceLoad(tops, lambda at: per_motion(at) @ motion, cuts)]
