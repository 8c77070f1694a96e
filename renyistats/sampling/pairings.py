"""Pairing time series anew for a test of independence, in ways that keep their memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._typing import Ints
from ..distributions.base import Distribution
from ..inputs import Sample
from .rearranging import Imitation, Rearrangement, cuts_matter, inverse, is_one_ranking, new_places
from .series import Series

_PIECES = 4  # of a series that is paired anew; more would lose too much of its memory at the cuts


class CircularShifts(Rearrangement):
    """Each series but the first is shifted against it at random, as if time were a circle.

    `times` has one row for each series. A replicate has, for each but the first, the row that
    goes with each row of the first.
    """

    def draw(
        self, distribution: Distribution, rng: np.random.Generator, count: int, n: int
    ) -> Ints:
        others = len(self.times) - 1
        shifts = rng.integers(n, size=(count, others, 1))
        return self._rows_at[np.arange(1, others + 1)[:, None], (self.times[0] + shifts) % n]

    @cached_property
    def _rows_at(self) -> Ints:
        """For each series, its row at each time."""
        return np.argsort(self.times, axis=1)


@dataclass(frozen=True, eq=False)
class SeriesPairings(CircularShifts):
    """One series stays as it is, and each of the others is put in a new order that suits it.

    It is cut into a few blocks around a circle, and those are permuted. Shifting it whole would
    give only n pairings, and no p-value below 1/n.

    Blocks often bring two bursts of volatility together again. So a single column whose levels
    have no memory takes the ranks of a series that is drawn from its own description, as the
    surrogates of Theiler et al. (1992) do.
    """

    fixed: int
    drawn: tuple[Series | None, ...]  # the description of each that is to follow its ranks
    series: tuple[Series, ...] = ()  # the description of each, if the cuts matter

    @classmethod
    def of(cls, times: Ints, samples: Sequence[Sample], found: Sequence[Series]) -> SeriesPairings:
        drawn = tuple(
            each if is_one_ranking(sample) and not each.has_persistent_levels else None
            for sample, each in zip(samples, found, strict=True)
        )
        # What stays is taken exactly as it is, so it should be the hardest to imitate.
        ease = [
            (each is not None, series.effective_size(series.n))
            for each, series in zip(drawn, found, strict=True)
        ]
        matter = cuts_matter(found, sum(series.m for series in found))
        return cls(times, ease.index(min(ease)), drawn, tuple(found) if matter else ())

    def imitation(self, rng: np.random.Generator) -> Imitation | None:
        if not self.series:
            return None
        blocks = [series.draw_normal(rng, 1)[0] for series in self.series]
        times = np.array([np.argsort(block[:, 0]) for block in blocks])
        blocks = [block[order] for block, order in zip(blocks, times, strict=True)]
        return Imitation(blocks, inverse(times)[1:, times[0]], replace(self, times=times))

    def draw(
        self, distribution: Distribution, rng: np.random.Generator, count: int, n: int
    ) -> Ints:
        first, *others = (self._new_order(i, rng, count, n) for i in range(len(self.times)))
        times = inverse(first)
        return np.stack([np.take_along_axis(rows, times, axis=1) for rows in others], axis=1)

    def _new_order(self, which: int, rng: np.random.Generator, count: int, n: int) -> Ints:
        """The row of one series at each time."""
        if which == self.fixed:
            return np.broadcast_to(self._rows_at[which], (count, n))
        if series := self.drawn[which]:
            return inverse(np.argsort(series.draw_normal(rng, count)[..., 0], axis=1))
        return self._rows_at[which][permuted_blocks(rng, count, n)]


def permuted_blocks(rng: np.random.Generator, count: int, n: int) -> Ints:
    """The old time at each new one, once a circle of times is cut, permuted and turned."""
    order = rng.permuted(np.tile(np.arange(_PIECES), (count, 1)), axis=1)
    moved = new_places(np.arange(n) * _PIECES // n, order)
    before, after = rng.integers(n, size=(2, count, 1))
    times = np.take_along_axis(moved, (np.arange(n) + before) % n, axis=1)
    return inverse((times + after) % n)
