"""From the bytes of a file to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..inputs.limits import MAX_FILE_BYTES
from .numbers import is_number

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# How zip (xlsx, ods), old Excel, gzip, PDF, Parquet and NumPy files begin.
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"PAR1", b"\x93NUMPY")
_UTF16_ZERO_SHARE = 0.25  # half the bytes of ASCII text in UTF-16 are 0, and none in UTF-8

# How much of a file's start each guess looks at. All three are round choices.
_BYTES_FOR_ENCODING = 2000
_CHARACTERS_FOR_DELIMITER = 1_000_000
_ROWS_FOR_DELIMITER = 200


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_bytes(path: str) -> bytes:
    too_large = ValueError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if path != "-" and Path(path).stat().st_size > MAX_FILE_BYTES:
        raise too_large
    with sys.stdin.buffer if path == "-" else open(path, "rb") as stream:
        raw = stream.read(MAX_FILE_BYTES + 1)
    if len(raw) > MAX_FILE_BYTES:
        raise too_large
    return raw


def decode(raw: bytes, encoding: str | None, notices: list[str]) -> str:
    if raw.startswith(_NOT_TEXT):
        raise ValueError("this is a spreadsheet or another binary file; save it as CSV")
    head = raw[:_BYTES_FOR_ENCODING]
    encoding = encoding or next(
        (name for mark, name in _MARKS.items() if raw.startswith(mark)), None
    )
    if encoding is None and head.count(0) > _UTF16_ZERO_SHARE * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding must name an encoding; got {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"the file is not valid {encoding} at byte {error.start}") from None
        notices.append("Not UTF-8, so read as Windows-1252; if names look wrong, give --encoding.")
        text = raw.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise ValueError("this is not a text file; save the data as CSV")
    return text


def split(text: str, delimiter: str | None, decimal: str | None) -> tuple[list[Row], str]:
    """The rows that are not blank, and the delimiter."""
    declared = re.match(r'"?sep=(.)"?\s*?[\r\n]', text)  # Excel's own hint
    if declared:
        text = text[declared.end() - 1 :]  # the line break stays, so lines keep their numbers
        delimiter = delimiter or declared[1]
    delimiter = delimiter or _find_delimiter(text, decimal)
    return list(_rows(text, delimiter)), delimiter


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        text = re.sub(r"[ \t]+(?=[\r\n]|$)", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            stripped = [cell.strip().strip("\u200b") for cell in cells]
            if any(stripped):
                yield Row(reader.line_num, stripped)
    except csv.Error:
        raise ValueError(f"near line {reader.line_num}: a quotation mark is not closed") from None


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    return [row.cells for row in islice(_rows(text, delimiter), _ROWS_FOR_DELIMITER)]


def _find_delimiter(text: str, decimal: str | None) -> str:
    """The first that cuts most rows alike and leaves numbers. Tab serves for a single column."""
    head = text[:_CHARACTERS_FOR_DELIMITER]
    whole = [cells[0] for cells in _first_rows(head, "\t")]
    for delimiter in "\t;|, ":
        rows = _first_rows(head, delimiter)
        numeric = [cells for cells in rows if any(map(is_number, cells))]
        widths = Counter(len(cells) for cells in numeric)
        if len(numeric) < len(rows) / 2 or widths[1] > len(numeric) / 2:
            continue
        if delimiter == "," and decimal != "." and _spaced_decimals(head):
            continue
        if delimiter == "," and sum(map(is_number, whole)) >= len(numeric):
            # 12,5 may be one number or two. A header settles it, and so do uneven rows.
            labels = [cells for cells in rows if cells not in numeric]
            header = labels[-1] if labels else None
            if decimal == "," or len(widths) > 1 or (header and len(header) not in widths):
                break
            if not header and decimal is None:
                raise ValueError(
                    f"{whole[0]!r} may be one number with a decimal comma, or two columns;"
                    " give --decimal , or --delimiter ,"
                )
        return delimiter
    return "\t"


def _spaced_decimals(text: str) -> bool:
    """Whether lines are like ``0,126 -0,132``, with spaces between numbers that have commas."""
    rows = _first_rows(text, " ")
    with_commas = [sum("," in cell[1:-1] and is_number(cell) for cell in cells) for cells in rows]
    return sum(count > 1 for count in with_commas) > len(rows) / 2
