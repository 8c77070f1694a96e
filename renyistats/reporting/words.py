"""Numbers and lists as a client would write them: no exponents, and no more digits than matter."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_EXPONENT = re.compile(r"(?<![\w.'])\d+(\.\d+)?e[+-]\d+\b")
_OF_X = re.compile(r"(?:(?<=')|(?<=rows)) of x\b")
_LEAST_P = 0.001
_MOST_NAMED = 6


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, but with every digit before the point."""
    if not np.isfinite(value):
        return "unknown" if np.isnan(value) else "infinity" if value > 0 else "minus infinity"
    decimals = digits - 1 - int(np.floor(np.log10(abs(value)))) if value else 0
    text = _fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text else text


def share(value: float) -> str:
    return f"{number(100 * value, 2)}%"


def correlation(value: float) -> str:
    return _fixed(value, 2) if np.isfinite(value) else "unknown"


def p_value(p: float) -> str:
    return f"p ≤ {_LEAST_P}" if p <= _LEAST_P else f"p = {number(p, 2)}"


def for_a_client(note: str) -> str:
    """With any number such as 1.2e+02 written out, and no word of the argument x."""
    return _EXPONENT.sub(lambda match: number(float(match[0]), 6), _OF_X.sub("", note))


def joined(items: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Such as "a, b and c"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


class Units(NamedTuple):
    """How the values of one column are written: to about a hundredth of its spread."""

    decimals: int
    is_percent: bool = False  # whether they are fractions, to be shown in percent

    @classmethod
    def of(cls, spread: float, is_percent: bool = False) -> Units:
        shown = spread * (100 if is_percent else 1)
        return cls(2 - int(np.ceil(np.log10(shown) - 0.5)) if shown > 0 else 0, is_percent)

    def __call__(self, value: float) -> str:
        if not np.isfinite(value):
            return number(value)
        scale, sign = (100, "%") if self.is_percent else (1, "")
        return _fixed(scale * value, self.decimals) + sign

    def span(self, low: float, high: float) -> str:
        return f"{self(low)} or more" if high == np.inf else f"{self(low)} to {self(high)}"


def _fixed(value: float, decimals: int) -> str:
    decimals = max(decimals, 0)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "\N{MINUS SIGN}")
