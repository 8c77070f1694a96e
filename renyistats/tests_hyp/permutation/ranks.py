"""Ranks, scores and shuffles: what the permutation tests share."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

import numpy as np
from scipy import special

from ...core.frames import centre_and_spread

_NO_VARIANCE = 1e-12  # of the widest direction; what is narrower is rounding error


def permutations(rng: np.random.Generator, shape: tuple[int, ...], n: int) -> np.ndarray:
    return rng.permuted(np.broadcast_to(np.arange(n), (*shape, n)), axis=-1)


def sorting(x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The order of the rows by the first column. Ties go at random, never by position."""
    return np.lexsort([rng.random(len(x)), x[:, 0]])


def normal_scores(x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each column replaced by the normal quantiles of its ranks. Rows must come from `sorting`."""
    n, m = x.shape
    quantiles = special.ndtri((np.arange(n) + 0.5) / n)
    scores = np.tile(quantiles, (m, 1)).T
    for j in range(1, m):
        scores[sorting(x[:, j:], rng), j] = quantiles
    return scores


def whitened(x: np.ndarray) -> np.ndarray:
    """Mean 0 and covariance I. A direction with no variance, as ranks can have, is left at 0."""
    centre, spread = centre_and_spread(x)
    scaled = (x - centre) / spread
    left, values, right = np.linalg.svd(scaled - scaled.mean(axis=0), full_matrices=False)
    kept = values > _NO_VARIANCE * values[0]
    return np.asfortranarray(left * kept @ right * np.sqrt(len(x) - 1))


def fingerprint(arrays: Sequence[np.ndarray]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(repr(array.shape).encode() + array.tobytes())
    return digest.hexdigest()
