"""Numbers that stand for times: Unix times, and the serial days of spreadsheets."""

from __future__ import annotations

import re
from typing import Literal, TypeAlias

import numpy as np

from .._typing import Floats, Ints

UNIX_SECONDS = 10**8, 4 * 10**9  # 1973 to 2096
_Unit: TypeAlias = Literal["s", "ms", "us", "ns"]
_PER_SECOND: dict[_Unit, int] = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_SERIAL_DAYS = 10_000, 80_000  # 1927 to 2119 in Excel; a duration in days is seldom so long
_ONE_WAY = 0.75  # rises less falls, as a share of both; stacked series step back, durations wander
_NAMED_AS_TIME = re.compile(r"(?i)(.*[ _.])?(time|timestamp|date|datetime|epoch|unix)")
_NAMED_AS_DAY = re.compile(r"(?i)(.*[ _.])?(day|date)")


def unix_unit(values: Floats | Ints) -> _Unit | None:
    """The unit, as NumPy names it, in which they are Unix times of a likely year."""
    low, high = UNIX_SECONDS
    fits = (u for u, f in _PER_SECOND.items() if f * low < values.min() and values.max() < f * high)
    return next(fits, None)


def are_stamps(name: str, values: Floats) -> bool:
    """Whether the name and the size of the numbers both say so, and they mostly run one way."""
    signs = np.sign(np.diff(values))
    if not signs.any() or abs(signs.sum()) < _ONE_WAY * np.count_nonzero(signs):
        return False
    if _NAMED_AS_TIME.fullmatch(name) and unix_unit(values):
        return True
    low, high = _SERIAL_DAYS
    return bool(_NAMED_AS_DAY.fullmatch(name) and low < values.min() and values.max() < high)
