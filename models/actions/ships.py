"""Mooring, berthing and squeezing (JTJ 215-98 chapter 10)."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats
from loads.formula import JTJ_215, TEMPORARY_WORKS
from loads.jtj215 import berthing, mooring, ship_current
from loads.jtj215.ship_wind import ship_wind_area, ship_wind_force, ship_wind_reduction
from loads.temporary.ships import arch_fender, arch_fender_for_energy, temporary_least_mooring_force
from models.actions.compass import edge_towards, heading
from models.actions.load import CROWN, LID, PointForce
from models.actions.sea import bollard_pull, wind_speed
from models.actions.site import Site
from models.inputs.actions import Mooring
from models.inputs.keyed import under_key
from models.inputs.ships import Berthing, Ship
from models.inputs.table import demand

HARBOUR_TABLE_ENDS = 50_000  # t; JTJ 215-98 table 10.4.5-1


class ShipForce(NamedTuple):
    """One way in which the ship acts."""

    action: str
    variant: str
    load: PointForce
    note: str


def mooring_forces(site: Site) -> list[ShipForce]:
    table, ship = site.conditions.mooring or Mooring.model_construct(), site.conditions.ship
    berth = "dolphin" if site.is_pier else ship and ship.waters
    if berth and "vertical_angle" not in table.model_fields_set:
        table = table.model_copy(update={"vertical_angle": float(mooring.mooring_line_angles(berth)[1])})
    note = ""
    if table.force is None:
        demand(ship or not site.conditions.mooring, "mooring.force", "is needed unless there is a [ship]")
        force, note = _line_force(site, ship, table) if ship else (0.0, "")
        table = table.model_copy(update={"force": force})
    if not table.force:
        return []
    if table.directions:
        return [
            ShipForce("mooring", f"{angle:g}°", _pull_towards(site, table, angle), note)
            for angle in table.directions
        ]
    leads = {"mooring": 1.0, "mooring_reversed": -1.0} if table.horizontal_angle < 90 else {"mooring": 1.0}
    return [ShipForce(action, "", bollard_pull(site, table, way)[0], note) for action, way in leads.items()]


def fender_forces(site: Site) -> list[ShipForce]:
    table = site.conditions.berthing
    if table is None:
        return []
    impact, note = (table.force, "") if table.force is not None else _reaction(site, table)
    squeeze, squeeze_note = _squeezing(site, table)
    if table.friction:
        note += f"{'; ' * bool(note)}μ = {table.friction:g} along the face ({JTJ_215.cite('10.6.6')})"
    rubs = {"rubbing right": table.friction, "rubbing left": -table.friction} if table.friction else {"": 0.0}
    forces = []
    for angle in table.directions or (0.0,):
        name, push, side = f"{angle:g}°" * bool(table.directions), heading(angle), heading(angle + 90)
        panels, point = _pad(site, table, angle)
        for rub, friction in rubs.items() if impact else ():
            load = PointForce(panels, point, impact * (push + friction * side), table.pad)
            forces.append(ShipForce("berthing", f"{name} {rub}".strip(), load, note))
        if squeeze:
            load = PointForce(panels, point, squeeze * push, table.pad)
            forces.append(ShipForce("squeezing", name, load, squeeze_note))
    return forces


def _on_ship(site: Site, ship: Ship) -> tuple[float, float, str]:
    """ΣFx across the ship and ΣFy along it, from a beam wind and a current along the hull."""
    given = ship.wind_speed is not None
    speed, source = (ship.wind_speed or 0.0, "") if given else wind_speed(site, "ship.wind_speed")
    with under_key("ship"):
        areas = ship_wind_area(ship.type, ship.deadweight, ship.loading)
        wind = float(ship_wind_force(*areas, speed, 0.0, ship_wind_reduction(ship.length)).transverse)
    across, along = ship.current_force or _current_on(site, ship)
    note = f"a beam wind of {speed:.1f} m/s{source} gives {wind:.0f} kN ({JTJ_215.cite('10.2')})"
    if across or along:
        note += f", the current {across:.0f} kN across and {along:.0f} kN along"
        note += "" if ship.current_force else " (appendix E)"
    return wind + across, along, note


def _current_on(site: Site, ship: Ship) -> tuple[float, float]:
    current, water = site.conditions.current, site.conditions.water
    if current is None or water.levels is None:
        return 0.0, 0.0
    for key in ("beam", "draft"):
        demand(getattr(ship, key), f"ship.{key}", "is needed with [current], unless current_force is given")
    beam, draft, depth = (
        ship.beam or 0,
        ship.draft or 0,
        water.levels.design_low - site.structure.base_level,
    )
    with under_key("ship.draft"):
        # The hull's whole side bounds B′, which E.0.4 gives for two types of ship only.
        bow, stern, along = ship_current.ship_current_force(
            current.speed,
            ship.length * draft,
            ship.length,
            beam,
            draft,
            depth,
            ship_current.ship_block_coefficient(ship.type),
            angle=np.array([0.0, 180.0]),
            density=water.unit_weight / 10,
        )
    return float((bow + stern).max()), float(along.max())


def _line_force(site: Site, ship: Ship, table: Mooring) -> tuple[float, str]:
    across, along, note = _on_ship(site, ship)
    with under_key("ship.length"):
        count = ship.bollards or int(mooring.loaded_bollards(ship.length).fewest)
    with under_key("mooring"):
        angles = table.horizontal_angle, table.vertical_angle
        pull = float(mooring.mooring_line_force(across, along, count, *angles))
    in_table = ship.deadweight <= HARBOUR_TABLE_ENDS
    with under_key("ship.deadweight"):
        floor = mooring.least_mooring_force if in_table else temporary_least_mooring_force
        least = float(floor(ship.deadweight, ship.waters))
    clause = "10.4.5" if in_table else TEMPORARY_WORKS.cite("14.2.5")
    note += f"; N = {pull:.0f} kN on each of {count} bollards (10.4.1), and at least {least:g} kN ({clause})"
    return max(pull, least), note


def _pull_towards(site: Site, table: Mooring, angle: float) -> PointForce:
    """On a bollard beside the edge over which the line leads."""
    way, rise = heading(angle), np.radians(table.vertical_angle)
    point = edge_towards(site, way) - table.setback * way + [0, 0, site.quay_level + table.height]
    force = (table.force or 0.0) * (np.cos(rise) * way + [0, 0, np.sin(rise)])
    return PointForce((CROWN if site.conditions.crown_wall else LID,), point, force)


def _reaction(site: Site, table: Berthing) -> tuple[float, str]:
    ship = site.conditions.ship
    demand(ship, "berthing.force", "is needed unless there is a [ship]")
    assert ship is not None
    demand(
        ship.displacement, "ship.displacement", "is needed for the berthing energy, or give berthing.force"
    )
    mass, berth = ship.displacement or 0.0, "river" if ship.waters == "river" else table.exposure
    speed = table.speed or float(berthing.berthing_speed(mass, berth).upper)
    energy = float(berthing.berthing_energy(mass, speed))
    source = "" if table.speed else " (10.6.4)"
    note = f"E0 = {energy:.0f} kJ ({JTJ_215.cite('10.6.2')}) at {speed:g} m/s{source}"
    if table.curve:
        with under_key("berthing.curve"):
            force = float(berthing.fender_reaction(energy, *np.array(table.curve).T).reaction)
        return force, f"{note}; {force:.0f} kN from the fender's curve"
    with under_key("berthing.fender_length"):
        if table.fender:
            unit = arch_fender(table.fender, 1.0)
            height, force, rated = float(unit.height), *(float(v) * table.fender_length for v in unit[1:])
        else:
            height, force, rated = map(float, arch_fender_for_energy(energy, table.fender_length))
    demand(energy <= rated, "berthing.fender", f"absorbs {rated:.0f} kJ, but the ship brings {energy:.0f} kJ")
    fender = f"{table.fender_length:g} m of SA{1000 * height:.0f}"
    return force, f"{note}; {force:.0f} kN, the rated reaction of {fender} ({TEMPORARY_WORKS.cite('F.0.3')})"


def _squeezing(site: Site, table: Berthing) -> tuple[float, str]:
    if table.squeezing is not None or table.fenders is None:
        return table.squeezing or 0.0, ""
    ship = site.conditions.ship
    demand(ship, "berthing.fenders", "needs a [ship]; without one, give squeezing")
    assert ship is not None
    across, _, note = _on_ship(site, ship)
    force = float(berthing.squeezing_fender_force(across, table.fenders))
    return force, f"{note}; {force:.0f} kN on each of {table.fenders} fenders (10.5.3)"


def _pad(site: Site, table: Berthing, angle: float) -> tuple[tuple[str, ...], Floats]:
    """The panels that carry the fender, and its middle."""
    structure = site.structure
    level = (structure.top_level + site.quay_level) / 2 if table.level is None else table.level
    aside = table.offset * heading(angle + 90)
    reach = abs((structure.deck.points - structure.deck.centre) @ heading(angle + 90)[:2]).max()
    demand(abs(table.offset) + table.pad[0] / 2 <= reach, "berthing.offset", "puts the pad beyond the face")
    point = edge_towards(site, -heading(angle), aside) + np.array([0, 0, level])
    if table.member == CROWN:
        demand(site.conditions.crown_wall, "berthing.member", "the model has no [crown_wall]; name a member")
        low, high = structure.top_level, site.quay_level
        demand(low <= level <= high, "berthing.level", f"the crown wall reaches from {low:g} to {high:g} m")
        return (CROWN,), point
    with under_key("berthing.member"):
        panels = structure.panels_of(table.member)
    for end in (-0.5, 0.5):
        gap = structure.faces.distance_to_box(panels, point + np.array([0, 0, end * table.pad[1]]))
        demand(gap < 0.05, "berthing.level", f"the pad reaches {gap:.2f} m outside {table.member}")
    return panels, point
