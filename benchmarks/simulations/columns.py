"""Departures in a few of many columns: power, size, and naming the right column or row."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import header, main, pooled_size, repeat, require, row, within
from benchmarks.panels import panel, wide_panel

WIDE_SIZES = list(product((100, 250), (10, 20, 50)))
ONE_COLUMN = [
    *(stats.t(3), stats.t(5), stats.laplace(), stats.logistic(), stats.uniform()),
    *(stats.beta(2, 2), stats.beta(2, 5), stats.triang(0.5), stats.gamma(2), stats.gamma(8)),
    *(stats.lognorm(0.5), stats.expon(), stats.weibull_min(2), stats.gumbel_r(), stats.halfnorm()),
]
normality = partial(rs.normality_test, serial=False)


def against_shapiro(samplers: list[panel.Sampler], n: int, m: int, count: int) -> np.ndarray:
    """The power of the default, the invariant test, and Shapiro-Wilk with Bonferroni."""

    def half(rng: np.random.Generator) -> list:
        x, methods = panel.normal(rng, n, m), ("adaptive", "invariant")
        nulls = [normality(x, method=method, rng=rng) for method in methods]
        found = []
        for sampler, _ in product(samplers, range(count // 2)):
            x = sampler(rng, n, m)
            ours = [normality(x, method=null.method, null=null).pvalue for null in nulls]
            found.append([*ours, m * stats.shapiro(x, axis=0).pvalue.min()])
        return np.reshape(found, (len(samplers), -1, 3)) <= 0.05

    return repeat(half, 2).mean(axis=(0, 2))


def normal_power() -> None:
    for title, cases in (
        ("Tuned on", wide_panel.AGAINST_NORMAL),
        ("Held out", wide_panel.HELD_OUT),
    ):
        header(title, "alternative", "default", "invariant", "Shapiro-Wilk")
        table = np.mean([against_shapiro([*cases.values()], *s, 100) for s in WIDE_SIZES], axis=0)
        for name, rates in zip(cases, table, strict=True):
            row(name, *(f"{rate:.2f}" for rate in rates))
            require(rates[0] >= rates[1:].max() - 0.15, name)
        row("mean", *(f"{rate:.3f}" for rate in table.mean(axis=0)))
        require(title == "Held out" or table[:, 0].mean() >= 0.85, "mean power")

    header("One column: 15 laws at n = 20, 50 and 100", "default", "invariant", "Shapiro-Wilk")
    samplers = [lambda rng, n, m, law=law: law.rvs((n, m), rng) for law in ONE_COLUMN]
    means = np.mean([against_shapiro(samplers, n, 1, 200) for n in (20, 50, 100)], axis=(0, 1))
    row(*means)
    require(means[0] >= means[2] - 0.01, "level with Shapiro-Wilk")


def share_rejected(test: Callable, sampler: Callable, samples: int, replicates: int) -> float:
    def one(rng: np.random.Generator) -> bool:
        return test(sampler(rng), n_resamples=replicates, serial=False, rng=rng).pvalue <= 0.05

    return float(repeat(one, samples).mean())


def student_power() -> None:
    sizes = wide_panel.STUDENT_SIZES
    header("Student test with fitted df", "alternative", *(f"{n} x {m}" for n, m in sizes))
    table = np.full((len(wide_panel.AGAINST_STUDENT), len(sizes)), np.nan)
    for rates, (name, (sampler, ms)) in zip(table, wide_panel.AGAINST_STUDENT.items(), strict=True):
        for j, (n, m) in enumerate(sizes):
            if m in ms:
                rates[j] = share_rejected(rs.student_test, partial(sampler, n=n, m=m), 60, 99)
        row(name, *("" if np.isnan(rate) else f"{rate:.2f}" for rate in rates))
    means = np.nanmean(table, axis=0)
    row("mean", *means)
    for (n, m), mean, least in zip(sizes, means, (0.64, 0.62, 0.72), strict=True):
        within(mean, f"mean power at {n} x {m}", low=least)


def heavier_losses() -> None:
    header("The same against t5 with its negative values times 1.15", "n x m", "power")
    rate = share_rejected(
        rs.student_test, partial(wide_panel.heavier_losses, n=400, m=12), 300, 199
    )
    row("400 x 12", rate)
    require(rate >= 0.6, "power against heavier losses")


NULLS = {
    "normal": (rs.normality_test, panel.normal),
    "t5": (partial(rs.student_test, df=5), panel.student(5)),
    "t5, df fitted": (rs.student_test, panel.student(5)),
    "eta 2": (partial(rs.pearson2_test, eta=2), panel.pearson2(2)),
    "eta 2, fitted": (rs.pearson2_test, panel.pearson2(2)),
}


def size() -> None:
    cells = list(product((20, 200), (2, 5, 15)))
    header("Size, 19 replicates", "null", "correlation", *(f"{n} x {m}" for n, m in cells))
    for (name, (test, source)), rho in product(NULLS.items(), (0, 0.95)):
        rates = []
        for n, m in cells:
            sampler = partial(with_correlation, source, rho, n, m)
            rate = partial(share_rejected, test, sampler, replicates=19)
            rates.append(pooled_size(rate, 600, 0.035, 0.065, f"{name}, {n} x {m}, rho {rho}"))
        row(name, rho, *rates)


def with_correlation(source: panel.Sampler, rho: float, n: int, m: int, rng: object) -> np.ndarray:
    return panel.correlated(source(rng, n, m), rho)


def reuse() -> None:
    def group(name: str, before: float, after: float, rng: np.random.Generator) -> list[bool]:
        test, source = NULLS[name]
        null = test(with_correlation(source, before, 100, 10, rng), serial=False, rng=rng)
        samples = (with_correlation(source, after, 100, 10, rng) for _ in range(200))
        return [test(x, null=null, serial=False).pvalue <= 0.05 for x in samples]

    changes = [(0, 0.95), (0.95, 0), (0.5, 0.5)]
    header("Size with null=, 100 x 10", "null", *(f"{a} to {b}" for a, b in changes))
    for name in ("normal", "t5", "eta 2"):
        rates = [repeat(partial(group, name, *change), 10).mean() for change in changes]
        row(name, *(f"{100 * rate:.1f}" for rate in rates))
        for (before, after), rate in zip(changes, rates, strict=True):
            within(100 * rate, f"{name}, rho {before} to {after}", 3.5, 6.5)


def naming() -> None:
    def group(sampler: panel.Sampler, words: str, rng: np.random.Generator) -> list[tuple]:
        null, found = normality(panel.normal(rng, 250, 20), rng=rng), []
        for _ in range(100):
            result = normality(sampler(rng, 250, 20), null=null)
            flagged = len(result.outliers) > 0 or result.columns["pvalue"].min() <= 0.05
            named = result.pvalue <= 0.05 and words in " ".join(str(result.summary()).split())
            found.append((result.pvalue <= 0.05, named, flagged))
        return found

    header("Naming, 250 x 20", "data", "rejected", "of those, named rightly")
    for name in (
        "one exponential column",
        "one t3 column",
        "one uniform column",
        "one row moved by 7",
    ):
        words = "Row 0 is an outlier" if "row" in name else "column 'x1'"
        rejected, named, _ = repeat(partial(group, wide_panel.AGAINST_NORMAL[name], words), 4).mean(
            (0, 1)
        )
        row(name, rejected, named / rejected)
        require(named >= 0.9 * rejected, name)
    flagged = repeat(partial(group, panel.normal, ""), 20)[..., 2].mean()
    row("normal: share with any column or row flagged", "", flagged)
    require(flagged <= 0.06, "flags under the null")


if __name__ == "__main__":
    main([normal_power, student_power, heavier_losses, size, reuse, naming])
