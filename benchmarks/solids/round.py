"""Regenerate tests/data/round_solids.json: `python -m benchmarks.solids.round [CASE]...`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from math import radians, sin, tan
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import calculix
from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.round_mesher import Shape, round_mesh
from benchmarks.solids.sections import Cut, resultants
from benchmarks.solids.states import CONSTANTS

OUTPUT = Path(__file__).parents[2] / "tests" / "data" / "round_solids.json"
METHOD = (
    "Curved C3D20R bricks, four through a thickness, one mesh; section forces from element nodal forces. "
    "A caisson floats empty; the cylinder stands dry on its bed, full of sand, under the fender. "
    "`bearing` is the direction in degrees of a slab's cut's normal. Shears are magnitudes."
)
CONCRETE, BED, SAND = CONSTANTS["concrete"], CONSTANTS["bed"], CONSTANTS["cell_fill"]
TOE = {"length": 0.8, "root": 0.8, "tip": 0.5}
BEAM = {"thickness": 0.6, "height": 0.8}
CAISSON = {"type": "circular_caisson", "outer_diameter": 10.0, "height": 8.0, "wall": 0.35, "base_slab": 0.6}
CASES: dict[str, dict[str, Any]] = {
    "plain caisson": CAISSON,
    "thick slab": CAISSON | {"outer_diameter": 8.0, "wall": 0.2, "base_slab": 1.2},
    "crossed caisson": CAISSON
    | {"partitions": {"layout": "crossed", "thickness": 0.25}, "toe": TOE, "ring_beam": BEAM},
    "cylinder": {
        "type": "cylinder",
        "outer_diameter": 8.0,
        "height": 7.0,
        "wall": 0.3,
        "inner_toe": TOE,
        "outer_toe": TOE,
        "ring_beam": BEAM,
        "fender_pad": {"width": 2.0, "height": 2.6, "thickness": 0.7},
    },
}
FENDER = {"level": 5.4, "force": 200.0, "pad": (0.8, 1.0)}
WALL_LEVEL = 2.6
NEAR = 1e-6


@dataclass(frozen=True)
class Place:
    """`cut` is in x, y, z; or, if `angle` is given, in the arc from that angle, the radius, and z."""

    name: str
    member: str
    cut: Cut
    components: dict[str, str]  # ours, by the solid's: tension, moment or shear
    angle: float | None = None
    sign: int = 1  # of the moment


def _places(shape: Shape) -> Iterator[Place]:
    r, wall, slab = shape.radius, (shape.inner, shape.outer), (0.0, shape.slab)
    hoop, upright = {"tension": "n11", "moment": "m11"}, {"tension": "n22", "moment": "m22", "shear": "q2"}
    for side, angle in (
        {"": np.pi / 4}.items() if shape.slab else {"front ": -np.pi / 2, "side ": 0.0}.items()
    ):
        yield Place(
            f"{side}wall, foot", "outer_wall", Cut((0, r, shape.foot), 2, 1, wall, 1), upright, angle, -1
        )
        yield Place(
            f"{side}wall, span", "outer_wall", Cut((0, r, WALL_LEVEL), 0, 1, wall, 1), hoop, angle, -1
        )
        if shape.beam and "front" not in side:
            depth = shape.beam_face, shape.outer
            cut = Cut((0, np.mean(depth), (shape.beam_soffit + shape.height) / 2), 0, 1, depth, 1)
            yield Place(f"{side}ring beam", "outer_wall", cut, hoop, angle, -1)
        for member, toe, face, sense in (
            ("toe" if shape.slab else "outer_toe", shape.toe, shape.outer, 1),
            ("inner_toe", shape.inner_toe, shape.inner, -1),
        ):
            if toe:
                cut = Cut((0, face, shape.foot / 2), 1, 2, (0.0, shape.foot), sense)
                yield Place(f"{side}{member}, root", member, cut, {"moment": "m22", "shear": "q2"}, angle)
    if shape.pad:
        depth = shape.inner, shape.flat
        cut = Cut((0, np.mean(depth), FENDER["level"]), 0, 1, depth, 1)
        yield Place("fender pad", "outer_wall", cut, hoop, -np.pi / 2, -1)
        return
    both, z, half = {"moment": "m11", "shear": "q1"}, shape.slab / 2, shape.half_partition
    yield Place("slab, at the wall", "base_slab", Cut((0, shape.inner, z), 1, 2, slab, -1), both, np.pi / 4)
    span = 0.75 * round(0.55 * shape.inner, 1) if half else 0.0
    yield Place("slab, span", "base_slab", Cut((span, span, z), 0, 2, slab, 1), {"moment": "m11"})
    if half:
        yield Place("slab, at a partition", "base_slab", Cut((half, span, z), 0, 2, slab, 1), both)
        inner, centre, outer = np.sqrt(np.array([shape.inner, r, shape.outer]) ** 2 - half**2)
        cut = Cut((centre, half, WALL_LEVEL), 1, 0, (inner, outer), 1)
        yield Place("wall, at a partition", "outer_wall", cut, hoop | {"shear": "q1"}, sign=-1)


def _read(place: Place, mesh: Mesh, forces: Array) -> Iterator[dict[str, Any]]:
    cut, at = place.cut, np.array(place.cut.at)
    if place.angle is not None:
        x, y, z = mesh.nodes.T
        angles = np.arctan2(y, x)
        cos, sin = np.cos(angles)[mesh.bricks], np.sin(angles)[mesh.bricks]
        fx, fy, fz = np.moveaxis(forces, -1, 0)
        forces = np.stack([cos * fy - sin * fx, cos * fx + sin * fy, fz], axis=-1)
        mesh = Mesh(np.column_stack([(angles - place.angle) * at[1], np.hypot(x, y), z]), mesh.bricks)
        at = np.array([at[1] * np.cos(place.angle), at[1] * np.sin(place.angle), at[2]])
    found = resultants(mesh, forces, cut)
    # The cut on a partition's face is not quite radial.
    askew = np.arctan2(at[1], at[0]) if place.angle is None and place.member == "outer_wall" else 0.0
    values = {
        "tension": found.tension * np.cos(askew) - found.shear * np.sin(askew),
        "moment": place.sign * found.moment,
        "shear": abs(found.shear * np.cos(askew) + found.tension * np.sin(askew)),
    }
    bearing = float(np.degrees(place.angle or 0.0)) * (place.member == "base_slab")
    for kind, component in place.components.items():
        probe = {
            "name": place.name,
            "member": place.member,
            "at": at.round(7).tolist(),
            "bearing": bearing + 0.0,
        }
        yield probe | {"component": component, "value": round(float(values[kind]), 2)}


def _afloat(shape: Shape, mesh: Mesh, volume: float) -> Array:
    def water(draft: float) -> Array:
        def traction(points: Array, normals: Array) -> Array:
            x, y, z = np.moveaxis(points, -1, 0)
            wet = ((np.hypot(x, y) > shape.outer - 1e-3) | (z < NEAR)) & (np.minimum(x, y) > NEAR)
            return -(CONSTANTS["water"]["unit_weight"] * np.maximum(draft - z, 0) * wet)[..., None] * normals

        return bricks.surface_loads(mesh, traction)

    # Above the toe, buoyancy is linear in the draft.
    drafts = 2.0, shape.height
    lifts = [water(draft)[..., 2].sum() for draft in drafts]
    return water(float(np.interp(CONCRETE["unit_weight"] * volume, lifts, drafts)))


def _filled(shape: Shape, mesh: Mesh) -> Array:
    """JTS 167-2-2009 (E.0.2), each stress on its own projection; and the fender."""
    angle = radians(SAND["friction_angle"])
    ratio, friction = 1 - sin(angle), tan(2 * angle / 3)
    decay, (width, height) = 2 * ratio * friction / shape.inner, FENDER["pad"]

    def traction(points: Array, normals: Array) -> Array:
        x, y, z = np.moveaxis(points, -1, 0)
        inside = (np.hypot(x, y) < shape.inner + 1e-3) & (z > NEAR) & (x > NEAR)
        vertical = -SAND["unit_weight"] / decay * np.expm1(-decay * (shape.height - z)) * inside
        direction = normals * (ratio, ratio, 1.0)
        direction[..., 2] += ratio * friction * np.hypot(normals[..., 0], normals[..., 1])
        struck = (
            (y < 1e-3 - shape.flat) & (x > NEAR) & (x < width / 2) & (abs(z - FENDER["level"]) < height / 2)
        )
        return (
            np.multiply.outer(struck, [0, FENDER["force"] / width / height, 0])
            - vertical[..., None] * direction
        )

    return bricks.surface_loads(mesh, traction)


def solved(table: dict[str, Any]) -> dict[str, Any]:
    shape = Shape(table)
    marks = [WALL_LEVEL, (shape.beam_soffit + shape.height) / 2]
    marks += list(FENDER["level"] + FENDER["pad"][1] * np.linspace(-0.5, 0.5, 5)) if shape.pad else []
    mesh, in_bed = round_mesh(shape, tuple(marks), FENDER["pad"][0])
    volumes = bricks.nodal_volumes(mesh) * ~in_bed[:, None]
    loads = _afloat(shape, mesh, volumes.sum()) if shape.slab else _filled(shape, mesh)
    loads[..., 2] -= CONCRETE["unit_weight"] * volumes
    held = (np.abs(mesh.nodes) < NEAR) & [True, bool(shape.slab), False]
    held[mesh.nodes[:, 2] < -0.75 * deck.BED_DEPTH] = True
    held[0, 2] |= bool(shape.slab)
    bed = None if shape.slab else deck.Bed(in_bed, BED["modulus"], BED["shear_modulus"])
    solution = deck.solve(mesh, CONCRETE["elastic_modulus"], CONCRETE["poisson"], loads, held, bed)
    if abs(solution.reactions[held[:, 2], 2].sum() + loads[..., 2].sum()) > 1e-2 * volumes.sum():
        raise ValueError("the reactions do not balance the loads")
    if bed and solution.displacements[np.abs(mesh.nodes[:, 2]) < NEAR, 2].max() >= 0:
        raise ValueError("the base lifts off")
    return {
        "structure": table,
        "volume": round(float(volumes.sum()) * (4 if shape.slab else 2), 4),
        "dof": mesh.nodes.size,
        "probes": [probe for place in _places(shape) for probe in _read(place, mesh, solution.forces)],
    }


def main() -> None:
    for name in sys.argv[1:] or CASES:
        record = solved(CASES[name])
        cases = json.loads(OUTPUT.read_text())["cases"] if OUTPUT.exists() else {}
        head = {"solver": f"CalculiX {calculix.version()}", "method": METHOD, **CONSTANTS, "fender": FENDER}
        OUTPUT.write_text(json.dumps(head | {"cases": cases | {name: record}}, indent=1) + "\n")
        print(f"{name}: {record['dof']} unknowns", flush=True)


if __name__ == "__main__":
    main()
