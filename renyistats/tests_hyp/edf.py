"""The distance between the empirical law of a sample and a fitted one."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import special

_POINTS = 32


def distance(values: np.ndarray, cdf: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """A relative of the Anderson-Darling statistic, for each row of `values`.

    It averages the binomial likelihood ratio between the empirical and the fitted
    distribution function, at order statistics that crowd towards both ends. A
    fixed number of them keeps a costly `cdf` cheap at any n.
    """
    n = values.shape[-1]
    ranks = np.unique(np.round((n - 1) * np.sin(np.linspace(0, np.pi / 2, _POINTS)) ** 2))
    empirical = (ranks + 0.5) / n
    ordered = np.take(np.sort(values, axis=-1), ranks.astype(int), axis=-1)
    fitted = np.clip(cdf(ordered), 1e-4 / n, 1 - 1e-4 / n)
    ratios = special.rel_entr(empirical, fitted) + special.rel_entr(1 - empirical, 1 - fitted)
    return np.sqrt(2 * n * np.abs(ratios.mean(axis=-1)))
