"""Columns that hold labels: categories, text, true and false, or whole-number codes."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np

from .._typing import Bools, Floats, Ints
from .options import uniform_draws

_FEWEST_ROWS_PER_LABEL = 2  # with fewer, the column holds identifiers or misread numbers
# Whole numbers are taken as codes if there are few different ones, and each combination of
# labels has rows enough for its own neighbours. For a variable to condition on, any number of
# groups will do, as mixing them would look like dependence.
MOST_CODES, _ROWS_PER_GROUP, _ROWS_PER_GIVEN_GROUP = 20, 10, 4
ROWS_PER_LABEL = 5  # on average; numbers that recur less often are no codes for labels
_MOST_INDICATORS = 100  # for one column; rarer labels are pooled
_FIRST_ROWS = 200  # enough to rule out a measurement without sorting all of it
_MOST_UNEVEN_CODES = 3  # so few values are labels whatever they are


def coded(column: Any) -> tuple[Floats, tuple[str, ...]] | None:
    """The codes, with NaN where one is missing, and their names. None if these are no labels."""
    kind = str(column.dtype).lower()
    declared = kind.startswith(("categor", "enum", "bool", "dictionary"))
    values = np.asarray(column.to_numpy() if hasattr(column, "to_numpy") else column)
    if not declared and values.dtype.kind not in "OSUT":
        return None
    import pandas as pd

    missing = pd.isna(values) | np.ma.getmaskarray(
        column if np.ma.isMaskedArray(column) else values
    )
    present, codes = values[~missing].tolist(), np.full(len(values), np.nan)
    if not present or not (declared or all(isinstance(v, str | bytes | bool) for v in present)):
        return None
    if all(isinstance(value, Real) for value in present):
        codes[~missing] = present
        return codes, ()
    names, codes[~missing] = np.unique(list(map(str, present)), return_inverse=True)
    return codes, tuple(names.tolist())


def check_recurrence(codes: Floats, names: tuple[str, ...], label: str) -> None:
    """Refuse text that hardly recurs. `codes` are those of all the samples of the column."""
    present = codes[~np.isnan(codes)]
    if len(present) < _FEWEST_ROWS_PER_LABEL * len(names) and len(names) > _MOST_UNEVEN_CODES:
        raise TypeError(
            f"{label} must hold numbers or labels; it holds {len(names):,} different texts in"
            f" {len(present):,} rows, such as {names[int(present[0])]!r}"
        )


def recoded(codes: Floats, names: tuple[str, ...], shared: tuple[str, ...]) -> Floats:
    """The same labels as codes among the `shared` names, which are sorted."""
    table = np.append(np.searchsorted(shared, names), np.nan)
    return table[np.nan_to_num(codes, nan=-1).astype(int)]


def codes_among(values: Floats, labels: set[int], given: set[int]) -> set[int]:
    """The further columns that are best taken as labels. Those to condition on come first."""
    n, found = len(values), set()
    groups = np.zeros(n, dtype=int)
    levels = {}
    for j, column in enumerate(values.T):
        if j in labels or j in given or len(np.unique(column[:_FIRST_ROWS])) <= MOST_CODES:
            levels[j] = np.unique(column, return_inverse=True)
    for j in sorted(levels, key=lambda j: (j not in labels, j not in given, len(levels[j][0]))):
        distinct, which = levels[j]
        kinds, joined = np.unique(groups * len(distinct) + which, return_inverse=True)
        whole = (distinct == np.round(distinct)).all() and (
            j in given or len(distinct) <= MOST_CODES
        )
        has_room = n >= len(kinds) * (_ROWS_PER_GIVEN_GROUP if j in given else _ROWS_PER_GROUP)
        if j in labels or (
            has_room and len(distinct) > 1 and (whole or len(distinct) <= _MOST_UNEVEN_CODES)
        ):
            groups = joined
            found.add(j)
    return found - labels


def jittered(values: Floats, labelled: list[int], rng: np.random.Generator) -> Floats:
    """Each label within a unit interval of its own. Ties among labels need no note."""
    values = values.copy() if labelled else values
    for j in labelled:
        values[:, j] = np.unique(values[:, j], return_inverse=True)[1] + uniform_draws(
            rng, len(values)
        )
    return values


def groups_of(kinds: Floats) -> tuple[Ints, Bools]:
    """The number of each row's combination of labels and point masses, and for each combination
    whether each column is a measurement. `kinds` is as `Sample.kinds` gives it.
    """
    patterns, which = np.unique(np.nan_to_num(kinds, nan=np.inf), axis=0, return_inverse=True)
    return which.ravel(), np.isinf(patterns)


def indicators(kinds: Floats) -> Floats:
    """A column of ones and zeros for each of the commonest labels and point masses.

    `kinds` is as `Sample.kinds` gives it.
    """
    found = [np.empty((len(kinds), 0))]
    for column in kinds.T:
        values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
        found.append(
            column[:, None] == values[np.argsort(-counts, kind="stable")[:_MOST_INDICATORS]]
        )
    return np.hstack(found)
