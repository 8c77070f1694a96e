"""Finding the step to which a column was rounded.

Steps are read from the gaps between values, not from their decimals, so they
survive a change of units. One grid for the whole column is looked for, and so
are local grids, such as significant digits or the log of rounded values leave.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

FEW_VALUES = 8
_WINDOW = 8  # gaps that a local grid must explain
_SLACK = 0.12  # of a step: room for values that were converted and then rounded again


class Levels(NamedTuple):
    """The distinct values of a column that has ties."""

    values: np.ndarray
    counts: np.ndarray
    steps: np.ndarray  # the rounding step at each value; 0 if the column is not rounded
    spread: float

    @property
    def rounded(self) -> bool:
        return bool(self.steps[0] > 0)

    @property
    def few(self) -> bool:
        return len(self.values) <= min(FEW_VALUES, self.counts.sum() / 3)

    @property
    def typical_step(self) -> float:
        return float(np.median(np.repeat(self.steps, self.counts)))

    @property
    def even(self) -> bool:
        """Whether one step serves nearly all of the column."""
        return np.average(self.steps == self.typical_step, weights=self.counts) > 0.9

    def codes(self, column: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.values, column, side="right") - 1

    def positions(self) -> np.ndarray:
        """The values, counted in steps."""
        in_steps = np.diff(self.values) / np.maximum(self.steps[1:], self.steps[:-1])
        return np.append(0, np.cumsum(np.minimum(in_steps, 1e6)))

    def elbow_room(self) -> np.ndarray:
        """The width over which each tied value can spread without passing another."""
        gaps = np.pad(np.diff(self.values), 1, mode="edge")
        return np.minimum(gaps[1:], gaps[:-1]) * (self.counts > 1)

    def room(self) -> np.ndarray:
        """The width that each tied value would take up at the density around it."""
        gaps = np.pad(np.diff(self.values), _WINDOW // 2, mode="edge")
        return np.median(sliding_window_view(gaps, _WINDOW), axis=1) * (self.counts - 1)


def find_levels(column: np.ndarray, epsilon: float) -> Levels | None:
    """None if the column has no ties."""
    ordered = np.sort(column)
    gaps, n = np.diff(ordered), len(column)
    spread = float(ordered[3 * n // 4] - ordered[n // 4]) or float(ordered[-1] - ordered[0])
    # Arithmetic on rounded values, such as differencing prices, leaves near ties.
    noise = max(1e-10 * spread, 4 * epsilon * np.abs(ordered[[n // 20, -1 - n // 20]]).max())
    common = np.count_nonzero(gaps <= noise) > n / 100  # a few come by chance in any large sample
    for tolerance in (noise, 0) if common else (0,):
        starts = gaps > tolerance
        if starts.all():
            return None
        first = np.append(0, np.flatnonzero(starts) + 1)
        values, counts = ordered[first], np.diff(first, append=n)
        levels = Levels(values, counts, _steps(values, counts), spread)
        if levels.steps.min() > 8 * tolerance:  # else the merging itself made the grid
            break
    if levels.few and not levels.rounded:
        return levels._replace(steps=np.full(len(values), np.diff(values).min()))
    return levels


def _steps(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    if len(values) < 2:
        return np.zeros(1)
    tied = values[counts > 1]
    step = _common_step(np.diff(values))
    if len(tied) > _WINDOW:  # a few values recorded more finely do not spoil the grid
        coarser = _common_step(np.diff(tied))
        step = (
            coarser if (coarser > 1.5 * step and len(tied) > len(values) / 4) or not step else step
        )
    steps = np.full(len(values), _heaped_step(values, counts, step))
    where, local = _local_steps(values, counts)
    if step:
        steps[where] = np.where(local > 1.5 * steps[where], local, steps[where])
    elif len(where) >= max(4, 0.3 * len(tied)):
        steps = np.interp(values, values[where], local)
    hole = _hole_around_mode(values, counts)
    return np.full(len(values), hole) if hole > 1.5 * steps[counts.argmax()] else steps


def _heaped_step(values: np.ndarray, counts: np.ndarray, step: float) -> float:
    """A multiple of `step`, if a good part of the column was recorded only that finely."""
    mode = counts.argmax()
    others = np.where(np.arange(len(counts)) == mode, 0, counts)  # one point mass proves nothing
    for factor in (5, 2, 5, 2) if step else ():
        on_grid = others * (np.round((values - values[mode]) / step) % factor == 0)
        by_chance = others.sum() / factor
        if np.sum(on_grid > 1) < 5 or on_grid.sum() < 1.4 * by_chance + 4 * by_chance**0.5:
            break
        step, others = factor * step, on_grid
    return step


def _hole_around_mode(values: np.ndarray, counts: np.ndarray) -> float:
    """The gap around the commonest value, if the points that would fill it are that value's.

    Returns on a price with a tick size are like this: exact zeros, then nothing
    up to one tick, then clusters that the drift of the price has blurred.
    """
    mode = counts.argmax()
    if counts[mode] < 5 or mode in (0, len(values) - 1):
        return 0.0
    below, above = np.diff(values[mode - 1 : mode + 2])
    gap = min(below, above)
    near = counts[np.abs(values - values[mode]) < 2.5 * gap].sum() - counts[mode]
    return float(gap) if near >= max(counts[mode], 20) and max(below, above) < 1.5 * gap else 0.0


def _common_step(gaps: np.ndarray) -> float:
    """A step of which the smaller gaps are whole multiples, or 0."""
    small = np.sort(gaps)[: max(len(gaps) // 2, 12)]
    small = small[:: len(small) // 2000 + 1]
    for guess in (small[len(small) // 4], small[0]):
        single = small[np.abs(small - guess) < 2 * _SLACK * guess].mean()
        if np.mean(_whole(small, single, _SLACK)) >= (0.85 if len(small) > 20 else 1):
            return float(single)
    for parts in range(1, 50):  # sparse data may have no gap as small as one step
        if _whole(small, small[0] / parts, 1e-3).all():
            return float(small[0] / parts)
    return 0.0


def _local_steps(values: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values around which ties and gaps show a grid, and its step there."""
    if len(values) <= _WINDOW:
        return np.empty(0, int), np.empty(0)
    extra = np.convolve(counts - 1, np.ones(_WINDOW + 1, int), "valid")
    starts = np.flatnonzero(extra >= 2)
    windows = sliding_window_view(np.diff(values), _WINDOW)[starts]
    least = windows.min(axis=1)
    multiples = _whole(windows, least[:, None], 1.5 * _SLACK).all(axis=1)
    smooth = (np.abs(np.diff(np.log(windows))) < 2 * _SLACK).all(axis=1)
    regular = multiples | smooth
    widths = np.where(smooth[:, None], windows, least[:, None])[regular]
    # Where two grids meet, a value belongs to the coarser one if a window of it reaches there.
    steps = np.zeros(len(values))
    for offset in range(_WINDOW + 1):
        around = widths[:, max(offset - 1, 0) : offset + 1].mean(axis=1)
        np.maximum.at(steps, starts[regular] + offset, around)
    where = np.flatnonzero((steps > 0) & (counts > 1))
    return where, steps[where]


def _whole(gaps: np.ndarray, step: float | np.ndarray, slack: float) -> np.ndarray:
    multiples = np.minimum(gaps / 1e9, step) / step * 1e9
    return (np.abs(multiples - np.round(multiples)) < slack) & (multiples > 0.5) & (multiples < 1e8)
