"""The width of rounding that no single grid shows.

Residuals of rounded data lie on several grids at once, one for each fitted value.
Returns on a price with a tick size lie on a grid that drifts. The gaps between neighbours
tell nothing, but repeated differences, the period of the clumps, and their size still do.
"""

from __future__ import annotations

import numpy as np

from ..._typing import Floats, Ints
from .grids import COARSER, is_one_grid
from .levels import Levels

# A clump is jittered over so many times the room that its own rows would take, so that it blends
# with its neighbours on both sides.
_ROOM = 2

# Interleaved grids are sought among the middle values, by their commonest differences.
_MOST_VALUES, _RANKS_APART, _CANDIDATES = 400, 40, 30
_MOST_GRIDS = 20  # the clumps of more are small, and their period shows
_VALUES_ON_A_GRID = 2.5  # on average; two values are on some grid whatever they are
_SEVERAL = 3.5  # steps of a finer grid; two or three origins often look like one by chance
_LEAST_SPAN = 0.5  # of the range, for each grid; the residuals of every group reach about as far
_CLEAR_SAVING = 5  # nats
_ERROR_OF_STEPS = 10  # times that of a value, as a remainder gathers the error of many steps
_WIDEST_STEP = 2.5  # standard deviations; grids so coarse are clusters

# The periodogram takes the rows within 4 interquartile ranges of the median, padded to twice that.
_REACH, _BINS = 4, 1 << 14
_ROWS_IN_A_PERIOD = 2  # at the least, or else even spacing would pass for clumps
_BACKGROUND = (0.35, 0.75)  # the band below a frequency that it must stand out from
_CLEAR_PEAK = 12  # chance gives that at one frequency in 160,000

_FEWEST_IN_A_HOLE, _FEWEST_AROUND_A_HOLE = 5, 20  # rows; with fewer, a hole may be chance
_AROUND_A_HOLE = 2.5  # steps on each side: the next two rounding intervals


def clump_widths(levels: Levels) -> Floats:
    """A width for each value, from the size of ordinary clumps and the spacing of the rows."""
    counts = levels.ordinary_counts
    copies = (counts @ (counts - 1) + 1) / counts.sum()  # of a row; one tie is never a surprise
    spacing = levels.nearby_gap() / counts.mean()
    # Rounding does not grow coarser where the data thin out.
    return _ROOM * copies * np.minimum(spacing, np.median(np.repeat(spacing, counts)))


