"""Fits and tests of SciPy's families, with every parameter free."""

from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import header, main, pooled_size, rejection_rate, repeat, require, row
from benchmarks.panels.law_panel import LAWS, UNBOUNDED
from renyistats.distributions.univariate import ScipyFamily, fit_sample

SIZES = (50, 300)
UNITS = [(1e-6, 2e-5), (1e6, -3e7)]  # scale and offset


def one_fit(name: str, n: int, rng: np.random.Generator) -> tuple[bool, float]:
    """Whether it reaches the true likelihood, and how far other units move its probabilities."""
    law = LAWS[name]
    x, family = law.rvs(n, random_state=rng), ScipyFamily(law.dist)
    values = fit_sample(family, x, {}, name).values
    scale, offset = UNITS[rng.integers(2)]
    moved = fit_sample(family, scale * x + offset, {}, name).values
    change = np.abs(family.cdf(x, **values) - family.cdf(scale * x + offset, **moved)).max()
    return family.logpdf(x, **values).sum() >= law.logpdf(x).sum(), change


def fits() -> None:
    header("Fits, 25 samples at each of n = 50 and 300", "law", "true likelihood", "moved by units")
    shares = []
    for name in LAWS:
        reached, changes = np.vstack([repeat(partial(one_fit, name, n), 25) for n in SIZES]).T
        row(name, reached.mean(), changes.max())
        require(changes.max() < 1e-3, f"units of {name}")
        if name not in UNBOUNDED:
            shares.append(reached.mean())
    require(np.mean(shares) >= 0.99, "the true likelihood")


def size() -> None:
    header("Size (%), 200 samples with 19 replicates", "law", *(f"n = {n}" for n in SIZES))
    for name, law in LAWS.items():
        test, cells = partial(rs.gof_test, dist=law.dist, n_resamples=19, serial=False), []
        for n in SIZES:

            def sampler(rng: np.random.Generator, law=law, n=n) -> np.ndarray:
                return 1000 * law.rvs(n, random_state=rng) + 3000

            rate = partial(rejection_rate, test, sampler)
            cells.append(pooled_size(rate, 200, 0.025, 0.08, f"{name}, n = {n}"))
        row(name, *cells)


if __name__ == "__main__":
    main([fits, size])
