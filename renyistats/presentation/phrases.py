"""Counts and lists in messages. Plurals are for nouns that add an s."""

from __future__ import annotations

from collections.abc import Sequence


def plural(count: int, noun: str) -> str:
    """The noun as it goes with `count`: "row" or "rows"."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """The count with its noun: "1 row" or "1,200 rows"."""
    return f"{count:,} {plural(count, noun)}"


def listing(items: Sequence[str], most: int = 6, *, last: str = " and ") -> str:
    """Such as "a, b and c", or the first few items and a count of the rest."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def in_a_sentence(phrases: Sequence[str]) -> str:
    """All of them, with stronger punctuation if some phrase has a list of its own."""
    if any(", " in phrase for phrase in phrases[:-1]):
        return f"{'; '.join(phrases[:-1])}; and {phrases[-1]}"
    has_and = any(" and " in phrase or " or " in phrase for phrase in phrases)
    return listing(phrases, len(phrases), last=", and " if has_and else " and ")


def as_a_noun(name: str) -> str:
    """A family's name, such as "gamma distribution" or "Student copula"."""
    return name if name.endswith(("copula", "mixture")) else f"{name} distribution"
