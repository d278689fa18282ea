"""Self-weight and still water. Afloat the water presses on the faces; on the bed weights are submerged."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from femcore.arrays import Floats
from loads.combinations import PartialFactors
from loads.messages import Term
from models.actions.action import Action, ActionKind, CaseBuilder, LoadSource
from models.actions.load import FaceLoad, at_levels, pressure, upward
from models.geometry.faces import NO_CELL, OUTSIDE, UP, Faces
from models.geometry.sampling import Samples
from models.geometry.site import Site

DRY = -np.inf
# JTS 167-2-2009 2.6.1 raises 1.2 to 1.3 where weight outweighs the variable actions, as in any gravity quay.
WEIGHT_FACTORS = PartialFactors(1.3, family=Term("weight"))
SELF_WEIGHT = Action(Term("self_weight"), WEIGHT_FACTORS, ActionKind.WEIGHT, temporary_works="self_weight")
WATER = Action(Term("water"), PartialFactors(1.2, family=Term("water")), temporary_works="hydrostatic")
BALLAST = Action(Term("ballast"), WATER.factors, temporary_works="hydrostatic")
# On the hook, weight, impact and adhesion balance the slings only if all take this factor.
SLINGS = Action(Term("slings"), WEIGHT_FACTORS, temporary_works="self_weight")


def add_self_weight(builder: CaseBuilder) -> None:
    site, level = builder.site, builder.water_level
    crown = crown_weight(site, level) if builder.in_service else []
    builder.add_permanent(SELF_WEIGHT, [self_weight(site, level), *crown])


def weight(solids: Faces, unit_weight: float, water: float, water_level: float, up: Floats = UP) -> FaceLoad:
    def traction(at: Samples) -> Floats:
        return np.outer(water * (at.points[:, 2] < water_level) - unit_weight, up)

    return FaceLoad(solids, traction, at_levels(water_level))


def self_weight(site: Site, water_level: float, up: Floats = UP) -> FaceLoad:
    solids, water = site.structure.faces.exposed("solid"), site.conditions.water.unit_weight
    return weight(solids, site.unit_weight, water, water_level, up)


def concrete_volume(site: Site) -> float:
    """m³, without the crown wall."""
    return -float(weight(site.structure.faces.exposed("solid"), 1.0, 0.0, DRY).resultant[2])


def crown_weight(site: Site, water_level: float) -> list[FaceLoad]:
    """A pad slab is of the structure's concrete, and the walls that are embedded have weighed already."""
    if (crown := site.crown_wall) is None:
        return []
    solids, water, depth = (
        site.crown.exposed("solid"),
        site.conditions.water.unit_weight,
        crown.table.embedment,
    )
    loads = [weight(solids, site.crown_unit_weight, water, water_level)]
    if pad := crown.table.pad_slab:
        top, more = crown.underside + pad.thickness, site.unit_weight - site.crown_unit_weight
        loads.append(
            FaceLoad(solids, lambda at: upward(np.where(at.points[:, 2] < top, -more, 0.0)), at_levels(top))
        )
    if depth:
        relief = site.crown_unit_weight * depth - water * np.clip(water_level - crown.underside, 0, depth)
        loads.append(FaceLoad(crown.embedded, lambda at: np.tile(relief * UP, (len(at.points), 1))))
    return loads


def hollow_fill_weight(site: Site, water_level: float) -> list[FaceLoad]:
    """Of the fill in hollow blocks."""
    return [
        weight(fill.solid, soil.unit_weight, soil.unit_weight - soil.submerged_unit_weight, water_level)
        for fill in site.structure.hollows
        for soil in [fill.soil]
    ]


def weight_within_faces(site: Site, water_level: float) -> Floats:
    """The resultant of `self_weight` by another road: Archimedes' principle on the closed faces."""
    concrete, water = site.unit_weight, site.conditions.water.unit_weight
    base, top = site.structure.base_level, site.structure.top_level

    def suction(z: Floats) -> Floats:
        return concrete * (z - top) + water * np.maximum(max(water_level, base) - z, 0)

    closed = pressure(site.structure.faces.exposed(*OUTSIDE, "cell").concrete, suction, [water_level])
    return closed.resultant + weight(haunches(site), concrete, water, water_level).resultant


def haunches(site: Site) -> Faces:
    """The solids that stand inside cells."""
    return _in_cells(site.structure.faces.exposed("solid"))


@lru_cache(maxsize=2)  # the same object each time lets loads share their Gauss points
def _in_cells(solids: Faces) -> Faces:
    return solids[solids.cell != NO_CELL]


def outer_water(site: Site, water_level: float, up: Floats = UP) -> FaceLoad:
    """`water_level` is that at the middle of the deck; `up` is tilted if the structure heels."""
    surface = up @ [*site.structure.deck.centre, water_level]
    faces = site.structure.faces.exposed(*OUTSIDE)
    return _water(site, faces, lambda at: surface - at.points @ up, [water_level], up)


def cell_water(site: Site, levels: Floats, up: Floats = UP) -> list[FaceLoad]:
    """Water to a level at the middle of each cell."""
    surfaces = np.column_stack([[cell.outline.centre for cell in site.structure.cells], levels]) @ up
    faces = site.structure.faces.exposed("cell")
    water = _water(site, faces, lambda at: surfaces[at.cell] - at.points @ up, levels.tolist(), up)

    def buoyancy(at: Samples) -> Floats:
        return np.outer(site.conditions.water.unit_weight * (at.points @ up < surfaces[at.cell]), up)

    return [water, FaceLoad(haunches(site), buoyancy, water.breakpoints, water.oblique)]


def _water(
    site: Site, faces: Faces, head: Callable[[Samples], Floats], levels: list[float], up: Floats
) -> FaceLoad:
    def traction(at: Samples) -> Floats:
        return -site.conditions.water.unit_weight * np.maximum(head(at), 0)[:, None] * at.normals

    heels = up is not UP
    return FaceLoad(faces, traction, at_levels(*([] if heels else np.unique(np.round(levels, 10)))), heels)


SOURCE = LoadSource((SELF_WEIGHT, WATER, BALLAST, SLINGS), add_self_weight, ("filled", "service"))
