"""A smooth estimate for one column that no family fits, with generalized Pareto tails.

Between two thresholds, a monotone cubic through some quantiles gives the normal scores. Beyond
each, the excesses are generalized Pareto, as in McNeil and Frey (2000).
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from .._typing import Floats
from .estimable import Estimable
from .univariate.distribution import reflected

_KNOTS, _ROWS_PER_KNOT = (3, 5, 9, 17, 33, 65), 8  # AIC chooses among these
_MOST_IN_A_TAIL, _TAIL_ROWS = 0.2, 2  # a share, and so many times the root of the rows
# A negative shape would end a tail just beyond the data, and rule out what has not been seen yet.
_SHAPES = (0.0, 0.9)
_INVERSE_POINTS = 1025


@dataclass(frozen=True, eq=False)
class Smooth(Estimable):
    """Its standard position is the data's own."""

    knots: Floats  # quantiles at even steps in probability, from one threshold to the other
    shapes: Floats  # of the lower and the upper tail
    scales: Floats
    tail: float  # the probability beyond each threshold
    bounds: tuple[float, float]  # towards a finite one, excesses are measured in logs

    m = 1

    @classmethod
    def of(cls, x: Floats, *, is_positive: bool = False, is_below_1: bool = False) -> Smooth:
        """Positive values stay positive, and shares stay below 1."""
        n = len(x)
        bounds = (0.0 if is_positive else -np.inf, 1.0 if is_positive and is_below_1 else np.inf)
        tail = min(_MOST_IN_A_TAIL, _TAIL_ROWS / np.sqrt(n))
        counts = [each for each in _KNOTS if each * _ROWS_PER_KNOT <= n] or _KNOTS[:1]
        blanks = (cls(np.empty(count), np.empty(2), np.empty(2), tail, bounds) for count in counts)
        tried = [blank.at(blank.estimates(x[None, :, None])[0]) for blank in blanks]
        return min(tried, key=lambda each: len(each.knots) - each.logpdf(x[:, None]).sum())

    @property
    def key(self) -> tuple[Any, ...]:
        return "smooth", tuple(self.vector)

    def describe(self) -> str:
        return "a smooth estimate"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return self.ppf(rng.random(count * n)).reshape(count, n, 1)

    def to_data(self, stack: Floats) -> Floats:
        return stack

    def to_standard(self, x: Floats) -> Floats:
        return reflected(x, *self.bounds)

    @property
    def vector(self) -> Floats:
        return np.concatenate([self.shapes, self.scales, self.knots])

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return ["lower xi", "upper xi", *[""] * (2 + len(self.knots))]

    def at(self, vector: Floats) -> Smooth:
        return replace(self, shapes=vector[:2], scales=vector[2:4], knots=vector[4:])

    def estimates(self, stack: Floats) -> Floats:
        """The tails are fitted by probability-weighted moments (Hosking and Wallis, 1987)."""
        ordered, n = np.sort(stack[..., 0], axis=1), stack.shape[1]
        knots = np.quantile(ordered, self._levels, axis=1, method="hazen").T
        count = max(round(self.tail * n), 1)
        beyond = (np.arange(count, 0, -1) - 0.65) / count  # the share further out than each excess
        tails = []
        for side, values in ((0, ordered[:, count - 1 :: -1]), (-1, ordered[:, -count:])):
            excesses = np.maximum(self._excess(values, knots[:, side, None], side), 0)
            mean, weighted = excesses.mean(axis=1), excesses @ beyond / count
            shape = np.clip(2 - mean / (mean - 2 * weighted), *_SHAPES)
            tails.append((shape, mean * (1 - shape)))
        (low_shape, low_scale), (high_shape, high_scale) = tails
        return np.column_stack([low_shape, high_shape, low_scale, high_scale, knots])

    def cdf(self, x: Floats) -> Floats:
        found = special.ndtr(self._scores(np.clip(x, self.knots[0], self.knots[-1])))
        for side, beyond in ((0, x < self.knots[0]), (-1, x > self.knots[-1])):
            share = self.tail * np.exp(self._log_survival(np.clip(x[beyond], *self.bounds), side))
            found[beyond] = 1 - share if side else share
        return found

    def logpdf(self, rows: Floats) -> Floats:
        x, inside = rows[:, 0], np.clip(rows[:, 0], self.knots[0], self.knots[-1])
        found = np.log(self._scores(inside, 1))
        found -= (self._scores(inside) ** 2 + np.log(2 * np.pi)) / 2
        for side, beyond in ((0, x < self.knots[0]), (-1, x > self.knots[-1])):
            own, bound = np.clip(x[beyond], *self.bounds), self.bounds[side]
            terms = (1 + self.shapes[side]) * self._log_survival(own, side)
            terms += np.log(self.tail / self.scales[side])
            found[beyond] = terms - np.log(np.abs(own - bound)) if np.isfinite(bound) else terms
        return found

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        pieces = np.linspace(0, len(self.knots) - 1, _INVERSE_POINTS)
        points = np.interp(pieces, np.arange(len(self.knots)), self.knots)
        found = np.interp(special.ndtri(p), self._scores(points), points)
        for side, share in ((0, p), (-1, 1 - p)):
            beyond, threshold, bound = share < self.tail, self.knots[side], self.bounds[side]
            with np.errstate(divide="ignore"):
                excess = self.scales[side] * special.boxcox(
                    self.tail / share[beyond], self.shapes[side]
                )
            if np.isfinite(bound):
                found[beyond] = bound + (threshold - bound) * np.exp(-excess)
            else:
                found[beyond] = threshold + (excess if side else -excess)
        return found

    @property
    def _levels(self) -> Floats:
        return np.linspace(self.tail, 1 - self.tail, len(self.knots))

    @cached_property
    def _scores(self) -> Any:
        """Each slope is the harmonic mean of two chords', which keeps the cubic monotone."""
        from scipy.interpolate import CubicHermiteSpline

        scores = special.ndtri(self._levels)
        spacings = np.diff(self.knots) / np.diff(scores)
        if not (spacings > 0).all():
            raise ValueError("a column has too many tied values for a smooth estimate")
        slopes = 2 / (np.append(spacings[0], spacings) + np.append(spacings, spacings[-1]))
        return CubicHermiteSpline(self.knots, scores, slopes)

    def _excess(self, x: Floats, threshold: Any, side: int) -> Floats:
        if np.isfinite(bound := self.bounds[side]):
            with np.errstate(divide="ignore"):
                return np.log(np.abs(threshold - bound)) - np.log(np.abs(x - bound))
        return x - threshold if side else threshold - x

    def _log_survival(self, x: Floats, side: int) -> Floats:
        """Within the tail."""
        t, shape = self._excess(x, self.knots[side], side) / self.scales[side], self.shapes[side]
        return -np.log1p(shape * t) / shape if shape else -t
