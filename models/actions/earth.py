"""Backfill, surcharge and residual water (JTS 167-2-2009 2.4, 2.1.2)."""

from typing import Any

import numpy as np

from femcore.arrays import Floats
from loads.diagram import Diagram
from loads.jts167 import earth
from models.actions.load import UP, FaceLoad, at_levels, resting
from models.actions.site import Site
from models.geometry.faces import Faces
from models.geometry.sampling import Samples


def earth_pressure(site: Site, water_level: float) -> list[FaceLoad]:
    return _from_behind(site, earth.active_pressure(*_ground(site, water_level), theory=site.earth_theory))


def surcharge_earth(site: Site, water_level: float, surcharge: float) -> list[FaceLoad]:
    active = earth.surcharge_pressure(*_ground(site, water_level), surcharge, theory=site.earth_theory)
    return _from_behind(site, active)


def residual_water(site: Site, water_level: float) -> list[FaceLoad]:
    water = site.conditions.water
    net = earth.residual_water_pressure(
        water_level, water.residual_head, site.structure.base_level, water.unit_weight
    )
    return _from_behind(site, earth.EarthPressure(net, net.scaled(0.0)))


def backfill_weight(site: Site, water_level: float) -> list[FaceLoad]:
    """The fill that lies on the structure's top, and on whatever projects behind it."""
    return _under_fill(site, earth.overburden(*_ground(site, water_level)))


def surcharge_on_structure(site: Site, surcharge: float) -> list[FaceLoad]:
    uniform = Diagram.through((site.structure.base_level - 1, surcharge), (site.quay_level + 1, surcharge))
    return [resting(site.crown.exposed("top"), uniform), *_under_fill(site, uniform)]


def _under_fill(site: Site, stress: Diagram) -> list[FaceLoad]:
    """What is above the structure's top reaches the fill beneath only beside the crown wall and the lid."""
    shelter = max(site.crown_back, site.structure.across[1]) if site.structure.cells else site.crown_back
    on_top = float(stress(site.structure.top_level))

    def traction(at: Samples) -> Floats:
        reaching = at.by_level(stress) - on_top * (at.points[:, 1] < shelter)
        return np.outer(-reaching * np.maximum(at.normals[:, 2], 0), UP)

    behind = FaceLoad(site.structure.faces.exposed("back"), traction, ((), (shelter,), stress.breaks))
    return [resting(site.lid, stress), behind]


def _ground(site: Site, water_level: float) -> tuple[Any, float, float]:
    return site.backfill, site.structure.base_level, water_level + site.conditions.water.residual_head


def _from_behind(site: Site, active: earth.EarthPressure) -> list[FaceLoad]:
    """Pressure along each face's horizontal normal, and friction by the area that it shows from behind.

    So a curved back is pressed radially, and its totals are those of a plane one (6.0.15).
    """

    def on(faces: Faces) -> FaceLoad:
        def traction(at: Samples) -> Floats:
            push, drag = at.by_level(active.horizontal), at.by_level(active.vertical)
            return -np.column_stack([push, push, drag]) * at.normals[:, [0, 1, 1]]

        return FaceLoad(faces, traction, at_levels(*active.horizontal.breaks, *active.vertical.breaks))

    return [on(site.structure.faces.exposed("back")), on(site.crown.exposed("back"))]
