"""Rounded values: replicates are rounded to the data's grid, and jittered as the data are.

Without that a large sample would be rejected for its rounding alone.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._typing import Floats, Stack
from ..distributions.base import Distribution
from ..distributions.jitter import Jitter, even_places, is_one_even_grid
from ..inputs import Sample
from .base import Exact, Recording
from .grid import Grid

# The bias that `source_of` removes grows as the root of the rows times the fourth power of the
# relative step. At 30, a third of true nulls would be rejected. With fewer rows for each
# column, the fit's own bias is the larger.
_VISIBLE, _ROWS_PER_COLUMN = 2, 40
_TIMES_LONGER, _TRIAL_VALUES = 50, 200_000  # so that the trial sample's own error is small
# Longer data may be tested in subsamples, and a subsample of evenly jittered values is not even.
_MOST_EVEN_ROWS = 9_999
_ADJUSTMENTS = 7  # each leaves about a third of the error, at a step of one standard deviation


class RoundedColumn(NamedTuple):
    grid: Grid
    jitter: Jitter
    # The number of distinct values, if the jitter is even. Neighbours then lie so regularly that
    # the statistic depends on it.
    evenly_among: int = 0


@dataclass(frozen=True, eq=False)
class Rounded(Recording):
    columns: tuple[RoundedColumn | None, ...]  # in the user's order; None for an exact one

    def fill_in(self, sample: Sample) -> Sample:
        """Each value keeps the place or the rank in its interval that uniform jitter gave it."""
        values = sample.values.copy(order="K")
        for j, (column, own) in enumerate(zip(self.columns, sample.intervals, strict=True)):
            if column and own:
                known = ~np.isnan(values[:, j])
                low, high = own.around(sample.recorded[known, j])
                places = (values[known, j] - low) / np.maximum(high - low, np.finfo(float).tiny)
                places = even_places(low, high, places) if column.evenly_among else places
                if is_one_even_grid(own):  # with the very ends that the replicates get
                    low, high = column.grid.around((low + high) / 2)
                values[known, j] = column.jitter(low, high, places)
        return replace(sample, values=values)

    def record(self, stack: Stack, distribution: Distribution, rng: np.random.Generator) -> Stack:
        return distribution.to_standard(self.in_units(np.array(distribution.to_data(stack)), rng))

    def in_units(self, x: Floats, rng: np.random.Generator) -> Floats:
        """Round and jitter a stack in the units of the data, in place. NaN stays as it is."""
        for j, column in enumerate(self.columns):
            if column:
                (low, high), draws = column.grid.around(x[..., j]), rng.random(x.shape[:-1])
                places = even_places(low, high, draws) if column.evenly_among else draws
                known = ~np.isnan(low) if np.isnan(low).any() else ...
                x[..., j][known] = column.jitter(low[known], high[known], places[known])
        return x

    @property
    def suits_subsamples(self) -> bool:
        return not any(self.evenly_among)

    @property
    def evenly_among(self) -> tuple[int, ...]:
        return tuple(column.evenly_among if column else 0 for column in self.columns)

    def relative_steps(self, distribution: Distribution) -> Floats | None:
        steps = np.array([each.grid.step if each else 0 for each in self.columns])
        return distribution.relative_steps(steps)

    def matches(self, other: Recording) -> bool:
        return isinstance(other, Rounded) and all(
            own.grid.matches(theirs.grid) if own and theirs else own is theirs
            for own, theirs in zip(self.columns, other.columns, strict=True)
        )

    def source_of(self, fitted: Distribution, n: int) -> Distribution:
        """Indirect inference, if the rounding is coarse enough for that to matter.

        The fit to jittered data is wider than their source, and has other tails. Replicates drawn
        from it and rounded again are wider still, so their grid is finer beside their spread
        than the data's is. A long sample shows that difference, and a true null would be rejected.
        """
        steps, source = self.relative_steps(fitted), fitted
        if (
            steps is None
            or n < _ROWS_PER_COLUMN * fitted.m
            or np.sqrt(n) * steps.max() ** 4 < _VISIBLE
        ):
            return fitted
        for _ in range(_ADJUSTMENTS):
            rng = np.random.default_rng(0)
            trial = source.draw(rng, 1, max(n, min(_TIMES_LONGER * n, _TRIAL_VALUES // fitted.m)))
            source = source.adjusted(fitted, self.record(trial, source, rng))
        return source


def recording_of(
    sample: Sample, jitter: Callable[[Sample, int], Jitter], *, evenly: bool = False
) -> Exact | Rounded:
    """`jitter` gives the rule for a rounded column, as `Family.jitter` does.

    Even jitter needs replicates with the very intervals of the data, so others stay random.
    """
    evenly = evenly and sample.n <= _MOST_EVEN_ROWS
    columns = tuple(
        RoundedColumn(
            Grid.of(own), jitter(sample, j), (evenly and own.is_partition) * len(own.values)
        )
        if own and own.step
        else None
        for j, own in enumerate(sample.intervals)
    )
    return Rounded(columns) if any(columns) else Exact()
