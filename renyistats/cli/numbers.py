"""Numbers and missing values as people write them."""

from __future__ import annotations

import math
import re

_MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", "missing", "<na>"),
    *("#n/a", "#na", "#nv", "\\n", ".", "..", "-", "--", "?", "\u2013", "\u2014"),
}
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
_DECORATIONS = str.maketrans("", "", "%$€£¥()")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def is_quantity(cell: str) -> bool:
    """A number, perhaps with a currency or percent sign: something that is not a label."""
    return is_number(cell.translate(_DECORATIONS).strip())


def parse(cell: str, mark: str) -> float | None:
    """The value with `mark` as the decimal mark: NaN if missing, None if not a number."""
    if _PATTERNS[mark].fullmatch(cell):
        return float(cell.translate(_PLAIN[mark]))
    return math.nan if is_missing(cell) else None


def marks_shown(cells: list[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    shown = set()
    for cell in cells:
        fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if len(fitting) == 1:
            shown.add(fitting[0])
    return shown
