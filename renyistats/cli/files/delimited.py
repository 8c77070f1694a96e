"""A text file as columns: its start gives the layout, and its body the values."""

from __future__ import annotations

import io
import re

import numpy as np

from ...inputs.limits import MAX_COLUMNS
from . import numbers, text, values
from .body import Body
from .form import FIRST_ROWS, Cells, Column, Content, Form, Lines, too_many_columns
from .layout import Layout, find_layout

_HEAD_BYTES, _FEWEST_LINES = 1 << 18, 30  # the start is so long, up to `FIRST_ROWS` lines
_ROWS_AT_A_TIME = 50_000  # in the search for a column's first cells; a round choice
_DELIMITERS = {"\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons", "|": "bars"}


def content_of(raw: bytes, form: Form, takes_all: bool, notices: list[str]) -> Content:
    """`raw` is UTF-8."""
    lines = Lines(raw)
    start, end = lines.after(form.skip), lines.before_last(form.skip_last)
    by_size = max(
        raw.find(b"\n", start + _HEAD_BYTES) + 1 or end, lines.after(_FEWEST_LINES, start)
    )
    head_end = min(by_size, lines.after(FIRST_ROWS, start), end)
    head = raw[start:head_end].decode()
    widest = max(head.rstrip().rpartition("\n")[2].count(each) for each in "\t;|,")
    if takes_all and widest > 2 * MAX_COLUMNS:  # even if each number has a comma in it
        raise too_many_columns(widest + 1)
    delimiter = form.delimiter or text.find_delimiter(head, form.decimal)
    form = form._replace(delimiter=delimiter)
    head = re.sub(r'^\ufeff?"?sep=."?[ \r]*(?=\n)', "", head)
    rows = list(text.rows_of(head, delimiter, form.skip + 1, strict=False))
    layout = find_layout(rows, form, notices)
    if head_end < end:
        layout = _with_late_cells(layout, raw, head_end, delimiter)
    if form.skip or form.skip_last:
        notices.append(
            f"Skipped the first {form.skip} and the last {form.skip_last} lines, as asked."
        )
    facts = {
        "Delimiter": _DELIMITERS.get(delimiter, repr(delimiter)) if layout.width > 1 else "none"
    }

    def load(numeric: list[Column], texts: list[Column]) -> Cells:
        converters = values.converters(numeric, layout.columns, form)
        body = Body(lines, layout, form, converters, [column.place for column in texts])
        body.read(lines.after(layout.first_line - 1), end)
        used = converters.values()
        notices.extend([*body.notices, *(notice for each in used for notice in each.notices())])
        facts["Decimal mark"] = " and ".join({repr(each.mark or ".") for each in used})
        return Cells(
            {j: body.column(j) for j in list(body.pieces)},
            np.concatenate(body.lines),
            {each.name: each.bounds for each in used if each.bounds},
        )

    return Content(layout.columns, load, facts, lines)


def _with_late_cells(layout: Layout, raw: bytes, start: int, delimiter: str) -> Layout:
    """A column that is blank at the start of the file is judged by its first cells after that."""
    blank = {c.place: c for c in layout.columns if all(map(numbers.is_missing, c.cells))}
    if not blank:
        return layout
    import pandas as pd

    stream, late = io.BytesIO(raw), dict[int, Column]()
    stream.seek(start)
    try:
        for piece in pd.read_csv(
            stream,
            sep=r"\s+" if delimiter == " " else delimiter,
            names=range(layout.width),
            index_col=False,
            usecols=list(blank),
            dtype=str,
            na_filter=False,
            chunksize=_ROWS_AT_A_TIME,
        ):
            for j in blank.keys() - late.keys():
                distinct = [cell.strip() for cell in piece[j].unique()[:FIRST_ROWS]]
                if cells := [cell for cell in distinct if not numbers.is_missing(cell)]:
                    late[j] = blank[j]._replace(cells=cells, numeric=numbers.mostly_numbers(cells))
            if len(late) == len(blank):
                break
    except ValueError:  # reading the body finds the fault, and names its line
        pass
    return layout._replace(columns=[late.get(each.place, each) for each in layout.columns])
