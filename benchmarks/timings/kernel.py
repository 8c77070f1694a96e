"""The neighbour search against the fastest peer: t5 data, one thread, tree building included."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pynanoflann
from pykdtree.kdtree import KDTree
from rpy2 import robjects
from scipy.spatial import cKDTree
from sklearn.neighbors import NearestNeighbors
from threadpoolctl import threadpool_limits

import renyistats as rs
from benchmarks.common import best_times, header, main, require, row, within
from benchmarks.panels import panel
from benchmarks.r_peers import to_r

# samples, n, m, k and the least ratio
CASES = [
    (999, 100, 2, 5, 8),
    (999, 1000, 1, 5, 8),
    (999, 1000, 3, 5, 5),
    (100, 1000, 10, 5, 3.5),
    (1, 1_000_000, 3, 5, 10),
    (1, 100_000, 5, 5, 3.5),
    (1, 10_000, 20, 5, 3),
    (1, 100_000, 3, 300, 2),
]


def nanoflann(x: np.ndarray, k: int) -> object:
    tree = pynanoflann.KDTree(n_neighbors=k)
    tree.fit(x)
    return tree.kneighbors(x)


def peers(stack: np.ndarray, k: int) -> dict[str, Callable]:
    searches = {
        "cKDTree": lambda x, k: cKDTree(x).query(x, [k]),
        "pykdtree": lambda x, k: KDTree(x).query(x, k),
        "pynanoflann": nanoflann,
    }
    if stack.shape[1] <= 10_000:  # beyond, it takes minutes
        searches["scikit-learn"] = lambda x, k: (
            NearestNeighbors(algorithm="brute").fit(x).kneighbors(x, k)
        )
    found = {name: lambda f=f: [f(x, k + 1) for x in stack] for name, f in searches.items()}
    fnn = robjects.r("function(samples, k) for (x in samples) FNN::knn.dist(x, k)")
    return found | {"FNN": partial(fnn, robjects.r["list"](*map(to_r, stack)), k)}


def search() -> None:
    rng, paths = np.random.default_rng(1), rs.core.instruction_sets()[::-1]
    header(
        "Times faster than the fastest peer", "samples x n x m, k", "peer", "its time (s)", *paths
    )
    for depth, n, m, k, target in CASES:
        stack = np.array([panel.student(5)(rng, n, m) for _ in range(depth)])
        ours = [partial(rs.core.knn_distances, stack, k, isa=isa) for isa in paths]
        others = peers(stack, k)
        times = np.array(best_times(*ours, *others.values()))
        own, theirs = times[: len(paths)], times[len(paths) :]
        name = f"{depth} x {n:,} x {m}, {k}"
        row(name, list(others)[theirs.argmin()], theirs.min(), *theirs.min() / own)
        within(theirs.min() / own[0], name, low=target)
        require(theirs.min() >= own[-1], f"{name} on the portable path")
        if m == 20 and "avx2" in paths:
            require(theirs.min() >= target * own[paths.index("avx2")], f"{name} with AVX2")


if __name__ == "__main__":
    with threadpool_limits(1):
        main([search])
