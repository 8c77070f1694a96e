"""Numbers and missing values as people write them."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

DASHES = {"-", "\u2013", "\u2014"}  # statistical offices write one for zero, and others for missing
_ALSO_LABELS = {"none", "nil", "missing"}
_MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "<na>", *_ALSO_LABELS),
    *("#n/a", "#na", "#nv", "\\n", ".", "..", "...", "\u2026", ":", "--", "---", "?", *DASHES),
}
# A spreadsheet's error in any language, such as #DIV/0!; a longer rule; or a colon with a flag.
_ALSO_MISSING = re.compile(r"#[\w/\u00a1\u00bf]+[!?]|#n/[adv]|err:5\d\d|-{4,}|: [a-z]{1,3}")
# Letters that may change the size or the sign (5k, 2 bn, 35 S, 10 dr) are never flags. Any others
# may as well be part of a label, such as 12a, unless Eurostat uses them or they follow a fraction.
_SURE_FLAG = r" ?[*#\u2020\u2021]+| ?[(\[][A-Za-z]{1,2}[)\]]| (?!dr|db|feb)[bdefpru]{1,3}| [cnsz]"
_LETTER = r" ?[acefinpruvxzAEFIPRUVX]|[bds\u00b9\u00b2\u00b3]"
_FLAGGED = re.compile(rf"(.*?[\d%)])(?:({_SURE_FLAG})|({_LETTER}))")
_FRACTION = re.compile(r"[.,]\d")
_SPACES = " '\u00a0\u2009\u202f\u2019"
_GROUP_MARKS = {".": ",", ",": "."}  # the thousands separator that goes with each decimal mark
_PATTERNS = {
    mark: re.compile(
        rf"[+\-\u2212]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:e[+\-\u2212]?\d+)?|[+\-]?inf(?:inity)?",
        re.IGNORECASE,
    )
    for mark, group in _GROUP_MARKS.items()
}
_PLAIN = {
    mark: str.maketrans({mark: ".", "\u2212": "-"} | dict.fromkeys(group + _SPACES, ""))
    for mark, group in _GROUP_MARKS.items()
}
_SIGN = r"[$\u20ac\u00a3\u00a5\u20b9\u20a9\u20bd]|[A-Z]{1,2}\$|USD|EUR|GBP|JPY|CHF"
_DECORATED = re.compile(
    rf"(?P<open>\()?(?P<minus>[-\u2212])?(?P<before>{_SIGN})?\s?(?P<again>\()?"
    rf"(?P<number>[-+\u2212]?[\d.,][\d.,{_SPACES}]*?)(?P<size>(?<=[.,]\d)[KMB]|(?<=[.,]\d\d)[KMB])?"
    rf"\s?(?P<after>%|{_SIGN})?(?P<close>\)|-)?"
)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from full-width characters
_SIZES = {None: 1.0, "K": 1e3, "M": 1e6, "B": 1e9}
_CENSORED = re.compile(r"([<>\u2264\u2265])=?\s?(-?[\d.,]+(?:[eE][-+]?\d+)?)")


class Quantity(NamedTuple):
    number: str
    factor: float
    unit: str  # a currency sign or a percent sign


def missing_words() -> set[str]:
    """For pandas. The dashes are not among them, as their reading is noticed."""
    return {
        "NaN",
        *(case(word) for word in _MISSING - DASHES for case in (str, str.upper, str.title)),
    }


def is_missing(cell: str) -> bool:
    cell = cell.lower()
    return cell in _MISSING or bool(_ALSO_MISSING.fullmatch(cell))


def is_missing_label(cell: str) -> bool:
    """Among labels a plain word is one more, as in a dose of none, low or high."""
    return cell.lower() not in _ALSO_LABELS and is_missing(cell)


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


@lru_cache(maxsize=1 << 14)  # the first rows are looked at many times
def quantity(cell: str) -> Quantity | None:
    """A number, perhaps in per cent, a currency, thousands, or an accountant's brackets."""
    cell = cell.translate(_NARROW)
    if is_number(cell):
        return Quantity(cell, 1.0, "")
    found = _DECORATED.fullmatch(cell)
    if not found or not is_number(found["number"]):
        return None
    if bool(found["open"] or found["again"]) != (found["close"] == ")"):
        return None
    if found["close"] and (found["minus"] or not found["number"][0].isdigit()):
        return None
    sign = -1 if found["minus"] or found["close"] else 1
    unit = (found["before"] or "") + (found["after"] or "")
    return Quantity(found["number"], sign * _SIZES[found["size"]], unit)


def is_quantity(cell: str) -> bool:
    """Whether it is meant as a number and not as a label, even as a bound, >50, or flagged, 5*."""
    if quantity(cell) is not None or _CENSORED.fullmatch(cell):
        return True
    found = _FLAGGED.fullmatch(cell)
    return bool(found and (found[2] or _FRACTION.search(cell)) and quantity(found[1]))


def without_flag(cell: str) -> tuple[str, str]:
    """The number and the mark of a cell such as 35.5* or 2620 e. Any other cell has no mark."""
    found = None if cell[-1:].isdecimal() else _FLAGGED.fullmatch(cell)
    return (found[1], cell[found.end(1) :].strip()) if found and quantity(found[1]) else (cell, "")


def without_bound(cell: str) -> tuple[str, int]:
    """The limit and the side of a censored cell such as <0.5. Any other cell has the side 0."""
    found = _CENSORED.fullmatch(cell) if cell[:1] in "<>\u2264\u2265" else None
    return (found[2], -1 if found[1] in "<\u2264" else 1) if found else (cell, 0)


def value_of(found: Quantity, mark: str) -> float | None:
    """None if it cannot be read with `mark` as the decimal mark."""
    if not _PATTERNS[mark].fullmatch(found.number):
        return None
    return found.factor * float(found.number.translate(_PLAIN[mark]))


def marks_shown(cells: list[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    shown = set()
    for found in filter(None, (quantity(without_bound(without_flag(c)[0])[0]) for c in cells)):
        fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(found.number)]
        if len(fitting) == 1:
            shown.add(fitting[0])
    return shown


def mostly_numbers(cells: list[str]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    return sum(map(is_quantity, present)) > len(present) / 2
