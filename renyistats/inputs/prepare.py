"""The one road from a user's data to a sample that the estimators can trust."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._warnings import TiesWarning, warn
from ..core.frames import Frame, centre_and_spread, data_frame
from . import checks, options
from .tables import as_table


@dataclass(frozen=True)
class Sample:
    """Finite float64 rows of full rank, none of them repeated."""

    values: np.ndarray
    names: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def n(self) -> int:
        return self.values.shape[0]

    @property
    def m(self) -> int:
        return self.values.shape[1]

    def standardised(self, *, robust: bool) -> tuple[np.ndarray, Frame]:
        """The rows in the frame of their covariance, or of a robust version of it."""
        with np.errstate(all="ignore"), contextlib.suppress(np.linalg.LinAlgError):
            frame = data_frame(self.values, robust=robust)
            z = frame.to_standard(self.values)
            if robust or np.allclose(z.T @ z / (self.n - 1), np.eye(self.m), atol=0.1):
                return z, frame
        centre, spread = centre_and_spread(self.values)
        distances = np.abs(self.values - centre) / spread
        i, j = np.unravel_index(distances.argmax(), distances.shape)
        raise ValueError(
            f"column {self.names[j]!r} holds {self.values[i, j]:g}, so far beyond the other values"
            " that the covariance is lost in rounding error; is it a code for a missing value?"
        )


def prepare(x: Any, *, nan_policy: str, ties: str, rng: np.random.Generator) -> Sample:
    options.choice("nan_policy", nan_policy, ("raise", "omit"))
    table, notes = as_table(x, "x"), []
    missing = checks.missing_rows(table, nan_policy)
    if missing.any():
        table = table._replace(values=table.values[~missing])
        notes.append(f"Omitted {missing.sum():,} of {len(missing):,} rows for missing values.")
    checks.check_rows(table)
    checks.check_rank(table)
    values = table.values
    first = np.sort(np.unique(values, axis=0, return_index=True)[1])
    if len(first) < len(values):
        notes.append(warn(f"Dropped {len(values) - len(first)} repeated rows.", TiesWarning))
    return Sample(values[first], table.names, tuple(notes))
