"""Placing a column on a line: by its normal scores, or as labels that are all far apart.

Ties are broken by a jitter that is far smaller than any gap between values. It is drawn from the
column's own pattern of ranks, so it is the same under any monotone map or relabelling.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core import count_within
from ...inputs import Sample
from ...inputs.categories import ROWS_PER_LABEL
from ...inputs.ties.levels import FEW_VALUES

GIVEN = 2  # the block of the given variables, after 0 for x and 1 for y
_JITTER = 0.01  # over the number of rows; the closest normal scores are 2.5 over it apart
_GAP_GROWTH = 4  # so many labels on each side are tried before the next column gives way
_DIGITS = 9  # of a computed score; equal rows may differ beyond that by rounding error


class Coordinate(NamedTuple):
    values: Floats  # the scores with their jitter, or for labels the jitter alone
    column: int  # among those of its block
    block: int = 0
    labels: Ints | None = None  # numbered from the commonest
    jitter: float = 0.0  # its width; 0 if there are no ties
    period: float = 0.0  # of an angle
    pattern: int = 0  # a checksum of the ranks, or of the labels
    order: Ints | None = None  # that sorts the scores

    def part(self, rows: Ints | slice) -> Coordinate:
        labels = None if self.labels is None else self.labels[rows]
        return self._replace(values=self.values[rows], labels=labels, order=None)

    def count_within(self, radius: Floats) -> Ints:
        """Of the other rows. That is quicker once they are sorted."""
        assert self.order is not None
        found = np.empty(len(radius), int)
        found[self.order] = count_within(self.values.take(self.order), radius.take(self.order))
        return found


def readings(sample: Sample, block: int, seed: int) -> list[list[Coordinate]]:
    """For each column that varies, the ways to place it, the likelier first.

    Text, and numbers with few values, are labels, so that their type does not matter. Other
    numbers are measurements and, if their values recur often, may be codes for labels too.
    """
    found = []
    for j, column in enumerate(sample.recorded.T):
        codes, counts, order = _ranked(column)
        recur = sample.n >= ROWS_PER_LABEL * len(counts) and np.mean(counts > 1) >= 0.5
        own = []
        if j not in sample.nominal and not (recur and len(counts) <= FEW_VALUES):
            own.append(_by_scores(codes, counts, order, seed))
        may_be_groups = block == GIVEN and sample.n >= 2 * len(counts) and np.median(counts) > 1
        if j in sample.labelled or recur or may_be_groups:
            own.append(_as_labels(codes, counts, seed))
        if len(counts) > 1:
            found.append([each._replace(column=j, block=block) for each in own])
    return found


def as_measured(values: Floats, block: int, seed: int = 0) -> Coordinate:
    """Of a column that was computed from others."""
    return _by_scores(*_ranked(values.round(_DIGITS)), seed)._replace(block=block)


def as_labels(values: Floats | Ints, block: int, seed: int = 0) -> Coordinate:
    return _as_labels(*_ranked(values)[:2], seed)._replace(block=block)


def points_of(coordinates: Sequence[Coordinate]) -> Floats:
    """Side by side. Two labels are further apart than any two rows that share theirs.

    A ball that must take in other labels starts with the column that has the most of them.
    """
    points = np.array([each.values for each in coordinates]).T
    labelled = [
        (-each.labels.max(), each.pattern, j, each.labels)
        for j, each in enumerate(coordinates)
        if each.labels is not None
    ]
    gap = 1 + float(np.linalg.norm(np.ptp(points, axis=0))) if labelled else 0.0
    for rank, (*_, j, labels) in enumerate(sorted(labelled)):
        points[:, j] += gap * (1 + _GAP_GROWTH * rank) * labels
    return points


def tie_radius(coordinates: Sequence[Coordinate]) -> float:
    """That of a ball which holds the rows tied with its centre, and no others. 0 if none is."""
    widths = [each.jitter for each in coordinates]
    return 2 * math.hypot(*widths) if all(widths) else 0.0


def cells_of(labels: Sequence[Ints]) -> Ints:
    """The number of each row's combination of labels."""
    cells = labels[0]
    for each in labels[1:]:
        cells = np.unique(cells * (each.max() + 1) + each, return_inverse=True)[1]
    return cells


def _ranked(values: Floats | Ints) -> tuple[Ints, Ints, Ints]:
    """Each value's place among the distinct ones, the counts of those, and the sorting order."""
    order, codes = values.argsort(), np.zeros(len(values), int)
    ordered = values.take(order)
    codes[order[1:]] = (ordered[1:] != ordered[:-1]).cumsum()
    return codes, np.bincount(codes), order


def _by_scores(codes: Ints, counts: Ints, order: Ints, seed: int) -> Coordinate:
    n = len(codes)
    below = np.cumsum(counts) - counts / 2
    # From the nearer end, so that reversing a column changes only the signs, to the last digit.
    scores = np.copysign(special.ndtri(np.minimum(below, n - below) / n), below - n / 2)[codes]
    is_reversed = codes[np.argmax(codes != codes[0])] < codes[0]
    pattern = zlib.crc32((len(counts) - 1 - codes if is_reversed else codes).data)
    if len(counts) == n:
        return Coordinate(scores, 0, pattern=pattern, order=order)
    jitter = np.random.default_rng([pattern, seed]).random(n) * (_JITTER / n)
    values = scores - jitter if is_reversed else scores + jitter
    return Coordinate(values, 0, jitter=_JITTER / n, pattern=pattern, order=values.argsort())


def _as_labels(codes: Ints, counts: Ints, seed: int) -> Coordinate:
    """Equally common labels go in a random order: the rows may be sorted by another column."""
    n, first = len(codes), np.empty(len(counts), int)
    first[codes[::-1]] = np.arange(n)[::-1]
    pattern = zlib.crc32(first[codes].data)
    draws = np.random.default_rng([pattern, seed]).random((2, n))
    labels = np.argsort(np.lexsort([draws[0, first], -counts]))[codes]
    return Coordinate(draws[1] * (_JITTER / n), 0, 0, labels, _JITTER / n, pattern=pattern)
