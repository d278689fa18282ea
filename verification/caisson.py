"""The shell model of a caisson with its joint zones, at the default mesh.

`python -m benchmarks.solids` solves the 3D solids, and `tests/data/caisson_solids.json` keeps their values
and uncertainties. [Modelling](modelling.md#joints) says how the zones are derived.
"""

import json
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

import quayfem
from benchmarks.calculix import read_tables, run
from verification.caisson_solids import CASES, Reading, readings
from verification.case import Chapter, Comparison, Comparisons
from verification.peers import deformation
from verification.shapes import difference

ROOT = Path(__file__).parents[1]
chapter = Chapter("The caisson")


def example(name: str, **values: object) -> quayfem.Model:
    return quayfem.load(ROOT / "examples" / f"{name}.toml", values)


@chapter.case("The empty caisson afloat", "a 3D solid in CalculiX, `tests/data/floating_caisson_solid.json`")
def floating() -> Comparisons:
    """`examples/floating-caisson.toml`; moments in kN·m/m."""
    solid = json.loads((ROOT / "tests/data/floating_caisson_solid.json").read_text(encoding="utf-8"))
    result = quayfem.analyse(example("floating-caisson"))
    label = f"{result.mesh_size} m"
    yield Comparison("draft", solid["draft"], result.stages["floating"]["draft"], 1e-4, label)
    for name, (component, value) in solid["moments"].items():
        yield Comparison(name, value, result.probes[name][component], 0.03, label)


def _worst(names: list[str], wanted: Callable[[Reading], bool], limit: float) -> Comparisons:
    for name in names:
        found = [reading for reading in _readings(name) if wanted(reading)]
        if found:
            worst, size = max(found, key=lambda reading: abs(reading.error)), CASES[name]["structure"]
            what = f"wall {size['front_wall']}, slab {size['base_slab']}, haunch {size.get('haunch', 0)}"
            quantity = f"{name} ({what}): {worst.name}, {worst.solid:.1f} against {worst.shell:.1f}"
            yield Comparison(quantity, 0, worst.error, limit, f"worst of {len(found)}")


_readings = cache(readings)


@chapter.case("Moments on plain sections", "3D solids in CalculiX")
def plain_sections(names: list[str] = list(CASES)) -> Comparisons:  # noqa: B006
    """Twelve caissons with walls of 0.3 to 0.45 m, slabs of 0.4 to 0.9 m and cells of 3 to 5.3 m, with and
    without haunches and toes, afloat and filled on the bed: spans, support faces, the ends of haunches and
    the roots of toes. Each row is a case's worst moment, the solid's first. An error is positive on the safe
    side. It is taken on at least half the largest like moment in that member, since a moment near a change
    of sign has no useful relative error.
    """
    return _worst(names, lambda reading: reading.is_moment and not reading.through_haunch, 0.06)


@chapter.case("Shears and ties", "the same solids")
def forces(names: list[str] = list(CASES)) -> Comparisons:  # noqa: B006
    """The partition's tension, and the shears at support faces without a haunch."""
    return _worst(names, lambda reading: not reading.is_moment and not reading.through_haunch, 0.06)


@chapter.case("Cuts through a haunch", "the same solids")
def haunches(names: list[str] = list(CASES)) -> Comparisons:  # noqa: B006
    """Moments at a support's face under a haunch. The solid's cut also holds the load that bears on the
    haunch and passes straight into the support, which no plate carries: under fill the shell reads 3 to
    11 kN·m/m less at the foot of a wall, which is about that load's moment. At
    the end of the haunch they agree.
    """
    return _worst(names, lambda reading: reading.is_moment and reading.through_haunch, 0.06)


@chapter.case("Halving the mesh", "our own result at half the default size")
def halving(model: quayfem.Model | None = None) -> Comparisons:
    """`examples/caisson-quay.toml` with all its stages: each member's greatest ultimate design value of
    each force. Also the row of the comparison table that moves most, among those above 20 kN·m/m.
    """
    model = model or example("caisson-quay")
    coarse = quayfem.analyse(model)
    fine = quayfem.analyse(model.with_values({"mesh.size": coarse.mesh_size / 2}))
    label = f"{coarse.mesh_size} m"
    ours, finer = _governing(coarse), _governing(fine)
    for key, value in finer.items():
        yield Comparison(", ".join(key), value, ours[key], 0.02, label)
    rows = {(row.member, row.section, row.component): row.fem_design for row in coarse.comparison}
    pairs = {
        (row.member, row.section, row.component): row.fem_design
        for row in fine.comparison
        if abs(row.fem_design) > 20
    }
    key = max(pairs, key=lambda key: abs(rows[key] / pairs[key] - 1))
    yield Comparison(f"comparison: {', '.join(key)}", pairs[key], rows[key], 0.02, label)


def _governing(result: quayfem.Result) -> dict[tuple[str, str], float]:
    greatest: dict[tuple[str, str], float] = {}
    for value in result.design_values:
        if value.state == "ultimate":
            key = value.member, value.component
            greatest[key] = max(greatest.get(key, 0.0), abs(value.value))
    return greatest


@chapter.case("The examples in CalculiX", "CalculiX 2.20 on the deck of `quayfem export`", program="ccx")
def exported(size: float | None = None) -> Comparisons:
    """One load case each. Shown is the largest difference over the largest value; a deformation is a
    displacement without its rigid motion. The deck only approximates the joint zones, and S4 is the
    stiffer element; we have not told the two causes apart.
    """
    for name, case in (
        ("floating-caisson", "floating, water"),
        ("caisson-quay", "service, earth, design_low"),
        ("caisson-quay", "service, cell_fill, design_low"),
    ):
        stage = case.partition(",")[0]
        model = example(name, **{"stages": {stage: {}}, "mesh.size": size})
        result = quayfem.analyse(model)
        mesh, (solved,) = result.fields.mesh, result.fields.solved
        ours = solved.movements[:, :, solved.columns[[own.name for own in result.load_cases].index(case)]]
        with tempfile.TemporaryDirectory() as folder:
            quayfem.export(model, deck := Path(folder, "example.inp"), case)
            tables = read_tables(run(deck))
        theirs, label = tables["displacements", "NSHELL"][0][:, 1:], f"{result.mesh_size} m, S4"
        error = difference(deformation(mesh, ours), deformation(mesh, theirs))
        yield Comparison(f"{name}, {case}: deformation", 0, error, 0.06, label)
        if solved.bed is not None:
            yield Comparison("the same: displacement", 0, difference(ours, theirs), 0.02, label)
            force = np.linalg.norm(next(own.force for own in result.load_cases if own.name == case))
            reaction = np.linalg.norm(tables["forces", "NGROUND"][0][:, 1:].sum(axis=0))
            yield Comparison("the same: total reaction", float(reaction), float(force), 1e-4, label)
