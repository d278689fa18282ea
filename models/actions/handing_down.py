"""How the crown wall, and the fill on top of the structure, hand their loads to what is beneath.

Each is rigid. The cells' fill takes a share of the vertical force by plan area, as a surcharge on its
silo. The tops of the walls take all the rest: vertically as a plane of stress, and horizontally as shear
along each wall, since a wall's free edge is far softer across than along.
"""

from dataclasses import dataclass, replace

import numpy as np

from femcore.arrays import Flags, Floats
from models.actions.fill import CellStresses
from models.actions.load import CROWN, LID, FaceLoad, Load, LoadCase, PointForce, total, upward, wrench
from models.actions.site import Site
from models.geometry.faces import Faces
from models.geometry.sampling import Samples, sample

ACROSS = 1e-4  # a wall's stiffness across over that along; it counts only where no wall runs the right way


@dataclass(frozen=True, eq=False)
class Carried:
    """What the concrete of the structure carries of a load case."""

    loads: tuple[Load, ...]
    resultant: Floats  # of the case as it truly acts, less what goes straight into the bed
    size: float  # `loads` are this many times `unit`
    unit: tuple[Load, ...]


def on_structure(site: Site, case: LoadCase) -> Carried:
    """The case's loads, with those on the crown wall and the lid replaced by what they hand down."""
    if case.per_unit:
        size, unit = case.per_unit
        one = on_structure(site, replace(case, loads=unit, per_unit=None))
        return Carried(tuple(load.scaled(size) for load in one.loads), size * one.resultant, size, one.loads)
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
    on_concrete = [replace(own, faces=own.faces.concrete) if len(own.faces.ground) else own for own in spread]
    carried: tuple[Load, ...] = (*on_concrete, *(load for load in loads if isinstance(load, PointForce)))
    return Carried(carried, case.resultant - to_ground, 1.0, carried)


def _hand_down(
    site: Site, resultant: Floats, span: tuple[float, float], water_level: float, on_fill: bool
) -> list[Load]:
    structure = site.structure
    walls = _wall_tops(structure.faces.exposed("top"), span)
    loads: list[Load] = []
    full = bool(site.cell_fill) and site.cell_fill[0].top_level > structure.top_level - 1e-6
    if on_fill and full and structure.cells and abs(resultant[2]) > 1e-9:
        under = np.array([cell.outline.area_between(*span) for cell in structure.cells])
        under *= [cell.fill_top > structure.top_level - 1e-6 for cell in structure.cells]
        forces = resultant[2] * under / (under.sum() + walls.area)
        silos = [
            site.silo(cell, site.cell_fill, water_level, of_unit_surcharge=True) for cell in structure.cells
        ]
        stresses = CellStresses(site, silos, -forces / [cell.outline.area for cell in structure.cells])
        loads += [*stresses.downward(), *stresses.sideways()]
        centres = np.array([[*cell.outline.centre, 0.0] for cell in structure.cells])
        resultant = resultant - wrench(centres, upward(forces))
    return [*loads, walls.carrying(resultant)]


def _wall_tops(tops: Faces, span: tuple[float, float]) -> "_WallTops":
    known = tops.memo.setdefault(_WallTops, {})
    if span not in known:
        if len(known) == 2:  # those of an earlier crown wall and lid
            known.clear()
        known[span] = _WallTops(tops, span)
    return known[span]


class _WallTops:
    """Those between two planes of y, under a rigid body."""

    def __init__(self, tops: Faces, span: tuple[float, float]) -> None:
        self._tops, self._span = tops, span
        at = sample(tops, ((), span, ()), longest=5.0, order=2)
        areas = at.weights * self._covered(at)
        self.area, self._centre = float(areas.sum()), areas @ at.points / areas.sum()
        self._stiffness = np.column_stack(
            [wrench(at.points, self._traction(at, motion) * at.weights[:, None]) for motion in np.eye(6)]
        )

    def carrying(self, resultant: Floats) -> FaceLoad:
        motion = np.asarray(np.linalg.solve(self._stiffness, resultant), float)
        return FaceLoad(self._tops, lambda at: self._traction(at, motion), ((), self._span, ()))

    def _covered(self, at: Samples) -> Flags:
        return (at.points[:, 1] > self._span[0]) & (at.points[:, 1] < self._span[1])

    def _traction(self, at: Samples, motion: Floats) -> Floats:
        moved = motion[:3] + np.cross(motion[3:], at.points - self._centre)
        along = at.tangents * (at.tangents * moved).sum(axis=1, keepdims=True)
        return (along + moved * [ACROSS, ACROSS, 1.0]) * self._covered(at)[:, None]
