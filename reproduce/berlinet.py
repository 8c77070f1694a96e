"""Berlinet and Rouvière (2005). A value reproduces if it is within 0.03 or 8%."""

from typing import Any

import numpy as np
from scipy import special, stats

import renyistats as rs

from .report import Report, mean

# By correlation: divergence and total variation
TABLE_1 = {
    0: (0.32, 0.19),
    0.25: (0.33, 0.19),
    0.5: (0.35, 0.21),
    0.75: (0.43, 0.22),
    0.95: (0.74, 0.34),
}
# By correlation: regular and data-driven divergence at n = 100, 250, 500
TABLE_2 = {
    0: [(0.36, 0.23), (0.32, 0.15), (0.29, 0.11)],
    0.25: [(0.36, 0.24), (0.32, 0.15), (0.30, 0.11)],
    0.5: [(0.39, 0.23), (0.35, 0.15), (0.31, 0.11)],
    0.75: [(0.50, 0.23), (0.41, 0.15), (0.36, 0.10)],
    0.95: [(0.85, 0.24), (0.73, 0.14), (0.64, 0.11)],
}
# By m, n and the number held out: the same pair at correlation 0, 0.5, 0.95
TABLE_3 = {
    (2, 250, 50): [(0.12, 0.12), (0.18, 0.13), (0.73, 0.12)],
    (4, 1000, 50): [(0.34, 0.36), (0.55, 0.37), (2.32, 0.37)],
    (8, 10_000, 1000): [(0.90, 0.90), (1.58, 0.93), (6.10, 0.93)],
    (10, 500_000, 1000): [(1.08, 1.12), (1.90, 1.14), (7.52, 1.12)],
}


def correlation(m: int, rho: float) -> np.ndarray:
    return rho + (1 - rho) * np.eye(m)


class SymmetricLaplace:
    """A normal whose variance is multiplied by a standard exponential."""

    def __init__(self, cov: np.ndarray) -> None:
        self.root, self.m = np.linalg.cholesky(cov), len(cov)

    def rvs(self, size: int, random_state: np.random.Generator) -> np.ndarray:
        scales = np.sqrt(random_state.exponential(size=(size, 1)))
        return scales * random_state.normal(size=(size, self.m)) @ self.root.T

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        r2, v = (np.linalg.solve(self.root, x.T) ** 2).sum(axis=0), 1 - self.m / 2
        constant = np.log(2) - self.m / 2 * np.log(2 * np.pi) - np.log(np.diag(self.root)).sum()
        return constant + v / 2 * np.log(r2 / 2) + np.log(special.kv(v, np.sqrt(2 * r2)))


def compare(report: Report, name: str, published: float, found: Any) -> None:
    report.value(name, published, *mean(found), max(0.03, 0.08 * published))


def both_forms(
    report: Report,
    rng: np.random.Generator,
    name: str,
    published: tuple,
    law: Any,
    n: int,
    held: int,
    **options: Any,
) -> None:
    found = []
    for _ in range(50 if n <= 100 else 20 if n <= 1000 else 3):
        x = law.rvs(n + held, rng)
        regular = rs.ModifiedHistogram(x[:n], transform=None, **options)
        form = "simplex" if x.shape[1] <= 4 else "covariance"
        driven = rs.ModifiedHistogram(x, transform=form, n_holdout=held, rng=rng, **options)
        found.append([each.information_divergence(law, 30_000, rng) for each in (regular, driven)])
    for form, theirs, ours in zip(
        ("regular", "data-driven"), published, np.transpose(found), strict=True
    ):
        compare(report, f"{name}, {form}", theirs, ours)


def run(report: Report) -> None:
    rng, gumbel = report.section("Berlinet, table 1: the regular histogram"), stats.gumbel_r()
    for rho, (divergence, variation) in TABLE_1.items():
        law = stats.multivariate_normal(cov=correlation(2, rho))
        fits = [rs.ModifiedHistogram(law.rvs(250, rng), 5, gumbel, None) for _ in range(20)]
        compare(
            report,
            f"divergence, rho = {rho}",
            divergence,
            [f.information_divergence(law, 30_000, rng) for f in fits],
        )
        if not report.quick:
            compare(
                report,
                f"variation, rho = {rho}",
                variation,
                [f.total_variation(law, 30_000, rng) for f in fits],
            )
    if report.quick:
        return

    rng = report.section("Berlinet, table 2: divergence from a normal pair")
    for rho, row in TABLE_2.items():
        law = stats.multivariate_normal(cov=correlation(2, rho))
        for n, bins, published in zip((100, 250, 500), (4, 5, 6), row, strict=True):
            both_forms(
                report,
                rng,
                f"n = {n}, rho = {rho}",
                published,
                law,
                n,
                50,
                bins=bins,
                reference=gumbel,
            )

    rng = report.section("Berlinet, table 3: divergence from a symmetric Laplace")
    for (m, n, held), row in TABLE_3.items():
        for rho, published in zip((0, 0.5, 0.95), row, strict=True):
            law = SymmetricLaplace(correlation(m, rho))
            both_forms(
                report,
                rng,
                f"m = {m}, rho = {rho}",
                published,
                law,
                n,
                held,
                bins=3,
                reference=stats.norm(),
            )
