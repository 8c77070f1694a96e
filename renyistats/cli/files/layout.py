"""Finding the table among titles and notes, from the first rows of a file."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from . import dates, header, numbers
from .form import Column, Form, lines_in_words, quoted
from .text import Row

_RUN = 3  # rows of data one after another mark the start; a title may hold a number too
_BELOW_A_HEADER = 10  # rows that settle the width, if the user has named the header's line
_LOOK_FOR_DATES = 30


class Layout(NamedTuple):
    columns: list[Column]
    width: int
    first_line: int  # of the data
    heading: list[str] | None  # the line that names the columns, as it is written
    example: list[str]  # a row of data

    @property
    def numeric(self) -> list[int]:
        return [column.place for column in self.columns if column.numeric]


def find_layout(rows: list[Row], form: Form, notices: list[str]) -> Layout:
    empty_cells = {row.line for row in rows if row.cells == [""]}
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError("the file is empty")
    below = [row for row in rows if row.line > (form.header or 0) and not is_comment(row)]
    codes = set(form.na_values or ())
    below = [
        Row(line, ["NA" if cell in codes else cell for cell in cells]) for line, cells in below
    ]
    width, numeric = _shape(below[:_BELOW_A_HEADER] if form.header else below, below)
    if form.delimiter == " ":
        below = [without_remarks(row, width, numeric) for row in below]
    start = 0 if form.header is not None else _start(below, width, numeric)
    while form.header and start < len(below) and header.is_units(below[start].cells, numeric):
        start += 1
    if start == len(below):
        raise ValueError("the file has a header but no rows of data")
    above = [row for row in rows if row.line < below[start].line]
    data = [
        row.cells for row in below[start:] if len(row.cells) >= width and has_numbers(row, numeric)
    ]
    if not data:
        raise ValueError("the file has a header but no rows of data")
    names = header.read(above, data, width, numeric, form.header)
    if skipped := [row for row in above if row.line not in names.lines]:
        lines = lines_in_words([row.line for row in skipped])
        notices.append(
            f"Skipped {lines}, above the data, as titles or units: {quoted(skipped[0].cells)}."
        )

    for row in above if form.header is None else ():
        if row.line in names.lines and all(numbers.is_quantity(names.names[j]) for j in numeric):
            notices.append(
                f"Took line {row.line} as the header; if it is data, give --header none."
            )

    columns, seen = list[Column](), Counter[str]()
    for j, name in enumerate(names.names):
        cells = [each[j] for each in data]
        seen[name] += 1
        unique = f"{name}.{seen[name] - 1}" if name and seen[name] > 1 else name
        if name or any(cells):
            unnamed = bool(names.lines) and not name and not columns
            columns.append(
                Column(j, unique or f"x{j + 1}", cells, j in numeric, unnamed, names.aliases[j])
            )
    heading = next((row.cells for row in above if row.line in names.lines), None)
    first_line = below[start].line
    while names.lines and first_line - 1 in empty_cells:
        first_line -= 1
    return Layout(columns, width, first_line, heading, data[0])


def without_remarks(row: Row, width: int, numeric: list[int]) -> Row:
    """Between spaces, a flag or a remark after the numbers makes a row too long."""
    if len(row.cells) <= width or not numeric:
        return row
    cells = row.cells[:1]
    for cell in row.cells[1:]:
        if len(cells) - 1 in numeric and numbers.without_flag(f"{cells[-1]} {cell}")[1]:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    own = [cells[j] for j in numeric if j < len(cells)]
    is_whole = len(cells) >= width and all(
        numbers.is_quantity(c) or numbers.is_missing(c) for c in own
    )
    may_be_a_label = len(cells) > width and numeric[-1] < width - 1
    if is_whole and not may_be_a_label and not any(map(numbers.is_quantity, cells[width:])):
        return Row(row.line, cells[:width])
    return row


def is_dated_like(cells: list[str], other: list[str]) -> bool:
    """Whether both rows begin with a date, written in one way."""
    first, second = cells[0], other[0]
    is_dated = dates.is_date(second) and not numbers.is_quantity(second)
    return is_dated and len(cells) == len(other) and dates.shape(first) == dates.shape(second)


def is_comment(row: Row) -> bool:
    return bool(re.match(r"#($|[ #])", row.cells[0]))


def has_numbers(row: Row, numeric: list[int]) -> bool:
    return any(numbers.is_quantity(row.cells[j]) for j in numeric if j < len(row.cells))


def _shape(first: list[Row], rows: list[Row]) -> tuple[int, list[int]]:
    """The width that holds most of the `first` rows' numbers, and the columns that hold numbers."""
    counts = Counter[int]()
    for row in first:
        counts[len(row.cells)] += sum(map(numbers.is_quantity, row.cells))
    if not any(counts.values()):
        raise ValueError("the file holds no column of numbers")
    width = counts.most_common(1)[0][0]
    full = [
        row.cells
        for row in rows
        if len(row.cells) == width and any(map(numbers.is_quantity, row.cells))
    ]
    return width, [j for j in range(width) if numbers.mostly_numbers([cells[j] for cells in full])]


def _start(rows: list[Row], width: int, numeric: list[int]) -> int:
    def fits(row: Row) -> bool:
        return len(row.cells) >= width and not any(row.cells[width:]) and has_numbers(row, numeric)

    fitting = [*map(fits, rows), *[True] * _RUN]
    runs = (i for i in range(len(rows)) if all(fitting[i : i + _RUN]))
    start = next(runs, fitting.index(True))
    data = [row.cells for row, is_fit in zip(rows, fitting, strict=False) if is_fit] or [[""]]

    def is_dated(i: int) -> bool:  # but the file's first line may be a header that bears a date
        return i > 0 and is_dated_like(rows[i].cells, data[len(data) // 2])

    # What lies just above and is much like data is a fault in them, which must not pass as a title.
    while 0 < start < len(rows) and (
        is_dated(start - 1)
        or _may_be_data(rows[start - 1], fitting[start - 1], rows[start], numeric)
    ):
        start -= 1
    while start < len(rows) - 1 and not is_dated(start):
        if not header.is_heading(rows[start : start + _LOOK_FOR_DATES], numeric, start == 0):
            break
        start += 1
    return start


def _may_be_data(row: Row, fits: bool, following: Row, numeric: list[int]) -> bool:
    cells = [row.cells[j] for j in numeric if j < len(row.cells)]
    if all(
        map(numbers.is_missing, cells)
    ):  # a row of missing values, unless it is a title or a rule
        is_rule = all(re.fullmatch("-{3,}", cell) for cell in row.cells)
        is_units = header.is_units(row.cells, numeric) and not row.cells[0] and 0 not in numeric
        is_dated = is_dated_like(row.cells, following.cells)
        is_written = any(cells) and not is_rule and not is_units
        return is_dated or (is_written and len(row.cells) == len(following.cells))
    is_next = following.line == row.line + 1
    mostly = 2 * sum(map(numbers.is_quantity, cells)) > len(numeric)
    return all(map(numbers.is_number, row.cells)) or (is_next and (fits or mostly))
