"""Recognising a column of dates in order, which makes a file a time series."""

from __future__ import annotations

import contextlib
import re
import warnings
from typing import Any

_NAMED_AS_TIME = re.compile(r"date|year|month|time|period", re.I)
# Text must show a year, or a day with its month: "3" or "May" alone could be any label.
_SHOWS_A_DATE = re.compile(r"\d{4}|\d[/.-]\d+[/.-]\d|\d.?[a-z]{3}|[a-z]{3}.{0,7}\d", re.I)
_QUARTER = re.compile(r"(\d{4})\W?Q([1-4])|Q([1-4])\W?(\d{4})", re.I)
_MONTH = re.compile(r"(\d{4})[M:](\d{1,2})", re.I)
_PACKED = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?")
_FIRST_ROWS = 200
_SHORT_YEARS = ("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y", "%b-%y")


def is_date(cell: str) -> bool:
    return bool(_SHOWS_A_DATE.search(cell)) and not cell.isdecimal()


def look_like_dates(name: str, cells: list[str]) -> bool:
    """Whole numbers count if they are named so, or are like 202001 or 20200131."""
    present = [cell for cell in cells if cell]
    if all(cell.isdecimal() for cell in present):
        return bool(
            present and (_NAMED_AS_TIME.search(name) or all(map(_PACKED.fullmatch, present)))
        )
    return sum(map(is_date, present)) > len(present) / 2


def direction(cells: list[str]) -> int:
    """1 if the dates rise and -1 if they fall, each occurring once, and otherwise 0.

    Day first or month first: any reading that puts them in order will do.
    """
    import pandas as pd

    if all(cell.isdecimal() for cell in cells):
        return _direction(pd.Index(map(int, cells)))
    if _as_month(cells[0]) != cells[0]:
        cells = [_as_month(cell) for cell in cells]
    readings: list[dict] = [{"format": "ISO8601"}, {"dayfirst": False}, {"dayfirst": True}]
    readings += [{"format": each} for each in _SHORT_YEARS]
    for reading in readings:
        with warnings.catch_warnings(), contextlib.suppress(ValueError, OverflowError):
            warnings.simplefilter("ignore")  # pandas remarks on each guess that it makes
            # A reading that fails on the first rows is not tried on a million.
            if _direction(pd.to_datetime(cells[:_FIRST_ROWS], utc=True, **reading)) and (
                found := _direction(pd.to_datetime(cells, utc=True, **reading))
            ):
                return found
    return 0


def _direction(index: Any) -> int:
    return index.is_unique * (int(index.is_monotonic_increasing) - index.is_monotonic_decreasing)


def _as_month(cell: str) -> str:
    """Statistical offices write quarters as 1959Q1, and months as 1959M01."""
    if quarter := _QUARTER.fullmatch(cell):
        return f"{quarter[1] or quarter[4]}-{3 * int(quarter[2] or quarter[3]):02}"
    if month := _MONTH.fullmatch(cell):
        return f"{month[1]}-{int(month[2]):02}"
    return cell
