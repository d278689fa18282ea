"""The data of the 3D view, which turning.js draws."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.pictures import GREY, Scene
from models.structure import Part, Structure
from quayfem.fields import Fields
from quayfem.report.plots import unit_of
from quayfem.report.words import Words

MOST_BYTES = 5_000_000  # of the page; on a very fine mesh the last results are left out, or all


def turning_view(
    structure: Structure, fields: Fields, arrays: Mapping[str, Floats], words: Words
) -> dict[str, Any] | None:
    mesh, members = fields.mesh, list(structure.members)
    shell = Scene(mesh.nodes[mesh.points.node], mesh.points.corners, greyed=fields.part == Part.JOINT)
    low, size = shell.points.min(axis=0), np.ptp(shell.points, axis=0)
    member = np.array([members.index(structure.panels[name].member) for name in mesh.panel_names])
    geometry = {
        "points": _packed(((shell.points - low) / size.max() * 65535).round().T, "<u2"),
        "quads": _packed(np.diff(shell.quads.T, prepend=0), "<i4"),
        "parts": _packed(2 * member[mesh.panel] + ~shell.shown, "u1"),
    }
    room, results = MOST_BYTES - sum(map(len, geometry.values())), []
    outside = np.unique(shell.quads[shell.shown])
    for name, values in arrays.items():
        least, most = float(values[outside].min()), float(values[outside].max())
        # Steps of the square root keep the small values of the walls beside the peaks of a toe.
        reach = max(-least, most, 1e-9)
        steps = np.sign(values) * np.sqrt(np.abs(values / reach).clip(0, 1)) * 127
        packed = _packed(steps.round(), "i1")
        if (room := room - len(packed)) > 0:
            scales = [Scene(shell.points, shell.corners, values, "", not name.startswith("steel"), hidden).scale()
                      for hidden in (~shell.shown, *(~shell.shown | (member[mesh.panel] != k) for k in range(len(members))))]
            results.append(
                {
                    "name": f"{words.name(name)} ({unit_of(name)})",
                    "reach": reach,
                    "values": packed,
                    "scales": [{"levels": s.levels.round(9).tolist(), "colours": s.colours.tolist()} for s in scales],
                }
            )
    if not results:
        return None
    return geometry | {
        "size": (size / size.max()).tolist(),
        "members": [words.name(name) for name in ("all members", *members)],
        "grey": list(bytes.fromhex(GREY[1:])),
        "results": results,
    }


def _packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(zlib.compress(np.ascontiguousarray(values).astype(kind).tobytes(), 4)).decode()
