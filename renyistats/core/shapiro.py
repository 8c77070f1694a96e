"""The statistic of Shapiro and Wilk, for every row of a stack at once."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy import special

# Royston (1992): the corrections to the two outermost weights, in powers of 1 / sqrt(n).
_OUTERMOST = (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)
_NEXT = (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)
_FEWEST_FOR_ENDS = 6  # below that his formula does not hold, and plain normal scores serve
_LEAST_MISFIT = 1e-12  # a perfect fit must still have a logarithm


def standardised(rows: np.ndarray) -> np.ndarray:
    """Mean 0 and mean square 1 along the last axis."""
    centred = rows - rows.mean(axis=-1, keepdims=True)
    centred /= np.sqrt(np.einsum("...i,...i", centred, centred) / rows.shape[-1])[..., None]
    return centred


def log_misfit(rows: np.ndarray, kurtosis: np.ndarray | float = 0.0) -> np.ndarray:
    """``log(n (1 - W))`` of standardised rows, which is nearly normal for normal ones.

    With an excess `kurtosis`, which broadcasts against the result, the weights are
    bent to those of a law with such tails, by the expansion of Cornish and Fisher.
    """
    n = rows.shape[-1]
    weights, bend = _weights(n)
    ordered = np.sort(rows, axis=-1)
    along = np.einsum("...i,i", ordered, weights)
    size = 1.0 + kurtosis * (2 * weights @ bend + kurtosis * (bend @ bend))
    if np.any(kurtosis):
        along += kurtosis * np.einsum("...i,i", ordered, bend)
    return np.log(np.maximum(n - along**2 / size, _LEAST_MISFIT))


@lru_cache(maxsize=4)
def bend_of_scores(n: int) -> np.ndarray:
    """How far each of n normal scores moves for a unit of excess kurtosis."""
    scores = _scores(n)
    return (scores**3 - 3 * scores) / 24


@lru_cache(maxsize=4)
def _scores(n: int) -> np.ndarray:
    return special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))


@lru_cache(maxsize=4)
def _weights(n: int) -> tuple[np.ndarray, np.ndarray]:
    size = np.linalg.norm(_scores(n))
    weights, bend = _scores(n) / size, bend_of_scores(n) / size
    if n >= _FEWEST_FOR_ENDS:
        added = [np.polynomial.polynomial.polyval(n**-0.5, each) for each in (_NEXT, _OUTERMOST)]
        ends = weights[-2:] + added
        weights *= np.sqrt((1 - 2 * ends @ ends) / (weights[2:-2] @ weights[2:-2]))
        weights[-2:], weights[:2] = ends, -ends[::-1]
    return weights, bend
