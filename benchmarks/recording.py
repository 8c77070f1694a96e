"""Ways in which continuous values reach a file. The null hypothesis is true of each."""

from collections.abc import Callable

import numpy as np
import panel
from numpy.random import Generator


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
