"""Removing the bias of a shape estimator, and finding its intervals, by simulation.

The index is simulated at the data's own n, m and k for a range of shapes. The
estimate is the shape under which the observed index is the median, and an
interval holds the shapes under which it is not in either tail. For long data
the index is an average over parts, so that the replicates can be shorter.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ..core.frames import whiten
from ..distributions.laws import Law
from ..simulation.engine import Engine
from ..simulation.parts import rows_of_parts
from ..simulation.series import Dependence, draw
from .confidence_curve import ConfidenceCurve
from .criteria import Index
from .families import Family

FEWEST_REPLICATES = 99  # 11 for each shape, about as many as a pilot has
REPLICATES_PER_PART = 50  # of long data; the simulation then adds a twentieth to the variance
_SHAPES = 9  # well more than the four coefficients of the cubic fitted through them
_REACH = 3.2  # the simulated shapes span this many standard errors on each side
_KNOTS = np.linspace(-2.4, 2.4, 9)  # normal scores at which the noise is read: out to 0.8% a side
_CURVE_POINTS = 201  # a round choice; the curve is interpolated linearly between them
_ZERO_SCORE = 1e-9  # a smaller score is rounding error

# The pilots only have to find the range roughly, so these are round choices.
_PILOT_REPLICATES = 12
_MOST_PILOTS = 4
_MOST_NARROWING = 8  # one pilot is not trusted to narrow the range by more than this factor
_SETTLED_NARROWING = 3  # a pilot that narrows it by less than this is the last


@dataclass(frozen=True)
class IndexExperiment:
    law: Law
    n: int
    index: Callable[[np.ndarray], np.ndarray]
    dependence: Dependence | None

    @property
    def size(self) -> int:
        return self.n * self.law.m

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return draw(self.law, self.n, self.dependence, rng, count)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        return self.index(stack)


@dataclass(frozen=True)
class Whitened:
    """An index of whitened samples, for samples in any position."""

    index: Index

    def __call__(self, stack: np.ndarray) -> np.ndarray:
        return self.index(whiten(stack)[0])


@dataclass(frozen=True)
class Calibrator:
    family: Family
    dependence: Dependence | None
    n_resamples: int
    engine: Engine
    rng: np.random.Generator
    parts: int = 1  # into how many the data are cut; each replicate is as long as one

    def parts_of(self, z: np.ndarray) -> list[np.ndarray]:
        if self.parts == 1:
            return [z]
        is_series = self.dependence is not None
        return [z[rows] for rows in rows_of_parts(z, self.parts, is_series=is_series)]

    def of_whitened(self, index: Index, white: np.ndarray) -> ConfidenceCurve:
        limit = self.family.departure(self.family.smallest_shape_with_covariance)
        return self.curve(Whitened(index), white, limit, limit)

    def curve(
        self, index: Callable[[np.ndarray], np.ndarray], z: np.ndarray, high: float, limit: float
    ) -> ConfidenceCurve:
        """The search starts among the departures up to `high`, and never passes `limit`."""
        family, low, rows = self.family, 0.0, self.family.n // self.parts
        dependence = self.dependence.shortened(rows) if self.dependence else None
        observed = float(np.mean([index(part[None]) for part in self.parts_of(z)]))

        def curve_over(low: float, high: float, count: int) -> ConfidenceCurve:
            grid = np.linspace(low, high, _SHAPES)
            experiments = [IndexExperiment(family.law(u), rows, index, dependence) for u in grid]
            simulated = self.engine.simulate_each(experiments, count, self.rng)
            if self.parts > 1:  # to the spread of an average over the parts
                means = simulated.mean(axis=1, keepdims=True)
                simulated = means + (simulated - means) / np.sqrt(self.parts)
            return _invert(grid, family.tail_sign * simulated, family.tail_sign * observed, limit)

        # Cheap pilots close in on the shapes that matter, where the real effort then goes.
        for _ in range(_MOST_PILOTS):
            width = high - low
            pilot = curve_over(low, high, _PILOT_REPLICATES)
            low, high = pilot.at(-_REACH), pilot.at(_REACH)
            margin = max(width / _MOST_NARROWING - (high - low), 0) / 2
            low = max(low - margin, 0)
            high = min(high + margin, limit)
            if high - low > width / _SETTLED_NARROWING:
                break
        return curve_over(low, high, math.ceil(self.n_resamples / _SHAPES))


def _invert(
    grid: np.ndarray, simulated: np.ndarray, observed: float, limit: float
) -> ConfidenceCurve:
    """Model the index as centre(u) + spread(u) * noise, with one law of noise for every u."""
    spread = Polynomial.fit(grid, np.log(simulated.std(axis=1)), 2)
    for degree in (3, 2, 1):  # a bend that turns back is noise
        centre = Polynomial.fit(grid, simulated.mean(axis=1), degree, w=np.exp(-spread(grid)))
        if np.all(centre.deriv()(grid) > 0):
            break
    noise = (simulated - centre(grid)[:, None]) * np.exp(-spread(grid))[:, None]
    quantiles = np.quantile(noise, special.ndtr(_KNOTS))

    fine = np.linspace(grid[0], grid[-1], _CURVE_POINTS)
    middle = centre(fine)
    width = np.exp(spread(fine))

    # Data beyond an end of the family are given that end's interval, not an empty one.
    medians = middle + width * np.median(noise)
    if grid[0] == 0:
        observed = max(observed, medians[0])
    if grid[-1] == limit:
        observed = min(observed, medians[-1])

    residual = (observed - middle) / width
    beyond = residual - np.clip(residual, quantiles[0], quantiles[-1])
    scores = -np.interp(residual, quantiles, _KNOTS) - beyond
    scores[np.abs(scores) < _ZERO_SCORE] = 0
    return ConfidenceCurve(fine, np.maximum.accumulate(scores), limit)
