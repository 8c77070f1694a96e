"""What is measured on each part of long data, before the parts are averaged.

A component such as skewness is the length of a vector. Averaging the lengths over parts would
drown a slight departure in noise, so the vectors themselves are averaged. Their entries are the
features here. Each is put in standard errors of the null, and the component is taken last.
"""

from __future__ import annotations

import numpy as np

from ...core import moments, shapiro
from ...core.frames import squared_radii, transposed
from ...distributions.laws import Law, Student
from ..order_statistics import spaced_ranks
from . import columns as tied
from .null import ANISOTROPY, RADII, SKEWNESS, EllipticalNull, Fitted
from .radii import drawn_in

Features = dict[str, np.ndarray]  # by component, each with one row for each part

_STRETCHES = 32  # of the ordered values, crowding towards both ends
_ENDS = np.array([1, 2, 4])  # further cuts so many values from each end, to see the far tails
_LENGTHS = {part.name for part in (RADII, SKEWNESS, ANISOTROPY, tied.DRIFT)}
_MISFITS = {part.name for part in (tied.WORST, tied.LEADING)}  # one vector for each direction


def features_of(null: EllipticalNull, fitted: Fitted) -> Features:
    assert null.columns is not None
    names = {component.name for component in null.components}
    z, _, law, _ = fitted
    y, r2 = drawn_in(z, law), squared_radii(z)
    white, found = null.of_white(z, y, law)

    # Each column is turned to agree with the first axis, so that its own sign does not matter.
    directions = null.columns.directions
    directions = np.where(directions[:, :1] < 0, -directions, directions)
    values = shapiro.standardised(directions @ transposed(y))
    found[RADII.name] = _radial_profile(r2, law)
    found[SKEWNESS.name] = moments.third_moments(white, squared_radii(white))
    found[tied.WORST.name] = _stretch_means(values, law)
    found[tied.FLATTEST.name] = tied.flatness(squared_radii(values**2) / values.shape[-1], law)
    if ANISOTROPY.name in names:
        found[ANISOTROPY.name] = moments.fourth_moments(white)
    if tied.LEADING.name in names:
        found[tied.LEADING.name] = _stretch_means(shapiro.standardised(tied.leading_values(y)), law)
    if tied.AXES.name in names:
        found[tied.AXES.name] = tied.share_along_axes(y, null.columns)
    if tied.DRIFT.name in names:
        found[tied.DRIFT.name] = moments.centre_drift(z)[:, None]
    return found


def flattened(found: Features) -> np.ndarray:
    """All of a sample's features in one row, in the order of their names."""
    return np.hstack([found[name].reshape(len(found[name]), -1) for name in sorted(found)])


def shaped_like(found: Features, rows: np.ndarray) -> Features:
    """The reverse of `flattened`."""
    names = sorted(found)
    ends = np.cumsum([found[name][0].size for name in names])
    pieces = zip(names, np.split(rows, ends[:-1], axis=1), strict=True)
    return {name: piece.reshape(found[name].shape) for name, piece in pieces}


def column_scores(standard: Features) -> Features:
    """For each sample and column, from features in standard errors."""
    misfits = _log_misfit(standard[tied.WORST.name])
    return {tied.WORST.name: misfits, tied.FLATTEST.name: standard[tied.FLATTEST.name]}


def components_of(standard: Features) -> Features:
    """One value for each sample, from features in standard errors."""
    found = {}
    for name, values in standard.items():
        if name in _LENGTHS:
            found[name] = np.sqrt((values**2).mean(axis=-1))
        elif name in _MISFITS:
            found[name] = _log_misfit(values).max(axis=-1)
        elif name == tied.FLATTEST.name:
            found[name] = values.max(axis=-1)
        else:
            found[name] = values
    found[tied.ALL_COLUMNS.name] = _log_misfit(standard[tied.WORST.name]).mean(axis=-1)
    return found


def _log_misfit(standard: np.ndarray) -> np.ndarray:
    return np.log((standard**2).mean(axis=-1))


def _radial_profile(r2: np.ndarray, law: Law) -> np.ndarray:
    """The log of some ordered squared radii, over those that the fitted law expects."""
    n = r2.shape[-1]
    ranks = spaced_ranks(n, _STRETCHES)[1:-1]  # the two extremes are far from normal
    expected = law.radial_ppf((ranks + 0.5) / n)
    if not isinstance(law, Student):  # the sample is in the frame of its covariance
        expected = expected / law.variance
    return np.log(np.maximum(np.sort(r2, axis=-1)[:, ranks], 1e-300) / expected)


def _stretch_means(values: np.ndarray, law: Law) -> np.ndarray:
    """The Q-Q curve of standardised values, less the bend that the fitted shape gives it."""
    n = values.shape[-1]
    starts = np.union1d(spaced_ranks(n, _STRETCHES + 1)[:-1], [*_ENDS, *(n - _ENDS)])
    sums = np.add.reduceat(np.sort(values, axis=-1), starts, axis=-1)
    bend = np.add.reduceat(shapiro.bend_of_scores(n), starts)
    kurtosis = np.asarray(tied.marginal_kurtosis(law))[..., None]
    return (sums - kurtosis * bend) / np.diff(starts, append=n)
