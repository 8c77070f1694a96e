"""What the columns of a table are: measurements, ratings, labels or dates."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..inputs.censoring import CENSORED, declared, declared_sides
from ..inputs.checks import has_full_rank
from ..inputs.series import DECLARED
from ..inputs.ties.levels import FEW_VALUES
from .dates import may_hold_dates, times_in
from .words import Units, number, share

if TYPE_CHECKING:
    import pandas as pd

MOST_LABELS = 50  # with more, a column of text holds names
_IDENTIFIER = re.compile(r"(?i)^((\w*[ _.])?id|row ?names?|unnamed: \d+)$")
_MAXIMA = re.compile(r"(?i)max|peak|flood")
_PERIODS = {
    "day": (1, 4),
    "week": (6, 8),
    "month": (28, 31),
    "quarter": (89, 93),
    "year": (365, 366),
}
_LARGE_PILE, _STANDS_OUT = 0.15, 3  # of the rows, and times those of the next commonest value
_ROWS_PER_RATING = 3  # on average, for a few values to be ratings and not a short sample


@dataclass(frozen=True, eq=False)
class Dataset:
    frame: pd.DataFrame  # every column that is used; the index names the rows
    measurements: list[str]
    ratings: list[str]  # numbers with so few values that no continuous distribution describes them
    labels: list[str]
    times: pd.Series | None = None
    sides: pd.Series | None = None  # of the one measurement, if some of it is censored
    is_series: bool = False
    is_oldest_first: bool = False  # as its dates or its source show, and not by assumption
    quantity: str = "values"  # or "logs", "changes" or "returns", of the columns as they are named
    are_log_returns: bool = False  # as they were taken here or by the command line
    prices: pd.DataFrame | None = None  # if the report took their returns
    notices: tuple[str, ...] = ()

    def rows(self, chosen: Any) -> Dataset:
        """By position."""
        own = {name: getattr(self, name) for name in ("frame", "times", "sides", "prices")}
        return replace(self, **{k: v.iloc[chosen] for k, v in own.items() if v is not None})

    def noting(self, *notices: str) -> Dataset:
        return replace(self, notices=(*self.notices, *notices))

    @property
    def values(self) -> pd.DataFrame:
        """The measurements, as the tests and fits take them."""
        values = self.frame[self.measurements].reset_index(drop=True)
        values.attrs = {DECLARED: True} if self.is_series else {}
        if self.sides is not None:
            values.attrs[CENSORED] = {self.measurements[0]: declared(self.sides.to_numpy())}
        return values

    @property
    def is_mostly_ratings(self) -> bool:
        return len(self.ratings) > 2 * len(self.measurements)

    @property
    def are_returns(self) -> bool:
        return self.quantity == "returns"

    @property
    def are_maxima(self) -> bool:
        return len(self.measurements) == 1 and bool(_MAXIMA.search(self.measurements[0]))

    @property
    def period(self) -> str:
        """What one row stands for, such as "day"."""
        if not self.is_series or self.times is None or len(self.times) < 2:
            return "row"
        days = self.times.diff().median().total_seconds() / 86_400
        return next((name for name, (low, high) in _PERIODS.items() if low <= days <= high), "row")

    def units(self, name: str) -> Units:
        """Log returns are shown in percent. Returns that came as such may be in percent already."""
        low, high = self.frame[name].quantile([0.16, 0.84])
        spread = (high - low) / 2 or self.frame[name].std()
        return Units.of(spread, self.are_log_returns and name in self.measurements)

    def row_name(self, place: int) -> str:
        if self.times is None or not self.times.is_unique or self.times.isna().iloc[place]:
            return f"row {self.frame.index[place]}"
        return self.date(place)

    def date(self, place: int) -> str:
        """The year alone, if every date is the first of one."""
        assert self.times is not None
        time, are_years = self.times.iloc[place], (self.times.dropna().dt.day_of_year == 1).all()
        return str(time.year) if are_years else str(time).removesuffix(" 00:00:00")


def dataset_of(table: pd.DataFrame, *, were_chosen: bool = False) -> Dataset:
    """If the columns `were_chosen`, none is second-guessed as a year or an identifier."""
    import pandas as pd

    sides = declared_sides(table, None, "x")
    times, frame = times_in(table.index.to_series()), table.infer_objects().copy()
    for name in frame.select_dtypes(exclude="number"):
        if isinstance(frame[name].dtype, pd.ArrowDtype):  # its dates and lists lack most methods
            frame[name] = frame[name].tolist()
    if times is not None or frame.index.equals(pd.RangeIndex(len(frame))):
        frame.index = pd.RangeIndex(1, len(frame) + 1)
    kinds: dict[str, list[str]] = {"measurements": [], "ratings": [], "labels": []}
    notices = []
    found_kinds = {name: _kind(frame[name], str(name), were_chosen) for name in frame}
    dated = [name for name, kind in found_kinds.items() if kind == "dates"]
    if times is None and dated:
        finest = frame[dated].nunique().idxmax()
        times = times_in(frame[finest])
        if frame[finest].is_unique or frame[finest].nunique() > MOST_LABELS:
            del found_kinds[finest]
    for name, kind in found_kinds.items():
        if kind == "dates":
            kind = "labels" if frame[name].nunique() <= MOST_LABELS else "it holds dates"
        if kind in kinds:
            kinds[kind].append(str(name))
        else:
            notices.append(f"Left out column {name!r}: {kind}.")
    may_be_counts = len(kinds["ratings"]) == 1 and frame[kinds["ratings"][0]].nunique() > 2
    if may_be_counts and not kinds["measurements"]:
        kinds["measurements"], kinds["ratings"] = kinds["ratings"], []
    if not (kinds["measurements"] or kinds["ratings"]):
        raise ValueError(f"x has no column of numbers to report on. {' '.join(notices)}".strip())
    if sides is not None:
        declared_sides(table, tuple(kinds["measurements"]), "x")  # it must stand alone
    numbers = kinds["measurements"] + kinds["ratings"]
    frame[numbers] = frame[numbers].astype(float)
    found = Dataset(
        frame,
        **kinds,  # type: ignore[arg-type]
        times=None if times is None else times.set_axis(frame.index),
        sides=None if sides is None else pd.Series(sides),
        is_series=bool(table.attrs.get(DECLARED)),
        is_oldest_first=bool(table.attrs.get(DECLARED)) and times is None,
        notices=tuple(notices),
    )
    return _without_redundant(_without_piles(_without_sparse(found)))


def _kind(column: pd.Series, name: str, was_chosen: bool) -> str:
    """A field of `Dataset`, "dates", or the reason to leave the column out."""
    import pandas as pd

    present = column.dropna()
    if column.dtype == object and not present.map(pd.api.types.is_hashable).all():
        return "it holds lists or other objects"
    distinct = present.nunique()
    if distinct < 2:
        return "it is constant" if distinct else "it is empty"
    if not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        if times_in(column.rename(None)) is not None:
            return "dates"
        is_a_label = distinct <= min(MOST_LABELS, len(present) / 2)
        return "labels" if is_a_label else "it holds names or other text"
    if np.isinf(present.astype(float)).any():
        raise ValueError(f"column {name!r} of x must be finite; it holds infinity")
    if not was_chosen:
        if times_in(column) is not None:
            return "dates"
        if may_hold_dates(present):
            return "it holds dates"
        counts_up = len(present) > FEW_VALUES and (np.diff(present.astype(float)) == 1).all()
        is_a_counter = counts_up and present.iloc[0] in (0, 1)
        if is_a_counter or _IDENTIFIER.match(name):
            return "it numbers the rows"
    is_few = distinct <= min(FEW_VALUES, len(present) / _ROWS_PER_RATING)
    return "ratings" if is_few else "measurements"


def _without_sparse(data: Dataset) -> Dataset:
    """A joint fit needs complete rows. The emptiest columns go, until half the rows are."""
    names, missing = list(data.measurements), data.frame[data.measurements].isna()
    while len(names) > 1 and missing[names].any(axis=1).sum() > (~missing).any(axis=1).sum() / 2:
        worst = str(missing[names].sum().idxmax())
        names.remove(worst)
        gaps = f"{missing[worst].sum():,} of its {len(missing):,} values are missing"
        data = data.noting(f"Left out column {worst!r}: {gaps}.")
    return replace(data, measurements=names)


def _without_piles(data: Dataset) -> Dataset:
    """A fit excludes the rows of a large point mass, which would cost every other column too."""
    piled = {}
    for name in data.measurements:
        shares = data.frame[name].value_counts(normalize=True)
        if shares.iloc[0] > max(_LARGE_PILE, _STANDS_OUT * shares.iloc[1]):
            value = number(float(shares.index[0]), 8)
            piled[name] = f"Left out column {name!r}: {share(shares.iloc[0])} of it is {value}."
    kept = [name for name in data.measurements if name not in piled]
    return replace(data, measurements=kept).noting(*piled.values()) if kept else data


def _without_redundant(data: Dataset) -> Dataset:
    """Downloads often hold a column twice, or a total beside its parts. No density has those."""
    rows, kept = data.values.dropna(), data.measurements[:1]
    if len(rows) < len(data.measurements) + 2 or has_full_rank(rows.to_numpy()):
        return data
    for name in data.measurements[1:]:
        if has_full_rank(rows[[*kept, name]].to_numpy()):
            kept.append(name)
        else:
            data = data.noting(
                f"Left out column {name!r}: it is collinear with the columns before it."
            )
    return replace(data, measurements=kept)
