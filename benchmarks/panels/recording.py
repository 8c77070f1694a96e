"""Ways in which continuous values reach a file. The null hypothesis is true of each."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import stats

from benchmarks.panels import panel


def dummies(labels: np.ndarray) -> np.ndarray:
    return (labels[:, None] == np.unique(labels)).astype(float)


DESIGNS: dict[str, Callable[[Generator, int], np.ndarray]] = {
    "one-way, 3 groups": lambda rng, n: dummies(np.arange(n) % 3),
    "two-way, 3 x 4": lambda rng, n: np.hstack([dummies(np.arange(n) % k) for k in (3, 4)]),
    "regression on 1 to 10": lambda rng, n: np.vander(rng.integers(1, 11, n), 2),
    "regression on time": lambda rng, n: np.vander(np.arange(n), 2),
}


def residuals(design: str, step: float, n: int, m: int, rng: Generator) -> np.ndarray:
    """Of rounded responses. Round effects, which half the samples have, line the grids up."""
    regressors = DESIGNS[design](rng, n)
    effects = rng.normal(size=(regressors.shape[1], m))
    if rng.random() < 0.5:
        effects = np.round(2 * effects) / 2
    y = regressors @ effects + panel.correlated(rng.normal(size=(n, m)))
    y = np.round(y / step) * step
    return y - regressors @ np.linalg.lstsq(regressors, y, rcond=None)[0]


def significant(x: np.ndarray, digits: int) -> np.ndarray:
    unit = 10 ** (np.floor(np.log10(np.abs(x))) + 1 - digits)
    return np.round(x / unit) * unit


def celsius(fahrenheit: np.ndarray) -> np.ndarray:
    return np.round((np.round(fahrenheit) - 32) / 1.8, 1)


def chain(rng: Generator, n: int, m: int, jump: float) -> np.ndarray:
    """Metropolis's random walk on a standard normal target."""
    rows, current = np.empty((n, m)), rng.normal(size=m)
    moves, chances = jump * rng.normal(size=(n, m)), np.log(rng.random(n))
    for i in range(n):
        proposed = current + moves[i]
        if chances[i] < (current @ current - proposed @ proposed) / 2:
            current = proposed
        rows[i] = current
    return rows


def censored(rng: Generator, dist, n: int, side: int, share: float, random: bool):
    """With `share` of the values beyond their limit, which is one for all unless it is random."""
    levels = rng.beta(1, 1 / share - 1, n) if random else np.full(n, share)
    x, limits = dist.rvs(n, random_state=rng), dist.isf(levels) if side > 0 else dist.ppf(levels)
    beyond = side * x > side * limits
    return stats.CensoredData(x[~beyond], **{"right" if side > 0 else "left": limits[beyond]})


def follow_up(rng: Generator, dist, n: int):
    x, limits = dist.rvs(n, random_state=rng), rng.uniform(0.3, 3, n)
    return stats.CensoredData.right_censored(np.minimum(x, limits), x > limits)


def half_the_limit(rng: Generator, n: int, m: int, share: float) -> np.ndarray:
    """A log-normal whose first column has a limit of detection."""
    x, limit = np.exp(panel.correlated(rng.normal(size=(n, m)))), np.exp(stats.norm.ppf(share))
    x[x[:, 0] < limit, 0] = limit / 2
    return x


def with_gaps(rng: Generator, draw: Callable, shape: tuple[int, int], kind: str) -> np.ndarray:
    """A tenth of the cells are missing, or the last column starts after 70% of the rows."""
    x = panel.correlated(draw(rng, *shape))
    if kind == "cells":
        x[rng.random(shape) < 0.1] = np.nan
    else:
        x[: int(0.7 * len(x)), -1] = np.nan
    return x
