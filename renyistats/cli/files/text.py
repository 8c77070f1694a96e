"""From the bytes of a text file to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from .numbers import is_missing, is_quantity

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = (b"\xd0\xcf\x11\xe0", b"%PDF", b"\x93NUMPY")  # old Excel, PDF and NumPy files
_UTF16_ZERO_SHARE = 0.25  # half the bytes of ASCII text in UTF-16 are 0, and none in UTF-8
_BYTES_FOR_ENCODING, _ROWS_FOR_DELIMITER = 2000, 400  # of the start; both are round choices
_PIECE = 1 << 22  # bytes that are decoded at a time
_EVEN = 0.8  # of the rows have one width, if commas separate columns
_LEAST_SHARE = 0.2  # of the lines with digits, that a delimiter must cut alike; the rest are titles


class Row(NamedTuple):
    line: int  # the first that it is on
    cells: list[str]


def as_utf8(raw: bytes, encoding: str | None, notices: list[str]) -> bytes:
    """With every line ended by a line feed. A file that is so already is not copied."""
    if raw.startswith(_NOT_TEXT):
        raise ValueError("this is a spreadsheet or another binary file; save it as CSV")
    head = raw[:_BYTES_FOR_ENCODING]
    encoding = encoding or next(
        (name for mark, name in _MARKS.items() if raw.startswith(mark)), None
    )
    if encoding is None and head.count(0) > _UTF16_ZERO_SHARE * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        if encoding:
            raw = b"".join(piece.encode() for piece in _decoded(raw, encoding))
        elif not raw.isascii():
            sum(map(len, _decoded(raw, "utf-8")))
    except LookupError:
        raise ValueError(f"--encoding must name an encoding; got {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise ValueError(f"the file is not valid {encoding}: {error}") from None
        notices.append("Not UTF-8, so read as Windows-1252; if names look wrong, give --encoding.")
        raw = b"".join(piece.encode() for piece in _decoded(raw, "cp1252", "replace"))
    raw = raw.rstrip(b"\x00\x1a")
    if b"\x00" in raw:
        raise ValueError("this is not a text file; save the data as CSV")
    if b"\r" in raw and raw.count(b"\r") != raw.count(b"\r\n"):
        raw = raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw


def _decoded(raw: bytes, encoding: str, errors: str = "strict") -> Iterator[str]:
    "a".encode(encoding)  # refuses a codec that is not for text
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for start in range(0, len(raw), _PIECE):
        yield decoder.decode(raw[start : start + _PIECE], final=start + _PIECE >= len(raw))


def rows_of(
    text: str, delimiter: str, first_line: int = 1, *, strict: bool = True
) -> Iterator[Row]:
    """A blank line has no cells. Unless `strict`, a stray quotation mark is not looked for."""
    text = text.replace("\ufeff", "")
    if delimiter == " ":
        text = re.sub(r"(?<![ \t])[ \t]+(?=[\r\n]|$)", "", text).replace("\t", " ")
    lines = io.StringIO(text, newline=None).readlines()
    reader, done = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            own = lines[done : reader.line_num]
            if strict and len(own) > 1:
                _check_quotes(own, delimiter)
            cells = [cell.strip().strip("\u200b") for cell in cells]
            is_written = any(cells) or own[0].strip() == '""'
            yield Row(first_line + done, cells if is_written else [])
            done = reader.line_num
    except csv.Error:
        if strict:
            fault = "a quotation mark is not closed" if '"' in lines[done] else "a cell is too long"
            raise ValueError(f"line {first_line + done}: {fault}; correct it") from None


def _check_quotes(lines: list[str], delimiter: str) -> None:
    """The lines of one row must follow RFC 4180, and must not be rows of numbers themselves."""
    (cells,) = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    kinds = list(map(is_quantity, cells))
    inner = ([is_quantity(cell.strip()) for cell in line.split(delimiter)] for line in lines[1:-1])
    if any(kinds) and kinds in inner:
        raise csv.Error


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows = (row.cells for row in rows_of(text, delimiter, strict=False) if any(row.cells))
    return list(islice(rows, _ROWS_FOR_DELIMITER))


def find_delimiter(head: str, decimal: str | None) -> str:
    """The first that cuts most rows alike, once they start. Tab serves for a single column."""
    if declared := re.match(r'\ufeff?"?sep=(.)"?\s*?[\r\n]', head):  # Excel's own hint
        return declared[1]
    whole = [" ".join(cells) for cells in _first_rows(head, "\t")]
    with_digits = sum(any(map(str.isdigit, line)) for line in whole)
    for delimiter in "\t;|, ":
        rows = _first_rows(head, delimiter)
        is_cut = [len(cells) > 1 and any(map(is_quantity, cells)) for cells in rows]
        numeric = [cells for cells, cut in zip(rows, is_cut, strict=True) if cut]
        if not numeric or len(numeric) < _LEAST_SHARE * with_digits:
            continue
        later = rows[is_cut.index(True) :]
        uncut = sum(len(cells) == 1 and is_quantity(cells[0]) for cells in rows)
        if len(numeric) < len(later) / 3 or uncut > len(numeric):
            continue
        if delimiter == "," and _commas_are_in_numbers(head, rows, decimal):
            continue
        if delimiter == " " and all(map(is_quantity, whole[-len(later) :])) and len(rows[0]) == 1:
            continue  # one column, with spaces between the thousands or before a sign
        return delimiter
    return "\t"


def _commas_are_in_numbers(head: str, by_comma: list[list[str]], decimal: str | None) -> bool:
    """12,5 may be one number or two. A header settles it, and so do uneven rows."""
    words = _first_rows(head, " ")
    with_commas = [row for row in words if any("," in cell for cell in row)]
    within = [row for row in with_commas if all(is_quantity(c) for c in row if "," in c)]
    if 2 * len(within) <= len(with_commas):
        return False
    start = next(i for i, row in enumerate(words) if row in within)
    start = min(start, len(by_comma) - 1)
    while start and all(is_quantity(cell) or is_missing(cell) for cell in by_comma[start - 1]):
        start -= 1
    widths = Counter(
        len(cells) for cells in by_comma[start:] if any(map(str.isdigit, "".join(cells)))
    )
    above = by_comma[start - 1] if start else []
    width, count = widths.most_common(1)[0] if widths else (0, 0)
    if decimal != "," and len(above) == width > 1 and not any(map(is_quantity, above)):
        return False
    is_even = width > 1 and count >= _EVEN * widths.total()
    if is_even and decimal is None and len(above) != 1 and len(within[0]) == 1:
        raise ValueError(
            f"{within[0][0]!r} may be one number with a decimal comma, or two columns;"
            " give --decimal , or --delimiter ,"
        )
    return not (is_even and decimal == "." and len(above) != 1 and len(within[0]) == 1)
