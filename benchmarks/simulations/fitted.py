"""Checks of fitted models, counts, groups and clusters: size and power."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import statsmodels.api as sm
from scipy import special, stats

import renyistats as rs
from benchmarks.common import header, main, pooled_size, repeat, require, row
from benchmarks.panels import fitted_samples as samples
from benchmarks.panels.fitted_samples import N


def rate(test: Callable, count: int = 500, replicates: int = 99) -> float:
    """`test` takes a generator and the options of a test."""

    def one(rng: np.random.Generator) -> bool:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # statsmodels' own too
            return test(rng, rng=rng, n_resamples=replicates).pvalue <= 0.05

    return float(repeat(one, count).mean())


def sizes(title: str, cases: dict[str, Callable], count: int = 500, replicates: int = 99) -> None:
    header(f"{title}: {count} samples, {replicates} replicates", "case", "size")
    for name, test in cases.items():
        row(name, pooled_size(partial(rate, test, replicates=replicates), count, 0.025, 0.08, name))


def of(test: Callable, sampler: Callable, **fixed: object) -> Callable:
    return lambda generator, **options: test(sampler(generator), **fixed, **options)


def size() -> None:
    sizes(
        "gof_test(fitted)",
        {name: of(rs.gof_test, each) for name, each in samples.REFITTED_BY_US.items()},
        replicates=39,
    )


def slow_size() -> None:
    cases = {name: of(rs.gof_test, each) for name, each in samples.REFITTED_BY_THEM.items()}
    sizes("gof_test(fitted)", cases, 200, 19)


def residuals() -> None:
    cases = {name: of(rs.normality_test, each) for name, each in samples.OF_RESIDUALS.items()}
    sizes("normality_test(fitted)", cases, replicates=39)


def counts() -> None:
    cases = {}
    for dist, n in [
        (stats.poisson(0.7), 50),
        (stats.poisson(30), N),
        (stats.nbinom(1.5, 0.2), 50),
        (stats.nbinom(8, 0.6), N),
        (stats.geom(0.3), N),
    ]:
        cases[f"{dist.dist.name}{dist.args}, n = {n}"] = of(
            rs.gof_test, lambda rng, d=dist, n=n: d.rvs(n, random_state=rng), dist=dist.dist.name
        )
    sizes("Counts", cases, replicates=39)


def groups() -> None:
    def by(generator: np.random.Generator, sizes: tuple[int, ...], m: int, **options: object):
        labels = np.repeat(range(len(sizes)), sizes)
        x = generator.normal(size=(len(labels), m)) * (1 + labels[:, None]) + 5 * labels[:, None]
        return rs.normality_test(x, by=labels, **options)

    def visits(generator: np.random.Generator, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Fifty subjects, with four visits each or with one to `most`."""
        subjects = np.repeat(range(50), generator.integers(1, most + 1, 50) if most else 4)
        return subjects, generator.normal(size=(50, 2))[subjects] + generator.normal(
            size=(len(subjects), 2)
        )

    def split(generator: np.random.Generator, most: int, **options: object):
        subjects, x = visits(generator, most)
        first = subjects < 25
        return rs.two_sample_test(
            x[first], x[~first], cluster=(subjects[first], subjects[~first]), **options
        )

    def paired(generator: np.random.Generator, **options: object):
        x, y = 3 * generator.normal(size=(40, 1)) + generator.normal(size=(2, 40, 1))
        return rs.two_sample_test(x, y, cluster=(range(40), range(40)), **options)

    def independent(generator: np.random.Generator, most: int, **options: object):
        subjects, x = visits(generator, most)
        return rs.independence_test(x[:, 0], x[:, 1], cluster=subjects, **options)

    cases = {
        "by=, 3 groups of 4 columns": partial(by, sizes=(30, 70, 100), m=4),
        "by=, 10 groups of 8 rows": partial(by, sizes=(8,) * 10, m=1),
        "two samples, 4 visits each": partial(split, most=0),
        "two samples, 1 to 8 visits": partial(split, most=8),
        "two samples, 40 pairs": paired,
        "independence, 4 visits each": partial(independent, most=0),
        "independence, 1 to 20 visits": partial(independent, most=20),
    }
    sizes("Groups and clusters", cases, replicates=39)


