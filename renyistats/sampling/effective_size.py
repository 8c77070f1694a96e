"""The effective sample sizes that a series itself shows, for the user to read.

Tests and intervals allow for more memory than this, as a sample cannot rule out one that is as
long as itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._typing import Floats, Ints
from ..core.frames import centre_and_spread

_MOST_ROWS, _MOST_COLUMNS = 200_000, 50  # more would tell no more
_FAR = 1e50  # spreads, so that a fourth power cannot overflow


class EffectiveSizes(NamedTuple):
    """How many independent rows would estimate each as well, in the median column."""

    means: float
    variances: float

    @classmethod
    def of(cls, values: Floats, places: Ints | None = None) -> EffectiveSizes:
        """`places` are those of the rows in time, if there are gaps."""
        n, values = len(values), values[:_MOST_ROWS, :_MOST_COLUMNS]
        values = values[:, np.ptp(values, axis=0) > 0]
        if not values.size:
            return cls(n, n)
        centre, spread = centre_and_spread(values)
        z = np.clip((values - centre) / spread, -_FAR, _FAR)
        factors = (
            np.median(variance_factors(each, places)) for each in (z, (z - z.mean(axis=0)) ** 2)
        )
        return cls(*(n / float(factor) for factor in factors))


def autocorrelations(columns: Floats, places: Ints | None = None) -> Floats:
    """One row for each column, from lag 0. A pair that a gap has broken counts as 0."""
    times = np.arange(len(columns)) if places is None else places[: len(columns)] - places[0]
    series = np.zeros((columns.shape[1], times[-1] + 1))
    series[:, times] = (columns - columns.mean(axis=0)).T
    size = 1 << (2 * series.shape[1]).bit_length()
    found = np.fft.irfft(np.abs(np.fft.rfft(series, size)) ** 2)[:, : series.shape[1]]
    return found / np.maximum(found[:, :1], np.finfo(float).tiny)


def variance_factors(columns: Floats, places: Ints | None) -> Floats:
    """``1 + 2 sum(autocorrelations)``, by the initial monotone sequence of Geyer (1992).

    It sums pairs of lags for as long as they are positive, so it needs no bandwidth.
    """
    found = autocorrelations(columns, places)
    pairs = found[:, 1::2] + found[:, :-1:2]
    factors = 2 * np.maximum(np.minimum.accumulate(pairs, axis=1), 0).sum(axis=1) - 1
    return np.maximum(factors, 1 / np.log10(max(len(columns), 10)))  # as Vehtari et al. (2021)
