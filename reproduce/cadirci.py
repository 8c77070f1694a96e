"""Cadirci, Evans, Leonenko and Seleznjev (2021).

The paper's Student figures were drawn with a misprinted q and without whitening,
so only their trends can be compared.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import renyistats as rs

from .report import Report, mean

SIZES = np.array([50, 100, 200, 500, 1000, 2000])
FAMILIES = {
    "Student": (rs.student_test, "df", (3, 5, 10)),
    "Pearson II": (rs.pearson2_test, "eta", (2, 4, 8)),
}


def null(
    test: Callable, rng: np.random.Generator, shape: float, m: int, k: int, n: int, size: int = 400
) -> np.ndarray:
    """Draws of W. They do not depend on the data, which only set n and m."""
    x = rng.normal(size=(n, m))
    return test(x, shape, method="classic", k=k, n_resamples=size, rng=rng).null_distribution


def run(report: Report) -> None:
    if not report.quick:
        convergence(report)
        normality(report)
        profiles(report)


def convergence(report: Report) -> None:
    rng = report.section("Cadirci, figures 2 to 7: convergence of W under the null")
    with report.figure("cadirci-convergence", 2, 4) as axes:
        for row, (name, (test, symbol, shapes)), (shape, k, rate) in zip(
            axes, FAMILIES.items(), [(5, 1, -1 / 2), (2, 2, -2 / 3)], strict=True
        ):
            draw = partial(null, test, rng)
            for ax, m in zip(row, (1, 2, 3), strict=False):
                for each in shapes:
                    found = np.array([draw(each, m, k, n) for n in SIZES])
                    ax.errorbar(
                        SIZES, found.mean(axis=1), found.std(axis=1), label=f"{symbol} = {each}"
                    )
                ax.set(
                    title=f"{name}, m = {m}, k = {k}",
                    xlabel="n",
                    ylabel="W, mean and sd",
                    xscale="log",
                )
            means, errors = np.transpose([mean(draw(shape, 2, k, n, 10_000)) for n in SIZES])
            row[3].loglog(SIZES, np.abs(means), "o-")
            row[3].set(title=f"{name}, m = 2, {symbol} = {shape}", xlabel="n", ylabel="|mean W|")
            (slope, _), cov = np.polyfit(
                np.log(SIZES), np.log(np.abs(means)), 1, w=np.abs(means) / errors, cov="unscaled"
            )
            report.value(
                f"{name}, power of n (within 0.1)", round(rate, 2), slope, cov[0, 0] ** 0.5, 0.1
            )
    at = partial(null, rs.student_test, rng, k=1, n=500)
    report.trend(
        "Student, m = 2, df 10 and 3", "faster for larger df", mean(at(10, 2)), mean(at(3, 2))
    )
    report.trend(
        "Student, df = 5, m 1 and 3", "slower for larger m", mean(at(5, 1)), mean(at(5, 3))
    )
    pearson = mean(np.abs(null(rs.pearson2_test, rng, 2, 2, 2, 500)))
    report.trend("m = 2, eta 2 and df 5", "Pearson II is faster", pearson, mean(np.abs(at(5, 2))))


def normality(report: Report) -> None:
    rng = report.section("Cadirci, figures 8 and 9: mean Shapiro-Wilk p-value of 100 draws of W")
    with report.figure("cadirci-normality", 2, 2) as axes:
        for row, (name, (test, symbol, shapes)) in zip(axes, FAMILIES.items(), strict=True):
            found: dict[Any, Any] = {}
            for ax, k in zip(row, (1, 3), strict=True):
                for shape in shapes:
                    draws = [
                        null(test, rng, shape, 2, k, n, 10_000).reshape(100, 100) for n in SIZES[:4]
                    ]
                    found[k, shape] = stats.shapiro(draws, axis=2).pvalue
                    ax.plot(SIZES[:4], found[k, shape].mean(axis=1), label=f"{symbol} = {shape}")
                ax.set(
                    title=f"{name}, m = 2, k = {k}",
                    xlabel="n",
                    ylabel="mean p-value",
                    ylim=(0, 0.6),
                )
            low, middle, high = shapes
            report.trend(
                f"{name}, k = 1",
                f"more normal for larger {symbol}",
                *(mean(found[1, s].ravel()) for s in (low, high)),
            )
            worse, better = (3, 1) if name == "Student" else (1, 3)
            report.trend(
                f"{name}, {symbol} = {middle}",
                f"more normal at k = {better}",
                *(mean(found[k, middle].ravel()) for k in (worse, better)),
            )


def profiles(report: Report) -> None:
    rng = report.section(
        "Cadirci, figures 10 and 11: one sample's minimiser, within our middle 90%"
    )
    cases = [  # the paper has k = 1 for both, which for Pearson II is outside the consistent range
        (rs.fit_student, stats.multivariate_t(np.zeros(3), df=4), 1, 2.5, 4.7),
        (rs.fit_pearson2, rs.multivariate_pearson2(np.zeros(3), eta=3), 5, 1.0, 2.8),
    ]
    with report.figure("cadirci-profiles", 1, 2) as axes:
        for ax, (fit, law, k, lowest, published) in zip(axes[0], cases, strict=True):
            fits = [
                fit(law.rvs(1000, rng), bias_correction=False, k=k, n_resamples=99, rng=rng)
                for _ in range(40)
            ]
            for each in fits[:5]:
                ax.plot(each.profile.loc[lowest:10])
            name = fits[0].params.index[0]
            ax.set(title=f"five samples, k = {k}", xlabel=name, ylabel="W")
            low, middle, high = np.quantile([each.params[name] for each in fits], [0.05, 0.5, 0.95])
            slack = high - middle if published > middle else middle - low
            report.value(
                f"{name}, k = {k}", published, middle, (high - low) / 3.3 * 1.25 / 40**0.5, slack
            )
