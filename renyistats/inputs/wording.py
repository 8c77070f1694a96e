"""Singular and plural in messages, for nouns whose plural adds an s."""

from __future__ import annotations


def plural(count: int, noun: str) -> str:
    """The noun as it goes with `count`: "row" or "rows"."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """The count with its noun: "1 row" or "1,200 rows"."""
    return f"{count:,} {plural(count, noun)}"
