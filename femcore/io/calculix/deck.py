"""The deck as a whole: its steps, what holds each, and what it cannot carry."""

import re
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from femcore.arrays import Flags, Floats
from femcore.errors import MeshError
from femcore.io.calculix.lines import comment, load_lines, node_lines
from femcore.io.calculix.shell import (
    as_forces,
    element_lines,
    has_equivalent,
    link_matrix,
    node_seats,
    section_lines,
)
from femcore.io.calculix.solid import solid_forces, solid_lines, tie_openings
from femcore.io.calculix.springs import spring_lines
from femcore.mesh.shell import ShellMesh, resultant
from femcore.solve.static import load_rows
from femcore.solve.supports import Springs, determinate_supports
from femcore.solve.tied import TiedSolid
from femcore.validation import flag_array, real_array


def write_deck(
    path: str | PathLike[str],
    mesh: ShellMesh,
    steps: Mapping[str, Floats],
    fixed: Flags | None = None,
    springs: Springs | None = None,
    title: str = "",
    *,
    supports: Mapping[str, Springs | None] | None = None,
    solid: TiedSolid | None = None,
    solid_loads: Mapping[str, Floats] | None = None,
    left_out: Sequence[str] = (),
) -> list[str]:
    """Write one step per load case, and return what the deck could not carry as it is.

    Each step's loads are (nodes or result points, 6), without the springs' forces. `supports` gives a
    step, by name, other springs in place of `fixed` and `springs`, or None for a free body. A free body
    rests on six held translations, so its loads must balance: pass its `Solution.loads`.

    A `solid` is joined to the shell in the steps that `solid_loads` names, each with its loads (20 × bricks,
    3). The other steps do not feel it. `left_out` are the caller's notes, which head the deck's.

    Node and element numbers are ours plus one. Every step prints the displacements of the set NSHELL, and
    the forces on NHELD (reactions plus the loads there) and on NGROUND (the springs' reactions). With a
    solid it also prints the displacements of NSOLID, whose numbers follow the shell's.
    """
    supports = supports or {}
    fixed = None if fixed is None else flag_array("fixed", fixed, ("nodes", len(mesh.nodes)), 6)
    steps = {name: real_array(f"steps[{name!r}]", loads, load_rows(mesh), 6) for name, loads in steps.items()}
    if not steps:
        raise MeshError("a deck needs at least one step")
    if unknown := [name for name in supports if name not in steps]:
        raise MeshError(f"supports names no step: {unknown[0]!r}")
    on_solid = _on_solid(mesh, steps, solid, solid_loads or {})
    if fixed is not None and (supports or 0 < len(on_solid) < len(steps)) and fixed[:, 3:].any():
        raise MeshError("CalculiX fails when fixed rotations change between steps; write a deck per support")
    holds = {name: (None, supports[name]) if name in supports else (fixed, springs) for name in steps}
    beds = list(dict.fromkeys(bed for _, bed in holds.values() if bed is not None))
    for each in beds:
        each.check_mesh(mesh)
    free = [name for name, (held, bed) in holds.items() if held is None and bed is None]
    hold = determinate_supports(mesh.nodes) if free else None
    holds |= dict.fromkeys(free, (hold, None))

    lines = ["*NODE, NSET=NSHELL", *node_lines(mesh.nodes, 1), *element_lines(mesh), *section_lines(mesh)]
    seats, node, element = node_seats(mesh), len(mesh.nodes) + 1, len(mesh.elements) + 1
    sprung = [
        (bed, link_matrix(mesh, seats, bed), (f"BED{n}", f"GROUND{n}")) for n, bed in enumerate(beds, 1)
    ]
    printed = ["*NODE PRINT, NSET=NSHELL", "U"]
    if solid:
        lines += solid_lines(solid)
        node, element = node + len(solid.bricks.nodes), element + len(solid.bricks.elements)
        sprung.append((solid.ties, tie_openings(solid, seats), ("TIES", "TIEENDS")))
        printed += ["*NODE PRINT, NSET=NSOLID", "U"]
    for each, stretch, names in sprung:
        lines += spring_lines(each, stretch, names, node, element)
        node, element = node + 2 * len(each.points), element + each.stiffness.size
    held_nodes = np.unique([n for held, _ in holds.values() if held is not None for n in np.nonzero(held)[0]])
    if len(held_nodes):
        lines += ["*NSET, NSET=NHELD", *(f"{n + 1}," for n in held_nodes.tolist())]
        printed += ["*NODE PRINT, NSET=NHELD", "RF"]
    if beds:
        lines += ["*NSET, NSET=NGROUND", *(f"GROUND{number}," for number in range(1, len(beds) + 1))]
        printed += ["*NODE PRINT, NSET=NGROUND, TOTALS=YES", "RF"]
    before = None
    for number, (name, loads) in enumerate(steps.items(), 1):
        held, bed = holds[name]
        lines += [*comment(f"Step {number}: {name}"), "*STEP", "*STATIC"]
        boundary = [] if held is None else [f"{n}, {k}, {k}" for n, k in (np.argwhere(held) + 1).tolist()]
        boundary += [] if bed is None else [f"GROUND{beds.index(bed) + 1}, 1, 3"]
        forces = as_forces(mesh, seats, loads)
        if name in on_solid:
            boundary, forces = [*boundary, "TIEENDS, 1, 3"], np.vstack([forces, on_solid[name]])
        elif solid:
            boundary.append("NSOLID, 1, 3")
        if boundary != before:
            lines += ["*BOUNDARY, OP=NEW", *boundary]
        before = boundary
        lines += ["*CLOAD, OP=NEW", *load_lines(forces), *printed]
        lines += ["*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]

    notes = [*left_out, *_notes(mesh, steps, bool(free), bool(beds), fixed)]
    if solid:
        notes.append("the shell's rotation at a tie is extrapolated from the two elements below it")
    for name in free:
        places, loads = mesh.nodes, mesh.at_nodes(steps[name])
        if solid and name in on_solid:
            places = np.vstack([places, solid.bricks.nodes])
            loads = np.vstack([loads, np.pad(on_solid[name], [(0, 0), (0, 3)])])
        if not _balances(places, loads):
            notes.append(
                f"the loads of {name!r} do not balance: the held translations carry the rest, not inertia"
            )
    head = [*comment(title), *(line for note in notes for line in comment(f"Not carried: {note}"))]
    heading = re.sub(r"[^A-Za-z0-9.()-]+", " ", f"Shell model {title}")[:64].strip()
    Path(path).write_text("\n".join([*head, "*HEADING", heading, *lines, ""]), encoding="utf-8")
    return notes


def _on_solid(
    mesh: ShellMesh, steps: Mapping[str, Floats], solid: TiedSolid | None, loads: Mapping[str, Floats]
) -> dict[str, Floats]:
    """The forces on the solid's nodes, in each step that has it."""
    if unknown := [name for name in loads if name not in steps]:
        raise MeshError(f"solid_loads names no step: {unknown[0]!r}")
    if solid is None:
        if loads:
            raise MeshError("solid_loads needs a solid")
        return {}
    solid.ties.check_mesh(mesh)
    rows = "nodes of every brick", solid.bricks.elements.size
    return {
        name: solid_forces(solid, real_array(f"solid_loads[{name!r}]", loads[name], rows, 3))
        for name in loads
    }


def _notes(
    mesh: ShellMesh, steps: Mapping[str, Floats], free: bool, sprung: bool, fixed: Flags | None
) -> Iterator[str]:
    def panels(elements: Flags) -> str:
        return ", ".join(mesh.panel_names[panel] for panel in np.unique(mesh.panel[elements]))

    inexact = np.array([not has_equivalent(section) for section in mesh.sections])[mesh.section]
    if inexact.any():
        yield (
            f"the stiffened zones of {panels(inexact)} keep their stiffness in bending, twist and transverse"
            " shear, but have one thickness and one offset for both axes, so their membrane stiffness and"
            " eccentricity are approximate"
        )
    if (shifted := mesh.offset != 0).any():
        yield f"in {panels(shifted)}, displacements and fixed nodes are those of the offset mid-plane"
    if (triangles := mesh.elements[:, 3] < 0).any():
        yield f"the {triangles.sum()} triangles of {panels(triangles)} become S3 wedges, too stiff in bending"
    if any(loads[:, 3:].any() for loads in steps.values()):
        yield "nodal moments act as couples on the neighbouring nodes, with the same resultant"
    if fixed is not None and fixed[:, 3:].any():
        yield "a fixed rotation about a shell's normal does not hold it, since CalculiX has no such unknown"
    if sprung:
        yield "springs pull as well as push, so the steps add up only while nothing lifts off"
        yield "a spring follows its element's corners in a straight line, without the bow between them"
    if free:
        yield "a free body rests on six held translations, so its displacements differ by a rigid motion"


def _balances(places: Floats, loads: Floats) -> bool:
    size = np.ptp(places, axis=0).max()
    scaled = (loads / np.repeat([1.0, size], 3))[:, :, None]
    return bool(
        np.abs(resultant((places - places.mean(axis=0)) / size, scaled)).max() <= 1e-6 * np.abs(scaled).sum()
    )
