import shutil
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.calculix import read_tables, run
from femcore import MeshError, ShellSystem, Springs, anchor, mesh_patches, write_deck
from femcore.mesh.prism import PrismMesh
from femcore.mesh.shell import resultant
from femcore.solve.tied import TiedSolid
from verification.shapes import (
    SLAB,
    WALL,
    at,
    bed,
    box_patches,
    difference,
    grid,
    holding,
    shuffled,
    slab,
    uniform,
)

needs_ccx = pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX is not installed")
AWKWARD = '沉箱, "A"\n*STEP\r\n*BOUNDARY ' + "long" * 500


@needs_ccx
def test_every_support_balances_its_step_whatever_the_names(tmp_path):
    mesh, rng = mesh_patches(box_patches(window=True), 0.8), np.random.default_rng(0)
    soft, stiff = bed(mesh, 1e4, 0.25), bed(mesh, 1e6, 0.4)
    names = (AWKWARD, "前墙", "后墙", "a,b", "A B", "")
    mesh = replace(mesh, panel_names=names, sections=(replace(WALL, offset=0.1), SLAB))
    loads = rng.normal(size=(len(mesh.points.node), 6, 1))
    balanced = ShellSystem(mesh).solve(loads).loads[:, :, 0]
    steps = {
        AWKWARD: loads[:, :, 0],
        "*free": balanced,
        "stiff": mesh.at_nodes(loads)[:, :, 0],
        "none": 0 * balanced,
    }
    deck = tmp_path / "job.inp"
    notes = write_deck(
        deck, mesh, steps, springs=soft, title=AWKWARD, supports={"*free": None, "stiff": stiff}
    )
    tables = read_tables(run(deck))

    applied, count = resultant(mesh.nodes[mesh.points.node], loads), len(soft.points)
    first, free, third, unloaded = (table[:, 1:, None] for table in tables["forces", "NGROUND"])
    assert difference(-resultant(soft.points, first[:count]), applied) < 1e-4
    assert difference(-resultant(stiff.points, third[count:]), applied) < 1e-4
    for idle in (first[count:], third[:count], free, unloaded):
        np.testing.assert_allclose(idle, 0, atol=1e-6)
    text = deck.read_text(encoding="utf-8")
    assert text.count("** Not carried: ") == len(notes)
    assert not any("do not balance" in note for note in notes)
    assert len({line for line in text.splitlines() if line.startswith("*ELEMENT, TYPE=S4")}) == len(names)


@needs_ccx
@pytest.mark.parametrize(
    ("changes", "axes"),
    [
        ({}, [0, 1, 2]),
        ({"offset": 0.1}, [0, 1, 2]),
        ({"bending": (4.0, 1.0), "shear": (3.0, 1.0)}, [2]),
        ({"bending": (2.0, 8.0), "membrane": (1.0, 4.0), "twist": 2.0}, [0, 1, 2]),
    ],
)
def test_sections_bend_and_stretch_alike(tmp_path, changes, axes):
    section = replace(WALL, thickness=0.2, **changes)
    mesh = shuffled(grid(lambda s, t: (4 * s, 3 * t, 0), (20, 16), section), np.random.default_rng(0))[0]
    fixed = holding((at(mesh, x=0) | at(mesh, y=0), "xyzXYZ"))
    loads = np.concatenate([uniform(mesh, np.eye(3)[axis]) for axis in axes], axis=2)
    write_deck(deck := tmp_path / "job.inp", mesh, {str(k): loads[:, :, k] for k in range(len(axes))}, fixed)
    moved = ShellSystem(mesh, fixed).solve(loads).displacements
    mid_plane = moved[:, :3] + np.cross(moved[:, 3:], [0, 0, -section.offset], axisa=1, axisc=1)
    tables = read_tables(run(deck))["displacements", "NSHELL"]
    for ours, theirs in zip(mid_plane.transpose(2, 0, 1), tables, strict=True):
        assert difference(ours, theirs[:, 1:]) < 0.02


