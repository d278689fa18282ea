"""The loads that only a block wall has: the fill of hollow courses, and the shelter of a relieving slab."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from femcore.arrays import Floats
from loads.jts167 import earth
from loads.jts167.relief import on_rock, relieving_slab_pressure
from loads.jts167.silo import silo_pressure
from loads.jts167.strata import Layer
from models.actions.cargo import cargo_bands
from models.actions.earth import from_behind
from models.actions.load import UP, FaceLoad, Load, LoadCase, PointForce, at_levels
from models.actions.site import Site
from models.block_wall.courses import Laid
from models.geometry.faces import solid
from models.geometry.sampling import Samples
from models.inputs.materials import CellFill
from models.stages.schedule import Schedule


def amend(courses: Sequence[Laid], site: Site, schedule: Schedule) -> None:
    slab = next((own for own in courses if own.is_slab), None)
    if slab and site.backfill and site.backfill[0].top_level > slab.bottom:
        heel = max(y for own in courses[: courses.index(slab)] for y in own.backs)
        for number, case in enumerate(schedule.cases):
            schedule.cases[number] = replace(
                case, loads=tuple(_sheltered(site, slab, heel, case)), per_unit=None
            )
    hollow = [own for own in courses if own.course.hollow]
    for number, situation in enumerate(schedule.situations if hollow else ()):
        level = schedule.cases[situation.permanent[0]].water_level
        loads = [_fill_weight(own, level) for own in hollow]
        added = schedule.add(situation.stage, "cell_fill", situation.level, loads, water_level=level)
        schedule.situations[number] = replace(situation, permanent=(*situation.permanent, added))


def passing(courses: Sequence[Laid], case: LoadCase) -> list[PointForce]:
    """AR σz of (3.2.16) under the first of the courses. Bottomless courses make one silo."""
    if case.action != "cell_fill" or not courses[0].bottomless:
        return []
    stack = courses[: next(index for index, own in enumerate(courses) if not own.bottomless)]
    force = 0.0
    for own in reversed(stack):
        width, length = float(np.ptp(own.cavity)), own.cavity_length / own.blocks
        area = width * own.cavity_length
        silo = silo_pressure(
            [_layer(own)], own.bottom, case.water_level, width * length, 2 * (width + length), force / area
        )
        force = area * float(silo.vertical(own.bottom))
    lowest = courses[0]
    centre = np.array([lowest.length / 2, np.mean(lowest.cavity), lowest.bottom])
    return [PointForce((lowest.panel,), centre, -force * UP)]


def _layer(own: Laid) -> Layer:
    assert own.course.hollow is not None
    return CellFill.model_validate({"material": own.course.hollow.fill}).layer(own.top)


def _fill_weight(own: Laid, water_level: float) -> FaceLoad:
    soil = _layer(own).soil

    def traction(at: Samples) -> Floats:
        wet = at.points[:, 2] < water_level
        return np.outer(np.where(wet, -soil.submerged_unit_weight, -soil.unit_weight), UP)

    body = solid(own.panel, own.section(own.cavity, own.cavity, own.floor, own.top), own.cavity_length)
    return FaceLoad(body, traction, at_levels(water_level))


def _sheltered(site: Site, slab: Laid, heel: float, case: LoadCase) -> Sequence[Load]:
    """2.4.3.2. The overhang counts from the furthest back below the slab, which is safe for every joint.

    Only a uniform surcharge is relieved; strips and cranes press as if there were no slab.
    """
    structure, tail, bands = site.structure, slab.backs[0], cargo_bands(site)[0]
    ground = site.backfill, structure.base_level, case.water_level + site.conditions.water.residual_head
    uniform = len(bands) == 1 and np.isinf(bands[0][1:]).all()
    if tail > heel + 1e-9 and (case.action == "earth" or (case.action == "surcharge_earth" and uniform)):
        surcharge = 0.0 if case.action == "earth" else bands[0].pressure
        relieved = relieving_slab_pressure(
            *ground, slab.bottom, tail - heel, surcharge, weightless=bool(surcharge), theory=site.earth_theory
        )
        return from_behind(site, on_rock(relieved) if site.conditions.earth.on_rock else relieved)

    def shaded(load: Load) -> Load:
        """A step in the slab's shadow bears only the fill below the slab."""
        if not isinstance(load, FaceLoad) or load.faces is not structure.faces.exposed("back"):
            return load

        def traction(at: Samples) -> Floats:
            shadow = (at.points[:, 1] < tail) & (at.points[:, 2] < slab.bottom + 1e-9)
            below = np.zeros(len(shadow))
            if case.action == "backfill_weight":
                stress = earth.overburden(*ground)
                below = (at.by_level(stress) - stress(slab.bottom)) * np.maximum(at.normals[:, 2], 0)
            return np.where(shadow[:, None], np.outer(-below, UP), load.traction(at))

        return FaceLoad(load.faces, traction, (load.cuts[0], (*load.cuts[1], tail), load.cuts[2]))

    return [*map(shaded, case.loads)] if case.action in ("backfill_weight", "surcharge") else case.loads
