"""Every action reaches the mesh in balance."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import quayfem
from loads.formula import collected_warnings
from models.actions.staging import stage_loads
from models.stages.factors import combine_cases
from models.stages.registry import build_load_cases
from quayfem.analysis.equilibrium import balances
from quayfem.model.tables import MeshOptions
from quayfem.solution.solver import Solver
from quayfem.solution.solving import Supports, solve_supports

EXAMPLES = Path(__file__).parents[2] / "examples"
ICE = {"thickness": 0.1, "temperature": 0.0}
QUAY = {
    "structure.haunch": 0.2,
    "structure.front_toe": {"length": 1.0, "root": 0.7, "tip": 0.4},
    "prism": {"material": "rubble", "top_width": 2.0},
    "surcharge": {"berth": "general_cargo", "apron_width": 5.3},
    "crane": {"code": "Mh-2-25", "front_rail": 1.0, "gauge": 5.85, "rear_rail_on": "back_wall"},
    "berthing": {"force": 300.0, "squeezing": 50.0, "member": "front_wall", "level": 0.5},
    "mooring.force": 200.0,
    "ice": ICE,
    "temperature": [{"change": 20.0}, {"gradient": 10.0, "members": ["front_wall"]}],
    "launch.speed": 2.0,
    "stages.floating": {"wave_height": 1.0},
}
OBLIQUE = {"directions": [30.0]}
PIER = {
    "wave": {"height": 1.5, "period": 5.0} | OBLIQUE,
    "ice": ICE | OBLIQUE,
    "current": {"speed": 1.0} | OBLIQUE,
    "mooring": {"force": 200.0} | OBLIQUE,
    "berthing": {"force": 300.0} | OBLIQUE,
}


def solve(structure):
    """Each load arrangement once, by itself."""
    site, staged = structure.site, stage_loads(structure.site, structure.case_set.cases)
    combinations = [
        c
        for c in combine_cases(site, structure.case_set)
        if c.state == "characteristic" and " + " not in c.name
    ]
    supports, solver = Supports(site.conditions.bed, 0.55), Solver(site, MeshOptions(size=1.2))
    fields = solve_supports(supports, solver, staged, tuple(combinations))
    return balances(site, staged, fields), fields.bases, fields.mesh


@pytest.mark.parametrize(
    ("values", "pier", "round_deck"), [(QUAY, False, False), (PIER, True, False), (PIER, True, True)]
)
def test_equilibrium(loaded, values, pier, round_deck):
    structure = loaded(values, pier, round_deck)
    found, *_ = solve(structure)
    assert len(found) == len(structure.case_set.cases)
    assert max(case.equilibrium_error for case in found) < 1e-4


def test_a_caisson_that_warms_evenly_grows_without_force(loaded):
    """With its haunches, joints and tapered toe, on a bed that does not grip."""
    shape = {key: value for key, value in QUAY.items() if key.startswith("structure")}
    quay = loaded(shape | {"temperature.change": 20.0, "bed.reaction": "linear"})
    _, (solved,), mesh = solve(quay)
    column = solved.columns[
        solved.cases.tolist().index(quay.case_set.cases.index(quay.case("temperature", "state 1")))
    ]
    restrained = 3e7 * 0.3 * 2e-4 / 0.8
    assert abs(solved.forces[:, :, column]).max() < 1e-7 * restrained
    assert np.ptp(solved.movements[:, :, column], axis=0) == approx(2e-4 * np.ptp(mesh.nodes, axis=0))
    assert quay.factor("temperature") == 1.4
    assert any("code's method leaves it out" in text for text in quay.advice)


def test_a_sunlit_ring_cannot_curl(loaded):
    """Far from its ends a cylinder has m11 = m22 = −E α ΔT t² / 12 (1 − ν) (Timoshenko)."""
    sun = {"gradient": 10.0, "members": ["outer_wall"]}
    pier = loaded({"temperature": sun, "structure.height": 16.0, "crown_wall": None}, True, True)
    _, (solved,), mesh = solve(pier)
    column = solved.columns[
        solved.cases.tolist().index(pier.case_set.cases.index(pier.case("temperature", "state 1")))
    ]
    middle = abs(mesh.nodes[mesh.points.node, 2]) < 1
    assert solved.forces[middle, 3:5, column] == approx(-3e7 * 1e-4 * 0.4**2 / 9.6, rel=5e-3)


def test_the_examples_actions_are_read_without_scipy_or_numba():
    script = (
        "import sys, quayfem;"
        "[quayfem.load(path) for path in sys.argv[1:]];"
        "print(sorted({'scipy', 'numba'} & set(sys.modules)))"
    )
    paths = [str(EXAMPLES / name) for name in ("many-loads.toml", "pier.toml")]
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"


@pytest.mark.parametrize(
    ("name", "actions"),
    [
        (
            "many-loads",
            "crane crane_earth mooring berthing squeezing ice temperature towing_wave",
        ),
        ("pier", "wave_crest wave_trough current ice mooring berthing surcharge"),
    ],
)
def test_the_examples_combine_their_actions(name, actions):
    site = quayfem.load(EXAMPLES / f"{name}.toml").build_site()
    with collected_warnings():
        case_set = build_load_cases(site)
    combined = {case for combination in combine_cases(site, case_set) for case in combination.factors}
    assert set(actions.split()) <= {case_set.cases[case].action.name for case in combined}
