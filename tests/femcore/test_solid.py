"""Ten-node tetrahedra and their section forces, against closed forms and statics."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from femcore.errors import MeshError
from femcore.solid.cuts import Cut, Gauge, Gauges
from femcore.solid.meshing import mesh_solid
from femcore.solid.system import Elasticity, SolidBed, SolidSystem, apply, swelling_loads
from femcore.solid.windows import line_weights
from models.geometry.faces import face, level, loft
from models.geometry.sampling import NO_CUTS, tiles

CONCRETE = Elasticity(np.array([3e7]), 0.2)


def box(x, y, z):
    return loft(np.array([level(x, y, height) for height in z]))


def spread(mesh, x, y, z, size=0.05):
    at, sides = tiles(face("", "top", level(x, y, z), (0, 0, 1)), NO_CUTS, size)
    return mesh.interpolation(at.points), at.points, sides, at.weights


@pytest.fixture(scope="module")
def footing():
    """A slab of 4 × 1 × 0.5 m, and a wall that stands into it."""
    return mesh_solid([[box((0, 4), (0, 1), (0, 0.5)), box((0, 0.5), (0, 1), (0.2, 5))]], 0.5)


def test_fused_bodies_are_filled_once_and_conform(footing):
    assert footing.volumes.min() > 0
    assert footing.volumes.sum() == pytest.approx(4 * 0.5 + 0.5 * 4.5)
    a, b, c = footing.nodes[footing.surface].swapaxes(0, 1)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(2 * 4.25 + 18)


def test_faces_that_leave_a_gap_are_refused():
    with pytest.raises(MeshError, match="do not close"):
        mesh_solid([[box((0, 1), (0, 1), (0, 1))[1:]]], 0.5)


def test_later_parts_are_bonded_to_the_first_but_not_to_each_other():
    lengths = [[box(x, (0, 1), (0.8, 2))] for x in ((0, 1), (1, 2))]
    mesh = mesh_solid([[box((0, 2), (0, 1), (0, 1))], *lengths], 0.5)
    assert np.bincount(mesh.part, mesh.volumes) == pytest.approx([2, 1, 1])
    base, left, right = (set(mesh.elements[mesh.part == part].ravel()) for part in range(3))
    assert base & left and base & right and left & right <= base


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.tuples(*[st.floats(-1, 6)] * 3))
def test_a_load_keeps_its_force_and_place_also_outside_the_solid(footing, point):
    weights = footing.interpolation(np.array([point]))
    assert weights.sum() == pytest.approx(1)
    assert (weights @ footing.nodes)[0] == pytest.approx(point, abs=1e-7)


@pytest.mark.parametrize("x", [0.5, 1.234])
def test_a_cut_gives_the_statics_of_a_free_body(footing, x):
    """10 kPa on the slab from x = 0.5 m on, held by 70 kPa with the same centre."""
    loads = [(spread(footing, (0.5, 4), (0, 1), 0.5), -10.0), (spread(footing, (2, 2.5), (0, 1), 0.0), 70.0)]
    cut = Cut(np.array([x, 0, 0.25]), np.eye(3))
    mix = np.zeros((2, 4, 3))
    mix[0, 0, 2], mix[1, 3, 0], mix[1, 1, 2] = 1, 1, -1
    gauges = Gauges(footing, CONCRETE, [Gauge(cut, *line_weights(footing, cut, 1.0), mix, np.arange(2))], 2)
    nodal, work = 0, 0
    for (*on, areas), pressure in loads:
        forces = np.outer(pressure * areas, [0, 0, 1])
        nodal, work = nodal + on[0].T @ forces, work + gauges.work(*on) @ forces.ravel()
    moved = SolidSystem(footing, CONCRETE, None).solve(nodal[:, :, None])
    overhang = x - 0.5
    assert work - gauges.rows @ moved.ravel() == pytest.approx([10 * overhang, 5 * overhang**2], abs=0.01)


def test_a_free_body_swells_without_stress(footing):
    first, shear = CONCRETE.lame(footing.part)
    stresses = np.outer(3 * first + 2 * shear, np.full(4, 1e-4))
    moved = SolidSystem(footing, CONCRETE, None).solve(swelling_loads(footing, stresses)[:, :, None])[:, :, 0]
    steps = np.diff(footing.nodes, axis=0)
    assert (np.diff(moved, axis=0) * steps).sum(axis=1) == pytest.approx(
        1e-4 * (steps**2).sum(axis=1), abs=1e-8
    )


def test_a_stiff_footing_lifts_off_to_a_triangle_of_pressure(footing):
    """100 kN at 1 m from the edge bear on 3 m, with 2 × 100 / 3 kPa at the edge."""
    interpolation, points, _, areas = spread(footing, (0, 4), (0, 1), 0.0)
    bed = SolidBed(points, interpolation, np.outer(100 * areas, [0.5, 0.5, 1]))
    system, load = SolidSystem(footing, CONCRETE, bed), footing.interpolation(np.array([[1, 0.5, 0.5]]))
    linear = system.solve((load.T @ np.array([[0, 0, -100.0]]))[:, :, None])
    forces = system.lift_off(apply(interpolation, linear))[1]
    assert forces[:, 2, 0] / areas == pytest.approx(200 / 3 * (1 - points[:, 0] / 3).clip(0), abs=0.2)
