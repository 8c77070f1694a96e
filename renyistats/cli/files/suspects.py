"""Numbers that are not data: totals or headings in the end rows, and codes for "missing"."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from . import dates
from .form import lines_in_words

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median):?", re.I)
_LOOK_FOR_TOTALS = 8  # last rows in which a total or a mean ends the data; a round choice
_FEWEST_ROWS = 6  # with fewer, nothing is far from the rest
# A row is far if it lies so many ranges of the others beyond them, in most columns or in the
# only one. The last row of a hundred from a Cauchy law does so about once in a thousand files.
_FAR, _FAR_ALONE = 3, 10
_TOTAL_ERROR, _MEAN_ERROR = 2e-3, 1e-3  # of the total; of the standard deviation
_TOTAL_RANGES = 50  # and a tenth of the range at the most, or any large value would match
_CHANCE = 0.005
_KEEP = "--keep-ends keeps such rows."
_EARLIER_ROWS = 1000
_NINES = re.compile(r"-?9{2,}(\.9*|\.0)?|-?[\d.]+e\+(2\d|3\d+)")  # -99.99, 9999, or 1e+30
_CODE_GAPS = {-1: 1, 1: 3}  # ranges of the others, below and above them; an age can well be 99


def rows_of_data(
    values: list[np.ndarray],
    labels: np.ndarray | None,
    lines: np.ndarray,
    quote: Callable[[int], str],
    notices: list[str],
) -> slice:
    """All but summaries at either end. A row that is only far from the rest stops the reading."""
    first, end = 0, _before_named_summaries(labels, len(lines))
    while end > max(len(lines) - _LOOK_FOR_TOTALS, _FEWEST_ROWS) and _is_summary(
        values, labels, end - 1, slice(end - 1)
    ):
        end -= 1
    if end < len(lines):
        which = lines_in_words(lines[end:].tolist())
        notices.append(f"Skipped {which} as totals or summaries: {quote(lines[end])}. {_KEEP}")
    if end > _FEWEST_ROWS and _is_summary(values, None, 0, slice(1, end)):
        notices.append(f"Skipped line {lines[0]} as a total or a mean: {quote(lines[0])}. {_KEEP}")
        first = 1
    for row, others in ((first, slice(first + 1, end)), (end - 1, slice(first, end - 1))):
        if end - first > _FEWEST_ROWS and _is_far(values, row, others):
            line = lines[row]
            flags = f"--header {line} if it names the columns, --skip {line} if it is no data"
            if row > first:
                flags = "--skip-last N to leave out the last N lines"
            raise ValueError(
                f"line {line} is far from all the others: {quote(line)};"
                f" give {flags}, or --keep-ends to use it"
            )
    return slice(first, end)


def _before_named_summaries(labels: np.ndarray | None, n: int) -> int:
    """A word such as "average" marks a summary only if no other row has it, as a rating would."""
    for row in range(max(n - _LOOK_FOR_TOTALS, 1), n if labels is not None else 0):
        assert labels is not None
        if _SUMMARY.fullmatch(labels[row]) and np.count_nonzero(labels == labels[row]) == 1:
            earlier = set(labels[max(row - _EARLIER_ROWS, 0) : row])
            if not earlier & set(labels[row + 1 :]) - {""}:
                return row
    return n


def _is_summary(
    values: list[np.ndarray], labels: np.ndarray | None, row: int, others: slice
) -> bool:
    """Whether it holds the sums or the means of the others, or has a word below a run of dates."""
    if labels is not None and labels[row] and not any(map(str.isdigit, labels[row])):
        before = labels[others][-_LOOK_FOR_TOTALS:]
        if all(map(dates.is_date, before)):
            return True
    sums, means = [], []
    for column in values:
        value, rest = column[row], column[others]
        if np.isfinite(value) and np.isfinite(rest).any():
            rest = rest if np.isfinite(rest.sum()) else rest[np.isfinite(rest)]
            total = rest.sum()
            low, high = rest.min(), rest.max()
            is_beyond = not low <= value <= high
            near = abs(value - total) <= _TOTAL_ERROR * min(
                abs(total), (high - low) * _TOTAL_RANGES
            )
            sums.append(
                near and total != 0 and (is_beyond or len(values) > 1 or _is_exact(value, rest))
            )
            spread = rest[:: len(rest) // _EARLIER_ROWS + 1].std()
            means.append(abs(value - total / len(rest)) < _MEAN_ERROR * spread)
    is_unlabelled = (
        labels is not None and not labels[row] and all(labels[others][-_LOOK_FOR_TOTALS:])
    )
    enough = 2 * sum(sums) > len(sums) or (is_unlabelled and any(sums))
    # With no label and far from the rest, it sums something, if not just these rows.
    if is_unlabelled and _is_far(values, row, others):
        return True
    return enough or (bool(means) and all(means) and (len(means) > 2 or is_unlabelled))


def _is_exact(value: float, rest: np.ndarray) -> bool:
    """Whether it is their sum to the last digit, with digits enough that this is no chance."""
    if not np.isclose(value, rest.sum(), rtol=1e-10, atol=0) or np.ptp(rest) == 0:
        return False
    return bool(np.diff(np.unique(rest)).min() < _CHANCE * rest.std() * np.sqrt(len(rest)))


def _is_far(values: list[np.ndarray], row: int, others: slice) -> bool:
    firsts = [column[others][:_EARLIER_ROWS] for column in values]
    if all(
        part.min() <= column[row] <= part.max() for column, part in zip(values, firsts, strict=True)
    ):
        return False  # which spares a pass over a long file
    gaps = [_gap(column[row], column[others]) for column in values if np.isfinite(column[row])]
    return 2 * sum(gap > (_FAR if len(gaps) > 1 else _FAR_ALONE) for gap in gaps) > len(gaps)


def _gap(value: float, rest: np.ndarray) -> float:
    """How many ranges of the `rest` it lies beyond them."""
    low, high = np.fmin.reduce(rest, initial=np.inf), np.fmax.reduce(rest, initial=-np.inf)
    return max(low - value, value - high) / (high - low) if -np.inf < low < high < np.inf else 0.0


def blank_codes(name: str, values: np.ndarray, lines: np.ndarray, notices: list[str]) -> None:
    """Set to NaN, in place, an extreme value that is all nines and stands well apart."""
    for side, least_gap in _CODE_GAPS.items():
        codes, rest = [], values
        while _NINES.fullmatch(
            repr(float(code := (np.fmax if side > 0 else np.fmin).reduce(rest, initial=np.nan)))
        ):
            codes.append(code)
            rest = rest[rest != code]
        while codes and not _gap(codes[-1], rest) > least_gap:
            rest = np.append(rest, codes.pop())
        for code in codes:
            rows = np.flatnonzero(values == code)
            values[rows] = np.nan
            notices.append(
                f"Took {code:g} in column {name!r} as a code for a missing value ({len(rows):,} of"
                f" them, from line {lines[rows[0]]}). To name the codes yourself, give --na-values."
            )
