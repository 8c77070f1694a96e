"""Copied rows as weights.

Neighbours are sought among the distinct rows, which have some density g. With their copies they
have the density ``f(x) = g(x) w(x) / mean(w)``, where w(x) is the mean number of copies near x.
In a bootstrap sample w is flat. A Markov chain stays longest where its target is dense.
"""

from __future__ import annotations

import numpy as np

from .._typing import Floats
from ..core import count_within
from ..inputs import Sample
from .search import STRICTLY, neighbour_distances

_NEIGHBOURS = 30  # the log of a mean of so many weights has a bias of about 0.01
_HAIR = 1e-6  # standard deviations, to break ties


def log_tilt(sample: Sample, at: Sample | None = None) -> Floats | float:
    """``log(f / g)`` at the rows of `at`, or at the sample's own, each of which is left out."""
    if sample.weights is None:
        return 0.0
    k, weights = min(_NEIGHBOURS, sample.n - 1), sample.weights
    z = sample.values if at is None else np.vstack([sample.values, at.values])
    z = _comparable(z, sample)
    if len(np.unique(z[: sample.n], axis=0)) < sample.n:  # as in a column of labels on its own
        z = z + _HAIR * np.random.default_rng(0).random(z.shape)
    points, queries = z[: sample.n], z[sample.n :]
    (radii,), _ = neighbour_distances(points, [k], None if at is None else queries, 1)
    rows, radii = np.repeat(points, weights, axis=0), radii / STRICTLY
    if at is None:
        first, reach = np.cumsum(weights) - weights, np.zeros(len(rows))
        reach[first] = radii
        near = count_within(rows, reach)[first] - (weights - 1)
    else:
        reach = np.append(np.zeros(len(rows)), radii)
        among_all = count_within(np.vstack([rows, queries]), reach)[len(rows) :]
        near = among_all - count_within(queries, radii)
    return np.log(np.maximum(near, k) / k / weights.mean())


def _comparable(rows: Floats, sample: Sample) -> Floats:
    try:
        return sample.standardised(robust=True)[1].to_standard(rows)
    except ValueError:  # as when one variable determines another
        return rows / np.maximum(sample.values.std(axis=0), np.finfo(float).tiny)
