"""Numbers that stand for a missing value."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..._typing import Floats, Ints
from . import numbers
from .end_rows import Extent

_NINES = re.compile(r"-?9{2,}(\.9*|\.0)?|-?[\d.]+e\+(2\d|3\d+)")  # -99.99, 9999, or 1e+30
_GAPS = {-1: 1, 1: 3}  # ranges of the others, below and above them; an age can well be 99


def blank(
    name: str, values: Floats, lines: Ints, codes: Sequence[str] | None, notices: list[str]
) -> None:
    """Set to NaN, in place, the `codes` or else the extremes that are all nines and stand apart.

    Codes are matched by value, in single precision too, so -999 covers -999.00.
    """
    for found in filter(None, map(numbers.quantity, codes or ())):
        if (code := numbers.value_of(found, "," if "," in found.number else ".")) is not None:
            values[(values == code) | (values == float(_single(code)))] = np.nan
    for code in _nines(values):
        rows = np.flatnonzero(values == code)
        where = f"({len(rows):,} of them, from line {lines[rows[0]]})"
        if codes is None:
            values[rows] = np.nan
            notices.append(
                f"Took {code:g} in column {name!r} as a code for a missing value {where}. To name"
                " the codes yourself, give --na-values."
            )
        elif any(codes):
            notices.append(f"Kept {code:g} in column {name!r} {where}, as --na-values omits it.")


def _nines(values: Floats) -> list[float]:
    found = []
    for side, least_gap in _GAPS.items():
        extreme, codes, rest = np.fmax if side > 0 else np.fmin, [], values
        while _NINES.fullmatch(_written(code := float(extreme.reduce(rest, initial=np.nan)))):
            codes.append(code)
            rest = rest[rest != code]
        while codes and not Extent.of(rest).gap(codes[-1]) > least_gap:
            rest = np.append(rest, codes.pop())
        found += codes
        values = rest if codes else values
    return found


def _written(value: float) -> str:
    """With the digits that it had before it was stored, perhaps in single precision."""
    single = _single(value)
    return repr(float(str(single)) if float(single) == value else value)


def _single(value: float) -> np.float32:
    with np.errstate(over="ignore"):
        return np.float32(value)
