"""Saying in words how one column differs from the null distribution's margin."""

from __future__ import annotations

import numpy as np

from ...._typing import Floats
from ....core.shapiro import standardised
from ....distributions.elliptical import Normal, Spherical
from ..l_moments import departures_from

_CLEAR = 2.0  # standard errors
# The kurtosis less the squared skewness is 1 for two points, and 1.8 for a uniform distribution.
# One with one peak hardly comes below 1.5.
_TWO_PEAKS = 1.5
_BEYOND = 0.01  # the chance that any of the rows lies so far out


def in_words(column: Floats, spherical: Spherical) -> str:
    """A phrase to follow the column's name. `column` is in standard position."""
    ppf = spherical.margin_ppf
    values = standardised(column)
    if np.mean(values**4) - np.mean(values**3) ** 2 < _TWO_PEAKS:
        return "looks bimodal"
    *_, skew, tails = departures_from(ppf, column)
    # Skew makes one tail heavy, so it is the better account if it is clear at all.
    if abs(skew) > max(_CLEAR, abs(tails) / 2):
        return "is skewed to the right" if skew > 0 else "is skewed to the left"
    if abs(tails) > _CLEAR:
        return "has heavier tails" if tails > 0 else "has lighter tails"
    if np.abs(column).max() > ppf(np.array(1 - _BEYOND / len(column) / 2)):
        return "has outliers"
    if isinstance(spherical, Normal):
        return "has a non-normal marginal distribution"
    return "departs from its marginal distribution under the null"
