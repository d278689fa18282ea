"""The crown wall's cross-section, from its table."""

import numpy as np

from femcore.arrays import Floats
from loads.messages import Message
from models.geometry.plan import Outline
from models.geometry.polygon import NEAR, is_simple, without_repeats
from models.geometry.structure import Structure
from models.inputs.crown_wall import CrownWall
from models.inputs.table import validate

LONGEST_OVERHANG = 5.0  # m behind the structure


def crown_section(table: CrownWall, structure: Structure) -> Floats:
    """Corners (y, z) with any pad slab, counter-clockwise from the seaward end of the underside."""
    underside = structure.top_level - table.embedment
    pad_top = underside + (table.pad_slab.thickness if table.pad_slab else 0.0)
    cause = Message("reaches crown_wall.top_level, {level:g} m; make it thinner", level=table.top_level)
    validate(table.top_level > pad_top, "crown_wall.pad_slab.thickness", cause)
    corners = _given(table, pad_top) if table.section else _from_keys(table, pad_top)
    (front, _), (back, _) = corners[:2]
    if table.pad_slab:
        width = table.pad_slab.width or back
        cause = Message("must be at least the crown wall's, {width:g} m (6.0.9)", width=back)
        validate(width >= back - NEAR, "crown_wall.pad_slab.width", cause)
        pad = [(front, underside), (width, underside), (width, pad_top)]
        corners = without_repeats(np.vstack([pad, corners[1:]]))
    breadth = structure.faces.corners[:, :, 1].max() - structure.across[0]
    most = breadth + min(breadth / 2, LONGEST_OVERHANG)
    cause = Message("reaches too far behind the structure; keep it within {most:.3g} m", most=most)
    validate(
        corners[:, 0].max() <= most, "crown_wall.section" if table.section else "crown_wall.width", cause
    )
    return corners + np.array([structure.across[0], 0.0])


def _from_keys(table: CrownWall, underside: float) -> Floats:
    validate(table.width, "crown_wall.width", "is missing")
    front, back, top = -table.overhang, table.width, table.top_level
    corners = [(front, underside), (back, underside)]
    for index, step in enumerate(table.steps):
        cause = Message("must be above the crown wall's base, at {level:g} m", level=underside)
        validate(step.level > underside + table.embedment, f"crown_wall.steps.{index}.level", cause)
        corners += [(back, step.level), (step.width, step.level)]
        back = step.width
    corners.append((back, top))
    if trench := table.trench:
        near, far, floor = trench.setback, trench.setback + trench.width, top - trench.depth
        most = top - underside - table.embedment - 0.1
        cause = Message("must not exceed {most:g} m, to leave 0.1 m of floor", most=most)
        validate(trench.depth <= most + NEAR, "crown_wall.trench.depth", cause)
        corners += [(far, top), (far, floor), (near, floor), (near, top)]
    if parapet := table.parapet:
        corners += [(front + parapet.width, top), (front + parapet.width, top := top + parapet.height)]
    return without_repeats(np.array([*corners, (front, top)]))


def _given(table: CrownWall, underside: float) -> Floats:
    key, corners = "crown_wall.section", without_repeats(np.array(table.section))
    validate(is_simple(corners), key, "its sides cross or touch; list the corners in order round it")
    corners = corners if Outline(corners).area > 0 else corners[::-1].copy()
    lowest = np.flatnonzero(np.abs(corners[:, 1] - underside) < 1e-3)
    cause = Message(
        "its lowest side must be level, at {level:g} m; the second figures are levels", level=underside
    )
    is_side = len(lowest) == 2 and np.ptp(lowest) in (1, len(corners) - 1)
    validate(is_side and corners[:, 1].min() > underside - 1e-3, key, cause)
    corners[lowest, 1] = underside
    corners = np.roll(corners, -lowest[corners[lowest, 0].argmin()], axis=0)
    cause = Message("its lowest side must cover the structure's face, at 0")
    validate(corners[0, 0] < NEAR and corners[1, 0] >= 0.1, key, cause)
    cause = Message("must reach crown_wall.top_level, {level:g} m", level=table.top_level)
    validate(corners[:, 1].max() > table.top_level - NEAR, key, cause)
    return corners
