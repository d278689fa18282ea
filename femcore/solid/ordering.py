"""Nested dissection of a solid. It parts the elements, so that a separator is a single layer of nodes."""

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.jit import inner, kernel

# The planes that are tried. The diagonal ones serve round walls.
NORMALS = np.array([[1.0, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0]])


def elimination_order(elements: Ints, centres: Floats, node_count: int) -> Ints:
    """Each node's place in the order."""
    ranked = np.argsort(NORMALS @ centres.T, axis=1).astype(np.int64)
    number, work = (
        np.full(node_count, -1, np.int64),
        np.zeros((6, max(node_count, len(elements) + 1)), np.int64),
    )
    _dissect(np.ascontiguousarray(elements, np.int64), ranked, number, work)
    return number


@inner
def _spans(members: Ints, elements: Ints, first: Ints, last: Ints) -> None:
    """For each node, the places of the first and the last of the members that hold it."""
    for i in range(len(members)):
        for a in range(elements.shape[1]):
            last[elements[members[i], a]] = i
            first[elements[members[len(members) - 1 - i], a]] = len(members) - 1 - i


@kernel
def _dissect(elements: Ints, ranked: Ints, number: Ints, work: Ints) -> None:
    """Number from the end. Every part is one range of `ranked`, kept sorted along each normal."""
    first, last, lows, highs, beyond, buffer = work[0], work[1], work[2], work[3], work[4], work[5]
    highs[0], pending, left = len(elements), 1, len(number)
    while pending:
        pending -= 1
        low, high = lows[pending], highs[pending]
        count, best, best_axis, cut = high - low, np.inf, 0, 0
        for axis in range(len(ranked) if count > 1 else 0):
            members, size = ranked[axis, low:high], 0
            _spans(members, elements, first, last)
            for i in range(count - 1):
                for a in range(elements.shape[1]):
                    node = elements[members[i], a]
                    if number[node] < 0:
                        size += int(first[node] == i) - int(last[node] == i)
                cost = (size + 0.5) / ((i + 1.0) * (count - 1 - i))
                if cost < best:
                    best, best_axis, cut = cost, axis, i
        members = ranked[best_axis, low:high]
        _spans(members, elements, first, last)
        for i in range(count):
            beyond[members[i]] = i > cut
        # Along another normal, so that the neighbours of a later part lie together.
        for element in ranked[0 if best_axis == 2 else 2, low:high]:
            for a in range(elements.shape[1]):
                node = elements[element, a]
                if number[node] < 0 and (count == 1 or first[node] <= cut < last[node]):
                    left -= 1
                    number[node] = left
        if count > 1:
            for axis in range(len(ranked)):
                before, after = 0, cut + 1
                for element in ranked[axis, low:high]:
                    buffer[after if beyond[element] else before] = element
                    before, after = before + 1 - beyond[element], after + beyond[element]
                for i in range(count):
                    ranked[axis, low + i] = buffer[i]
            highs[pending], lows[pending + 1], highs[pending + 1] = low + cut + 1, low + cut + 1, high
            pending += 2
