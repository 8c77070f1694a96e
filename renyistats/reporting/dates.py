"""The dates in a column of a data frame, or in several."""

from __future__ import annotations

import re
from itertools import takewhile
from typing import TYPE_CHECKING

from ..inputs.stamps import are_stamps, unix_unit

if TYPE_CHECKING:
    import pandas as pd

_YEAR, _YEARS = re.compile(r"(?i)^(\w*[ _.])?(year|yr|time)$"), (1000, 2200)
_DAYS = (18000101, 22001231)  # written as whole numbers
_NAMED_AS_DATE = re.compile(r"(?i)^(\w*[ _.])?(date|datetime|timestamp|datum|fecha)$")
_ISO_DATE = r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d.*)?)?"
_ZONE = r"(?<=:\d\d)(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$"
_PARTS = ("year", "month", "day", "hour", "minute")


def times_in(column: pd.Series) -> pd.Series | None:
    """Dates, periods, ISO's text or digits, or years or Unix times in a column so named."""
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if pd.api.types.is_datetime64_any_dtype(column):
        return (
            _local(column.dt.tz_localize(None), column.dt.tz_convert(None))
            if column.dt.tz
            else column
        )
    if pd.api.types.is_numeric_dtype(column):
        present, name = column.dropna(), str(column.name)
        if len(present) and present.between(*_DAYS).all():
            digits = column.astype(float).map("{:.10g}".format)
            days = pd.to_datetime(digits, format="%Y%m%d", errors="coerce")
            return days if days.count() == len(present) else None
        if are_stamps(name, values := present.to_numpy(float)) and (unit := unix_unit(values)):
            return pd.to_datetime(column, unit=unit)
        runs_one_way = present.is_monotonic_increasing or present.is_monotonic_decreasing
        is_a_duration = name.lower().endswith("time") and not runs_one_way  # R's years are "time"
        if is_a_duration or not (_YEAR.match(name) and present.between(*_YEARS).all()):
            return None
        years = column.astype(float)
        starts = (years.fillna(1970).to_numpy() // 1 - 1970).astype(int).astype("datetime64[Y]")
        within = pd.to_timedelta(years % 1 * 365.25, "D").dt.round("D").astype("timedelta64[s]")
        return pd.Series(starts.astype("datetime64[s]"), column.index) + within
    texts = column.dropna().astype(str)
    if not len(texts) or not texts.str.fullmatch(_ISO_DATE).all():
        return None
    zoned = column.astype("string")
    local, universal = (
        pd.to_datetime(each, format="ISO8601", errors="coerce", utc=True).dt.tz_localize(None)
        for each in (zoned.str.replace(_ZONE, r"\1", regex=True), zoned)
    )
    return _local(local, universal) if universal.count() == len(texts) else None


def may_hold_dates(numbers: pd.Series) -> bool:
    """Whether they probably date the rows, even if `times_in` cannot say how."""
    name = str(numbers.name)
    return bool(_NAMED_AS_DATE.match(name)) or are_stamps(name, numbers.to_numpy(float))


def with_whole_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """With one column in place of the year, the month and any finer part, if no other has dates."""
    import pandas as pd

    names = {str(name).lower(): name for name in frame.select_dtypes("number")}
    parts = {part: frame[names[part]] for part in takewhile(names.__contains__, _PARTS)}
    if len(parts) < 2 or times_in(parts["year"]) is None:
        return frame
    others = [
        frame.index.to_series(),
        *(frame[name] for name in frame.select_dtypes(exclude="number")),
    ]
    if any(times_in(each.astype(object)) is not None for each in others):
        return frame
    numbers = pd.DataFrame({"day": 1} | parts).astype(float)
    dates = pd.to_datetime(numbers, errors="coerce")
    if dates.count() < len(numbers.dropna()):
        return frame
    used = [names[part] for part in parts]
    return frame.drop(columns=used).assign(**{", ".join(map(str, used)): dates})


def _local(times: pd.Series, universal: pd.Series) -> pd.Series:
    """Local time, unless it orders the rows otherwise, as it does when the clocks go back."""
    return times if times.rank().equals(universal.rank()) else universal
