"""Whether a column of labels explains the data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..estimators import mutual_information
from ..presentation.phrases import counted
from . import series
from .dataset import MOST_LABELS, Dataset, dataset_of

if TYPE_CHECKING:
    import pandas as pd

# Nats: as much as a label shares with one normal variable if it accounts for a third of its
# variance. Groups closer than that overlap too much to be seen in a plot.
_EXPLAINS = 0.2
_WORTH_A_MENTION = 0.1
_MOST_GROUPS = 8  # that are reported on without being asked for
_FEWEST_ROWS, _ROWS_PER_COLUMN = 20, 3  # in a group, for a fit to say anything
_IN_LARGE_GROUPS = 0.8  # of the rows
_MOST_COLUMNS, _MOST_ROWS = 12, 5000  # that the information is estimated from


class Explanation(NamedTuple):
    label: str
    information: float
    shares: pd.Series  # of each variable's variance that lies between the groups, largest first

    @property
    def is_strong(self) -> bool:
        return self.information >= _EXPLAINS


def variables(data: Dataset) -> list[str]:
    return data.ratings + data.measurements if data.is_mostly_ratings else data.measurements


def candidates(data: Dataset) -> list[str]:
    """A short list of codes may be labels, unless the table is made of such lists."""
    return data.labels + ([] if data.is_mostly_ratings else data.ratings)


def best_label(data: Dataset) -> Explanation | None:
    """The most telling of those that make a few groups, large enough to report on."""
    fewest, found = max(_FEWEST_ROWS, _ROWS_PER_COLUMN * len(data.measurements)), []
    complete = data.frame.dropna(subset=data.measurements)
    for label in candidates(data):
        sizes = complete[label].value_counts()
        large = sizes[sizes >= fewest]
        if 1 < len(large) <= _MOST_GROUPS and large.sum() >= _IN_LARGE_GROUPS * len(complete):
            found.append(explanation(data, label))
    return max(found, key=lambda each: each.information, default=None)


def label_of_stacked_prices(data: Dataset) -> str | None:
    """One within whose groups the values are prices and no date repeats, unlike in the whole."""
    times = data.times
    if series.like_prices(data) if times is None else times.dropna().is_unique:
        return None
    for label in candidates(data):
        parts = split(data, label).values()
        largest = series.in_order_of_time(max(parts, key=lambda part: len(part.frame)), None)
        if (times is None or largest.is_series) and series.like_prices(largest):
            return label
    return None


def holds_prices_to_order(table: pd.DataFrame) -> bool:
    """Stacked prices with dates are not among them, as the report orders each series itself."""
    data = dataset_of(table)
    if label_of_stacked_prices(data):
        return data.times is None
    return bool(series.like_prices(data))


def second_label(data: Dataset, first: str) -> Explanation | None:
    """The label that tells most within the groups of the first, if it tells much."""
    found = [explanation(data, label, [first]) for label in candidates(data) if label != first]
    best = max(found, key=lambda each: each.information, default=None)
    return best if best and best.information >= _WORTH_A_MENTION else None


def explanation(data: Dataset, label: str, given: Sequence[str] = ()) -> Explanation:
    frame = data.frame.dropna(subset=[label, *given])
    values, keys = frame[variables(data)], frame[[*given, label]].astype(str)

    def within(names: Sequence[str]) -> pd.Series:
        by = [keys[name].to_numpy() for name in names] or np.zeros(len(keys))
        return ((values - values.groupby(by).transform("mean")) ** 2).sum()

    shares = (1 - within([*given, label]) / within(given)).fillna(0).sort_values(ascending=False)
    telling = values[shares.index[:_MOST_COLUMNS]]
    rows = np.flatnonzero(telling.notna().all(axis=1))
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    x, keys = telling.iloc[rows], keys.iloc[rows]
    try:
        information = mutual_information(x, keys[label], keys[list(given)], serial=False)
    except (ValueError, TypeError):  # too few rows are complete, or they are of one group
        information = 0.0
    return Explanation(label, information, shares)


def check_size(group: Dataset) -> None:
    rows, fewest = len(group.values.dropna()), _ROWS_PER_COLUMN * (len(group.measurements) + 2)
    if rows < fewest:
        raise ValueError(f"it has {counted(rows, 'complete row')}, where a fit needs {fewest}")


def split(data: Dataset, label: str) -> dict[str, Dataset]:
    """In the order in which the labels first occur."""
    codes, names = data.frame[label].factorize()
    if not 0 < len(names) <= MOST_LABELS:
        raise ValueError(f"by: {label!r} has {len(names):,} groups; it may have 1 to {MOST_LABELS}")
    return {
        name_of(name): data.rows(np.flatnonzero(codes == code)) for code, name in enumerate(names)
    }


def name_of(label: object) -> str:
    if isinstance(label, float):
        return np.format_float_positional(label, trim="-")
    return str(label) or "(blank)"
