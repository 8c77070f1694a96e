"""Rows in order of time, and the returns of prices."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..sampling import screening
from .dataset import Dataset
from .dates import may_hold_dates
from .words import joined

if TYPE_CHECKING:
    import pandas as pd

# Successive prices are nearly equal. Measurements that are sorted into groups also seem to wander,
# but each row lies about as far from the last as the group is wide.
_SMALL_STEP, _SMALL_CHANGE = 0.35, 0.05  # of the spread, and of the level
# Returns are about 0 on average, in spreads, and each is hardly correlated with the last.
_NEAR_ZERO, _NO_MEMORY, _ERRORS = 0.3, 0.3, 3
_WIDEST_RETURNS = 0.1  # a standard deviation; returns that vary more are known by their name
_NAMED_AS_RETURNS = r"(?i)return|(?<![a-z])rets?(?![a-z])"
_FEWEST_ROWS = 10
ASSUMED_ORDER = "No dates were found, so the rows were taken as oldest first."
_LIKE_A_DATE = (
    r"(?i).*(\d+[-/.]\d+[-/.]\d+|(?<![\d.])(1[89]|20)\d\d(?![\d.])"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*\d).*"
)


def in_order_of_time(data: Dataset, serial: bool | None) -> Dataset:
    """Oldest first, if the dates run one way or the values are prices."""
    if (times := data.times) is not None and times.is_unique and times.notna().all():
        ordered = data.rows(np.argsort(times.to_numpy()))
        if times.is_monotonic_increasing:
            data = replace(data, is_series=True)
        elif times.is_monotonic_decreasing or serial or like_prices(ordered):
            data = replace(ordered, is_series=True).noting("The rows were put oldest first.")
    if data.times is not None:
        times = data.times.dropna()
        is_told = times.nunique() > 1 or len(data.frame) < 2
        data = replace(data, is_oldest_first=is_told and times.is_monotonic_increasing)
    is_series = data.is_series if serial is None else serial
    return replace(data, is_series=is_series and len(data.frame) >= _FEWEST_ROWS)


def like_prices(data: Dataset) -> list[str]:
    """The positive columns that wander by small steps, if at least half of the columns do."""
    values, found = data.values.dropna().to_numpy(), []
    if len(values) < _FEWEST_ROWS or data.sides is not None:
        return []
    for j, walks in screening.wandering_columns(values):
        column, steps = values[:, j], np.diff(values[:, j])
        is_sorted = ((steps >= 0).all() or (steps <= 0).all()) and not data.is_series
        step = np.median(np.abs(steps))
        is_small = 0 < step < min(_SMALL_STEP * column.std(), _SMALL_CHANGE * np.median(column))
        if column.min() > 0 and is_small and walks and not is_sorted:
            found.append(data.measurements[j])
    return found if 2 * len(found) >= len(data.measurements) else []


def wandering(data: Dataset) -> list[str]:
    values = data.values.dropna().to_numpy()
    found = screening.wandering_columns(values) if data.is_series and len(values) > 2 else []
    return [data.measurements[each.column] for each in found]


def with_returns(data: Dataset, names: list[str]) -> Dataset:
    """The log returns of these columns, in place of all the measurements."""
    if not data.is_oldest_first:
        _check_order_is_unknown(data)
        data = data.noting(ASSUMED_ORDER)
    is_positive = (data.frame[data.measurements].fillna(1) > 0).all()
    changes = data.frame[data.measurements].pct_change(fill_method=None).abs().median()
    names = [
        name
        for name in data.measurements
        if name in names or (is_positive[name] and changes[name] < _SMALL_CHANGE)
    ]
    if others := [repr(name) for name in data.measurements if name not in names]:
        data = data.noting(
            f"Left out the columns that do not behave like prices: {joined(others)}."
        )
    if (is_priced := data.frame[names].notna().any(axis=1)).any():  # as weekends are not
        data = data.rows(np.flatnonzero(is_priced))
    frame, prices = data.frame.copy(), data.frame[names]
    frame[names] = prices.transform(np.log).diff()
    data = replace(data, frame=frame, measurements=names, prices=prices, are_log_returns=True)
    data = replace(data, is_series=True).rows(slice(1, None))
    data = replace(data, quantity="returns" if _have_no_memory(data.values) else "changes")
    return data.noting("Took the log return from each row to the next, which leaves out the first.")


def like_returns(data: Dataset) -> bool:
    values = data.values.dropna()
    if not data.is_series or data.period == "year" or values.empty:
        return False
    is_centred = (values.mean().abs() < _NEAR_ZERO * values.std()).all()
    return bool(is_centred and _have_no_memory(values) and _are_fractions_or_named(values))


def _have_no_memory(values: pd.DataFrame) -> bool:
    """The changes of a price cannot be foreseen, unlike those of a population or of output."""
    limit = max(_NO_MEMORY, _ERRORS / np.sqrt(len(values)))
    return bool((values.apply(lambda column: column.autocorr()).abs() < limit).all())


def _are_fractions_or_named(values: pd.DataFrame) -> bool:
    are_fractions = values.abs().max().max() < 1 and values.std().max() < _WIDEST_RETURNS
    return bool(are_fractions or values.columns.str.contains(_NAMED_AS_RETURNS).any())


def _check_order_is_unknown(data: Dataset) -> None:
    """Dates that were not understood, or not in order, could reverse the sign of every return."""
    if data.times is not None:
        wrong = data.times.duplicated() | data.times.isna()
        raise ValueError(
            "the data look like prices, but their order is not known: the date of"
            f" {data.row_name(int(wrong.argmax()))} is repeated or missing. Correct that row or, if"
            " several series are stacked, name the column that labels them"
        )
    others = data.frame.drop(columns=data.measurements + data.ratings).reset_index()
    for name, column in others.dropna(axis=1, how="all").items():
        cells = column.dropna()
        if column.dtype.kind in "iuf":
            is_in_doubt = may_hold_dates(cells) and not cells.is_monotonic_increasing
        else:
            is_in_doubt = cells.nunique() > 1 and all(cells.astype(str).str.match(_LIKE_A_DATE))
        if is_in_doubt:
            raise ValueError(
                f"the data look like prices, but their order is not known: {name!r} holds values"
                f" such as {str(cells.iloc[0])!r}. Convert it to dates"
            )
