"""Which columns date the rows: one, or several that each hold a part of the date."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._typing import Floats
from ...inputs.stamps import are_stamps, unix_unit
from . import dates, numbers
from .dates import Dates
from .form import Column
from .month_names import plain

NAMED_AS_TIME = re.compile(r"date|year|month|time|period|datum|fecha|дата|日期|日付|날짜", re.I)
LIKELY_YEARS = range(1800, 2201)  # that whole numbers may be, if no name says so
_YEAR = re.compile(r"(.*[ _.])?year|yr|yy(yy)?|jahr|annee|an[n]?o|jaar|rok|год|年[份度]?|[연년]도?")
_PARTS = {  # the names and the largest value of each, from the coarsest
    "quarter": (r"quarter|qtr|quartal|trimestre", 4),
    "month": (r"month|mon?|mm|mn|monat|mois|mese?|maand|месяц|月份?|월", 12),
    "week": (r"week|woche|kw|semaine|semana", 54),
    "day": (r"day|dd|dy|da|tag|jour|dia|giorno|dag|день|日|일", 31),
    "day of year": (r"doy", 366),
    "hour": (r"hour|hh|hr|stunde|heure|hora|時|时", 24),
    "minute": (r"minute|min|mm|mi|mn|分", 60),
    "second": (r"second|sec|ss", 60),
}
PACKED = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])([0-3]\d(\d\d){0,3})?")
_DOTTED_MONTH = re.compile(r"\d{4}\.\d\d|\d\d\.\d{4}")
# What a part with an unknown name must reach, or it may be the code of a firm or a site.
_FULL = {"month": 12, "day": 28, "hour": 23, "minute": 30}
_MOST_DIGITS = 20  # a Unix time in nanoseconds has fewer
_MOST_TURNS = 0.25  # for each row, of dates that are in order but for slips; shuffled ones make 2/3


def find(columns: list[Column]) -> dict[str, Column]:
    """By the part that each holds. Of several dates, the finest of those that are in order."""
    clocks = [{"clock": each} for each in columns if _mostly(_is_clock, each)][:1]
    named = _named_parts(columns)
    clocks += [{part: named[part] for part in ("hour", "minute", "second") if part in named}]
    clock = next((each for each in clocks if each.keys() & {"clock", "hour"}), {})
    candidates = []
    for column in columns:
        if holds_years(column):
            candidates.append(_with_year(column, columns, named))
        elif _may_hold_dates(column):
            candidates.append({"date": column})
        elif (values := whole_numbers(column)) and all(value in LIKELY_YEARS for value in values):
            parts = _with_year(column, columns, named)
            candidates += [parts] if len(parts) > 1 and _merit(parts)[:2] == (True, True) else []
    candidates += [each | clock for each in candidates if clock and each.keys() & {"date", "day"}]
    merits = list(map(_merit, candidates))
    return candidates[merits.index(max(merits))] if any(merits) else {}


def understood(cells: Mapping[str, Sequence[str]]) -> Dates | None:
    """From the cells of the columns that `find` gave."""

    def part(name: str, absent: int, read: Callable[[str], Any] = _whole) -> Any:
        return _each(read, cells[name]) if name in cells else absent

    seconds = np.nan_to_num(3600 * part("hour", 0) + 60 * part("minute", 0) + part("second", 0))
    seconds += part("clock", 0, lambda cell: dates.without_clock(cell)[1])
    if "date" in cells:
        found = _of_one_column(cells["date"])
        if found and found.is_calendar and len(cells) > 1:
            return found._replace(values=found.values + (1e6 * seconds).astype("timedelta64[us]"))
        return found
    year = part("year", 0)
    if len(cells) > 1:  # the year may be written only where it changes
        year = year[np.maximum.accumulate(np.where(np.isnan(year), 0, np.arange(len(year))))]
    if "month" in cells:
        month, day = part("month", 1, _month), part("day", 1)
    elif cells.keys() & {"day of year", "week"}:
        month, day = (
            1,
            part("day of year", 0) if "day of year" in cells else 7 * part("week", 0) - 6,
        )
    else:
        month, day = 3 * part("quarter", 1) - 2, 1
    year[year >= dates.YEARS.stop] = np.nan
    is_calendar = not (year < dates.YEARS.start).any()
    return Dates(dates.assembled(year, month, day, seconds), is_calendar)


def parts_of_dates(columns: list[Column]) -> list[Column]:
    """Those that are named as a month, a day and so on, if another holds years."""
    has_years = any(map(holds_years, columns))
    return [each for each in columns if has_years and _part_names(each)]


def whole_numbers(column: Column) -> list[int]:
    """Empty if it holds any other number. A word, such as "Total", is passed over."""
    bare = (numbers.without_flag(cell)[0] for cell in column.cells)
    if not column.numeric or any(not c.isdecimal() and numbers.is_quantity(c) for c in bare):
        return []
    return [value for value in map(_whole, column.cells) if value is not None]


def holds_years(column: Column) -> bool:
    values = whole_numbers(column) if _YEAR.fullmatch(plain(column.name)) else []
    is_certain = column.name.lower() in ("yy", "yr", "year")
    return bool(values) and (is_certain or all(value in dates.YEARS for value in values))


def holds_packed_dates(column: Column) -> bool:
    """Such as 202001 or 20200131."""
    values = whole_numbers(column)
    return bool(values) and all(PACKED.fullmatch(str(value)) for value in values)


def holds_stamps(column: Column) -> bool:
    if not column.numeric:
        return False
    wholes = (re.split(r"[.,]", cell)[0] for cell in column.cells)
    values = [int(each) for each in wholes if each.isdecimal() and len(each) < _MOST_DIGITS]
    return are_stamps(column.name, np.array(values, float))


def _may_hold_dates(column: Column) -> bool:
    if whole_numbers(column):
        is_named = bool(NAMED_AS_TIME.search(column.name))
        return is_named or holds_packed_dates(column) or holds_stamps(column)
    if column.numeric:
        return bool(NAMED_AS_TIME.search(column.name)) and all(
            _DOTTED_MONTH.fullmatch(cell) for cell in column.cells
        )
    return _mostly(dates.shape, column)


def _with_year(year: Column, columns: list[Column], named: dict[str, Column]) -> dict[str, Column]:
    """Its other parts go by their names or, failing that, follow it from coarse to fine."""
    months = (each for each in columns if not each.numeric and _mostly(_names_a_month, each))
    parts = {"year": year} | dict(zip(["month"], months, strict=False))
    parts |= {
        part: each for part, each in named.items() if part not in ("hour", "minute", "second")
    }
    if parts.keys() - {"year", "month"}:
        return parts | {part: each for part, each in named.items() if "hour" in named}
    trial, after = dict(parts), [each for each in columns if each.place > year.place]
    following = (each for each in after if each not in parts.values())
    missing = [part for part in _FULL if part not in parts]
    for part, column in zip(missing, following, strict=False):
        largest = max(whole_numbers(column), default=np.inf)
        if not is_repeated(trial) or largest > _PARTS[part][1]:
            break
        trial[part] = column
        if largest >= _FULL[part] and _merit(trial)[:2] == (True, True):
            parts = dict(trial)
    return parts


def is_repeated(parts: Mapping[str, Column]) -> bool:
    """Whether two of the first rows agree in all these columns."""
    rows = list(zip(*(each.cells for each in parts.values()), strict=False))
    return len(set(rows)) < len(rows)


def _named_parts(columns: list[Column]) -> dict[str, Column]:
    parts: dict[str, Column] = {}
    for column in columns:
        if part := next((each for each in _part_names(column) if each not in parts), None):
            parts[part] = column
    return parts


def _part_names(column: Column) -> list[str]:
    name = plain(column.name)
    return [
        part
        for part, (names, most) in _PARTS.items()
        if re.fullmatch(names, name) and max(whole_numbers(column), default=np.inf) <= most
    ]


def _merit(parts: Mapping[str, Column]) -> tuple[Any, ...]:
    """Whether in order, mostly distinct and of the calendar, and how many. Empty if no dates."""
    size = min(len(each.cells) for each in parts.values())
    found = understood({part: each.cells[:size] for part, each in parts.items()})
    if found is None:
        return ()
    distinct = len(np.unique(found.values))
    is_in_order = distinct > 1 and dates.turns(found.values) <= _MOST_TURNS * size
    return is_in_order, 2 * distinct > size, found.is_calendar, distinct


def _of_one_column(cells: Sequence[str]) -> Dates | None:
    first = next(filter(None, cells), "")
    if not first.isdecimal() or PACKED.fullmatch(first):
        return dates.parse(cells)
    counts = np.array([_whole(cell) for cell in cells], dtype="timedelta64[us]")
    known = counts[~np.isnat(counts)].astype(np.int64)
    if not len(known):
        return None
    if known.min() in dates.YEARS and known.max() <= LIKELY_YEARS[-1]:
        return understood({"year": cells})
    if unit := unix_unit(known):
        return Dates(counts.view(f"datetime64[{unit}]"), is_certain=False)
    return Dates(counts.view("datetime64[us]"), is_calendar=False)


def _whole(cell: str) -> int | None:
    cell = numbers.without_flag(cell)[0]
    return int(cell) if cell.isdecimal() and float(cell) < 2.0**63 else None


def _month(cell: str) -> int | None:
    text = plain(cell)
    number = re.fullmatch(r"m?(0?[1-9]|1[0-2]) ?[月월]?", text)
    return int(number[1]) if number else dates.month_in(text)


def _names_a_month(cell: str) -> bool:
    return (
        len(cell.split()) == 1 and not re.search(r"\d\W*\d\d|\d\W+\w", cell) and bool(_month(cell))
    )


def _is_clock(cell: str) -> bool:
    return ":" in cell and cell[0].isdigit() and not dates.without_clock(cell)[0]


def _mostly(holds: Callable[[str], Any], column: Column) -> bool:
    present = [cell for cell in column.cells if cell]
    return 2 * sum(bool(holds(cell)) for cell in present) > len(present)


def _each(read: Callable[[str], Any], cells: Sequence[str]) -> Floats:
    """NaN where `read` gives None."""
    known = {cell: read(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)
