"""The solid of `quayfem verify` against the CalculiX solids in tests/data, which were meshed in bricks.

`python -m benchmarks.stored_solids [WORD]...` solves the cases whose names hold a word, and prints each value
that misses 2 %. Errors are measured as in `verification.readings`.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

import quayfem
from femcore.mesh.section import COMPONENTS
from femcore.solid.cuts import Gauges
from femcore.solid.meshing import mesh_solid
from femcore.solid.system import SolidBed, SolidSystem
from models.actions.staging import stage_loads
from models.geometry.cut import CUT_COMPONENTS
from models.geometry.faces import level, loft
from models.geometry.structure import FRONT_AXES
from quayfem.verifying.places import GaugeMaker, Place, Station, stations
from quayfem.verifying.solid import Loading, loading, read_solid
from quayfem.verifying.solid_loads import SolidLoads
from quayfem.verifying.solid_mesh import bodies, default_size, elasticity, mesh_concrete
from verification import buttress, caisson_solids, crown_wall, perforated
from verification import round as round_solids
from verification.readings import Reading, compare

LIMIT = 0.02


def _solve(model, places, fineness, acting=None):
    """Under the stage's permanent loads, unless `acting` makes other loads of the analysis."""
    result = quayfem.analyse(model)
    site, staged = result.site, stage_loads(result.site, result.case_set.cases)
    plain = [c for c in result.combinations if c.state == "characteristic" and not c.situation.variant]
    loads = acting(site, staged) if acting else loading(staged, plain[:1])
    size = default_size(site) / fineness
    return read_solid(
        site, mesh_concrete(site, size), size, loads, result.fields.mesh, stations(result.fields, places)
    )


def _place(model, row, components):
    panels = model.build_site().structure.panels_of(row.get("member") or row["panel"])
    if "line" in row:
        return Place(panels, np.array(row["line"][0]), components, np.array(row["line"]))
    return Place(panels, np.array(row["at"]), components)


def _readings(rows, values):
    return [
        Reading(row["name"], row.get("member") or row["panel"], row["component"], row["value"], value, "")
        for row, value in zip(rows, values, strict=True)
    ]


def _plain(model, rows, fineness):
    return _readings(rows, _solve(model, [_place(model, r, (r["component"],)) for r in rows], fineness)[:, 0])


def _round(name, fineness):
    model, rows = round_solids.model_of(name), round_solids.DATA["cases"][name]["probes"]
    forces = _solve(model, [_place(model, row, COMPONENTS) for row in rows], fineness).reshape(-1, 8)
    values = [
        round_solids.on_the_cut(dict(zip(COMPONENTS, found, strict=True)), row["component"], row["bearing"])
        for row, found in zip(rows, forces, strict=True)
    ]
    return _readings(rows, values)


def _crowned(name, fineness):
    """Each load acts alone, on a bed that also pulls."""
    case = crown_wall.SOLIDS[name]
    model = quayfem.Model.from_dict(case["model"])
    rows = [row | {"name": f"{row['load']}, {row['section']}"} for row in case["rows"]]

    def acting(site, staged):
        """Beside a weight that keeps the bed in contact, and whose forces are taken off again."""
        named = {load.case.action.name: load.transferred for load in staged.loads}
        cases = [named[key] for key in ("push", "pull", "self_weight")]
        sizes = np.array([[1, 0, 0], [0, 1, 0], [20, 20, 20]]) * [[each.size] for each in cases]
        factors = sizes.repeat([len(each.unit) for each in cases], axis=0)
        loads = [load for each in cases for load in each.unit]
        return Loading(loads, np.array([0 * factors, factors]), np.zeros(3, bool), np.ones(3, bool))

    found = _solve(model, [_place(model, row, (row["component"],)) for row in rows], fineness, acting)
    values = found[np.arange(len(rows)), [int(row["load"] == "pull") for row in rows]] - found[:, 2]
    rows = [row | {"member": f"{row['load']}, {row['member']}"} for row in rows]
    return _readings(rows, values)


