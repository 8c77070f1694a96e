"""The cases behind the headline figures. Nothing in the library is to be tuned on them.

If one of them ever guides a change, move it to another panel and write a new one here.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from benchmarks.panels import copula_samples
from benchmarks.panels.panel import Sampler, correlated, normal


def margins(dist: object, rho: float = 0.5) -> Sampler:
    """A normal copula with one margin for every column."""
    return lambda rng, n, m: dist.ppf(special.ndtr(correlated(normal(rng, n, m), rho)))


def skew_normal(rng: Generator, n: int, m: int) -> np.ndarray:
    return correlated(normal(rng, n, m), 0.3) + 2.5 * np.abs(normal(rng, n, 1))


def variance_gamma(rng: Generator, n: int, m: int) -> np.ndarray:
    return normal(rng, n, m) * np.sqrt(rng.gamma(3, size=(n, 1)))


def contaminated(rng: Generator, n: int, m: int) -> np.ndarray:
    return normal(rng, n, m) + 5 / np.sqrt(m) * (rng.random((n, 1)) < 0.04)


def three_groups(rng: Generator, n: int, m: int) -> np.ndarray:
    return normal(rng, n, m) + 3 * np.eye(3, m, -1)[rng.integers(3, size=n)]


def funnel(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, 1] *= np.exp(0.3 * x[:, 0])
    return x


def wave(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    x[:, 1] += np.sin(2.5 * x[:, 0])
    return x


def selected(rng: Generator, n: int, m: int) -> np.ndarray:
    """The half of the rows with the larger totals."""
    x = correlated(normal(rng, 4 * n, m), 0.3)
    return x[x.sum(axis=1) > 0][:n]


def shell(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    return x / np.linalg.norm(x, axis=1, keepdims=True) * np.sqrt(rng.chisquare(1.7 * m, (n, 1)))


AGAINST_NORMAL: dict[str, Sampler] = {
    "skew normal": skew_normal,
    "variance gamma": variance_gamma,
    "4% of the rows shifted": contaminated,
    "three groups": three_groups,
    "a spread that changes": funnel,
    "a wave": wave,
    "selected by their total": selected,
    "a thick shell": shell,
    "Weibull(2) margins": margins(stats.weibull_min(2)),
    "triangular margins": margins(stats.triang(0.5)),
    "Gumbel copula, normal margins": lambda rng, n, m: special.ndtri(
        copula_samples.gumbel(rng, n, m, 0.5)
    ),
    "Frank copula, normal margins": lambda rng, n, m: special.ndtri(
        copula_samples.frank(rng, n, m, 0.5)
    ),
}

Entropy = tuple[Sampler, Callable[[int], float]]


def with_margins(dist: object, rho: float) -> Entropy:
    def entropy(m: int) -> float:
        return m * dist.entropy() + np.linalg.slogdet(rho + (1 - rho) * np.eye(m))[1] / 2

    return margins(dist, rho), entropy


def summed(dist: object) -> Entropy:
    """Running totals of independent values. The map keeps volumes, and so the entropy."""
    return lambda rng, n, m: dist.rvs((n, m), rng).cumsum(axis=1), lambda m: m * dist.entropy()


def bent(dist: object, link: Callable) -> Entropy:
    """Each column is moved by a function of the one before, which keeps volumes too."""

    def sampler(rng: Generator, n: int, m: int) -> np.ndarray:
        x = dist.rvs((n, m), rng)
        for j in range(1, m):
            x[:, j] += link(x[:, j - 1])
        return x

    return sampler, lambda m: m * dist.entropy()


ENTROPIES: dict[str, Entropy] = {
    "gamma(2) margins, correlation 0.7": with_margins(stats.gamma(2), 0.7),
    "beta(2, 5) margins, correlation 0.4": with_margins(stats.beta(2, 5), 0.4),
    "Pareto(3) margins, correlation 0.3": with_margins(stats.pareto(3), 0.3),
    "independent double gamma(3)": with_margins(stats.dgamma(3), 0),
    "sums of Laplace values": summed(stats.laplace()),
    "sums of triangular values": summed(stats.triang(0.2)),
    "logistic, bent by a cosine": bent(stats.logistic(), lambda x: 3 * np.cos(x)),
    "Gumbel, folded": bent(stats.gumbel_r(), np.abs),
}
