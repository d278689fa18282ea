"""The brick, its links, and a solid that is tied to a shell or rests on it."""

import numpy as np
import pytest
from pytest import approx

import femcore
from femcore.elements import brick
from femcore.mesh.prism import PrismMesh
from femcore.mesh.shell import resultant
from femcore.solve.friction import combine_with_friction
from femcore.solve.tied import TiedSolid
from models.geometry.polygon import trapezoids

ALONG_X = np.eye(3)[[1, 2, 0]]
PENTAGON = np.array([(0, 0), (3, 0), (3, 1), (1, 2.5), (-0.5, 2)], float)


def test_a_constant_strain_has_its_exact_energy_in_bricks_and_wedges():
    mesh = PrismMesh(trapezoids(PENTAGON, [2.0]), (np.array([0, 1, 2.5]),), ALONG_X, 3e7, 0.2)
    gradient = np.random.default_rng(1).normal(size=(3, 3))
    strain, moved = (gradient + gradient.T) / 2, (mesh.places @ gradient.T).reshape(-1, 60, 1)
    forces = np.zeros_like(mesh.nodes)
    np.add.at(forces, mesh.elements, (brick.stiffness(mesh) @ moved).reshape(-1, 20, 3))
    density = 3e7 / 1.2 * ((strain**2).sum() + 0.2 / 0.6 * strain.trace() ** 2)
    assert (forces * (mesh.nodes @ gradient.T)).sum() == approx(density * 6.375 * 2.5)
    inside = (np.abs(mesh.nodes - [1.0, 1.0, 1.0]) < 0.3).all(axis=1)
    assert inside.any() and forces[inside] == approx(0, abs=1e-4)


def test_a_link_keeps_the_line_of_action_inside_the_solid_and_outside():
    mesh = PrismMesh(trapezoids(PENTAGON), (np.array([0, 1, 2.5]),), ALONG_X, 3e7, 0.2)
    points, forces = np.random.default_rng(2).uniform(-1, 4, size=(2, 50, 3))
    loads = (brick.link_matrix(mesh, points).T @ forces.ravel()).reshape(-1, 3, 1)
    assert resultant(mesh.places.reshape(-1, 3), loads) == approx(resultant(points, forces[:, :, None]))


def block_on_a_plate(height, modulus, ties_per_side, stiffness):
    """1 m by 2 m in plan, on a plate that is held everywhere."""
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 2, 0], [0, 2, 0.0]])
    shell = femcore.mesh_patches(
        [femcore.Patch("plate", corners, np.eye(3), femcore.Section(0.2, 3e7, 0.2))], 1.0
    )
    section = trapezoids(
        np.array([(0, 0), (2, 0), (2, height), (0, height)], float), (), np.arange(0, height, 2.0)
    )
    shares = (np.arange(ties_per_side) + 0.5) / ties_per_side
    points = np.array([(x, 2 * y, 0.0) for x in (0.21, 0.79) for y in shares])
    ties = femcore.Springs(points, femcore.anchor(shell, points), np.full(points.shape, stiffness))
    solid = TiedSolid(shell, PrismMesh(section, (np.array([0.0, 1.0]),), ALONG_X, modulus, 0.0), ties)
    return femcore.ShellSystem(shell, np.ones((len(shell.nodes), 6), bool), solid=solid), solid


def solve(system, point, force):
    on_bricks = system.solid.brick_loads(np.array([point]), np.array([force]))[:, :, None]
    return system.solve(np.zeros((len(system.mesh.nodes), 6, 1)), brick_loads=on_bricks)


def test_a_cantilever_bends_as_timoshenkos_and_its_cuts_balance():
    system, solid = block_on_a_plate(20.0, 3e7, 8, 1e13)
    solution = solve(system, (0.5, 1.0, 20.0), (0.0, 100.0, 0.0))
    tip = solution.solid_displacements[solid.bricks.nodes[:, 2] > 19.9, 1, 0].mean()
    assert tip == approx(100 * 20**3 / (3 * 3e7 * 8 / 12) + 100 * 20 / (5 / 6 * 1.5e7 * 2), rel=5e-3)
    places = solid.bricks.places
    cut = ((places[:, :, 2].mean(axis=1, keepdims=True) > 8) & (places[:, :, 2] == 8)).ravel()
    held = resultant(places.reshape(-1, 3)[cut] - (0.5, 1, 8), solution.brick_forces[cut])[:, 0]
    assert held == approx([0, -100, 0, 1200, 0, 0], abs=1e-3)
    assert solution.support[:3, 0] == approx([0, -100, 0], abs=1e-3)


@pytest.mark.parametrize("shear", [0.0, 45.0])
def test_a_rigid_block_that_rests_bears_on_a_triangle(shear):
    """The resultant lies 0.4 m from the edge, so 1.2 m bear, and each tie slides within its friction."""
    system, solid = block_on_a_plate(1.0, 3e9, 40, 1e4)
    stuck = solve(system, (0.5, 0.4, 0.0), (0.0, shear, -100.0)).tie_forces
    found = combine_with_friction(system, stuck, 0.6)
    forces, y = (stuck + found.added.tie_forces @ found.weights)[:, :, 0], solid.ties.points[:, 1]
    peak = 2 * 100 / 1.2 * 0.05 / 2
    assert forces[:, 2] == approx(peak * np.maximum(1 - y / 1.2, 0), abs=0.02 * peak)
    assert (np.hypot(*forces[:, :2].T) < 0.6 * forces[:, 2] + 0.02 * peak).all()
    assert forces.sum(axis=0) == approx([0, -shear, 100], abs=1e-4) and not (found.slides | found.tips).any()


def test_a_block_that_slides_or_tips_is_told():
    system, _ = block_on_a_plate(1.0, 3e9, 10, 1e4)
    loads = [((0.5, 1.0, 0.0), (0.0, 70.0, -100.0)), ((0.5, 0.5, 1.0), (0.0, -55.0, -100.0))]
    found = combine_with_friction(system, np.dstack([solve(system, *load).tie_forces for load in loads]), 0.6)
    assert (found.slides.tolist(), found.tips.tolist()) == ([True, False], [False, True])
