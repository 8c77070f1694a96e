"""Error of the default Shannon entropy beside its peers', and coverage of its interval."""

import logging
from collections.abc import Callable
from functools import partial

import ennemi
import infomeasure
import numpy as np
from scipy import integrate, stats

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row
from benchmarks.panels import panel
from benchmarks.r_peers import r_function

logging.disable(logging.INFO)  # infomeasure switches logging on for everyone

NORMAL = np.log(2 * np.pi * np.e) / 2


def correlated_entropy(m: int) -> float:
    return m * NORMAL + np.linalg.slogdet(0.9 + 0.1 * np.eye(m))[1] / 2


def units(m: int) -> np.ndarray:
    return np.logspace(0, 4, m)


def mixture(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    """Two normals, 5 standard deviations apart along the diagonal."""
    return panel.normal(rng, n, m) + rng.choice([-2.5, 2.5], (n, 1)) / np.sqrt(m)


def mixture_entropy(m: int) -> float:
    def integrand(x: float) -> float:
        density = stats.norm.pdf(x, [-2.5, 2.5]).mean()
        return -density * np.log(density)

    return integrate.quad(integrand, -12, 12)[0] + (m - 1) * NORMAL


def student_entropy(df: float, m: int) -> float:
    return stats.multivariate_t(np.zeros(m), df=df).entropy()


LAWS: dict[str, tuple[panel.Sampler, Callable[[int], float]]] = {
    "normal, correlation 0.9": (
        lambda rng, n, m: panel.correlated(panel.normal(rng, n, m), 0.9),
        correlated_entropy,
    ),
    "the same, units 1e4 apart": (
        lambda rng, n, m: panel.correlated(panel.normal(rng, n, m), 0.9) * units(m),
        lambda m: correlated_entropy(m) + np.log(units(m)).sum(),
    ),
    "t3": (panel.student(3), partial(student_entropy, 3)),
    "Cauchy": (panel.student(1), partial(student_entropy, 1)),
    "uniform": (lambda rng, n, m: rng.random((n, m)), lambda m: 0),
    "log-normal": (lambda rng, n, m: rng.lognormal(size=(n, m)), lambda m: m * NORMAL),
    "mixture": (mixture, mixture_entropy),
}
ENTROPY_PEERS: dict[str, Callable] = {
    "infomeasure": lambda x: infomeasure.entropy(x, approach="metric"),
    "ennemi": lambda x: ennemi.estimate_entropy(x, multidim=True),
    "FNN": r_function("function(x) FNN::entropy(x)[10]"),
}


def errors() -> None:
    header("Root mean squared error, 100 samples a cell", "law", "n x m", "ours", *ENTROPY_PEERS)
    rng, table = np.random.default_rng(1), []
    for name, (sampler, truth) in LAWS.items():
        for n, m in [(n, m) for m in (1, 3, 8) for n in (200, 2000)]:
            samples, exact = [sampler(rng, n, m) for _ in range(100)], truth(m)
            estimators = rs.shannon_entropy, *ENTROPY_PEERS.values()
            found = [np.ravel([estimate(x) for x in samples]) for estimate in estimators]
            table.append(np.sqrt(np.mean((np.array(found) - exact) ** 2, axis=1)))
            row(name, f"{n} x {m}", *(f"{error:.3f}" for error in table[-1]))
    row("geometric mean", "", *(f"{mean:.3f}" for mean in stats.gmean(table)))
    ratios = np.array([ours / min(theirs) for ours, *theirs in table])
    print(f"\nTo each cell's best peer: mean {stats.gmean(ratios):.2f}, worst {ratios.max():.2f}")
    require(stats.gmean(ratios) <= 0.7 and ratios.max() <= 1.5, "accuracy")


def interval(sampler: panel.Sampler, m: int, rng: np.random.Generator) -> tuple:
    found = rs.entropy_confint(sampler(rng, 1000, m))
    return (*found, found.estimate)


def coverage() -> None:
    dimensions = (1, 2, 3, 5, 8)
    header(
        "Coverage (width / error), n = 1000, 500 samples", "law", *(f"m = {m}" for m in dimensions)
    )
    required = {
        "normal": (panel.normal, lambda m: m * NORMAL),
        "t5": (panel.student(5), partial(student_entropy, 5)),
    }
    others = {name: LAWS[name] for name in ("Cauchy", "uniform", "log-normal", "mixture")}
    others["bent"] = (lambda rng, n, m: panel.bent(rng, n, m + 1)[:, :m], lambda m: m * NORMAL)
    for name, (sampler, truth) in (required | others).items():
        cells = []
        for m in dimensions:
            low, high, error = (repeat(partial(interval, sampler, m), 500) - truth(m)).T
            covers, width = np.mean(low * high <= 0), np.mean(high - low) / np.mean(error**2) ** 0.5
            cells.append(f"{covers:.2f} ({width:.1f})")
            require(name in others or m > 5 or (covers >= 0.9 and width <= 6), f"{name}, m = {m}")
        row(name, *cells)


if __name__ == "__main__":
    main([errors, coverage])
