"""Affine frames: putting samples into standard position, and back.

Stacks have shape (B, n, m). Those made here are stored with each column
contiguous, which NumPy sums several times faster when m is small.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats
from . import loops

_SAME_FIT = 1e-6  # of the largest entry; the searches stop within about so much
_CHUNK = 1 << 16  # rows at a time, so that temporary arrays stay small
_SHORT = 2000  # values, which a sort orders as soon as a partition would
_FAR = 4  # spreads from the centre beyond which a row is weighted down; a round choice

_Scalar = TypeVar("_Scalar", bound=np.generic)


class Frame(NamedTuple):
    """The map ``x = loc + root @ z``, which may be a stack of maps.

    `root` is lower triangular, except in a frame that only carries points to and fro.
    """

    loc: Floats
    root: Floats

    @classmethod
    def identity(cls, m: int) -> Frame:
        return cls(np.zeros(m), np.eye(m))

    @property
    def log_det(self) -> Floats:
        return np.log(np.diagonal(self.root, axis1=-2, axis2=-1)).sum(axis=-1)

    @property
    def scale_matrix(self) -> Floats:
        return self.root @ transposed(self.root)

    def to_data(self, z: Floats) -> Floats:
        return z @ transposed(self.root) + self.loc[..., None, :]

    def to_standard(self, x: Floats) -> Floats:
        # Units are taken out first, as they may differ by hundreds of orders of magnitude.
        units = np.abs(self.root).max(axis=-1, keepdims=True)
        inverse = np.linalg.inv(self.root / units) / transposed(units)
        centred = np.subtract(transposed(x), self.loc[..., None], order="C")
        return transposed(inverse @ centred)

    def refined(self, inner: Frame) -> Frame:
        """The frame that follows from finding `inner` in this one's standard coordinates."""
        shift = (self.root @ inner.loc[..., None])[..., 0]
        return Frame(self.loc + shift, self.root @ inner.root)

    def scaled(self, factor: Floats | float) -> Frame:
        return Frame(self.loc, self.root * np.asarray(factor)[..., None, None])

    def first(self) -> Frame:
        return Frame(self.loc[0], self.root[0])


def transposed(a: NDArray[_Scalar]) -> NDArray[_Scalar]:
    return a.swapaxes(-1, -2)


def squared_radii(z: Floats) -> Floats:
    return np.einsum("...j,...j->...", z, z)


def whiten(z: Floats) -> tuple[Floats, Frame]:
    """Give each sample mean 0 and covariance I. Fast, for data that are not ill-conditioned."""
    *stack, n, m = z.shape
    columns, is_regular = np.empty((*stack, m, n)), np.empty(stack, np.int8)
    frame = Frame(np.empty((*stack, m)), np.empty((*stack, m, m)))
    loops.run("whiten", z.reshape(-1, n, m), columns, *frame, is_regular)
    if not is_regular.all():
        raise np.linalg.LinAlgError("the covariance matrix is not positive definite")
    return transposed(columns), frame


def centre_and_spread(x: Floats) -> tuple[Floats, Floats]:
    """Each column's median, and the median of its non-zero distances from it."""
    centre, spread = np.empty((2, x.shape[1]))
    for j, column in enumerate(x.T):
        centre[j] = median(column)
        deviations = np.abs(column - centre[j])
        spread[j] = median(deviations[deviations > 0])
    return centre, spread


def median(values: Floats) -> float:
    """NumPy's, without the overhead that is most of its time on a short column."""
    n = len(values)
    if not 0 < n <= _SHORT:
        return float(np.median(values))
    ordered = np.sort(values)
    return (
        float(ordered[(n - 1) // 2] + ordered[n // 2]) / 2 if ordered[-1] == ordered[-1] else np.nan
    )


def data_frame(x: Floats, *, robust: bool) -> Frame:
    """The mean and covariance of one sample of any conditioning, as a frame.

    A QR factorisation keeps the digits that forming the covariance would lose.
    If `robust`, far rows are weighted down so that none of them dominates.
    """
    n, m = x.shape
    centre, spread = centre_and_spread(x)
    r: Any = np.zeros((m + 1, m + 1))
    for start in range(0, n, _CHUNK):
        chunk = x[start : start + _CHUNK]
        rows = np.ones((len(chunk), m + 1), order="F")
        rows[:, 1:] = (chunk - centre) / spread
        if robust:
            rows /= np.maximum(np.abs(rows).max(axis=1, keepdims=True) / _FAR, 1)
        chunk_r = np.linalg.qr(rows, mode="r")
        r = np.linalg.qr(np.vstack([r, chunk_r]), mode="r")

    # The column of ones puts the mean in the first row of r, and the covariance's root below it.
    signs = np.where(np.diag(r) < 0, -1, 1)
    r *= signs[:, None] / abs(r[0, 0])
    loc = centre + spread * r[0, 1:]
    root = spread[:, None] * r[1:, 1:].T * np.sqrt(n / (n - 1))
    return Frame(loc, root)


def are_close(first: Floats, second: Floats) -> bool:
    """Whether two arrays differ by no more than the fits of two machines would."""
    if np.shape(first) != np.shape(second):
        return False
    largest = np.abs(first).max(initial=0, where=np.isfinite(first))
    return bool(np.allclose(first, second, rtol=0, atol=_SAME_FIT * largest))
