"""Giving a dependent normal series another marginal law, by tables of quantiles."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from ...core.frames import squared_radii
from ...distributions.laws import Law

# The normal scores at which quantiles are tabulated. One value in 10^9 lies beyond them, and the
# spacing makes the density wrong by a few parts in a thousand at the most.
SCORES = np.linspace(-6, 6, 2049)
_RADIAL_SCORES = SCORES[::8]  # the logs of two radii are nearly in proportion, so fewer serve


def tabulated(ppf: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    return ppf(special.ndtr(SCORES))


def with_quantiles(table: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """Interpolate a `tabulated` law. The scores are evenly spaced, so nothing is searched for."""
    place = (normal - SCORES[0]) / (SCORES[1] - SCORES[0])
    np.clip(place, 0, len(SCORES) - 1.001, out=place)
    below = place.astype(np.intp)
    return table[below] + np.diff(table)[below] * (place - below)


def with_radii(law: Law, stack: np.ndarray, source: Law) -> np.ndarray:
    """Turn a stack from the spherical law `source` into one from `law`, in place."""
    if law != source:
        stack *= stretches(law, squared_radii(stack), source)[..., None]
    return stack


def stretches(law: Law, r2: np.ndarray, source: Law) -> np.ndarray:
    """What to multiply points at these squared radii by."""
    own = _log_squared_radii(source)
    return np.exp(np.interp(np.log(r2), own, (_log_squared_radii(law) - own) / 2))


@lru_cache(maxsize=256)
def _log_squared_radii(law: Law) -> np.ndarray:
    probabilities = special.ndtr(_RADIAL_SCORES)
    # Near the centre a quantile is lost in rounding error, and r ** m grows as the probability.
    first = np.searchsorted(probabilities, 1e-5)
    logs = np.empty(len(probabilities))
    logs[first:] = np.log(law.radial_ppf(probabilities[first:]))
    logs[:first] = logs[first] + 2 / law.m * np.log(probabilities[:first] / probabilities[first])
    return logs
