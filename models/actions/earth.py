"""Backfill, surcharge and residual water (JTS 167-2-2009 2.4, 2.1.2)."""

from collections.abc import Sequence

import numpy as np

from femcore.arrays import Floats
from loads.diagram import Diagram
from loads.formula import JTS_167_2, advise
from loads.jts167 import earth, relief
from loads.jts167.coefficients import wall_friction_range
from loads.jts167.strata import Layer
from models.actions.cargo import Band
from models.actions.load import LID, FaceLoad, at_levels, resting, upward
from models.actions.site import Site
from models.geometry.faces import Faces, face, upright
from models.geometry.sampling import Samples
from models.inputs.keyed import under_key

Surcharge = float | Sequence[Band]  # kPa everywhere, or in bands
FREE_DRAINING = 35.0  # degrees: the friction angle of coarse sand, in table 2.1.5-2


def earth_pressure(site: Site, water_level: float) -> list[FaceLoad]:
    return from_behind(site, _active(site, water_level))


def advise_on_backfill(site: Site, highest_water: float) -> None:
    conditions, layers = site.conditions, site.backfill
    bottoms = [*(layer.top_level for layer in layers[1:]), site.structure.base_level]
    for number, (layer, bottom) in enumerate(zip(layers, bottoms, strict=False)):
        angle = min(layer.soil.friction_angle, layer.soil.submerged_friction_angle)
        most = float(wall_friction_range(angle, site.structure.back_kind).upper)
        rule = f"{JTS_167_2.cite('2.4.2')} allows at most {most:.1f}° on this back; more lowers the thrust"
        advise(layer.wall_friction_angle < most + 0.05, f"backfill.{number}.wall_friction_angle", rule)
        drains = angle >= FREE_DRAINING or bottom >= highest_water or conditions.prism is not None
        rule = "none is given, but behind medium sand or finer take 1/5 to 1/3 of the mean tidal range"
        stated = "residual_head" in conditions.water.model_fields_set
        advise(drains or stated, "water.residual_head", f"{rule} ({JTS_167_2.cite('2.1.2')})")


def earth_note(site: Site, water_level: float) -> str:
    """How the ground differs from plain backfill."""
    table, notes = site.conditions.earth, []
    if site.conditions.prism:
        exit_level = pressing_ground(site, water_level)[0][-1].top_level
        notes.append(f"the prism counts below {exit_level:.2f} m ({JTS_167_2.cite('2.4.3.1')})")
    if table.cut_angle:
        notes.append(f"the wedge before a cut at {table.cut_angle:g}° ({JTS_167_2.cite('2.4.1.4')})")
    if table.on_rock:
        notes.append(f"1.25 times the active pressure, on rock ({JTS_167_2.cite('2.4.1.4')})")
    return "; ".join(notes)


def surcharge_earth(site: Site, water_level: float, surcharge: Surcharge) -> list[FaceLoad]:
    """Each band presses between the failure planes from its edges (table C.0.2).

    Where a heel projects, a band presses from as high as it does on the plane through the heel down to as
    low as it does on the wall, which is safe for the whole and for every joint and plate. A crown wall that
    stands further forward has its own diagram, and the fill behind it takes the difference.
    """
    structure, ground = site.structure, pressing_ground(site, water_level)
    wall = structure.across[1]
    wholes = [_active(site, water_level, band.pressure) for band in _bands(surcharge)]

    def behind(back: float) -> earth.EarthPressure:
        parts = []
        for band, whole in zip(_bands(surcharge), wholes, strict=True):
            near, far = max(band.near - back - (site.heel - wall), 0), band.far - back
            if far <= 0:
                whole = whole.scaled(0.0)
            elif near > 0 or far < np.inf:
                strip = relief.strip_surcharge_pressure(
                    *ground, 1.0, near, far - near, theory=site.earth_theory
                )
                whole = whole.between(*strip.horizontal.levels[[0, -1]])
            parts.append(whole)
        return sum(parts[1:], parts[0])

    on_wall, on_crown = behind(wall), behind(site.crown_back)
    loads, difference = from_behind(site, on_wall, on_crown), on_wall + on_crown.scaled(-1.0)
    if site.crown_back < wall - 1e-3 and difference.horizontal.values.any():
        start, end = ([x, wall] for x in structure.along)
        plane = upright(start, end, structure.top_level, site.quay_level)
        loads.append(_pressing(face(LID, "back", plane, [0, 1, 0]), difference))
    return loads


def residual_water(site: Site, water_level: float) -> list[FaceLoad]:
    water = site.conditions.water
    net = earth.residual_water_pressure(
        water_level, water.residual_head, site.structure.base_level, water.unit_weight
    )
    return from_behind(site, earth.EarthPressure(net, net.scaled(0.0)))


