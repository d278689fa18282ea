"""Left-looking factorisation and blocked substitution on a known pattern."""

from queue import SimpleQueue

import numpy as np

from femcore import blas
from femcore.arrays import Flags, Floats, Ints
from femcore.blas import MINUS_ONE, NO, ONE, TRANSPOSE, ZERO, gemm, inverse_factor, times_transposed
from femcore.elements.assembly import BlockMatrix
from femcore.errors import NoSolution
from femcore.jit import clear, in_parallel, inner, kernel, over_range, thread_count
from femcore.solve.cholesky.symbolic import Pattern, analyse

GATHER, PIVOT, DIVIDE = 1, 2, 4  # the steps on a supernode
WORTH_SHARING = 2e7  # flops in one supernode that repay waking other threads


class SupernodalFactor:
    """L Lᵀ of the matrix with the `fixed` unknowns taken out.

    Each diagonal block is kept as its inverse, so that substitution is all matrix products.
    """

    def __init__(self, matrix: BlockMatrix, fixed: Flags, nodes: Floats | None) -> None:
        self.pattern = pattern = analyse(matrix, nodes)
        self._values = np.empty(pattern.value_starts[-1])
        self._unknown = (6 * (pattern.half // 2)[:, None] + pattern.unknowns).ravel()
        self._free = ~fixed.ravel()[self._unknown]
        self._tallest = 3 * int(np.diff(pattern.row_starts).max())
        with blas.single_threaded():
            self._factorise(matrix)

    @property
    def flops(self) -> float:
        """Floating point operations of the factorisation: the sum of squared column lengths."""
        width, height = 3.0 * np.diff(self.pattern.first), 3.0 * np.diff(self.pattern.row_starts)
        return float(np.sum(height**3 - (height - width) ** 3) / 3)

    def solve(self, loads: Floats) -> Floats:
        """Displacements for loads (nodes, 6, cases); zero at the fixed unknowns."""
        cases = loads.shape[2]
        flat, solution = np.ascontiguousarray(loads).reshape(-1, cases), np.empty(loads.shape)

        def share(start: int, stop: int) -> None:
            x, buffer = np.empty((len(flat), stop - start)), np.empty((self._tallest, stop - start))
            arrays = self._unknown, self._free, flat, solution.reshape(-1, cases), x, buffer
            _substitute(start, self.pattern, self._values, *arrays, blas.new_scratch())

        with blas.single_threaded():
            over_range(share, cases, least=4)
        return solution

    def _factorise(self, matrix: BlockMatrix) -> None:
        pattern, free = self.pattern, self._free
        widest, heights = 3 * int(np.diff(pattern.first).max()), np.diff(pattern.row_starts)
        workspaces: SimpleQueue[tuple[Ints, Floats, Ints]] = SimpleQueue()
        for _ in range(thread_count()):
            place = np.empty(len(pattern.half), np.int64)
            workspaces.put((place, np.empty(self._tallest * widest), blas.new_scratch()))

        def run(low: int, high: int, first: int, last: int, steps: int) -> None:
            work = workspaces.get()
            try:
                failed = _factorise(first, last, steps, low, high, pattern, matrix, free, self._values, *work)
            finally:
                workspaces.put(work)  # or the other threads would wait for it for ever
            if failed >= 0:
                raise NoSolution(f"the stiffness is singular at node {pattern.half[failed] // 2}")

        cost = _costs(pattern)
        subtrees, trunk = _schedule(pattern.parent, cost)
        in_parallel(lambda subtree: run(0, self._tallest, *subtree, GATHER | PIVOT | DIVIDE), subtrees)
        for supernode in trunk:
            if cost[supernode] < WORTH_SHARING:
                run(0, self._tallest, supernode, supernode, GATHER | PIVOT | DIVIDE)
            else:
                over_range(run, int(heights[supernode]), supernode, supernode, GATHER, least=16)
                run(0, self._tallest, supernode, supernode, PIVOT)
                over_range(run, int(heights[supernode]), supernode, supernode, DIVIDE, least=16)


def _costs(pattern: Pattern) -> Floats:
    """Time spent on each supernode, in flops; a narrow update is bound by memory, not arithmetic."""
    width, height = np.diff(pattern.first), np.diff(pattern.row_starts)
    source, begin, end = pattern.updates.T
    updates = 54.0 * (width[source] + 8) * (end - begin) * (pattern.row_starts[source + 1] - begin)
    gathering = np.diff(np.append(0, np.cumsum(updates))[pattern.update_starts])
    return gathering + 54.0 * (width + 16) * width * height


def _schedule(parent: Ints, cost: Floats) -> tuple[list[tuple[int, int]], list[int]]:
    """Independent subtrees as ranges, the costliest first, and the supernodes above them in order."""
    total, first = cost.copy(), np.arange(len(parent), dtype=np.int64)
    _sum_subtrees(parent, total, first)
    limit = max(cost.sum() / (6 * thread_count()), WORTH_SHARING) if thread_count() > 1 else np.inf
    in_trunk = np.append(total > limit, True)
    roots = np.flatnonzero(~in_trunk[:-1] & in_trunk[parent])
    roots = roots[np.argsort(-total[roots], kind="stable")]
    subtrees = list(zip(first[roots].tolist(), roots.tolist(), strict=True))
    return subtrees, np.flatnonzero(in_trunk[:-1]).tolist()


@kernel
def _sum_subtrees(parent: Ints, total: Floats, first: Ints) -> None:
    for s in range(len(parent)):
        if parent[s] >= 0:
            total[parent[s]] += total[s]
            first[parent[s]] = min(first[parent[s]], first[s])


@inner
def _copy_entries(
    s: int, low: int, high: int, p: Pattern, matrix: BlockMatrix, free: Flags, block: Floats, place: Ints
) -> None:
    """Start rows low to high of a supernode from the matrix; a fixed unknown gets a unit row."""
    first, width = p.first[s], 3 * (p.first[s + 1] - p.first[s])
    rows = p.rows[p.row_starts[s] : p.row_starts[s + 1]]
    clear(block[3 * low * width : 3 * high * width])
    for v in range(first, p.first[s + 1]):
        node = p.half[v] // 2
        for index in range(matrix.starts[node], matrix.starts[node + 1]):
            for side in range(2):
                other = p.vertex[2 * matrix.columns[index] + side]
                row = place[other]
                if other < v or row < low or row >= high or rows[row] != other:
                    continue
                for i in range(3):
                    for j in range(3):
                        at = (3 * row + i) * width + 3 * (v - first) + j
                        if free[3 * other + i] and free[3 * v + j]:
                            block[at] = matrix.blocks[index, p.unknowns[v, j], p.unknowns[other, i]]
                        elif other == v and i == j:
                            block[at] = 1.0


@inner
def _subtract_updates(
    s: int, low: int, high: int, p: Pattern, values: Floats, place: Ints, buffer: Floats, scratch: Ints
) -> None:
    base, product = np.intp(values.ctypes.data), np.intp(buffer.ctypes.data)
    width, rows = 3 * (p.first[s + 1] - p.first[s]), p.rows
    for update in range(p.update_starts[s], p.update_starts[s + 1]):
        source, begin, end = p.updates[update, 0], p.updates[update, 1], p.updates[update, 2]
        top, bottom = begin, p.row_starts[source + 1]
        while top < bottom and place[rows[top]] < low:
            top += 1
        while top < bottom and place[rows[bottom - 1]] >= high:
            bottom -= 1
        if top == bottom:
            continue
        depth, m, n = 3 * (p.first[source + 1] - p.first[source]), 3 * (bottom - top), 3 * (end - begin)
        origin = base + 8 * (p.value_starts[source] - 3 * p.row_starts[source] * depth)
        a, b = origin + 24 * top * depth, origin + 24 * begin * depth
        columns_adjoin = place[rows[end - 1]] - place[rows[begin]] == end - 1 - begin
        if columns_adjoin and place[rows[bottom - 1]] - place[rows[top]] == bottom - 1 - top:
            c = base + 8 * (p.value_starts[s] + 3 * place[rows[top]] * width + 3 * place[rows[begin]])
            gemm(scratch, NO, TRANSPOSE, m, n, depth, MINUS_ONE, a, depth, b, depth, ONE, c, width)
            continue
        gemm(scratch, NO, TRANSPOSE, m, n, depth, ONE, a, depth, b, depth, ZERO, product, n)
        left = begin
        while left < end:
            right = left + 1
            while right < end and rows[right] == rows[right - 1] + 1:
                right += 1
            run, column = np.uint64(3 * (right - left)), p.value_starts[s] + 3 * place[rows[left]]
            for row in range(max(top, left), bottom):
                for i in range(3):
                    to = np.uint64(column + (3 * place[rows[row]] + i) * width)
                    at = np.uint64((3 * (row - top) + i) * n + 3 * (left - begin))
                    for j in range(run):
                        values[to + j] -= buffer[at + j]
            left = right


@kernel
def _factorise(
    first: int, last: int, steps: int, low: int, high: int, p: Pattern, matrix: BlockMatrix,
    free: Flags, values: Floats, place: Ints, buffer: Floats, scratch: Ints,
) -> int:  # fmt: skip
    """Take the steps on rows low to high of supernodes first to last. Gives a singular vertex, or -1."""
    for s in range(first, last + 1):
        width, height = p.first[s + 1] - p.first[s], p.row_starts[s + 1] - p.row_starts[s]
        block = values[p.value_starts[s] : p.value_starts[s + 1]]
        address, stop, start = np.intp(block.ctypes.data), min(high, height), max(low, width)
        if steps & GATHER:
            for row in range(height):
                place[p.rows[p.row_starts[s] + row]] = row
            _copy_entries(s, low, stop, p, matrix, free, block, place)
            _subtract_updates(s, low, stop, p, values, place, buffer, scratch)
        if steps & PIVOT:
            failed = inverse_factor(scratch, address, 3 * width)
            if failed:
                return p.first[s] + (failed - 1) // 3
            for i in range(3 * width):
                for j in range(i + 1, 3 * width):
                    block[3 * width * i + j] = 0.0
        if steps & DIVIDE and stop > start:
            below = address + 72 * start * width
            times_transposed(scratch, below, 3 * (stop - start), address, 3 * width)
    return -1


@kernel
def _substitute(
    first_case: int, p: Pattern, values: Floats, unknown: Ints, free: Flags,
    loads: Floats, solution: Floats, x: Floats, buffer: Floats, scratch: Ints,
) -> None:  # fmt: skip
    n, offset = x.shape[1], np.uint64(first_case)
    for i in range(len(x)):
        for c in range(np.uint64(n)):
            x[i, c] = loads[unknown[i], offset + c] if free[i] else 0.0
    vertices, rest = x.reshape(-1, 3 * n), buffer.reshape(-1, 3 * n)
    spare, supernodes = np.intp(buffer.ctypes.data), len(p.parent)
    for step in range(2 * supernodes):
        forward = step < supernodes
        s = step if forward else 2 * supernodes - 1 - step
        rows = p.rows[p.row_starts[s] + p.first[s + 1] - p.first[s] : p.row_starts[s + 1]]
        width, below = 3 * (p.first[s + 1] - p.first[s]), 3 * len(rows)
        diagonal = np.intp(values.ctypes.data) + 8 * p.value_starts[s]
        lower, part = diagonal + 8 * width * width, np.intp(x.ctypes.data) + 24 * p.first[s] * n
        if forward:
            gemm(scratch, NO, NO, width, n, width, ONE, diagonal, width, part, n, ZERO, spare, n)
            for i in range(width // 3):
                for c in range(3 * n):
                    vertices[p.first[s] + i, c] = rest[i, c]
            gemm(scratch, NO, NO, below, n, width, ONE, lower, width, part, n, ZERO, spare, n)
            for i in range(len(rows)):
                for c in range(3 * n):
                    vertices[rows[i], c] -= rest[i, c]
        else:
            for i in range(len(rows)):
                for c in range(3 * n):
                    rest[i, c] = vertices[rows[i], c]
            gemm(scratch, TRANSPOSE, NO, width, n, below, MINUS_ONE, lower, width, spare, n, ONE, part, n)
            for i in range(width // 3):
                for c in range(3 * n):
                    rest[i, c] = vertices[p.first[s] + i, c]
            gemm(scratch, TRANSPOSE, NO, width, n, width, ONE, diagonal, width, spare, n, ZERO, part, n)
    for i in range(len(x)):
        for c in range(np.uint64(n)):
            solution[unknown[i], offset + c] = x[i, c]
