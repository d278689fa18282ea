"""Wind, the waves on a wall, and a bollard's pull."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats
from loads.formula import GB_50181, JTJ_215
from loads.gb50181.wind_waves import wind_wave
from loads.jtj215.mooring import bollard_components
from loads.jtj215.wind import basic_wind_speed, port_wind_pressure
from loads.waves.wall import WallWave, wall_wave
from models.actions.load import CROWN, LID, UP, FaceLoad, PointForce, pressure
from models.actions.site import Site
from models.geometry.sampling import Samples
from models.inputs.actions import Mooring, Wave
from models.inputs.keyed import under_key
from models.inputs.table import InputError


class DesignWave(NamedTuple):
    height: float
    period: float
    note: str


def wind_speed(site: Site, key: str) -> tuple[float, str]:
    """That of [wind], and where it comes from. `key` is what needs it."""
    wind = site.conditions.wind
    if wind is None:
        raise InputError(key, "needs a wind speed, and the model has no [wind]")
    if wind.speed is not None:
        return wind.speed, ""
    pressure = float(port_wind_pressure(wind.port or ""))
    source = f" (W0 = {pressure:g} kPa at {wind.port}, {JTJ_215.cite('table 11.0.3')})"
    return float(basic_wind_speed(pressure)), source


def design_wave(site: Site, wave: Wave) -> DesignWave:
    """What the table gives, and the rest from wind and fetch."""
    if wave.height and wave.period:
        return DesignWave(wave.height, wave.period, "")
    (speed, source), levels = wind_speed(site, "wave.fetch"), site.conditions.water.levels
    depth = wave.fetch_depth or (levels.design_high - site.structure.base_level if levels else 0.0)
    with under_key("wave.fetch"):
        raised = wind_wave(speed, wave.fetch or 0.0, depth)
    note = (
        f"{speed:.1f} m/s{source} over {wave.fetch:g} m of water {depth:.1f} m deep raises "
        f"H1% = {raised.height:.2f} m and T = {raised.period:.2f} s ({GB_50181.cite('4.1')})"
    )
    return DesignWave(wave.height or float(raised.height), wave.period or float(raised.period), note)


def wave_on_wall(site: Site, wave: Wave, water_level: float, crest: bool) -> WallWave:
    depth, unit_weight = water_level - site.structure.base_level, site.conditions.water.unit_weight
    height, period, _ = design_wave(site, wave)
    return wall_wave(
        height, period, depth, water_level, unit_weight, "crest" if crest else "trough", wave.method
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
    pull = bollard_components(mooring.force or 0.0, mooring.horizontal_angle, mooring.vertical_angle)
    front, back = site.structure.across
    has_crown = site.conditions.crown_wall is not None
    y = min(front + mooring.setback, site.crown_back if has_crown else back)
    point = np.array([np.mean(site.structure.along), y, site.quay_level + mooring.height])
    force = np.array([towards * pull.longitudinal, -pull.transverse, pull.vertical], dtype=float)
    return [PointForce((CROWN if has_crown else LID,), point, force)]
