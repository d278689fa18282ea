"""Forces across planes between the crown wall's bricks. Nodal forces give them, in equilibrium."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from femcore.arrays import Floats
from femcore.mesh.section import COMPONENTS
from models.actions.load import PointForce
from models.actions.staging import StagedLoads
from models.concrete.beam import BeamSection
from models.geometry.beam_section import Cantilever, beam_section, inside
from models.geometry.faces import CROWN
from models.geometry.plan import Outline
from models.geometry.polygon import NEAR, distinct
from quayfem.crown_wall.service import InService

# The beam's axes as rows, when it runs along x and along y.
BEAM_AXES = np.eye(3), np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])
N12, M11, N22, M22, Q2 = (COMPONENTS.index(name) for name in ("n12", "m11", "n22", "m22", "q2"))
LINE_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30  # ∫ Ni Nj of a parabola's three nodes
SAMPLES = 12  # in the length over which a root's forces are averaged


@dataclass(frozen=True, eq=False)
class BeamCuts:
    """Each plane comes twice: just before a concentrated force that stands on it, and just after."""

    axis: int
    centroids: Floats  # (cuts, 3)
    sections: list[BeamSection]
    forces: Floats  # (cuts, 6, combinations), as in `BEAM_COMPONENTS`


def beam_cuts(service: InService, staged: StagedLoads, axis: int) -> BeamCuts:
    """At the planes within each length. At its ends the tractions only stand for the neighbours."""
    axes, crown = BEAM_AXES[axis], service.crown
    places = service.bricks.places @ axes.T
    nodal = axes @ service.group.brick_forces.reshape(len(places), 20, 3, -1)
    low, high = places[:, :, 0].min(axis=1), places[:, :, 0].max(axis=1)
    joints = [high.max()] if crown.is_cap else [end for _, end in crown.segments]
    concentrated, known = list(_concentrated(service, staged)), {}
    centroids, sections, bases = [], [], []
    for x in distinct(high):
        if np.abs(x - joints).min() < NEAR or ((low < x - NEAR) & (high > x + NEAR)).any():
            continue
        on = (np.abs(places[:, :, 0] - x) < NEAR) & (low < x - NEAR)[:, None]
        (front, bottom), (back, top) = places[on][:, 1:].min(axis=0), places[on][:, 1:].max(axis=0)
        corners = crown.section
        if crown.is_cap:
            corners = np.array([(front, bottom), (back, bottom), (back, top), (front, top)])
        if (key := corners.round(6).tobytes()) not in known:
            known[key] = beam_section(corners)
        centroid = np.insert(Outline(corners).centre, 0, x)
        sides = np.stack([_resultant(places[on] - centroid, nodal[on])] * 2)
        for column, load, brick in concentrated:
            if abs(load.point @ axes[0] - x) < NEAR:
                arm, force = axes @ load.point - centroid, axes @ load.force
                is_before = low[brick] < x - NEAR
                sides[int(not is_before), :, column] += (1 if is_before else -1) * np.append(
                    force, np.cross(arm, force)
                )
        centroids += [centroid @ axes] * 2
        sections += [known[key]] * 2
        bases.append(sides)
    return BeamCuts(axis, np.array(centroids), sections, np.concatenate(bases) @ service.weights)


def _concentrated(service: InService, staged: StagedLoads) -> Iterator[tuple[int, PointForce, int]]:
    """Each force without a pad, with its column in the basis and the brick that takes it."""
    for column, case in dict(zip(service.group.columns, service.group.cases, strict=True)).items():
        for load in staged.loads[case].transferred.unit:
            if isinstance(load, PointForce) and load.carried_by(CROWN) and not any(load.pad):
                yield column, load, service.bricks.locate(load.point[None]).element[0]


def _resultant(arms: Floats, forces: Floats) -> Floats:
    """(6, basis) from forces (count, 3, basis)."""
    return np.vstack([forces.sum(axis=0), np.cross(arms[:, :, None], forces, axis=1).sum(axis=0)])


def root_forces(service: InService, part: Cantilever) -> tuple[Floats, Floats]:
    """Points along the root, and the basis of its forces per metre (points, 8, basis), as of a shell.

    Axis 1 is x and axis 2 runs to the tip. The outer face is an upstand's seaward one, or an overhang's top.
    Each force is the mean over a length of one thickness.
    """
    bricks, along, across = service.bricks, 1 + part.axis, 2 - part.axis
    assert np.abs(bricks.section[:, :, part.axis] - part.root).min() < NEAR, "the mesh has a plane at a root"
    middle, outer = np.mean(part.faces), -1 if part.axis else 1
    in_part = np.tile(inside(part.corners, bricks.section.mean(axis=1)), len(bricks.slices))
    offsets = outer * (bricks.places[:, :, across] - middle)
    on = (np.abs(bricks.places[:, :, along] - part.root) < NEAR) & in_part[:, None]
    on &= np.abs(offsets) < part.thickness / 2 + NEAR
    on_root = -service.group.brick_forces.reshape(*on.shape, 3, -1)[on]
    nodal = np.zeros((len(on_root), 8, on_root.shape[2]))
    nodal[:, N22], nodal[:, N12], nodal[:, Q2] = (
        part.way * on_root[:, along],
        on_root[:, 0],
        on_root[:, across],
    )
    nodal[:, M22], nodal[:, Q2] = nodal[:, N22] * offsets[on][:, None], outer * nodal[:, Q2]

    x, middles = bricks.places[on][:, 0], bricks.places[:, :, 0].mean(axis=1)[np.nonzero(on)[0]]
    stations, bases = [], []
    for planes in bricks.lengths:
        here = (middles > planes[0]) & (middles < planes[-1])
        nodes, centres, means = _line_means(planes, part.thickness)
        basis = np.tensordot(means[:, np.abs(x[here, None] - nodes).argmin(axis=1)], nodal[here], 1)
        # A plate carries an uneven load sideways too. The root does not show that moment, so it is taken
        # as the root's excess over its mean, on the other face.
        basis[:, M11] = nodal[here, M22].sum(axis=0) / np.ptp(planes) - basis[:, M22]
        stations.append(centres)
        bases.append(basis)
    points = np.zeros((sum(map(len, stations)), 3))
    points[:, 0], points[:, along], points[:, across] = np.concatenate(stations), part.root, middle
    return points, np.concatenate(bases)


def _line_means(planes: Floats, width: float) -> tuple[Floats, Floats, Floats]:
    """The nodes along a line of bricks, some stations, and the matrix from nodal forces to the means there.

    The means keep half their width clear of the ends, whose tractions only stand for the neighbours.
    """
    nodes = np.interp(np.arange(2 * len(planes) - 1) / 2, np.arange(len(planes)), planes)
    mass = np.zeros((len(nodes), len(nodes)))
    for index, length in enumerate(np.diff(planes)):
        mass[2 * index : 2 * index + 3, 2 * index : 2 * index + 3] += length * LINE_MASS
    width = min(width, np.ptp(planes) / 2)
    centres = distinct(nodes.clip(planes[0] + width, planes[-1] - width))
    x = centres[:, None] + width * ((np.arange(SAMPLES) + 0.5) / SAMPLES - 0.5)
    brick = np.searchsorted(planes[1:-1], x)
    s = (x - planes[brick]) / np.diff(planes)[brick]
    means, rows = np.zeros((len(centres), len(nodes))), np.arange(len(centres))[:, None]
    for node, shape in enumerate(((1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1))):
        np.add.at(means, (rows, 2 * brick + node), shape / SAMPLES)
    return nodes, centres, np.asarray(np.linalg.solve(mass, means.T).T, float)
