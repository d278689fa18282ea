"""Regenerate tests/data/crown_wall_solids.json: `python -m benchmarks.solids.crown_wall [CASE]...`.

Half of each structure in bricks, with a hardened crown wall bonded on, under two loads that act alone.
"""

import json
import sys
from pathlib import Path

import numpy as np

from benchmarks import calculix
from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.crown_wall_cases import MODELS, Table
from benchmarks.solids.crown_wall_mesher import COARSE, FINE, NEAR, Box, Cylinder, Grading
from benchmarks.solids.crown_wall_rows import crown_rows, rows
from benchmarks.solids.states import BED_NORMAL, BED_SHEAR, MODULUS, POISSON

OUTPUT = Path(__file__).parents[2] / "tests" / "data" / "crown_wall_solids.json"
METHOD = (
    "Half models in C3D20R bricks that conform at the joint, on a linear Winkler bed that also pulls; "
    "section forces from element nodal forces. `value` has three graded bricks through a wall, and `coarse` "
    "two, with longer bricks. Each load acts alone, and `totals` is its force on the whole unit. `rows` are "
    "per metre in the panel's axes; the cylinder's hoop runs anticlockwise from above. In `crown_rows`, Fx "
    "to Mz are what the crown wall at greater x exerts on that at smaller x, about the section's centroid "
    "`at`; the trench's wall has the axes of a front wall."
)


def _push(shape: Box | Cylinder, mesh: Mesh, pressure: float) -> Array:
    """On the wall's inner face, between its foot and the crown wall."""

    def traction(points: Array, normals: Array) -> Array:
        x, y, z = np.moveaxis(points, -1, 0)
        if isinstance(shape, Cylinder):
            loaded = (y < 0) & (x * normals[..., 0] + y * normals[..., 1] < -shape.inner / 2)
        else:
            # A caisson's wall has half of each upright haunch, and a buttress's wall has all of it.
            reach = shape.wall + shape.haunch * (1.0 if shape.ribbed else 0.5)
            loaded = (normals[..., 1] > 0.5) & (y < reach + NEAR)
        return -pressure * (loaded & (z > shape.foot) & (z < shape.underside))[..., None] * normals

    return bricks.surface_loads(mesh, traction, order=4)


def _pull(load: Table, mesh: Mesh) -> Array:
    """At a node on the plane of symmetry, or over a pad on the seaward face."""
    at, force = np.array(load["at"]), np.array(load["force"])
    if pad := load.get("pad"):
        reach = np.array([pad[0] / 2, NEAR, pad[1] / 2])
        return bricks.surface_loads(
            mesh,
            lambda points, _: (np.abs(points - at) < reach).all(axis=-1)[..., None] * force / np.prod(pad),
        )
    on = (np.abs(mesh.nodes[mesh.bricks] - at) < NEAR).all(axis=-1)
    if not on.any():
        raise ValueError(f"the mesh has no node at {at}")
    return on[..., None] * force / 2 / on.sum()


def analyse(model: Table, grading: Grading) -> Table:
    shape = Cylinder(model) if model["structure"]["type"] == "cylinder" else Box(model)
    mesh = shape.mesh(grading)
    bed = deck.Bed(mesh.nodes[mesh.bricks, 2].mean(axis=1) < 0, BED_NORMAL, BED_SHEAR)
    held, ground = np.zeros(mesh.nodes.shape, bool), mesh.nodes[:, 2] < -0.75 * deck.BED_DEPTH
    held[np.abs(mesh.nodes[:, 0] - shape.middle) < NEAR, 0] = True
    held[ground] = True
    record: Table = {"model": model, "unknowns": mesh.nodes.size, "totals": {}, "rows": [], "crown_rows": []}
    cases = {"push": _push(shape, mesh, model["pressure"][0]["value"]), "pull": _pull(shape.load, mesh)}
    for name, loads in cases.items():
        solution, total = deck.solve(mesh, MODULUS, POISSON, loads, held, bed), loads.sum(axis=(0, 1))
        if np.abs(solution.reactions[ground].sum(axis=0) + total)[1:].max() > 1e-4 * np.abs(total).max():
            raise ValueError(f"the reactions do not balance the {name}")
        record["totals"][name] = [0.0, *(_rounded(2 * force, 2) for force in total[1:])]
        for key, read in (("rows", rows), ("crown_rows", crown_rows)):
            record[key] += [{"load": name} | row for row in read(shape, mesh, solution.forces)]
    return record


def _rounded(value: float, digits: int) -> float:
    return round(float(value), digits) + 0.0


def solved(model: Table) -> Table:
    coarse, fine = analyse(model, COARSE), analyse(model, FINE)
    for key in ("rows", "crown_rows"):
        for row, other in zip(fine[key], coarse[key], strict=True):
            row["at"] = [_rounded(coordinate, 5) for coordinate in row["at"]]
            row["value"], row["coarse"] = _rounded(row["value"], 2), _rounded(other["value"], 2)
    return fine


def _text(value: object, indent: str = "") -> str:
    """JSON with a line for each row, and for each table of a model."""
    inner = indent + " "
    if isinstance(value, dict) and len(indent) < 4:
        lines = [f"{inner}{json.dumps(key)}: {_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(indent) < 4:
        return "[\n" + ",\n".join(inner + json.dumps(row) for row in value) + f"\n{indent}]"
    return json.dumps(value)


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(MODELS):
        sys.exit(f"no such case: {', '.join(sorted(unknown))}; the cases are {', '.join(MODELS)}")
    for name in sys.argv[1:] or MODELS:
        record = solved(MODELS[name])
        stored = (json.loads(OUTPUT.read_text())["cases"] if OUTPUT.exists() else {}) | {name: record}
        cases = {key: stored[key] for key in MODELS if key in stored}
        document = {"solver": f"CalculiX {calculix.version()}", "method": METHOD, "cases": cases}
        OUTPUT.write_text(_text(document) + "\n")
        print(f"{name}: {record['unknowns']} unknowns, {record['totals']}", flush=True)


if __name__ == "__main__":
    main()
