"""The cellular box that every solver gets: 4 × 3 cells of 4.5 × 4.0 m, 16 m high, under water outside."""

from dataclasses import dataclass

import numpy as np

MODULUS, POISSON = 3.0e7, 0.2
THICKNESS = (0.5, 0.35, 0.2)  # slab, outer walls, partitions
# Elements along a cell's length, across its width, and up the height.
SIZES = {"50k": (9, 8, 29), "220k": (18, 16, 64), "1M": (38, 34, 137)}


@dataclass(frozen=True)
class Box:
    nodes: np.ndarray
    elements: np.ndarray
    panel: np.ndarray  # each plane is one
    kind: np.ndarray  # per element, into THICKNESS
    pinned: np.ndarray  # nodes at the feet of the walls, held in translation
    forces: np.ndarray  # (nodes, 3, cases)
    probe: int  # a node in the middle of a span of the front wall


def box(size: str, cases: int = 1) -> Box:
    along, across, up = SIZES[size]
    counts = np.array([4 * along, 3 * across, up])
    planes = [(2, 0), *((0, i * along) for i in range(5)), *((1, j * across) for j in range(4))]
    quads, kinds = [], []
    for normal, place in planes:
        first, second = (axis for axis in range(3) if axis != normal)
        grid = np.zeros((counts[first], counts[second], 4, 3), int)
        grid[..., normal] = place
        grid[..., first] = np.arange(counts[first])[:, None, None] + [0, 1, 1, 0]
        grid[..., second] = np.arange(counts[second])[None, :, None] + [0, 0, 1, 1]
        quads.append(grid.reshape(-1, 4, 3))
        kinds.append(0 if normal == 2 else 1 if place in (0, counts[normal]) else 2)
    keys, elements = np.unique(
        np.ravel_multi_index(np.vstack(quads).reshape(-1, 3).T, counts + 1), return_inverse=True
    )
    steps = np.column_stack(np.unravel_index(keys, counts + 1))
    spacing = np.array([18.0, 12.0, 16.0]) / counts
    nodes, elements = steps * spacing, elements.reshape(-1, 4)
    panel = np.repeat(np.arange(len(planes)), [len(plane) for plane in quads])

    forces, drafts = np.zeros((len(nodes), 3, cases)), np.linspace(12.0, 4.0, cases)
    for number, (normal, place) in enumerate(planes):
        if kinds[number] < 2:
            share = (
                np.bincount(elements[panel == number].ravel(), minlength=len(nodes))
                * spacing.prod()
                / spacing[normal]
                / 4
            )
            forces[:, normal] += (
                (1 if place == 0 else -1) * 10.25 * share[:, None] * np.maximum(drafts - nodes[:, 2:], 0)
            )
    pinned = (steps[:, 2] == 0) & ((steps[:, 0] % along == 0) | (steps[:, 1] % across == 0))
    forces[pinned] = 0.0
    probe = int(np.linalg.norm(nodes - [6.75, 0.0, 4.0], axis=1).argmin())
    return Box(nodes, elements, panel, np.array(kinds)[panel], np.flatnonzero(pinned), forces, probe)
