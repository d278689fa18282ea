"""Where the shell meets the crown wall's underside, and the design sections there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from femcore.arrays import Flags, Floats, Ints
from femcore.mesh import graph
from femcore.mesh.shell import ShellMesh
from loads.messages import Message
from models.geometry.crown import Crown
from models.geometry.polygon import NEAR
from models.geometry.strips import SLIVER
from models.geometry.structure import DesignSection, Part
from models.inputs.table import validate

# The forces are singular at a corner, and where a wall leaves the crown wall's back.
CLEAR = 0.5  # m
UNDER_CROWN_WALL = Message("under crown wall")


@dataclass(frozen=True, eq=False)
class WallTops:
    """The upper edges of the elements that end at the level of the underside, covered or not."""

    element: Ints
    nodes: Ints  # (edges, 2)
    singular: Floats  # (count, 3): where the crown wall ends above a wall

    def clear(self, points: Floats) -> Flags:
        """Which points lie away from the singular ones."""
        return (
            np.linalg.norm(points[:, None] - self.singular, axis=2).min(axis=1, initial=np.inf) > CLEAR - NEAR
        )


def wall_tops(crown: Crown, mesh: ShellMesh) -> WallTops:
    z, ends = mesh.nodes[:, 2], np.dstack([mesh.elements, graph.next_corners(mesh.elements)])
    level = z[np.abs(z - crown.underside).argmin()]
    found = (np.abs(z[ends] - level) < NEAR).all(axis=2) & (mesh.elements >= 0)
    element, side = np.nonzero(found & (mesh.centres[:, 2:] < level - NEAR))
    meets = len(element) and abs(level - crown.underside) < SLIVER + NEAR
    validate(meets, "crown_wall", "this structure has no wall whose top could carry it")
    nodes, singular = ends[element, side], [np.zeros((0, 3))]
    start, end = mesh.nodes[nodes].transpose(1, 0, 2)
    covered = np.minimum(start[:, 1], end[:, 1]) < crown.base_back
    for axis, plane in [(1, crown.base_back), *((0, x) for x, _ in crown.segments[1:])]:
        before, after = start[:, axis] - plane, end[:, axis] - plane
        crossing = (np.minimum(before, after) < NEAR) & (np.maximum(before, after) > NEAR) & covered
        share = before[crossing] / (before - after)[crossing]
        singular.append(start[crossing] + share[:, None] * (end - start)[crossing])
    return WallTops(element, nodes, np.vstack(singular))


def with_embedded_joint(crown: Crown, mesh: ShellMesh, part: Ints) -> tuple[ShellMesh, Ints]:
    """What lies within the crown wall is a joint, and a region of its own."""
    within = (mesh.centres[:, 2] > crown.underside + SLIVER / 4) & (mesh.centres[:, 1] < crown.base_back)
    if not within.any():
        return mesh, part
    region = np.unique(mesh.region + within * (mesh.region.max() + 1), return_inverse=True)[1]
    return replace(mesh, region=region), np.where(within, Part.JOINT, part)


def sections_under_crown(
    crown: Crown, mesh: ShellMesh, part: Ints, tops: WallTops
) -> Iterator[DesignSection]:
    """In each wall, the plain length that the crown wall covers."""
    plain, panel = part[tops.element] == Part.PLAIN, mesh.panel[tops.element]
    for number in np.unique(panel[plain]).tolist():
        edges, name = tops.nodes[plain & (panel == number)], mesh.panel_names[number]
        nodes, uses = np.unique(edges, return_counts=True)
        avoided = np.vstack([mesh.nodes[nodes[uses == 1]], tops.singular])
        points = np.vstack([mesh.nodes[nodes], _just_clear(mesh.nodes[edges], avoided)])
        chosen = (KDTree(avoided).query(points)[0] > CLEAR - NEAR) & (points[:, 1] < crown.base_back)
        if (chosen := chosen & crown.structure.clear_of_holes(name, points)).any():
            yield DesignSection(name, UNDER_CROWN_WALL, points[chosen], ("m22", "q2", "n22", "n12"))


def _just_clear(edges: Floats, avoided: Floats) -> Floats:
    """The edges' points at CLEAR from an avoided one. Nodes alone would make a peak depend on the mesh."""
    start, side = edges[:, :1], edges[:, 1:] - edges[:, :1]
    length = np.linalg.norm(side, axis=2)
    along = ((avoided - start) * side).sum(axis=2) / length
    reach = CLEAR**2 - ((avoided - start) ** 2).sum(axis=2) + along**2
    shares = (along + np.array([-1, 1])[:, None, None] * np.sqrt(np.abs(reach))) / length
    return (start + shares[..., None] * side)[(reach > 0) & (shares > 0) & (shares < 1)]
