"""Giving a dependent normal series another marginal law, by tables of quantiles."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ...core.frames import squared_radii
from ...distributions.laws import Law

# One normal value in 10^9 lies beyond a table, and its spacing makes a density wrong by a few
# parts in a thousand at the most.
_FARTHEST_SCORE, _POINTS = 6, 2049
_RADIAL_SCORES = np.linspace(-_FARTHEST_SCORE, _FARTHEST_SCORE, 257)  # logs of radii bend little


class Table(NamedTuple):
    """A function at evenly spaced points, so that interpolating it needs no search."""

    first: float
    spacing: float
    values: np.ndarray
    slopes: np.ndarray

    @classmethod
    def of(cls, function: Callable[[np.ndarray], np.ndarray], low: float, high: float) -> Table:
        values = function(np.linspace(low, high, _POINTS))
        return cls(low, (high - low) / (_POINTS - 1), values, np.diff(values, append=values[-1]))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        place = (x - self.first) * (1 / self.spacing)
        np.minimum(np.maximum(place, 0, out=place), _POINTS - 1, out=place)
        below = place.astype(np.intp)
        place -= below
        place *= self.slopes.take(below)
        place += self.values.take(below)
        return place


def tabulated(ppf: Callable[[np.ndarray], np.ndarray]) -> Table:
    """What turns standard normal values into those of a law with these quantiles."""
    return Table.of(lambda scores: ppf(special.ndtr(scores)), -_FARTHEST_SCORE, _FARTHEST_SCORE)


def with_radii(law: Law, stack: np.ndarray, source: Law) -> np.ndarray:
    """Turn a stack from the spherical law `source` into one from `law`, in place."""
    if law != source:
        stack *= stretches(law, squared_radii(stack), source)[..., None]
    return stack


def stretches(law: Law, r2: np.ndarray, source: Law) -> np.ndarray:
    """What to multiply points at these squared radii by."""
    return np.exp(_log_stretches(law, source)(np.log(r2)))


@lru_cache(maxsize=256)
def _log_stretches(law: Law, source: Law) -> Table:
    own = _log_squared_radii(source)
    wanted = (_log_squared_radii(law) - own) / 2
    return Table.of(lambda logs: np.interp(logs, own, wanted), own[0], own[-1])


@lru_cache(maxsize=256)
def _log_squared_radii(law: Law) -> np.ndarray:
    probabilities = special.ndtr(_RADIAL_SCORES)
    # Near the centre a quantile is lost in rounding error, and r ** m grows as the probability.
    first = np.searchsorted(probabilities, 1e-5)
    logs = np.empty(len(probabilities))
    logs[first:] = np.log(law.radial_ppf(probabilities[first:]))
    logs[:first] = logs[first] + 2 / law.m * np.log(probabilities[:first] / probabilities[first])
    return logs