def interleaved_step(levels: Levels, grid_step: float) -> float:
    """The step of a few grids with different origins that hold all the values, or 0.

    It is the commonest difference that clearly shortens their description (Rissanen, 1978). For
    n distinct values of precision p on K grids of step d, naming each value's grid in place of
    its remainder saves ``(n - K) log(d / p) - n H`` nats, where H is the entropy of the grids'
    shares. `grid_step` is that of one grid that explains the ties too, or 0.
    """
    values, error = levels.values[_middle(levels)], _ERROR_OF_STEPS * levels.error
    if np.median(np.diff(values)) < _ERROR_OF_STEPS * error:
        return 0.0
    n, (steps, times) = len(values), _differences(levels)
    finest = np.diff(steps, prepend=0).min()
    exact = [
        each for each in (finest, grid_step) if each and is_one_grid(levels, each, exactly=True)
    ]
    resolution = max([error, *exact])
    times[steps > _WIDEST_STEP * np.repeat(levels.values, levels.counts).std()] = 0

    def grids_of(step: float) -> tuple[Ints, Floats]:
        """How many values each has, and how far they reach."""
        remainders = (values - values[n // 2] + error) % step
        order = np.argsort(remainders)
        starts, sizes = _runs(remainders[order], error)
        lowest, highest = (f.reduceat(values[order], starts) for f in (np.minimum, np.maximum))
        return sizes, highest - lowest

    tried = np.argsort(-times, kind="stable")[: min(_CANDIDATES, np.count_nonzero(times > 1))]
    remainders = np.sort((values - values[n // 2] + error) % steps[tried, None], axis=1)
    grids = 1 + np.count_nonzero(remainders[:, 1:] - remainders[:, :-1] > error, axis=1)
    for i in tried[grids <= min(_MOST_GRIDS, n / _VALUES_ON_A_GRID)]:
        sizes, spans = grids_of(steps[i])
        precision = max(resolution, grid_step if steps[i] > _SEVERAL * grid_step else 0)
        saving = (n - len(sizes)) * np.log(steps[i] / precision) + sizes @ np.log(sizes / n)
        if saving > _CLEAR_SAVING and sizes @ spans / n > _LEAST_SPAN * np.ptp(values):
            # A step that is j times the true one splits every grid in j.
            parts = (
                j
                for j in range(len(sizes), 0, -1)
                if j * len(grids_of(steps[i] / j)[0]) <= len(sizes)
            )
            return float(steps[i] / next(parts))
    return 0.0


def has_recurring_difference(levels: Levels) -> bool:
    """Whether two values are some one distance apart at least half as often as they are tied.

    Rounding makes a difference of one step about twice as likely as a tie. Copying does not.
    """
    return bool(2 * _differences(levels)[1].max() >= np.sum(levels.counts[_middle(levels)] > 1))


def _middle(levels: Levels) -> slice:
    start = max((len(levels.values) - _MOST_VALUES) // 2, 0)
    return slice(start, start + _MOST_VALUES)


def _differences(levels: Levels) -> tuple[Floats, Ints]:
    """Those between distinct values, in rising order, and how often each occurs."""
    values = levels.values[_middle(levels)]
    lags = range(1, min(_RANKS_APART, len(values)))
    differences = np.sort(np.concatenate([values[lag:] - values[:-lag] for lag in lags]))
    first, times = _runs(differences, 2 * levels.error)
    return np.add.reduceat(differences, first) / times, times


def _runs(ordered: Floats, error: float) -> tuple[Ints, Ints]:
    """Where each run of nearly equal numbers starts, and its length."""
    first = np.append(0, np.flatnonzero(np.diff(ordered) > error) + 1)
    return first, np.diff(first, append=len(ordered))


def hidden_period(levels: Levels, steps: Floats, longest: float) -> float:
    """The longest period that is left in the values once they are jittered by `steps`, or 0.

    Without one, the periodogram is a standard exponential at each frequency. A peak
    must be many times that, and as many times the background below it.
    `longest` is in interquartile ranges.
    """
    counts = levels.ordinary_counts
    place_in_clump = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    offsets = (place_in_clump + 0.5) / np.repeat(counts, counts) - 0.5
    rows = np.repeat(levels.values, counts) + offsets * np.repeat(steps, counts)
    rows = rows - np.median(rows)
    rows = rows[np.abs(rows) < _REACH * levels.spread] / levels.spread
    span = 4 * _REACH
    binned = np.histogram(rows, _BINS, (-span / 2, span / 2))[0]
    power = np.abs(np.fft.rfft(binned)) ** 2 / max(len(rows), 1)

    fastest = min(span * len(rows) / 2 / _ROWS_IN_A_PERIOD, _BINS / 4)
    cycles = np.arange(np.ceil(span / longest), fastest, dtype=int)
    low, high = (np.round(share * cycles).astype(int) for share in _BACKGROUND)
    totals = np.cumsum(power)
    background = np.maximum((totals[high] - totals[low]) / (high - low), 1)
    is_peak = power[cycles] >= np.maximum(power[cycles - 1], power[cycles + 1])
    found = cycles[is_peak & (power[cycles] > _CLEAR_PEAK * background)]
    return float(levels.spread * span / found[0]) if len(found) else 0.0


def hole_around_mode(levels: Levels) -> float:
    """The gap around the commonest value, if its own rows are those that would fill it.

    Returns on a price with a tick size are like this: exact zeros, then nothing
    up to one tick, then clumps that the drift of the price has blurred.
    """
    values, counts = levels.values, levels.counts
    mode = counts.argmax()
    if counts[mode] < _FEWEST_IN_A_HOLE or mode in (0, len(values) - 1):
        return 0.0
    gap, wider = sorted(np.diff(values[mode - 1 : mode + 2]))
    around = counts[np.abs(values - values[mode]) < _AROUND_A_HOLE * gap].sum() - counts[mode]
    filled = around >= max(counts[mode], _FEWEST_AROUND_A_HOLE)
    return float(gap) if filled and wider < COARSER * gap else 0.0
