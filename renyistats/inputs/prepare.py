"""The one road from a user's data to samples that the estimators can trust."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._warnings import warn
from ..core.frames import Frame, centre_and_spread, data_frame
from . import checks, options
from .tables import Table, as_table
from .ties import POLICIES, Untied, announce, untie


@dataclass(frozen=True)
class Sample:
    """Finite float64 rows of full rank, with their ties treated. Never write to `values`."""

    values: np.ndarray
    unspread: np.ndarray  # the same rows as they were recorded
    names: tuple[str, ...]
    steps: np.ndarray  # the rounding step within which each column was spread, or 0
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


@dataclass(frozen=True)
class Preparer:
    """The policies under which data are prepared."""

    nan_policy: str
    ties: str
    rng: np.random.Generator
    estimating: bool = False  # an estimate, unlike a p-value, is biased in high dimension
    needs_neighbours: bool = True
    any_step_matters: bool = False  # as it does if a rounded 0 has no density
    period: Any = None  # as the user gave it, for all the columns in turn

    def __post_init__(self) -> None:
        options.choice("nan_policy", self.nan_policy, ("raise", "omit"))
        options.choice("ties", self.ties, POLICIES)

    def one(self, x: Any) -> Sample:
        sample, findings = self._prepare(as_table(x, "x"))
        return replace(sample, notes=(*sample.notes, *announce(findings)))

    def two(self, x: Any, y: Any) -> tuple[Sample, Sample]:
        """Two samples of the same variables. The first carries the notes of both."""
        tables = _matched(as_table(x, "x"), as_table(y, "y"))
        (first, found), (second, more) = map(self._prepare, tables)
        notes = (*first.notes, *second.notes, *announce(found + more))
        return replace(first, notes=tuple(dict.fromkeys(notes))), second

    def pooled(self, x: Any, y: Any, *, distinct: bool) -> tuple[Sample, np.ndarray]:
        """Two samples as one, so that their rows stay exchangeable, and which rows are x's."""
        first, second = _matched(as_table(x, "x"), as_table(y, "y"))
        ((first,), notes), ((second,), more) = self._checked([first]), self._checked([second])
        values, epsilon = (
            np.vstack([first.values, second.values]),
            max(first.epsilon, second.epsilon),
        )
        both = Table("x and y", values, first.given_names or second.given_names, epsilon)
        (sample,), untied = self._keeping_rows().untied(
            [both], notes + more, keep_order=not distinct
        )
        in_first = np.arange(len(values)) < len(first.values)
        sample = replace(sample, names=both.given_names or first.names)
        sample = replace(sample, notes=(*sample.notes, *announce(untied.findings)))
        return sample, in_first if untied.kept is None else in_first[untied.kept]

    def paired(self, blocks: Mapping[str, Any], *, distinct: bool) -> list[Sample]:
        """Blocks of columns measured on the same rows, each free of repeats if `distinct`."""
        tables = [as_table(data, argument) for argument, data in blocks.items()]
        _check_paired(tables, list(blocks.values()))
        samples, untied = self._keeping_rows().untied(
            *self._checked(tables), distinct, not distinct
        )
        notes = (*samples[0].notes, *announce(untied.findings))
        return [replace(sample, notes=notes) for sample in samples]

    def columns(self, x: Any, *, distinct: bool) -> list[Sample]:
        """Each column as a block of its own, so that one may well determine another."""
        table = as_table(x, "x")
        blocks = {
            name: Table("x", table.values[:, [j]], (name,), table.epsilon)
            for j, name in enumerate(table.names)
        }
        return self.paired(blocks, distinct=distinct)

    def _keeping_rows(self) -> Preparer:
        """Dropping rows by their values would create dependence, or a difference."""
        return replace(self, ties="dither") if self.ties == "auto" else self

    def _prepare(self, table: Table) -> tuple[Sample, list[str]]:
        (sample,), untied = self.untied(*self._checked([table]))
        return sample, untied.findings

    def _checked(self, tables: list[Table]) -> tuple[list[Table], list[str]]:
        notes = []
        missing = np.any([checks.missing_rows(table, self.nan_policy) for table in tables], axis=0)
        if missing.any():
            tables = [table._replace(values=table.values[~missing]) for table in tables]
            notes.append(f"Omitted {missing.sum():,} of {len(missing):,} rows for missing values.")
        for table in tables:
            checks.check_rows(table)
            checks.check_rank(table)
        return tables, notes

    def untied(
        self,
        tables: list[Table],
        notes: list[str],
        distinct: bool = False,
        keep_order: bool = False,
    ) -> tuple[list[Sample], Untied]:
        widths = [table.values.shape[1] for table in tables]
        blocks = [
            slice(end - width, end) for end, width in zip(np.cumsum(widths), widths, strict=True)
        ]
        values = tables[0].values if len(tables) == 1 else np.hstack([t.values for t in tables])
        values = _wrapped(values, self.period)
        # For neighbours a step matters from about a tenth of their distance.
        negligible = 0.1 * len(values) ** (-1 / min(widths)) if self.needs_neighbours else 0.5
        untied = untie(
            values,
            [table.label(j) for table in tables for j in range(table.values.shape[1])],
            max(table.epsilon for table in tables),
            self.ties,
            self.rng,
            0 if self.any_step_matters else negligible,
            blocks if distinct else (),
            self.needs_neighbours,
            keep_order,
        )
        if untied.kept is not None:
            for table, block in zip(tables, blocks, strict=True):
                checks.check_rows(table._replace(values=untied.values[:, block]), "distinct ")
        notes = notes + untied.notes + self._dimension_notes(*untied.values.shape)
        samples = [
            Sample(
                untied.values[:, block],
                untied.unspread[:, block],
                table.names,
                untied.steps[block],
                tuple(notes),
            )
            for table, block in zip(tables, blocks, strict=True)
        ]
        return samples, untied

    def _dimension_notes(self, n: int, m: int) -> list[str]:
        if m < 3 or (n >= 4 * m and not (self.estimating and np.log2(n / 3) < m / 2)):
            return []
        effect = (
            "the estimate may be badly biased" if self.estimating else "the data can show little"
        )
        return [warn(f"The dimension, {m}, is high for {n:,} rows: {effect}.")]


