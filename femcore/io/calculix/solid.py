"""A solid that is tied to the shell. Its nodes and elements are numbered after the shell's."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from femcore.arrays import Floats
from femcore.io.calculix.lines import comment, node_lines, numbers
from femcore.io.calculix.shell import link_matrix
from femcore.solve.tied import TiedSolid

HOW_TIED = (
    "The solid is tied to the shell by springs. A node of TIES moves by its tie's opening: the solid's"
    " movement less the shell's. Its spring ends in TIEENDS, which a step with the solid holds. A step"
    " without the solid frees TIEENDS and holds NSOLID, so that the shell does not feel it."
)


def solid_lines(solid: TiedSolid) -> Iterator[str]:
    bricks, node, element = solid.bricks, len(solid.shell.nodes) + 1, len(solid.shell.elements) + 1
    yield from (*comment(HOW_TIED), "*NODE, NSET=NSOLID", *node_lines(bricks.nodes, node))
    yield "*ELEMENT, TYPE=C3D20, ELSET=SOLID"
    for number, nodes in enumerate((bricks.elements + node).tolist(), element):
        yield ", ".join(map(str, [number, *nodes[:15]])) + ","  # a line holds 16 entries
        yield ", ".join(map(str, nodes[15:]))
    yield from ("*MATERIAL, NAME=MSOLID", "*ELASTIC", numbers([bricks.modulus, bricks.poisson]))
    yield "*SOLID SECTION, ELSET=SOLID, MATERIAL=MSOLID"


def tie_openings(solid: TiedSolid, seats: Floats) -> sparse.csr_array:
    """Per translation of the shell's nodes, and then of the solid's."""
    translations = solid.shell.dof + 6 * np.arange(len(solid.bricks.nodes))[:, None] + np.arange(3)
    lower = link_matrix(solid.shell, seats, solid.ties, built_in=True)
    return sparse.hstack([-lower, solid.opening[:, translations.ravel()]], format="csr")


def solid_forces(solid: TiedSolid, brick_loads: Floats) -> Floats:
    """On its nodes, from loads (20 × bricks, 3)."""
    forces = np.zeros_like(solid.bricks.nodes)
    np.add.at(forces, solid.bricks.elements.ravel(), brick_loads)
    return forces
