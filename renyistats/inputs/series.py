"""Recognising a time series."""

from __future__ import annotations

from typing import Any

DECLARED = "renyistats.series"  # the key in `attrs` by which R and the file reader declare one
DATED = ("datetime64", "datetime", "date", "period")  # what pandas infers of an index


def is_declared_series(data: Any) -> bool:
    index = getattr(data, "index", None)
    is_declared = hasattr(index, "inferred_type") and getattr(data, "attrs", {}).get(DECLARED)
    return bool(is_declared) or is_in_order_of_time(index)


def is_in_order_of_time(index: Any) -> bool:
    """Whether pandas' labels are dates or periods in order. Repeated dates make them a panel's."""
    if getattr(index, "inferred_type", "") not in DATED:
        return False
    in_order = index.is_monotonic_increasing or index.is_monotonic_decreasing
    return bool(in_order and index.is_unique and not index.hasnans)
