"""The caisson's mid-surfaces, cut along every support face and haunch."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product

from femcore.mesh.section import Section
from models.geometry.faces import level
from models.geometry.joint_block import Arm, Joint
from models.geometry.joints import Zone, zones
from models.geometry.strips import PlateStrip, stops, strips, with_line
from models.geometry.structure import SLAB_AXES, PanelPatch, Part
from models.inputs.materials import Concrete
from models.structures.caisson.grid import Grid, Wall


def patches(grid: Grid, concrete: Concrete, soffit: float) -> list[PanelPatch]:
    plain = partial(Section, modulus=concrete.modulus, poisson=concrete.poisson)
    slab = plain(grid.table.base_slab)
    found = list(_slab(grid, slab))
    for walls in grid.walls:
        for number, wall in enumerate(walls):
            found += _wall(grid, wall, number, plain(wall.thickness), soffit)
    for wall, toe in grid.toes.items():
        zone = _base_zones(grid, wall, slab.poisson)[1 - wall.outward][0]
        for strip in _strips(grid, 0):
            found += toe.patches((strip.low, strip.high), wall.centre, slab, zone)
    return found


def _strips(grid: Grid, axis: int) -> list[PlateStrip]:
    walls = grid.walls[1 - axis]
    supports = [(wall.centre, wall.thickness) for wall in walls]
    return strips(supports, grid.zone_ends, walls[0].centre, walls[-1].centre)


def _base_zones(grid: Grid, wall: Wall, poisson: float) -> dict[int, list[Zone]]:
    """Where a wall meets the slab, seen with the axis across the wall to the right, and z up."""
    slab, arms, haunches = grid.table.base_slab, {}, {}
    for side in (1, -1):
        if wall.member == "partition" or side != wall.outward:
            arms[side], haunches[side] = Arm(slab, stops(wall.thickness, grid.zone_ends)), grid.haunch
        elif wall.toe:
            root = wall.toe.size.root
            arms[side] = Arm(root, (wall.thickness / 2,), side * (root - slab) / 2)
    up = Arm(wall.thickness, tuple(z - grid.middle for z in _lines(grid)[1:] if z <= grid.joint_top(wall)))
    legs = haunches.get(1, 0.0), haunches.get(-1, 0.0), 0.0, 0.0
    return zones(Joint((arms.get(1), up, arms.get(-1), None), legs), poisson)


def _lines(grid: Grid) -> list[float]:
    """Walls share their vertical edges, so all have the same horizontal lines.

    A thick slab deforms mostly just under a wall's foot; without a haunch, that needs a mesh line.
    """
    second = grid.floor + grid.haunch if grid.haunch else grid.floor - grid.table.base_slab / 8
    return sorted({grid.middle, grid.floor, second, grid.top, *map(grid.joint_top, grid.toes)})


def _corner_zones(grid: Grid, i: int, j: int, poisson: float) -> dict[int, list[Zone]]:
    """Where the wall i across the quay meets the wall j along it, in plan."""
    across, along = grid.walls[1][i], grid.walls[0][j]
    in_x = Arm(along.thickness, stops(across.thickness, grid.zone_ends))
    in_y = Arm(across.thickness, stops(along.thickness, grid.zone_ends))
    present = [i < len(grid.spans[0]), j < len(grid.spans[1]), i > 0, j > 0]
    arms = tuple(arm if there else None for arm, there in zip((in_x, in_y) * 2, present, strict=True))
    haunches = tuple(grid.haunch * (present[k] and present[(k + 1) % 4]) for k in range(4))
    return zones(Joint(arms, haunches), poisson)


def _slab(grid: Grid, plain: Section) -> Iterator[PanelPatch]:
    joints = [[_base_zones(grid, wall, plain.poisson) for wall in grid.walls[1 - axis]] for axis in range(2)]
    for x, y in product(_strips(grid, 0), _strips(grid, 1)):
        section = plain
        for axis, strip in enumerate((x, y)):
            if strip.side:
                zone = joints[axis][strip.support][1 - strip.side][strip.zone]
                section = zone.applied_to(section, axis, strip.side < 0)
        outline = level((x.low, x.high), (y.low, y.high), grid.middle)
        yield PanelPatch("base_slab", outline, SLAB_AXES, section, part=max(x.part, y.part))


def _wall(grid: Grid, wall: Wall, number: int, plain: Section, soffit: float) -> Iterator[PanelPatch]:
    base_zones = _base_zones(grid, wall, plain.poisson)[1]
    for index, strip in enumerate(_strips(grid, wall.axis)):
        column = plain
        if strip.side:
            i, j = (strip.support, number) if wall.axis == 0 else (number, strip.support)
            zone = _corner_zones(grid, i, j, plain.poisson)[wall.axis + 1 - strip.side][strip.zone]
            column = zone.applied_to(plain, 0, strip.side * wall.outward * (1 - 2 * wall.axis) > 0)
        for zone_number, (low, high) in enumerate(pairwise(with_line(_lines(grid), soffit))):
            section, row = column, Part.PLAIN
            if high <= grid.joint_top(wall):
                section = base_zones[zone_number].applied_to(column, 1, wall.outward < 0)
                row = Part.JOINT if high <= grid.foot(wall) else Part.HAUNCH
            outline = wall.points([strip.low, strip.high, strip.high, strip.low], [low, low, high, high])
            part = max(strip.part, row)
            yield PanelPatch(wall.panel, outline, wall.axes, section, region=(index, row), part=part)
