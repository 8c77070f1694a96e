"""Recognising a column of dates in order, which makes a file a time series."""

from __future__ import annotations

import re
import warnings
from typing import Any

_NAMED_AS_TIME = re.compile(r"date|year|month|time|period", re.I)
# Text must show a year, or a day with its month: "3" or "May" alone could be any label.
_SHOWS_A_DATE = re.compile(r"\d{4}|\d[/.-]\d+[/.-]\d|\d.?[a-z]{3}|[a-z]{3}.{0,7}\d", re.I)
_QUARTER = re.compile(r"(\d{4})\W?Q([1-4])|Q([1-4])\W?(\d{4})", re.I)
_MONTH = re.compile(r"(\d{4})[M:](\d{1,2})", re.I)
_SHORT_YEARS = ("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y", "%b-%y")


def are_dates_in_order(name: str, cells: list[str]) -> bool:
    """Day first or month first: any reading that puts them in order, each once, will do."""
    import pandas as pd

    if all(cell.isdecimal() for cell in cells):  # years, 20200131, or a spreadsheet's day numbers
        return bool(_NAMED_AS_TIME.search(name)) and _in_order(pd.Index(map(int, cells)))
    if not _SHOWS_A_DATE.search(cells[0]):
        return False
    cells = [_as_month(cell) for cell in cells]
    readings: list[dict] = [{"format": "ISO8601"}, {"dayfirst": False}, {"dayfirst": True}]
    readings += [{"format": each} for each in _SHORT_YEARS]
    for reading in readings:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pandas remarks on each guess that it makes
            try:
                dates = pd.to_datetime(cells, utc=True, **reading)
            except (ValueError, OverflowError):
                continue
        if _in_order(dates):
            return True
    return False


def _in_order(index: Any) -> bool:
    return index.is_unique and (index.is_monotonic_increasing or index.is_monotonic_decreasing)


def _as_month(cell: str) -> str:
    """Statistical offices write quarters as 1959Q1, and months as 1959M01."""
    if quarter := _QUARTER.fullmatch(cell):
        return f"{quarter[1] or quarter[4]}-{3 * int(quarter[2] or quarter[3]):02}"
    if month := _MONTH.fullmatch(cell):
        return f"{month[1]}-{int(month[2]):02}"
    return cell
