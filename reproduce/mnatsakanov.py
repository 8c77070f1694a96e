"""Mnatsakanov, Misra, Li and Harner (2008)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special, stats

import renyistats as rs

from .report import Report, mean, root_mean_square

TURN = 2 * np.pi
SIZES = (50, 100, 200, 500, 700, 1000, 2000, 5000, 7000)


class Model(NamedTuple):
    draw: Callable[[int, Generator], np.ndarray]
    entropy: float
    period: float | None = None

    def errors(self, n: int, k: int, runs: int, rng: Generator) -> np.ndarray:
        options = {"k": k, "metric": "euclidean", "period": self.period}
        found = np.array([rs.shannon_entropy(self.draw(n, rng), **options) for _ in range(runs)])
        return found + np.log(n / (n - 1)) - self.entropy  # the paper has n where we have n - 1


def from_scipy(law: stats.rv_continuous, period: float | None = None) -> Model:
    return Model(lambda n, rng: law.rvs(n, rng), float(law.entropy()), period)


def circular() -> Model:
    """The sine model: concentrations 2, means 3 pi / 2, lambda 0.5, measured on [0, 2 pi)."""
    a, b = np.meshgrid(*[np.linspace(0, TURN, 200, endpoint=False)] * 2)
    mass = special.softmax(2 * np.cos(a) + 2 * np.cos(b) + np.sin(a) * np.sin(b))

    def draw(n: int, rng: Generator) -> np.ndarray:
        angles = rng.vonmises(0, 2, (4 * n + 50, 2))
        kept = rng.random(len(angles)) < np.exp(np.sin(angles).prod(axis=1) - 1)
        return (angles[kept][:n] + 1.5 * np.pi) % TURN

    return Model(draw, special.entr(mass).sum() + 2 * np.log(TURN / 200))


def log_normal_pair() -> Model:
    logs = stats.multivariate_normal([10, 10], [[1, 0.6], [0.6, 1]])
    return Model(lambda n, rng: np.exp(logs.rvs(n, rng)), logs.entropy() + 20)


VON_MISES = from_scipy(stats.vonmises(2, 1.5 * np.pi), TURN)
LOG_NORMAL = from_scipy(stats.lognorm(1, scale=np.exp(10)))
# k, root mean squared error and bias at n = 50, 500, 1000
TABLE_1 = {
    "von Mises": (VON_MISES, [(7, 0.149, -0.0575), (11, 0.0426, -0.00764), (18, 0.0282, -0.00542)]),
    "circular pair": (circular(), [(3, 0.223, 0.0542), (10, 0.058, 0.0164), (15, 0.0404, 0.0111)]),
    "log-normal": (LOG_NORMAL, [(7, 0.194, -0.0524), (13, 0.0585, -0.013), (13, 0.0408, -0.00702)]),
    "log-normal pair": (
        log_normal_pair(),
        [(6, 0.296, 0.0274), (12, 0.0899, 0.00453), (15, 0.0629, 0.00167)],
    ),
}
# c in k = ceil(c log^2 n), which the paper does not give for the beta, and the scaled errors
TABLE_2 = {
    "uniform": (
        from_scipy(stats.uniform()),
        0.44,
        [1.78, 1.78, 1.73, 1.73, 1.61, 1.71, 1.68, 1.67, 1.63],
    ),
    "normal": (
        from_scipy(stats.norm()),
        0.03,
        [0.91, 0.89, 0.88, 0.84, 0.82, 0.83, 0.80, 0.78, 0.77],
    ),
    "log-normal": (LOG_NORMAL, 0.03, [1.38, 1.35, 1.34, 1.31, 1.30, 1.29, 1.29, 1.29, 1.26]),
    "gamma(6)": (
        from_scipy(stats.gamma(6)),
        0.31,
        [0.92, 0.90, 0.89, 0.85, 0.84, 0.83, 0.83, 0.81, 0.79],
    ),
    "beta(3, 2)": (
        from_scipy(stats.beta(3, 2)),
        None,
        [0.65, 0.66, 0.62, 0.50, 0.58, 0.48, 0.56, 0.54, 0.53],
    ),
    "von Mises": (VON_MISES, 0.67, [1.06, 1.03, 1.00, 0.95, 0.92, 0.89, 0.88, 0.85, 0.84]),
}
TABLE_3 = {
    "uniform": (Model(lambda n, rng: rng.random((n, 2)), 0), [1.46, 1.36, 1.34, 1.40]),
    "circular": (circular(), [1.50, 1.30, 1.28, 1.49]),
    "log-normal": (log_normal_pair(), [2.09, 2.01, 1.99, 2.07]),
    "normal": (from_scipy(stats.multivariate_normal([0, 0])), [1.12, 1.35, 1.32, 1.27]),
}


def best_order(model: Model, n: int, rng: Generator) -> int:
    """From a pilot run of its own, so that the choice does not flatter the result."""
    ks, stack = (
        np.arange(1, min(n, 33)),
        np.array([model.draw(n, rng) for _ in range(200)]).reshape(200, n, -1),
    )
    m = stack.shape[2]
    logs = np.array([np.log(rs.core.knn_distances(x, ks)).mean(axis=0) for x in stack])
    found = m * logs + np.log(n * (2 if m == 1 else np.pi)) - special.digamma(ks)
    return int(ks[np.mean((found - model.entropy) ** 2, axis=0).argmin()])


def run(report: Report) -> None:
    rng, runs = (
        report.section("Mnatsakanov, table 1: error and bias"),
        300 if report.quick else 2000,
    )
    for name, (model, cells) in list(TABLE_1.items())[: 2 if report.quick else None]:
        for n, (k, error, bias) in zip((50, 500, 1000), cells, strict=True):
            errors = model.errors(n, k, runs, rng)
            report.estimate(
                f"{name}, n = {n}, error", error, root_mean_square(errors), runs / 1e4, 3
            )
            report.estimate(f"{name}, n = {n}, bias", bias, mean(errors), runs / 1e4, 4)
    if report.quick:
        return

    rng = report.section("Mnatsakanov, table 2: error times the root of n (of n k for the uniform)")
    for name, (model, c, row) in TABLE_2.items():
        for n, published in zip(SIZES, row, strict=True):
            k = int(np.ceil(c * np.log(n) ** 2)) if c else best_order(model, n, rng)
            scaled = model.errors(n, k, 400, rng) * np.sqrt(n * k if name == "uniform" else n)
            report.estimate(
                f"{name}, n = {n}, k = {k}", published, root_mean_square(scaled), 0.04, 2
            )

    rng = report.section("Mnatsakanov, table 3: error times the root of n, in pairs, at the best k")
    for name, (model, row) in TABLE_3.items():
        for n, published in zip((50, 500, 1000, 10_000), row, strict=True):
            k = best_order(model, n, rng)
            scaled = model.errors(n, k, 400, rng) * np.sqrt(n)
            report.estimate(
                f"{name}, n = {n}, k = {k}", published, root_mean_square(scaled), 0.04, 2
            )
