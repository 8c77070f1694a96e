"""Rotation-invariant measures of shape for stacks of whitened samples.

Both measures of asymmetry are divided by what they would be on average if the
directions were uniform and the radii as observed. So heavy tails alone do not
raise them, and they point at their own kind of departure.
"""

from __future__ import annotations

import numpy as np

from .frames import transposed

MAX_SKEWNESS_DIMENSION = 32  # the full tensors cost n m^3 and n m^4
MAX_ANISOTROPY_DIMENSION = 12
_TINY = 1e-300  # so that a point at the centre does not divide 0 by 0


def kurtosis(r2: np.ndarray, m: int) -> np.ndarray:
    """Mardia's kurtosis as a multiple of its mean in normal samples of the same size."""
    n = r2.shape[-1]
    ratio = (r2 * r2).mean(axis=-1) / r2.mean(axis=-1) ** 2
    return ratio * m / (m + 2) * (n + 1) / (n - 1)


def pearson2_shape(r2: np.ndarray, m: int) -> np.ndarray:
    """The eta, from 0 to infinity, at which `kurtosis` is 1 - 2 / (2 eta + m + 4)."""
    ratio = kurtosis(r2, m)
    with np.errstate(divide="ignore"):
        return np.maximum(ratio / np.maximum(1 - ratio, 0) - m / 2 - 1, 0)


def skewness(z: np.ndarray, r2: np.ndarray) -> np.ndarray:
    """The norm of the third moments (Mardia), or in high dimension of E r² z (Móri et al.)."""
    columns = transposed(z)
    if z.shape[-1] > MAX_SKEWNESS_DIMENSION:
        slices = [columns @ r2[..., None]]
    else:
        slices = [(columns * columns[:, j, None]) @ z for j in range(z.shape[-1])]
    total = _squared_norm(np.concatenate(slices, axis=-1))
    return np.sqrt(total / (r2 * r2 * r2).sum(axis=-1))


def anisotropy(z: np.ndarray, r2: np.ndarray) -> np.ndarray:
    """The norm of the fourth spherical harmonic of the directions, weighted by r².

    It is large when the contours have corners or arms, as with independent
    non-normal columns or a mixture of two correlations. Needs m >= 2.
    """
    m = z.shape[-1]
    columns = transposed(z)
    first, second = np.triu_indices(m)
    multiplicity = np.where(first == second, 1.0, 2.0)
    scaled = columns / np.sqrt(r2 + _TINY)[:, None]
    products = np.empty((len(z), len(first), z.shape[1]))
    for pair, (i, j) in enumerate(zip(first, second, strict=True)):
        np.multiply(scaled[:, i], columns[:, j], out=products[:, pair])
    fourth = (products @ transposed(products)) ** 2 * np.outer(multiplicity, multiplicity)
    # The sum over pairs of the Gegenbauer polynomial t⁴ - a t² + b of their cosine.
    a, b = 6 / (m + 4), 3 / ((m + 2) * (m + 4))
    total = fourth.sum(axis=(1, 2)) - a * _squared_norm(columns @ z) + b * r2.sum(axis=-1) ** 2
    return np.sqrt(np.abs(total) / (1 - a + b) / (r2 * r2).sum(axis=-1))


def _squared_norm(matrices: np.ndarray) -> np.ndarray:
    return (matrices**2).sum(axis=(-2, -1))
