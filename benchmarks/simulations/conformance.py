"""Size at the 5% level of every distribution in the registry, on every kind of rows."""

import itertools
from functools import partial

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import header, main, pooled_size, rejection_rate, require, row
from benchmarks.panels import registry_samples
from renyistats.distributions.registry import FAMILIES

KINDS = {
    "independent": {},
    "rounded": {"rounded": True},
    "serial": {"serial": True},
    "serial, rounded": {"serial": True, "rounded": True},
}
REPLICATES = 99


def registry() -> None:
    samples, n = 200, 150
    # A test of exact size 5% stays below this in all the cells, 19 times in 20.
    most = stats.binom.isf(0.05 / (len(FAMILIES) * len(KINDS)), samples, 0.05) / samples
    header(f"Every distribution, n = {n}, {samples} samples a cell", "distribution", *KINDS)
    for name in FAMILIES:
        rates = []
        for kind, how in KINDS.items():
            options = {"serial": "serial" in how, "n_resamples": 39, **registry_samples.held(name)}
            sampler = partial(registry_samples.sample, name, n=n, **how)
            rates.append(
                rejection_rate(partial(rs.gof_test, dist=name, **options), sampler, samples)
            )
            require(rates[-1] <= most, f"size of {name}, {kind}")
        row(name, *(f"{rate:.3f}" for rate in rates))


def exponential_power(rng, n, m, beta, serial=False, rounded=False):
    """From SciPy's gamma quantiles, with correlated columns."""
    z = registry_samples.autoregression(rng, n, m) if serial else rng.standard_normal((n, m))
    r2 = (z * z).sum(axis=1, keepdims=True)
    radii = stats.gamma.ppf(stats.chi2.cdf(r2, m), m / beta) ** (1 / beta)
    x = 3 + z / np.sqrt(r2) * radii @ np.triu(np.ones((m, m)))
    return registry_samples.to_steps(x) if rounded else x


def generalized_normal() -> None:
    n = 50  # where beta is hardest to fit; `registry` has longer samples
    header("Generalized normal, 500 samples a cell", "n", "m", "beta", "beta is", *KINDS)
    for m, beta, state in itertools.product((1, 3), (0.8, 3), ("given", "fitted")):
        sizes, held = [], {"beta": beta if state == "given" else None}
        for kind, how in KINDS.items():
            options = {"serial": "serial" in how, "n_resamples": REPLICATES, **held}
            test = partial(rs.gof_test, dist="generalized-normal", **options)
            rate = partial(
                rejection_rate, test, partial(exponential_power, n=n, m=m, beta=beta, **how)
            )
            low, high = (0, 0.09) if how else (0.03, 0.075)
            case = f"{n} x {m}, beta {beta} {state}, {kind}"
            sizes.append(pooled_size(rate, 500, low, high, case))
        row(n, m, beta, state, *sizes)


if __name__ == "__main__":
    main([registry, generalized_normal])
