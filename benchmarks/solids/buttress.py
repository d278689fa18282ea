"""Regenerate tests/data/buttress_solid.json: `python -m benchmarks.solids.buttress`.

Half of a two-ribbed buttress wall in bricks, on a Winkler bed, under its weight and dry Rankine backfill.
"""

import json
from collections.abc import Iterator
from itertools import product
from math import radians, tan
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import calculix
from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.caisson import Toe
from benchmarks.solids.mesher import _CUBE, _both_ends, _concrete, _from_face, _graded, _merged, _tapered
from benchmarks.solids.sections import Cut, resultants
from benchmarks.solids.states import BED_NORMAL, BED_SHEAR, CONCRETE, CONSTANTS, MODULUS, POISSON, _with_bed

OUTPUT = Path(__file__).parents[2] / "tests" / "data" / "buttress_solid.json"
LENGTH, WIDTH, HEIGHT, SPACING, TOP_WIDTH = 6.0, 6.5, 8.6, 3.4, 1.5
WALL, RIB, SLAB, HAUNCH, TOE = 0.3, 0.25, 0.4, 0.2, Toe(1.0, 0.6, 0.3)
SOIL, FRICTION_ANGLE = 18.0, 32.0
DENSITY = 2  # half the number of bricks through a thickness

RIB_FACES = (LENGTH - SPACING - RIB) / 2, (LENGTH - SPACING + RIB) / 2
STEM, HEEL = WALL + HAUNCH, SLAB + HAUNCH
LEVELS = np.linspace(HEEL, HEIGHT, 5)
MIDDLE, REAR = (STEM + WIDTH) / 2, WIDTH - 1.0
NEAR = 1e-6


