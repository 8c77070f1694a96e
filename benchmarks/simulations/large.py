"""Size, power and coverage where work is saved: long data, wide data and stopping early."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import stats

import renyistats as rs
from benchmarks.common import header, main, rejection_rate, repeat, require, row
from benchmarks.panels import panel, processes
from benchmarks.panels.panel import Sampler, correlated, normal
from benchmarks.simulations.columns import NULLS, share_rejected

MILLION = 1_000_000


def checked(name: str, n: int, m: int, rate: float, samples: int) -> None:
    """A size may be lower than 5%, but not higher by more than 2.5 standard errors."""
    row(name, f"{n:,} x {m}", samples, f"{100 * rate:.1f}")
    require(rate <= 0.05 + 2.5 * np.sqrt(0.05 * 0.95 / samples), f"size of {name} at {n} x {m}")


def mixed(sampler: Sampler, n: int, m: int, rng: Generator) -> np.ndarray:
    return correlated(sampler(rng, n, m))


def given_shape() -> None:
    header(
        "Size in subsamples, each null serving 25 samples", "null", "n x m", "samples", "percent"
    )
    nulls = NULLS | {"t1": (partial(rs.student_test, df=1), panel.student(1))}
    for name, n, m, samples in (
        *((name, 20_000, 1, 1000) for name in ("normal", "t5", "eta 2")),
        *((name, 100_000, 2, 1000) for name in ("normal", "t5", "t1", "eta 2")),
        *((name, 20_000, 10, 500) for name in ("normal", "t5")),
        ("normal", MILLION, 2, 300),
    ):
        test, sampler = nulls[name]
        test = partial(test, n_resamples=199, serial=False)
        rate = rejection_rate(test, partial(mixed, sampler, n, m), samples, reuse=25)
        checked(name, n, m, rate, samples)


def rounded(sampler: Sampler, step: float) -> Sampler:
    return lambda rng, n, m: np.round(correlated(sampler(rng, n, m)) / step) * step


def in_order(rng: Generator, n: int, m: int) -> np.ndarray:
    x = normal(rng, n, m)
    return x[np.argsort(x[:, 0])]


def own_null() -> None:
    header(
        "Size in subsamples, each sample with its own null", "data", "n x m", "samples", "percent"
    )
    t5 = panel.student(5)
    for name, test, sampler, n, m, samples in (
        ("t5, df fitted", rs.student_test, t5, 50_000, 2, 400),
        ("t3, df fitted", rs.student_test, panel.student(3), 50_000, 4, 200),
        ("normal, df fitted", rs.student_test, normal, 50_000, 1, 400),
        ("eta 2, fitted", rs.pearson2_test, panel.pearson2(2), 50_000, 2, 200),
        ("normal, sorted", rs.normality_test, in_order, 50_000, 1, 400),
        ("normal, rounded to 0.25", rs.normality_test, rounded(normal, 0.25), 100_000, 2, 150),
        ("normal, rounded to 1", rs.normality_test, rounded(normal, 1), 100_000, 1, 150),
        ("t5, df fitted, rounded to 0.5", rs.student_test, rounded(t5, 0.5), 100_000, 2, 150),
        ("t5, df fitted", rs.student_test, t5, MILLION, 2, 60),
    ):
        rate = share_rejected(test, partial(sampler, n=n, m=m), samples, 39)
        checked(name, n, m, rate, samples)


def series() -> None:
    header("Size in subsamples, for series", "process", "n x m", "samples", "percent")
    n, m, samples = 50_000, 2, 150
    for name, test, margin in (
        ("AR(1) 0.8", rs.normality_test, lambda process: process),
        ("volatility 0.95, levels 0.5", rs.student_test, partial(processes.student, df=5)),
    ):
        process = margin(processes.PROCESSES[name])
        test = partial(test, serial=True, n_resamples=39)
        checked(name, n, m, rejection_rate(test, partial(process, n=n, m=m), samples), samples)


def changed(change: Callable[[Generator, np.ndarray], np.ndarray]) -> Sampler:
    """Normal data whose first column is changed."""

    def sampler(rng: Generator, n: int, m: int) -> np.ndarray:
        x = normal(rng, n, m)
        x[:, 0] = change(rng, x)
        return x

    return sampler


SLIGHT: dict[str, Sampler] = {
    "t150": panel.student(150),
    "one t80 column": changed(lambda rng, x: rng.standard_t(80, len(x))),
    "one gamma(5000) column": changed(lambda rng, x: rng.gamma(5000, size=len(x))),
    "bent": changed(lambda _, x: x[:, 0] + 0.006 * x[:, 1] ** 2),
    "rippled": changed(lambda _, x: x[:, 0] + 0.012 * np.sin(12 * x[:, 0])),
}
# Confined to the outermost few values, of which a subsample holds one or none.
FAR_OUT: dict[str, Sampler] = {
    "cut off at 3.7": changed(lambda rng, x: stats.truncnorm(-3.7, 3.7).rvs(len(x), rng)),
    "one value of 6.5": changed(lambda _, x: np.append(6.5, x[1:, 0])),
}


def long_power() -> None:
    header("Power against normality, 100,000 x 2", "alternative", "in subsamples", "exact")

    def group(exact: bool, count: int, rng: Generator) -> list:
        test = partial(rs.normality_test, serial=False)
        null = test(normal(rng, 100_000, 2), exact=exact, n_resamples=399, rng=rng)
        return [
            [test(sampler(rng, 100_000, 2), null=null).pvalue <= 0.05 for _ in range(count)]
            for sampler in (SLIGHT | FAR_OUT).values()
        ]

    # 200 samples each. A null in subsamples is quick, and has the pilot's error, so more are drawn.
    found = repeat(partial(group, False, 10), 20), repeat(partial(group, True, 50), 4)
    table = np.transpose([each.mean(axis=(0, 2)) for each in found])
    for name, rates in zip(SLIGHT | FAR_OUT, table, strict=True):
        row(name, *rates)
    short, exact = table[: len(SLIGHT)].mean(axis=0)
    row("mean of the slight ones", short, exact)
    require(short >= exact - 0.1, "power in subsamples")

    header("t100 against normality, 2 columns", "rows", "power")
    for n in (10_000, MILLION):
        power = share_rejected(rs.normality_test, partial(panel.student(100), n=n, m=2), 20, 99)
        row(f"{n:,}", power)
    require(power == 1, "t100 at a million rows")


def clusters(count: int, spread: float) -> Sampler:
    def sampler(rng: Generator, n: int, m: int) -> np.ndarray:
        centres = spread * np.sqrt(10 / m) * normal(rng, count, m)
        return centres[rng.integers(count, size=n)] + normal(rng, n, m)

    return sampler


def stepped_factors(rng: Generator, n: int, m: int) -> np.ndarray:
    """Two common factors that keep to a fine lattice."""
    factors = np.round(normal(rng, n, 2) / 0.7) * 0.7
    return factors @ normal(rng, 2, m) * 6 / np.sqrt(m) + normal(rng, n, m)


LOCAL: dict[str, Sampler] = {
    "20 clusters": clusters(20, 0.6),
    "100 clusters": clusters(100, 0.8),
    "300 clusters": clusters(300, 1.0),
    "factors on a lattice": stepped_factors,
    **{name: panel.ALTERNATIVES[name] for name in ("lattice", "half shifted", "crossed", "bent")},
}


def wide() -> None:
    header("Size in k-d leaves", "null", "n x m", "samples", "percent")
    for name, (test, sampler) in NULLS.items():
        checked(
            name, 500, 10, share_rejected(test, partial(mixed, sampler, 500, 10), 1000, 19), 1000
        )
    sizes = [(1000, 10), (1000, 30)]
    header(
        "Power against normality in k-d leaves", "alternative", *(f"{n} x {m}" for n, m in sizes)
    )
    test, table = partial(rs.normality_test, serial=False, n_resamples=499), []
    for name, sampler in LOCAL.items():
        rates = [rejection_rate(test, partial(sampler, n=n, m=m), 200, 100) for n, m in sizes]
        table.append(rates)
        row(name, *rates)
    row("mean", *np.mean(table, axis=0))


def middling() -> None:
    """Where leaves and subsamples begin."""
    header("Size", "null", "n x m", "samples", "percent")
    fitted = partial(rs.student_test, serial=False), panel.student(5)
    for name, (test, sampler), n, m, samples in (
        ("normal", NULLS["normal"], 1000, 5, 600),
        ("t5, df fitted", fitted, 1000, 5, 600),
        ("t5, df fitted", fitted, 10_000, 2, 200),
        ("t5, df fitted, rounded to 0.5", (fitted[0], rounded(fitted[1], 0.5)), 14_000, 1, 150),
    ):
        rate = share_rejected(
            test,
            partial(mixed, sampler, n, m) if m > 1 else partial(sampler, n=n, m=m),
            samples,
            19,
        )
        checked(name, n, m, rate, samples)
    sizes = [(1000, 4), (1000, 6), (3000, 5)]
    header("Power against normality", "alternative", *(f"{n} x {m}" for n, m in sizes))
    test, table = partial(rs.normality_test, serial=False, n_resamples=199), []
    for name, sampler in LOCAL.items():
        table.append([rejection_rate(test, partial(sampler, n=n, m=m), 100, 50) for n, m in sizes])
        row(name, *table[-1])
    row("mean", *np.mean(table, axis=0))


def ripple(rng: Generator, n: int, frequency: float, depth: float) -> np.ndarray:
    """Two normal columns whose density is high and low on the squares of a chequered board."""
    x = normal(rng, 3 * n, 2)
    return x[2 * rng.random(len(x)) < 1 + depth * np.sin(frequency * x).prod(axis=1)][:n]


def permutations() -> None:
    def one(frequency: float, depth: float, rng: Generator) -> list[bool]:
        x, y = ripple(rng, 20_000, frequency, depth), normal(rng, 10_000, 2)
        tests = partial(rs.independence_test, x), partial(rs.two_sample_test, x[:10_000], y)
        ways = zip(tests * 2, (None, None, (3, 10, 32), (3, 10)), strict=True)
        return [test(k=k, n_resamples=99, rng=rng).pvalue <= 0.05 for test, k in ways]

    names = "independence", "two samples", "the first by neighbours", "the second"
    header("20,000 rows, in leaves", "frequency, depth", "samples", *names)
    for frequency, depth, samples in (
        (1, 0, 60),
        (4, 0.15, 20),
        (12, 0.25, 20),
        (30, 0.4, 20),
        (12, 0.6, 20),
    ):
        row(
            f"{frequency}, {depth}",
            samples,
            *repeat(partial(one, frequency, depth), samples).mean(0),
        )


def fits() -> None:
    def one(fit: Callable, sampler: Sampler, n: int, m: int, rng: Generator) -> list:
        x = correlated(sampler(rng, n, m))
        found = fit(x, n_resamples=299, rng=rng)
        other = fit(x, "mle").params.iloc[0] if fit is rs.fit_student else np.nan
        return [found.params.iloc[0], other, *found.conf_int().iloc[0]]

    header("Default fits", "truth", "n x m", "samples", "median", "error over the mle's", "covers")
    for fit, law, truth, n, m, samples in (
        (rs.fit_student, panel.student, 4, 1000, 10, 300),
        (rs.fit_student, panel.student, 8, 1000, 10, 300),
        (rs.fit_student, panel.student, 5, 500, 30, 200),
        (rs.fit_pearson2, panel.pearson2, 3, 1000, 10, 200),
        (rs.fit_student, panel.student, 4, 25_000, 2, 200),
    ):
        shape, other, low, high = repeat(partial(one, fit, law(truth), n, m), samples).T
        error, least = (np.sqrt(np.mean((1 / each - 1 / truth) ** 2)) for each in (shape, other))
        covers = np.mean((low <= truth) & (truth <= high))
        ratio = error / least if fit is rs.fit_student else ""
        row(truth, f"{n:,} x {m}", samples, np.median(shape), ratio, covers)
        require(covers >= 0.91, f"coverage at {n} x {m}")


def stopping_early() -> None:
    def one(test: Callable, sampler: Sampler, rng: Generator) -> list:
        x, seeds = sampler(rng, 100, 2), rng.integers(2**32, size=2)
        runs = ("auto", seeds[0]), (999, seeds[0]), (999, seeds[1])
        results = [test(x, n_resamples=count, rng=seed) for count, seed in runs]
        auto, full, again = (result.pvalue <= 0.05 for result in results)
        return [results[0].n_resamples / 999, auto, auto != full, again != full]

    columns = "share of the replicates", "rejects", "verdict changed", "by another seed"
    header('n_resamples="auto", 100 x 2, 1,000 samples', "test", "data", *columns)
    for test, name, sampler in (
        (rs.normality_test, "null", normal),
        (rs.student_test, "null", panel.student(5)),
        (rs.independence_test, "null", normal),
        (rs.normality_test, "t8", panel.student(8)),
    ):
        used, rejects, differs, by_chance = repeat(partial(one, test, sampler), 1000).mean(axis=0)
        row(test.__name__, name, used, rejects, differs, by_chance)
        require(used <= 0.2 or name != "null", f"replicates used by {test.__name__}")
        require(differs <= 0.02, f"verdicts of {test.__name__} on {name}")


if __name__ == "__main__":
    main(
        [
            given_shape,
            own_null,
            series,
            long_power,
            wide,
            middling,
            permutations,
            fits,
            stopping_early,
        ]
    )
