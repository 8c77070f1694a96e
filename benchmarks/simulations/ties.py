"""Tests on data as they are recorded: unevenly rounded, or with point masses."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row
from benchmarks.panels import recording
from benchmarks.panels.recording import celsius, significant

SAMPLES = 1000


def rates(test: Callable, sampler: Callable) -> tuple[float, float]:
    """The share of samples that are rejected, and the share that lose a row."""

    def one(rng: np.random.Generator) -> tuple[bool, bool]:
        x = sampler(rng)
        result = test(x, n_resamples=19, rng=rng)
        return result.pvalue <= 0.05, result.nobs < len(x)

    return tuple(repeat(one, SAMPLES).mean(axis=0))


def size(name: str, test: Callable, sampler: Callable) -> str:
    rejected, shortened = rates(test, sampler)
    require(rejected <= 0.08 and not shortened, f"{name}: {rejected}, {shortened} lost a row")
    return f"{100 * rejected:.1f}"


def residuals() -> None:
    cells = list(product((0.1, 0.25), (60, 300), (1, 3)))
    header("Residuals of rounded data", "design", *(f"{s} sd, {n} x {m}" for s, n, m in cells))
    for design in recording.DESIGNS:
        samplers = {cell: partial(recording.residuals, design, *cell) for cell in cells}
        row(design, *(size(f"{design} {c}", rs.normality_test, s) for c, s in samplers.items()))


def uneven() -> None:
    def law(name: str, **options: str) -> Callable:
        return partial(rs.gof_test, dist=name, **options)

    cases = {
        "exponential(10), rounded up": (
            law("exponential", ties="ceil"),
            lambda rng, n: np.ceil(rng.exponential(10, n)),
        ),
        "gamma(2, 3), rounded down": (
            law("gamma", ties="floor"),
            lambda rng, n: np.floor(rng.gamma(2, 3, n)),
        ),
        "gamma(0.3), to 0.01": (law("gamma"), lambda rng, n: rng.gamma(0.3, size=n).round(2)),
        "log-normal(0, 1), two digits": (
            law("lognormal"),
            lambda rng, n: significant(rng.lognormal(size=n), 2),
        ),
        "log-normal(2.3, 0.4), two digits": (
            law("lognormal"),
            lambda rng, n: significant(rng.lognormal(2.3, 0.4, n), 2),
        ),
        "normal(100, 15), two digits": (
            rs.normality_test,
            lambda rng, n: significant(rng.normal(100, 15, n), 2),
        ),
        "logs of whole numbers": (
            rs.normality_test,
            lambda rng, n: np.log(np.round(rng.lognormal(3, 0.5, n))),
        ),
        "Fahrenheit to Celsius": (rs.normality_test, lambda rng, n: celsius(rng.normal(60, 10, n))),
        "inches to centimetres": (
            rs.normality_test,
            lambda rng, n: np.round(2.54 * np.round(rng.normal(67, 4, n))),
        ),
    }
    header("Uneven rounding", "data", "n = 100", "n = 1000")
    for name, (test, sampler) in cases.items():
        row(name, *(size(f"{name} {n}", test, partial(sampler, n=n)) for n in (100, 1000)))


def masses() -> None:
    def zeros(rng: np.random.Generator) -> np.ndarray:
        return np.where(rng.random(200) < 0.4, 0, rng.normal(3, 1, 200))

    cases = {"40% zeros": (rs.normality_test, zeros)}
    header("Power against a point mass, n = 200", "data", "unrounded", "to 0.01", "to 0.1")
    for name, (test, sampler) in cases.items():
        rounded = [lambda rng, d=digits, s=sampler: s(rng).round(d) for digits in (15, 2, 1)]
        powers = [rates(test, each)[0] for each in rounded]
        require(min(powers[:2]) >= 0.95, name)  # a coarse step can hide a mass in its cell
        row(name, *powers)


if __name__ == "__main__":
    main([residuals, uneven, masses])
