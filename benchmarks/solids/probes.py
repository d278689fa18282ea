"""The sections of a caisson that are reported."""

from dataclasses import dataclass, replace

from benchmarks.solids.bricks import Array, Mesh
from benchmarks.solids.caisson import Caisson
from benchmarks.solids.mesher import PROBE_HEIGHT
from benchmarks.solids.sections import Cut, resultants

__all__ = ["Probe", "caisson_probes"]

X, Y, Z = range(3)


@dataclass(frozen=True)
class Probe:
    name: str
    member: str
    component: str
    kind: str
    cut: Cut
    factor: float = 1.0  # -1 where the outer face is the high one; 2 where half the member is meshed

    def read(self, mesh: Mesh, forces: Array) -> float:
        section = resultants(mesh, forces, self.cut)
        by_letter = {"m": section.moment, "n": section.tension, "q": abs(section.shear)}
        return self.factor * by_letter[self.component[0]]


def _moment(name: str, member: str, kind: str, cut: Cut) -> Probe:
    second = cut.normal == (Y if cut.through == Z else Z)
    return Probe(name, member, "m22" if second else "m11", kind, cut, -1.0 if member == "back_wall" else 1.0)


def _support(caisson: Caisson, name: str, member: str, plain: Cut) -> list[Probe]:
    """The moment at a support's face, over the haunch's depth too, and at the toe of the haunch."""
    haunch, (low, high) = caisson.haunch, plain.depth
    depth = (low - haunch, high) if member == "back_wall" else (low, high + haunch)
    probes = [_moment(name, member, "face", replace(plain, depth=depth))]
    if haunch:
        x, y, z = (at + plain.side * haunch * (axis == plain.normal) for axis, at in enumerate(plain.at))
        name = name.replace(" face,", " haunch toe,")
        probes.append(_moment(name, member, "haunch_toe", replace(plain, at=(x, y, z))))
    return probes


def _shear(name: str, component: str, face: Probe) -> Probe:
    return replace(face, name=name, component=component, kind="force")


def _wall_foot(caisson: Caisson, which: str, x: float) -> list[Probe]:
    """A toe thicker than the slab buries the wall's foot, so the wall is then read at the top of the toe."""
    toe, low, high = {
        "front": (caisson.front_toe, 0.0, caisson.front_wall),
        "back": (caisson.back_toe, caisson.width - caisson.back_wall, caisson.width),
    }[which]
    member = f"{which}_wall"
    cut = Cut((x, (low + high) / 2, caisson.base_slab), Z, Y, (low, high), 1)
    if toe and toe.root > caisson.base_slab:
        cut = replace(cut, at=(x, cut.at[Y], toe.root))
        return [_moment(f"{which} wall, top of toe, vertical", member, "face", cut)]
    return _support(caisson, f"{which} wall, slab face, vertical", member, cut)


def _toe_roots(caisson: Caisson, mid_cell: float, partition: float) -> list[Probe]:
    toes = [("front", caisson.front_toe, 0.0, -1)]
    if not caisson.symmetric:
        toes.append(("back", caisson.back_toe, caisson.width, 1))
    return [
        _moment(
            f"{which} toe, root, {place}",
            f"{which}_toe",
            "toe",
            Cut((x, y, toe.root / 2), Y, Z, (0.0, toe.root), side),
        )
        for which, toe, y, side in toes
        if toe
        for place, x in (("mid-cell", mid_cell), ("opposite a partition", partition))
    ]


def caisson_probes(caisson: Caisson) -> list[Probe]:
    """Sections in the front row's second cell (its first, of two), and in a corner and an inner cell."""
    columns, rows = caisson.cells(X), caisson.cells(Y)
    column, face, side = (
        (columns[1], columns[1][0], 1) if len(columns) > 2 else (columns[0], columns[0][1], -1)
    )
    x, y = sum(column) / 2, sum(rows[0]) / 2
    partition = face - side * caisson.partition / 2

    def wall(x: float, side: int) -> Cut:
        return Cut((x, caisson.front_wall / 2, PROBE_HEIGHT), X, Y, (0.0, caisson.front_wall), side)

    def slab(x: float, y: float, normal: int, side: int) -> Cut:
        return Cut((x, y, caisson.base_slab / 2), normal, Z, (0.0, caisson.base_slab), side)

    def slab_centre(name: str, y: float) -> list[Probe]:
        return [
            _moment(f"{name}, centre, {direction}", "base_slab", "span", slab(x, y, normal, -1))
            for direction, normal in (("along", X), ("across", Y))
        ]

    def slab_support(name: str, cut: Cut) -> list[Probe]:
        return _support(caisson, name, "base_slab", cut)

    at_partition = _support(caisson, "front wall, partition face, horizontal", "front_wall", wall(face, side))
    at_wall = slab_support("slab, front wall face, across", slab(x, rows[0][0], Y, 1))
    probes = [
        _moment("front wall, span, horizontal", "front_wall", "span", wall(x, -1)),
        *at_partition,
        *_wall_foot(caisson, "front", x),
        *slab_centre("slab", y),
        *slab_support("slab, partition face, along", slab(face, y, X, side)),
        *at_wall,
        *_support(caisson, "front wall, side wall face, horizontal", "front_wall", wall(columns[0][0], 1)),
    ]
    if len(columns) > 2 and len(rows) > 2:
        inner = sum(rows[1]) / 2
        probes += slab_centre("inner slab", inner)
        probes += slab_support("inner slab, partition face, along", slab(face, inner, X, side))
        probes += slab_support("inner slab, partition face, across", slab(x, rows[1][0], Y, 1))
    if not caisson.symmetric:
        probes += _wall_foot(caisson, "back", x)
        probes += slab_support("slab, back wall face, across", slab(x, rows[-1][1], Y, -1))
    tie = Cut((partition, y, PROBE_HEIGHT), Y, X, (columns[0][1], columns[1][0]), -1)
    return [
        *probes,
        *_toe_roots(caisson, x, partition),
        Probe("partition, span, tension", "partition", "n11", "force", tie, 2 if len(columns) == 2 else 1),
        _shear("front wall, partition face, shear", "q1", at_partition[0]),
        _shear("slab, front wall face, shear", "q2", at_wall[0]),
    ]
