"""A solid's 20-node bricks in VTK's .vtu, apart from the shell, whose readers take no volume elements."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.mesh.prism import PrismMesh

FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]


def write_bricks(path: Path, bricks: PrismMesh, point_data: Mapping[str, Floats]) -> None:
    import meshio

    count = len(bricks.elements)
    material = {"modulus": [np.full(count, bricks.modulus)], "poisson": [np.full(count, bricks.poisson)]}
    cells = [("hexahedron20", bricks.elements)]
    meshio.vtu.write(path, meshio.Mesh(bricks.nodes, cells, dict(point_data), material))


def outer_faces(elements: Ints) -> Ints:
    """(faces, 4): the corners of the faces that only one brick has, turning about the outward normal."""
    faces = elements[:, FACES].reshape(-1, 4)
    keys = np.sort(faces, axis=1)
    _, first, uses = np.unique(keys, axis=0, return_index=True, return_counts=True)
    return faces[first[(uses == 1) & (np.count_nonzero(np.diff(keys[first]), axis=1) > 1)]]
