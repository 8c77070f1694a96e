"""The cells of one column as dates and times.

ISO 8601 goes to pandas. Any other date is the numbers in it and perhaps the name of a month,
whatever stands between them. The whole column says which number is the day.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._typing import Floats, Ints
from .month_names import month_of, plain

YEARS = range(1000, 3000)  # the Persian and Buddhist years lie among them
_LAST_SHORT_YEAR = 2068  # as in POSIX
_LEAST_UNDERSTOOD = 0.8  # of the cells; with day and month exchanged, 0.4 of all dates are valid
_LONGEST = 60  # characters of a date with its weekday, time and zone
_LONGEST_FILLER = 2  # letters, as in "de"; a longer word beside a year may be an unknown month
_SHORTEST_DAY = 6  # characters, as in 1/2/20, after which a time of day is looked for first
_DAY = 86_400

# Text must show a year, or a day with its month: "3" or "May" alone could be any label.
_SHOWS_A_DATE = re.compile(
    r"\d{4}|\d\W{1,2}\d+\W{1,2}\d|\d.{0,2}[^\W\d_]{3}|[^\W\d_]{3}.{0,7}\d|\d[年년月월]"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_CLOCK = re.compile(
    r"(?<!\d)(\d\d?)[:h时時시] ?(\d\d)(?:[:分분] ?(\d\d(?:[.,]\d+)?)"
    r"(?: ?(?:utc|gmt)?([+-]\d\d):?(\d\d))?)?(?![\d:])"
)
_HALF_OF_DAY = re.compile(r"(?<![a-z])(?:(p\.? ?m)|a\.? ?m)\b|(下午|午後|오후)|上午|午前|오전")
_PACKED = re.compile(r"(?<!\d)([12]\d{3})(\d\d)(\d\d)?(?:t?(\d\d)(\d\d)?(\d\d)?)?(?!\d)")
_QUARTER = re.compile(
    r"(?<![a-z])(?:q|qtr|t|k) ?0?([1-4])(?!\d)|(?<!\d)([1-4])(?:[qt](?![a-z])|季度|분기)"
)
_WEEK = re.compile(r"(?<![a-z])(?:w|kw|wk|week) ?(\d\d?)(?!\d)")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")


class Dates(NamedTuple):
    values: NDArray[np.datetime64]  # NaT where a cell is blank or not understood
    is_calendar: bool = True  # otherwise they are counts, which give only an order
    is_certain: bool = True  # whether they can be read in only one way


def is_date(cell: str) -> bool:
    """Whether it looks like one, understood or not."""
    return len(cell) <= _LONGEST and bool(_SHOWS_A_DATE.search(cell)) and not cell.isdecimal()


def shape(label: str) -> str:
    """The same for 3 May 2020 and 14 June 2021, or for s9 and s10. Blank if it has no digit."""
    found = re.sub(r"\d", "9", re.sub(r"[^\W\d_]+\.?", "a", label))
    return re.sub(r"(?<!9)9{1,3}(?!9)", "9", found) if "9" in found else ""


def steps(values: NDArray[np.datetime64]) -> Ints:
    """From each date that is there to the next."""
    counts: Ints = values[~np.isnat(values)].astype(np.int64)
    return np.diff(counts)


def turns(values: NDArray[np.datetime64]) -> int:
    """How often they change direction."""
    signs = np.sign(steps(values))
    return int(np.count_nonzero(np.diff(signs[signs != 0])))


def parse(cells: Sequence[str]) -> Dates | None:
    """Of the readings that understand most cells, the one in the best order and the most even."""
    import pandas as pd

    present = [cell for cell in cells if cell]
    if present and _ISO.match(present[0]):
        times = pd.to_datetime(pd.Index(cells), format="ISO8601", utc=True, errors="coerce")
        if np.count_nonzero(times.notna()) == len(present):
            return Dates(times.tz_localize(None).to_numpy())
    if not present:
        return None
    texts, seconds = zip(*map(without_clock, cells), strict=True)
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    fields = list(map(_fields, distinct))
    orders = ("dmy", "mdy", "ymd") if "." in present[0] else ("mdy", "dmy", "ymd")
    parts = [np.array([_parts(each, order) for each in fields])[codes] for order in orders]
    counts = [np.count_nonzero(~np.isnan(each[:, 0])) for each in parts]
    if max(counts) < _LEAST_UNDERSTOOD * len(present):
        return None
    parts = [each for each, count in zip(parts, counts, strict=True) if count == max(counts)]
    readings = [assembled(y, m, d, np.fmax(s, 0) + seconds) for y, m, d, s in (p.T for p in parts)]
    best = min(readings, key=lambda each: (turns(each), _unevenness(each)))
    rivals = [each for each in readings if not np.array_equal(each, best, equal_nan=True)]
    if any(turns(r) == 0 and np.sign(steps(r)) @ np.sign(steps(best)) < 0 for r in rivals):
        return None
    is_short = bool(np.nanmin(parts[0][:, 0]) < YEARS[0])
    if is_short and turns(best) and np.median(np.abs(steps(best))) >= 1e6 * 365 * _DAY:
        return None  # they are days without a year, such as Dec 05
    forms = {(len(numbers), month is None) for numbers, month in fields if numbers}
    return Dates(best, is_certain=not rivals and not is_short and len(forms) == 1)


def assembled(
    year: Floats, month: Floats | int, day: Floats | int, seconds: Floats | int
) -> NDArray[np.datetime64]:
    """NaT where a part is NaN. A year of two digits takes the century nearest the row before."""
    year, is_short = year.copy(), year < 100
    if is_short.any():
        running = np.unwrap(year[is_short], period=100)
        year[is_short] = running + (_LAST_SHORT_YEAR - running.max()) // 100 * 100
    months = (12 * (year - 1970) + month - 1).astype("timedelta64[M]")
    rest = np.round(1e6 * (_DAY * (day - 1) + seconds) + 0 * year).astype("timedelta64[us]")
    return (np.datetime64("1970-01") + months).astype("datetime64[us]") + rest


def without_clock(cell: str) -> tuple[str, float]:
    """The rest of a cell, in `plain` letters, and its time of day in seconds."""
    text = plain(cell) if len(cell) <= _LONGEST else ""
    found = _CLOCK.search(text, _SHORTEST_DAY) or _CLOCK.match(text)
    if not found:
        return text, 0.0
    hour, minute, second, zone, zone_minutes = found.groups("0")
    text, hours = f"{text[: found.start()]} {text[found.end() :]}".strip(), int(hour)
    if half := _HALF_OF_DAY.search(text):
        text, hours = text.replace(half[0], "").strip(), hours % 12 + 12 * any(half.groups())
    minutes = 60 * (hours - int(zone)) + int(minute) - int(zone[0] + zone_minutes)
    return text, 60 * minutes + float(second.replace(",", "."))


def month_in(text: str) -> int | None:
    """That `plain` text names, or with which the quarter that it names begins."""
    if quarter := _QUARTER.search(text):
        return 3 * int(quarter[1] or quarter[2]) - 2
    return next(filter(None, map(month_of, reversed(_TOKEN.findall(text)))), None)


def _fields(text: str) -> tuple[list[str], int | None]:
    """The numbers of a date, and its month if that is named. No numbers if it is no date."""
    text = _PACKED.sub(lambda found: " ".join(filter(None, found.groups())), text)
    month, week = month_in(text), _WEEK.search(text)
    tokens = _TOKEN.findall(_WEEK.sub(" ", _QUARTER.sub(" ", text)))
    numbers = [each for each in tokens if each.isdecimal()]
    words = [each for each in tokens if not each.isdecimal() and not month_of(each)]
    if week and len(numbers) == 1 and int(numbers[0]) in YEARS:
        monday = datetime.date.fromisocalendar(int(numbers[0]), 1, 1)
        return str(monday + datetime.timedelta(weeks=int(week[1]) - 1)).split("-"), None
    if len(numbers) == 3 and month and month_of(tokens[0]):
        month = None  # a weekday, such as "mar." for mardi
    if len(numbers) + bool(month) > 2:
        return numbers, month
    if len(numbers) + bool(month) == 2 and all(len(word) <= _LONGEST_FILLER for word in words):
        return numbers if month or max(map(len, numbers)) == 4 else [], month
    return numbers if words in (["fy"], ["年"], ["년"], ["年度"]) else [], None


def _parts(fields: tuple[list[str], int | None], order: str) -> tuple[float, ...]:
    """Year, month, day and seconds, or NaN. The `order` settles what the fields leave open."""
    numbers, month = fields
    roles = "ymd" if numbers and len(numbers[0]) == 4 else order
    roles = roles.replace("m", "") if month else roles
    for finest in "dm":
        roles = roles.replace(finest, "") if len(numbers) < len(roles) else roles
    found = dict(zip(roles, numbers, strict=False))
    try:
        year, month, day = int(found["y"]), month or int(found.get("m", 1)), int(found.get("d", 1))
        clock = datetime.time(*map(int, numbers[len(roles) :][:3]))  # type: ignore[arg-type]
        datetime.date(year if len(found["y"]) != 2 else 2000 + year, month, day)
    except (KeyError, ValueError, OverflowError):
        return (np.nan,) * 4
    if len(found["y"]) != 2 and year not in YEARS:
        return (np.nan,) * 4
    return year, month, day, 3600 * clock.hour + 60 * clock.minute + clock.second


def _unevenness(values: NDArray[np.datetime64]) -> float:
    """The longest step over the usual one: 1/1, 1/2, ... over several years are months."""
    sizes = np.abs(steps(values))
    return round(sizes.max() / np.median(sizes[sizes > 0])) if sizes.any() else 0.0
