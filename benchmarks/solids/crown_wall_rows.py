"""Where the structures under a crown wall are read, and their forces there in the panels' axes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.solids.bricks import Array, Mesh, nodal_volumes
from benchmarks.solids.crown_wall_cases import Table
from benchmarks.solids.crown_wall_mesher import DEPTHS, NEAR, Box, Cylinder
from benchmarks.solids.sections import Cut, resultants

__all__ = ["crown_rows", "rows"]


@dataclass(frozen=True)
class Plate:
    panel: str
    through: int  # the axis through its thickness; the other two, in order, are axes 1 and 2
    faces: tuple[float, float]
    outward: int  # the sense of the outer normal along `through`

    def point(self, first: float, second: float) -> tuple[float, ...]:
        return tuple(np.insert([first, second], self.through, np.mean(self.faces)).tolist())

    def read(self, mesh: Mesh, forces: Array, at: tuple[float, ...], axis: int, side: int) -> Table:
        """The forces across a cut that is normal to axis 1 or 2."""
        normal = [other for other in range(3) if other != self.through][axis - 1]
        found = resultants(mesh, forces, Cut(at, normal, self.through, self.faces, side))
        # Only half of a partition on the plane of symmetry is meshed.
        halves = 2 if self.through == 0 and self.faces[1] > mesh.nodes[:, 0].max() + NEAR else 1
        return {
            f"n{axis}{axis}": halves * found.tension,
            f"m{axis}{axis}": -self.outward * found.moment,
            f"q{axis}": self.outward * found.shear,
            "n12": halves * found.in_plane_shear,
        }


@dataclass(frozen=True)
class Place:
    section: str
    plate: Plate
    at: tuple[float, float]  # along axes 1 and 2
    components: str
    sides: tuple[int, int] = (-1, -1)  # along axes 1 and 2, whose bricks are read

    def rows(self, mesh: Mesh, forces: Array) -> Iterator[Table]:
        at = self.plate.point(*self.at)
        for component in self.components.split():
            axis = int(component[-1])
            value = self.plate.read(mesh, forces, at, axis, self.sides[axis - 1])[component]
            row = {"section": self.section, "member": self.plate.panel, "at": at, "component": component}
            yield row | {"value": value}


def _down(
    name: str,
    plate: Plate,
    along: float,
    top: float,
    components: str,
    depths: tuple[float, ...],
    side: int = -1,
) -> Iterator[Place]:
    """A cut normal to axis 1 ends in the joint's corner, so on the joint only the level one is read."""
    for depth in depths:
        kept = " ".join(c for c in components.split() if depth or c.endswith("2"))
        yield Place(f"{name}, {depth} m down", plate, (along, top - depth), kept, (side, -1))


def _foot(name: str, plate: Plate, along: float, level: float) -> Place:
    return Place(f"{name}, foot", plate, (along, level), "m22 q2 n22", (-1, 1))


def _slab(box: Box, x: float) -> Iterator[Place]:
    slab = Plate("base_slab", 2, (0.0, box.slab), -1)
    yield Place("slab, at the front wall", slab, (x, box.wall + box.haunch), "m22 q2", (-1, 1))
    y = box.back if box.ribbed else box.spans[1][0]
    yield Place("slab, span", slab, (x, y), "m11 m22")


def _caisson(box: Box) -> Iterator[Place]:
    (along, across), top, haunch = box.voids, box.underside, box.haunch
    x, y, few = box.spans[0][0], box.spans[1][0], (0.0, 0.5, 2.0)
    front = Plate("front_wall", 1, (0.0, box.wall), -1)
    yield from _down("front wall, end cell, span", front, x, top, "m11 m22 n11 n22 q2", DEPTHS)
    start, end = along[0][0] + haunch, along[0][1] - haunch
    yield from _down("front wall, end cell, start", front, start, top, "m11 q1", (0.5, 1.0, 3.0), 1)
    yield from _down("front wall, end cell, end", front, end, top, "m11 n11 q1", DEPTHS[1:])
    yield _foot("front wall, end cell", front, x, box.foot)
    if len(along) > 2:
        yield from _down("front wall, middle cell, span", front, box.middle, top, "m11 m22 n22 q2", few)
    side = Plate("side_wall_1", 0, (0.0, along[0][0]), -1)
    yield from _down("side wall, front cell, span", side, y, top, "m22 n11 n22 n12", few)
    yield from _down(
        "side wall, front cell, start", side, across[0][0] + haunch, top, "m11 n11", (0.5, 2.0), 1
    )
    cross = Plate("cross_partition_1", 0, (along[0][1], along[1][0]), -1)
    yield from _down("cross partition, front cell, span", cross, y, top, "n11 n22 n12", DEPTHS[:4])
    if "width" in box.crown:
        for name, plate in (("side wall", side), ("cross partition", cross)):
            name += ", under the crown wall's back"
            yield from _down(name, plate, box.back, top, "n11 n22 n12", (0.5, 1.0))
    long = Plate("long_partition_1", 1, (across[0][1], across[1][0]), -1)
    depths = few if box.back > across[1][0] else few[1:]
    yield from _down("long partition, end cell, span", long, x, top, "m22 n11 n22", depths)
    back = Plate("back_wall", 1, (across[-1][1], box.table["width"]), 1)
    if "width" in box.crown:
        yield from _down("back wall, end cell, span", back, x, top, "m11 n11", few[1:])
    else:
        yield from _down("back wall, end cell, span", back, x, top, "m11 m22 n11 n22 q2", few)
    yield from _slab(box, x)


