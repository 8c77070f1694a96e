"""Goria, Leonenko, Mergel and Novi Inverardi (2005)."""

import numpy as np
from scipy import stats

import renyistats as rs

from .report import Report, mean

# n, k, mean, variance
TABLE_1 = [
    (10, 3, -0.2259, 0.0901),
    (30, 5, -0.2024, 0.0209),
    (50, 7, -0.2005, 0.0102),
    (100, 10, -0.1978, 0.0043),
]
# k, critical point and power at n = 10, 20, 30
TABLE_2 = {
    "exponential": (stats.expon(), [(3, 2.756, 0.295), (6, 3.161, 0.612), (9, 3.364, 0.812)]),
    "gamma(2)": (stats.gamma(2), [(4, 2.847, 0.169), (7, 3.213, 0.338), (11, 3.353, 0.456)]),
    "uniform": (stats.uniform(), [(2, 2.470, 0.111), (2, 2.831, 0.139), (3, 3.140, 0.201)]),
    "beta(2, 1)": (stats.beta(2, 1), [(3, 2.765, 0.108), (4, 3.116, 0.158), (5, 3.292, 0.212)]),
    "Cauchy": (stats.cauchy(), [(4, 2.882, 0.592), (9, 3.233, 0.912), (13, 3.354, 0.983)]),
    "t2": (stats.t(2), [(4, 2.818, 0.529), (9, 3.209, 0.844), (12, 3.371, 0.958)]),
    "Laplace": (stats.laplace(), [(4, 2.863, 0.155), (8, 3.217, 0.373), (11, 3.397, 0.520)]),
}


def run(report: Report) -> None:
    rng, runs = (
        report.section("Goria, table 1: Shannon estimate on beta(1.5, 2.5)"),
        500 if report.quick else 5000,
    )
    for n, k, published_mean, variance in TABLE_1:
        found = np.array(
            [rs.shannon_entropy(x, k=k, metric="euclidean") for x in rng.beta(1.5, 2.5, (runs, n))]
        )
        report.estimate(f"mean, n = {n}", published_mean, mean(found), runs / 5000, 4)
        report.estimate(
            f"variance, n = {n}", variance, mean((found - found.mean()) ** 2), runs / 5000, 4
        )

    rng, runs = (
        report.section("Goria, table 2: the classic normality test"),
        200 if report.quick else 2000,
    )
    for name, (law, cells) in list(TABLE_2.items())[: 1 if report.quick else None]:
        for n, (k, point, power) in zip((10, 20, 30), cells, strict=True):
            options = {"method": "classic", "k": k, "n_resamples": 19_999, "rng": rng}
            first = rs.normality_test(law.rvs(n, rng), **options)
            # The paper's statistic is exp(entropy) / sd, with the divisor n in the sd.
            points = np.sqrt(2 * np.pi * np.e * n / (n - 1)) * np.exp(-first.null_distribution)
            low, middle, high = np.quantile(
                points, 0.05 + np.array([-2, 0, 2]) * np.sqrt(0.0475 / 2e4)
            )
            report.estimate(f"point, n = {n}, k = {k}", point, (middle, (high - low) / 4), 4, 3)
            rejected = [
                rs.normality_test(x, null=first, **options).pvalue <= 0.05
                for x in law.rvs((runs, n), rng)
            ]
            report.estimate(f"power, {name}, n = {n}", power, mean(rejected), runs / 1000, 3)
