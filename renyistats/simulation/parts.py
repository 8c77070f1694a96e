"""Cutting long data into parts, so that a replicate need be no longer than one of them.

A measurement is averaged over the parts of the data. Under the null that average has the
mean of one part's measurement, and its variance divided by the number of parts. So short
replicates give its law, and the average is about as precise as a measurement of the whole.
"""

from __future__ import annotations

import numpy as np

from ..core.frames import squared_radii
from .series import Dependence

_SHORTEST = 5000  # rows, so that a part's own measurements are close to normal
_ROWS_PER_COLUMN = 50  # and so that fitting a part uses up little of it
_FEWEST = 4  # parts; with fewer, the time saved is not worth an approximation
_LEAST_WORTH = 500  # the independent rows that a part of a series must be worth
_OVERSTATED = 1.05  # taking a series' parts as independent may understate a variance by so much


def count_parts(n: int, m: int, dependence: Dependence | None, most: int | None = None) -> int:
    """How many parts the rows may be cut into. It is 1 if they should stay whole."""
    count = min(n // max(_SHORTEST, _ROWS_PER_COLUMN * m), most or n)
    while dependence and count >= _FEWEST:
        worth = dependence.shortened(n // count).worth
        if worth >= _LEAST_WORTH and count * worth <= _OVERSTATED * dependence.worth:
            break
        count //= 2
    return count if count >= _FEWEST else 1


def rows_of_parts(z: np.ndarray, count: int, *, in_order: bool) -> list[np.ndarray]:
    """The rows in each part of a standardised sample. Their numbers differ by one at most.

    A series is cut `in_order`. Other rows may have been sorted or grouped, so they are dealt
    out at random, in a way that depends on neither their order nor the columns' units.
    """
    if in_order:
        return np.array_split(np.arange(len(z)), count)
    r2 = squared_radii(z)
    seed = np.count_nonzero(r2 < z.shape[1])  # differs from sample to sample, as a seed should
    return np.array_split(np.random.default_rng(seed).permutation(np.argsort(r2)), count)