def _buttress(box: Box) -> Iterator[Place]:
    (_, left), (right, _) = box.voids[0]
    front, top = Plate("front_wall", 1, (0.0, box.wall), -1), box.underside
    yield from _down("wall, span", front, box.middle, top, "m11 m22 n11 n22 q2", DEPTHS)
    yield from _down(
        "wall, end of the span's haunch", front, right + box.haunch, top, "m11 n11 q1", DEPTHS[1:], 1
    )
    yield from _down(
        "wall, end of the overhang's haunch", front, left - box.haunch, top, "m11 q1", DEPTHS[1:]
    )
    yield from _down("wall, overhang", front, box.crown_sections[0], top, "m22 n22 q2", DEPTHS[:3])
    yield _foot("wall, span", front, box.middle, box.foot)
    rib = Plate("rib_1", 0, (left, right), -1)
    for y in box.rib_sections:
        yield from _down(f"rib, {y} m from the face", rib, y, top, "n11 n22 n12", DEPTHS)
    yield from _slab(box, box.middle)


def _cylinder(cylinder: Cylinder) -> Iterator[Place]:
    """In the unrolled wall's coordinates: the arc from the seaward point, the radius, and z."""
    wall = Plate("outer_wall", 1, (cylinder.inner, cylinder.outer), 1)
    for angle in cylinder.angles:
        name, arc = f"wall, {angle} degrees from the sea", -np.radians(angle) * cylinder.radius
        covered, side = -cylinder.outer * np.cos(np.radians(angle)) < cylinder.back, 1 if angle == 180 else -1
        top, shear = cylinder.underside, " n12" * (0 < angle < 180)
        if covered:
            yield from _down(name, wall, arc, top, "m22 q2 n22" + shear, DEPTHS[:1], side)
        yield from _down(name, wall, arc, top, "m11 m22 n11 n22" if angle <= 90 else "m11 n11", (0.5,), side)
        if angle in (0, 30, 60, 75):
            yield from _down(name, wall, arc, top, "m11 m22 n11" + shear, (1.0, 2.0), side)
        if angle % 30 == 0:
            yield from _down(name, wall, arc, top, "m11 n11 n22" if angle <= 90 else "m11", (3.0,), side)
        if angle in (0, 90):
            yield _foot(name, wall, arc, cylinder.foot)


def rows(shape: Box | Cylinder, mesh: Mesh, forces: Array) -> Iterator[Table]:
    if isinstance(shape, Box):
        for place in _buttress(shape) if shape.ribbed else _caisson(shape):
            yield from place.rows(mesh, forces)
        return
    x, y, z = mesh.nodes.T
    angles = -np.arctan2(np.abs(x), -y)
    cos, sin = np.cos(angles)[mesh.bricks], np.sin(angles)[mesh.bricks]
    fx, fy, fz = np.moveaxis(forces, -1, 0)
    forces = np.stack([cos * fx + sin * fy, sin * fx - cos * fy, fz], axis=-1)
    unrolled = Mesh(np.column_stack([angles * shape.radius, np.hypot(x, y), z]), mesh.bricks)
    for place in _cylinder(shape):
        angle = place.at[0] / shape.radius
        at = shape.radius * np.sin(angle), -shape.radius * np.cos(angle), place.at[1]
        yield from (row | {"at": at} for row in place.rows(unrolled, forces))


def crown_rows(shape: Box | Cylinder, mesh: Mesh, forces: Array) -> Iterator[Table]:
    points, volumes = mesh.nodes[mesh.bricks], nodal_volumes(mesh)
    centres = points.mean(axis=1)
    crown = shape.in_crown(centres)
    centroid = np.einsum("en,enx->x", volumes[crown], points[crown]) / volumes[crown].sum()
    for x in shape.crown_sections:
        at, on = np.array([x, *centroid[1:]]), crown[:, None] & (np.abs(points[..., 0] - x) < NEAR)
        # Nodes on the joint also carry its traction over a sixth of their brick. That share has opposite
        # signs on the two sides of the section, so it cancels when each side is weighted by 1 / its length.
        sums, weights = [], []
        for side in (-1, 1):
            chosen = on & (side * (centres[:, :1] - x) > 0)
            force = -side * forces[chosen]
            sums.append(np.append(force.sum(axis=0), np.cross(points[chosen] - at, force).sum(axis=0)))
            weights.append(1 / np.abs(centres[chosen.any(axis=1), 0] - x).mean())
        values = np.average(sums, axis=0, weights=weights)
        for component, value in zip(("Fx", "Fy", "Fz", "Mx", "My", "Mz"), values, strict=True):
            yield {"section": "whole section", "at": at, "component": component, "value": value}
    for x in shape.trench_sections:
        setback, _, floor = shape.notches[0]
        wall = Plate("crown_wall", 1, (shape.face, setback), -1)
        yield from Place("trench, root of the seaward wall", wall, (x, floor), "m22 q2", (-1, 1)).rows(
            mesh, forces
        )
