"""Reading a CSV or TSV file as people save them."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..inputs.series import DECLARED
from ..inputs.wording import plural
from . import dates, numbers, text
from .text import Row

if TYPE_CHECKING:
    import pandas as pd

_LOOK_AT = 1000  # rows that decide the layout
_LOOK_FOR_TOTALS = 8  # last rows in which a total or a mean ends the data; a round choice
_LOOK_FOR_HEADER = 20  # first rows that decide whether numbers are a header; a round choice
_YEARS = range(1800, 2201)  # whole numbers that may be years heading columns
_MOST_YEARS_BELOW = 0.25  # with this share of years among the data, a row of years is data too
_FEWEST_FRACTIONS_BELOW = 0.8  # above this share of non-integers, a row like 1,2,3 is a header
_LONGEST_QUOTE = 40  # characters of a bad cell in a message, to keep it short
_IDENTIFIER = re.compile(r"(.*[ _.])?(id|index|date|year|timestamp)|row.?names?|unnamed: 0", re.I)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?", re.I)


class Column(NamedTuple):
    name: str
    cells: list[str]
    lines: list[int]
    unnamed: bool  # blank in a header that names the other columns

    @property
    def numeric(self) -> bool:
        return _mostly_numbers(self.cells[:: len(self.cells) // _LOOK_AT + 1])


def read_table(
    path: str,
    wanted: list[str] | None = None,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The numeric columns, or those `wanted`, and notices about what was left out."""
    import pandas as pd

    notices: list[str] = []
    content = text.decode(text.read_bytes(path), encoding, notices)
    rows, delimiter = text.split(content, delimiter, decimal)
    columns = _columns(rows, notices)
    chosen = [_named(columns, name) for name in wanted] if wanted else _data(columns, notices)
    shown: set[str] = set()
    for column in columns:
        if column.numeric:
            shown |= numbers.marks_shown(column.cells[:_LOOK_AT])
    values = {}
    for column in chosen:
        mark = decimal or _decimal_mark(column, shown, delimiter)
        values[column.name] = _values(column, mark)
    table = pd.DataFrame(values)
    table.index += 1  # as people count rows
    has_data = table.notna().any(axis=1).to_numpy()  # a row of units has no date either
    for column in columns:
        cells = list(itertools.compress(column.cells, has_data))
        if column.name not in values and cells and dates.are_dates_in_order(column.name, cells):
            table.index, table.attrs[DECLARED] = pd.Index(column.cells), True
            break
    return table, notices


def _mostly_numbers(cells: list[str]) -> bool:
    present = [cell for cell in cells if not numbers.is_missing(cell)]
    return sum(map(numbers.is_quantity, present)) > len(present) / 2


def _columns(rows: list[Row], notices: list[str]) -> list[Column]:
    """Find the block of data among titles and footnotes, and cut it into named columns."""
    sample = [row.cells for row in rows[:_LOOK_AT] if any(map(numbers.is_quantity, row.cells))]
    if not sample:
        raise ValueError("the file holds no column of numbers" if rows else "the file is empty")
    width = Counter(map(len, sample)).most_common(1)[0][0]
    full = [cells for cells in sample if len(cells) == width]
    numeric = [j for j in range(width) if _mostly_numbers([cells[j] for cells in full])]

    def is_data(row: Row) -> bool:
        cells = [row.cells[j] for j in numeric if j < len(row.cells)]
        return any(map(numbers.is_quantity, cells)) and not _is_comment(row)

    start = next((i for i, row in enumerate(rows) if is_data(row) and len(row.cells) >= width), 0)
    while start and is_data(rows[start - 1]) and all(map(numbers.is_number, rows[start - 1].cells)):
        start -= 1  # a short first row is a fault in the data, not a title
    if _is_header_with_numbers(rows[start:], numeric):
        start += 1
    end = len(rows)
    while end > start and _is_footer(rows[end - 1], is_data(rows[end - 1])):
        end -= 1
    last_rows = range(max(end - _LOOK_FOR_TOTALS, start), end)
    totals = [i for i in last_rows if _TOTAL.fullmatch(rows[i].cells[0])]
    end = min(totals, default=end)
    header = _header(rows[:start], full, numeric)
    blank = [row for row in rows[:start] if all(map(numbers.is_missing, row.cells))]
    body = blank + [row for row in rows[start:end] if not _is_comment(row)]
    skipped = len(rows) - len(body)
    if header:
        skipped -= 1
    if skipped:
        notices.append(f"Skipped {skipped} {plural(skipped, 'line')} of titles, notes or totals.")
    if end <= start:
        raise ValueError("the file has a header but no rows of data")
    for line, cells in body:
        if any(cells[width:]) or len(cells) <= max(numeric, default=0):
            raise ValueError(f"line {line} has {len(cells)} fields, where most lines have {width}")
    return _cut_into_columns(body, header, width)


def _cut_into_columns(body: list[Row], header: list[str] | None, width: int) -> list[Column]:
    """Repeated names are numbered, and a column with neither name nor values is dropped."""
    lines = [row.line for row in body]
    names: Counter[str] = Counter()
    columns = []
    for j in range(width):
        name = " ".join(header[j].split()) if header else ""
        cells = [row.cells[j] if j < len(row.cells) else "" for row in body]
        names[name] += 1
        unique = f"{name}.{names[name] - 1}" if name and names[name] > 1 else name
        if name or any(cells):
            columns.append(Column(unique or f"x{j + 1}", cells, lines, bool(header) and not name))
    return columns


