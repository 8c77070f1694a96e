"""Stationary series with exactly the margin that is asked for.

Each process is a function (rng, n, m) that gives a series with a standard normal margin.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import signal, special

Process = Callable[[Generator, int, int], np.ndarray]
BURN_IN = 1500


def filtered(moving: list[float] | np.ndarray, auto: list[float] | None = None) -> Process:
    denominator = np.append(1, np.negative(auto or []))
    size = np.linalg.norm(signal.lfilter(moving, denominator, np.eye(1, 5000)[0]))

    def process(rng: Generator, n: int, m: int) -> np.ndarray:
        noise = rng.normal(size=(BURN_IN + n, m))
        return signal.lfilter(moving, denominator, noise, axis=0)[BURN_IN:] / size

    return process


def autoregression(*coefficients: float) -> Process:
    return filtered([1], list(coefficients))


def with_radii(x: np.ndarray, r2: np.ndarray) -> np.ndarray:
    return x * np.sqrt(r2 / (x * x).sum(axis=1))[:, None]


def beyond(x: np.ndarray) -> np.ndarray:
    """The probability that a standard normal row lies further out than each of these."""
    return special.chdtrc(x.shape[1], (x * x).sum(axis=1))


def slow_mixing(persistence: float, levels: float = 0) -> Process:
    """A t5 series whose mixing variable is a transformed AR(1)."""
    driver, normal = autoregression(persistence), autoregression(levels)

    def process(rng: Generator, n: int, m: int) -> np.ndarray:
        chi2 = special.chdtri(5, special.ndtr(driver(rng, n, 1)))
        x = normal(rng, n, m) * np.sqrt(5 / chi2)
        return with_radii(x, special.chdtri(m, special.fdtrc(m, 5, (x * x).sum(axis=1) / m)))

    return process


def normalised(spherical: Process) -> Process:
    """Map the radii through their own law, as a long run shows it."""

    @cache
    def table(m: int) -> tuple[np.ndarray, np.ndarray]:
        n = min(2_000_000, 10_000_000 // m)
        r2 = np.sort((spherical(np.random.default_rng(0), n, m) ** 2).sum(axis=1))
        ranks = np.unique(np.round((len(r2) - 1) * special.ndtr(np.linspace(-5, 5, 400))))
        return np.log(r2[ranks.astype(int)]), special.ndtri((ranks + 0.5) / len(r2))

    def process(rng: Generator, n: int, m: int) -> np.ndarray:
        x = spherical(rng, n, m)
        scores = np.interp(np.log((x * x).sum(axis=1)), *table(m))
        return with_radii(x, special.chdtri(m, special.ndtr(-scores)))

    return process


def garch(alpha: float, beta: float) -> Process:
    """One variance for all the columns, which follows their mean square."""

    def process(rng: Generator, n: int, m: int) -> np.ndarray:
        noise = rng.normal(size=(BURN_IN + n, m))
        variances = [1.0]
        for growth in (alpha * (noise[:-1] ** 2).mean(axis=1) + beta).tolist():
            variances.append(1 - alpha - beta + growth * variances[-1])
        return (noise * np.sqrt(variances)[:, None])[BURN_IN:]

    return normalised(process)


def regimes(rng: Generator, n: int, m: int) -> np.ndarray:
    wide = (rng.integers(2) + np.cumsum(rng.random(n) < 0.02)) % 2
    return rng.normal(size=(n, m)) * (1 + wide)[:, None]


def unequal_columns(rng: Generator, n: int, m: int) -> np.ndarray:
    return np.hstack([autoregression((0.9, 0, -0.5)[j % 3])(rng, n, 1) for j in range(m)])


def drift_under_noise(rng: Generator, n: int, m: int) -> np.ndarray:
    return 0.5 * autoregression(0.95)(rng, n, m) + np.sqrt(0.75) * rng.normal(size=(n, m))


def own_volatilities(rng: Generator, n: int, m: int) -> np.ndarray:
    return np.hstack([GARCH(rng, n, 1) for _ in range(m)])


def garch_with_t8(rng: Generator, n: int, m: int) -> np.ndarray:
    """Of variance 1, with the margin that the recursion gives it."""
    noise, variances = rng.standard_t(8, (BURN_IN + n, m)) * np.sqrt(6 / 8), [1.0]
    for growth in (0.08 * (noise[:-1] ** 2).mean(axis=1) + 0.9).tolist():
        variances.append(0.02 + growth * variances[-1])
    return (noise * np.sqrt(variances)[:, None])[BURN_IN:]


GARCH = garch(0.08, 0.9)
FRACTIONAL = np.cumprod(np.append(1, (np.arange(1, BURN_IN) - 0.7) / np.arange(1, BURN_IN)))
PROCESSES: dict[str, Process] = {
    "independent": autoregression(0),
    "AR(1) 0.8": autoregression(0.8),
    "AR(1) 0.95": autoregression(0.95),
    "moving sum of 10": filtered(np.ones(10)),
    "volatility 0.98": slow_mixing(0.98),
    "volatility 0.95, levels 0.5": slow_mixing(0.95, 0.5),
    "GARCH(0.08, 0.9)": GARCH,
    "two regimes": normalised(regimes),
}
# These are outside the model that replicates are drawn from.
OTHERS: dict[str, Process] = {
    "cycle and season": filtered([1, *[0] * 11, 0.8], [1.3, -0.7]),
    "slow drift under noise": drift_under_noise,
    "long memory, d = 0.3": filtered(FRACTIONAL),
    "unequal columns": unequal_columns,
    "a GARCH for each column": own_volatilities,
}


def student(process: Process, df: float) -> Process:
    def mapped(rng: Generator, n: int, m: int) -> np.ndarray:
        x = process(rng, n, m)
        return with_radii(x, df * (1 / special.betaincinv(df / 2, m / 2, beyond(x)) - 1))

    return mapped


def pearson2(process: Process, eta: float) -> Process:
    def mapped(rng: Generator, n: int, m: int) -> np.ndarray:
        x = process(rng, n, m)
        return with_radii(x, special.betaincinv(m / 2, eta + 1, 1 - beyond(x)))

    return mapped


def gamma(process: Process, shape: float) -> Process:
    return lambda rng, n, m: special.gammainccinv(shape, special.ndtr(-process(rng, n, 1)))
