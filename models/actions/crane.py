"""A portal crane on its rails (JTJ 215-98 appendix C, JTS 167-2-2009 5.2.6)."""

from dataclasses import dataclass

import numpy as np

from femcore.arrays import Floats
from loads.formula import JTJ_215
from loads.jtj215.cranes import portal_crane, portal_crane_legs
from models.actions.cargo import Band
from models.actions.load import CROWN, LID, UP, FaceLoad, Load, PointForce, upward
from models.actions.site import Site
from models.geometry.sampling import Samples
from models.inputs.deck import Crane
from models.inputs.table import demand


@dataclass(frozen=True, eq=False)
class CranePosition:
    """`loads` are on the structure. `bands` are the rails on the ground behind it."""

    name: str
    loads: list[Load]
    bands: list[Band]
    note: str


def crane_positions(site: Site) -> list[CranePosition]:
    crane = site.conditions.crane
    if crane is None:
        return []
    if crane.leg_loads:
        heavy, light, source = (crane.leg_loads[0],) * 2, (crane.leg_loads[1],) * 2, "given legs"
    else:
        a, b, c, d = map(float, portal_crane_legs(crane.code or "", 1 + (crane.boom == "diagonal")))
        heavy, light, source = (a, b), (d, c), f"{crane.code}, {JTJ_215.cite('table C.2')}"
    return [
        _position(site, crane, "boom seaward", (heavy, light), source),
        _position(site, crane, "boom landward", (light, heavy), source),
    ]


def _position(
    site: Site, crane: Crane, name: str, legs: tuple[tuple[float, ...], ...], source: str
) -> CranePosition:
    structure = site.structure
    (start, end), (front, back) = structure.along, structure.across
    spacing = crane.leg_spacing or float(portal_crane(crane.code or "").leg_spacing)
    # A unit too short for both legs of a rail carries the heavier one at its middle.
    places = (start + end) / 2 + np.array([-spacing / 2, spacing / 2] if spacing < end - start else [0.0])
    loads: list[Load] = []
    bands, notes = [], [source]
    for rear, (rail, forces) in enumerate(zip(crane.rails, legs, strict=True)):
        y, standing = front + rail, list(zip(places.tolist(), forces, strict=False))
        on_crown = site.conditions.crown_wall is not None and y <= site.crown_back
        if rear and crane.rear_rail_on == "back_wall":
            demand(not on_crown, "crane.rear_rail_on", "the rear rail lies on the crown wall")
            where = "on the back wall"
            loads += [_on_back_wall(site, x, y, force, crane.bearing_length) for x, force in standing]
        elif on_crown or (structure.cells and y <= back):
            where, body = ("on the crown wall", CROWN) if on_crown else ("on the fill above", LID)
            loads += [PointForce((body,), np.array([x, y, site.quay_level]), -f * UP) for x, f in standing]
        elif site.is_pier:
            demand(rear, "crane.front_rail", "lies beyond the pier's deck")
            where = "beyond the pier"
        else:
            wall = back if structure.cells else site.crown_back
            near = max(y - crane.beam_width / 2, wall)
            # A leg spreads at 45° in plan on its way to the wall, until it meets its neighbour's share.
            line = max(forces) / min(spacing, crane.bearing_length + 2 * max(near - site.heel, 0))
            bands.append(Band(line / crane.beam_width, near, near + crane.beam_width))
            where = f"behind, as a strip of {line:.1f} kN/m"
        notes.append(f"legs of {' and '.join(f'{force:g}' for force in forces)} kN at y = {y:g} m, {where}")
    return CranePosition(name, loads, bands, "; ".join(notes))


def _on_back_wall(site: Site, x: float, y: float, force: float, length: float) -> FaceLoad:
    """Spread evenly over a length of the wall's top, so that it leaves no singular point."""
    faces, key = site.structure.faces, "crane.rear_rail_on"
    demand(not site.is_round, key, "a round structure has no straight back wall")
    tops = faces.exposed("top")
    extent, middle = np.ptp(tops.corners, axis=1), tops.corners[:, :, 1].mean(axis=1)
    of_back = np.isin(tops.panel, faces.exposed("back").panel) & (extent[:, 0] > 2 * extent[:, 1] + 1e-6)
    under = of_back & (abs(middle - y) <= extent[:, 1] / 2 + 0.25)
    demand(under.any(), key, f"the rear rail, at y = {y:g} m, does not lie over the back wall")
    cuts = ((x - length / 2, x + length / 2), (), ())

    def bearing(at: Samples) -> Floats:
        return upward((abs(at.points[:, 0] - x) < length / 2).astype(float))

    wall = tops[under]
    area = FaceLoad(wall, bearing, cuts).resultant[2]
    return FaceLoad(wall, lambda at: -force / area * bearing(at), cuts)
