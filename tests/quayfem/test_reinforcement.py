import numpy as np
import pytest

import quayfem
from verification.caisson import example


def afloat(**values):
    square = {
        "structure.length": 8.9,
        "structure.width": 8.9,
        "structure.cells_along": 2,
        "structure.cells_across": 2,
    }
    square |= {
        "structure.height": 24.0,
        "structure.base_slab": 0.3,
        "concrete.grade": "C35",
        "mesh.size": 1.0,
    }
    return quayfem.analyse(example("floating-caisson", probe=None, **square | values))


@pytest.fixture(scope="module")
def result():
    return afloat()


def test_the_code_methods_slab_steel_is_that_of_the_stress_block(result):
    moment = 1.2 * 0.0513338 * (10.25 * result.stages["floating"]["draft"] - 25 * 0.3) * 4.0**2
    row = next(
        r
        for r in result.steel.rows
        if (r["method"], r["panel"], r["layer"]) == ("code method", "base_slab", "outer_1")
    )
    depth = 0.3 - 0.05 - row["bar_mm"] / 2000
    block = depth - np.sqrt(depth**2 - 2 * moment / 16700)
    assert row["required_mm2"] == pytest.approx(16700 * block / 0.36, rel=0.02)
    assert row["provided_mm2"] == pytest.approx(250 * np.pi * row["bar_mm"] ** 2 / row["spacing_mm"])
    assert row["provided_mm2"] >= row["required_mm2"] and row["crack_mm"] <= row["crack_limit_mm"] == 0.3


def test_one_size_of_bar_weighs_what_its_mats_do():
    steel = afloat(reinforcement={"diameters_mm": [20.0], "spacings_mm": [100.0]}).steel
    mid_surfaces = 8.55**2 + 6 * 8.55 * 23.85
    tonnes = 4 * 10 * np.pi * 0.01**2 * 7.85 * mid_surfaces
    assert steel.quantities == pytest.approx({"steel_fem_t": tonnes, "steel_code_t": tonnes})


def test_the_bars_cover_the_maps_away_from_corners(result):
    mesh = result.fields.mesh
    places, panel = mesh.nodes[mesh.points.node], mesh.panel[mesh.points.element]
    middle = (panel == mesh.panel_names.index("front_wall")) & (np.abs(places[:, 2] - 3) < 0.8)
    row = next(r for r in result.steel.rows if (r["panel"], r["layer"]) == ("front_wall", "outer_1"))
    assert 700 < result.steel.maps["steel_outer_1"][middle].max() <= 1.02 * row["required_mm2"]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"reinforcement": {"diameters_mm": [8.0]}}, "no bars on offer"),
        ({"structure.base_slab": 0.17}, "crushes"),
        ({"structure.partition": 0.1}, "no room for the cover"),
    ],
)
def test_what_cannot_be_reinforced_fails_with_its_reason(values, reason):
    check = next(
        check for check in afloat(**values).checks if check.name == "reinforcement (finite elements)"
    )
    assert not check.passed and reason in check.reason and np.isfinite(check.utilisation)


def test_shear_beyond_the_concrete_needs_stirrups_or_fails():
    heavy = {"structure.height": 34.0}
    allowed, refused = (afloat(**heavy, reinforcement={"stirrups": flag}) for flag in (True, False))
    with_stirrups, without = (
        next(c for c in r.checks if c.name.startswith("shear")) for r in (allowed, refused)
    )
    assert without.capacity == pytest.approx(0.7 * 1570 * (0.3 - 0.074) / 1.1)
    assert not without.passed and with_stirrups.passed
    assert any("needs stirrups" in warning for warning in allowed.warnings)
