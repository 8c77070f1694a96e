"""The user's own labels for the rows, in a form that can be stored."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._typing import Ints

if TYPE_CHECKING:
    import pandas as pd


class RowLabels(NamedTuple):
    values: NDArray[Any] | tuple  # dates are held as NumPy's, and periods as text
    dtype: str = ""  # pandas' name for a type of periods, or the time zone of dates
    name: str | None = None

    @classmethod
    def of(cls, index: Any, places: Ints | None) -> RowLabels | None:
        """Of the rows at `places`. None stands for their positions, from 0."""
        if index is None:
            return None if places is None else cls(places)
        index = index if places is None else index[places]
        dtype, name = str(index.dtype), None if index.name is None else str(index.name)
        if dtype.startswith("period"):
            return cls(np.array(index.astype(str), dtype=str), dtype, name)
        if dtype.startswith("datetime64"):
            return cls(
                np.array(index if index.tz is None else index.tz_convert(None)), _zone(index), name
            )
        values = np.array(index)
        return cls(tuple(index.tolist()) if values.dtype.hasobject else values, "", name)

    def at(self, rows: Ints) -> pd.Index:
        import pandas as pd

        if isinstance(self.values, tuple):
            return pd.Index([self.values[row] for row in rows], name=self.name)
        if self.dtype.startswith("period"):
            return pd.PeriodIndex(self.values[rows].tolist(), dtype=self.dtype, name=self.name)
        index = pd.Index(self.values[rows], name=self.name)
        return index.tz_localize("UTC").tz_convert(self.dtype) if self.dtype else index


def in_words(label: Any) -> str:
    """Such as "row 17" or "1987-10-19"."""
    if isinstance(label, int | float | np.number):
        return f"row {label}"
    return str(label).removesuffix(" 00:00:00")


def in_a_list(label: Any) -> str:
    """To follow the word "rows": a number or a date as it is, and a name in quotes."""
    if isinstance(label, str) and not label[:1].isdigit():
        return repr(str(label))
    return str(label).removesuffix(" 00:00:00")


def _zone(index: Any) -> str:
    """A zone that pandas cannot find again by its name gives way to UTC."""
    if index.tz is None:
        return ""
    try:
        index[:0].tz_convert(str(index.tz))
    except (KeyError, ValueError):
        return "UTC"
    return str(index.tz)