@needs_ccx
def test_a_tied_solid_acts_in_its_steps_alone(tmp_path):
    """A cantilever wall under a beam of whole and triangular bricks, which is pushed back and twisted."""
    mesh = grid(lambda s, t: (4 * s, 0, 3 * t), (20, 16), WALL)
    section = np.array([[(-0.5, 3), (0.5, 3), (0.5, 4), (-0.5, 4)], [(0.5, 3), (1.5, 3), (0.5, 4), (0.5, 4)]])
    bricks = PrismMesh(section, (np.linspace(0, 4, 5),), np.eye(3)[[1, 2, 0]], WALL.modulus, WALL.poisson)
    points = np.array([(x, y, 3.0) for x in np.arange(0.1, 4, 0.2) for y in (-0.1, 0.1)])
    solid = TiedSolid(mesh, bricks, Springs(points, anchor(mesh, points), np.full(points.shape, 3e6)))
    fixed, push = holding((at(mesh, z=0) | at(mesh, z=0.375), "xyz")), uniform(mesh, [0, 10, 0])
    on_solid = solid.brick_loads(np.array([[3.0, 1.0, 3.2]]), np.array([[20.0, -30.0, 50.0]]))
    steps = dict.fromkeys(("before", "joined", "after"), push[:, :, 0])
    write_deck(
        deck := tmp_path / "job.inp", mesh, steps, fixed, solid=solid, solid_loads={"joined": on_solid}
    )
    tables = read_tables(run(deck))

    alone = ShellSystem(mesh, fixed).solve(push).displacements[:, :3, 0]
    joined = ShellSystem(mesh, fixed, solid=solid).solve(push, brick_loads=on_solid[:, :, None])
    assert difference(alone, joined.displacements[:, :3, 0]) > 0.5
    expected = alone, joined.displacements[:, :3, 0], alone
    for ours, theirs in zip(expected, tables["displacements", "NSHELL"], strict=True):
        assert difference(ours, theirs[:, 1:]) < 0.03
    assert difference(joined.solid_displacements[:, :, 0], tables["displacements", "NSOLID"][1][:, 1:]) < 0.03


def test_the_deck_says_what_it_cannot_carry(tmp_path):
    plain, deck = slab(2, 2, SLAB, 1.0), tmp_path / "job.inp"
    steps, fixed = {"push": np.outer(np.ones(9), np.eye(6)[2])}, holding((plain.nodes[:, 0] < 1.5, "xyz"))
    assert write_deck(deck, plain, steps, fixed) == []
    (note,) = write_deck(deck, replace(plain, sections=(replace(SLAB, bending=(4.0, 1.0)),)), steps, fixed)
    assert "stiffened zones of slab" in note
    assert "lifts off" in write_deck(deck, plain, steps, springs=bed(plain, 1e5))[0]
    assert "'push' do not balance" in write_deck(deck, plain, steps)[-1]


def test_bad_steps_are_refused_before_anything_is_written(tmp_path):
    mesh, deck, zero = slab(2, 2, SLAB, 1.0), tmp_path / "job.inp", np.zeros((9, 6))
    for steps, more, message in (
        ({}, {}, "at least one step"),
        ({"a": zero[:4]}, {}, "'a'. has shape"),
        ({"a": zero + np.nan}, {}, "not finite"),
        ({"a": zero}, {"supports": {"b": None}}, "no step: 'b'"),
        ({"a": zero}, {"solid_loads": {"b": zero}}, "solid_loads names no step: 'b'"),
        ({"a": zero}, {"solid_loads": {"a": zero}}, "needs a solid"),
        ({"a": zero, "b": zero}, {"supports": {"b": None}, "fixed": zero == 0}, "a deck per support"),
    ):
        with pytest.raises(MeshError, match=message):
            write_deck(deck, mesh, steps, **more)
    assert not deck.exists()
