"""The order of elimination and the fill of a sparse LDLᵀ factorisation, worked out once for a shape."""

import heapq
from collections.abc import Iterable
from itertools import combinations


def eliminate(size: int, couplings: Iterable[tuple[int, int]]) -> list[tuple[int, list[int]]]:
    """Each unknown in minimum-degree order, with those still coupled to it when its turn comes.

    A bridge is a tree, or nearly, so there is little fill and the work grows linearly with its size.
    """
    neighbours: list[set[int]] = [set() for _ in range(size)]
    for row, column in couplings:
        if row != column:
            neighbours[row].add(column)
            neighbours[column].add(row)

    # Among equals the least disturbed goes first. That interleaves independent branches, whose
    # arithmetic the processor can then overlap.
    depth = [0] * size
    queue = [(len(near), 0, unknown) for unknown, near in enumerate(neighbours)]
    heapq.heapify(queue)
    order: dict[int, list[int]] = {}
    while queue:
        degree, queued_depth, pivot = heapq.heappop(queue)
        if pivot in order or (degree, queued_depth) != (len(neighbours[pivot]), depth[pivot]):
            continue
        order[pivot] = sorted(neighbours[pivot])
        for first, second in combinations(order[pivot], 2):
            neighbours[first].add(second)
            neighbours[second].add(first)
        for other in order[pivot]:
            neighbours[other].discard(pivot)
            depth[other] = max(depth[other], depth[pivot] + 1)
            heapq.heappush(queue, (len(neighbours[other]), depth[other], other))

    # Any order that keeps each unknown after those it waits for has the same fill.
    return sorted(order.items(), key=lambda item: depth[item[0]])
