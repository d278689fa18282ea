"""Regenerate tests/data/perforated_solid.json: `python -m benchmarks.solids.perforated`.

Half of a one-cell caisson in bricks, held above its slab's haunch. The front wall has two rows of two holes,
round or square, and takes a pressure on its face and another on its top.
"""

import json
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import calculix
from benchmarks.solids import bricks, deck
from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.states import CONSTANTS, MODULUS, POISSON

OUTPUT = Path(__file__).parents[2] / "tests" / "data" / "perforated_solid.json"
LENGTH, WIDTH, HEIGHT, FRONT, WALL, SLAB, HAUNCH = 4.7, 3.2, 6.2, 0.5, 0.35, 0.5, 0.2
HOLE, PITCH, ROWS = 1.2, 1.8, (3.1, 4.9)
ON_FACE, ON_TOP = 50.0, 200.0  # kPa

MIDDLE, COLUMN, HELD = LENGTH / 2, (LENGTH - PITCH) / 2, SLAB + HAUNCH
# From a hole's centre to the edge of its block.
STEPS = {"round": np.linspace(0, PITCH / 2, 5), "rectangular": np.array([0, 0.3, 0.52, 0.6, 0.68, 0.9])}
NEAR = 1e-6


def _quads(first: Array, second: Array) -> list[Array]:
    pairs = product(pairwise(first), pairwise(second))
    return [np.array([(a, c), (b, c), (b, d), (a, d)]) for (a, b), (c, d) in pairs]


def _round_block(steps: Array) -> list[Array]:
    side = np.column_stack([np.full(len(steps), PITCH / 2), steps])
    quads = []
    for turn in range(4):
        outer = side @ np.linalg.matrix_power([[0, 1], [-1, 0]], turn)
        angles = np.pi / 2 * (turn + steps / PITCH)
        inner = HOLE / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
        for near, far in pairwise(inner + share * (outer - inner) for share in (0, 0.25, 0.6, 1)):
            quads += list(np.stack([near[:-1], far[:-1], far[1:], near[1:]], axis=1))
    return quads


def _corners(shape: str) -> Array:
    steps = np.union1d(STEPS[shape], -STEPS[shape])
    x = np.array([0, WALL / 2, WALL, *(COLUMN + steps)])
    z = np.unique(np.round([HELD, 1.0, 1.6, *np.add.outer(ROWS, steps).ravel(), HEIGHT], 9))
    centres, void = np.array([(COLUMN, row) for row in ROWS]), PITCH if shape == "round" else HOLE
    front = [q for q in _quads(x, z) if np.abs(q.mean(axis=0) - centres).max(axis=1).min() > void / 2]
    front += [quad + centre for centre in centres for quad in _round_block(steps) if shape == "round"]
    found = [
        np.vstack([np.insert(quad, 1, y, axis=1) for y in layer])
        for quad, layer in product(front, pairwise(np.linspace(0, FRONT, 4)))
    ]
    near, far = FRONT + HAUNCH, WIDTH - WALL - HAUNCH
    back = np.linspace(WIDTH - WALL, WIDTH, 3)
    plan = _quads(x[:3], np.array([FRONT, *np.linspace(near, far, 5), *back]))
    plan += _quads(np.array([WALL, WALL + HAUNCH, 1.2, MIDDLE]), back)
    for corner, end in ((FRONT, near), (WIDTH - WALL, far)):
        plan.append(np.array([(WALL, corner), (WALL + HAUNCH, corner), (WALL, end), (WALL, end)]))
    found += [
        np.vstack([np.insert(quad, 2, level, axis=1) for level in layer])
        for quad, layer in product(plan, pairwise(z))
    ]
    return np.array(found)


def _traction(points: Array, normals: Array) -> Array:
    on_top = (points[..., 2] > HEIGHT - NEAR) & (points[..., 1] < FRONT)
    return -(ON_FACE * (points[..., 1] < NEAR) + ON_TOP * on_top)[..., None] * normals


