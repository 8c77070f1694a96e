"""Searching the likelihood of any family, for each sample of a stack."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._typing import Bools, Floats, Ints
from ...core import mle, newton
from ...presentation.progress import advancer
from .anchors import Anchors
from .formulas import LOG_DENSITIES
from .scipy_family import ScipyFamily
from .shapes import Shapes

_VALUES_AT_ONCE = 1 << 14  # so that the working arrays stay in the processor's cache
_ROUGH_SPACINGS = (0.1, 0.01)  # differences this wide step over the corners of a likelihood
_ROUGH_GAIN = 0.01  # of log-likelihood
_GOOD_STARTS = 5  # of the grid, each of which is followed to its own maximum


class SearchEffort(NamedTuple):
    gain: float  # of log-likelihood; the search ends with the first move that promises less
    most_moves: int


class Search(NamedTuple):
    """A point holds the coordinates of the shapes, and then those of the anchors."""

    shapes: Shapes
    anchors: Anchors
    ordered: Floats  # each sample, sorted
    # If some values are censored: each sample with those first, and their sides. Then `ordered`
    # only places the anchors, at the quartiles of the other values and the extremes of them all.
    censored: tuple[Floats, Ints] | None = None

    @classmethod
    def of(
        cls, family: ScipyFamily, x: Floats, held: dict[str, float], sides: Ints | None = None
    ) -> Search:
        shapes = Shapes.of(family, held)
        anchors = Anchors.of(shapes, x.shape[1], held.get("loc"), held.get("scale"))
        if sides is None:
            return cls(shapes, anchors, np.sort(x, axis=1))
        # Censored values may lie beyond the most extreme one, so no end is at that.
        anchors = anchors._replace(anchors=tuple(a._replace(wall=False) for a in anchors.anchors))
        order, n = np.lexsort((x, sides == 0)), x.shape[1]
        x, sides = np.take_along_axis(x, order, axis=1), np.take_along_axis(sides, order, axis=1)
        first = np.count_nonzero(sides, axis=1)[:, None]
        ranks = np.minimum(first + (n - first) * np.arange(n) // n, n - 1)
        ordered = np.take_along_axis(x, ranks, axis=1)
        ordered[:, 0], ordered[:, -1] = x.min(axis=1), x.max(axis=1)
        return cls(shapes, anchors, ordered, (x, sides))

    def part(self, rows: Ints) -> Search:
        censored = self.censored and (self.censored[0][rows], self.censored[1][rows])
        return self._replace(ordered=self.ordered[rows], censored=censored)

    def cost(self, points: Floats, rows: Ints) -> Floats:
        """Minus the log-likelihood, as `newton.minimise` wants it."""
        family, ordered, p = self.shapes.family, self.ordered[rows], len(self.shapes.axes)
        shapes = self.shapes.at(points)
        placement = self.anchors.place(points[..., p:], shapes, ordered)
        origin, z, scale, *shapes = (
            np.broadcast_to(each, points.shape[:2])[..., None] for each in (*placement, *shapes)
        )
        if self.censored:
            x, sides = self.censored[0][rows, None], self.censored[1][rows, None]
            named = dict(zip(family.shapes, shapes, strict=True))
            terms = family.log_terms((x - origin) / scale + z, sides, **named)
            totals = np.count_nonzero(sides == 0, axis=-1) * np.log(scale[..., 0]) - terms.sum(-1)
            return np.where(np.isfinite(totals), totals, np.inf)
        totals = ordered.shape[1] * np.log(scale[..., 0])
        step = max(_VALUES_AT_ONCE // (ordered.shape[1] * points.shape[1]), 1)
        for first in range(0, len(rows), step):
            part = slice(first, first + step)
            standard = (ordered[part, None] - origin[part]) * (1 / scale[part]) + z[part]
            totals[part] -= family.standard_logpdf(standard, *(s[part] for s in shapes)).sum(-1)
            if advance := advancer(is_slow=family.name not in LOG_DENSITIES):
                advance(totals[part].size)
        return np.where(np.isfinite(totals), totals, np.inf)

    def bounds(self, wary_of_poles: bool) -> tuple[Floats, Floats]:
        low, high = self.anchors.bounds(wary_of_poles)
        return np.append(-self.shapes.limits, low), np.append(self.shapes.limits, high)

    def from_shapes(self, coordinates: Floats, effort: SearchEffort) -> newton.Minimum:
        """Search from these shapes, one row for each sample."""
        points = self._with_anchors(coordinates)
        if not self.shapes.family.is_smooth:
            rough = SearchEffort(_ROUGH_GAIN, effort.most_moves)
            for spacing in _ROUGH_SPACINGS:
                points = newton.minimise(self.cost, points, self.bounds(True), *rough, spacing)[0]
        found = newton.minimise(self.cost, points, self.bounds(True), *effort)

        # The bound that guards against a pole is lifted where there turns out to be none.
        rows = np.flatnonzero(self._pressing(found.points, at_a_pole=False))
        if len(rows):
            again = newton.minimise(
                self.part(rows).cost, found.points[rows], self.bounds(False), *effort
            )
            kept = ~self.at_a_pole(again.points)
            found.take_over(rows[kept], again, kept)
        return found

    def from_grid(self, effort: SearchEffort) -> newton.Minimum:
        """The best of the searches from the likeliest shapes of a grid."""
        grid, count = self.shapes.starts, len(self.ordered)
        costs = np.column_stack(
            [
                self.cost(np.tile(point, (count, 1, 1)), np.arange(count))
                for point in self._with_anchors(grid)
            ]
        )
        chosen = np.argsort(costs, axis=1, kind="stable")[:, :_GOOD_STARTS]
        repeated = self.part(np.repeat(np.arange(count), chosen.shape[1]))
        found = repeated.from_shapes(grid[chosen.ravel()], effort)
        best = found.costs.reshape(chosen.shape).argmin(axis=1) + chosen.shape[1] * np.arange(count)
        return newton.Minimum(*(each[best] for each in found))

    def at_a_pole(self, points: Floats) -> Bools:
        """Whether an end of the support is as near the data as a pole of the density may come."""
        return self._pressing(points, at_a_pole=True)

    def parameters(self, points: Floats) -> mle.Fit:
        """Every parameter, as a column."""
        shapes = self.shapes.at(points[:, None])
        logits = points[:, None, len(self.shapes.axes) :]
        origin, z, scale = self.anchors.place(logits, shapes, self.ordered)
        names, values = [*self.shapes.family.shapes, "loc", "scale"], [origin - scale * z, scale]
        return {
            name: np.broadcast_to(value, (len(points), 1))
            for name, value in zip(names, [*shapes, *values], strict=True)
        }

    def _with_anchors(self, coordinates: Floats) -> Floats:
        return np.hstack([coordinates, np.tile(self.anchors.start, (len(coordinates), 1))])

    def _pressing(self, points: Floats, at_a_pole: bool) -> Bools:
        low, found = self.bounds(True)[0], np.zeros(len(points), dtype=bool)
        for j, anchor in enumerate(self.anchors.searched, len(self.shapes.axes)):
            if anchor.extreme:
                has_pole = self.anchors.has_pole(anchor, self.shapes.at(points))
                found |= (points[:, j] <= low[j]) & (has_pole == at_a_pole)
        return found
