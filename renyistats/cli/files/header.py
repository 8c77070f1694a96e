"""The names of the columns, from the lines above the data."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from typing import NamedTuple

from . import dates, numbers
from .text import Row
from .timeline import LIKELY_YEARS, PACKED

_MOST_YEARS_BELOW = 0.25  # with this share of years among the data, a row of years is data too
_FEWEST_FRACTIONS_BELOW = 0.8  # above this share of non-integers, a row like 1,2,3 is a header
_MOST_LINES = 3  # whose names are joined
_COMMENT = re.compile(r"[#!]|//|% ")
_STAMP = re.compile(r"\d+[/.-]\d+[/.-]\d+")
_SETTING = re.compile(r"=|: ")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[%$\u20ac\u00a3-]|\u00b0.|deg ?[CFT]|USD|EUR|ppm|"
    r"years?|yr|mo|dy|hr|mn|min|h|sec|"
    r"[kMmcd\u00b5\u03bcun]?(m|g|s|l|L|V|A|W|Wh|J|N|h?Pa|Hz|K|mol|bar)[23\u00b2\u00b3]?(/\w+)?"
)


class Names(NamedTuple):
    names: list[str]  # blank where there is none
    aliases: list[tuple[str, ...]]
    lines: set[int]  # that they come from


def read(
    above: list[Row], data: list[list[str]], width: int, numeric: list[int], line: int | None
) -> Names:
    """The last line that names every numeric column, joined to those above if its names repeat."""
    above = above if line else _without_prose(above, width)
    rows = [Row(row.line, _aligned(row.cells, data, width, numeric)) for row in above]
    if line and line not in [row.line for row in rows]:
        raise ValueError(f"--header: line {line} is blank or skipped")
    wanted = [j for j in numeric if j or numeric == [0]]  # row names often have no heading

    def named(row: Row) -> list[str]:
        return [row.cells[j] for j in wanted]

    def is_distinct(names: list[str]) -> bool:
        return len(set(names)) == len(names)

    full = [row for row in rows if row.line == line or (line is None and all(named(row)))]
    full = [row for row in full if not all(map(numbers.is_missing, row.cells))]
    if not full:
        return Names([""] * width, [()] * width, set())
    run = full[-1:]  # the lines next to each other, of which the lower may describe the columns
    for row in reversed(full[:-1]):
        run = [row, *run] if row.line == run[0].line - 1 else run
    plain = [row for row in run if not _describes(row, wanted, row is run[0])]
    is_export = any(cell.startswith('{"') for cell in named(run[-1]))  # codes, questions and JSON
    last = run[0] if is_export else (plain or run)[-1]
    block = [row for row in rows if -_MOST_LINES < row.line - last.line <= run[-1].line - last.line]
    block = [
        row
        for row in block
        if line is None and any(named(row)) and sum(map(bool, row.cells)) > (width > 1)
    ] or [last]
    if not plain and (upper := [row for row in full if row in block and row.line < run[0].line]):
        last = upper[-1]
    chosen = [last]
    if not is_distinct(named(last)):
        upper = [row for row in block if row.line < last.line]
        alone = [row for row in upper if all(named(row)) and is_distinct(named(row))]
        chosen = alone[-1:] or [*map(_filled, upper), last]
    names = [
        " ".join(" ".join(dict.fromkeys(row.cells[j] for row in chosen)).split())
        for j in range(width)
    ]
    lines = {row.line for row in [*chosen, last]}
    for row in rows:  # pandas puts the name of its index on a line of its own, below the others
        if row.line > last.line and row.cells[0] and not any(row.cells[1:]) and 0 not in numeric:
            names[0], lines = row.cells[0], lines | {row.line}
    return Names(names, [tuple(row.cells[j] for row in block) for j in range(width)], lines)


def is_units(cells: list[str], numeric: list[int]) -> bool:
    found = [cells[j] for j in numeric if j < len(cells) and cells[j]]
    return bool(found) and all(_UNIT.fullmatch(c) and not numbers.is_quantity(c) for c in found)


def _describes(row: Row, numeric: list[int], is_top: bool) -> bool:
    """Whether it holds units or, below other names, codes, dates or questions."""
    cells = [row.cells[j] for j in numeric]
    if is_units(row.cells, numeric) or is_top:
        return is_units(row.cells, numeric)
    years = [cell for cell in cells if cell.isdecimal() and float(cell) in LIKELY_YEARS]
    is_codes = all(map(numbers.is_quantity, cells)) and not years
    is_stamp = all(_STAMP.match(c) and (":" in c or len(set(cells)) == 1) for c in cells)
    return is_codes or is_stamp or any(cell.endswith("?") and " " in cell for cell in cells)


def _without_prose(above: list[Row], width: int) -> list[Row]:
    """A comment names the columns unless it sets something, or is one of several in prose."""
    kept: list[Row] = []
    for row in above:
        text = " ".join(row.cells)
        is_prose = _SETTING.search(row.cells[0]) or (
            len(row.cells) == 1 < width and re.search(r"\w", text)
        )
        if _COMMENT.match(text) and is_prose:
            kept = [each for each in kept if not _COMMENT.match(each.cells[0]) or _is_terse(each)]
        else:
            kept.append(row)
    return kept


def _is_terse(row: Row) -> bool:
    return " " not in "".join(row.cells).lstrip("#!/% ")


def is_heading(rows: list[Row], numeric: list[int], is_first: bool) -> bool:
    """Whether the first row, though it holds numbers, belongs to the header.

    Such as ``height,2019``, stock codes over dated rows, or the ``0,1,2`` that pandas writes.
    """
    top, *others = (row.cells for row in rows)
    first, *rest = ([row.cells[j] for j in numeric if j < len(row.cells)] for row in rows)
    first = [numbers.without_flag(cell)[0] if cell[:4].isdecimal() else cell for cell in first]
    for j, cell in enumerate(top):
        below = [cells[j] for cells in others if j < len(cells)]
        if cell and below and not numbers.is_missing(cell):
            is_dated = sum(map(_is_date, below)) > len(below) / 2
            is_dated = is_dated and (j == 0 or j not in numeric)
            if (is_dated or (j == 0 and _counts(below))) and not any(map(str.isdigit, cell)):
                return True
            if j not in numeric and cell[-1] == ":" != below[0][-1:]:
                return True
    if any(numbers.is_quantity(cell) and not cell.isdecimal() for cell in first):
        return False
    if any(not numbers.is_quantity(cell) and not numbers.is_missing(cell) for cell in first):
        return is_first or not any(map(numbers.is_quantity, first)) or _has_fractions(rest)
    labels = [float(cell) for cell in first if cell.isdecimal()]
    years = all(label in LIKELY_YEARS for label in labels) and labels == sorted(set(labels))
    cells = [cell for each in rest for cell in each if numbers.is_number(cell)]
    if len(labels) == len(first) > 1 and years:  # unless the rows below look just the same
        return sum(
            cell.isdecimal() and float(cell) in LIKELY_YEARS for cell in cells
        ) < _MOST_YEARS_BELOW * len(cells)
    if not is_first:
        return False
    units = [found.unit for each in rest for found in map(numbers.quantity, each) if found]
    if any(labels) and units and all(units):  # a bare number above amounts of money
        return True
    if labels == list(range(len(first))) and len(first) > 2:
        return True
    steps = {b - a for a, b in itertools.pairwise(labels)}
    return (labels == [0] or steps == {1}) and _has_fractions(rest)


def _is_date(cell: str) -> bool:
    return bool(PACKED.fullmatch(cell)) or (dates.is_date(cell) and not numbers.is_quantity(cell))


def _counts(cells: list[str]) -> bool:
    """Whether they are mostly whole numbers one apart, as years and row numbers are."""
    whole = [float(cell) for cell in cells if cell.isdecimal()]
    steps = Counter(b - a for a, b in itertools.pairwise(whole))
    return 2 * max(steps[1], steps[-1]) > len(cells)


def _has_fractions(rows: list[list[str]]) -> bool:
    cells = [cell for each in rows for cell in each if numbers.is_number(cell)]
    return sum(not c.lstrip("-").isdecimal() for c in cells) > _FEWEST_FRACTIONS_BELOW * len(cells)


def _aligned(cells: list[str], data: list[list[str]], width: int, numeric: list[int]) -> list[str]:
    """One cell for each column, without a leading "#" or "Data:"."""
    filled = max(j + 1 for row in data for j, cell in enumerate(row) if cell)
    if len(cells) > filled and (cells[0] == "#" or cells[0].endswith(":")):
        cells = cells[1:]
    # R leaves its row names without a heading. They are labels or whole numbers.
    may_be_row_names = 0 not in numeric or all(row[0].isdecimal() for row in data)
    if len(cells) == filled - 1 and cells[-1] and may_be_row_names:
        cells = ["", *cells]
    if len([cell for cell in cells[width:] if cell]) > 0 and width > 1:
        return [""] * width  # too many names, so no one can tell which column has which
    return [cells[0].lstrip("# "), *cells[1:width], *[""] * (width - len(cells))]


def _filled(row: Row) -> Row:
    """A heading over several columns is written only above the first."""
    cells = list(row.cells)
    for j in range(1, len(cells)):
        cells[j] = cells[j] or cells[j - 1]
    return Row(row.line, cells)
