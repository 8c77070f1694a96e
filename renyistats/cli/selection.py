"""From what was read to the tables that a command works on: by group, transformed, and dated."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np

from .._typing import Ints
from ..inputs.censoring import CENSORED, declared
from ..inputs.series import DECLARED
from ..presentation.phrases import counted, listing
from .files import LoadedFile
from .files import order as ordering
from .files.columns import MOST_GROUPS

if TYPE_CHECKING:
    import pandas as pd

Transform: TypeAlias = Literal["log", "diff", "log-returns"]
TRANSFORMS, ORDERS = get_args(Transform), get_args(ordering.Order)
TIMES = "renyistats.times"  # the key in `attrs` of a series' dates, in ISO 8601, one for each row


class _Times(tuple[str, ...]):
    """pandas copies `attrs` deeply at each step, which would be slow for a long series."""

    def __deepcopy__(self, memo: Any) -> _Times:
        return self


def tables(
    reading: LoadedFile,
    is_grouped: bool,
    transform: Transform | None,
    *,
    oldest_first: bool,
    order: ordering.Order | None = None,
    any_dates: bool = False,
) -> dict[str, pd.DataFrame]:
    """By the label of each group, which is the last column. Without groups the label is blank.

    With `oldest_first`, or a transform that takes differences, the rows are put in the order of
    time, or refused if that is in doubt. `order` is what the user says it is. A table keeps
    its dates if they make it a series or, with `any_dates`, whatever their order.
    """
    table, notices = reading.table, reading.notices
    parts: dict[str, Ints] = {"": np.arange(len(table))}
    if is_grouped:
        labels, table = table.iloc[:, -1], table.iloc[:, :-1]
        codes, names = labels.factorize()
        if not 0 < len(names) <= MOST_GROUPS:
            raise ValueError(
                f"--by: {labels.name!r} has {len(names):,} groups; it may have 1 to {MOST_GROUPS}"
            )
        if unlabelled := int(labels.isna().sum()):
            notices.append(f"Left out {counted(unlabelled, 'row')} with no {labels.name!r}.")
        parts = {name: np.flatnonzero(codes == i) for i, name in enumerate(names)}
    takes_differences = transform in ("diff", "log-returns")
    if reading.sides is not None and takes_differences:
        raise ValueError(f"--transform {transform} cannot be applied to censored values")
    found = {}
    for label, rows in parts.items():
        is_reordered = oldest_first or takes_differences
        rows = ordering.oldest_first(reading, rows, order) if is_reordered else rows
        part = table.iloc[rows] if is_grouped or is_reordered else table.copy(deep=False)
        sign = ordering.direction(reading, rows)
        is_series, is_overruled = bool(sign), bool(order) and is_reordered and sign <= 0
        if is_series and not is_overruled:  # or the library would go by the dates after all
            part.index = reading.written_dates(rows)
        if transform:
            part = _transformed(part, reading.lines[rows], transform, notices)
        if is_series:
            part.attrs[DECLARED] = True
        if reading.times is not None and (not is_overruled if any_dates else is_series):
            part.attrs[TIMES] = _in_iso(reading.times[rows[int(takes_differences) :]])
        if reading.sides is not None:
            part.attrs[CENSORED] = {str(part.columns[0]): declared(reading.sides[rows])}
        found[label] = part
    notices[:] = dict.fromkeys(notices)
    return found


def note_missing(table: pd.DataFrame, label: str, notices: list[str]) -> None:
    """Say which columns cost rows, and stop if too few rows are left."""
    missing = table.isna()
    lost, counts = int(missing.any(axis=1).sum()), missing.sum().sort_values(ascending=False)
    if not lost:
        return
    causes = listing([f"{name!r} ({count:,})" for name, count in counts[counts > 0].items()])
    rows = f"{lost:,} of {len(table):,} rows" + (f" of group {label!r}" if label else "")
    if len(table) - lost < table.shape[1] + 2 <= len(table):
        raise ValueError(
            f"too few rows are left, as {rows} have missing values, in {causes}; leave those"
            " columns out with --exclude, or choose others with --columns"
        )
    notices.append(f"Omitted {rows} for missing values, in {causes}.")


def _in_iso(times: Any) -> _Times:
    """All in the coarsest unit that loses nothing."""
    units: tuple[Any, ...] = ("D", "s", "us")
    is_exact = (np.array_equal(times.astype(f"M8[{u}]"), times, equal_nan=True) for u in units)
    unit = next((u for u, exact in zip(units, is_exact, strict=True) if exact), None)
    return _Times(np.datetime_as_string(times, unit).tolist())


def _transformed(
    table: pd.DataFrame, lines: Ints, transform: Transform, notices: list[str]
) -> pd.DataFrame:
    table, numeric = table.copy(), table.select_dtypes("number").columns
    if transform != "diff":
        is_bad = table[numeric].to_numpy() <= 0
        for row, j in np.argwhere(is_bad)[:1]:
            bad = ",".join(numeric[np.flatnonzero(is_bad.any(axis=0))])
            exclude = "" if is_bad.any(axis=0).all() else f"--exclude {bad!r} or "
            raise ValueError(
                f"line {lines[row]}, column {numeric[j]!r}: {table[numeric[j]].iloc[row]:g} has no"
                f" log; give {exclude}--transform diff"
            )
        table[numeric] = np.log(table[numeric])
    if transform == "log":
        notices.append("Took the natural log of each value.")
        return table
    table[numeric] = table[numeric].diff()
    what = "change" if transform == "diff" else "log return"
    notices.append(f"Took the {what} from each row to the next, which leaves out the first.")
    return table.iloc[1:]
