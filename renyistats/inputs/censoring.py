"""Recognising censored values. Each has a side: -1 if it is below its limit, 1 if above, else 0."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._typing import Floats, Ints

# The key in `attrs` by which R and the file reader declare them: the sides as bytes, by column.
CENSORED = "renyistats.censored"


def declared(sides: Ints) -> bytes:
    """For `attrs`, whose values pandas copies and compares."""
    return np.asarray(sides, np.int8).tobytes()


def is_censored_data(data: Any) -> bool:
    return any(cls.__name__ == "CensoredData" for cls in type(data).__mro__)


def from_censored_data(data: Any, argument: str) -> tuple[Floats, Ints]:
    """The values or limits, and the sides. SciPy has no public way to read them."""
    parts = vars(data)
    if len(parts["_interval"]):
        raise interval_censored(argument)
    values = [np.asarray(parts[name], float) for name in ("_uncensored", "_left", "_right")]
    return np.concatenate(values), np.repeat([0, -1, 1], [len(each) for each in values])


def declared_sides(data: Any, names: tuple[str, ...] | None, argument: str) -> Ints | None:
    by_column = getattr(data, "attrs", {}).get(CENSORED, {}) if hasattr(data, "index") else {}
    present = [name for name in by_column if names is None or name in names]
    if present and names and len(names) > 1:
        raise ValueError(
            f"column {present[0]!r} holds censored values, so it can be used only by itself"
        )
    return np.frombuffer(by_column[present[0]], np.int8) if present else None


def interval_censored(argument: str) -> ValueError:
    return ValueError(
        f"{argument} holds interval-censored values, whose inspection times are unknown, so the"
        " censoring cannot be simulated; only left and right censoring can be used"
    )
