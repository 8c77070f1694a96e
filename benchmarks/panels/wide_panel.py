"""Alternatives for many columns. Each is a function (rng, n, m) -> an (n, m) array."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from benchmarks.panels import panel
from benchmarks.panels.panel import Sampler, correlated, normal


def one_column(draw: Callable[[Generator, int], np.ndarray]) -> Sampler:
    return lambda rng, n, m: np.column_stack([draw(rng, n), normal(rng, n, m - 1)])


def rotated(sampler: Sampler) -> Sampler:
    return lambda rng, n, m: sampler(rng, n, m) @ np.linalg.qr(normal(rng, m, m))[0]


def shifted(share: float) -> Sampler:
    return one_column(lambda rng, n: rng.normal(size=n) + 6 * (rng.random(n) < share))


def moved_rows(count: int) -> Sampler:
    def sampler(rng: Generator, n: int, m: int) -> np.ndarray:
        x, direction = normal(rng, n, m), rng.normal(size=m)
        x[:count] += 7 * direction / np.linalg.norm(direction)
        return x

    return sampler


def two_cells(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[[0, 1], [0, 1]] = 6
    return x


EXPONENTIAL = one_column(lambda rng, n: rng.exponential(size=n))
AGAINST_NORMAL: dict[str, Sampler] = {
    "multivariate t30": panel.student(30),
    "independent t10": lambda rng, n, m: rng.standard_t(10, (n, m)),
    "independent chi-square(40)": lambda rng, n, m: rng.chisquare(40, (n, m)),
    "independent beta(2, 2)": lambda rng, n, m: rng.beta(2, 2, (n, m)),
    "one exponential column": EXPONENTIAL,
    "one t3 column": one_column(lambda rng, n: rng.standard_t(3, n)),
    "one uniform column": one_column(lambda rng, n: rng.random(n)),
    "one exponential column, rotated": rotated(EXPONENTIAL),
    "half the rows shifted": shifted(0.5),
    "half shifted, rotated": rotated(shifted(0.5)),
    "a tenth shifted, rotated": rotated(shifted(0.1)),
    "one row moved by 7": moved_rows(1),
    "five rows moved by 7": moved_rows(5),
    "two cells set to 6": two_cells,
}


def few_log_normal(rng: Generator, n: int, m: int) -> np.ndarray:
    x = correlated(normal(rng, n, m), 0.7)
    x[:, :3] = np.exp(0.25 * x[:, :3])
    return x


def truncated(rng: Generator, n: int, m: int) -> np.ndarray:
    x = correlated(normal(rng, 3 * n, m), 0.4)
    return x[x[:, 0] > -0.5][:n]


# These played no part in choosing the components or their weights.
HELD_OUT: dict[str, Sampler] = {
    "three log-normal columns, correlated": few_log_normal,
    "one truncated column, correlated": truncated,
    "one Laplace column": one_column(lambda rng, n: rng.laplace(size=n)),
    "a skewed common factor": lambda rng, n, m: normal(rng, n, m) + rng.gamma(4, 0.4, (n, 1)),
    "independent logistic": lambda rng, n, m: rng.logistic(size=(n, m)),
    "3% of rows twice as wide": lambda rng, n, m: (
        normal(rng, n, m) * (1 + (rng.random((n, 1)) < 0.03))
    ),
}


def mixture(mixing: Callable[[Generator, tuple], np.ndarray], drift: float = 0) -> Sampler:
    def sampler(rng: Generator, n: int, m: int) -> np.ndarray:
        w = mixing(rng, (n, 1))
        return drift * w + np.sqrt(w) * correlated(normal(rng, n, m), 0.5)

    return sampler


def skew_t(rng: Generator, n: int, m: int) -> np.ndarray:
    """Azzalini's, with df 5, correlation 0.5 and delta = -0.6 in every column."""
    rest = normal(rng, n, m) @ np.linalg.cholesky(0.5 + 0.5 * np.eye(m) - 0.36).T
    return (rest - 0.6 * np.abs(normal(rng, n, 1))) / np.sqrt(rng.chisquare(5, (n, 1)) / 5)


def normal_copula(rng: Generator, n: int, m: int) -> np.ndarray:
    return special.stdtrit(5, special.ndtr(correlated(normal(rng, n, m), 0.5)))


def unequal_dfs(rng: Generator, n: int, m: int) -> np.ndarray:
    x = correlated(panel.student(5)(rng, n, m), 0.5)
    return special.stdtrit(np.linspace(3, 10, m), special.stdtr(5, x))


def clayton(rng: Generator, n: int, m: int) -> np.ndarray:
    return stats.t.ppf(1 / (1 + rng.exponential(size=(n, m)) / rng.exponential(size=(n, 1))), 5)


def crisis(rng: Generator, n: int, m: int) -> np.ndarray:
    calm, wild = (correlated(normal(rng, n, m), rho) for rho in (0.3, 0.7))
    return np.where(rng.random((n, 1)) < 0.2, 2 * wild, calm)


def heavier_losses(rng: Generator, n: int, m: int) -> np.ndarray:
    x = panel.student(5)(rng, n, m)
    return np.where(x < 0, 1.15 * x, x)


STUDENT_SIZES = [(1000, 2), (250, 5), (250, 20)]
# Each with the numbers of columns at which it is tried.
AGAINST_STUDENT: dict[str, tuple[Sampler, tuple[int, ...]]] = {
    "skew-t": (skew_t, (2, 5, 20)),
    "skewed hyperbolic t": (mixture(lambda rng, s: 3 / rng.gamma(3, size=s), -0.2), (2, 5)),
    "normal inverse Gaussian": (mixture(lambda rng, s: rng.wald(1, 1, s)), (2, 5)),
    "variance gamma(2)": (mixture(lambda rng, s: rng.gamma(2, size=s)), (2, 5)),
    "Laplace": (mixture(lambda rng, s: rng.exponential(size=s)), (5,)),
    "normal copula, t5 margins": (normal_copula, (2, 5, 20)),
    "t5 copula, df from 3 to 10": (unequal_dfs, (2, 5, 20)),
    "Clayton copula": (clayton, (5,)),
    "a fifth 2.5 times as wide": (mixture(lambda rng, s: 1 + 5.25 * (rng.random(s) < 0.2)), (2, 5)),
    "a fifth wider and more correlated": (crisis, (2, 5)),
    "independent t5": (lambda rng, n, m: rng.standard_t(5, (n, m)), (2, 5, 20)),
}
