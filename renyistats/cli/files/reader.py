"""From a path to a table of numbers, with a notice for all that was left out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..._typing import Bools, Ints
from ...inputs.limits import MAX_COLUMNS
from . import columns as choosing
from . import end_rows, missing_codes, numbers, timeline
from .dates import Dates
from .form import Cells, Choice, Column, Content, Form, Lines, quoted, too_many_columns
from .sources import open_source

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_EQUAL = 6  # values that show a column to be constant; fewer may agree by chance


@dataclass
class LoadedFile:
    table: pd.DataFrame  # the rows count from 1
    lines: Ints  # of the rows in the file
    notices: list[str]
    facts: dict[str, str]  # what was understood of the format
    columns: list[Column]  # all that the file has
    groups: list[Column]
    date_columns: dict[str, Column]  # by the part of the date that each holds
    date_cells: dict[str, Any]  # likewise, for each row
    text: Lines | None
    sides: Ints | None  # of the one column of numbers, if some of its cells are censored

    @cached_property
    def dates(self) -> Dates | None:
        cells = {part: each.tolist() for part, each in self.date_cells.items()}
        return timeline.understood(cells) if cells and len(self.table) else None

    @property
    def times(self) -> NDArray[np.datetime64] | None:
        """One for each row: NaT where it is blank, and 1 January for a year."""
        return self.dates.values if self.dates and self.dates.is_calendar else None

    @cached_property
    def has_data(self) -> Bools:
        table = self.table.iloc[:, : self.table.shape[1] - len(self.groups)]
        numeric = table.select_dtypes("number")
        return (numeric if numeric.shape[1] else table).notna().any(axis=1).to_numpy()

    def written_dates(self, rows: Ints) -> Any:
        """As the file has them, in as many parts as it takes to tell them apart."""
        import pandas as pd

        first, *others = (pd.Index(each[rows]) for each in self.date_cells.values())
        return first.str.cat(others, sep=" ") if others and not first.is_unique else first

    def place(self, row: int) -> str:
        """A row, for a message."""
        line = self.lines[row]
        if self.text:
            return f"line {line} ({self.text.quote(line)})"
        return f"row {line} ({quoted([each[row] for each in self.date_cells.values()])})"


@dataclass
class _Plan:
    """What is read of a file's columns."""

    chosen: list[Column]
    labels: list[Column]  # kept if they turn out to have few values
    groups: list[Column]
    dated: dict[str, Column]
    by_default: list[Column]  # the chosen ones that the user did not name


def read(path: str, form: Form, choice: Choice) -> LoadedFile:
    notices: list[str] = []
    content = open_source(path, form, not choice.wanted, notices)
    plan = _plan(content.columns, choice, notices)
    numeric = [each for each in plan.chosen if each.numeric or not choice.may_be_labels]
    naming = [each for each in content.columns[:1] if content.text and not each.numeric]
    naming = [each for each in [*naming, *plan.dated.values()] if each not in numeric][:1]
    texts = [*plan.chosen, *plan.labels, *plan.groups, *plan.dated.values(), *naming]
    cells = content.load(numeric, [c for c in content.columns if c in texts and c not in numeric])
    found = cells.columns

    for column in numeric:
        missing_codes.blank(column.name, found[column.place], cells.lines, form.na_values, notices)
    rows = _rows(content, cells, numeric, naming, notices) if not form.keep_ends else slice(None)
    import pandas as pd  # only now, so that a file is refused without waiting for it

    date_cells = {part: found[each.place][rows] for part, each in plan.dated.items()}
    stated = [code for code in form.na_values or () if not numbers.is_number(code)]
    data = {}
    for column in plan.chosen + plan.labels + plan.groups:
        values = found.pop(column.place)[rows]
        if column not in numeric:
            values = [None if numbers.is_missing_label(c) or c in stated else c for c in values]
        if column in plan.labels and len(set(values) - {None}) > choosing.MOST_GROUPS:
            notices.append(f"Left out column {column.name!r}: {choosing.LABELS}.")
        else:
            data[column.name] = values
    constant = [
        c for c in plan.by_default if c.name not in cells.bounds and _is_constant(data[c.name])
    ]
    constant = [] if choice.constants_too or len(constant) == len(plan.chosen) else constant
    for column in constant:
        notices.append(f"Left out column {column.name!r}: it is constant.")
        del data[column.name]
    lines = cells.lines[rows]
    return LoadedFile(
        pd.DataFrame(data, pd.RangeIndex(1, len(lines) + 1), copy=False),
        lines,
        notices,
        content.facts,
        content.columns,
        plan.groups,
        plan.dated,
        date_cells,
        content.text,
        _sides(cells.bounds, lines, len(plan.chosen) - len(constant)),
    )


def _plan(columns: list[Column], choice: Choice, notices: list[str]) -> _Plan:
    asked = choice.wanted, choice.also, choice.excluded, choice.groups
    wanted, also, unwanted, groups = (choosing.named(columns, names) for names in asked)
    in_use = [each for each in wanted + also if each not in groups + unwanted]
    free = [each for each in columns if each not in in_use]
    dated = timeline.find(free)
    if dated and all(each in groups for each in dated.values()):
        dated = timeline.find([each for each in free if each not in groups])
    by_default, labels = [], []
    if not wanted:
        reasons = choosing.left_out(columns, list(dated.values()) if len(dated) > 1 else [])
        for column in (each for each in free if each not in unwanted + groups):
            if column.place not in reasons:
                by_default.append(column)
            elif (
                choice.labels_too
                and column not in dated.values()
                and choosing.may_be_groups(column)
            ):
                labels.append(column)
            else:
                notices.append(f"Left out column {column.name!r}: {reasons[column.place]}.")
        if not by_default:
            raise ValueError(" ".join(["the file holds no column of measurements.", *notices]))
        if any(each in by_default for each in dated.values()):
            dated = timeline.find([each for each in free if each not in by_default + groups])
    chosen = list({each.place: each for each in by_default + in_use}.values())
    if not 0 < len(chosen) <= MAX_COLUMNS:
        raise (
            too_many_columns(len(chosen)) if chosen else ValueError("no column is left to work on")
        )
    return _Plan(chosen, labels, groups, dated, by_default)


def _rows(
    content: Content, cells: Cells, numeric: list[Column], naming: list[Column], notices: list[str]
) -> Bools | slice:
    if content.text is None:
        return slice(None)
    values = [cells.columns[each.place] for each in numeric]
    labels = cells.columns[naming[0].place] if naming else None
    return end_rows.rows_of_data(values, labels, cells.lines, content.text, notices)


def _is_constant(values: NDArray[np.float64]) -> bool:
    is_equal = np.fmin.reduce(values, initial=np.nan) == np.fmax.reduce(values, initial=np.nan)
    return bool(is_equal and np.count_nonzero(~np.isnan(values)) >= _FEWEST_EQUAL)


def _sides(bounds: dict[str, dict[int, tuple[str, int]]], lines: Ints, columns: int) -> Ints | None:
    for name, by_line in bounds.items():
        if not (censored := np.isin(lines, list(by_line))).any():
            continue
        if columns > 1:
            line = int(lines[censored][0])
            raise ValueError(
                f"line {line}, column {name!r}: {quoted([by_line[line][0]])} is a censored value,"
                " and a censored column can be used only by itself; choose it with --columns,"
                " leave it out with --exclude, or name the cell with --na-values"
            )
        sides = np.zeros(len(lines), dtype=int)
        sides[censored] = [by_line[line][1] for line in lines[censored].tolist()]
        return sides
    return None
