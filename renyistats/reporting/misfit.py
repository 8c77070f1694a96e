"""Where the data lie furthest from a fit, as a count of rows that a reader could check.

Regions are laid out by the quantiles of rows simulated from the fit: ranges of one variable, of the
distance from the centre, and of two variables at once. The worst has the largest binomial deviance.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from scipy import special

from .._typing import Floats
from ..core.frames import data_frame, squared_radii

_CUTS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.4, 0.6, 0.75, 0.9, 0.975, 0.995, 0.999)
_CUTS_OF_A_DISTANCE = _CUTS[3:]  # a few rows at the very centre matter to no one
_FEWEST_ROWS = 3  # in a region, or expected there
_CUTS_OF_A_PAIR = (0.05, 0.2, 0.5, 0.8, 0.95)
_MOST_PAIRED, _MOST_ROWS_OF_PAIRS = 12, 50_000  # columns, and rows; more would take too long
# In standard errors. Pairs have so many regions that one would always be the worst by chance.
_HANDICAP_OF_A_PAIR = 0.7


class Misfit(NamedTuple):
    columns: tuple[int, ...]  # none for the distance from the centre
    bounds: tuple[tuple[float, float], ...]  # for each: above the first, and up to the second
    observed: int
    expected: float
    errors: float


def distances(rows: Floats, simulated: Floats) -> Floats:
    """From the fit's centre, in its robust standard deviations."""
    return np.sqrt(squared_radii(data_frame(simulated, robust=True).to_standard(rows)))


def largest_misfit(rows: Floats, simulated: Floats) -> Misfit:
    m = rows.shape[1]
    found = [_worst_region((j,), rows[:, [j]], simulated[:, [j]], _CUTS) for j in range(m)]
    if m > 1:
        radii = (distances(each, simulated)[:, None] for each in (rows, simulated))
        found.append(_worst_region((), next(radii), next(radii), _CUTS_OF_A_DISTANCE))
    for pair in itertools.combinations(range(min(m, _MOST_PAIRED)), 2):
        own = rows[:, pair], simulated[:_MOST_ROWS_OF_PAIRS, pair]
        worst = _worst_region(pair, *own, _CUTS_OF_A_PAIR)
        found.append(worst._replace(errors=worst.errors - _HANDICAP_OF_A_PAIR))
    return max(found, key=lambda each: each.errors)


def largest_gap(rows: Floats, simulated: Floats) -> float:
    """Between the shares of the data and of the fit below any value of any one variable."""
    gaps = []
    for data, model in zip(np.sort(rows, axis=0).T, np.sort(simulated, axis=0).T, strict=True):
        for side in ("left", "right"):
            own, fitted = (np.searchsorted(each, data, side) / len(each) for each in (data, model))
            gaps.append(np.abs(own - fitted).max())
    return float(max(gaps))


def _worst_region(
    columns: tuple[int, ...], rows: Floats, simulated: Floats, cuts: tuple[float, ...]
) -> Misfit:
    """Among all the ranges between two cuts, or their products. None spans a whole variable."""
    quantiles = np.quantile(simulated, cuts, axis=0, method="lower").T
    edges = [np.concatenate([[-np.inf], np.unique(own), [np.inf]]) for own in quantiles]
    ranges = [np.triu_indices(len(own), 1) for own in edges]
    counts = []
    for sample in (rows, simulated):
        cells = np.column_stack(
            [np.searchsorted(own, z) - 1 for own, z in zip(edges, sample.T, strict=True)]
        )
        table = np.zeros([len(own) for own in edges])
        np.add.at(table, tuple(cells.T + 1), 1)
        for axis, (low, high) in enumerate(ranges):
            table = table.cumsum(axis)
            is_part = high - low < len(edges[axis]) - 1
            table = np.compress(is_part, table.take(high, axis) - table.take(low, axis), axis)
        counts.append(table)
    n, observed = len(rows), counts[0]
    expected = n * (counts[1] + 0.5) / (len(simulated) + 1)
    deviance = 2 * (special.kl_div(observed, expected) + special.kl_div(n - observed, n - expected))
    # A region and its complement tie, and the smaller is the easier to picture.
    deviance *= (expected < 0.6 * n) & (np.maximum(observed, expected) >= _FEWEST_ROWS)
    worst = np.unravel_index(deviance.argmax(), deviance.shape)
    bounds = []
    for own, (low, high), place in zip(edges, ranges, worst, strict=True):
        is_part = high - low < len(own) - 1
        bounds.append((float(own[low[is_part][place]]), float(own[high[is_part][place]])))
    errors = float(np.sqrt(deviance[worst]))
    return Misfit(columns, tuple(bounds), int(observed[worst]), float(expected[worst]), errors)
