"""Removing the bias of a shape estimator, and finding its intervals, by simulation.

The index is simulated at the data's own n, m and k for a range of shapes. The
estimate is the shape under which the observed index is the median, and an
interval holds the shapes under which it is not in either tail.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ..core.frames import whiten
from ..distributions.laws import Law
from ..simulation.engine import Engine
from .confidence_curve import ConfidenceCurve
from .criteria import Index
from .families import Family

FEWEST_REPLICATES = 99
_SHAPES = 9
_PILOT_REPLICATES = 12
_REACH = 3.2  # the simulated shapes span this many standard errors on each side
_KNOTS = np.linspace(-2.4, 2.4, 9)


@dataclass(frozen=True)
class IndexExperiment:
    law: Law
    n: int
    index: Index

    @property
    def size(self) -> int:
        return self.n * self.law.m

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return self.law.draw(rng, count, self.n)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        return self.index(whiten(stack)[0])


def calibrate(
    family: Family,
    index: Index,
    white: np.ndarray,
    n_resamples: int,
    engine: Engine,
    rng: np.random.Generator,
) -> ConfidenceCurve:
    limit = family.departure(family.smallest_shape_with_covariance)
    observed = family.tail_sign * float(index(white))

    def curve_over(low: float, high: float, count: int) -> ConfidenceCurve:
        grid = np.linspace(low, high, _SHAPES)
        experiments = [IndexExperiment(family.law(u), family.n, index) for u in grid]
        simulated = family.tail_sign * engine.simulate_each(experiments, count, rng)
        return _invert(grid, simulated, observed, limit)

    # Cheap pilots close in on the shapes that matter, where the real effort then goes.
    low, high = 0.0, limit
    for _ in range(4):
        width = high - low
        pilot = curve_over(low, high, _PILOT_REPLICATES)
        low, high = pilot.at(-_REACH), pilot.at(_REACH)
        margin = max(width / 8 - (high - low), 0) / 2
        low, high = max(low - margin, 0), min(high + margin, limit)
        if high - low > width / 3:
            break
    return curve_over(low, high, -(-n_resamples // _SHAPES))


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

    # Data beyond an end of the family are given that end's interval, not an empty one.
    fine = np.linspace(grid[0], grid[-1], 201)
    middle, width = centre(fine), np.exp(spread(fine))
    medians = middle + width * np.median(noise)
    observed = max(observed, medians[0]) if grid[0] == 0 else observed
    observed = min(observed, medians[-1]) if grid[-1] == limit else observed

    residual = (observed - middle) / width
    beyond = residual - np.clip(residual, quantiles[0], quantiles[-1])
    scores = -np.interp(residual, quantiles, _KNOTS) - beyond
    scores[np.abs(scores) < 1e-9] = 0
    return ConfidenceCurve(fine, np.maximum.accumulate(scores), limit)
