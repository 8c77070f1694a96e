"""Faults in a table of numbers that no estimator can work around."""

from __future__ import annotations

import numpy as np

from ..core.frames import Frame, data_frame
from .limits import MAX_MAGNITUDE
from .tables import Table

_ROWS_FOR_RANK = 4096  # about so many rows of a long table are tried first


def missing_rows(table: Table, nan_policy: str) -> np.ndarray:
    """Which rows to omit. Infinity is always an error, and NaN is unless the policy allows it."""
    values = table.values
    missing = np.zeros(len(values), dtype=bool)
    if values.min() >= -MAX_MAGNITUDE and values.max() <= MAX_MAGNITUDE:
        return missing
    for j, column in enumerate(values.T):
        for bad, what, advice in (
            (np.isinf(column), "infinite", ""),
            (np.abs(column) > MAX_MAGNITUDE, f"beyond the limit of {MAX_MAGNITUDE:g}", ""),
            (
                np.isnan(column) & (nan_policy == "raise"),
                "missing (NaN)",
                '; pass nan_policy="omit" to drop those rows',
            ),
        ):
            if bad.any():
                raise ValueError(
                    f"{table.label(j)} must be finite, but {bad.sum():,} of its {len(column):,}"
                    f" values {'is' if bad.sum() == 1 else 'are'} {what}{advice}"
                )
        missing |= np.isnan(column)
    return missing


def check_rows(table: Table, which: str = "") -> None:
    n, m = table.values.shape
    if n < m + 2:  # any m + 1 points are the same up to an affine map
        raise ValueError(
            f"{table.argument} has too few {which}rows: {n}, where {m} column{'s' * (m > 1)}"
            f" need{'s' * (m == 1)} at least {m + 2}"
        )


def check_rank(table: Table) -> None:
    """Refuse a constant column, or one that the columns before it determine."""
    for step in (len(table.values) // _ROWS_FOR_RANK + 1, 1):
        fault = _rank_fault(table._replace(values=table.values[::step]))
        if fault is None:
            return
    raise ValueError(fault)


def _rank_fault(table: Table) -> str | None:
    values = table.values
    low, high = values.min(axis=0), values.max(axis=0)
    for j in np.flatnonzero(high - low <= 4 * np.finfo(float).eps * np.abs(high)).tolist():
        return f"{table.label(j)} is constant (every value is {high[j]:g})"
    if values.shape[1] == 1:
        return None
    frame = data_frame(values, robust=True)
    for j, partners in _dependent_columns(frame, table.epsilon):
        names = [repr(table.given_names[i]) if table.given_names else str(i) for i in partners]
        return (
            f"{table.label(j)} is collinear with column{'s' * (len(names) > 1)}"
            f" {', '.join(names)}, so the data have no density; leave it out"
        )
    return None


def _dependent_columns(frame: Frame, epsilon: float) -> list[tuple[int, np.ndarray]]:
    """The first column whose residual on the earlier ones is mere rounding error, with those."""
    units = np.abs(frame.root).max(axis=1)
    root = frame.root / units[:, None]
    noise = epsilon * (1 + np.abs(frame.loc) / units)
    inverse = np.zeros_like(root)
    for j in range(len(root)):
        slopes = root[j, :j] @ inverse[:j, :j]
        if j and root[j, j] <= 1e-13 + 2 * (noise[j] + np.abs(slopes) @ noise[:j]):
            return [(j, np.flatnonzero(np.abs(slopes) > 1e-4 * np.abs(slopes).max()))]
        inverse[j, : j + 1] = np.append(-slopes, 1) / root[j, j]
    return []
