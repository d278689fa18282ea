"""Forces per metre, in panel axes, from displacements.

Inside a region a parabola is fitted to the elements' mean forces, and the shears are the slopes of the
moments (a thin element's own shear strains miss the share of the twist). On its boundary, where design
values are read, the forces across the edge come from the equilibrium of the elements beside it, which
converges much faster than any extrapolation.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from femcore import graph
from femcore.anchors import anchor
from femcore.arrays import Flags, Floats, Ints
from femcore.element import Workspace, clear, new_workspace, rows_to_global, stiffness, strain_matrices
from femcore.errors import MeshError
from femcore.fitting import from_element_means, from_result_points
from femcore.jit import in_parallel, kernel, over_range, thread_count
from femcore.mesh import ShellMesh
from femcore.static import Solution

CHUNK = 256  # boundary points whose load cases fit in the processor's cache
STRAIGHT = np.cos(np.radians(25))  # a boundary that turns more than this has a corner


def element_forces(mesh: ShellMesh, displacements: Floats) -> Floats:
    """Mean n11, n22, n12, m11, m22 and m12, as (elements, 6, cases)."""
    return _about_mid_plane(_mean_forces(mesh, displacements), mesh.offset)


def point_forces(mesh: ShellMesh, solution: Solution) -> Floats:
    """Forces (result points, 8, cases) in the order of COMPONENTS, never averaged between regions.

    A load on a result point counts as acting inside its region. So on an edge that carries a line load,
    the force across the edge is the one just outside that load: zero, if the edge is otherwise free.
    """
    means = _mean_forces(mesh, solution.displacements)
    means[:, :2] += solution.squeezing[:, :1]
    means[:, 3:5] += solution.squeezing[:, 1:]
    return from_means(mesh, means, solution.displacements, solution.loads)


def in_narrow_strip(mesh: ShellMesh) -> Flags:
    """The elements that span their region. No slope can be fitted across them, so their shears lack it."""
    inside = np.append(~_on_boundary(mesh, _boundary_of(mesh)), False)
    return np.asarray(~inside[mesh.points.corners].any(axis=1))


def from_means(mesh: ShellMesh, means: Floats, displacements: Floats, loads: Floats) -> Floats:
    """The same as `point_forces`, from mean forces (elements, 6, cases) about the mesh.

    The boundaries are balanced against the nodal forces of `displacements`, less `loads`.
    """
    boundary = _boundary_of(mesh)
    on_boundary = _on_boundary(mesh, boundary)
    fit, along_1, along_2 = from_element_means(mesh, on_boundary)
    forces = np.empty((len(on_boundary), 8, means.shape[2]))

    weights = np.array([fit.data, along_1.data, along_2.data])
    over_range(_fitted, len(forces), *graph.rows(fit), weights, means, forces)
    _balance_boundary(mesh, displacements, loads, boundary, forces)
    return _about_mid_plane(forces, fit @ mesh.offset)


def sampler(mesh: ShellMesh, points: Floats, candidates: Ints) -> sparse.csr_array:
    """The matrix that gives values at points, on or in the candidate elements, from result points."""
    anchors = anchor(mesh, points, candidates)
    across = np.einsum("pk,pk->p", anchors.arms, mesh.axes[anchors.element, 2])
    beside = np.sqrt(np.maximum((anchors.arms**2).sum(axis=1) - across**2, 0))
    outside = np.maximum(np.abs(across), beside) > mesh.thickness[anchors.element]
    if outside.any():
        panel = mesh.panel_names[mesh.panel[anchors.element[outside.argmax()]]]
        raise MeshError(
            f"the point {np.reshape(points, (-1, 3))[outside.argmax()].tolist()} is not in {panel}"
        )
    return from_result_points(mesh, anchors)


def forces_at(mesh: ShellMesh, forces: Floats, panel: str, points: Floats) -> Floats:
    """Forces (points, 8, cases) anywhere in a panel, from `point_forces`."""
    return _apply(sampler(mesh, points, mesh.elements_of(panel)), forces)


def _apply(matrix: sparse.csr_array, values: Floats) -> Floats:
    return (matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def _about_mid_plane(forces: Floats, offset: Floats) -> Floats:
    shifted = np.flatnonzero(offset)
    forces[shifted, 3:6] -= offset[shifted, None, None] * forces[shifted, :3]
    return forces


def _mean_forces(mesh: ShellMesh, displacements: Floats) -> Floats:
    forces = np.zeros((len(mesh.elements), 6, displacements.shape[2]))
    arrays = mesh.nodes, mesh.elements, mesh.axes, mesh.section, mesh.section_matrices
    displacements = np.ascontiguousarray(displacements)
    over_range(
        lambda start, stop: _means(start, stop, *arrays, displacements, forces, new_workspace()), len(forces)
    )
    return forces


@dataclass(frozen=True, eq=False)
class _Boundary:
    """The element edges that bound a region."""

    element: Ints
    ends: Ints  # (edges, 2) result points
    length: Floats
    normal: Floats  # (edges, 2): outward, in panel axes


def _boundary_of(mesh: ShellMesh) -> _Boundary:
    corners = mesh.points.corners
    following = np.where(corners[:, 3:] < 0, corners[:, [1, 2, 0, 0]], corners[:, [1, 2, 3, 0]])
    element, side = np.nonzero(corners >= 0)
    ends = np.sort(np.column_stack([corners[element, side], following[element, side]]), axis=1)
    _, first, uses = np.unique(ends[:, 0] * len(mesh.points.node) + ends[:, 1], True, False, True)
    element, ends = element[first[uses == 1]], ends[first[uses == 1]]
    places = mesh.nodes[mesh.points.node[ends]] - mesh.centres[element, None]
    start, stop = np.einsum("eik,ejk->jei", mesh.axes[element, :2], places)
    length = np.linalg.norm(stop - start, axis=1)
    normal = (stop - start)[:, ::-1] * [1, -1] / length[:, None]
    return _Boundary(element, ends, length, normal * np.sign((normal * start).sum(axis=1, keepdims=True)))


def _on_boundary(mesh: ShellMesh, boundary: _Boundary) -> Flags:
    return np.bincount(boundary.ends.ravel(), minlength=len(mesh.points.node)) > 0


def _traction_matrices(normal: Floats) -> Floats:
    """(edges, 5, 8): force along axes 1, 2 and 3, and moments like m1n and m2n, from the components."""
    n1, n2 = normal.T
    matrices = np.zeros((len(normal), 5, 8))
    for row, (with_n1, with_n2) in enumerate([(0, 2), (2, 1), (6, 7), (3, 5), (5, 4)]):
        matrices[:, row, with_n1], matrices[:, row, with_n2] = n1, n2
    return matrices


def _balance_boundary(
    mesh: ShellMesh, displacements: Floats, loads: Floats, boundary: _Boundary, forces: Floats
) -> None:
    """Correct `forces` so that the tractions along each boundary give the nodal forces of its elements."""
    here, beside = boundary.ends.ravel(), boundary.ends[:, ::-1].ravel()
    order = np.argsort(here, kind="stable")
    points, first, edges = np.unique(here[order], return_index=True, return_counts=True)
    pair = order[np.column_stack([first, first + 1])[edges == 2]]
    straight = (boundary.normal[pair[:, 0] // 2] * boundary.normal[pair[:, 1] // 2]).sum(axis=1) > STRAIGHT
    points, pair = points[edges == 2][straight], pair[straight]
    if not len(points):
        return
    edge, neighbour = pair // 2, beside[pair]

    nodal = _internal_forces(mesh, displacements, points)
    axes = mesh.axes[boundary.element[edge]].mean(axis=1)
    to_local = np.zeros((len(points), 5, 6))
    to_local[:, :3, :3] = axes
    to_local[:, 3:, 3:] = axes[:, [1, 0]] * [[1], [-1]] * np.sign(np.linalg.det(axes))[:, None, None]
    first_edge, second_edge = (
        _edge_shares(mesh, boundary, edge[:, side], edge[:, 1 - side], points, neighbour[:, side])
        for side in range(2)
    )
    shares = first_edge[0] + second_edge[0], first_edge[1], second_edge[1]

    normal = (boundary.normal[edge] * boundary.length[edge][:, :, None]).sum(axis=1) / 2
    width = np.linalg.norm(normal, axis=1)
    poisson = np.array([section.poisson for section in mesh.sections])[
        mesh.section[boundary.element[edge[:, 0]]]
    ]
    change = _least_change(normal / width[:, None], poisson) / width[:, None, None]
    correction = np.empty((len(points), *forces.shape[1:]))

    def find(own: slice) -> None:
        loaded = points[own] < len(loads)
        nodal[own][loaded] -= loads[points[own][loaded]]
        missing = to_local[own] @ nodal[own]
        for share, source in zip(shares, (points[own], *neighbour[own].T), strict=True):
            missing -= share[own] @ forces[source]
        np.matmul(change[own], missing, out=correction[own])

    def apply(own: slice) -> None:
        forces[points[own]] += correction[own]

    chunks = [slice(start, start + CHUNK) for start in range(0, len(points), CHUNK)]
    in_parallel(find, chunks)
    _smooth_where_irregular(mesh, points, neighbour, width, correction)
    in_parallel(apply, chunks)
    # A corner's nodal force mixes two edges, so it takes the corrections of its neighbours on both.
    is_corner = ~np.isin(neighbour, points)
    taken = np.array([1, 1, 0.5, 1, 1, 0.5, 1, 1])[:, None]
    np.add.at(forces, neighbour[is_corner], taken * correction[np.nonzero(is_corner)[0]])


def _edge_shares(
    mesh: ShellMesh, boundary: _Boundary, edge: Ints, other: Ints, here: Ints, there: Ints
) -> list[Floats]:
    """What the tractions on `edge` give to the point `here`, which `other` shares.

    Gives two matrices (edges, 5, 8), on the forces `here` and on those `there`.
    """
    normal, length, element = boundary.normal[edge], boundary.length[edge, None], boundary.element[edge]
    tractions = _traction_matrices(normal)
    near, far = tractions @ np.eye(8, 16), tractions @ np.eye(8, 16, 8)
    # With those of the other edge, these weights integrate a parabola against the node's hat function.
    ratio = np.minimum(boundary.length[other, None] / length, 3.0)[:, :, None]
    shares = length[:, :, None] * (near / 2 + (1 + ratio - ratio**2) / 12 * (far - near))

    # The edge bends as a Timoshenko beam. So a slender one passes on its twisting moment as a pair of
    # forces, as in Kirchhoff's effective shear.
    step = mesh.nodes[mesh.points.node[there]] - mesh.nodes[mesh.points.node[here]]
    along = np.einsum("eik,ek->ei", mesh.axes[element, :2], step) / length
    diagonal = np.einsum("sii->si", mesh.section_matrices)
    bending = diagonal[:, 3:5] - mesh.section_matrices[:, [0, 1], [3, 4]] ** 2 / diagonal[:, :2]
    flexural, shear = (
        (along**2 * part[mesh.section[element]]).sum(1, keepdims=True) for part in (bending, diagonal[:, 6:])
    )
    mean = (near + far) / 2
    mean[:, 3:] -= mesh.offset[element, None, None] * mean[:, :2]
    pair = np.einsum("ei,eic->ec", along, mean[:, 3:]) / (1 + 12 * flexural / (shear * length**2))
    shares[:, 2] += pair
    shares[:, 3:] -= along[:, :, None] * (pair * length / 2)[:, None]
    return [shares[:, :, :8], shares[:, :, 8:]]


def _smooth_where_irregular(
    mesh: ShellMesh, points: Ints, neighbour: Ints, width: Floats, correction: Floats
) -> None:
    """Beside elements that are not parallelograms nodal forces zigzag along an edge: share them out."""
    corners = mesh.corners
    skew = ((corners[:, 0] - corners[:, 1] + corners[:, 2] - corners[:, 3]) ** 2).sum(axis=1)
    chosen = np.flatnonzero(np.isin(points, mesh.points.corners[skew > 1e-4 * mesh.areas]))
    beside = np.searchsorted(points, neighbour[chosen]).clip(max=len(points) - 1)
    beside = np.where(points[beside] == neighbour[chosen], beside, chosen[:, None])
    around = np.column_stack([chosen, chosen, beside])
    weights = width[around] / width[around].sum(axis=1, keepdims=True)
    correction[chosen] = np.einsum("pn,pnkc->pkc", weights, correction[around])


def _least_change(normal: Floats, poisson: Floats) -> Floats:
    """(points, 8, 5): the change of components that adds given tractions and no strain along the edge.

    The twisting moment is left as fitted: nodal forces cannot tell it from the shear of a slender element.
    """
    tangent = normal[:, ::-1] * [-1, 1]

    def symmetric(a: Floats, b: Floats) -> Floats:
        return np.column_stack([a * b, (a[:, 0] * b[:, 1] + a[:, 1] * b[:, 0]) / 2])

    direct = symmetric(normal, normal) + poisson[:, None] * symmetric(tangent, tangent)
    across = direct[:, :, None] * normal[:, None]
    sheared = across + 2 * symmetric(normal, tangent)[:, :, None] * tangent[:, None]
    change = np.zeros((len(normal), 8, 5))
    change[:, :3, :2], change[:, 3:6, 3:], change[:, 6:, 2] = sheared, across, normal
    return change


def _internal_forces(mesh: ShellMesh, displacements: Floats, points: Ints) -> Floats:
    """The sum of K u over the elements at each of the result points."""
    slot = np.full(len(mesh.points.node) + 1, -1)
    slot[points] = np.arange(len(points))
    slots = slot[mesh.points.corners].astype(np.int64)
    nodal = np.zeros((len(points), 6, displacements.shape[2]))
    arrays = mesh.nodes, mesh.elements, mesh.axes, mesh.section, mesh.section_matrices
    # Regions share no result point, so threads that take whole regions never collide.
    thread = np.where(slots.max(axis=1) >= 0, mesh.region % thread_count(), -1)
    in_parallel(
        lambda chosen: _nodal(chosen, slots, *arrays, displacements, nodal, new_workspace()),
        (np.flatnonzero(thread == number) for number in range(thread_count())),
    )
    return nodal


@kernel
def _fitted(
    start: int, stop: int, starts: Ints, columns: Ints, weights: Floats, means: Floats, forces: Floats
) -> None:
    """n and m from the fit's values, and q from its slopes along the two axes."""
    cases = means.shape[2]
    for p in range(start, stop):
        clear(forces[p])
        for index in range(starts[p], starts[p + 1]):
            e, value, along_1, along_2 = (
                np.uint64(columns[index]),
                weights[0, index],
                weights[1, index],
                weights[2, index],
            )
            for k in range(6):
                for c in range(cases):
                    forces[p, k, c] += value * means[e, k, c]
            for c in range(cases):
                forces[p, 6, c] += along_1 * means[e, 3, c] + along_2 * means[e, 5, c]
                forces[p, 7, c] += along_1 * means[e, 5, c] + along_2 * means[e, 4, c]


