"""Pairs of known mutual information, of the kinds in Czyż et al. (2023), "Beyond Normal"."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special, stats


class Task(NamedTuple):
    draw: Callable[[np.random.Generator, int], tuple[np.ndarray, np.ndarray]]
    truth: float


def sparse(p: int, q: int, *correlations: float) -> np.ndarray:
    cov = np.eye(p + q)
    for i, rho in enumerate(correlations):
        cov[i, p + i] = cov[p + i, i] = rho
    return cov


def dense(p: int, q: int, rho: float = 0.5) -> np.ndarray:
    return rho + (1 - rho) * np.eye(p + q)


def task(p: int, cov: np.ndarray, df: float = np.inf, through: Callable = np.asarray) -> Task:
    def draw(rng: np.random.Generator, n: int) -> tuple[np.ndarray, np.ndarray]:
        z = stats.multivariate_t(shape=cov, df=df).rvs(n, rng)
        return through(z[:, :p]), through(z[:, p:])

    parts = cov[:p, :p], cov[p:, p:], cov
    entropies = [stats.multivariate_t(shape=each, df=df).entropy() for each in parts]
    return Task(draw, float(entropies[0] + entropies[1] - entropies[2]))


def half_cube(z: np.ndarray) -> np.ndarray:
    return z * np.sqrt(np.abs(z))


def spiral(z: np.ndarray) -> np.ndarray:
    """Turn the second and third columns by an angle that grows with the radius."""
    turned = (z[:, 1] + 1j * z[:, 2]) * np.exp(1j * (z * z).sum(axis=1) / z.shape[1])
    return np.column_stack([z[:, 0], turned.real, turned.imag, z[:, 3:]])


TUNED = {
    "1 + 1": task(1, sparse(1, 1, 0.75)),
    "dense, 5 + 5": task(5, dense(5, 5)),
    "dense, 25 + 25": task(25, dense(25, 25)),
    "two pairs, 3 + 3": task(3, sparse(3, 3, 0.8, 0.8)),
    "two pairs, 10 + 10": task(10, sparse(10, 10, 0.8, 0.8)),
    "two pairs, 25 + 25, half cube": task(25, sparse(25, 25, 0.8, 0.8), through=half_cube),
    "two pairs, 5 + 5, uniform": task(5, sparse(5, 5, 0.8, 0.8), through=special.ndtr),
    "two pairs, 3 + 3, spiral": task(3, sparse(3, 3, 0.8, 0.8), through=spiral),
    "two pairs, 25 + 25, spiral": task(25, sparse(25, 25, 0.8, 0.8), through=spiral),
    "t2, 2 + 2": task(2, np.eye(4), 2),
    "t3, 5 + 5": task(5, np.eye(10), 3),
    "t2, 5 + 5, arcsinh": task(5, np.eye(10), 2, np.arcsinh),
}
HELD_OUT = {
    "dense, 50 + 50": task(50, dense(50, 50, 0.3)),
    "dense, 3 + 12, exponential": task(3, dense(3, 12, 0.6), through=np.exp),
    "three pairs, 15 + 8": task(15, sparse(15, 8, 0.85, 0.6, 0.4)),
    "one pair, 1 + 20": task(1, sparse(1, 20, 0.9)),
    "two pairs, 6 + 6, spiral": task(6, sparse(6, 6, 0.7, 0.7), through=spiral),
    "t4, two pairs, 8 + 8": task(8, sparse(8, 8, 0.7, 0.7), 4),
    "t5, 12 + 12, half cube": task(12, np.eye(24), 5, half_cube),
    "t3, dense, 4 + 4": task(4, dense(4, 4), 3),
    "independent, 10 + 10": task(10, np.eye(20)),
}
