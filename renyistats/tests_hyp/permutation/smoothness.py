"""Dependence that oscillates too fast for a trend or a bend to show it.

If y is any smooth function of x plus noise, rows that are neighbours in x have similar
values of y. Chatterjee's coefficient measures that with the next row alone; a few
neighbours make it less noisy.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._typing import Floats, Ints

MOST_BLOCKS = 6  # each takes a pass over all the others
_BY_RANK, _BY_DISTANCE = 3, 5  # neighbours: on each side in one dimension, and in all in more


def neighbours(points: Floats) -> Ints:
    """The nearest rows to each, shape (neighbours, n), where n stands for none.

    `points` are sorted by their first column.
    """
    from scipy.spatial import cKDTree

    n, m = points.shape
    if m == 1:  # only the later ones, so that each pair counts once
        return np.minimum(np.arange(n) + np.arange(1, _BY_RANK + 1)[:, None], n)
    return cKDTree(points).query(points, min(_BY_DISTANCE + 1, n))[1][:, 1:].T


def smoothness(points: list[Floats], near: Sequence[Ints], stack: Ints) -> Floats:
    """For the block that best foretells the others: their correlation between its neighbours."""
    count, _, n = stack.shape
    best, values = np.full(count, -np.inf), np.zeros((count, n + 1))
    for own in range(len(points)):
        total, width = np.zeros(count), 0
        for other in set(range(len(points))) - {own}:
            rows = _partners(stack, own, other)
            for column in points[other].T:
                values[:, :n] = column.take(rows)
                total += _products(values, near[own], is_a_line=points[own].shape[1] == 1)
                width += 1
        # Among nearest neighbours most pairs occur twice, which doubles their variance.
        pairs = near[own].size * (1 if points[own].shape[1] == 1 else 2)
        best = np.maximum(best, total / np.sqrt(width * pairs))
    return best


def _partners(stack: Ints, own: int, other: int) -> Ints:
    """The row of the other block that goes with each row of this one."""
    if not own:
        return stack[:, other - 1]
    found = np.empty_like(stack[:, 0])
    for place, orders in enumerate(stack):
        found[place, orders[own - 1]] = orders[other - 1] if other else np.arange(len(orders[0]))
    return found


def _products(values: Floats, near: Ints, *, is_a_line: bool) -> Floats:
    """Summed over all the pairs of neighbours. The last of the values is the 0 of no neighbour."""
    if is_a_line:  # then they are the next few rows
        lags = range(1, len(near) + 1)
        return np.sum([np.einsum("bi,bi->b", values[:, :-i], values[:, i:]) for i in lags], axis=0)
    return np.einsum("bi,bi->b", values[:, :-1], sum(values.take(each, axis=1) for each in near))