@kernel
def _means(
    start: int, stop: int, nodes: Floats, elements: Ints, axes: Floats, section: Ints, sections: Floats,
    u: Floats, forces: Floats, work: Workspace,
) -> None:  # fmt: skip
    for e in range(start, stop):
        matrix = sections[section[e]]
        count = strain_matrices(nodes, elements[e], axes[e], matrix, work)
        area = 0.0
        for g in range(count):
            area += work.weights[g]
        clear(work.local)
        for row in range(6):
            for k in range(6):
                if matrix[row, k] != 0.0:
                    for g in range(count):
                        factor = matrix[row, k] * work.weights[g] / area
                        for j in range(24):
                            work.local[j, row] += factor * work.strains[g, k, j]
        rows_to_global(count, work.transform, work.local, work.matrix)
        for a in range(count):
            node = np.uint64(elements[e, a])
            for row in range(6):
                b = work.matrix[6 * a :, row]
                b0, b1, b2, b3, b4, b5 = b[0], b[1], b[2], b[3], b[4], b[5]
                for c in range(u.shape[2]):
                    moved = b0 * u[node, 0, c] + b1 * u[node, 1, c] + b2 * u[node, 2, c]
                    forces[e, row, c] += moved + b3 * u[node, 3, c] + b4 * u[node, 4, c] + b5 * u[node, 5, c]


@kernel
def _nodal(
    chosen: Ints, slots: Ints, nodes: Floats, elements: Ints, axes: Floats, section: Ints, sections: Floats,
    u: Floats, nodal: Floats, work: Workspace,
) -> None:  # fmt: skip
    for e in chosen:
        count = stiffness(nodes, elements[e], axes[e], sections[section[e]], work)
        for i in range(6 * count):
            slot = slots[e, i // 6]
            if slot < 0:
                continue
            for j in range(6 * count):
                factor, node = work.matrix[i, j], elements[e, j // 6]
                if factor != 0.0:
                    for c in range(u.shape[2]):
                        nodal[slot, i % 6, c] += factor * u[node, j % 6, c]
