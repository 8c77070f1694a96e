"""Leonenko, Pronzato and Savani (2008)."""

from typing import Any

import numpy as np
from scipy import stats

import renyistats as rs

from .report import Report, deviation, mean

RAW = {"metric": "euclidean"}


def run(report: Report) -> None:
    report.section("Leonenko, section 2.3: exact varentropy")
    for df, published in enumerate([3.2899, 1.5978, 1.1595, 0.9661, 0.8588, 0.7911], 1):
        below, above = rs.exact_renyi_entropy(stats.t(df), [1 - 1e-4, 1 + 1e-4])
        report.value(f"t{df}", published, (below - above) / 1e-4, 0, 1e-4)  # -2 dH/dq at q = 1
    student_sample(report)
    if not report.quick:
        spectra(report)
        choice_of_k(report)
        mixtures(report)


def student_sample(report: Report) -> None:
    rng, runs = (
        report.section("Leonenko, sections 4.2 and 4.3: 50,000 points of t5"),
        20 if report.quick else 300,
    )
    varentropies, divergences = [], []
    for _ in range(runs):
        x = rng.standard_t(5, 50_000)
        varentropies.append(rs.varentropy(x, k=1, **RAW))
        divergences.append([rs.kl_divergence(x, stats.t(df), k=1, **RAW) for df in range(1, 9)])
    report.estimate("varentropy, mean", 0.8578, mean(varentropies), runs / 1e4, 4)
    report.estimate("varentropy, sd", 0.0269, deviation(varentropies), runs / 1e4, 4)
    published = [0.1657, 0.0440, 0.0119, 0.0021, 0.0, 0.0012, 0.0038, 0.0069]
    for df, (theirs, ours) in enumerate(zip(published, np.transpose(divergences), strict=True), 1):
        report.estimate(f"divergence from t{df}", theirs, mean(ours), runs / 1e4, 4)


def estimates(law: Any, n: int, q: Any, k: int, runs: int, rng: np.random.Generator) -> np.ndarray:
    return np.array([rs.renyi_entropy(law.rvs(n, rng), q, k=k, **RAW) for _ in range(runs)])


def spectra(report: Report) -> None:
    rng = report.section("Leonenko, figures 1 and 2: error by q and k, n = 1000, m = 3")
    laws = {
        "normal": stats.multivariate_normal(np.zeros(3)),
        "t4": stats.multivariate_t(np.zeros(3), df=4),
    }
    q = np.array([0.6, 0.75, 0.9, 1, 1.25, 1.5, 1.75, 1.9, 2.5, 3, 3.5])
    with report.figure("leonenko-1-2", 2, 2) as axes:
        for (left, right), (name, law) in zip(axes, laws.items(), strict=True):
            exact, squares = rs.exact_renyi_entropy(law, q), {}
            left.plot(q, exact, "k", label="exact")
            for k in (1, 3, 5):
                valid = q < k + 1
                found = estimates(law, 1000, q[valid], k, 300, rng)
                squares[k] = 1000 * (found - exact[valid]) ** 2
                left.plot(q[valid], found[0], "--", label=f"k = {k}")
                right.semilogy(q[valid], squares[k].mean(axis=0), label=f"k = {k}")
            left.set(title=name, xlabel="q", ylabel="entropy")
            right.set(title=name, xlabel="q", ylabel="n x mean squared error")
            report.trend(
                f"{name}, q = 0.75", "k = 1 beats k = 5", *(mean(squares[k][:, 1]) for k in (1, 5))
            )
            report.trend(
                f"{name}, q = 1.75", "k = 5 beats k = 1", *(mean(squares[k][:, 6]) for k in (5, 1))
            )


def choice_of_k(report: Report) -> None:
    rng, ks = (
        report.section("Leonenko, figures 3 and 4: error in the integral of f^q"),
        [1, 2, 4, 7, 10, 15, 20],
    )

    def squares(m: int, n: int, q: float, k: int) -> np.ndarray:
        law = stats.multivariate_normal(np.zeros(m))
        found, exact = estimates(law, n, q, k, 100, rng), rs.exact_renyi_entropy(law, q)
        return n * (np.exp((1 - q) * found) - np.exp((1 - q) * exact)) ** 2

    panels = [[(n, q) for n in (1000, 10_000)] for q in (1.1, 4)] + [
        [(1000, q) for q in (0.75, 0.95, 1.1, 2)]
    ]
    with report.figure("leonenko-3-4", 2, 3) as axes:
        for row, m in zip(axes, (1, 3), strict=True):
            for ax, curves in zip(row, panels, strict=True):
                for n, q in curves:
                    valid = [k for k in ks if q < k + 1]
                    ax.semilogy(
                        valid,
                        [squares(m, n, q, k).mean() for k in valid],
                        label=f"n = {n}, q = {q}",
                    )
                ax.set(title=f"normal, m = {m}", xlabel="k", ylabel="n x mean squared error")
    report.trend(
        "m = 3, q = 1.1, k = 20",
        "n x error grows with n",
        *(mean(squares(3, n, 1.1, 20)) for n in (1000, 10_000)),
    )


def mixtures(report: Report) -> None:
    rng, shares = (
        report.section("Leonenko, figure 5: Student and normal mixed, n = 500"),
        np.linspace(0, 1, 6),
    )
    student = rs.max_renyi_distribution(np.eye(3), 0.75)

    def draw(share: float) -> np.ndarray:
        return np.where(
            rng.random((500, 1)) < share, student.rvs(500, rng), rng.normal(size=(500, 3))
        )

    found = np.array(
        [[rs.renyi_entropy(draw(s), [0.75, 1], k=3, **RAW) for _ in range(500)] for s in shares]
    )
    with report.figure("leonenko-5", 1, 1) as axes:
        for j, q in enumerate((0.75, 1)):
            axes[0, 0].errorbar(
                shares, found[..., j].mean(axis=1), 2 * found[..., j].std(axis=1), label=f"q = {q}"
            )
        axes[0, 0].set(xlabel="share of Student points", ylabel="entropy")
    report.trend(
        "q = 1", "the normal has more entropy", mean(found[-1, :, 1]), mean(found[0, :, 1])
    )
    report.trend(
        "q = 0.75", "the Student has more entropy", mean(found[0, :, 0]), mean(found[-1, :, 0])
    )
