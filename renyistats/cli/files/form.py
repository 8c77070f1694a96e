"""What the user says about a file, and what is known of each column."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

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


class Choice(NamedTuple):
    """The columns to read, by the user's names for them."""

    wanted: Sequence[str] = ()  # by default, all measurements
    also: Sequence[str] = ()
    excluded: Sequence[str] = ()
    groups: Sequence[str] = ()  # they come last, and are read as text
    may_be_labels: bool = False  # whether a column that is asked for may hold text


class Column(NamedTuple):
    place: int
    name: str
    cells: list[str]  # the first ones
    numeric: bool
    unnamed: bool = False  # blank in a header that names the other columns
    aliases: tuple[str, ...] = ()  # its names in other lines of the header


def quoted(cells: Sequence[str]) -> str:
    text = ", ".join(cells).strip(", ")
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")


def lines_in_words(lines: Sequence[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"