def _poisson(rng: np.random.Generator, fault: Callable) -> object:
    x = samples.design(rng, 1)
    return sm.GLM(fault(rng, np.exp(0.5 + 0.5 * x[:, 1]), x[:, 1]), x, samples.F.Poisson()).fit()


def _binomial(rng: np.random.Generator, mean: np.ndarray, _: np.ndarray) -> np.ndarray:
    trials = np.maximum(np.round(4 * mean), 1).astype(int)
    return rng.binomial(trials, mean / trials)


# With the power of DHARMa 0.4.7's tests of uniformity, dispersion, zeros and outliers together.
POISSON_FAULTS = {
    "mean times gamma(8)/8": (lambda rng, mean, _: samples.overdispersed(rng, mean, 8), 0.33),
    "binomial with p near 0.25": (_binomial, 0.48),
    "a tenth set to zero": (lambda rng, mean, _: rng.poisson(mean) * (rng.random(N) > 0.1), 0.30),
    "0.1 (x² - 1) in the log mean": (
        lambda rng, mean, x: rng.poisson(mean * np.exp(0.1 * (x * x - 1))),
        0.11,
    ),
    "one count raised by 8": (
        lambda rng, mean, _: rng.poisson(mean) + 8 * (np.arange(N) == 0),
        0.12,
    ),
}


def power() -> None:
    header("Poisson regression, n = 200, 500 samples", "data", "power", "DHARMa")
    found = []
    for name, (fault, theirs) in POISSON_FAULTS.items():
        found.append(rate(of(rs.gof_test, partial(_poisson, fault=fault)), replicates=199))
        require(found[-1] >= theirs - 0.1, name)
        row(name, found[-1], theirs)
    require(np.mean(found) >= 0.55, "mean power")
    row("mean", float(np.mean(found)), 0.27)


def _hosmer_lemeshow(fit: object) -> float:
    p, y = np.asarray(fit.fittedvalues), fit.model.endog
    deciles = np.array_split(np.argsort(p), 10)
    terms = [(y[d].sum() - p[d].sum()) ** 2 / (p[d].sum() * (1 - p[d].mean())) for d in deciles]
    return stats.chi2.sf(sum(terms), 8)


def held_out() -> None:
    """No weight was chosen with these in view."""

    def logistic(rng: np.random.Generator, probability: Callable) -> object:
        x = samples.design(rng, 3, 400)
        return sm.GLM(
            (rng.random(400) < probability(*x.T[1:])) + 0.0, x, samples.F.Binomial()
        ).fit()

    faults = {
        "a square": lambda a, b, _: special.expit(a + 0.5 * b + 0.4 * (b * b - 1)),
        "an interaction": lambda a, b, _: special.expit(a + 0.5 * b + 0.6 * a * b),
        "a hinge": lambda a, b, _: special.expit(2 * np.maximum(a, 0) + 0.5 * b - 0.8),
        "a complementary log-log link": lambda a, b, _: -np.expm1(-np.exp(1.5 * a + b)),
        "labels flipped in 5%": lambda a, b, _: 0.05 + 0.9 * special.expit(3 * a + 2 * b),
    }
    header("Logistic regression, n = 400, 200 samples", "missed", "power", "Hosmer-Lemeshow")
    for name, probability in faults.items():
        sampler = partial(logistic, probability=probability)
        theirs = np.mean(repeat(lambda rng, s=sampler: _hosmer_lemeshow(s(rng)), 200) <= 0.05)
        row(name, rate(of(rs.gof_test, sampler), 200), float(theirs))

    faults = {
        "skewed random effects": {"effects": lambda rng, count: rng.lognormal(size=count)},
        "random slopes, sd 0.5": {"slopes": 0.5},
        "a square": {"curve": 0.25},
        "unequal spreads": {"spreads": 0.4},
    }
    header(
        "Mixed model, 25 groups of 8, 40 samples with 19 replicates",
        "missed",
        "power",
        "Shapiro-Wilk",
    )
    for name, fault in faults.items():
        sampler = partial(samples.mixed, **fault)
        theirs = np.mean(
            repeat(lambda rng, s=sampler: stats.shapiro(s(rng).resid).pvalue, 40) <= 0.05
        )
        row(name, rate(of(rs.gof_test, sampler), 40, 19), float(theirs))


if __name__ == "__main__":
    main([size, slow_size, residuals, counts, groups, power, held_out])
