"""Coverage of the intervals of fits, and the error of the divergence in `compare_laws`."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special, stats

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row
from benchmarks.panels import processes

SAMPLES, REPLICATES, P = 200, 199, 0.99
MEMBERS = {
    "extreme-value, xi 0.1": ("gev", stats.genextreme(-0.1, 10, 2), {}),
    "extreme-value, xi -0.2": ("gev", stats.genextreme(0.2, 10, 2), {}),
    "generalized Pareto, xi 0.2": ("gpd", stats.genpareto(0.2), {"loc": 0}),
    "generalized Pareto, xi -0.1, loc fitted": ("gpd", stats.genpareto(-0.1), {}),
    "gamma 2": ("gamma", stats.gamma(2), {}),
    "Student 5": ("student", stats.t(5), {}),
}


def covered(
    sampler: Callable, name: str, truth: object, samples: int, **options: object
) -> list[float]:
    """Of the quantile, the shortfall and the first parameter; and the quantile's median width."""
    shortfall = truth.expect(lb=truth.ppf(P), conditional=True)

    def one(rng: np.random.Generator) -> list[float]:
        fit = rs.fit_distribution(sampler(rng), name, n_resamples=REPLICATES, rng=rng, **options)
        ends = [
            fit.quantile(P).iloc[0, 1:],
            fit.expected_shortfall(P).iloc[0, 1:],
            fit.conf_int().iloc[0],
        ]
        truths = truth.ppf(P), shortfall, truth.args[0]
        hits = [low <= each <= high for (low, high), each in zip(ends, truths, strict=True)]
        return [*hits, np.ptp(ends[0].to_numpy()) / (truth.ppf(P) - truth.median())]

    found = repeat(one, samples)
    return [*found[:, :3].mean(axis=0), float(np.median(found[:, 3]))]


def coverage() -> None:
    header(
        "Coverage of 95% intervals", "distribution", "n", "quantile", "shortfall", "shape", "width"
    )
    for label, (name, truth, held) in MEMBERS.items():
        for n in (50, 300):
            rates = covered(
                lambda rng, t=truth, n=n: t.rvs(n, random_state=rng),
                name,
                truth,
                SAMPLES,
                serial=False,
                **held,
            )
            row(label, n, *rates)
            require(rates[0] >= 0.9, f"coverage of {label} at {n}")


def recorded() -> None:
    """None of these was looked at while the intervals were designed."""
    weibull, gamma, student = stats.weibull_min(1.5), stats.gamma(2), stats.t(5)

    def censored(rng: np.random.Generator) -> stats.CensoredData:
        x, limits = weibull.rvs(100, random_state=rng), rng.uniform(0, 2.5, 100)
        return stats.CensoredData.right_censored(np.minimum(x, limits), x > limits)

    def series(process: processes.Process, truth: object, rng: np.random.Generator) -> np.ndarray:
        return truth.ppf(special.ndtr(process(rng, 500, 1)[:, 0]))

    cases = {
        "Weibull, 36% censored, 100": (censored, "weibull", weibull, False),
        "gamma, step 0.5, 300": (
            lambda rng: np.round(2 * gamma.rvs(300, random_state=rng)) / 2,
            "gamma",
            gamma,
            False,
        ),
        "gamma, AR(1) 0.7, 500": (
            partial(series, processes.autoregression(0.7), gamma),
            "gamma",
            gamma,
            True,
        ),
        "Student, GARCH, 500": (
            partial(series, processes.GARCH, student),
            "student",
            student,
            True,
        ),
    }
    header("Coverage for other data", "data", "quantile", "shortfall", "shape", "width")
    for label, (sampler, name, truth, serial) in cases.items():
        rates = covered(sampler, name, truth, 150, serial=serial)
        row(label, *rates)
        require(rates[0] >= 0.88, f"coverage for {label}")


def divergence() -> None:
    cases = {
        "normal": lambda rng, m: rng.normal(size=(1000, m)),
        "student": lambda rng, m: stats.multivariate_t(np.zeros(m), df=4).rvs(1000, rng),
        "lognormal": lambda rng, m: rng.lognormal(size=(1000, m)),
        "mixture": lambda rng, m: rng.normal(size=(1000, m)) + 4 * rng.integers(2, size=(1000, 1)),
    }
    header("Divergence from the true family, n = 1,000", "family", "m", "mean", "sd", "within 0.05")
    for name, sampler in cases.items():
        for m in (1, 2, 3):

            def one(
                rng: np.random.Generator, sampler: Callable = sampler, a: tuple = (name, m)
            ) -> float:
                return rs.compare_laws(sampler(rng, a[1]), [a[0]], n_resamples=1)[
                    "divergence"
                ].iloc[0]

            found = repeat(one, 40)
            row(name, m, found.mean(), found.std(), np.mean(np.abs(found) <= 0.05))
            require(abs(found.mean()) <= 0.05, f"divergence of the {name} in {m} columns")


if __name__ == "__main__":
    main([coverage, recorded, divergence])
