"""How often true null hypotheses are rejected at the 5% level."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import Size, header, main, pooled_size, rejection_rate, row
from benchmarks.panels import panel

METHODS = ("classic", "adaptive")
INVARIANT = ("classic", "invariant")  # columns.py has the adaptive elliptical tests


def checked_size(
    case: str,
    test: Callable,
    sampler: Callable,
    low: float,
    high: float,
    samples: int,
    reuse: int = 1,
) -> Size:
    return pooled_size(
        partial(rejection_rate, test, sampler, reuse=reuse), samples, low, high, case
    )


def draw(sampler: panel.Sampler, n: int, m: int) -> Callable:
    return lambda rng: panel.correlated(sampler(rng, n, m)) + 3


def known_shape() -> None:
    nulls = {
        "normal": (rs.normality_test, panel.normal),
        "t5": (partial(rs.student_test, df=5), panel.student(5)),
        "t1": (partial(rs.student_test, df=1), panel.student(1)),
        "Pearson II, eta 2": (partial(rs.pearson2_test, eta=2), panel.pearson2(2)),
    }
    cells = list(product((20, 200), (1, 2, 5)))
    header("Given shape, 2,000 samples a cell", "null", "method", *(f"{n} x {m}" for n, m in cells))
    for (name, (test, sampler)), method in product(nulls.items(), INVARIANT):
        test = partial(test, method=method)
        rates = [
            checked_size(
                f"{name}, {method}, {n} x {m}", test, draw(sampler, n, m), 0.036, 0.064, 2000, 100
            )
            for n, m in cells
        ]
        row(name, method, *rates)


def unknown_shape() -> None:
    nulls = [(f"df {v}", rs.student_test, panel.student(v)) for v in (1, 3, 8, float("inf"))]
    nulls += [(f"eta {v}", rs.pearson2_test, panel.pearson2(v)) for v in (1, 3, 10)]
    header("Fitted shape, 200 x 2, 1,000 samples a cell, 99 replicates", "null", *INVARIANT)
    for name, test, sampler in nulls:
        tests = {f"{name}, {how}": partial(test, method=how, n_resamples=99) for how in INVARIANT}
        data = draw(sampler, 200, 2)
        row(name, *(checked_size(*each, data, 0.03, 0.07, 1000) for each in tests.items()))


def named_laws() -> None:
    laws = [
        ("laplace", stats.laplace(), stats.laplace(5, 0.1)),
        ("exponential", stats.expon(), stats.expon(0, 50)),
        ("gamma", stats.gamma(0.3), stats.gamma(5)),
        ("beta", stats.beta(0.5, 0.5), stats.beta(2, 6)),
        ("uniform", stats.uniform(), stats.uniform(-3, 10)),
        ("lognormal", stats.lognorm(0.3), stats.lognorm(2)),
        ("logistic", stats.logistic(), stats.logistic(4, 9)),
        ("weibull", stats.weibull_min(0.6), stats.weibull_min(3)),
        ("chi2", stats.chi2(1), stats.chi2(8)),
        ("dirichlet", stats.dirichlet([0.5] * 3), stats.dirichlet([2, 3, 8])),
    ]
    rows = [
        (
            f"{name}, {which} setting",
            partial(rs.gof_test, dist=name),
            lambda rng, n, law=law: law.rvs(n, rng),
        )
        for name, *both in laws
        for which, law in zip(("first", "second"), both, strict=True)
    ]
    at_two_sizes("Named laws", rows)


def permutations() -> None:
    sources = {
        "normal": lambda rng, n: tuple(rng.normal(size=(2, n, 2))),
        "Cauchy": lambda rng, n: tuple(rng.standard_cauchy((2, n, 2))),
        "half zeros": lambda rng, n: tuple(rng.lognormal(size=(2, n)) * (rng.random((2, n)) < 0.5)),
        "rounded to 0.25 sd": lambda rng, n: tuple(np.round(4 * rng.normal(size=(2, n)))),
    }
    tests = {"independence": rs.independence_test, "two samples": rs.two_sample_test}
    rows = [(f"{a}, {b}", tests[a], sources[b]) for a, b in product(tests, sources)]
    at_two_sizes("Permutation tests", rows, replicates=19)


def at_two_sizes(title: str, rows: list, replicates: int = 99) -> None:
    cells = list(product(METHODS, (30, 200)))
    header(
        f"{title}, 1,000 samples a cell, {replicates} replicates",
        "null",
        *(f"{m}, {n}" for m, n in cells),
    )
    for name, test, sampler in rows:
        rates = [
            checked_size(
                f"{name}, {method}, n = {n}",
                partial(test, method=method, n_resamples=replicates),
                partial(sampler, n=n),
                0.03,
                0.07,
                1000,
            )
            for method, n in cells
        ]
        row(name, *rates)


if __name__ == "__main__":
    main([known_shape, unknown_shape, named_laws, permutations])