def backfill_weight(site: Site, water_level: float) -> list[FaceLoad]:
    """The fill that lies on the structure's top, and on whatever projects behind it."""
    layers, *levels = site.backfill, site.structure.base_level, _water_behind(site, water_level)
    if prism := _prism(site):
        layers = (*(layer for layer in layers if layer.top_level > prism.top_level), prism)
    return _under_fill(site, earth.overburden(layers, *levels))


def surcharge_on_structure(site: Site, surcharge: Surcharge) -> list[FaceLoad]:
    bands, shelter = _bands(surcharge), _shelter(site)
    edges = [edge for band in bands for edge in band[1:] if np.isfinite(edge)]

    def on(faces: Faces, start: float = -np.inf) -> FaceLoad:
        def traction(at: Samples) -> Floats:
            y = at.points[:, 1]
            stress = sum(band.pressure * ((y >= max(band.near, start)) & (y < band.far)) for band in bands)
            return upward(-stress * np.maximum(at.normals[:, 2], 0))

        return FaceLoad(faces, traction, ((), [*edges, *[start] * bool(np.isfinite(start))], ()))

    behind = [] if site.is_pier else [on(faces, shelter) for faces in _buried(site)]
    return [on(site.crown.exposed("top")), on(site.lid), *behind]


def _bands(surcharge: Surcharge) -> Sequence[Band]:
    return surcharge if isinstance(surcharge, Sequence) else [Band(surcharge)]


def _shelter(site: Site) -> float:
    return max(site.crown_back, site.structure.across[1]) if site.structure.cells else site.crown_back


def _buried(site: Site) -> list[Faces]:
    """What the fill can lie on. With cells the lid takes the place of the top."""
    faces = site.structure.faces
    return [faces.exposed("back")] if site.structure.cells else [faces.exposed("back"), faces.exposed("top")]


def _under_fill(site: Site, stress: Diagram) -> list[FaceLoad]:
    """What is above the structure's top reaches the fill beneath only beside the crown wall and the lid."""
    shelter, on_top = _shelter(site), float(stress(site.structure.top_level))

    def traction(at: Samples) -> Floats:
        reaching = at.by_level(stress) - on_top * (at.points[:, 1] < shelter)
        return upward(-reaching * np.maximum(at.normals[:, 2], 0))

    behind = [FaceLoad(faces, traction, ((), (shelter,), stress.breaks)) for faces in _buried(site)]
    return [resting(site.lid, stress), *behind]


def _water_behind(site: Site, water_level: float) -> float:
    return water_level + site.conditions.water.residual_head


def _prism(site: Site) -> Layer | None:
    return site.conditions.prism.layer(site.structure.top_level) if site.conditions.prism else None


def pressing_ground(site: Site, water_level: float) -> tuple[Sequence[Layer], float, float]:
    """The layers that press, their bottom, and the water level in them."""
    ground = site.backfill, site.structure.base_level, _water_behind(site, water_level)
    if (table := site.conditions.prism) and (prism := _prism(site)):
        with under_key("prism"):
            layers = relief.prism_layers(
                *ground, prism, table.top_width, table.slope, theory=site.earth_theory
            )
        return layers, ground[1], ground[2]
    return ground


def _active(site: Site, water_level: float, surcharge: float | None = None) -> earth.EarthPressure:
    """From the fill's weight, or else from a surcharge on all the ground."""
    ground, table = pressing_ground(site, water_level), site.conditions.earth
    if table.cut_angle:
        with under_key("earth.cut_angle"):
            active = relief.steep_cut_pressure(
                *ground,
                table.cut_angle,
                surcharge or 0.0,
                weightless=surcharge is not None,
                cut_friction_angle=table.cut_friction_angle,
            )
    elif surcharge is None:
        active = earth.active_pressure(*ground, theory=site.earth_theory)
    else:
        active = earth.surcharge_pressure(*ground, surcharge, theory=site.earth_theory)
    return relief.on_rock(active) if table.on_rock else active


def from_behind(
    site: Site, on_structure: earth.EarthPressure, on_crown: earth.EarthPressure | None = None
) -> list[FaceLoad]:
    """Pressure along each face's horizontal normal, and friction by the area that it shows from behind.

    So a curved back is pressed radially, and its totals are those of a plane one (6.0.15).
    """
    gathered = earth.EarthPressure(on_structure.horizontal.scaled(site.gathering), on_structure.vertical)
    return [
        _pressing(site.structure.faces.exposed("back"), gathered),
        _pressing(site.crown.exposed("back"), on_crown or on_structure),
    ]


def _pressing(faces: Faces, active: earth.EarthPressure) -> FaceLoad:
    def traction(at: Samples) -> Floats:
        push, drag = at.by_level(active.horizontal), at.by_level(active.vertical)
        return -np.column_stack([push, push, drag]) * at.normals[:, [0, 1, 1]]

    return FaceLoad(faces, traction, at_levels(*active.horizontal.breaks, *active.vertical.breaks))
