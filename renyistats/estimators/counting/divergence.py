"""The divergence of two samples, from their counts in the same balls.

About each row of x is the least ball that reaches k rows of both samples (Wang, Kulkarni and
Verdú, 2009), and all the rows that are tied with it. With a of x's other n - 1 rows inside, and b
of y's M, its term is ``ψ(a + 1) - ψ(b + 1) + ψ(M + 1) - ψ(n)``.

Central rows lie in more balls than outer ones, and chance decides which sample has more of
them. So the mean of ``a / (a + b)`` about all the pooled rows, which should be x's share of them,
serves as a control variate.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core import count_within, entropy
from ..search import STRICTLY, neighbour_distances
from ..theiler import Window
from .coordinates import Coordinate, points_of, tie_radius
from .measure import Bound, Measure, RowTerms

_CONTROLLED = 0.5  # of the variance, at the most, is left by the control variate


class BallCounts(NamedTuple):
    of_x: Ints
    of_y: Ints
    offset: Floats  # the log of the ratio of the samples' sizes, and the tilt of their weights


@dataclass(frozen=True, kw_only=True)
class SharedBalls(Measure):
    """Its coordinates have the rows of x, and then those of y."""

    n_first: int
    threads: int = 1
    windows: Sequence[Window | None] = (None, None)  # of x and of y
    tilt: Floats | None = None  # what the weights of copied rows add to each row's term

    def thinned(self, step: int) -> SharedBalls:
        rows = slice(None, None, step)
        return replace(
            self,
            size=self.size / step,
            n_first=len(range(self.n_first)[rows]),
            windows=[
                window and Window(window.times[first::step], window.width)
                for window, first in zip(self.windows, (0, -self.n_first % step), strict=True)
            ],
            tilt=None if self.tilt is None else self.tilt[rows],
            weights=None if self.weights is None else self.weights[rows],
        )

    def terms(self, chosen: Sequence[Coordinate], k: int) -> RowTerms:
        return self.of_points(points_of(chosen), k, tie_radius(chosen))

    def of_points(self, pooled: Floats, k: int, least_radius: float = 0.0) -> RowTerms:
        x, y = pooled[: self.n_first], pooled[self.n_first :]
        k = min(k, len(x) - 1, len(y) - 1)
        a, b, others, across = self._around(x, y, self.windows[0], k, least_radius)
        offset = special.digamma(across + 1) - special.digamma(others + 1)
        if across.min() == len(y):  # samples that share rows are no random division
            of_y = self._around(y, x, self.windows[1], k, least_radius)
            offset -= (_excess_share(a, b, others, across) - _excess_share(*of_y)) / self.size
        counts = BallCounts(a, b, offset if self.tilt is None else offset + self.tilt)
        values = special.digamma(a + 1) - special.digamma(b + 1) + counts.offset
        variance = _CONTROLLED * (np.mean(1 / (a + 0.5) + 1 / (b + 0.5)) - 1 / self.size)
        return RowTerms(k, values, float(variance), counts)

    def _around(
        self, x: Floats, y: Floats, window: Window | None, k: int, least_radius: float
    ) -> tuple[Ints, Ints, Ints, Ints]:
        """The rows of x and of y in the ball of each row of x, and those that could have been.

        A row that is in both samples is not its own neighbour.
        """
        (own,), unused = neighbour_distances(x, [k], None, self.threads, window=window)
        (across,), shared = neighbour_distances(y, [k], x, self.threads)
        radii = np.maximum(np.maximum(own, across) * STRICTLY, least_radius)
        of_x = count_within(x, radii, self.threads)
        of_both = count_within(np.vstack([x, y]), np.append(radii, np.zeros(len(y))), self.threads)
        of_y = np.maximum(of_both[: len(x)] - of_x - shared, k - 1)
        if window:
            of_x = of_x - window.counts(x, radii, "euclidean", None)
        return np.maximum(of_x, k - 1), of_y, np.maximum(len(x) - unused, 1), len(y) - shared


def _excess_share(a: Ints, b: Ints, others: Ints, across: Ints) -> float:
    """Summed over the balls: the share of their own sample's rows, less that of all the rows."""
    return float(np.sum((a - (a + b) * others / (others + across)) / np.maximum(a + b, 1)))


def spectrum_of(found: Bound, q: Floats, weights: Ints | None) -> Floats:
    """The Rényi divergences from the same balls. A small one is proportional to its order."""
    if found.value == 0:
        return np.zeros(q.shape)
    spectra = [share * of_orders(terms, q, weights) for share, terms in found.terms]
    return np.sum(spectra, axis=0) - q * found.discount


def of_orders(terms: RowTerms, q: Floats, weights: Ints | None = None) -> Floats:
    """Terms without counts are the logs of ratios of volumes, each at the k-th neighbour."""
    of_x, of_y, offset = terms.counts or (terms.order - 1, terms.order - 1, terms.values)
    found = []
    for t in q.ravel() - 1:
        log_ratio = entropy.log_gamma_slope(of_x + 1, -t) - entropy.log_gamma_slope(of_y + 1, t)
        log_ratio = np.repeat(log_ratio + offset, 1 if weights is None else weights)
        found.append(entropy.exponential_mean(log_ratio, np.asarray(t)))
    return np.reshape(found, q.shape)
