"""Putting rows oldest first, for whatever depends on their order. A doubt stops the run."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from ..._typing import Ints
from ...inputs.stamps import UNIX_SECONDS
from ...presentation.phrases import counted
from . import dates, timeline
from .columns import MOST_GROUPS
from .form import Column, quoted
from .month_names import month_of, plain

if TYPE_CHECKING:
    from .reader import LoadedFile

Order: TypeAlias = Literal["oldest-first", "newest-first"]
_REVERSED = "The newest row came first, so the order was reversed."
_STEADY = 0.75  # of the moves go one way, as do weekly days of the month; by chance, half do
_FEWEST_MOVES = 3  # that show a direction; with fewer, a month may just have wrapped round
_EVEN = 0.1  # of a step, by which months differ in length
_MOST_REPEATS = 0.25  # of the rows of one series; two series over the same dates repeat half
_STRAY = 3  # times the longest other step; a date so far beyond the rest is probably mistyped
_DAY_WITHIN = re.compile(r"(?<!\d)(1[89]|20)\d\d(?!\d)|\d[/.-]\d+[/.-]\d")
_NAMED_AS_DATE = re.compile(r"date|datum|fecha", re.I)


def direction(reading: LoadedFile, rows: Ints) -> int:
    """1 if the dates of these rows rise and -1 if they fall, each occurring once, or else 0."""
    if reading.dates is None:
        return 0
    values = reading.dates.values[rows[reading.has_data[rows]]]
    steps = dates.steps(values)
    return 0 if np.isnat(values).any() else int((steps > 0).all()) - int((steps < 0).all())


def oldest_first(reading: LoadedFile, rows: Ints, stated: Order | None) -> Ints:
    """The `rows`, which are places in the table, in the order of time."""
    notices, found = reading.notices, direction(reading, rows)
    if stated:
        sign = 1 if stated == "oldest-first" else -1
        against = ", though their dates run the other way" if found == -sign else ""
        notices.append(f"Took the rows as {stated.replace('-', ' ')}, as asked{against}.")
        return rows[::sign]
    if found or len(rows) < 2:
        notices.extend([_REVERSED] if found < 0 else [])
        return rows[:: found or 1]
    if (
        reading.dates
        and reading.dates.is_calendar
        and dates.steps(reading.dates.values[rows]).any()
    ):
        return _by_untidy_dates(reading, rows, reading.dates)
    _refuse_other_times(reading.columns, reading.groups)
    notices.append(
        "No dates give the order, so the rows were taken as oldest first; if they are not, give"
        " --order newest-first."
    )
    return rows


def _by_untidy_dates(reading: LoadedFile, rows: Ints, found: dates.Dates) -> Ints:
    """Some of them are blank, repeated or out of order."""
    import pandas as pd

    times = pd.Index(found.values[rows])
    is_again = times.duplicated() & times.notna()
    if is_again.any():
        first = reading.place(rows[is_again][0])
        if panel := _panel_column(reading):
            raise ValueError(
                f"{first} repeats a date, as there are several series; give --by {panel.name!r}"
            )
        table = reading.table.iloc[rows].set_axis(times).reset_index(allow_duplicates=True)
        if not table.duplicated().to_numpy()[is_again].all():
            if is_again.mean() > _MOST_REPEATS and dates.turns(times.to_numpy()) > 1:
                raise ValueError(
                    f"{first} repeats a date, as do many rows; give --by with the column that tells"
                    " the series apart"
                )
            return _as_they_stand(reading, rows, found, f"{first} repeats a date")
        reading.notices.append(
            f"Left out {counted(int(is_again.sum()), 'row')} with the date and the values of an"
            f" earlier one, from {first} on."
        )
        rows = rows[~is_again]
    if sign := direction(reading, rows):
        reading.notices.extend([_REVERSED] if sign < 0 else [])
        return rows[::sign]
    if (is_blank := np.isnat(found.values[rows])).any():
        fault = f"{reading.place(rows[is_blank][0])} has no date that can be read"
        return _as_they_stand(reading, rows, found, fault)
    return _sorted(reading, rows, found)


def _as_they_stand(reading: LoadedFile, rows: Ints, found: dates.Dates, fault: str) -> Ints:
    """Dates that cannot be sorted may still never fall, as those of trades within a second."""
    steps = dates.steps(found.values[rows])
    if (steps < 0).any():
        raise ValueError(f"{fault}, so the order of the rows is not known; {_advice(steps)}")
    _refuse_other_times(reading.columns, [*reading.groups, *reading.date_columns.values()])
    reading.notices.append(f"Kept the rows in their order, oldest first, though {fault}.")
    return rows


def _sorted(reading: LoadedFile, rows: Ints, found: dates.Dates) -> Ints:
    values = found.values[rows]
    steps, order = dates.steps(values), np.argsort(values)
    sign, advice = _usual_sign(steps), _advice(steps)
    gaps = dates.steps(values[order])
    for end, others in ((0, gaps[1:]), (-1, gaps[:-1])):
        if gaps[end] > _STRAY * others.max():
            raise ValueError(
                f"{reading.place(rows[order[end]])} is dated far from the others, and the rows are"
                f" out of order; {advice}"
            )
    fault = f"{reading.place(rows[1 + np.argmax(sign * steps < 0)])} is out of order"
    if not found.is_certain and np.abs(order[::sign] - np.arange(len(rows))).max() > 1:
        raise ValueError(f"{fault}, and the dates can be read in more than one way; {advice}")
    reading.notices.append(
        f"Sorted the rows by date, as {fault}; --order takes them as they stand."
    )
    return rows[order]


def _usual_sign(steps: Ints) -> int:
    return 1 if np.sign(steps).sum() >= 0 else -1


def _advice(steps: Ints) -> str:
    order = "oldest-first" if _usual_sign(steps) > 0 else "newest-first"
    return f"correct it or, if the rows are in order as they stand, give --order {order}"


def _panel_column(reading: LoadedFile) -> Column | None:
    """One within whose groups no date is repeated, if most are repeated in the whole."""
    parts = reading.date_columns
    keys = Counter(zip(*(each.cells for each in parts.values()), strict=False))
    if reading.groups or 2 * sum(count > 1 for count in keys.values()) < len(keys):
        return None
    for column in sorted(reading.columns, key=lambda each: each.numeric):
        few = len(set(column.cells)) <= min(MOST_GROUPS, len(column.cells) / 2)
        if few and not timeline.is_repeated({**parts, "group": column}):
            return column
    return None


def _refuse_other_times(columns: list[Column], passed_over: list[Column]) -> None:
    for column in columns:
        if column not in passed_over and (doubt := _doubt(column)):
            raise ValueError(
                f"column {column.name!r} {doubt}: {quoted(column.cells[:3])}. The order of the rows"
                " is not known; give --order newest-first or --order oldest-first"
            )


def _doubt(column: Column) -> str | None:
    """Why it may date the rows otherwise than oldest first, judged by the numbers in its cells."""
    cells = [cell for cell in column.cells if cell]
    fields = [_numbers_in(cell, column.numeric) for cell in cells]
    is_dated = bool(_NAMED_AS_DATE.fullmatch(column.name)) or (
        not column.numeric and 2 * sum(bool(_DAY_WITHIN.search(c)) for c in cells) > len(cells)
    )
    is_time = (
        is_dated or timeline.NAMED_AS_TIME.search(column.name) or timeline.holds_stamps(column)
    )
    rises = False
    for j in range(max(map(len, fields), default=0)):
        values = [each[j] for each in fields if j < len(each)]
        moves = np.array([b - a for a, b in pairwise(values) if a != b])
        is_year = all(value in timeline.LIKELY_YEARS for value in values)
        if len(moves) < _FEWEST_MOVES and not (is_year and len(moves)):
            continue
        falls, is_stamp = moves < 0, min(values) > UNIX_SECONDS[0]
        if (
            column.numeric
            and not is_time
            and not ((is_year or is_stamp) and falls.mean() >= _STEADY)
        ):
            falls &= np.isclose(moves, np.median(moves), rtol=_EVEN, atol=0)  # a countdown
        if falls.mean() >= _STEADY:
            return "looks like dates or times that run backward"
        rises |= bool((moves > 0).mean() >= _STEADY)
    is_unread = is_dated and not rises and 2 * len(set(cells)) > len(cells)
    return "looks like dates, which cannot be put in order" if is_unread else None


def _numbers_in(cell: str, is_one: bool) -> list[float]:
    """With the names of months as numbers."""
    if is_one:
        number = re.match(r"-?\d{1,20}([.,]\d+)?", cell)
        return [float(number[0].replace(",", "."))] if number else []
    tokens = re.findall(r"\d{1,20}|[^\W\d_]+", plain(cell))
    found = (float(each) if each.isdecimal() else month_of(each) for each in tokens)
    return [-each if cell.endswith(" ago") else each for each in found if each is not None]
