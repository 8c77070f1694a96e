"""Local structure in long data, from the counts in k-d leaves in place of a neighbour search.

The leaves do not depend on how the rows are divided or paired. So they are found once, a replicate
only counts, and the p-value stays exact. Each component is Pearson's chi-square for leaves of one
size, over its degrees of freedom, less 1. It is averaged over a few trees with their cuts in
different places, as in an averaged shifted histogram (Scott, 1985).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._typing import Bools, Floats, Ints
from ..statistics import Component, StatisticRequest

_LONG = 20_000  # rows; with fewer, a search is quick enough, and sees more in several columns
_SIZES = (8, 32, 128)  # the fewest rows in a leaf: for tight clumps, and for broader ripples
_SHIFTS = (0, 1 / 3, 2 / 3)  # of the ranks, around a circle; no halving brings two cuts together


def components(name: str, meaning: str, weight: float) -> list[Component]:
    share = weight / len(_SIZES)
    return [Component(f"{name}, leaves of {n}", meaning, None, share, True) for n in _SIZES]


def are_used(request: StatisticRequest, n: int, own: Sequence[Component]) -> bool:
    """Not if the user asked for neighbours, or the replicates to be reused have them."""
    is_default = request.method == "adaptive" and request.k is None
    return is_default and n >= _LONG and request.allows(own[0].name)


def leaves_of(blocks: Sequence[Floats]) -> tuple[Ints, ...]:
    """Each block's share of the number of a row's leaf in each tree, shape (n, trees)."""
    n = len(blocks[0])
    ranks = [z.argsort(axis=0).argsort(axis=0) for z in blocks]
    trees = [_tree([(own + int(shift * n)) % n for own in ranks]) for shift in _SHIFTS]
    return tuple(np.column_stack(own).astype(np.int32) for own in zip(*trees, strict=True))


def _tree(ranks: Sequence[Ints]) -> list[Ints]:
    """The blocks take turns to be halved, each along its columns in turn.

    A halving is one bit of a leaf's number, so the blocks' shares add up to it.
    """
    n = len(ranks[0])
    halvings = _count(n).bit_length() - 1
    shares = [np.zeros(n, int) for _ in ranks]
    for level in range(halvings):
        turn, which = divmod(level, len(ranks))
        own, along = shares[which], ranks[which][:, turn % ranks[which].shape[1]]
        order, sizes = np.argsort(own * n + along), np.bincount(own)
        place = np.arange(n) - (np.cumsum(sizes) - sizes)[own[order]]
        own[order] += (2 * place >= sizes[own[order]]) << (halvings - 1 - level)
    return shares


def of_divisions(leaves: Ints, stack: Bools) -> Floats:
    """Shape (B, sizes): whether the leaves hold the two samples in the same proportion."""
    share, count = stack[0].mean(), _count(len(leaves))
    counts = [_counts(leaves.compress(each, axis=0), count) for each in stack]
    return _chi_squares(np.array(counts), share * _counts(leaves, count), 1 - share)


def of_pairings(leaves: Sequence[Ints], stack: Ints) -> Floats:
    """Shape (B, sizes): whether the products of the blocks' leaves hold equally many rows."""
    n, counts = len(leaves[0]), []
    for orders in stack:
        paired = leaves[0].copy()
        for own, rows in zip(leaves[1:], orders, strict=True):
            paired += own.take(rows, axis=0)
        counts.append(_counts(paired, _count(n)))
    return _chi_squares(np.array(counts), np.full(_count(n), n / _count(n)), 1.0)


def _count(n: int) -> int:
    """Of the smallest leaves."""
    return 1 << int(np.log2(n / _SIZES[0]))


def _counts(leaves: Ints, count: int) -> Ints:
    return np.array([np.bincount(tree, minlength=count) for tree in leaves.T])


def _chi_squares(counts: Floats | Ints, expected: Floats, dispersion: float) -> Floats:
    found = []
    for size in _SIZES:
        merged = size // _SIZES[0]
        observed, own = (z.reshape(*z.shape[:-1], -1, merged).sum(-1) for z in (counts, expected))
        found.append(((observed - own) ** 2 / own).mean(axis=(1, 2)) / dispersion - 1)
    return np.column_stack(found)