def _wrapped(values: np.ndarray, period: Any) -> np.ndarray:
    """Bring angles into one turn, so that those a whole turn apart are seen to be tied."""
    periods = options.periods(period, values.shape[1])
    if periods is None:
        return values
    turns = np.floor(values / np.where(periods > 0, periods, np.inf))
    return values - turns * periods


def _matched(x: Table, y: Table) -> tuple[Table, Table]:
    """Put y's columns in the order of x's, by name where both have names."""
    if x.values.shape[1] != y.values.shape[1]:
        raise ValueError(
            f"x and y must have the same number of columns; got {x.values.shape[1]} and"
            f" {y.values.shape[1]}"
        )
    if not (x.given_names and y.given_names) or len(x.names) == 1:
        return x, y
    if set(x.names) != set(y.names):
        raise ValueError(
            f"x and y must have the same column names; only x has {sorted({*x.names} - {*y.names})}"
            f" and only y has {sorted({*y.names} - {*x.names})}"
        )
    order = [y.names.index(name) for name in x.names]
    return x, y._replace(values=y.values[:, order], given_names=x.names)


def _check_paired(tables: list[Table], originals: list[Any]) -> None:
    first, index = tables[0], getattr(originals[0], "index", None)
    for table, original in zip(tables[1:], originals[1:], strict=True):
        if len(table.values) != len(first.values):
            raise ValueError(
                f"{first.argument} and {table.argument} must have the same number of rows;"
                f" got {len(first.values):,} and {len(table.values):,}"
            )
        other = getattr(original, "index", None)
        if hasattr(index, "equals") and hasattr(other, "equals") and not index.equals(other):  # type: ignore[union-attr]
            warn(
                f"{first.argument} and {table.argument} have different indexes;"
                " rows are paired by position."
            )
