"""Ties: spreading rounded values within their step, and thinning point masses.

A neighbour estimate reads the density from small distances, so a tie looks like
an infinite density. Spreading a value uniformly over its rounding step restores
a density that differs from the true one only in being flat within each step.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from .._warnings import TiesWarning, warn
from ..core import count_within, knn_distances
from .rounding import Levels, find_levels

POLICIES = ("auto", "dither", "drop", "raise")


class Untied(NamedTuple):
    values: np.ndarray
    unspread: np.ndarray
    kept: np.ndarray | None  # which rows remain, if some were dropped
    steps: np.ndarray  # of each column that was spread over one even grid, else 0
    notes: list[str]
    findings: list[str]  # what was done about ties, for the caller's one warning


def untie(
    values: np.ndarray,
    labels: Sequence[str],
    epsilon: float,
    policy: str,
    rng: np.random.Generator,
    negligible: float,
    blocks: Sequence[slice] = (),
    needs_neighbours: bool = True,
    keep_order: bool = False,
) -> Untied:
    """Apply the tie policy. Rows end up distinct, and so within each of `blocks` of columns.

    A step below `negligible` interquartile ranges is left alone unless it makes
    rows equal, and even then if the method does not need neighbours. With
    `keep_order`, a point mass is spread without passing the values beside it.
    """
    n, m = values.shape
    levels = [find_levels(column, epsilon) for column in values.T]
    steps = np.zeros(m)
    if not any(levels):
        return Untied(values, values, None, steps, [], [])
    notes = [
        warn(
            f"Only {len(found.values)} distinct values are in {label};"
            " the method is for continuous data."
        )
        for label, found in zip(labels, levels, strict=True)
        if found and found.few
    ]
    rounded = {j: found for j, found in enumerate(levels) if found and found.rounded}
    coarse = {j for j, found in rounded.items() if found.typical_step > negligible * found.spread}

    keep, repeating = np.ones(n, dtype=bool), set()
    for block in (slice(0, m), *blocks):
        if all(levels[block]):
            kept, still_repeated = _thin(values[keep, block], levels[block], policy)
            keep[keep] = kept
            repeating |= set(range(m)[block]) if still_repeated else set()
    if policy == "raise" and (repeating or coarse):
        what = "rows are repeated" if repeating else f"{labels[min(coarse)]} is rounded"
        raise ValueError(f'{what}, and ties="raise"; ties="auto" would treat that')

    findings = []
    if not keep.all():
        values = values[keep]
        why = "" if policy == "drop" else " that rounding does not explain"
        findings.append(f"Dropped {n - len(values):,} of {n:,} rows: repeated rows{why}.")
    if m > 1 and policy != "dither":
        findings += _masses_in_columns(values, levels, labels)
    spread = set() if policy == "drop" else coarse | repeating
    if policy == "auto" and not needs_neighbours:
        spread = coarse
        left = [j for j, found in rounded.items() if j not in spread and _share(found) > 0.1]
        findings += [f"Used rounded values as they are: {_listed(left, labels, levels)}."] * bool(
            left
        )
    unspread = values
    if spread:
        values = np.array(values, order="F")
        for j in sorted(spread):
            steps[j] = _spread(values[:, j], levels[j], rng, keep_order)
        which = _listed(sorted(spread), labels, levels)
        findings.append(f"Spread tied values within their rounding step: {which}.")
    return Untied(values, unspread, None if keep.all() else keep, steps, notes, findings)


def announce(findings: Sequence[str]) -> list[str]:
    """Give one warning for all the findings, and return them as notes."""
    if findings:
        warn(" ".join(findings), TiesWarning)
    return list(findings)


def _masses_in_columns(values: np.ndarray, levels: Sequence, labels: Sequence[str]) -> list[str]:
    """Rows that share a value in one column are distinct, so they stay, but have no density."""
    findings = []
    for column, found, label in zip(values.T, levels, labels, strict=True):
        if found and not found.rounded:
            value = found.values[found.counts.argmax()]
            count = np.count_nonzero(column == value)
            if count > max(len(column) / 10, 4):
                findings.append(
                    f"{count:,} values of {label} are {value:g}, which no continuous law allows."
                )
    return findings


def _share(levels: Levels) -> float:
    return float(levels.counts[levels.counts > 1].sum() / levels.counts.sum())


def _listed(columns: list[int], labels: Sequence[str], levels: Sequence) -> str:
    parts = []
    for j in columns[:6]:
        found = levels[j]
        step = f"step {'' if found.even else 'about '}{found.typical_step:.3g}"
        tied = found.counts[found.counts > 1].sum()
        parts.append(f"{labels[j]} ({tied:,} tied, {step if found.rounded else 'no step found'})")
    return ", ".join(parts) + f" and {len(columns) - 6} more" * (len(columns) > 6)


def _spread(
    column: np.ndarray, levels: Levels | None, rng: np.random.Generator, keep_order: bool
) -> float:
    """Add uniform noise in place, and return its width if that is one step throughout."""
    assert levels is not None
    widths = levels.steps
    if not levels.rounded:
        widths = levels.elbow_room() if keep_order else levels.room()
    column += widths[levels.codes(column)] * (rng.random(len(column)) - 0.5)
    return levels.typical_step if levels.even else 0.0


def _thin(values: np.ndarray, levels: Sequence, policy: str) -> tuple[np.ndarray, bool]:
    """Which rows to keep, and whether some of those are equal."""
    n = len(values)
    codes = np.array([found.codes(column) for found, column in zip(levels, values.T, strict=True)])
    order = np.lexsort(codes)
    first = np.flatnonzero(np.append(True, np.diff(codes[:, order]).any(axis=0)))
    copies = np.diff(first, append=n)
    allowed = copies
    if policy == "drop" or (policy == "auto" and not all(found.rounded for found in levels)):
        allowed = np.ones_like(copies)
    elif policy == "auto" and len(first) < n and not all(found.few for found in levels):
        cells = [
            found.positions()[code[order[first]]] for found, code in zip(levels, codes, strict=True)
        ]
        allowed = _explained_copies(np.column_stack(cells), copies)
    keep = np.empty(n, dtype=bool)
    keep[order] = np.arange(n) - np.repeat(first, copies) < np.repeat(allowed, copies)
    return keep, bool(allowed.max() > 1)


def _explained_copies(cells: np.ndarray, copies: np.ndarray) -> np.ndarray:
    """Cut each point mass down to the count that the cells around it suggest.

    A cell is a point mass if its count is improbable even at 3^m times the
    density around it, which leaves room for a peak or a ridge. The false
    discovery rate is controlled, so a file with every row doubled is caught too.
    """
    distinct, m = cells.shape
    reach = knn_distances(cells, min(2 * m, distinct - 1), metric="chebyshev")
    reach = np.maximum(np.round(reach), 1)
    rows = np.repeat(cells, copies, axis=0)
    first = np.cumsum(copies) - copies
    radius = np.zeros(len(rows))
    radius[first] = (reach + 0.5) * (copies > 1)
    around = np.maximum(count_within(rows, radius, metric="chebyshev")[first] - copies + 1, 0)
    emptiness = (2 * reach + 1) ** -float(m)
    expected = around * emptiness / (1 - emptiness)
    # Given the total, the extra copies are binomial, which allows for noise in `around` too.
    odds = (3 / (2 * reach + 1)) ** m / (1 - emptiness)
    pvalues = special.bdtrc(copies - 2, copies - 1 + around, odds / (1 + odds))
    pvalues[copies == 1] = 1
    ordered = np.sort(pvalues)
    discoveries = ordered[ordered <= 0.05 * np.arange(1, distinct + 1) / distinct]
    is_mass = pvalues <= discoveries.max(initial=-1)
    return np.where(is_mass, np.clip(np.round(expected), 1, copies), copies).astype(int)
