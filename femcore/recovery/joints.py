"""The shear at the edge of a joint.

A joint is thicker than its plates, so it twists them harder, and shear flow crowds to the inside of its
corner. Both add a twisting moment, which dies away within a third of the plate's thickness and which the
shell holds inside the joint's zone. Its slope along the joint is a part of Kirchhoff's effective shear.
Equilibrium fixes that, so the true shear is less by as much.
"""

import numpy as np
from scipy import sparse

from femcore.mesh import graph
from femcore.mesh.section import M12, N12
from femcore.mesh.shell import ShellMesh
from femcore.recovery.fitting import Fit


def shear_beside_joints(mesh: ShellMesh, fit: Fit) -> sparse.csr_array:
    """What q1 and q2 of each result point gain from the six mean forces of each element."""
    points, (starts, columns), blocks = mesh.points, graph.rows(fit.values), []
    factors = np.zeros((len(mesh.sections), 2, 6))
    factors[:, :, N12] = [section.edge_eccentricity for section in mesh.sections]
    factors[:, :, M12] = [section.edge_twist for section in mesh.sections]
    place = points.node * len(mesh.panel_names) + mesh.panel[points.element]
    for axis in range(2):
        at_points, along = factors[mesh.section[points.element], axis], mesh.axes[points.element, axis]
        in_zone = at_points.any(axis=1)
        zoned = np.flatnonzero(in_zone)[np.argsort(place[in_zone], kind="stable")]
        beside = np.append(zoned, 0)[np.searchsorted(place[zoned], place)]
        borders = (place[beside] == place) & ~in_zone & ((along * along[beside]).sum(axis=1) > 0.99)
        slopes = sparse.csr_array((fit.weights[2 - axis], columns, starts), fit.values.shape)
        slopes = (sparse.diags_array(1.0 * borders) @ slopes).tocoo()
        entries = -slopes.data[:, None] * at_points[beside[slopes.row]]
        blocks.append((entries, np.repeat(2 * slopes.row + axis, 6), 6 * slopes.col[:, None] + np.arange(6)))
    entries, rows, columns = (
        np.concatenate([np.ravel(part) for part in parts]) for parts in zip(*blocks, strict=True)
    )
    kept = entries != 0
    return sparse.csr_array(
        (entries[kept], (rows[kept], columns[kept])), (2 * len(place), 6 * len(mesh.elements))
    )
