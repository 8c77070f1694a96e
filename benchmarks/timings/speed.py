"""Whole jobs as a ratio to peers in the same run, on one thread unless said otherwise."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import combinations

import ennemi
import infomeasure
import numpy as np
from scipy import special, stats
from scipy.spatial import cKDTree
from threadpoolctl import threadpool_limits

import renyistats as rs
from benchmarks.common import best_times, header, main, require, row, within
from benchmarks.panels import panel
from benchmarks.r_peers import r_function
from benchmarks.simulations.accuracy import ENTROPY_PEERS
from renyistats import rbridge
from renyistats.core import entropy
from renyistats.core.frames import whiten
from renyistats.distributions.elliptical import Student

T5 = panel.student(5)


def plain_student_test(x: np.ndarray, df: float, k: int) -> float:
    """The classic test as one would write it with NumPy and cKDTree, constants left out."""
    (n, m), rng = x.shape, np.random.default_rng(1)
    q = 1 - 2 / (df + m)

    def statistic(sample: np.ndarray) -> float:
        z = (sample - sample.mean(axis=0)) @ np.linalg.inv(np.linalg.cholesky(np.cov(sample.T))).T
        rho = cKDTree(z).query(z, k + 1)[0][:, k]
        return -np.log(np.mean(rho ** (m * (1 - q))) / special.poch(k, 1 - q)) / (1 - q)

    null = np.array([statistic(T5(rng, n, m)) for _ in range(999)])
    return (1 + np.sum(null >= statistic(x))) / 1000


def whole_tests() -> None:
    x = T5(np.random.default_rng(1), 1000, 3)
    classic = partial(rs.student_test, x, 5, method="classic")
    energy = r_function("function(x) energy::mvnorm.etest(x, R = 999)$p.value")
    header("Whole tests, n = 1000, m = 3, 999 replicates", "test", "ours (s)", "peer", "ratio")
    plain = {"NumPy and cKDTree loop": partial(plain_student_test, x, 5, 5)}
    race("classic Student", partial(classic, n_jobs=1), plain, 5)
    one = {"ours on one thread": partial(classic, n_jobs=1)}
    race("classic Student on two threads", partial(classic, n_jobs=2), one, 1.7, repeats=15)
    invariant = partial(rs.normality_test, x, method="invariant", n_jobs=1)
    race("invariant normality", invariant, {"energy::mvnorm.etest": partial(energy, x)}, 10)


def breakdown() -> None:
    law, rng = Student(3, 5.0), np.random.Generator(np.random.SFC64(1))
    stack = law.draw(rng, 40, 1000)
    z = whiten(stack)[0]
    distances = rs.core.knn_distances(z, 5)
    stages = {
        "drawing": lambda: law.draw(rng, 40, 1000),
        "whitening": lambda: whiten(stack),
        "search": lambda: rs.core.knn_distances(z, 5),
        "reduction": lambda: entropy.renyi(entropy.log_volumes(distances, 3, 999), 5, law.q),
        "the random numbers alone": lambda: (
            rng.standard_normal(120_000),
            rng.standard_gamma(2.5, 40_000),
        ),
    }
    times = np.array(best_times(*stages.values(), repeats=30)) / 40
    (whole,) = best_times(lambda: rs.student_test(stack[0], 5, method="classic", n_jobs=1))
    header("One replicate of the classic Student test", "stage", "microseconds", "times the floor")
    for stage, seconds in zip([*stages, "the whole test"], [*times, whole / 999], strict=True):
        row(stage, 1e6 * seconds, seconds / times[-1])


def start_up() -> None:
    script = (
        "import time, numpy, scipy.special; start = time.time()\n"
        "import renyistats; print(time.time() - start)"
    )
    with tempfile.TemporaryDirectory() as folder:  # for the bytecode, which an installation has
        settings = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        command = [sys.executable, "-c", script]
        added = min(float(subprocess.check_output(command, env=settings)) for _ in range(5))
    header("Import", "seconds added to NumPy and scipy.special")
    row(added)
    within(added, "`import renyistats`", high=0.15)


def unknown_shape() -> None:
    rng = np.random.default_rng(1)
    line, x = T5(rng, 1000, 1)[:, 0], T5(rng, 1000, 3)
    ours, scipys, fit, test = best_times(
        lambda: rs.student_test(line, n_jobs=1),
        lambda: stats.goodness_of_fit(stats.t, line, n_mc_samples=50),
        lambda: rs.fit_student(x, n_jobs=1),
        lambda: rs.student_test(x, 5, n_jobs=1),
    )
    header("Unknown shape, n = 1000", "comparison", "ratio")
    row("scipy.stats.goodness_of_fit / ours, per replicate, m = 1", (scipys / 50) / (ours / 999))
    row("default fit / default test with given df, m = 3", fit / test)
    require(scipys / 50 >= 10 * ours / 999, "unknown-shape test")
    require(fit <= 3 * test, "cost of a fit")


def r_bridge() -> None:
    rbridge.install()
    x = T5(np.random.default_rng(1), 1000, 3)
    through_r = r_function("function(x) student_test(x, 5, n_jobs = 1)$p.value")
    ours, bridged = best_times(
        lambda: rs.student_test(x, 5, n_jobs=1), lambda: through_r(x), repeats=9
    )
    header("Default Student test from R, n = 1000, m = 3", "Python (s)", "R (s)", "ratio")
    row(ours, bridged, bridged / ours)
    require(bridged < 1.1 * ours, "cost of the bridge")


def estimators() -> None:
    x = T5(np.random.default_rng(1), 100_000, 3)
    header("Estimators, n = 100,000", "estimate", "ours (s)", "fastest peer", "ratio")
    for m in (1, 2, 3):
        peers = {name: partial(peer, x[:, :m]) for name, peer in ENTROPY_PEERS.items()}
        race(f"entropy, m = {m}", partial(rs.shannon_entropy, x[:, :m], n_jobs=1), peers, 3)
    u, v = x[:, 0].copy(), x[:, 0] + x[:, 1]
    peers = {  # FNN's mutinfo is quadratic, and takes minutes here
        "infomeasure": lambda: infomeasure.mutual_information(u, v, approach="metric"),
        "ennemi": lambda: ennemi.estimate_mi(v, u, max_threads=1),
    }
    race("mutual information", lambda: rs.mutual_information(u, v, n_jobs=1), peers, 3)


def gamma_test() -> None:
    x = np.random.default_rng(1).gamma(3, size=200)
    scipys = partial(
        stats.goodness_of_fit, stats.gamma, x, known_params={"loc": 0}, n_mc_samples=999
    )
    header("Gamma test, n = 200, 999 replicates", "test", "ours (s)", "peer", "ratio")
    race("default", lambda: rs.gof_test(x, "gamma", n_jobs=1), {"SciPy, loc held": scipys}, 5)


def plain_simplex_search(held_out: np.ndarray, x: np.ndarray) -> int:
    """Every triangle, with a Gumbel reference and 6 x 6 cells, in plain vectorised NumPy."""
    n, edges, scores = len(x), stats.gumbel_r.ppf(np.arange(1, 6) / 6), []
    for corners in np.array_split(held_out[list(combinations(range(50), 3))], 100):
        inverse = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        z = x @ inverse - np.median(held_out @ inverse, axis=1, keepdims=True) + edges[2]
        cells = np.searchsorted(edges, z) @ [6, 1] + 36 * np.arange(len(z))[:, None]
        counts = np.bincount(cells.ravel())[cells]
        with np.errstate(over="ignore"):
            terms = np.log1p((counts - 1) * n / (n - 1)) - (z + np.exp(-z)).sum(axis=2)
        scores.append(terms.mean(axis=1) + np.linalg.slogdet(inverse)[1])
    return int(np.argmax(np.concatenate(scores)))


def simplex_search() -> None:
    x = np.random.default_rng(1).normal(size=(550, 2))
    header("All simplices of 50 points, n = 500, m = 2", "search", "ours (s)", "peer", "ratio")
    ours = partial(rs.ModifiedHistogram, x, 6, stats.gumbel_r(), "simplex")
    race("Gumbel reference", ours, {"NumPy": partial(plain_simplex_search, x[:50], x[50:])}, 1)


def race(
    name: str, ours: Callable, peers: dict[str, Callable], target: float, repeats: int = 5
) -> None:
    own, *theirs = best_times(ours, *peers.values(), repeats=repeats)
    row(name, own, list(peers)[np.argmin(theirs)], min(theirs) / own)
    within(min(theirs) / own, name, low=target)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(
            [
                whole_tests,
                breakdown,
                start_up,
                unknown_shape,
                r_bridge,
                estimators,
                gamma_test,
                simplex_search,
            ]
        )
