"""Dividing two series at random, in whole stretches of consecutive rows.

A division that cuts a series loses the covariances across each cut, so its two parts
are more alike than two whole series would be. Long stretches keep that loss small,
and what is left of it is made up for in each replicate by the number of its cuts.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...simulation.series import Dependence

# A stretch is so many times as long as the memory, unless that would leave too few of them to
# reject: ten can be divided in 252 ways.
_MEMORIES, _FEWEST = 6, 10
_MOST_LOST = 0.75  # of a variance; the formula for the loss holds only while it is moderate


class Stretches(NamedTuple):
    numbers: np.ndarray  # of the stretch that each row is in, through x and then through y
    memories: np.ndarray  # in rows: of the levels, of their products, and of the radii

    @classmethod
    def of(cls, found: Sequence[Dependence]) -> Stretches:
        memories = np.max([_memories(dependence) for dependence in found], axis=0)
        longest = sum(dependence.n for dependence in found) / _FEWEST
        length = np.clip(_MEMORIES * memories.max(), 1, longest)
        numbers, first = [], 0
        for dependence in found:
            count = max(round(dependence.n / length), 1)
            numbers.append(first + np.arange(dependence.n) * count // dependence.n)
            first += count
        return cls(np.concatenate(numbers), memories)

    def divide(self, n_first: int, rng: np.random.Generator, count: int) -> np.ndarray:
        """Whether each row goes to x: the stretches in random order, until x has its rows."""
        sizes = np.bincount(self.numbers)
        order = rng.permuted(np.tile(np.arange(len(sizes)), (count, 1)), axis=1)
        starts = np.empty_like(order)
        np.put_along_axis(starts, order, np.cumsum(sizes[order], axis=1) - sizes[order], axis=1)
        place_in_stretch = np.arange(len(self.numbers)) - (np.cumsum(sizes) - sizes)[self.numbers]
        return starts[:, self.numbers] + place_in_stretch < n_first

    def variances_kept(self, divisions: np.ndarray, n_first: int) -> np.ndarray:
        """The share of the variance of a difference of means, for each division and memory."""
        n = len(self.numbers)
        changes = divisions[:, 1:] != divisions[:, :-1]
        cuts = changes.sum(axis=1) - changes[:, n_first - 1]  # x does not run on into y
        lost = np.outer(cuts, self.memories) * n / (2 * n_first * (n - n_first))
        return 1 - np.minimum(lost, _MOST_LOST)


def _memories(dependence: Dependence) -> list[float]:
    """The mean lag, with the autocorrelations as weights. A cut loses k pairs at lag k."""
    lags = dependence.lags
    by_lag = dependence.weighted_sums(lags * (1 - lags / (len(lags) + 1)))
    return [
        float(np.median(np.maximum(weighted - 1, 0) / np.maximum(whole, 1), axis=0).max())
        for weighted, whole in zip(by_lag, dependence.inflation, strict=True)
    ]
