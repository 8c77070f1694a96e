"""Distributions to simulate from. Each is a function (rng, n, m) -> an (n, m) array."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

import renyistats as rs

Sampler = Callable[[Generator, int, int], np.ndarray]


def normal(rng: Generator, n: int, m: int) -> np.ndarray:
    return rng.standard_normal((n, m))


def student(df: float) -> Sampler:
    if df == np.inf:
        return normal
    return lambda rng, n, m: normal(rng, n, m) / np.sqrt(rng.chisquare(df, (n, 1)) / df)


def pearson2(eta: float) -> Sampler:
    return lambda rng, n, m: rs.multivariate_pearson2(np.zeros(m), 1, eta).rvs(n, rng).reshape(n, m)


def correlated(x: np.ndarray, rho: float = 0.6) -> np.ndarray:
    m = x.shape[1]
    return x @ np.linalg.cholesky(rho + (1 - rho) * np.eye(m)).T


def shifted_half(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, 0] += 3 * rng.integers(2, size=n)
    return x


def lattice(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, :2] = 1.3 * rng.integers(3, size=(n, 2)) + 0.3 * x[:, :2]
    return x


def bent(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, 1] += 0.3 * x[:, 0] ** 2
    return x


def crossed(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, 1] = rng.choice([-0.8, 0.8], n) * x[:, 0] + 0.6 * x[:, 1]
    return x


ALTERNATIVES: dict[str, Sampler] = {
    "t3": student(3),
    "t5": student(5),
    "t8": student(8),
    "independent t5": lambda rng, n, m: rng.standard_t(5, (n, m)),
    "uniform cube": lambda rng, n, m: rng.random((n, m)),
    "Pearson II, eta 2": pearson2(2),
    "half shifted": shifted_half,
    "gamma(8)": lambda rng, n, m: rng.gamma(8, size=(n, m)),
    "lattice": lattice,
    "bent": bent,
    "crossed": crossed,
}
