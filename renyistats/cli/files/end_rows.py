"""First and last rows that hold numbers but no data: totals, means and headings."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Bools, Floats, Ints
from ...presentation.phrases import listing, plural
from . import dates, numbers
from .form import Lines

_SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|mean|average|median):?", re.I)
_AFTER_A_SUMMARY = re.compile(  # alone, any of these could be a label
    r"(s\.?[de]|st(an)?d(ard)?\.? ?(dev(iation)?|err(or)?)?|var(iance)?|min(imum)?|max(imum)?"
    r"|count|n|range|\d\d%)\.?:?",
    re.I,
)
_TOTAL = re.compile(r"(grand )?totals?:?", re.I)
_OPENING = re.compile(rb"[^\w\n]{0,40}([A-Za-z][A-Za-z. ]{0,30}?)[^\w\n]{1,40}\d")
_LAST_ROWS = 8  # among which totals and means are looked for; a round choice
_FEWEST_ROWS = 6  # with fewer, nothing is far from the rest
_SAMPLE = 1000  # rows that stand for a long column
# A row is far if it lies so many ranges of the others beyond them, in most columns or in the
# only one. The last of a hundred Cauchy draws does so about once in a thousand files.
_FAR, _FAR_ALONE = 3, 10
# A total of rounded numbers may be off by this share of itself, and of the range at the most.
_OF_THE_TOTAL, _OF_THE_RANGE = 2e-3, 0.1
# In standard deviations, by the number of columns; a row of data is so near all the means about
# once in 100,000 files. With one column it cannot be told.
_MEAN_ERRORS = {1: 0.0, 2: 0.0015, 3: 0.01}
_SUMMARY_ERROR = 0.01  # likewise, of a further summary below a total, which may be rounded
_CHANCE = 0.005  # of an exact sum by accident, at the most, if it lies among the other values
_MOST_DECIMALS = 10
_KEEP = "--keep-ends keeps such rows."


class Extent(NamedTuple):
    """What is needed of the finite values in some rows of a column."""

    total: float
    size: int
    low: float
    high: float

    @classmethod
    def of(cls, values: Floats) -> Extent:
        total = values.sum()
        if not np.isfinite(total):
            values = values[np.isfinite(values)]
            total = values.sum()
        return cls(total, len(values), values.min(initial=np.inf), values.max(initial=-np.inf))

    def joined(self, values: Floats) -> Extent:
        total, size, low, high = Extent.of(values)
        return Extent(
            self.total + total, self.size + size, min(self.low, low), max(self.high, high)
        )

    def gap(self, value: float) -> float:
        """How many ranges it lies beyond them."""
        beyond = max(self.low - value, value - self.high)
        return beyond / (self.high - self.low) if self.low < self.high else 0.0


class _Cell(NamedTuple):
    """One value of an end row, beside the other rows of its column."""

    value: float
    others: Extent
    sample: Floats

    @property
    def is_near_total(self) -> bool:
        total, _, low, high = self.others
        allowed = min(_OF_THE_TOTAL * abs(total), _OF_THE_RANGE * (high - low))
        return bool(abs(self.value - total) < allowed)

    @property
    def is_exact_total(self) -> bool:
        """To the last digit, with digits enough that this is no chance."""
        enough = (d for d in range(_MOST_DECIMALS) if (self.sample.round(d) == self.sample).all())
        step = 10.0 ** -next(enough, _MOST_DECIMALS)
        is_fine = step < _CHANCE * self.sample.std() * np.sqrt(self.others.size)
        return bool(is_fine and np.isclose(self.value, self.others.total, rtol=1e-10, atol=0))

    def is_mean(self, error: float) -> bool:
        return bool(
            abs(self.value - self.others.total / self.others.size) < error * self.sample.std()
        )

    @property
    def is_other_summary(self) -> bool:
        """The standard deviation, the variance, the median, an extreme or the count."""
        spreads = [self.sample.std(ddof=ddof) for ddof in (0, 1)]
        known = [*spreads, *np.square(spreads), np.median(self.sample), *self.others[1:]]
        return bool(np.abs(np.array(known) - self.value).min() < _SUMMARY_ERROR * spreads[0])


def rows_of_data(
    values: list[Floats], labels: Any, lines: Ints, text: Lines, notices: list[str]
) -> Bools | slice:
    """All but summaries at either end, each of which must show by itself that it is one.

    `labels` are the cells of the first column if that holds text, or else of the dates. A row that
    is only far from the rest stops the reading.
    """
    n = len(lines)
    edge = max(n - _LAST_ROWS, 1)
    middles = [Extent.of(column[1:edge]) for column in values]
    samples = [column[1 : edge + 1 : edge // _SAMPLE + 1] for column in values]

    def cells(row: int, first: int, end: int) -> list[_Cell]:
        """Of one row, beside the other rows from `first` up to `end`. Empty for plain data."""
        others = [i for i in (0, *range(edge, end)) if i >= first and i != row]
        found = []
        for column, middle, sample in zip(values, middles, samples, strict=True):
            extent, sample = middle.joined(column[others]), np.append(sample[:-1], column[others])
            if np.isfinite(column[row]) and extent.size >= _FEWEST_ROWS:
                found.append(_Cell(column[row], extent, sample[np.isfinite(sample)]))
        is_quiet = not any(cell.value for cell in found)  # zeros are near the mean of any returns
        return [] if is_quiet or _is_like_its_neighbours(labels, row) else found

    skipped: list[int] = []
    words = _opening_words(text, lines[edge:]) if labels is None and n > edge else {}
    for row in range(edge, n):
        found = cells(row, 0, min([row, *skipped]))
        word = words.get(lines[row], "")
        is_named = _SUMMARY.fullmatch(word) or (skipped and _AFTER_A_SUMMARY.fullmatch(word))
        is_summary = _is_labelled_so(labels, row) or _is_summary(found, labels, row, row == n - 1)
        if is_named or is_summary or (skipped and _is_further_summary(found, labels, row)):
            skipped.append(row)
        elif skipped and found and labels is not None and dates.shape(labels[edge - 1]):
            raise ValueError(
                f"line {lines[row]} follows a total, and may not be data: {text.quote(lines[row])};"
                f" give --skip-last {text.count_from(lines[row])} to leave out the lines from there"
                " on, or --keep-ends to use them all"
            )
    end = min([n, *skipped])
    if skipped:
        which = listing([str(lines[row]) for row in skipped], _LAST_ROWS)
        notices.append(
            f"Skipped {plural(len(skipped), 'line')} {which} as totals or summaries:"
            f" {text.quote(lines[end])}. {_KEEP}"
        )
    if n and (_is_a_leading_total(labels) or _is_summary(cells(0, 1, end), None, 0)):
        notices.append(
            f"Skipped line {lines[0]} as a total or a mean: {text.quote(lines[0])}. {_KEEP}"
        )
        skipped.insert(0, 0)
    elif n and _is_far(cells(0, 1, end)):
        flags = f"--header {lines[0]} if it names the columns, --skip {lines[0]} if it is not data"
        raise _far_row(lines[0], text, flags)
    first = int(0 in skipped)
    if end > edge and _is_far(cells(end - 1, first, end)):
        flags = f"--skip-last {text.count_from(lines[end - 1])} to leave it out"
        raise _far_row(lines[end - 1], text, flags)
    if len(skipped) == first + n - end:
        return slice(first, end)  # which copies nothing
    return ~np.isin(np.arange(n), skipped)


def _opening_words(text: Lines, last: Ints) -> dict[int, str]:
    """What stands before the first number of these lines, where rows of data start with one."""
    found, start = {}, text.before_last(text.count_from(last[0])) + 1  # quicker than from the top
    for line in last.tolist():
        if opening := _OPENING.match(text.raw, text.after(line - last[0], start)):
            found[line] = opening[1].decode()
    return found


def _is_a_leading_total(labels: Any) -> bool:
    """A first row named "average" or "median" may well be data, so only a total counts."""
    return (
        labels is not None
        and bool(_TOTAL.fullmatch(labels[0]))
        and np.count_nonzero(labels == labels[0]) == 1
    )


def _is_like_its_neighbours(labels: Any, row: int) -> bool:
    """Whether its label has the form of the dates or codes near it, or recurs among them."""
    if labels is None or not labels[row]:
        return False
    near = [*labels[max(row - _LAST_ROWS, 0) : row], *labels[row + 1 : row + 1 + _LAST_ROWS]]
    shape = dates.shape(labels[row])
    if not shape:
        return labels[row] in near and not _SUMMARY.fullmatch(labels[row])
    return 2 * sum(dates.shape(each) == shape for each in near) >= len(near)


def _is_summary(cells: list[_Cell], labels: Any, row: int, is_last: bool = False) -> bool:
    is_unlabelled = (
        labels is not None and not labels[row] and all(labels[max(row - _LAST_ROWS, 0) : row])
    )
    near = sum(cell.is_near_total for cell in cells)
    if near > max(len(cells) / 2, 1):
        return True
    if is_last and len(cells) == 1 and cells[0].is_exact_total:
        return True
    stands_out = any(cell.is_near_total and cell.others.gap(cell.value) > 1 for cell in cells)
    if stands_out or (is_unlabelled and _is_far(cells)):
        return True
    error = _MEAN_ERRORS[min(max(len(cells), 1) + 2 * is_unlabelled, max(_MEAN_ERRORS))]
    return bool(cells) and all(cell.is_mean(error) for cell in cells)


def _is_further_summary(cells: list[_Cell], labels: Any, row: int) -> bool:
    if labels is not None and _AFTER_A_SUMMARY.fullmatch(labels[row]):
        return not _is_like_its_neighbours(labels, row)
    return bool(cells) and all(c.is_other_summary or c.is_mean(_SUMMARY_ERROR) for c in cells)


def _is_labelled_so(labels: Any, row: int) -> bool:
    """A word below dates, or one such as "average" if no other row has it, as a rating would."""
    if labels is None:
        return False
    label, before = labels[row], list(labels[max(row - _SAMPLE, 0) : row])
    is_word = not numbers.is_missing(label) and not any(map(str.isdigit, label))
    dated = [each for each in before[-2 * _LAST_ROWS :] if dates.is_date(each) or each.isdecimal()]
    is_below_dates = 2 * len(dated) > len(before[-2 * _LAST_ROWS :])
    if is_word and is_below_dates and not any(map(dates.shape, labels[row:])):
        return True
    if not _SUMMARY.fullmatch(label) or np.count_nonzero(labels == label) > 1:
        return False
    return not set(before) & set(labels[row + 1 :]) - {""}


def _is_far(cells: list[_Cell]) -> bool:
    limit = _FAR if len(cells) > 1 else _FAR_ALONE
    return 2 * sum(cell.others.gap(cell.value) > limit for cell in cells) > len(cells)


def _far_row(line: int, text: Lines, flags: str) -> ValueError:
    return ValueError(
        f"line {line} is far from all the others: {text.quote(line)}; give {flags}, or --keep-ends"
        " to use it"
    )
