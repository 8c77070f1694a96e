"""Functions of a column whose correlations with those of another show their dependence."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..._typing import Floats
from .coordinates import Coordinate

_MOST_INDICATORS = 100  # rarer labels are pooled
_NO_VARIANCE = 1e-9  # of the widest direction


def linear(coordinate: Coordinate) -> Floats:
    """The scores, or an indicator for each label but the commonest."""
    if coordinate.labels is None:
        return without_jitter(coordinate)[:, None]
    count = min(coordinate.labels.max(), _MOST_INDICATORS)
    return (np.minimum(coordinate.labels, count)[:, None] == np.arange(1, count + 1)).astype(float)


def waves(coordinate: Coordinate, count: int) -> Floats:
    """The scores, their squares, and then cosines of the ranks of rising frequency."""
    scores = without_jitter(coordinate)
    cosines = np.cos(np.pi * np.outer(special.ndtr(scores), np.arange(1, count - 1)))
    return np.column_stack([scores, scores**2, cosines])


def without_jitter(coordinate: Coordinate) -> Floats:
    """Tied rows share the mean of their values."""
    if not coordinate.jitter:
        return coordinate.values
    order = np.argsort(coordinate.values)
    ties = np.empty(len(order), int)
    ties[order] = np.append(0, np.cumsum(np.diff(coordinate.values[order]) > coordinate.jitter))
    return (np.bincount(ties, coordinate.values) / np.bincount(ties))[ties]


def largest_tie(coordinate: Coordinate) -> float:
    """The share of the rows that have the commonest value of a measurement."""
    if not coordinate.jitter:
        return 0.0
    counts = np.unique(without_jitter(coordinate), return_counts=True)[1]
    return float(counts.max() / counts.sum())


def whitened(z: Floats) -> Floats:
    """Uncorrelated columns of mean 0 and variance 1, as many as the rank."""
    z = z - z.mean(axis=0)
    variances, axes = np.linalg.eigh(z.T @ z / len(z))
    kept = variances > _NO_VARIANCE * max(variances[-1], 1)
    return z @ (axes[:, kept] / np.sqrt(variances[kept]))
