"""What the user says about a file, and what the parts of the reader hand to each other."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..._typing import Ints
from ...inputs.limits import MAX_COLUMNS

FIRST_ROWS = 1000  # that decide the layout, and the kind of each column
_LONGEST_QUOTE = 60  # characters of a line in a message


class Form(NamedTuple):
    """The flags of the same names. What is left as None is worked out."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int = 0
    skip_last: int = 0
    header: int | None = None  # the line, or 0 if there is none
    na_values: Sequence[str] | None = None
    sheet: str | None = None
    keep_ends: bool = False
    dash_is_zero: bool = False


class Choice(NamedTuple):
    """The columns to read, by the user's names for them."""

    wanted: Sequence[str] = ()  # by default, all measurements
    also: Sequence[str] = ()
    excluded: Sequence[str] = ()
    groups: Sequence[str] = ()  # they come last, and are read as text
    may_be_labels: bool = False  # whether a column that is asked for may hold text
    labels_too: bool = False  # whether, with none `wanted`, text that may be groups is kept too
    constants_too: bool = False  # for a command that has a use for them


class Column(NamedTuple):
    place: int
    name: str
    cells: list[str]  # the first ones
    numeric: bool
    names_rows: bool = False  # an index, or a first column that the header leaves blank
    aliases: tuple[str, ...] = ()  # its names in other lines of the header


class Cells(NamedTuple):
    """The columns that were read, by place: arrays of numbers, or of text."""

    columns: dict[int, Any]
    lines: Ints  # of the rows in the file
    bounds: dict[str, dict[int, tuple[str, int]]]  # censored cells and sides, by column and line


class Content(NamedTuple):
    """A file whose columns are known, but not yet read."""

    columns: list[Column]
    load: Callable[[list[Column], list[Column]], Cells]  # those wanted as numbers, and as text
    facts: dict[str, str]
    text: Lines | None = None


class Lines(NamedTuple):
    """The text of a file, by its lines, which count from 1."""

    raw: bytes

    def after(self, count: int, start: int = 0) -> int:
        """The offset of what follows `count` lines from `start` on."""
        for _ in range(count):
            start = self.raw.find(b"\n", start) + 1
            if not start:
                return len(self.raw)
        return start

    def before_last(self, count: int) -> int:
        """The offset of the end of the rest. Blank lines at the very end do not count."""
        end = len(self.raw)
        while count and end and self.raw[end - 1 : end].isspace():
            end -= 1
        for _ in range(count):
            if not (end := max(self.raw.rfind(b"\n", 0, end), 0)):
                break
        return end

    def count_from(self, line: int) -> int:
        """What --skip-last must be to leave out this line and all below it."""
        return self.raw.count(b"\n", 0, self.before_last(1) + 1) + 2 - line

    def quote(self, line: int) -> str:
        start = self.after(line - 1)
        return quoted([self.raw[start : self.after(1, start)].decode().strip()])


def quoted(cells: Sequence[str]) -> str:
    text = ", ".join(cells).strip(", ")
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")


def lines_in_words(lines: Sequence[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"


def too_many_columns(count: int) -> ValueError:
    return ValueError(
        f"the file has about {count:,} columns, and the limit is {MAX_COLUMNS:,}; choose some with"
        " --columns. Rows must be observations"
    )
