"""Mutual information in a series whose labels come in runs, such as months or regimes.

A Theiler window would leave a row whole runs of its kind or none, and the log of such a count is
far too low. So the estimate takes no window, and loses its mean over random orders of the runs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._typing import Ints
from ..inputs import Sample
from .counting.measure import Bound

_ORDERS = 6  # their mean then adds a sixth to the variance
_FEWER_CHANGES = 0.5  # than independent rows would have, for a column to come in runs


def corrected(estimator: Callable[[list[Sample]], Bound], blocks: list[Sample]) -> Bound:
    """`blocks` are x, y and what is given. Without runs it is the plain estimate."""
    found = [(i, starts) for i, block in enumerate(blocks) for starts in _starts_of_runs(block)]
    if not found:
        return estimator(blocks)
    owner, starts = min(found, key=lambda each: len(each[1]))
    blocks, moved = [replace(block, window=0) for block in blocks], min(owner, 1)
    runs, rng = np.split(np.arange(blocks[0].n), starts), np.random.default_rng(0)

    def by_chance() -> float:
        rows = np.concatenate([runs[i] for i in rng.permutation(len(runs))])
        shuffled = blocks[moved].part(np.roll(rows, rng.integers(len(rows))))
        return estimator([shuffled if i == moved else each for i, each in enumerate(blocks)]).value

    estimate, chances = estimator(blocks), [by_chance() for _ in range(_ORDERS)]
    se = max(estimate.se, float(np.std(chances, ddof=1)))
    return estimate.less(float(np.mean(chances)))._replace(se=se)


def _starts_of_runs(block: Sample) -> list[Ints]:
    """For each column of a persistent series whose labels or point masses come in runs."""
    found: list[Ints] = []
    for kinds in block.kinds().T if block.window else ():
        _, codes, counts = np.unique(kinds, return_inverse=True, return_counts=True)
        starts = np.flatnonzero(np.diff(codes)) + 1
        if len(starts) < _FEWER_CHANGES * (block.n - counts @ counts / block.n):
            found.append(starts)
    return found
