"""Waves and ships."""

import numpy as np

from femcore.arrays import Floats
from loads.jtj215.mooring import bollard_components
from loads.waves.wall import WallWave, wall_wave
from models.actions.load import CROWN, LID, UP, FaceLoad, PointForce, pressure
from models.actions.site import Site
from models.geometry.sampling import Samples
from models.inputs.actions import Mooring, Wave


def wave_on_wall(site: Site, wave: Wave, water_level: float, crest: bool) -> WallWave:
    depth, unit_weight = water_level - site.structure.base_level, site.conditions.water.unit_weight
    return wall_wave(
        wave.height, wave.period, depth, water_level, unit_weight, "crest" if crest else "trough", wave.method
    )


def wave_loads(site: Site, wave: WallWave, with_crown: bool) -> list[FaceLoad]:
    """On all that faces the sea, the top of the toe included, and under the base."""
    underside = site.structure.faces.exposed("underside")
    toe, heel = underside.corners[:, :, 1].min(), underside.corners[:, :, 1].max()

    def uplift(at: Samples) -> Floats:
        return np.outer(wave.uplift * (heel - at.points[:, 1]) / (heel - toe), UP)

    fronts = [site.structure.faces.exposed("front"), *([site.crown.exposed("front")] if with_crown else [])]
    return [
        *(pressure(faces, wave.pressure, wave.pressure.breaks) for faces in fronts),
        FaceLoad(underside, uplift),
    ]


def bollard_pull(site: Site, mooring: Mooring, towards: float) -> list[PointForce]:
    """`towards` is +1 or -1: the way along the quay in which the line leads."""
    pull = bollard_components(mooring.force, mooring.horizontal_angle, mooring.vertical_angle)
    front, back = site.structure.across
    has_crown = site.conditions.crown_wall is not None
    y = min(front + mooring.setback, site.crown_back if has_crown else back)
    point = np.array([np.mean(site.structure.along), y, site.quay_level + mooring.height])
    force = np.array([towards * pull.longitudinal, -pull.transverse, pull.vertical], dtype=float)
    return [PointForce((CROWN if has_crown else LID,), point, force)]
