"""Power at the 5% level of the univariate, independence and two-sample tests."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import header, main, require, row
from benchmarks.r_peers import r_function

SAMPLES, REPLICATES = 400, 199
_PEER = np.random.default_rng(2)


def compare(title: str, peer: str, rows: dict[str, tuple[Callable, Callable, Callable]]) -> None:
    """Each row is our test, the peer's p-value function, and a sampler. Both see the same data."""
    header(title, "alternative", "default", "classic", peer)
    table, rng = [], np.random.default_rng(1)
    for name, (test, theirs, sampler) in rows.items():
        samples = [sampler(rng) for _ in range(SAMPLES)]
        ours = [
            [test(*data, method=method, n_resamples=REPLICATES, rng=rng).pvalue for data in samples]
            for method in ("adaptive", "classic")
        ]
        table.append(
            np.mean(np.array([*ours, [theirs(*data).item() for data in samples]]) <= 0.05, axis=1)
        )
        row(name, *(f"{rate:.2f}" for rate in table[-1]))
    means = np.mean(table, axis=0)
    row("mean", *(f"{mean:.3f}" for mean in means))
    require(means[0] >= means[2], title)


def anderson_darling(dist: stats.rv_continuous, held: dict, x: np.ndarray) -> np.ndarray:
    options = {
        "known_params": held,
        "statistic": "ad",
        "n_mc_samples": REPLICATES,
        "random_state": _PEER,
    }
    return np.asarray(stats.goodness_of_fit(dist, x, **options).pvalue)


def univariate() -> None:
    origin, unit = {"loc": 0}, {"loc": 0, "scale": 1}
    cases = [
        ("exponential", stats.expon, origin, stats.weibull_min(1.3), 50),
        ("exponential", stats.expon, origin, stats.gamma(0.7), 50),
        ("exponential", stats.expon, origin, stats.lognorm(1), 50),
        ("gamma", stats.gamma, origin, stats.lognorm(0.8), 80),
        ("gamma", stats.gamma, origin, stats.weibull_min(3), 100),
        ("laplace", stats.laplace, {}, stats.norm(), 100),
        ("laplace", stats.laplace, {}, stats.gumbel_r(), 50),
        ("logistic", stats.logistic, {}, stats.t(3), 100),
        ("logistic", stats.logistic, {}, stats.uniform(), 40),
        ("normal", stats.norm, {}, stats.t(5), 80),
        ("normal", stats.norm, {}, stats.gamma(6), 60),
        ("normal", stats.norm, {}, stats.dgamma(1.8), 80),
        ("beta", stats.beta, unit, stats.johnsonsb(1, 0.6), 150),
        ("uniform", stats.uniform, unit, stats.beta(1.3, 1), 60),
    ]
    rows = {
        f"{name} against {law.dist.name}({', '.join(map(str, law.args))}), n = {n}": (
            partial(rs.gof_test, dist=name, **held),
            partial(anderson_darling, dist, held),
            lambda rng, law=law, n=n: (law.rvs(n, rng),),
        )
        for name, dist, held, law, n in cases
    }
    compare("Univariate laws", "Anderson-Darling", rows)


def related(shape: Callable, rng: np.random.Generator) -> tuple:
    return shape(rng.uniform(-1, 1, 60), rng.normal(size=60), rng)


def independence() -> None:
    shapes = {
        "linear": lambda x, e, rng: (x, x + 1.7 * e),
        "quadratic": lambda x, e, rng: (x, x**2 + 0.6 * e),
        "sine": lambda x, e, rng: (x, np.sin(4 * np.pi * x) + 0.4 * e),
        "noisy sine": lambda x, e, rng: (x, np.sin(4 * np.pi * x) + e),
        "circle": lambda x, e, rng: (
            np.cos(np.pi * x) + 0.25 * rng.normal(size=60),
            np.sin(np.pi * x) + 0.25 * e,
        ),
        "checkerboard": lambda x, e, rng: (
            x,
            np.floor(2 * x) % 2 + 2 * rng.integers(2, size=60) + 0.3 * e,
        ),
        "changing variance": lambda x, e, rng: (x, np.exp(0.6 * x) * e),
    }
    dcov = r_function(f"function(x, y) energy::dcov.test(c(x), c(y), R = {REPLICATES})$p.value")
    rows = {name: (rs.independence_test, dcov, partial(related, f)) for name, f in shapes.items()}
    compare("Independence, n = 60", "dcov.test", rows)


def changed(change: Callable, m: int, rng: np.random.Generator) -> tuple:
    x, y = rng.normal(size=(2, 80, m))
    return x, change(y, rng)


def two_samples() -> None:
    changes = {
        "shift": lambda y, rng: y + 0.4 / y.shape[1] ** 0.35,
        "scale": lambda y, rng: y * (1 + 0.45 / y.shape[1] ** 0.5),
        "shape": lambda y, rng: (rng.gamma(2, size=y.shape) - 2) / 2**0.5,
        "mixture": lambda y, rng: 0.5 * y + 0.87 * rng.choice([-1, 1], (len(y), 1)),
    }
    energy = r_function(
        f"function(x, y) energy::eqdist.etest(rbind(x, y), c(80, 80), R = {REPLICATES})$p.value"
    )
    rows = {
        f"{name}, m = {m}": (rs.two_sample_test, energy, partial(changed, change, m))
        for name, change in changes.items()
        for m in (1, 3)
    }
    compare("Two samples of 80", "eqdist.etest", rows)


if __name__ == "__main__":
    main([univariate, independence, two_samples])
