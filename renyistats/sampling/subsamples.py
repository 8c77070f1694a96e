"""Cutting long data into subsamples, so that a replicate need be no longer than one of them.

A measurement is averaged over the subsamples. Under the null that average has the mean of one
subsample's measurement, and its variance divided by their number. So short replicates give its
distribution, and the average is about as precise as a measurement of the whole.
"""

from __future__ import annotations

import numpy as np

from .._typing import Floats, Ints
from ..core.frames import squared_radii
from .base import Sampling

_SHORTEST = 5000  # rows, so that a subsample's own measurements are close to normal
_ROWS_EACH = 50  # for each column and each neighbour, so that a fit and a ball take little of it
_FEWEST = 4  # subsamples; with fewer, the time saved is not worth the precision that a fit loses
_LEAST_EFFECTIVE_SIZE = 500  # of a subsample of a series
_OVERSTATED = 1.05  # taking a series' subsamples as independent may understate a variance so much


def count_subsamples(
    n: int, m: int, k: int, sampling: Sampling, most: int | None = None, fewest: int = _FEWEST
) -> int:
    """Into how many the rows may be cut, for neighbours of order `k`. 1 leaves them whole."""
    if not sampling.is_serial and sampling.effective_size(n) < n:  # subsamples would cut clusters
        return 1
    count = min(n // max(_SHORTEST, _ROWS_EACH * m, _ROWS_EACH * k), most or n)
    while count >= fewest:
        size = sampling.effective_size(n // count)
        nearly_independent = count * size <= _OVERSTATED * sampling.effective_size(n)
        if size >= _LEAST_EFFECTIVE_SIZE and nearly_independent:
            return count
        count //= 2
    return 1


def rows_of_subsamples(z: Floats, count: int, sampling: Sampling) -> list[Ints]:
    """For a standardised sample. They depend on neither the rows' order nor the columns' units."""
    r2 = squared_radii(z)
    seed = np.count_nonzero(r2 < z.shape[1])  # differs from sample to sample, as a seed should
    return sampling.subsample_rows(r2, count, np.random.default_rng(seed))