def _cut(mesh: Mesh, forces: Array, start: tuple[float, float], end: tuple[float, float]) -> dict[str, Any]:
    """The nodal forces on the bricks to the left of a line in the front wall, seen from the sea."""
    line = np.insert([start, end], 1, FRONT / 2, axis=1)
    half = np.linalg.norm(line[1] - line[0]) / 2
    along, outer = (line[1] - line[0]) / half / 2, np.array([0.0, -1.0, 0.0])
    right, arms = np.cross(along, outer), mesh.nodes[mesh.bricks] - line.mean(axis=0)
    centres = arms.mean(axis=1, keepdims=True)
    on = (centres @ right < 0) & (centres[..., 1] < 1) & (np.abs(arms @ right) < NEAR)
    on &= np.abs(arms @ along) < half + NEAR
    # A node at an end of the line is shared with the wall beyond, if that goes on.
    shared = mesh.bricks[on & (np.abs(centres @ along) > half)]
    own = forces[on] * np.where(np.isin(mesh.bricks[on], shared), 0.5, 1.0)[:, None]
    force, moment = own.sum(axis=0), np.cross(arms[on], own).sum(axis=0)
    values = {"N": force @ right, "V": force @ along, "Q": force @ outer}
    values |= {"M": moment @ np.cross(along, right), "Mb": moment @ np.cross(outer, right)}
    return {"line": line.round(6).tolist(), "values": {key: round(float(v), 3) for key, v in values.items()}}


def _readings(mesh: Mesh, forces: Array) -> Iterator[dict[str, Any]]:
    low, high, r = *ROWS, HOLE / 2
    for beam, share, neck in (
        ("middle", (low, high), (low + r, high - r)),
        ("top", (high, HEIGHT), (high + r, HEIGHT)),
    ):
        cuts = {
            "support": (WALL, share[::-1]),
            "end of haunch": (WALL + HAUNCH, share[::-1]),
            "hole": (COLUMN, neck[::-1]),
            "mid-span": (MIDDLE, share),
        }
        for name, (x, (start, end)) in cuts.items():
            yield {"beam": beam, "name": name} | _cut(mesh, forces, (x, start), (x, end))
    post = _cut(mesh, forces, (COLUMN + r, high), (MIDDLE, high))
    post["line"][1][0] = round(LENGTH - COLUMN - r, 6)
    yield {"beam": "top", "name": "post", "line": post["line"]} | {
        "values": {key: 2 * post["values"][key] for key in ("N", "Mb")}
    }


def _solved(shape: str) -> dict[str, Any]:
    mesh = bricks.from_corners(_corners(shape))
    held = np.zeros(mesh.nodes.shape, bool)
    held[mesh.nodes[:, 0] > MIDDLE - NEAR, 0] = True
    held[mesh.nodes[:, 2] < HELD + NEAR] = True
    solution = deck.solve(mesh, MODULUS, POISSON, bricks.surface_loads(mesh, _traction, order=3), held)
    holes = {"shape": shape, "width": HOLE, "levels": ROWS, "per_cell": 2, "spacing": PITCH}
    return {
        "dof": mesh.nodes.size,
        "perforation": holes | ({} if shape == "round" else {"height": HOLE}),
        "readings": list(_readings(mesh, solution.forces)),
    }


def main() -> None:
    structure = {"type": "caisson", "length": LENGTH, "width": WIDTH, "height": HEIGHT, "chamber": {}}
    structure |= {"cells_along": 1, "cells_across": 1, "base_slab": SLAB, "haunch": HAUNCH}
    document = {
        "solver": f"CalculiX {calculix.version()}",
        "method": "C3D20R bricks, 3 through the front wall; section forces from nodal forces",
        "structure": structure | {"front_wall": FRONT, "back_wall": WALL, "side_wall": WALL},
        "concrete": CONSTANTS["concrete"],
        "on_face": ON_FACE,
        "on_top": ON_TOP,
        "shapes": {shape: _solved(shape) for shape in STEPS},
    }
    OUTPUT.write_text(json.dumps(document, indent=1) + "\n")


if __name__ == "__main__":
    main()
