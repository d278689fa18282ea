"""Dimension lines and elevations on a drawing."""

from itertools import pairwise

import numpy as np

from femcore.arrays import Floats
from quayfem.report.sheet import Sheet
from quayfem.report.words import number

LINE = 3.0  # mm between labels


def chain(sheet: Sheet, axis: int, stops: Floats, place: float) -> None:
    """Dimensions in mm along an axis, on a line at `place` on the paper. Short ones go on its far side."""
    stops = np.sort(stops)
    stops = stops[np.diff(stops, prepend=-np.inf) > 2e-3]
    on_paper = sheet.paper(np.column_stack([stops, stops]))[:, axis]
    order = slice(None, None, -1 if axis else 1)
    lines = [[(on_paper[0], place), (on_paper[-1], place)]]
    lines += [[(stop, place - 1.2), (stop, place + 1.2)] for stop in on_paper]
    sheet.rule(np.array(lines)[:, :, order], "thin")
    taken: dict[bool, list[tuple[float, float]]] = {False: [], True: []}
    # The longest have the first choice, and one that finds no room is left out.
    spans = zip(np.diff(stops).round(3), pairwise(on_paper), strict=True)
    for length, (start, end) in sorted(spans, reverse=True):
        text, middle = f"{1e3 * length:.0f}", (start + end) / 2
        half = 0.65 * len(text)
        short = bool(abs(end - start) < 2 * half) and len(stops) > 2
        for far in (short, not short):
            if all(abs(middle - other) >= half + room for other, room in taken[far]):
                taken[far].append((middle, half))
                sheet.write((middle, place + (3.4 if far else -1.4))[order], text, "middle small", bool(axis))
                break


def elevations(sheet: Sheet, marks: list[tuple[float, str]], side: int) -> None:
    """Elevations beside the drawing, moved apart where they crowd."""
    edge, taken = sheet.box[0] + sheet.box[2] * (side > 0), -np.inf
    for level, name in sorted(marks, reverse=True):
        y = sheet.paper([0, level])[1]
        taken = max(y, taken + LINE)
        sheet.rule([[edge - 2 * side, y, edge + side, y, edge + 3 * side, taken]], "thin")
        height = "+" * bool(level > 0) + number(level, 2)
        text = f"{height} {name}" if side > 0 else f"{name} {height}"
        sheet.write((edge + 3.6 * side, taken + 0.8), text, "start small" if side > 0 else "end small")
