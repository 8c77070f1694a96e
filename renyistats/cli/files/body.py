"""Reading the rows of data, a few megabytes at a time.

A piece in which every line is a plain row goes to pandas' parser. Any other, and so the end
of the file, is read cell by cell, which finds the line of a fault or the end of the table.
"""

from __future__ import annotations

import csv
import io
import shlex
from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._typing import Bools, Ints
from ...presentation.phrases import listing, plural
from . import numbers
from .form import Form, Lines, quoted
from .layout import Layout, has_numbers, is_comment, is_dated_like, without_remarks
from .text import Row, rows_of
from .values import Converter, NotANumber

if TYPE_CHECKING:
    import pandas as pd

    _Values: TypeAlias = NDArray[Any] | pd.Series[str]  # text stays as pandas parsed it

_THREADS = 3
_PIECE, _SMALL_PIECE = 1 << 21, 1 << 14  # bytes; a piece that pandas cannot take is halved
_MOST_CODES = 5  # different words that may all stand for a missing value
_LINES_FOR_A_QUOTE = 50  # a piece is lengthened by up to so many, to end outside a quoted cell


class Body:
    """The numbers of the columns with `converters`, and the cells of the `texts`."""

    def __init__(
        self,
        text: Lines,
        layout: Layout,
        form: Form,
        converters: dict[int, Converter],
        texts: list[int],
    ) -> None:
        self.layout, self.form, self.converters, self.texts = layout, form, converters, texts
        self.text = text
        self.delimiter = form.delimiter or ","
        self.pieces: dict[int, list[_Values]] = {j: [] for j in (*converters, *texts)}
        marks = {each.mark or "." for each in converters.values()}
        self._mark, self._reads_all = max(marks, default="."), len(self.pieces) == layout.width
        self._plain = [
            j for j in converters if len(marks) == 1 and self._is_plain(j, converters[j])
        ]
        self.lines: list[Ints] = []
        self.notices: list[str] = []
        self._line = layout.first_line
        self._blank: list[Row] = []  # the blank lines since the last that was not
        self._note: Row | None = None  # the first line below the table, once that has ended
        self._after_blank = False  # whether a blank line comes before that one
        self._noticed = defaultdict[str, list[int]](list)  # lines, by what was done there
        self._is_done = False

    def read(self, start: int, end: int) -> None:
        raw = self.text.raw
        tail = (
            _line_end(raw, start, max(end - _SMALL_PIECE, start), end)
            if end - start > _SMALL_PIECE
            else start
        )
        pieces = (raw[first:last] for first, last in _cuts(raw, start, tail, _PIECE))
        with ThreadPoolExecutor(_THREADS) as pool:  # pandas parses without holding the interpreter
            ahead: deque[tuple[bytes, Future]] = deque()
            for piece in pieces:
                ahead.append((piece, pool.submit(self._parsed, piece)))
                if len(ahead) > _THREADS:
                    self._read_next(ahead)
            while ahead:
                self._read_next(ahead)
        self._carefully(raw[tail:end])
        self._convert([] if self._note else self._empty_cells())
        if self._note and not self._is_done:
            self.notices.append(
                f"Skipped the notes from line {self._note.line} on: {quoted(self._note.cells)}."
            )
        for what, lines in self._noticed.items():
            self.notices.append(
                f"{what} on {plural(len(lines), 'line')} {listing(list(map(str, lines)))}."
            )

    def column(self, place: int) -> Any:
        """Numbers as an array of NumPy, and text as one of pandas, which may be more compact."""
        import pandas as pd

        pieces = self.pieces.pop(place)
        if place in self.converters:
            return np.concatenate(pieces)
        return pd.concat([pd.Series(each, dtype=str) for each in pieces]).array

    def _read_next(self, ahead: deque[tuple[bytes, Future]]) -> None:
        piece, parsed = ahead.popleft()
        self._read_piece(piece, parsed.result())

    def _read_piece(self, piece: bytes, frame: pd.DataFrame | None) -> None:
        is_in_table = not self._note and not self._blank
        if self._is_done or (frame is not None and is_in_table and self._take(piece, frame)):
            return
        cuts = list(_cuts(piece, 0, len(piece), max(len(piece) // 2, _SMALL_PIECE)))
        if len(cuts) == 1:
            self._carefully(piece)
        else:
            for half in (piece[first:last] for first, last in cuts):
                self._read_piece(half, self._parsed(half))

    def _parsed(self, piece: bytes) -> pd.DataFrame | None:
        """By pandas, if each line is a row that it can read. This changes nothing of the body's."""
        import pandas as pd

        count = int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n")))
        if (
            self._is_done
            or (b"#" in piece and b"# " in piece)
            or not self._is_regular(piece, count)
        ):
            return None
        missing = [*numbers.missing_words(), *(self.form.na_values or ())]
        # pandas takes column numbers as keys too, though its stubs allow only names.
        na_values: dict[Any, list[str]] = dict.fromkeys(self._plain, missing)
        try:
            frame = pd.read_csv(
                io.BytesIO(piece),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                usecols=None if self._reads_all else list(self.pieces),
                dtype={j: str for j in self.pieces if j not in self._plain},
                low_memory=False,
                decimal=self._mark if self._plain else ".",
                na_values=na_values,
                keep_default_na=False,
                skipinitialspace=True,
            )
        except (ValueError, OverflowError):
            return None
        return frame if frame.shape == (count, len(self.pieces)) else None

    def _take(self, piece: bytes, frame: pd.DataFrame) -> bool:
        lines = np.arange(self._line, self._line + len(frame), dtype=np.int32)
        found: dict[int, _Values] = {
            j: frame[j].to_numpy(float) for j in self._plain if frame[j].dtype.kind in "fiu"
        }
        for j in self.pieces.keys() - found.keys():
            cells = (
                frame[j].astype(str).where(frame[j].notna(), "") if j in self._plain else frame[j]
            )
            found[j] = cells.str.strip()
            if j in self.converters:
                try:
                    found[j] = self.converters[j].convert(found[j].tolist(), lines)
                except ValueError:  # it may be a note, and not a fault
                    return False
        if self.converters and self._has_titles(piece, np.isnan(found[min(self.converters)])):
            return False
        self._add(found, lines)
        self._line += len(frame)
        return True

    def _has_titles(self, piece: bytes, blank: Bools) -> bool:
        """Whether a row that lacks its first number is only delimiters, as between two tables."""
        lines = piece.split(b"\n") if blank.any() else []
        return any(
            not lines[i].strip(f'{self.delimiter} \r"'.encode()) for i in np.flatnonzero(blank)
        )

    def _is_plain(self, place: int, converter: Converter) -> bool:
        """Whether pandas can read it: no unit, no separator of thousands, and a known mark."""
        (cells,) = [each.cells for each in self.layout.columns if each.place == place]
        others = set("".join(cell for cell in cells if not numbers.is_missing(cell)))
        is_settled = converter.mark is not None or "." not in converter.doubtful
        return is_settled and others <= set(f"0123456789+-eE{converter.mark or '.'}")

    def _is_regular(self, piece: bytes, count: int) -> bool:
        """Whether each line has just the table's fields. pandas would pad or cut it in silence."""
        width = self.layout.width
        if b'"' in piece:
            if self.delimiter == " ":
                return False
            lines = piece.decode().split("\n")[:-1]
            try:
                widths = list(
                    map(len, csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True))
                )
            except csv.Error:
                return False
            return widths == [width] * count
        if not self.delimiter.isascii():
            return False
        codes = np.frombuffer(piece, np.uint8)
        if self.delimiter == " ":
            is_space = codes <= ord(" ")
            marks, each = np.flatnonzero(is_space[1:] & ~is_space[:-1]), width  # ends of fields
        elif self._reads_all:  # then pandas refuses a long line, so the total shows a short one
            return np.count_nonzero(codes == ord(self.delimiter)) == (width - 1) * count
        else:
            marks, each = np.flatnonzero(codes == ord(self.delimiter)), width - 1
        before = np.searchsorted(marks, np.flatnonzero(codes == ord("\n")))
        return np.array_equal(before, each * np.arange(1, count + 1))

    def _carefully(self, piece: bytes) -> None:
        rows, layout, numeric = [], self.layout, self.layout.numeric
        for written in () if self._is_done else rows_of(piece.decode(), self.delimiter, self._line):
            if not any(written.cells):
                self._blank.append(written)
                continue
            row = (
                without_remarks(written, layout.width, numeric)
                if self.delimiter == " "
                else written
            )
            if self._is_data(row, numeric):
                empty = self._empty_cells()
                rows += [*empty, row]
                if self._blank and not empty:
                    self._noticed["Skipped a blank"].append(self._blank[0].line)
                if " ".join(row.cells) != " ".join(written.cells):
                    self._noticed["Skipped a remark after the numbers"].append(row.line)
                if "\n" in "".join(row.cells):
                    self._noticed["Read a quoted cell of several lines"].append(row.line)
            if self._is_done:
                break
            self._blank = []
        self._line += piece.count(b"\n")
        self._convert(rows)

    def _empty_cells(self) -> list[Row]:
        """In a table of one column, a line of two quotation marks is a missing value."""
        return [row for row in self._blank if row.cells and self.layout.width == 1]

    def _convert(self, rows: list[Row]) -> None:
        lines = np.array([row.line for row in rows], dtype=np.int32)
        cells = {
            j: [row.cells[j] if j < len(row.cells) else "" for row in rows] for j in self.pieces
        }
        found: dict[int, _Values] = {j: np.array(cells[j], dtype=object) for j in self.texts}
        try:
            found |= {j: each.convert(cells[j], lines) for j, each in self.converters.items()}
        except NotANumber as error:
            words = (c for j, each in self.converters.items() for c in cells[j] if each.is_word(c))
            raise ValueError(f"{error}; {_as_codes(list(dict.fromkeys(words)))}") from None
        self._add(found, lines)

    def _is_data(self, row: Row, numeric: list[int]) -> bool:
        """Text below a blank line ends the table. So does text that no data follow."""
        cells, after_blank = row.cells, bool(self._blank)
        if is_comment(row) or (cells == self.layout.heading and not self._note and not after_blank):
            self._noticed["Skipped a comment or a repeat of the header"].append(row.line)
            return False
        fits = len(cells) > max(numeric, default=0) and not any(cells[self.layout.width :])
        if self._note:
            if fits and has_numbers(row, numeric):
                self._end_at_second_table(self._note)
            return False
        own = [cells[j] for j in numeric if j < len(cells)]
        if has_numbers(row, numeric) or (
            fits and all(map(self._is_missing, own)) and (any(own) or not after_blank)
        ):
            if fits:
                return True
            if not after_blank or all(map(numbers.is_quantity, cells)):
                raise ValueError(
                    f"line {row.line} has {len(cells)} fields, where most lines have"
                    f" {self.layout.width}: {quoted(cells)}; {self._correct(row)}"
                )
        # A word where each number should be, such as "ND", is a fault in the data and no note.
        elif not after_blank and (
            is_dated_like(cells, self.layout.example)
            or (fits and all(own) and not any(" " in cell or ":" in cell for cell in own))
        ):
            return True
        self._note, self._after_blank = row, after_blank
        return False

    def _end_at_second_table(self, note: Row) -> None:
        if self._after_blank:
            self.notices.append(
                f"A second table starts at line {note.line}, {quoted(note.cells)}. Only the first"
                f" was read; --skip {note.line - 1} reads the next."
            )
            self._is_done = True
            return
        if len(note.cells) == self.layout.width:
            self._convert([note])  # which names its words, if they stand where numbers should
        raise ValueError(
            f"line {note.line} is text in the middle of the data: {quoted(note.cells)};"
            f" {self._correct(note)}"
        )

    def _correct(self, row: Row) -> str:
        count = self.text.count_from(row.line)
        return f"correct it, or read the lines above it with --skip-last {count}"

    def _is_missing(self, cell: str) -> bool:
        return numbers.is_missing(cell) or cell in (self.form.na_values or ())

    def _add(self, found: dict[int, _Values], lines: Ints) -> None:
        self.lines.append(lines)
        for j, values in found.items():
            self.pieces[j].append(values)


def _as_codes(words: list[str]) -> str:
    """The advice for cells that are no numbers."""
    if not 0 < len(words) <= _MOST_CODES or any(";" in word or "\n" in word for word in words):
        return "correct it"
    codes = ";".join(words) + ";" if "," in "".join(words) else ",".join(words)
    return f"correct it or, if it means a missing value, give --na-values {shlex.quote(codes)}"


def _cuts(raw: bytes, start: int, end: int, size: int) -> Iterator[tuple[int, int]]:
    while start < end:
        stop = _line_end(raw, start, min(start + size, end) - 1, end)
        yield start, stop
        start = stop


def _line_end(raw: bytes, start: int, near: int, end: int) -> int:
    """The first end of a line from `near` on that is not within quotation marks."""
    first = stop = raw.find(b"\n", near, end) + 1 or end
    quotes = raw.count(b'"', start, stop) if raw.find(b'"', start, stop) >= 0 else 0
    for _ in range(_LINES_FOR_A_QUOTE):
        if quotes % 2 == 0 or stop == end:
            return stop
        start, stop = stop, raw.find(b"\n", stop, end) + 1 or end
        quotes += raw.count(b'"', start, stop)
    return first
