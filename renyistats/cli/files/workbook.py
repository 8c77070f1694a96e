"""A sheet of an Excel workbook as text, since it has titles and totals as a text file does."""

from __future__ import annotations

import bisect
import csv
import datetime
import io
from typing import Any

from ...inputs.limits import MAX_FILE_BYTES
from ...presentation.phrases import counted, listing
from .libraries import Refusal, check_size, library, member, reading
from .numbers import is_quantity

_LAST_ROW = 1 << 20  # of a sheet in Excel


def as_csv(raw: bytes, wanted: str | None, notices: list[str]) -> bytes:
    """The first visible sheet, or the `wanted` one. Each row keeps its number as a line."""
    excel = library("openpyxl", "Excel", "excel")
    with reading("workbook"):
        book = excel.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        names = [each.title for each in book.worksheets]
        visible = [each.title for each in book.worksheets if each.sheet_state == "visible"]
        name = (visible or names)[0] if wanted is None else member(names, wanted)
        others = [each for each in names if each != name and wanted is None]
        if others:
            notices.append(
                f"Read the sheet {name!r}; --sheet can ask for {listing(others, last=' or ')}."
            )
        rows = _cells(book, book[name], notices)
    values = (_as_text(value) for row in rows.values() for value in row.values())
    if others and not any(map(is_quantity, values)):
        raise Refusal(
            f"the sheet {name!r} holds no numbers; --sheet can ask for"
            f" {listing(others, last=' or ')}"
        )
    width = max(map(max, rows.values()), default=0)
    check_size(len(rows), width)
    text, previous = io.StringIO(), 0
    writer = csv.writer(text, lineterminator="\n")
    for number, row in sorted(rows.items()):
        text.write(('""\n' if width == 1 else "\n") * (number - previous - 1))
        writer.writerow([_as_text(row.get(j)) for j in range(1, width + 1)])
        previous = number
        if text.tell() > MAX_FILE_BYTES:
            raise Refusal(f"the sheet is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    return text.getvalue().encode(errors="replace")


def _cells(book: Any, sheet: Any, notices: list[str]) -> dict[int, dict[int, Any]]:
    """Those that hold a value, by row and column.

    openpyxl's rows are padded up to the last formatted cell, and tell nothing of merged cells or
    formulas. The parser beneath them gives just what the file holds.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    uncomputed = []

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> dict[str, Any]:
            cell = super().parse_cell(element)
            is_void = cell["value"] is None and element.get("t") != "str"  # that is, not ""
            if is_void and element.find(FORMULA_TAG) is not None:
                uncomputed.append(element.get("r"))
            return cell

    formats = book.epoch, book._date_formats, book._timedelta_formats  # noqa: SLF001
    parser = Parser(sheet._get_source(), sheet._shared_strings, True, *formats)  # noqa: SLF001
    rows = {}
    for number, cells in parser.parse():
        if not 0 < number <= _LAST_ROW:
            raise ValueError(f"a row has the number {number}")
        if row := {each["column"]: each["value"] for each in cells if each["value"] is not None}:
            rows[number] = row
    if uncomputed:
        cause = (
            f"{counted(len(uncomputed), 'formula')}, from cell {uncomputed[0]} on, with no stored"
            " value; open the workbook in a spreadsheet program and save it"
        )
        if all(isinstance(value, str) for row in rows.values() for value in row.values()):
            raise Refusal(f"the sheet has no numbers but {cause}")
        notices.append(f"Treated as missing: {cause}.")
    numbers = sorted(rows)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        label = rows.get(merged.min_row, {}).get(merged.min_col)
        first, end = (bisect.bisect(numbers, each) for each in (merged.min_row, merged.max_row))
        for number in numbers[first:end] if label is not None else ():
            rows[number].setdefault(merged.min_col, label)
    return rows


def _as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return "" if cell is None else " ".join(str(cell).splitlines())
