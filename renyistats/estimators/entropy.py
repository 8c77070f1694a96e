"""Entropies of one sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._parallel import count_threads
from ..core import entropy, knn_distances
from ..core.frames import data_frame
from ..inputs import Preparer, options


def shannon_entropy(
    x: Any,
    *,
    k: options.Order = None,
    metric: str = "auto",
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
) -> float:
    """Estimate the Shannon entropy. The options are those of `renyi_entropy`."""
    return renyi_entropy(
        x, 1, k=k, metric=metric, rng=rng, nan_policy=nan_policy, ties=ties, n_jobs=n_jobs
    )


def renyi_entropy(
    x: Any,
    q: Any,
    *,
    k: options.Order = None,
    metric: str = "auto",
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
) -> Any:
    """Estimate the Rényi entropy of order `q`, in nats."""
    orders = options.renyi_orders(q)
    options.choice("metric", metric, ("auto", "euclidean"))
    sample = Preparer(nan_policy, ties, options.generator(rng or 0), estimating=True).one(x)
    k = options.order(k, sample.n, max(5, options.consistent_order(orders.max())))
    options.check_q_against_k(orders.max(), k)
    points, log_det = sample.values, 0.0
    if metric == "auto":
        frame = data_frame(points, robust=True)
        points, log_det = frame.to_standard(points), float(frame.log_det)
    distances = knn_distances(points, k, n_threads=count_threads(n_jobs, points.size))
    log_u = entropy.log_volumes(distances, sample.m, sample.n - 1)
    estimate = entropy.renyi(log_u, k, orders) + log_det
    return estimate if np.ndim(q) else float(estimate)
