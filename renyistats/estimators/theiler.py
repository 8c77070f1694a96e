"""The window of Theiler (1986): rows that are close in time may not be each other's neighbours.

In a persistent series they are close in space too, whatever its distribution. That makes an
entropy too low, and shows information between series that have nothing to do with each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._typing import Floats, Ints
from ..core import knn_distances
from ..core.library import Norm
from ..inputs import Sample
from ..inputs.categories import indicators
from ..presentation import wording
from ..presentation.notes import warn
from ..sampling import RowOrder, Run, screening
from ..sampling.effective_size import autocorrelations

_CROWDING = 2  # times as likely as by chance that two rows are neighbours, at the window's edge
_WIDEST = 0.1  # of the rows on each side, so that four fifths are left to search
_FAINT = 0.3  # an autocorrelation at lag one, below which undeclared rows are not looked into
_MOST_ROWS, _MOST_COLUMNS = 100_000, 50  # that the width is read from
_VALUES_AT_ONCE = 1 << 22
_SAME = 1 + 1e-9  # two ways to compute one distance may differ by so much


def with_window(runs: Sequence[Run], serial: bool | None) -> list[Sample]:
    """For blocks that were measured on the same rows. They all get the same window."""
    samples = [run.sample for run in runs]
    if not RowOrder(runs, standardised=list).is_serial(serial):
        if serial is None:
            _warn_if_persistent(runs)
        return samples
    n, places = samples[0].n, samples[0].places
    if not (lags := width(crowding(samples))):
        return samples
    for argument, sample in runs[:2]:  # what is given may well be a trend
        if note := screening.note_on_wandering(argument, sample):
            warn(note)
    places = np.arange(n) if places is None else places
    return [replace(sample, places=places, window=lags) for sample in samples]


def _measurements(sample: Sample) -> Floats:
    """With a column for each label, as their codes may be in no order."""
    labelled = sorted(sample.labelled)
    others = np.delete(sample.recorded, labelled, axis=1)
    return np.hstack([others, indicators(sample.recorded[:, labelled])])


def crowding(samples: Sequence[Sample]) -> Floats:
    """By lag, from 1. It adds up over blocks of the same rows."""
    rows = np.arange(samples[0].n)[:_MOST_ROWS]
    values = np.hstack([_measurements(each.part(rows)) for each in samples])
    return _crowding(values, samples[0].places)


def _crowding(values: Floats, places: Ints | None) -> Floats:
    """The log of how many times as likely two rows are to be neighbours as independent ones.

    For normal rows with the autocorrelations r, that is ``prod(1 - r²) ** -0.5``.
    """
    n, scores = len(values), screening.normal_scores(values[:, :_MOST_COLUMNS])
    if not len(scores):
        return np.zeros(int(_WIDEST * n))
    r = autocorrelations(scores.T, places)[:, 1 : int(_WIDEST * n) + 1]
    return -(np.log1p(-(np.maximum(r, 0) ** 2)) + 1 / n).sum(axis=0) / 2


def width(crowding: Floats) -> int:
    """The lags at which rows crowd each other."""
    return int(np.argmin(np.append(crowding > np.log(_CROWDING), False)))


def _warn_if_persistent(runs: Sequence[Run]) -> None:
    """A table that is sorted by a column is no series, and a chain's copies are already noted."""
    first = runs[0].sample
    if first.weights is not None or not all(_persists(run.sample.recorded) for run in runs[:2]):
        return
    values = np.hstack([run.sample.recorded[:_MOST_ROWS] for run in runs])
    sign = screening.sign_of_dependence(values)
    if sign and sign.kind == "autocorrelation" and width(_crowding(values, None)):
        wanders = any(each.walks for each in screening.wandering_columns(values))
        warn(wording.rows_look_dependent(runs[0].argument, *sign, wanders))


def _persists(values: Floats) -> bool:
    sides = np.sign(values[:_MOST_ROWS] - values[:_MOST_ROWS].mean(axis=0))
    return bool(np.einsum("ij,ij->j", sides[1:], sides[:-1]).max() > _FAINT * len(sides))


class Window:
    """The searches of `core.neighbours`, among the rows that lie outside each row's window."""

    def __init__(self, times: Ints, width: int) -> None:
        self.times, self.width = times, width

    @classmethod
    def of(cls, sample: Sample) -> Window | None:
        return (
            cls(sample.places, sample.window)
            if sample.window and sample.places is not None
            else None
        )

    @property
    def sizes(self) -> Ints:
        """The rows in each window, with the row itself."""
        last = np.searchsorted(self.times, self.times + self.width, side="right")
        return last - np.searchsorted(self.times, self.times - self.width)

    def distances(self, points: Floats, ks: Sequence[int], **search: Any) -> Floats:
        """Shape (n, orders). A row with too few outside its window gets the farthest of all."""
        found, (n, _) = np.empty((len(points), len(ks))), points.shape
        for rows, inside in self._inside(points, search["metric"], search["period"]):
            waiting, depth = np.arange(len(rows)), max(ks)
            while len(waiting):
                depth = min(2 * depth + 1, n)  # with the row itself
                nearest = knn_distances(
                    points[rows[waiting]], np.arange(1, depth + 1), points, **search
                )
                ranks = np.column_stack([_rank_of(k, nearest, inside[waiting]) for k in ks])
                found[rows[waiting]] = np.take_along_axis(nearest, np.minimum(ranks, depth - 1), 1)
                waiting = waiting[(ranks.max(axis=1) >= depth) & (depth < n)]
        return found

    def counts(self, points: Floats, radii: Floats, norm: Norm, periods: Floats | None) -> Ints:
        """Of the other rows in each window that are strictly closer than the radius."""
        chunks = self._inside(points, norm, periods)
        return np.concatenate([(inside < radii[rows, None]).sum(axis=1) for rows, inside in chunks])

    def _inside(
        self, points: Floats, norm: Norm, periods: Floats | None
    ) -> Iterator[tuple[Ints, Floats]]:
        """Some rows at a time, and their distances to the others in their windows, or infinity."""
        n, lags = len(points), np.delete(np.arange(-self.width, self.width + 1), self.width)
        for rows in np.array_split(np.arange(n), min(n * len(lags) // _VALUES_AT_ONCE + 1, n)):
            others = np.clip(rows[:, None] + lags, 0, n - 1)
            total = np.zeros(others.shape)
            for j, column in enumerate(points.T):
                gaps = np.abs(column[others] - column[rows, None])
                if periods is not None and periods[j]:
                    gaps = np.minimum(gaps % periods[j], -gaps % periods[j])
                total = np.maximum(total, gaps) if norm == "chebyshev" else total + gaps**2
            is_near = np.abs(self.times[others] - self.times[rows, None]) <= self.width
            found = total if norm == "chebyshev" else np.sqrt(total)
            yield rows, np.where(is_near & (others == rows[:, None] + lags), found, np.inf)


def _rank_of(k: int, nearest: Floats, inside: Floats) -> Ints:
    """The place in `nearest` of the k-th that is not `inside`. The first is the row itself."""
    ranks, rows = np.full(len(nearest), k), np.arange(len(nearest))
    while len(rows := rows[ranks[rows] < nearest.shape[1]]):
        further = k + (inside[rows] <= _SAME * nearest[rows, ranks[rows], None]).sum(axis=1)
        moved = further > ranks[rows]
        rows = rows[moved]
        ranks[rows] = further[moved]
    return ranks