def _lines() -> list[Array]:
    (left, right), n = RIB_FACES, DENSITY
    x = [_graded(left - HAUNCH, 0, 2 * n + 1, 1.5), _graded(left - HAUNCH, left, n, 1)]
    x += [_both_ends(left, right, n, 1.7), _graded(right, right + HAUNCH, n, 1)]
    x.append(_graded(right + HAUNCH, LENGTH / 2, 2 * n + 1, 1.7))
    y = [_graded(0, -TOE.length, 2 * n, 2), _both_ends(0, WALL, n, 1.7), _graded(WALL, STEM, n, 1)]
    y += [
        _graded(STEM, MIDDLE, 3 * n + 1, 1.8),
        _graded(MIDDLE, REAR, 2 * n, 1),
        _graded(WIDTH, REAR, 2 * n, 1.7),
    ]
    z = [_both_ends(0, SLAB, n, 1.7), _graded(SLAB, HEEL, n, 1), _graded(HEEL, LEVELS[1], 3 * n, 2)]
    z.append(_graded(LEVELS[1], HEIGHT, 9 * n // 2, 1))
    return [_merged(pieces, np.inf) for pieces in (x, y, z)]


def _corners() -> Array:
    """A box grid, whose rib is then squeezed into its taper."""
    lines = _lines()
    voids = [(-np.inf, RIB_FACES[0]), (RIB_FACES[1], np.inf)], [(WALL, np.inf)], [(SLAB, np.inf)]
    places = [_from_face(*pair) for pair in zip(lines, voids, strict=True)]
    found = []
    for index in product(*(range(len(place)) for place in places)):
        low, high = np.array([line[i : i + 2] for line, i in zip(lines, index, strict=True)]).T
        within = [place for axis, i in enumerate(index) if (place := places[axis][i])]
        pieces = _concrete(within, DENSITY) if len(within) == 3 else [_CUBE]
        boxes = [low * (1 - piece) + high * piece for piece in pieces]
        if low[1] < -NEAR:
            boxes = [_tapered(boxes[0], TOE, 0.0)] if high[2] < TOE.root + NEAR else []
        found += boxes
    corners = np.array(found)
    edge = np.interp(corners[..., 2], (HEEL, HEIGHT), (WIDTH, TOP_WIDTH))
    corners[..., 1] -= np.maximum(corners[..., 1] - STEM, 0) * (WIDTH - edge) / (WIDTH - STEM)
    return corners


def _traction(points: Array, normals: Array) -> Array:
    """Rankine's stresses on all that the fill touches."""
    x, y, z = np.moveaxis(points, -1, 0)
    touched = (y > WALL - NEAR) & (z > NEAR) & (x > NEAR) & (x < LENGTH / 2 - NEAR)
    active = tan(radians(45 - FRICTION_ANGLE / 2)) ** 2
    return -(SOIL * (HEIGHT - z) * touched)[..., None] * normals * (active, active, 1.0)


def _plate_readings(mesh: Mesh, forces: Array) -> Iterator[dict[str, Any]]:
    span, inner = LENGTH / 2, RIB_FACES[1]
    places = {  # x, and the side read, and how far the haunch deepens the section
        "span": (span, -1, 0.0),
        "support": (inner, 1, HAUNCH),
        "end of haunch": (inner + HAUNCH, 1, 0.0),
        "overhang": (RIB_FACES[0], -1, HAUNCH),
    }
    cuts = {}
    for name, (x, side, more) in places.items():
        wall = Cut((x, WALL / 2, LEVELS[1]), 0, 1, (0, WALL + more), side)
        cuts["front_wall", name] = wall
        cuts["base_slab", name] = Cut((x, REAR, SLAB / 2), 0, 2, (0, SLAB + more), side)
    cuts["front_wall", "foot"] = Cut((span, WALL / 2, HEEL), 2, 1, (0, WALL), 1)
    cuts["base_slab", "end of wall haunch"] = Cut((span, STEM, SLAB / 2), 1, 2, (0, SLAB), 1)
    cuts["front_toe", "root"] = Cut((span, 0.0, TOE.root / 2), 1, 2, (0, TOE.root), -1)
    for (panel, name), cut in cuts.items():
        read, at = resultants(mesh, forces, cut), [round(float(c), 6) for c in cut.at]
        values = {"m22" if cut.normal else "m11": read.moment}
        values |= {"q1": abs(read.shear)} if name == "end of haunch" else {}
        for component, value in values.items():
            yield {"name": name, "panel": panel, "component": component, "at": at, "value": round(value, 3)}


def _rib_readings(mesh: Mesh, forces: Array) -> Iterator[dict[str, Any]]:
    """Sums of nodal forces on the rib's side of a plane, haunches included."""
    points, x = mesh.nodes[mesh.bricks], sum(RIB_FACES) / 2
    centres = points.mean(axis=1, keepdims=True)
    rib = (
        (np.abs(centres[..., 0] - x) < RIB / 2 + HAUNCH) & (centres[..., 1] > WALL) & (centres[..., 2] > SLAB)
    )

    def reading(name: str, component: str, line: list[tuple[float, float]], value: float) -> dict[str, Any]:
        ends = [[x, round(float(y), 6), round(float(z), 6)] for y, z in line]
        return {
            "name": name,
            "panel": "rib_1",
            "component": component,
            "line": ends,
            "value": round(value, 2),
        }

    for name, z in zip(("foot", "quarter height", "half height"), LEVELS, strict=False):
        on = rib & (np.abs(points[..., 2] - z) < NEAR) & (centres[..., 2] > z)
        line = [(WALL, z), (float(np.interp(z, (HEEL, HEIGHT), (WIDTH, TOP_WIDTH))), z)]
        yield reading(name, "M", line, -forces[on][:, 2] @ (points[on][:, 1] - WALL))
        yield reading(name, "V", line, forces[on][:, 1].sum())

    def tie(normal: int, plane: float, along: int, low: float, high: float) -> float:
        on = rib & (centres[..., normal] > plane) & (np.abs(points[..., normal] - plane) < NEAR)
        place = points[on][:, along]
        # A node at an end of the range is shared with the length beyond, unless the rib ends there.
        last = high + NEAR if high == WIDTH else high - NEAR
        inner, outer = (place > low + NEAR) & (place < last), (place > low - NEAR) & (place < high + NEAR)
        return float(-forces[on][:, normal] @ (inner.astype(float) + outer) / 2)

    # Where the haunches end: the shell model gives what bears on a haunch to the plate.
    low, high = LEVELS[1:3]
    yield reading("tie to wall", "N", [(STEM, high), (STEM, low)], tie(1, STEM, 2, low, high))
    yield reading("tie to slab", "N", [(MIDDLE, HEEL), (WIDTH, HEEL)], tie(2, HEEL, 1, MIDDLE, WIDTH))


def main() -> None:
    corners = _corners()
    mesh = bricks.from_corners(_with_bed(corners))
    in_bed = np.arange(len(mesh.bricks)) >= len(corners)
    volumes = bricks.nodal_volumes(mesh) * ~in_bed[:, None]
    loads = bricks.surface_loads(mesh, _traction, order=3)
    earth = 2 * loads.sum(axis=(0, 1))
    loads[..., 2] -= CONCRETE * volumes
    held, z = np.zeros(mesh.nodes.shape, bool), mesh.nodes[:, 2]
    held[np.abs(mesh.nodes[:, 0] - LENGTH / 2) < NEAR, 0] = True
    held[z < -0.75 * deck.BED_DEPTH] = True
    solution = deck.solve(mesh, MODULUS, POISSON, loads, held, deck.Bed(in_bed, BED_NORMAL, BED_SHEAR))
    if solution.displacements[np.abs(z) < NEAR, 2].max() >= 0:
        raise ValueError("the base lifts off")
    structure = {"type": "buttress", "length": LENGTH, "width": WIDTH, "height": HEIGHT, "ribs": 2}
    structure |= {"rib_spacing": SPACING, "front_wall": WALL, "rib": RIB, "rib_top_width": TOP_WIDTH}
    document = {
        "solver": f"CalculiX {calculix.version()}",
        "method": f"C3D20R bricks, {2 * DENSITY} through a thickness; section forces from nodal forces",
        "dof": mesh.nodes.size,
        "structure": structure | {"base_slab": SLAB, "haunch": HAUNCH, "front_toe": vars(TOE)},
        "concrete": CONSTANTS["concrete"],
        "backfill": {"unit_weight": SOIL, "friction_angle": FRICTION_ANGLE},
        "bed": {"modulus": BED_NORMAL, "shear_ratio": BED_SHEAR / BED_NORMAL},
        "volume": round(2 * volumes.sum(), 5),
        "earth_thrust": round(-earth[1], 3),
        "backfill_weight": round(-earth[2], 3),
        "readings": [*_plate_readings(mesh, solution.forces), *_rib_readings(mesh, solution.forces)],
    }
    OUTPUT.write_text(json.dumps(document, indent=1) + "\n")


if __name__ == "__main__":
    main()
