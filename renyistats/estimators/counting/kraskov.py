"""Kraskov's first estimator of mutual information or, with variables given, Frenzel and Pompe's.

A row's term is ``ψ(c + 1) + ψ(g + 1) - ψ(a + 1) - ψ(b + 1)``. The counts are of the other rows
within its ball: c in all the variables, a in x and the given ones, b in y and the given ones, and
g in the given ones alone. The ball stops at the k-th neighbour, with three exceptions:

* It holds all the rows that are tied with its centre (Gao, Kannan, Oh and Viswanath, 2017).
* A row with a rare label uses a lower order (Ross, 2014).
* It never leaves its combination of the given labels. One that fills it gives exactly 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core import count_within
from ...core.neighbours import is_quadratic
from ..search import STRICTLY, neighbour_distances
from ..theiler import Window
from .coordinates import Coordinate, cells_of, points_of, tie_radius
from .measure import Measure, RowTerms

# A ball holds at most one in so many of the rows with its labels: a small one, and a large one.
_OF_A_LABEL_IF_FINE, _OF_A_LABEL_IF_COARSE = 4, 2
# The order among labels alone. The ball of a sparse cell reaches into unrelated ones, and if it
# often met a full one, the estimate would be too high.
_IN_A_TABLE = 2
_MOST_SEARCHED_FROM = 6000  # rows; their noise, under 0.01, is far below the bias of many columns


@dataclass(frozen=True, kw_only=True)
class Kraskov(Measure):
    threads: int = 1
    window: Window | None = None
    given: Sequence[Coordinate] = ()  # the measurements among the given variables
    cells: Ints | None = None  # the number of each row's combination of the given labels
    tilt: Floats | None = None  # what the weights of copied rows add to each row's term

    def thinned(self, step: int) -> Kraskov:
        rows = slice(None, None, step)
        return replace(
            self,
            size=self.size / step,
            window=self.window and Window(self.window.times[rows], self.window.width),
            given=[each.part(rows) for each in self.given],
            cells=None if self.cells is None else self.cells[rows],
            tilt=None if self.tilt is None else self.tilt[rows],
            weights=None if self.weights is None else self.weights[rows],
        )

    def terms(self, chosen: Sequence[Coordinate], k: int) -> RowTerms:
        x, y = ([each for each in chosen if each.block == block] for block in (0, 1))
        # With the given variables in the middle, every margin is one run of columns.
        coordinates = [*x, *self.given, *y]
        z, periods = points_of(coordinates), [each.period for each in coordinates]
        whole_cell = np.inf
        if self.cells is not None:
            whole_cell = 1 + float(np.ptp(z, axis=0).max())
            z = np.insert(z, len(x), 2 * whole_cell * self.cells, axis=1)
            periods.insert(len(x), 0.0)
        angles = np.array(periods) if any(periods) else None

        n, orders, rows = len(z), self._orders([x, y], k), self._searched_from(*z.shape)
        orders = orders[rows] if orders.ndim else orders
        reached = self._distances(z, orders, angles, rows)
        radius = np.minimum(np.maximum(reached, tie_radius(coordinates)), whole_cell)
        radii = np.zeros(n)
        radii[rows] = radius

        def within(columns: slice, alone: Sequence[Coordinate] = ()) -> Ints:
            points, own = z[:, columns], None if angles is None else angles[columns]
            if points.shape[1] == 1 and alone and alone[0].order is not None:
                found = alone[0].count_within(radii)
            else:
                found = count_within(points, radii, self.threads, metric="chebyshev", period=own)
            if self.window:
                found -= self.window.counts(points, radii, "chebyshev", own)
            return found[rows]

        first_of_y = z.shape[1] - len(y)
        a, b = within(slice(first_of_y), x), within(slice(len(x), None), y)
        c = within(slice(None)) if np.count_nonzero(radius - reached) else orders - 1
        g = n - self.window.sizes if self.window else n - 1
        if first_of_y > len(x):
            g = within(slice(len(x), first_of_y))
        digammas, trigammas = _polygammas(n)
        values = digammas[c] + digammas[g] - (digammas.take(a) + digammas.take(b))
        weights = trigammas[c] / np.maximum(g, 1) ** 2  # as for a hypergeometric count
        variance = float(((g - a) * weights) @ (g - b)) / len(values)
        return RowTerms(
            k, values if self.tilt is None else values + self.tilt[rows], variance, rows=rows
        )

    def _searched_from(self, n: int, m: int) -> Ints | slice:
        """In many columns, some of the rows. Their balls are among all, which keeps the bias."""
        if n <= _MOST_SEARCHED_FROM or not is_quadratic(n, m) or self.window:
            return slice(None)
        return np.random.default_rng(0).permutation(n)[:_MOST_SEARCHED_FROM]

    def _orders(self, blocks: list[list[Coordinate]], k: int) -> Ints:
        """They depend on no pairing of x with y, so that they bias nothing under independence."""
        share, lowest = (
            (_OF_A_LABEL_IF_FINE, 1) if k <= self.fine else (_OF_A_LABEL_IF_COARSE, self.fine)
        )
        if self.cells is None and all(each.labels is None for each in (*blocks[0], *blocks[1])):
            return np.array(k)
        is_a_table = all(each.labels is not None for each in (*blocks[0], *blocks[1], *self.given))
        orders = np.array(min(k, _IN_A_TABLE) if is_a_table and k <= self.fine else k)
        for block in blocks:
            labels = [each.labels for each in block] + [self.cells]
            if present := [each for each in labels if each is not None]:
                cells = cells_of(present)
                orders = np.minimum(orders, np.maximum(np.bincount(cells)[cells] // share, lowest))
        return orders

    def _distances(
        self, z: Floats, orders: Ints, angles: Floats | None, rows: Ints | slice
    ) -> Floats:
        ks = np.unique(orders).tolist() if orders.ndim else [int(orders)]
        queries = None if isinstance(rows, slice) else z[rows]
        found, _ = neighbour_distances(
            z, ks, queries, self.threads, "chebyshev", angles, self.window
        )
        reached = found[np.searchsorted(ks, orders), np.arange(len(orders))] if ks[1:] else found[0]
        return reached if angles is None else reached * STRICTLY


@lru_cache(maxsize=1)
def _polygammas(n: int) -> tuple[Floats, Floats]:
    """ψ and its derivative at 1 to n, by their recurrences."""
    steps = np.append(0, 1 / np.arange(1, n))
    return special.digamma(1) + np.cumsum(steps), np.pi**2 / 6 - np.cumsum(steps**2)
