"""Faults in a table of numbers that no estimator can work around."""

from __future__ import annotations

import numpy as np

from .._typing import Bools, Floats, Ints, NanPolicy
from ..core.blas import single_threaded_blas
from ..core.frames import Frame, data_frame
from ..presentation.dialects import dialect, option
from ..presentation.phrases import plural
from .limits import MAX_MAGNITUDE
from .tables import Table

_ROWS_FOR_RANK = 4096  # about so many rows of a long table are tried first
_CONSTANT_RANGE = 4 * np.finfo(float).eps  # a relative range of a few roundings is no variation
_FACTORISATION_ERROR = 1e-13  # a round allowance for the rounding in the QR factorisation itself
_NOISE_MARGIN = 2  # a residual within twice the rounding of the stored values counts as none
_FEWEST_UNCENSORED = 5  # more than any usual family has parameters
_PARTNER_SHARE = 1e-4  # a column with less than this share of the largest slope is not named


def missing_rows(table: Table, nan_policy: NanPolicy) -> Bools:
    """Which rows to omit. Infinity is always an error, and NaN is unless the policy allows it."""
    values = table.values
    missing = np.zeros(len(values), dtype=bool)
    if values.min() >= -MAX_MAGNITUDE and values.max() <= MAX_MAGNITUDE:
        return missing
    for j, column in enumerate(values.T):
        _refuse_values(table, j, np.isinf(column), "infinite")
        too_large = np.abs(column) > MAX_MAGNITUDE
        _refuse_values(table, j, too_large, f"beyond the limit of {MAX_MAGNITUDE:g}")
        if nan_policy == "raise":
            omit = option("nan_policy", "omit")
            fault = f"missing ({dialect().missing_value}); pass {omit} to drop those rows"
            _refuse_values(table, j, np.isnan(column), fault)
        missing |= np.isnan(column)
    return np.asarray(np.isnan(values).all(axis=1)) if nan_policy == "available" else missing


def cannot_use_available(what: str) -> ValueError:
    return ValueError(
        f"{what} cannot use {option('nan_policy', 'available')}, which is for the normal and the"
        f" Student t tests and fits; {option('nan_policy', 'omit')} drops the incomplete rows"
    )


def check_overlap(table: Table) -> None:
    """With gaps, each pair of columns needs rows in common for its correlation."""
    known, m = (~np.isnan(table.values)).astype(float), table.values.shape[1]
    shared = known.T @ known
    own = int(np.diag(shared).argmin())
    i, j = (own, own) if shared[own, own] < m + 2 else divmod(int(shared.argmin()), m)
    if shared[i, j] < m + 2:
        which = (
            f"{table.label(i)} has" if i == j else f"{table.label(i)} and {table.label(j)} share"
        )
        raise ValueError(f"{which} only {shared[i, j]:.0f} values, where {m + 2} are needed")
    for j, column in enumerate(table.values.T):
        if np.nanmin(column) == np.nanmax(column):
            raise ValueError(f"{table.label(j)} is constant (every value is {np.nanmax(column):g})")


def check_uncensored(table: Table) -> None:
    if (count := len(np.unique(table.values))) < _FEWEST_UNCENSORED:
        raise ValueError(
            f"{table.argument} has only {count} distinct {plural(count, 'value')} that are not"
            f" censored, where {_FEWEST_UNCENSORED} are needed"
        )


def _refuse_values(table: Table, j: int, bad: Bools, fault: str) -> None:
    """Raise if any value of column `j` is `bad`."""
    count = bad.sum()
    if count:
        verb = "is" if count == 1 else "are"
        raise ValueError(
            f"{table.label(j)} must be finite, but {count:,} of its {len(bad):,}"
            f" values {verb} {fault}"
        )


def check_rows(table: Table, which: str = "") -> None:
    n, m = table.values.shape
    if n < m + 2:  # any m + 1 points are the same up to an affine map
        verb = "needs" if m == 1 else "need"
        raise ValueError(
            f"{table.argument} has too few {which}rows: {n}, where {m} {plural(m, 'column')}"
            f" {verb} at least {m + 2}"
        )


@single_threaded_blas
def check_rank(table: Table) -> None:
    """Refuse a constant column, or one that the columns before it determine."""
    for step in (len(table.values) // _ROWS_FOR_RANK + 1, 1):
        fault = _rank_fault(table._replace(values=table.values[::step]))
        if fault is None:
            return
    raise ValueError(fault)


def has_full_rank(values: Floats) -> bool:
    """Whether the rows could have a density."""
    n, m = values.shape
    return 0 < m <= n - 2 and not _rank_fault(Table("", values, None, float(np.finfo(float).eps)))


def _rank_fault(table: Table) -> str | None:
    values = table.values
    low, high = values.min(axis=0), values.max(axis=0)
    constant = high - low <= _CONSTANT_RANGE * np.abs(high)
    if constant.any():
        j = int(np.argmax(constant))
        return f"{table.label(j)} is constant (every value is {high[j]:g})"
    if values.shape[1] == 1:
        return None
    frame = data_frame(values, robust=True)
    dependent = _dependent_column(frame, table.epsilon)
    if dependent is None:
        return None
    j, partners = dependent
    names = [
        repr(table.given_names[i]) if table.given_names else str(i + dialect().first_column)
        for i in partners
    ]
    return (
        f"{table.label(j)} is collinear with {plural(len(names), 'column')}"
        f" {', '.join(names)}, so the data have no density; leave it out"
    )


def _dependent_column(frame: Frame, epsilon: float) -> tuple[int, Ints] | None:
    """The first column whose residual on the earlier ones is mere rounding error, with those."""
    units = np.abs(frame.root).max(axis=1)
    root = frame.root / units[:, None]
    noise = epsilon * (1 + np.abs(frame.loc) / units)
    inverse = np.zeros_like(root)
    for j in range(len(root)):
        slopes = root[j, :j] @ inverse[:j, :j]
        residual_noise = noise[j] + np.abs(slopes) @ noise[:j]
        if j > 0 and root[j, j] <= _FACTORISATION_ERROR + _NOISE_MARGIN * residual_noise:
            sizes = np.abs(slopes)
            return j, np.flatnonzero(sizes > _PARTNER_SHARE * sizes.max())
        inverse[j, : j + 1] = np.append(-slopes, 1) / root[j, j]
    return None