def _perforated(shape, fineness):
    """Held below the top of the slab's haunch, where a second part gives the mesh a plane."""
    stored, solid = perforated.SOLID, perforated.SOLID["shapes"][shape]
    tables = {"format": 1, "structure": stored["structure"] | {"perforation": solid["perforation"]}}
    site = quayfem.Model.from_dict(
        tables | {"concrete": stored["concrete"], "stages": {"floating": {}}}
    ).build_site()
    table, structure, size = site.conditions.structure, site.structure, default_size(site) / fineness
    held = table.base_slab + table.haunch
    below = loft(np.array([level((0, table.length), (0, table.width), z) for z in (0, held)]))
    placer = SolidLoads(site, mesh_solid([*bodies(site), [below]], size).of_part(0), size)
    mesh, lines = placer.whole, [np.array(cut["line"]) for cut in solid["readings"]]
    places = [Place(("front_wall",), line.mean(axis=0), CUT_COMPONENTS, line) for line in lines]
    found = GaugeMaker(structure, mesh, mesh).gauges(
        [Station(p, "front_wall", p.point, FRONT_AXES) for p in places]
    )
    gauges = Gauges(mesh, elasticity(site), list(found), 6 * len(places))
    loads = [
        perforated.uniform(structure, "front", stored["on_face"]),
        perforated.uniform(structure, "top", stored["on_top"]),
    ]
    work = sum(gauges.work(*on) @ forces.ravel() for on, each in placer.spread(loads) for _, forces in each)
    nodes = np.intersect1d(mesh.elements, np.flatnonzero(mesh.nodes[:, 2] < held + 1e-6))
    clamp = SolidBed(
        mesh.nodes[nodes],
        sparse.eye_array(len(mesh.nodes), format="csr")[nodes],
        np.full((len(nodes), 3), 1e13),
    )
    moved = SolidSystem(mesh, elasticity(site), clamp).solve(placer.nodal(loads)[:, :, None])
    return [
        Reading(
            f"{cut['beam']} beam, {cut['name']}",
            "front_wall",
            name,
            value,
            forces[CUT_COMPONENTS.index(name)],
            "",
        )
        for cut, forces in zip(
            solid["readings"], (work - gauges.rows @ moved.ravel()).reshape(-1, 6), strict=True
        )
        for name, value in cut["values"].items()
    ]


def cases() -> Iterator[tuple[str, Callable[[float], list[Reading]]]]:
    for name, case in caisson_solids.CASES.items():
        yield f"caisson, {name}", partial(_plain, caisson_solids.model_of(case), case["probes"])
    for name in round_solids.DATA["cases"]:
        yield f"round, {name}", partial(_round, name)
    yield "buttress wall", partial(_plain, buttress.solid_model(), buttress.SOLID["readings"])
    for shape in perforated.SOLID["shapes"]:
        yield f"perforated, {shape} holes", partial(_perforated, shape)
    for name in crown_wall.SOLIDS:
        yield f"crown wall, {name}", partial(_crowned, name)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stored_solids", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--fineness", type=float, default=1.0, help="the default element size over this one")
    parser.add_argument("--limit", type=float, default=LIMIT, help="print the errors above this")
    arguments = parser.parse_args()
    for name, run in cases():
        if not arguments.words or any(word in name for word in arguments.words):
            rows = compare(run(arguments.fineness), 0.0)
            errors = np.abs([row.error for row in rows])
            print(
                f"{name}: {(errors <= LIMIT).sum()} of {len(rows)} within 2 %, worst {errors.max():.1%}",
                flush=True,
            )
            for row in (row for row in rows if abs(row.error) > arguments.limit):
                print(f"  {row.quantity:70}{row.reference:10.2f}{row.ours:10.2f}{row.error:+9.1%}")


if __name__ == "__main__":
    main()
