"""Springs that a step can switch off: each ends at a ground node, which is held only while it acts."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from femcore.io.calculix.lines import node_lines
from femcore.solve.supports import Springs


def spring_lines(
    springs: Springs, stretch: sparse.csr_array, names: tuple[str, str], node: int, element: int
) -> Iterator[str]:
    """Two nodes at each spring's point, numbered from `node`, in the two sets of `names`.

    The first moves by `stretch` times the translations of the deck's first nodes. The second is the ground.
    """
    count = len(springs.points)
    for name, first in zip(names, (node, node + count), strict=True):
        yield from (f"*NODE, NSET={name}", *node_lines(springs.points, first))
    for axis in range(3):
        stiffness = springs.stiffness[:, axis]
        active = np.flatnonzero(stiffness > 0)
        if len(active):
            yield "*EQUATION"
        for p in active.tolist():
            span = slice(*stretch.indptr[3 * p + axis :][:2])
            row = zip(stretch.indices[span].tolist(), stretch.data[span].tolist(), strict=True)
            terms = [f"{k // 3 + 1}, {k % 3 + 1}, {-share:.12e}" for k, share in row if abs(share) > 1e-12]
            yield from (str(len(terms) + 1), f"{node + p}, {axis + 1}, 1.", *terms)
        alike: dict[str, list[int]] = {}
        for p in active.tolist():
            alike.setdefault(f"{stiffness[p]:.8e}", []).append(p)
        for kind, (value, members) in enumerate(alike.items(), 1):
            label = f"{names[0]}{'XYZ'[axis]}{kind}"
            yield f"*ELEMENT, TYPE=SPRING2, ELSET={label}"
            yield from (f"{element + axis * count + p}, {node + p}, {node + count + p}" for p in members)
            yield from (f"*SPRING, ELSET={label}", f"{axis + 1}, {axis + 1}", value)
