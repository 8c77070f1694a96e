"""The shares of the labels, codes and point masses of single columns, in two samples."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Bools, Floats, Ints
from ...inputs import Sample
from ...presentation.phrases import counted
from .directions import clear_differences

# In a column of measurements, the commonest values are categories too if they have so many rows.
# They may be codes, or a value that was filled in.
_MOST_REPEATED, _REPEATED = 100, 10
_RARE = 5  # rows; labels with fewer are pooled, as one of them alone can show little
_CLEAR, _LIKELY = 0.01, 0.05  # p-values, adjusted for the number of labels
_MOST_NAMED = 3
_REACH = 10  # standard deviations; a tail's terms beyond them are lost in rounding error


class ColumnShares(NamedTuple):
    """One column of the pooled rows as a categorical variable."""

    column: int
    categories: Ints  # the number of each row's
    # Of each category, in words. A last one without a name holds the measurements.
    names: tuple[str, ...]
    is_ordered: bool
    has_masses: bool

    def scores(self, stack: Bools) -> Floats:
        """A normal score for each division, so that columns compare whatever their labels.

        It is the larger of two: that of the most extreme category, by Fisher's exact test with
        Bonferroni's correction, and that of a chi-squared sum over them all, by Wilson and
        Hilferty's (1931) approximation. The divisions must have one size.
        """
        log_p, df = self._log_pvalues(stack), len(self.names) - 1
        single = -special.ndtri_exp(np.minimum(self._adjusted(log_p.min(axis=1)), -np.log(2)))
        others = 1 - np.bincount(self.categories) / len(self.categories)
        chi2 = special.ndtri_exp(log_p - np.log(2)) ** 2 @ others
        variance = 2 / (9 * df)
        return np.maximum(single, (np.cbrt(chi2 / df) - 1 + variance) / np.sqrt(variance))

    def in_words(self, in_first: Bools, values: Floats, *, are_independent: bool) -> str:
        """How the column differs: a phrase to follow its name. `values` are the pooled column."""
        first, log_p = self._ranked(in_first)[0]
        shares = (
            f"has different proportions: {self.details(in_first, are_independent=are_independent)}"
        )
        if not self.is_ordered or (len(self.names) == 2 and all(self.names)):
            return shares
        rest = self.categories != first
        shifts = clear_differences(values[rest & in_first], values[rest & ~in_first])
        if log_p < np.log(_CLEAR) and (self.has_masses or not shifts):
            return f"{shares}, and otherwise {shifts}" if shifts else shares
        # A shift changes the shares of all the values, and is the shorter way to say so.
        shifts = clear_differences(values[in_first], values[~in_first]) or shifts
        return shifts or (shares if log_p < np.log(_LIKELY) else "differs in shape between x and y")

    def details(self, in_first: Bools, *, are_independent: bool) -> str:
        """The categories that differ most. It takes independent rows to pick more than one."""
        (first, _), *others = self._ranked(in_first)
        has_more = are_independent and len(self.names) > 2
        named = [first, *(i for i, log_p in others if has_more and log_p < np.log(_CLEAR))]
        phrases = []
        for i in named[:_MOST_NAMED]:
            is_own = self.categories == i
            of_x, of_y = is_own[in_first].mean(), is_own[~in_first].mean()
            phrases.append(_compared(self.names[i], of_x, of_y))
        if len(named) > _MOST_NAMED:
            phrases.append(f"and so on for {counted(len(named) - _MOST_NAMED, 'other')}")
        return ", ".join(phrases)

    def _ranked(self, in_first: Bools) -> list[tuple[int, float]]:
        """The categories that have names, with the logs of their adjusted p-values, least first.

        Two categories have one p-value, and the rarer then comes first.
        """
        log_p = self._adjusted(self._log_pvalues(in_first[None])[0])
        order = np.lexsort([np.bincount(self.categories), log_p.round(6)])
        return [(int(i), float(log_p[i])) for i in order if self.names[i]]

    def _adjusted(self, log_p: Floats) -> Floats:
        return log_p + np.log(len(self.names)) if len(self.names) > 2 else log_p

    def _log_pvalues(self, stack: Bools) -> Floats:
        """Two-sided mid-p values of each category against the rest, shape (B, categories)."""
        totals, n_first = np.bincount(self.categories), int(stack[0].sum())
        log_p = np.empty((len(stack), len(totals)))
        divisions, rows = np.nonzero(stack)
        cells = divisions * len(totals) + self.categories[rows]
        counts = np.bincount(cells, minlength=log_p.size).reshape(log_p.shape)
        for total in np.unique(totals):
            own = totals == total
            log_p[:, own] = _log_mid_p(counts[:, own], int(total), n_first, stack.shape[1])
        return log_p


def column_shares(
    pooled: Sample, levels: Mapping[int, tuple[str, ...]]
) -> tuple[ColumnShares, ...]:
    """Of each column that has two categories or more. `levels` are those of a `Table`."""
    found = []
    for j, kinds in enumerate(pooled.kinds().T):
        is_labelled, labels = j in pooled.labelled, levels.get(j, ())
        own = kinds if is_labelled else _with_repeats(kinds, pooled.recorded[:, j])
        values, which, counts = np.unique(own, return_inverse=True, return_counts=True)
        names = [
            "" if np.isnan(v) else repr(labels[int(v)]) if labels else f"the value {v:.10g}"
            for v in values
        ]
        is_rare = counts < _RARE
        if is_labelled and 1 < is_rare.sum() < len(values):
            which = np.where(is_rare, (~is_rare).sum(), np.cumsum(~is_rare) - 1)[which]
            names = [name for name, rare in zip(names, is_rare, strict=True) if not rare]
            names.append(f"a group of {is_rare.sum():,} rare {'labels' if labels else 'values'}")
        if len(names) > 1:
            has_masses = any(column == j for column, _ in pooled.atoms)
            found.append(ColumnShares(j, which, tuple(names), j not in levels, has_masses))
    return tuple(found)


def _with_repeats(kinds: Floats, recorded: Floats) -> Floats:
    """The kinds of one column, as in `Sample.kinds`, with its commonest values as further ones."""
    is_measured = np.isnan(kinds)
    values, counts = np.unique(recorded[is_measured], return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:_MOST_REPEATED]
    repeated = values[commonest[counts[commonest] >= _REPEATED]]
    return np.where(is_measured & np.isin(recorded, repeated), recorded, kinds)


def _log_mid_p(counts: Ints, total: int, n_first: int, n: int) -> Floats:
    """Of hypergeometric counts: how many of `total` rows are among the `n_first` of x."""
    mean, reach = total * n_first // n, int(_REACH * np.sqrt(total) / 2) + 1
    least = max(min(counts.min(), mean) - reach, total + n_first - n, 0)
    k = np.arange(least, min(max(counts.max(), mean) + reach, total, n_first) + 1)
    cells = np.array([k, total - k, n_first - k, n - total - n_first + k])
    margins = np.array([total, n - total, n_first, n - n_first])
    constant = special.gammaln(margins + 1).sum() - special.gammaln(n + 1)
    log_pmf = constant - special.gammaln(cells + 1).sum(axis=0)
    below, above = np.logaddexp.accumulate(log_pmf), np.logaddexp.accumulate(log_pmf[::-1])[::-1]
    tail = np.minimum(below, above)
    return np.minimum(tail + np.log(2 - np.exp(log_pmf - tail)), 0)[counts - least]


def _compared(name: str, of_x: float, of_y: float) -> str:
    if not (of_x and of_y):
        return f"{name} is only in {'x' if of_x else 'y'} ({_percent(of_x + of_y)} of its rows)"
    more, less = _percent(max(of_x, of_y)), _percent(min(of_x, of_y))
    return f"{name} is more common in {'x' if of_x > of_y else 'y'} ({more} against {less})"


def _percent(share: float) -> str:
    return f"{100 * share:.1f}%" if share >= 0.001 else f"{100 * share:.1g}%"
