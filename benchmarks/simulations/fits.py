"""Accuracy of the shape estimates, and coverage of their intervals."""

from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row
from benchmarks.panels import panel

CASES = {
    "df 4": (rs.fit_student, panel.student(4), 4),
    "df 8": (rs.fit_student, panel.student(8), 8),
    "eta 3": (rs.fit_pearson2, panel.pearson2(3), 3),
}


def estimates(case: str, n: int, m: int, n_resamples: int, rng: np.random.Generator) -> list:
    """Estimate, lower end and upper end, by the default and by maximum likelihood."""
    fit, sampler, _ = CASES[case]
    x = panel.correlated(sampler(rng, n, m))
    fits = fit(x, n_resamples=n_resamples, rng=rng), fit(x, "mle")
    return [[result.params.iloc[0], *result.conf_int().iloc[0]] for result in fits]


def table(title: str, settings: list[tuple[int, int]], samples: int, n_resamples: int) -> list:
    header(title, "n x m", "truth", "median", "mle median", "error ratio", "covers", "mle covers")
    rows = []
    for n, m in settings:
        for case, (*_, truth) in CASES.items():
            found = repeat(partial(estimates, case, n, m, n_resamples), samples)
            shapes, low, high = found.transpose(2, 0, 1)
            errors = np.sqrt(np.mean((1 / shapes - 1 / truth) ** 2, axis=0))
            ratio = errors[0] / errors[1] if "df" in case else ""
            covers = np.mean((low <= truth) & (truth <= high), axis=0)
            row(f"{n} x {m}", case, *np.median(shapes, axis=0), ratio, *covers)
            rows.append((case, np.median(shapes[:, 0]) / truth, ratio, covers))
    return rows


def headline() -> None:
    for case, relative, ratio, covers in table("500 samples a cell", [(1000, 3)], 500, 999):
        require(abs(relative - 1) <= 0.1, f"median for {case}")
        require(not ratio or ratio <= 1.5, f"error for {case}")
        require(np.all((covers >= 0.92) & (covers <= 0.98)), f"coverage for {case}")


def other_sizes() -> None:
    table("200 samples a cell, 99 replicates", [(200, 1), (200, 5), (5000, 1), (5000, 5)], 200, 99)


if __name__ == "__main__":
    main([headline, other_sizes])
