"""The crown wall in the section, and enlarged with its dimensions."""

import numpy as np
from markupsafe import Markup

from femcore.arrays import Floats
from models.geometry.crown import Crown
from models.geometry.polygon import NEAR, distinct, edges_of
from quayfem.report.dimensions import chain, elevations
from quayfem.report.sheet import Sheet
from quayfem.report.slices import Slice
from quayfem.report.words import Words


def beside(side: Floats, low: float, high: float, far: float) -> Floats:
    """The polygon between two levels, from a rising side of the crown wall out to y = `far`."""
    last = int(np.argmax(side[:, 1] > high - NEAR))
    end = np.interp(high, *side[last - 1 : last + 1, ::-1].T), high
    corners = np.vstack([side[:last], end, (far, high), (far, low)])
    return np.maximum(corners, [-np.inf, low])


def draw_crown(sheet: Sheet, crown: Crown, outline: Floats, words: Words) -> None:
    """With its name in the lowest course above any pad slab, if there is room."""
    sheet.draw([outline], "crown", closed=True)
    low, cut = crown.structure.top_level, Slice(edges_of(outline), np.zeros((0, 4, 2)))
    if pad := crown.table.pad_slab:
        low += pad.thickness
        sheet.draw([[(y, low) for y in cut.stops(0, low)[[0, -1]]]], "thin")
    high = outline[outline[:, 1] > low + 1e-3, 1].min()
    span = cut.stops(0, (low + high) / 2)[:2]
    if np.ptp(span) * sheet.scale[0] > 12 and (high - low) * sheet.scale[1] > 3:
        middle = sheet.paper([span.mean(), (low + high) / 2])
        sheet.write((middle[0], middle[1] + 0.8), words.term("crown wall"))


def crown_detail(crown: Crown, cut: Slice, words: Words) -> Markup | None:
    """On the tops of the walls beneath. None for a plain block that is flush with the face."""
    outline, table, top, face = (
        crown.section,
        crown.table,
        crown.structure.top_level,
        crown.structure.across[0],
    )
    y, z = outline.T
    is_block = len(outline) == 4 and len(distinct(y)) == len(distinct(z)) == 2 and y.min() > face - NEAR
    if crown.is_cap or (is_block and not table.embedment and not table.pad_slab):
        return None
    foot, right = crown.underside - 0.15 * np.ptp(z), y.max() + 0.08 * np.ptp(y)
    sheet = Sheet.to_scale(np.array([[y.min(), foot], [right, z.max()]]), (100, 48), (22, 11, 40, 17))
    draw_crown(sheet, crown, outline, words)
    walls = cut.stops(0, top - 0.01).reshape(-1, 2).clip(y.min(), right)
    stubs = [[(a, foot), (a, top), (b, top), (b, foot)] for a, b in walls if b > a]
    sheet.draw(stubs, "concrete")
    named = {top: words.term("top of structure"), table.top_level: words.term("crown wall")}
    if table.pad_slab:
        named[top + table.pad_slab.thickness] = words.term("pad_slab")
    levels = distinct([*z, *named])
    names = {round(level, 3): name for level, name in named.items()}
    elevations(sheet, [(level, names.get(round(level, 3), "")) for level in levels.tolist()], 1)
    left, upper, _, height = sheet.box
    chain(sheet, 0, np.r_[y.min(), y[z > crown.underside + NEAR], y.max()], upper - 6)
    chain(sheet, 0, np.array([y[0], face, y[1]]), upper + height + 6)
    if len(distinct([y.min(), face, y[1], y.max()])) > 2:
        chain(sheet, 0, np.array([y.min(), y.max()]), upper + height + 15)
    chain(sheet, 1, levels, left - 8)
    if len(levels) > 2:
        chain(sheet, 1, levels[[0, -1]], left - 16)
    return sheet.svg()
