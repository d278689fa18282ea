"""The shell with its [crown wall](modelling.md#the-crown-wall) against solids of 20-node bricks in CalculiX,
on which the hardened crown wall is bonded. Each has two loads that act alone: a pressure inside the front
wall, and a force on the crown wall. Most forces are read within 3 m of the crown wall, and at its underside.

An error is taken over the member's largest like force under that load, or over 0.5 kN/m or kN·m/m if that is
more. A force counts if the solid's own two meshes agree within 2 % by the same measure; elsewhere the place
is singular. `python -m verification.crown_wall` prints the forces that are off by more than 5 %.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import quayfem
from femcore import COMPONENTS
from verification.case import Case, Chapter, Comparison

DATA = Path(__file__).parents[1] / "tests" / "data"
SOLIDS = {"plain": json.loads((DATA / "crown_wall_caisson_solid.json").read_text(encoding="utf-8"))}
SOLIDS |= json.loads((DATA / "crown_wall_solids.json").read_text(encoding="utf-8"))["cases"]
TITLES = {
    "plain": "caisson of 4 × 3 cells under a plain crown wall",
    "stepped": "haunched caisson under an overhanging L",
    "trench": "caisson embedded in a crown wall with a trench",
    "cylinder": "cylinder under a crown wall",
    "buttress": "buttress under a crown wall",
    "pier": "pier under its cap",
}
FLOOR, CONVERGED, CLOSE, WORST, SHARE = 0.5, 0.02, 0.05, 0.15, 0.95


class Difference(NamedTuple):
    row: dict[str, Any]
    shell: float
    error: float


def differences(result: quayfem.Result, rows: list[dict[str, Any]]) -> Iterator[Difference]:
    """Of the converged rows."""
    fields, structure = result.fields, result.site.structure
    assert fields is not None
    numbers = {c.name: n for n, c in enumerate(result.combinations) if c.state == "characteristic"}
    chosen = np.array([numbers[f"service, design_low{load}"] for load in ("", ": push", ": pull")])
    places = [(structure.panels_of(row["member"]), np.array([row["at"]])) for row in rows]
    largest: dict[tuple[str, ...], float] = defaultdict(lambda: FLOOR)
    kinds = [(row["load"], row["member"], row["component"][0]) for row in rows]
    for row, kind in zip(rows, kinds, strict=True):
        largest[kind] = max(largest[kind], abs(row["value"]))
    for row, kind, forces in zip(
        rows, kinds, fields.read(fields.sampler(places), COMPONENTS, chosen), strict=True
    ):
        permanent, pushed, pulled = forces[COMPONENTS.index(row["component"])]
        shell = (pushed if row["load"] == "push" else pulled) - permanent
        if abs(row["value"] - row["coarse"]) <= CONVERGED * largest[kind]:
            yield Difference(row, shell, (shell - row["value"]) / largest[kind])


def _analysed(name: str) -> tuple[quayfem.Result, list[Difference]]:
    result = quayfem.analyse(quayfem.Model.from_dict(SOLIDS[name]["model"]))
    return result, list(differences(result, SOLIDS[name]["rows"]))


def against_solid(name: str) -> Iterator[Comparison]:
    result, found = _analysed(name)
    errors, mesh = np.abs([difference.error for difference in found]), f"{result.mesh_size:g} m"
    yield Comparison("share within 5 %", SHARE, float((errors <= CLOSE).mean()), 0.0, mesh, at_least=True)
    yield Comparison("largest error", 0.0, float(errors.max()), WORST, mesh)


def _case(name: str) -> Case:
    run = partial(against_solid, name)
    run.__doc__ = ""
    solid = SOLIDS[name]
    return Case(
        TITLES[name], f"{len(solid['rows'])} forces of a solid with {solid['unknowns']:,} unknowns", run
    )


chapter = Chapter("With a crown wall", [_case(name) for name in TITLES])

if __name__ == "__main__":
    for name, title in TITLES.items():
        print(f"{title:80}{'solid':>9}{'shell':>9}{'error':>9}")
        for row, shell, error in _analysed(name)[1]:
            if abs(error) > CLOSE:
                place = f"{row['load']}: {row['section']}, {row['component']}"
                print(f"  {place:78}{row['value']:9.2f}{shell:9.2f}{error:+9.1%}")
