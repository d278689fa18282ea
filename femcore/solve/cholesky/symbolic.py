"""Where the factor has entries: half nodes, elimination tree and supernodes."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.elements.assembly import BlockMatrix
from femcore.jit import kernel, over_range
from femcore.solve.cholesky.ordering import nested_dissection

# A node's unknowns in two halves: stretching and bending of a panel normal to x, y or z, or a solid's
# translations and the rotations that it does not use.
SPLITS = np.array([[1, 2, 3, 0, 4, 5], [0, 2, 4, 1, 3, 5], [0, 1, 5, 2, 3, 4], range(6)]).reshape(-1, 2, 3)
# Bits of a 6 × 6 block that join a half of one split to a half of another.
_BITS = (1 << SPLITS).sum(axis=2)
JOINS = (1 << 6 * SPLITS).sum(axis=2)[:, :, None, None] * _BITS[None, None, :, :]
WIDEST = 96  # half nodes in a supernode; a wider one wastes more on its diagonal block


class Pattern(NamedTuple):
    """A supernode is a dense row-major block of the factor; its first rows are its diagonal block.

    A vertex is a half node, numbered in the order of elimination.
    """

    half: Ints  # 2 × node + half, per vertex
    vertex: Ints  # the inverse of `half`
    unknowns: Ints  # (vertex, 3): which of the node's six
    first: Ints  # per supernode, and one more: its first vertex
    parent: Ints
    row_starts: Ints
    rows: Ints
    value_starts: Ints
    update_starts: Ints
    updates: Ints  # (update, 3): an earlier supernode, and the range of its rows that it updates


def analyse(matrix: BlockMatrix, nodes: Floats | None) -> Pattern:
    """Without the nodes' places, they are eliminated in the order of their numbers."""
    starts, columns, count = matrix.starts, matrix.columns, 2 * (len(matrix.starts) - 1)
    order = np.arange(count // 2) if nodes is None else nested_dissection(nodes, starts, columns)
    bits, split = np.zeros(len(columns), np.int64), np.zeros(len(order), np.int64)
    over_range(_find_splits, len(order), starts, matrix.blocks, JOINS, bits, split)
    half = (2 * order[:, None] + np.arange(2)).ravel()

    edge_starts, edges = np.zeros(count + 1, np.int64), np.empty(4 * len(columns), np.int64)
    _earlier_neighbours(half, _inverse(half), starts, columns, bits, split, JOINS, edge_starts, edges)
    parent, length, post, mark, supernode_mark = np.full((5, count), -1, np.int64)
    _elimination_tree(edge_starts, edges, parent, length, mark)
    size = np.ones(count, np.int64)
    _postorder(parent, np.argsort(length, kind="stable").astype(np.int64), post, size)
    post += size - 1
    old = _inverse(post)
    half, length, parent = half[old], length[old], np.where(parent < 0, -1, post[parent])[old]

    begins = np.zeros(count, np.int64)
    _group_columns(parent, length, begins)
    first = np.append(np.flatnonzero(begins), count)
    supernode, last = np.cumsum(begins) - 1, first[1:] - 1
    above = np.where(parent[last] < 0, -1, supernode[parent[last]])
    width = np.diff(first)
    height = width + length[last] - 1
    row_starts = _starts(height)
    rows = np.empty(row_starts[-1], np.int64)
    _fill_rows(edge_starts, edges, old, post, supernode, above, row_starts[:-1].copy(), rows, supernode_mark)

    # Each run of a supernode's rows that falls in one later supernode is an update of that one.
    source, target = np.repeat(np.arange(len(width)), height), supernode[rows]
    runs = np.flatnonzero((np.diff(target, prepend=-1) != 0) | (np.diff(source, prepend=-1) != 0))
    updates = np.column_stack([source[runs], runs, np.append(runs[1:], len(rows))])
    updates = updates[source[runs] != target[runs]]
    updated = target[updates[:, 1]]
    return Pattern(
        half=half,
        vertex=_inverse(half),
        unknowns=SPLITS[split[half // 2], half % 2].astype(np.int64),
        first=first,
        parent=above,
        row_starts=row_starts,
        rows=rows,
        value_starts=_starts(9 * width * height),
        update_starts=_starts(np.bincount(updated, minlength=len(width))),
        updates=updates[np.argsort(updated, kind="stable")],
    )


def _starts(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def _inverse(permutation: Ints) -> Ints:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


@kernel
def _find_splits(
    start: int, stop: int, starts: Ints, blocks: Floats, joins: Ints, bits: Ints, split: Ints
) -> None:
    """Note each block's nonzero entries, and give each node the split that leaves its halves most apart."""
    entries = blocks.reshape(len(blocks), 36)
    for node in range(start, stop):
        for index in range(starts[node], starts[node + 1]):
            found = 0
            for k in range(36):
                found |= int(entries[index, k] != 0.0) << k
            bits[index] = found
        most = 0
        for axis in range(len(joins)):
            apart = 0
            for index in range(starts[node], starts[node + 1]):
                apart += bits[index] & (joins[axis, 0, axis, 1] | joins[axis, 1, axis, 0]) == 0
            if apart > most:
                most, split[node] = apart, axis


@kernel
def _earlier_neighbours(
    half: Ints, vertex: Ints, starts: Ints, columns: Ints, bits: Ints, split: Ints, joins: Ints,
    edge_starts: Ints, edges: Ints,
) -> None:  # fmt: skip
    filled = 0
    for v in range(len(half)):
        node = half[v] // 2
        for index in range(starts[node], starts[node + 1]):
            other = columns[index]
            for side in range(2):
                joined = bits[index] & joins[split[node], half[v] % 2, split[other], side]
                if joined and vertex[2 * other + side] < v:
                    edges[filled] = vertex[2 * other + side]
                    filled += 1
        edge_starts[v + 1] = filled


@kernel
def _elimination_tree(edge_starts: Ints, edges: Ints, parent: Ints, length: Ints, mark: Ints) -> None:
    """The tree and the columns' lengths, by walking each row's subtree."""
    for v in range(len(parent)):
        mark[v], length[v] = v, 1
        for index in range(edge_starts[v], edge_starts[v + 1]):
            column = edges[index]
            while mark[column] != v:
                mark[column] = v
                length[column] += 1
                if parent[column] < 0:
                    parent[column] = v
                column = parent[column]


@kernel
def _postorder(parent: Ints, shortest_first: Ints, post: Ints, size: Ints) -> None:
    """Each subtree's first number, with the longest column next to its parent. `size` starts as ones."""
    for v in range(len(parent)):
        if parent[v] >= 0:
            size[parent[v]] += size[v]
    used = np.zeros(len(parent) + 1, np.int64)  # the roots share the last entry
    for v in shortest_first:
        post[v] = used[parent[v]]
        used[parent[v]] += size[v]
    for v in range(len(parent) - 1, -1, -1):
        if parent[v] >= 0:
            post[v] += post[parent[v]]


@kernel
def _group_columns(parent: Ints, length: Ints, begins: Ints) -> None:
    """Mark the first column of each supernode, accepting some stored zeros for larger blocks."""
    width = zeros = 0
    for v in range(len(parent)):
        if v > 0 and parent[v - 1] == v and width < WIDEST:
            added = width * (length[v] + 1 - length[v - 1])
            share = (zeros + added) / ((width + 1) * (length[v] + width / 2))
            if added == 0 or share < (0.4 if width < 6 else 0.15 if width < 16 else 0.04):
                width, zeros = width + 1, zeros + added
                continue
        begins[v], width, zeros = 1, 1, 0


@kernel
def _fill_rows(
    edge_starts: Ints, edges: Ints, old: Ints, post: Ints, supernode: Ints, above: Ints,
    free: Ints, rows: Ints, mark: Ints,
) -> None:  # fmt: skip
    for v in range(len(old)):
        home = supernode[v]
        mark[home], rows[free[home]] = v, v
        free[home] += 1
        for index in range(edge_starts[old[v]], edge_starts[old[v] + 1]):
            s = supernode[post[edges[index]]]
            while mark[s] != v:
                mark[s], rows[free[s]] = v, v
                free[s] += 1
                s = above[s]
