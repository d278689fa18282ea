"""The data of the 3D view, which view3d.js draws."""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.io.pictures import GREY, OPACITY, colour_scale
from loads.messages import Message
from models.geometry.structure import Structure
from quayfem.report.scenes import shell_scene
from quayfem.report.units import STEEL, unit_of
from quayfem.report.words import Words
from quayfem.solution.fields import Fields


def view_data(
    structure: Structure, fields: Fields, arrays: Mapping[str, Floats], words: Words
) -> dict[str, Any]:
    mesh, members, shell = fields.mesh, list(structure.members), shell_scene(structure, fields)
    points, quads = shell.points, shell.quads
    if shell.solid:  # its faces follow those that `parts` describes
        used, corners = np.unique(shell.solid.quads, return_inverse=True)
        quads = np.vstack([quads, len(points) + corners.reshape(-1, 4)])
        points = np.vstack([points, shell.solid.points[used]])
    low, size = points.min(axis=0), np.ptp(points, axis=0)
    member = np.array([members.index(structure.panels[name].member) for name in mesh.panel_names])
    geometry = {
        "points": _packed(((points - low) / size.max() * 65535).round().T, "<u2"),
        "quads": _packed(np.diff(quads.T, prepend=0), "<i4"),
        "parts": _packed(2 * member[mesh.panel] + ~shell.shown, "u1"),
    }
    results = []
    views = [shell.shown, *(shell.shown & (member[mesh.panel] == k) for k in range(len(members)))]
    spans = [np.unique(shell.quads[shown]) for shown in views]
    for name, values in arrays.items():
        reach = max(float(np.abs(values[spans[0]]).max()), 1e-9)
        # Steps of the square root keep the small values of the walls beside the peaks of a toe.
        packed = _packed((np.sign(values) * np.sqrt(np.abs(values / reach).clip(0, 1)) * 127).round(), "i1")
        scales = [colour_scale(values[span], name not in STEEL) for span in spans]
        bands = [{"levels": s.levels.round(9).tolist(), "colours": s.colours.tolist()} for s in scales]
        label = f"{words.term(name)} ({unit_of(name)})"
        results.append({"name": label, "reach": reach, "values": packed, "scales": bands})
    return geometry | {
        "azimuth": float(np.arctan2(shell.eye[0], -shell.eye[1])),
        "size": (size / size.max()).tolist(),
        "members": [words.name(Message("all members")), *map(words.term, members)],
        "grey": list(bytes.fromhex(GREY[1:])),
        "opacity": OPACITY,
        "results": results,
    }


def shortened(view: dict[str, Any], excess: int) -> dict[str, Any] | None:
    """Without as many of its last results as make up `excess` bytes; None if that is all of them."""
    results = list(view["results"])
    while results and excess > 0:
        excess -= len(results.pop()["values"])
    return view | {"results": results} if results else None


def _packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(zlib.compress(np.ascontiguousarray(values).astype(kind).tobytes(), 4)).decode()
