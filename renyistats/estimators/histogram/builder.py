"""From a user's choices to a fitted histogram."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import student
from ...core.frames import centre_and_spread
from ...inputs import Sample, options
from . import selection
from .grid import MAX_BINS, Axis, cell_keys, leave_one_out, locate
from .selection import Placement
from .table import Table

_SEARCH_VALUES = 40_000_000  # enough for every simplex of 50 points, with 1,000 rows in a plane


@dataclass(frozen=True)
class Builder:
    sample: Sample
    bins: list[int] | None
    axes: list[Axis] | None
    max_simplices: int | None
    rng: np.random.Generator

    def build(self, transform: Any, n_holdout: int | None) -> Table:
        x, (n, m) = self.sample.values, self.sample.values.shape
        if not isinstance(transform, str):
            return self._given(x, transform)
        options.choice("transform", transform, ("auto", "simplex", "covariance"))
        if n_holdout is None:
            wanted = max(50, 10 * m, 0 if transform == "simplex" or n <= 5000 else n // 50)
            n_holdout = max(min(wanted, n // 3), m + 2)
        if transform == "auto" and (n < 3 * (m + 2) or (m == 1 and self.axes is None)):
            return self._given(x, None)
        held = options.integer("n_holdout", n_holdout, m + 2, n - 2)
        order = self.rng.permutation(n)  # at random, as files are often sorted
        held_out, rest = x[order[:held]], x[order[held:]]
        if transform != "auto":
            return (self._simplex if transform == "simplex" else self._covariance)(rest, held_out)

        # The regular form can use the held-out rows too, but is compared without them.
        tables = [self._given(rest, None), self._covariance(rest, held_out)]
        tables += [self._simplex(rest, held_out)] if m <= 3 and n <= 5000 else []
        best = max(tables, key=lambda table: table.score)
        return self._given(x, None) if best is tables[0] else best

    def _given(self, x: np.ndarray, transform: Any) -> Table:
        m = self.sample.m
        if transform is None:
            return self._table("regular", x, Placement(np.eye(m), np.zeros(m), np.zeros(m)))
        try:
            matrix, shift = (np.asarray(part, dtype=float) for part in transform)
            placement = Placement(
                np.linalg.inv(matrix.reshape(m, m)), np.zeros(m), shift.reshape(m)
            )
            np.asarray_chkfinite([*placement.inverse, placement.shift])
        except (ValueError, TypeError):
            raise ValueError(
                'transform must be None, "auto", "simplex", "covariance", or (A, b) with A an'
                f" invertible {m} x {m} matrix and b of length {m}; got {transform!r}"
            ) from None
        return self._table("given", x, placement)

    def _covariance(self, x: np.ndarray, held_out: np.ndarray) -> Table:
        medians = [axis.frozen.median() for axis in self.axes] if self.axes else [0] * self.sample.m
        return self._table("covariance", x, selection.by_covariance(held_out, np.array(medians)))

    def _simplex(self, x: np.ndarray, held_out: np.ndarray) -> Table:
        n, m = x.shape
        axes = self.axes or [Axis.of(self._tail_matched())] * m
        bins = self.bins or [max(round(1.2 * n ** (1 / (m + 2))), 2)] * m
        budget = self.max_simplices or max(_SEARCH_VALUES // (max(n, 500) * m), 200)
        placement, tried = selection.by_simplex(x, held_out, axes, bins, budget, self.rng)
        return self._table("simplex", x, placement, axes)._replace(simplices=tried)

    def _table(
        self, form: str, x: np.ndarray, placement: Placement, axes: list[Axis] | None = None
    ) -> Table:
        z = placement.columns(x)
        axes = axes or self.axes or self._fitted_axes(z)
        bins = self.bins or selection.best_bins(z, axes)
        codes = [
            locate(row, axis.edges(count)) for row, axis, count in zip(z, axes, bins, strict=True)
        ]
        keys = cell_keys(codes, bins)
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        log_reference = sum(axis.logpdf(row) for row, axis in zip(z, axes, strict=True))
        score = np.mean(log_reference) + placement.log_det + leave_one_out(keys[None], bins)[0]
        outside = int(np.isneginf(log_reference).sum())
        occupied = np.array([code[first] for code in codes])
        return Table(form, placement, axes, bins, occupied, counts, float(score), outside)

    def _fitted_axes(self, z: np.ndarray) -> list[Axis]:
        law = self._tail_matched()
        centres, spreads = centre_and_spread(z.T)
        pairs = zip(centres, spreads / law.ppf(0.75), strict=True)
        return [Axis.of(law.dist(*law.args, loc=loc, scale=scale)) for loc, scale in pairs]

    def _tail_matched(self) -> Any:
        """A Student law with the data's df. Lighter tails would make the divergence infinite."""
        from scipy import stats

        z = self.sample.standardised(robust=True)[0][:: self.sample.n // 20_000 + 1]
        df = student.fit(z[None], 4.0, free=True, tolerance=1e-8, max_steps=300).df[0]
        return stats.t(float(f"{np.clip(df, 0.5, 30):.2g}"))


def checked_bins(bins: Any, m: int) -> list[int] | None:
    if bins is None:
        return None
    return [options.integer("bins", count, 1, MAX_BINS) for count in _per_axis("bins", bins, m)]


def checked_axes(reference: Any, m: int) -> list[Axis] | None:
    return None if reference is None else list(map(Axis.of, _per_axis("reference", reference, m)))


def _per_axis(name: str, value: Any, m: int) -> Sequence:
    if not isinstance(value, list | tuple | np.ndarray):
        return [value] * m
    if len(value) != m:
        raise ValueError(f"{name} must be one value, or {m} for the {m} columns; got {len(value)}")
    return list(value)
