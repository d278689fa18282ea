"""Comments, numbers, nodes and loads, as CalculiX reads them."""

import textwrap
from collections.abc import Iterable

import numpy as np

from femcore.arrays import Floats


def comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"** {line}" for line in textwrap.wrap(printable, 100)]


def numbers(values: Iterable[float]) -> str:
    """CalculiX reads 20 characters of a number, and takes one without a point for an integer."""
    return ", ".join(f"{value:.12e}" if abs(value) > 1e-99 else "0." for value in values)


def node_lines(places: Floats, first: int) -> list[str]:
    """Thirteen digits would round survey coordinates to 0.01 mm, so those fill the 20 characters."""
    far, rows = np.abs(places).max(initial=0) > 1e3, places.tolist()
    texts = [", ".join(f"{value:.16f}"[:20] for value in row) if far else numbers(row) for row in rows]
    return [f"{number}, {text}" for number, text in enumerate(texts, first)]


def load_lines(forces: Floats) -> list[str]:
    node, axis = np.nonzero(np.abs(forces) > 1e-13 * np.abs(forces).max())
    rows = zip((node + 1).tolist(), (axis + 1).tolist(), forces[node, axis].tolist(), strict=True)
    return [f"{n}, {k}, {force:.12e}" for n, k, force in rows] or ["1, 1, 0."]
