"""Which columns are measurements, and which ones the user means."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from ...presentation.phrases import listing
from . import dates, numbers, timeline
from .form import Column

_IDENTIFIER = re.compile(r"(.*[ _.])?(id|timestamp)|row.?names?|unnamed: 0", re.I)
_MAY_BE_AN_INDEX = re.compile(r"(.*[ _.])?(index|date|year)", re.I)  # or a price index, or a BMI
LABELS = "it holds dates or labels"
MOST_GROUPS = 50  # with more, the column is probably a measurement or a name
_MOST_LISTED = 30


def named(columns: list[Column], wanted: Sequence[str]) -> list[Column]:
    """Each of `wanted` is a name, a number from 1, or several of those with commas between."""
    found = []
    for text in wanted:
        parts = text.split(",")
        while parts:  # the longest run of parts that is a name, as a name may hold a comma
            runs = (
                (end, _match(columns, ",".join(parts[:end]).strip()))
                for end in range(len(parts), 0, -1)
            )
            end, column = next(((end, column) for end, column in runs if column), (0, None))
            if column is None:
                names = listing([each.name for each in columns], _MOST_LISTED)
                raise ValueError(f"there is no column {parts[0].strip()!r}; the file has {names}")
            found.append(column)
            parts = parts[end:]
    return list({column.place: column for column in found}.values())


def _match(columns: list[Column], wanted: str) -> Column | None:
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if column.name.casefold() == wanted.casefold()],
        [column for column in columns if wanted in column.aliases],
        [column for j, column in enumerate(columns) if str(j + 1) == wanted],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def left_out(columns: list[Column], dated: list[Column]) -> dict[int, str]:
    """Why each column without measurements is left out, by its place."""
    reasons, dated = {}, dated + timeline.parts_of_dates(columns)
    for column in columns:
        if not column.numeric:
            reasons[column.place] = LABELS if any(column.cells) else "it is empty"
        elif column.names_rows or column in dated or _counts_rows(column):
            reasons[column.place] = (
                "it holds row names, dates or identifiers; --columns can ask for it"
            )
    return reasons


def may_be_groups(column: Column) -> bool:
    """Whether its first cells are text that recurs, and neither dates nor names of rows."""
    present = [cell for cell in column.cells if not numbers.is_missing(cell)]
    if column.numeric or _IDENTIFIER.fullmatch(column.name) or not present:
        return False
    return len(set(present)) <= min(MOST_GROUPS, len(present) / 2) and not dates.parse(present)


def _counts_rows(column: Column) -> bool:
    """A name alone is not enough, unless it can mean nothing else."""
    if timeline.holds_stamps(column):
        return True
    values = timeline.whole_numbers(column)
    if not values:
        return False
    steps = {b - a for a, b in itertools.pairwise(values)}
    in_order = min(steps, default=0) >= 0 or max(steps, default=0) <= 0
    name = column.name.lower()
    return bool(
        steps == {1}
        or (steps == {-1} and values[0] in timeline.LIKELY_YEARS)
        or _IDENTIFIER.fullmatch(name)
        or name in ("index", "date")
        or (in_order and name.endswith("date"))
        or (len(steps) == 1 and _MAY_BE_AN_INDEX.fullmatch(name))
        or timeline.holds_years(column)
        or timeline.holds_packed_dates(column)
    )
