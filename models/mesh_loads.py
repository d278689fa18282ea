"""Load cases and the bed, put on a mesh."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from femcore.anchors import IN_THE_BODY, ON_A_FACE, Anchors, anchor
from femcore.arrays import Floats
from femcore.jit import in_parallel
from femcore.mesh import ShellMesh
from femcore.supports import Springs
from models.actions.load import FaceLoad, Load, PointForce
from models.geometry.faces import Faces
from models.geometry.sampling import NO_CUTS, Cuts, Samples, sample

PAD_POINTS = 24  # each way


def nodal_loads(mesh: ShellMesh, size: float, cases: Sequence[Sequence[Load]]) -> tuple[Floats, Floats]:
    """Each case's loads on the structure, as (result points, 6, cases), and their squeezing."""
    squeezing = np.zeros((len(mesh.elements), 2, len(cases)))
    loads = np.zeros((len(mesh.points.node), 6, len(cases)))
    by_faces: dict[Faces, dict[int, list[FaceLoad]]] = defaultdict(lambda: defaultdict(list))
    for number, case in enumerate(cases):
        for load in case:
            if isinstance(load, FaceLoad):
                by_faces[load.faces][number].append(load)
            else:
                _add_point_force(mesh, load, loads[:, :, number])
    for faces, by_case in by_faces.items():
        if len(faces):
            every = [load for own in by_case.values() for load in own]
            kinks = tuple(
                np.unique([plane for load in every for plane in load.cuts[axis]]) for axis in range(3)
            )
            _add_face_loads(mesh, *_anchored(mesh, faces, kinks, size, order=2), by_case, loads, squeezing)
    return loads, squeezing


def bed_springs(
    mesh: ShellMesh, size: float, underside: Faces, modulus: float, shear_ratio: float
) -> Springs:
    """Springs under the true underside, so that its edges bear and its shear acts at its own level."""
    at, anchors = _anchored(mesh, underside, NO_CUTS, size, order=1)
    return Springs(at.points, anchors, np.outer(modulus * at.weights, [shear_ratio, shear_ratio, 1.0]))


def _add_point_force(mesh: ShellMesh, load: PointForce, loads: Floats) -> None:
    elements = mesh.elements_of(*load.panels)
    axes = mesh.axes[anchor(mesh, load.point, elements).element[0], :2]
    shares = (np.arange(PAD_POINTS) + 0.5) / PAD_POINTS - 0.5
    points = load.point + (np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2) * load.pad) @ axes
    own, forces = (
        np.zeros((len(loads), 6, 1)),
        np.tile(load.force[:, None] / len(points), (len(points), 1, 1)),
    )
    anchor(mesh, points, elements).add_forces(mesh, forces, own)
    loads += own[:, :, 0]


def _add_face_loads(
    mesh: ShellMesh,
    at: Samples,
    anchors: Anchors,
    by_case: dict[int, list[FaceLoad]],
    loads: Floats,
    squeezing: Floats,
) -> None:
    def add(number: int) -> None:
        forces = sum((load.traction(at) for load in by_case[number]), np.zeros(3)) * at.weights[:, None]
        own = np.zeros((len(loads), 6, 1))
        anchors.add_forces(mesh, forces[:, :, None], own)
        loads[:, :, number] += own[:, :, 0]
        squeezing[:, :, number] += anchors.squeezing(mesh, forces[:, :, None])[:, :, 0]

    in_parallel(add, by_case)


def _anchored(mesh: ShellMesh, faces: Faces, kinks: Cuts, size: float, order: int) -> tuple[Samples, Anchors]:
    """Gauss points that follow the mesh lines of each face's panel, tied to that panel."""
    numbers, parts, anchors = [], [], []
    for panel in np.unique(faces.panel):
        elements, own = mesh.elements_of(panel), np.flatnonzero(faces.panel == panel)
        places = mesh.nodes[np.unique(mesh.elements[elements][mesh.elements[elements] >= 0])].round(8)
        counted = (np.unique(coordinates, return_counts=True) for coordinates in places.T)
        lines = [values[uses >= 3] for values, uses in counted]
        if (np.abs(mesh.axes[elements, 2, :2]) > 1e-9).all(axis=1).any():
            lines[:2] = np.zeros((2, 0))  # x and y planes miss the mesh lines of a round or skew wall
        parts.append(sample(faces[own], kinks, size, order, finer=2, lines=tuple(lines)))
        numbers.append(own[parts[-1].face])
        anchors.append(anchor(mesh, parts[-1].points, elements))
    at = Samples(
        faces,
        np.concatenate(numbers),
        np.vstack([p.points for p in parts]),
        np.concatenate([p.weights for p in parts]),
    )
    joined = Anchors(
        *(np.concatenate([getattr(a, field.name) for a in anchors]) for field in fields(Anchors))
    )
    return at, joined.squeezed(mesh, np.where(faces.exposure == "solid", IN_THE_BODY, ON_A_FACE)[at.face])
