"""The components that look at single columns, at the leading directions and at far rows.

An affine-invariant statistic spreads its attention over every direction, so among many
columns it misses what a histogram of one would show. These components are tied to the
columns, and so their null law depends on the correlations. Each replicate is therefore
put in its own fitted frame, and then given the correlations of the data. For the normal
that conditions on a sufficient statistic, so the p-value stays exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ...core import moments
from ...core.frames import Frame, transposed
from ...core.shapiro import shape_of
from ...distributions.laws import Law, PearsonII, Student
from ..null import Component

_OTHER_SHAPE = "columns of another shape"
WORST = Component("worst column", _OTHER_SHAPE, catch_all=True, locates="columns")
FLATTEST = Component("flattest column", _OTHER_SHAPE, catch_all=True, locates="columns")
ALL_COLUMNS = Component("all columns", _OTHER_SHAPE, catch_all=True)
LEADING = Component("leading directions", "a leading direction of another shape", catch_all=True)
FAR_ROW = Component("farthest row", "a row far out", catch_all=True, locates="rows")
AXES = Component("axes", "non-elliptical contours", "non-elliptical contours")
DRIFT = Component("centre drift", "skew")

LEADING_DIRECTIONS = 2


class Columns(NamedTuple):
    """How the columns lie in the principal frame, whose axes are the principal components."""

    loadings: np.ndarray  # one row for each column, and one column for each axis
    spreads: np.ndarray  # along the axes, from the widest
    # With few rows, the axes depend on the rows' radii, unless those are normal. Replicates are
    # then drawn with correlations shrunk by this share, and each finds its own axes.
    shrinkage: float | None = None

    @property
    def directions(self) -> np.ndarray:
        """Of each column in that frame, as rows of length 1."""
        return self.loadings * self.spreads

    @property
    def correlations(self) -> np.ndarray:
        return self.directions @ self.directions.T


def shrunk(stack: np.ndarray, columns: Columns) -> np.ndarray:
    """A spherical stack, stretched so that its columns have the shrunk correlations."""
    if columns.shrinkage is None:
        return stack
    variances = (1 - columns.shrinkage) * columns.spreads**2 + columns.shrinkage
    return stack * (np.sqrt(variances) / columns.spreads)


def own_axes(z: np.ndarray, frame: Frame, columns: Columns) -> tuple[np.ndarray, Columns]:
    """Each sample of a fitted stack in its own principal frame, if it is to find that."""
    if columns.shrinkage is None:
        return z, columns
    rows = columns.directions @ frame.root
    loadings, spreads, axes = np.linalg.svd(rows / np.linalg.norm(rows, axis=-1, keepdims=True))
    return z @ transposed(axes), Columns(loadings, spreads[:, None])


def principal_frame(z: np.ndarray, frame: Frame) -> tuple[np.ndarray, Frame, Columns]:
    """Turn standardised data to the principal components of their correlations.

    That frame does not depend on the columns' units, signs or order, so neither do the
    replicates that a seed gives. Each axis points the way in which the data lean.
    """
    rows = frame.root / np.abs(frame.root).max(axis=1, keepdims=True)
    loadings, spreads, axes = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
    turned = axes @ z.T
    signs = np.where(np.tanh(turned).sum(axis=1) < 0, -1.0, 1.0)
    turned *= signs[:, None]
    return (
        turned.T,
        Frame(frame.loc, frame.root @ axes.T * signs),
        Columns(loadings * signs, spreads),
    )


def column_scores(y: np.ndarray, law: Law, columns: Columns) -> dict[str, np.ndarray]:
    """For each sample and column. `y` has a Student law's tails drawn in already."""
    shape = shape_of(columns.directions @ transposed(y), marginal_kurtosis(law))
    return {WORST.name: shape.log_misfit, FLATTEST.name: flatness(shape.kurtosis, law)}


def flatness(kurtosis: np.ndarray, law: Law) -> np.ndarray:
    """The log of the law's kurtosis over that of a column."""
    return np.log((3 + marginal_kurtosis(law)) / kurtosis)


def leading_values(y: np.ndarray) -> np.ndarray:
    return transposed(y)[:, :LEADING_DIRECTIONS]


def farthest_row(r2: np.ndarray, law: Law) -> np.ndarray:
    return row_scores(r2.max(axis=-1, keepdims=True), law)[:, 0]


def row_scores(r2: np.ndarray, law: Law) -> np.ndarray:
    """How far out rows at these squared radii are, on a scale that allows for a fitted shape."""
    if isinstance(law, Student):
        beyond = special.betainc(law.shape / 2, law.m / 2, law.shape / (law.shape + r2))
        return -np.log(np.maximum(beyond, 1e-300))
    return np.sqrt(r2)


def measure(
    names: set[str], z: np.ndarray, r2: np.ndarray, y: np.ndarray, law: Law, columns: Columns
) -> dict[str, np.ndarray]:
    """`z` is the stack in its fitted frames, `r2` its squared radii, `y` as for `column_scores`."""
    scores = column_scores(y, law, columns)
    found = {name: each.max(axis=-1) for name, each in scores.items()}
    found[ALL_COLUMNS.name] = scores[WORST.name].mean(axis=-1)
    found[FAR_ROW.name] = farthest_row(r2, law)
    if LEADING.name in names:
        leading = shape_of(leading_values(y), marginal_kurtosis(law))
        found[LEADING.name] = leading.log_misfit.max(axis=-1)
    if AXES.name in names:
        found[AXES.name] = share_along_axes(y, columns)
    if DRIFT.name in names:
        found[DRIFT.name] = np.abs(moments.centre_drift(z))
    return found


def marginal_kurtosis(law: Law) -> np.ndarray | float:
    """The excess kurtosis of one column. A Student law's tails have been drawn in."""
    return -6 / (2 * law.shape + law.m + 4) if isinstance(law, PearsonII) else 0.0


def share_along_axes(y: np.ndarray, columns: Columns) -> np.ndarray:
    """Fourth powers along the uncorrelated axes nearest to the columns, over those of the radii.

    It is high if the columns have heavy tails of their own, and low if they share them.
    """
    share = moments.axis_share(transposed(columns.loadings @ transposed(y)))
    return np.log(share * (y.shape[-1] + 2) / 3)
