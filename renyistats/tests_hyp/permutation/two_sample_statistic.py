"""Measuring the difference between two samples, under any division of their pooled rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._typing import Bools, Floats, Ints
from ...inputs import Sample
from ...sampling import Independent
from ..source import Source
from ..statistics import Check, Component, Diagnostics, StatisticRequest
from ..statistics.base import LocationScores, Measures
from ..statistics.entropy import by_order, default_orders, entropies, entropy_components
from . import leaves as kd
from .arrangements import Divisions
from .base import PermutationStatistic
from .directions import check_differences, difference_in_words
from .groups import contrasts
from .ranks import normal_scores, spreads, tied_scores, whitened
from .shares import ColumnShares, column_shares

_TINY = 1e-100  # so that constant data have a ratio of spreads

_CLASSIC = Component("divergence", "different distributions")
# The weights were chosen for their mean power in benchmarks/simulations/power_others.py.
_DIVERGENCE_WEIGHT, _LOCAL = 1.5, "different local structure"
_LOCATION = Component("location", "a shift in location", weight=3.0)
_SPREAD = Component("spread", "more spread in x than in y", "less spread in x than in y", 0.75)
# Memory blurs a shift more than it does a change of scale, which is the commoner in a series.
_SPREAD_OF_A_SERIES = _SPREAD._replace(weight=2.3)
_MARGINS = Component("margins", "different marginal distributions", weight=1.0, catch_all=True)
_WORST = Component("worst column", _MARGINS.high, weight=1.0, catch_all=True, locates="columns")
_CORRELATION = Component("correlation", "different correlations or variance ratios", weight=0.7)
SHARES = Component("shares", "different proportions of the labels or point masses", weight=6.0)
_WORST_SHARES = Component(
    "worst shares", SHARES.high, weight=2.0, catch_all=True, locates="columns"
)


@dataclass(frozen=True, eq=False)
class TwoSampleStatistic(PermutationStatistic):
    """The adaptive method works on the whitened normal scores z of the pooled rows.

    With s the share of the rows that are x's, the components are:

    divergence
        Jensen and Shannon's, ``H(pooled) - s H(x) - (1 - s) H(y)``, by neighbour estimates
        (Leonenko, Pronzato and Savani, 2008). Alone, and on whitened data, it is the classic
        statistic. Long data have the counts of `leaves.py` instead.
    margins, worst column
        The root of the mean, and of the largest, of the columns' two-sample Anderson-Darling
        statistics (Pettitt, 1976).
    location
        The length of the difference between the means of z.
    spread
        Half the log of the ratio of the means of ``|z|²``.
    correlation
        The norm of the difference between the means of ``z zᵀ``, less its trace.
    shares
        As the location, for the contrasts of labels and point masses.
    worst shares
        The largest of the columns' normal scores for a difference in those shares.
    """

    points: Floats  # z
    pooled_entropy: Floats
    rankings: Ints  # the order of the rows by each column that varies
    groups: Floats | None  # the contrasts
    shares: tuple[ColumnShares, ...] = ()
    leaves: Ints | None = None  # the number of each row's, in long data

    @classmethod
    def of(
        cls,
        pooled: Sample,
        fewer: int,
        request: StatisticRequest,
        rng: np.random.Generator,
        *,
        is_serial: bool,
        levels: Mapping[int, tuple[str, ...]],
    ) -> TwoSampleStatistic:
        """The rows must be in the order of `ranks.sorting`. The smaller sample has `fewer`."""
        ks, by_ranks = default_orders(request, fewer), request.method != "classic"
        scores = normal_scores(pooled.values, rng) if by_ranks else pooled.values
        points, rankings = whitened(scores), np.argsort(scores.T[np.ptp(scores, axis=0) > 0])
        groups = [contrasts(pooled)] if by_ranks and request.allows(SHARES.name) else []
        groups = [each for each in groups if each.size]
        shares = column_shares(pooled, levels) if groups else ()

        own, leaves = kd.components("divergence", _LOCAL, _DIVERGENCE_WEIGHT), None
        if kd.are_used(request, pooled.n, own):
            ks, (leaves,) = (), kd.leaves_of([points])
        else:
            own = entropy_components(ks, _DIVERGENCE_WEIGHT, "divergence", _LOCAL)
        own += [_MARGINS, _LOCATION, _SPREAD_OF_A_SERIES if is_serial else _SPREAD]
        own += [_CORRELATION] if points.shape[1] > 1 else []
        own += [_WORST] if len(rankings) > 1 else []
        own += [SHARES] if groups else []
        # In one column of labels, neighbours and ranks would measure only the jitter.
        is_a_table = groups and pooled.m == 1 and pooled.labelled
        if is_a_table and not (request.inherited and request.allows(_MARGINS.name)):
            scores = tied_scores(scores, pooled.recorded)
            own = [_LOCATION, *[_SPREAD] * bool(spreads(scores).any()), SHARES]
            points = whitened(scores)
        if shares and pooled.m > 1:
            own.append(_WORST_SHARES)
        elif shares and len(shares[0].names) > 2:  # one label of many may differ
            own.append(_WORST_SHARES._replace(locates=""))
        return cls(
            request.method,
            ks,
            request.components(own if by_ranks else [_CLASSIC]),
            nominal=bool(groups and pooled.nominal),
            points=points,
            pooled_entropy=entropies(points[None], ks) if ks else np.empty(0),
            rankings=rankings,
            groups=groups[0] if groups else None,
            shares=shares,
            leaves=leaves,
        )

    def of_imitation(
        self, samples: Sequence[Sample], rng: np.random.Generator
    ) -> TwoSampleStatistic:
        return self.of(
            samples[0], max(self.ks, default=1) + 1, self.request, rng, is_serial=True, levels={}
        )

    @property
    def held(self) -> Sequence[Floats]:
        return [self.points] if self.groups is None else [self.points, self.groups]

    def values_handled(self, source: Source[Any]) -> int:
        return self.points.size

    def by_name(self, stack: Bools, source: Source[Divisions]) -> Measures:
        """Each difference is enlarged by as much as the division has lost of its variance."""
        sizes = stack.sum(axis=1)
        if np.ptp(sizes):  # as clusters of unequal sizes have changed sides
            found: Measures = {}
            for size in np.unique(sizes):
                for name, own in self.by_name(stack[sizes == size], source).items():
                    found.setdefault(name, np.empty(len(stack)))[sizes == size] = own
            return found
        (n, m), n_first, names = self.points.shape, int(sizes[0]), self.names
        of_values, of_products, of_radii = np.sqrt(source.sampling.variances_kept(stack)).T
        least = np.minimum(np.minimum(of_values, of_products), of_radii)
        share, found = n_first / n, {}
        if names[0] != _LOCATION.name:  # it is like a squared difference
            found = by_order(names, self._divergences(stack, share) / least[:, None] ** 2)
        if self.method == "classic":
            return found
        to_a_difference = 1 / (n * share * (1 - share))  # from a sum over the rows of x
        in_first, z = stack.astype(float), self.points.T
        shift = np.linalg.norm(in_first @ self.points, axis=1) * to_a_difference
        of_x = (in_first[:, None] * z) @ self.points
        of_x, of_y = of_x / n_first, (self._products - of_x) / (n - n_first)
        size_of_x, size_of_y = (np.maximum(np.einsum("bii->b", s), _TINY) for s in (of_x, of_y))
        margins = self._anderson_darling(stack, n_first)
        found[_LOCATION.name] = shift / of_values
        found[_SPREAD.name] = np.log(size_of_x / size_of_y) / 2 / of_radii
        found[_MARGINS.name] = np.sqrt(margins.sum(axis=1) / max(len(self.rankings), 1)) / least
        if _CORRELATION.name in names:
            gap = of_x - of_y
            gap -= np.trace(gap, axis1=1, axis2=2)[:, None, None] / m * np.eye(m)
            found[_CORRELATION.name] = np.linalg.norm(gap, axis=(1, 2)) / of_products
        if _WORST.name in names:
            found[_WORST.name] = np.sqrt(margins.max(axis=1)) / least
        if self.groups is not None:
            found[SHARES.name] = (
                np.linalg.norm(stack @ self.groups, axis=1) * to_a_difference / least
            )
        if _WORST_SHARES.name in names:
            worst = np.max([each.scores(stack) for each in self.shares], axis=0)
            found[_WORST_SHARES.name] = worst / least
        return found

    def _divergences(self, stack: Bools, share: float) -> Floats:
        if self.leaves is not None:
            return kd.of_divisions(self.leaves, stack)
        x, y = (
            self.points[np.nonzero(side)[1].reshape(len(stack), -1)] for side in (stack, ~stack)
        )
        of_each = share * entropies(x, self.ks) + (1 - share) * entropies(y, self.ks)
        return self.pooled_entropy - of_each

    @cached_property
    def _products(self) -> Floats:
        return self.points.T @ self.points

    def diagnostics(self, source: Source[Divisions]) -> Diagnostics:
        return _DifferenceDiagnostics(source)

    def locate(
        self, observed: Bools, source: Source[Divisions], names: tuple[str, ...]
    ) -> LocationScores | None:
        if not any(component.locates for component in self.components):
            return None
        x, y = source.distribution.to_data(observed)
        scores, varies = np.zeros(x.shape[1]), np.ptp(source.distribution.pooled, axis=0) > 0
        scores[varies] = np.sqrt(self._anderson_darling(observed[None], len(x))[0])
        shares, of_shares = {each.column: each for each in self.shares}, np.zeros(len(scores))
        for j, each in shares.items():
            (of_shares[j],) = each.scores(observed[None])

        def in_words(j: int) -> str:
            if j in shares:
                values, are_independent = source.distribution.pooled[:, j], _are_independent(source)
                return shares[j].in_words(observed, values, are_independent=are_independent)
            if self.nominal and not shares:  # a stored result may not say which columns are labels
                return "differs between x and y"
            return difference_in_words(x[:, j], y[:, j])

        return LocationScores({_WORST.name: scores, _WORST_SHARES.name: of_shares}, in_words)

    def _anderson_darling(self, stack: Bools, n_first: int) -> Floats:
        """Of each column that varies."""
        n = stack.shape[1]
        below = np.arange(1.0, n)
        expected, weights = below * n_first / n, 1 / (below * (n - below))
        statistics = np.empty((len(stack), len(self.rankings)))
        for j, ranking in enumerate(self.rankings):
            excess = (
                np.cumsum(np.take(stack, ranking[:-1], axis=1), axis=1, dtype=np.int32) - expected
            )
            statistics[:, j] = np.einsum("bi,bi,i->b", excess, excess, weights)
        return statistics * n * n / n_first / (n - n_first)


def _are_independent(source: Source[Divisions]) -> bool:
    return isinstance(source.sampling, Independent)


class _DifferenceDiagnostics(Diagnostics):
    def check_directions(
        self, statistic: TwoSampleStatistic, observed: Bools, pool: Floats
    ) -> dict[str, Check]:
        checks = self._of_measurements(statistic, observed)
        if statistic.shares and self.source.distribution.pooled.shape[1] == 1:
            (shares,) = statistic.shares  # a lone column is not located, so its details go here
            details = shares.details(observed, are_independent=_are_independent(self.source))
            check = Check(0.0, f"{SHARES.high}: {details}")
            checks |= {SHARES.name: check, _WORST_SHARES.name: check}
        return checks

    def _of_measurements(self, statistic: TwoSampleStatistic, observed: Bools) -> dict[str, Check]:
        if statistic.nominal:
            return {each.name: Check(1.0) for each in (_LOCATION, _SPREAD, _CORRELATION)}
        if (
            self.source.sampling.effective_size(self.source.n) < self.source.n
            and not self.source.sampling.is_serial
        ):
            return {}  # the checks take the rows as independent, which hides a paired difference
        return check_differences(*self.source.distribution.to_data(observed))
