"""What the permutations of time series share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._typing import Floats, Ints, Stack
from ..inputs import Sample
from .base import Sampling
from .series import Series
from .series.process import WORTH_NAMING, central

_MOST_TIED = 0.03  # of the variance of the ranks; as much as six equally common values hold
# The columns from which cuts bias a statistic by more than a simulation of that bias would err, and
# the effective sample size for each beyond which they no longer do.
# See benchmarks/simulations/series.py.
_MANY_COLUMNS, _AMPLE = 4, 50


class Imitation(NamedTuple):
    """Simulated series like the data's, of which the null hypothesis is true."""

    blocks: list[Floats]  # each sorted by its first column, as a test holds them
    observed: Stack  # the arrangement that leaves them as they are
    sampling: Sampling


@dataclass(frozen=True, eq=False)
class Rearrangement(Sampling):
    times: Ints  # of the rows, which a test holds in an order of its own

    def imitation(self, rng: np.random.Generator) -> Imitation | None:
        """None if cutting the series loses nothing that a statistic would notice."""
        return None

    def in_place_of(self, earlier: Sampling) -> Sampling | None:
        is_same = isinstance(earlier, Rearrangement) and np.array_equal(earlier.times, self.times)
        return earlier if is_same else None


def cuts_matter(found: Sequence[Series], columns: int) -> bool:
    """A cut loses some memory of the levels, which a sum over many columns measures precisely."""
    inflations = [central(replace(series, own=None).inflation.products) for series in found]
    return columns >= _MANY_COLUMNS and any(
        inflation > WORTH_NAMING and series.n / inflation < _AMPLE * columns
        for series, inflation in zip(found, inflations, strict=True)
    )


def is_one_ranking(sample: Sample) -> bool:
    """Whether it is one column with few ties. Jitter hides some of the memory of tied values."""
    if sample.m > 1 or sample.labelled:
        return False
    shares = np.unique(sample.recorded, return_counts=True)[1] / sample.n
    return bool(np.sum(shares**3) < _MOST_TIED)


def new_places(blocks: Ints, order: Ints) -> Ints:
    """Of each time, once its blocks are in each `order`."""
    sizes, starts = np.bincount(blocks), np.empty_like(order)
    np.put_along_axis(starts, order, np.cumsum(sizes[order], axis=1) - sizes[order], axis=1)
    return starts[:, blocks] + np.arange(len(blocks)) - (np.cumsum(sizes) - sizes)[blocks]


def inverse(permutations: Ints) -> Ints:
    inverse = np.empty(permutations.shape, int)
    np.put_along_axis(inverse, permutations, np.arange(permutations.shape[1]), axis=1)
    return inverse
