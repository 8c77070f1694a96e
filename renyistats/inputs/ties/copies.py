"""Rows that repeat because they were copied, and not because they were rounded alike.

A file may have been entered twice. A bootstrap sample draws some rows several times. A Markov
chain repeats its row whenever it rejects a move.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from ..._typing import Bools, Floats, Ints
from ..categories import ROWS_PER_LABEL
from .clumps import has_recurring_difference
from .repeats import Repeats
from .request import Request
from .steps import ColumnSteps, StepSource

# A file was doubled, or tripled, if this share of its distinct rows says so. By chance half the
# counts are even, so it takes twenty rows for that to be beyond doubt.
_NEARLY_ALL, _FEWEST_DISTINCT = 0.95, 20
_FEWEST_REPEATED = 8  # distinct rows; fewer can be an accident, and do no harm
_LEAST_REJECTED = 0.2  # of the distinct rows must repeat in a chain; one stale run is a point mass
_STICKY = 20  # times as often as it moves to the next distinct row, a chain stays where it is
_UNCORRELATED = 0.1  # a chain is thinned until its autocorrelations are below this
_LEAST_KEPT = 20  # rows of a chain, however slowly it mixes
# One column was resampled if this share of its rows are repeats, and their numbers are no more
# dispersed than this many times a Poisson's. Ratios and heaped values have a few large clumps.
_LEAST_RESAMPLED, _MOST_DISPERSED = 0.1, 1.6
_MOST_CODES = 100  # whole numbers with more values than this are amounts, or identifiers
_HARMLESS = 0.03  # of the distinct rows; so few with copies add about 0.01 nats to an estimate
_EQUAL = 1e-14  # relative; the sums of equal rows may differ by rounding error
_ERRORS = 3  # standard errors


class Copies(NamedTuple):
    cause: Literal["file", "chain", "resampling"]
    kept: Bools  # one row for each set of copies
    weights: Ints  # how many rows each of those stands for
    unweighted: Bools  # the rows to keep if there are to be no weights


def could_be_copies(values: Floats, request: Request) -> bool:
    """False if the repeated rows are few, or plainly those of a discrete distribution.

    That is so if every column holds labels or codes. It is so too if rows that agree in their
    measurements differ in their labels, which copies would not.
    """
    n, m = values.shape
    if not request.takes_labels:
        return True
    sums = np.sort(values @ np.sqrt(np.arange(2, m + 2)) if m > 1 else values[:, 0])
    repeats = sums[1:] - sums[:-1] <= _EQUAL * np.abs(sums[1:])
    repeated = np.count_nonzero(repeats[1:] > repeats[:-1]) + bool(repeats[:1].any())
    if repeated < max(_FEWEST_REPEATED, _HARMLESS * (n - np.count_nonzero(repeats))):
        return False
    measured = np.delete(values, list(request.labelled), axis=1)
    most_codes = min(n / ROWS_PER_LABEL, _MOST_CODES)
    if not any((z % 1).any() or len(np.unique(z)) > most_codes for z in measured.T):
        return False
    if not request.labelled:
        return True
    counts = np.unique(measured, axis=0, return_counts=True)[1]
    split = len(np.unique(values, axis=0)) - len(counts)
    return bool(split <= (1 - _NEARLY_ALL) * np.count_nonzero(counts > 1))


def find_copies(
    values: Floats,
    columns: Sequence[ColumnSteps | None],
    repeats: Repeats,
    read: Callable[[Floats], Sequence[ColumnSteps | None]],
) -> Copies | None:
    """`read` gives the `columns` of some of the rows."""
    copies = repeats.copies
    if all(column.levels.few for column in columns if column):
        return None
    if (times := _times_entered(repeats)) > 1:
        kept = repeats.keeping(-(-copies // times))
        return Copies("file", kept, np.ones(kept.sum(), int), kept)
    if _repeat_in_runs(values, repeats):
        starts = np.append(True, np.diff(repeats.which) != 0)
        return Copies("chain", starts, np.diff(np.flatnonzero(starts), append=len(values)), starts)
    repeated = (copies > 1) & ~repeats.outstanding
    if repeated.sum() < _FEWEST_REPEATED:
        return None
    if len(columns) == 1:
        are_copies = columns[0] and _resampled(columns[0], ~repeats.outstanding)
    else:
        are_copies = _beyond_rounding(values, columns, repeats, read)
    if not are_copies:
        return None
    kept = repeats.keeping(np.where(repeated, 1, copies))
    # The rows of a point mass were copied as often as the others, so they keep the same share.
    share = 1 / copies[~repeats.outstanding].mean()
    fewer = repeats.keeping(np.where(repeats.outstanding, np.ceil(share * copies), 1).astype(int))
    return Copies("resampling", kept, np.where(repeated, copies, 1)[repeats.which[kept]], fewer)


def thinning_interval(chain: Floats) -> int:
    """The least lag at which the columns' normal scores, and their squares, are uncorrelated.

    The distinct rows of a chain do not follow its target, but every so many rows do.
    """
    n = len(chain)
    ranks = [np.searchsorted(np.sort(column), column) for column in chain.T if np.ptp(column)]
    scores = special.ndtri((np.array(ranks) + 0.5) / n)
    series = np.vstack([scores, scores**2])
    spectra = np.abs(np.fft.rfft(series - series.mean(axis=1, keepdims=True), 2 * n)) ** 2
    covariances = np.fft.irfft(spectra)[:, : max(n // _LEAST_KEPT, 2)]
    low = covariances < _UNCORRELATED * covariances[:, :1]
    return int(np.where(low.any(axis=1), low.argmax(axis=1), low.shape[1]).max())


def _times_entered(repeats: Repeats) -> int:
    copies = repeats.copies
    if len(copies) < _FEWEST_DISTINCT or _is_a_counter(repeats):
        return 1
    times = int(np.quantile(copies, 1 - _NEARLY_ALL, method="higher"))
    return times if np.mean(copies % times == 0) >= _NEARLY_ALL else int(np.gcd.reduce(copies))


def _is_a_counter(repeats: Repeats) -> bool:
    """Whether one column runs through every step equally often, as days or subjects do."""
    if repeats.positions.shape[1] > 1:
        return False
    equally_often = np.mean(repeats.copies == np.median(repeats.copies)) >= _NEARLY_ALL
    gaps = np.diff(repeats.positions[:, 0])
    return bool(equally_often and np.allclose(gaps, gaps[0]))


def _repeat_in_runs(values: Floats, repeats: Repeats) -> bool:
    """Whether most repeats are of the row before, and rounding a slow series would not do that."""
    ordinary, distinct = ~repeats.outstanding, len(repeats.copies)
    following = int(np.sum((np.diff(repeats.which) == 0) & ordinary[repeats.which[1:]]))
    if np.count_nonzero(repeats.copies > 1) < max(_LEAST_REJECTED * distinct, _FEWEST_REPEATED):
        return False
    to_the_next = int(np.sum(np.abs(np.diff(repeats.which)) == 1))
    if following < max(float((repeats.copies[ordinary] - 1).sum() / 2), _STICKY * to_the_next, 1):
        return False
    rises, falls = (
        np.count_nonzero(side * np.diff(values, axis=0) > 0, axis=0) for side in (1, -1)
    )
    is_sorted = np.maximum(rises, falls) > _NEARLY_ALL * (rises + falls)
    return not is_sorted.any() and distinct >= _FEWEST_DISTINCT


def _resampled(column: ColumnSteps, among: Bools) -> bool:
    """Whether ties that no step explains are like a bootstrap sample's.

    Those are as common in the tails as in the centre, where rounding would put them.
    """
    if column.source is not StepSource.CLUMPS or has_recurring_difference(column.levels):
        return False
    extra = column.levels.counts[among] - 1
    if extra.sum() < _LEAST_RESAMPLED * (extra + 1).sum():
        return False
    gaps = column.levels.nearby_gap()[among]
    sparse = gaps > np.median(gaps)
    shortfall = extra[~sparse].mean() - extra[sparse].mean() if sparse.any() else np.inf
    allowed = _MOST_DISPERSED + _ERRORS * np.sqrt(2 / len(extra))
    is_even = shortfall < _ERRORS * 2 * extra.std() / np.sqrt(len(extra))
    return bool(is_even and extra.var() < allowed * extra.mean())


def _beyond_rounding(
    values: Floats,
    columns: Sequence[ColumnSteps | None],
    repeats: Repeats,
    read: Callable[[Floats], Sequence[ColumnSteps | None]],
) -> bool:
    """Whether nearly all the repeated rows have no other row within one step.

    Copies make a column look coarser than it is, so an estimated step is read from one of each.
    """
    if any(column and column.source is StepSource.CLUMPS for column in columns):
        once = read(values[repeats.keeping(np.ones_like(repeats.copies))])
        estimated = [bool(column and column.source is StepSource.CLUMPS) for column in columns]
        if any(
            of and not (again and again.rounded) for of, again in zip(estimated, once, strict=True)
        ):
            return True
        columns = [once[j] if of else columns[j] for j, of in enumerate(estimated)]
        repeats = Repeats.of(values, columns) or repeats
    repeated = (repeats.copies > 1) & ~repeats.outstanding
    alone = np.count_nonzero(repeated & (repeats.others_within(np.ones(len(repeated))) == 0))
    return bool(alone >= max(_NEARLY_ALL * repeated.sum() - 1, _FEWEST_REPEATED))