def _is_header_with_numbers(rows: list[Row], numeric: list[int]) -> bool:
    """Such as ``height,2019``, or the ``0,1,2`` that pandas writes above unnamed columns."""
    top = rows[:_LOOK_FOR_HEADER]
    first, *rest = ([row.cells[j] for j in numeric if j < len(row.cells)] for row in top)
    if any(numbers.is_quantity(cell) and not cell.isdecimal() for cell in first):
        return False
    if any(not numbers.is_quantity(cell) and not numbers.is_missing(cell) for cell in first):
        return True
    labels = [int(cell) for cell in first if cell.isdecimal()]
    if labels == list(range(len(first))) and len(first) > 2:
        return True
    years = all(label in _YEARS for label in labels) and labels == sorted(set(labels))
    below = [cell for cells in rest for cell in cells if numbers.is_number(cell)]
    if len(labels) == len(first) > 1 and years:  # unless the rows below look just the same
        years_below = sum(cell.isdecimal() and int(cell) in _YEARS for cell in below)
        return years_below < _MOST_YEARS_BELOW * len(below)
    counting = labels == [0] or (len(labels) > 1 and set(np.diff(labels)) == {1})
    fractions_below = sum(not cell.lstrip("-").isdecimal() for cell in below)
    return counting and fractions_below > _FEWEST_FRACTIONS_BELOW * len(below)


def _is_comment(row: Row) -> bool:
    return row.cells[0] == "#" or row.cells[0].startswith("# ")


def _is_footer(row: Row, has_numbers: bool) -> bool:
    return not has_numbers and not all(map(numbers.is_missing, row.cells))


def _header(above: list[Row], data: list[list[str]], numeric: list[int]) -> list[str] | None:
    """The last line above the data that names every numeric column and is not one of units."""
    width = len(data[0])
    filled = max(j + 1 for cells in data for j, cell in enumerate(cells) if cell)
    # R leaves its row names without a heading. They are labels or whole numbers.
    may_be_row_names = 0 not in numeric or all(cells[0].isdecimal() for cells in data)
    for _, cells in reversed(above):
        names = cells[1:] if cells[0] == "#" and len(cells) > filled else cells
        if len(names) == filled - 1 and names[-1] and may_be_row_names:
            names = ["", *names]
        names = [names[0].lstrip("# "), *names[1:width]]
        names += [""] * (width - len(names))
        named = [names[j] for j in numeric if j or numeric == [0]]
        units = all(name[:1] in "([" for name in named)
        if all(named) and not units and not all(map(numbers.is_missing, names)):
            return names
    return None


def _data(columns: list[Column], notices: list[str]) -> list[Column]:
    kept = []
    for j, column in enumerate(columns):
        whole = all(cell.isdecimal() for cell in column.cells)
        if not column.numeric:
            reason = "it holds dates or labels" if any(column.cells) else "it is empty"
        elif (j == 0 and column.unnamed) or (whole and _is_counter(column)):
            reason = "it holds row names, dates or identifiers; --columns can ask for it"
        else:
            kept.append(column)
            continue
        notices.append(f"Left out column {column.name!r}: {reason}.")
    if not kept:
        raise ValueError(" ".join(["the file holds no column of measurements.", *notices]))
    return kept


def _is_counter(column: Column) -> bool:
    steps = set(np.diff([float(cell) for cell in column.cells]))
    return steps == {1} or bool(_IDENTIFIER.fullmatch(column.name))


def _named(columns: list[Column], wanted: str) -> Column:
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if column.name.casefold() == wanted.casefold()],
        [column for j, column in enumerate(columns) if str(j + 1) == wanted],
    ):
        if len(matches) == 1:
            return matches[0]
    raise ValueError(
        f"there is no column {wanted!r}; the file has {', '.join(c.name for c in columns)}"
    )


def _decimal_mark(column: Column, shown_in_file: set[str], delimiter: str) -> str:
    shown = shown_in_file if len(shown_in_file) == 1 else numbers.marks_shown(column.cells)
    if shown:
        return max(shown)
    doubtful = ",." if delimiter == ";" else ","
    for line, cell in zip(column.lines, column.cells, strict=True):
        if numbers.is_number(cell) and set(cell) & set(doubtful):
            raise ValueError(
                f"line {line}, column {column.name!r}: {cell!r} may have a decimal mark or a"
                " thousands separator; give --decimal . or --decimal ,"
            )
    return "."


def _values(column: Column, mark: str) -> np.ndarray:
    values = [numbers.parse(cell, mark) for cell in column.cells]
    if None in values:
        i = values.index(None)
        cell = column.cells[i]
        quoted = cell[:_LONGEST_QUOTE]
        how = f" with {mark!r} as the decimal mark" if numbers.is_number(cell) else ""
        raise ValueError(
            f"line {column.lines[i]}, column {column.name!r}: {quoted!r} is not a number{how};"
            " correct it, or choose other columns with --columns"
        )
    return np.array(values)
