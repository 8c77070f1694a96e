"""Samples of copulas with one Kendall's tau for every pair, on any margins."""

import numpy as np
from scipy import integrate, optimize, special, stats


def elliptical(rng: np.random.Generator, n: int, m: int, tau: float, df: float) -> np.ndarray:
    rho = np.sin(np.pi * tau / 2)
    z = np.sqrt(rho) * rng.normal(size=(n, 1)) + np.sqrt(1 - rho) * rng.normal(size=(n, m))
    if np.isinf(df):
        return special.ndtr(z)
    return special.stdtr(df, z / np.sqrt(rng.chisquare(df, (n, 1)) / df))


# The Archimedean copulas are drawn through their frailties (Marshall and Olkin, 1988).


def clayton(rng: np.random.Generator, n: int, m: int, tau: float) -> np.ndarray:
    theta = 2 * tau / (1 - tau)
    return (1 + rng.exponential(size=(n, m)) / rng.gamma(1 / theta, size=(n, 1))) ** (-1 / theta)


def gumbel(rng: np.random.Generator, n: int, m: int, tau: float) -> np.ndarray:
    a, angle, waits = 1 - tau, rng.uniform(0, np.pi, (n, 1)), rng.exponential(size=(n, 1))
    stable = np.sin(a * angle) / np.sin(angle) ** (1 / a)
    stable *= (np.sin((1 - a) * angle) / waits) ** ((1 - a) / a)
    return np.exp(-((rng.exponential(size=(n, m)) / stable) ** a))


def frank(rng: np.random.Generator, n: int, m: int, tau: float) -> np.ndarray:
    def kendall(theta: float) -> float:
        debye = integrate.quad(lambda t: 1 / special.exprel(t), 0, theta)[0] / theta
        return 1 - 4 / theta * (1 - debye)

    theta = optimize.brentq(lambda each: kendall(each) - tau, 0.01, 30)
    frailty = stats.logser.rvs(-np.expm1(-theta), size=(n, 1), random_state=rng)
    return -np.log1p(np.exp(-rng.exponential(size=(n, m)) / frailty) * np.expm1(-theta)) / theta
