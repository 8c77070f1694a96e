"""Measuring the ranks of samples against an elliptical copula."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...._typing import Floats, Ints
from ....core import moments, neighbours
from ....core.entropy import NORMAL_ENTROPY
from ....core.frames import squared_radii, whiten
from ....distributions.copula import Copula
from ....distributions.elliptical import Normal
from ....distributions.ranks import ranks_of
from ....simulation.engine import Engine
from ...source import Source
from ..base import (
    Averaging,
    Component,
    DistributionStatistic,
    LocationScores,
    Measures,
    StatisticRequest,
)
from ..diagnostics import Check, Diagnostics
from ..elliptical.leaves import entropies_within_leaves
from ..entropy import CLASSIC, by_order, default_orders, entropies, entropy_components
from ..order_statistics import OrderStatistics
from . import pairs

# The weights were chosen for their mean power over the table in benchmarks/simulations/copulas.py.
_ENTROPY_WEIGHT = 0.6
_RADII = Component("radii", "lack of fit in the radial distribution", weight=0.3, catch_all=True)
_EXTREMES = Component("joint extremes", "more joint extremes", weight=2.0)
_ASYMMETRY = Component(
    "tail asymmetry",
    "stronger dependence in the lower tail",
    "stronger dependence in the upper tail",
    weight=2.0,
)
_CENTRE = Component("centre", "weaker dependence in the tails", weight=2.5)
_SKEWNESS = Component("skewness", "asymmetric dependence", weight=0.8, catch_all=True)
_ANISOTROPY = Component("anisotropy", "non-elliptical dependence", weight=0.4, catch_all=True)
_WORST = Component("worst pair", "lack of fit in a pair of columns", None, 1.0, True, "columns")

_PAIRS = "pairs"  # the feature that holds their measures
_PILOT_SAMPLES, _PILOT_ROWS = 100, 5000  # they give each standard error to 7%, and are quick
_CLEAR = 0.9  # a quantile of the replicates


@dataclass(frozen=True, eq=False)
class CopulaStatistic(DistributionStatistic):
    """The ranks are mapped to the margins of each sample's fitted elliptical distribution.

    Those rows are radially Gaussianized and whitened, which gives y. The components are:

    entropy, radii, skewness, anisotropy
        As in `EllipticalStatistic`. The entropy alone is the classic statistic.
    joint extremes
        Mardia's kurtosis of y. It is left out if df is fitted, as the fit then matches it.
    tail asymmetry, centre
        The means over the pairs of columns of the measures 0 and 3 of `pairs.py`, each in standard
        errors, which a pilot simulation gives.
    worst pair
        The largest size of any of those four measures, for any pair.
    """

    n: int  # the rows of the data
    pilot: Floats | None = None  # the means and the standard deviations of the pairs' measures

    @classmethod
    def of(cls, distribution: Copula, n: int, request: StatisticRequest) -> CopulaStatistic:
        ks = default_orders(request, n)
        own = [*entropy_components(ks, _ENTROPY_WEIGHT), _RADII]
        own += [*[_EXTREMES] * (not distribution.free), _ASYMMETRY, _CENTRE, _SKEWNESS]
        own += [*[_ANISOTROPY] * (distribution.m <= moments.MAX_ANISOTROPY_DIMENSION), _WORST]
        components = request.components([CLASSIC] if request.method == "classic" else own)
        return cls(request.method, ks, components, n)

    def calibrated(
        self, source: Source[Copula], engine: Engine, rng: np.random.Generator
    ) -> CopulaStatistic:
        """The pilot has a seed of its own, so that the data's components do not depend on one."""
        short = source.shortened(min(source.n, _PILOT_ROWS))
        experiment = short.experiment(partial(self._of_pairs, source=short))
        found = engine.simulate(experiment, _PILOT_SAMPLES, np.random.default_rng(0))
        return replace(self, pilot=np.array([found.mean(axis=0), found.std(axis=0, ddof=1)]))

    def in_place_of(self, earlier: CopulaStatistic) -> CopulaStatistic:
        return earlier

    def by_name(self, stack: Floats, source: Source[Copula]) -> Measures:
        found = self.features(stack, source)
        return self.averaging.components(found | {_PAIRS: self._standard(found[_PAIRS])})

    def features(self, stack: Floats, source: Source[Copula]) -> Measures:
        ranks, (_, n, m) = self._ranks(stack), stack.shape
        rows = source.distribution.fit(ranks).gaussianized()
        y = whiten(rows)[0]
        r2, ks = squared_radii(y), self.ks
        is_wide = neighbours.is_quadratic(n, m)
        estimates = entropies_within_leaves(y, ks) if is_wide else entropies(y, ks)
        found = by_order(self.names, m * NORMAL_ENTROPY - estimates)
        found[_RADII.name] = OrderStatistics.of(r2, Normal(m).radial_cdf).distance()
        found[_EXTREMES.name] = moments.kurtosis(r2, m)
        found[_SKEWNESS.name] = moments.skewness(y, r2)
        if _ANISOTROPY.name in self.names:
            found[_ANISOTROPY.name] = moments.anisotropy(y, r2)
        return found | {_PAIRS: pairs.measures(rows, ranks)}

    def radii(self, stack: Floats, source: Source[Copula]) -> Floats:
        rows = source.distribution.fit(self._ranks(stack)).gaussianized()
        return np.sqrt(squared_radii(whiten(rows)[0]))

    def diagnostics(self, source: Source[Copula]) -> Diagnostics:
        return _CopulaDiagnostics(source, self)

    def locate(
        self, observed: Floats, source: Source[Copula], names: tuple[str, ...]
    ) -> LocationScores | None:
        if _WORST.name not in self.names:
            return None
        standard = self._standard(self._of_pairs(observed[None], source))
        (sizes,) = pairs.by_column(standard)
        partners = sizes.argmax(axis=1).tolist()
        return LocationScores(
            {_WORST.name: sizes.max(axis=1)},
            lambda j: pairs.in_words(standard[0], names, j, partners[j]),
            partners,
        )

    @property
    def suits_subsamples(self) -> bool:
        return _WORST.name in self.names

    @property
    def averaging(self) -> Averaging:
        return _CopulaAveraging(self)

    def _ranks(self, stack: Floats) -> Ints:
        """A whole sample holds its ranks already. A subsample is ranked afresh."""
        if stack.shape[1] == self.n:
            return (stack * (self.n + 1) - 0.5).astype(np.intp)
        return ranks_of(stack)

    def _of_pairs(self, stack: Floats, source: Source[Copula]) -> Floats:
        ranks = self._ranks(stack)
        return pairs.measures(source.distribution.fit(ranks).gaussianized(), ranks)

    def _standard(self, measures: Floats) -> Floats:
        assert self.pilot is not None
        return (measures - self.pilot[0]) / self.pilot[1]


class _CopulaAveraging(Averaging):
    def of_subsamples(
        self, stack: Floats, source: Source[Copula], n: int
    ) -> tuple[Measures, Measures]:
        return self.statistic.features(stack, source), {}

    def components(self, standard: Measures) -> Measures:
        of_pairs = standard[_PAIRS]
        return standard | {
            _ASYMMETRY.name: of_pairs[:, pairs.TAIL_ASYMMETRY].mean(axis=-1),
            _CENTRE.name: of_pairs[:, pairs.CENTRE].mean(axis=-1),
            _WORST.name: np.abs(of_pairs).max(axis=(1, 2)),
        }

    def column_scores(self, standard: Measures) -> Measures:
        return {_WORST.name: pairs.by_column(standard[_PAIRS]).max(axis=-1)}


@dataclass(frozen=True, eq=False)
class _CopulaDiagnostics(Diagnostics):
    statistic: CopulaStatistic

    plots = ("qq",)
    residual_name = "radius of the normal scores"

    def check_directions(
        self, statistic: CopulaStatistic, observed: Floats, pool: Floats
    ) -> dict[str, Check]:
        """Dependence that fades in the tails leaves rows far off the diagonal, and not along it."""
        if _CENTRE.name not in statistic.names:
            return {}
        own, *replicates = pool[:, statistic.names.index(_CENTRE.name)]
        return {_EXTREMES.name: Check(1.0)} if own > np.quantile(replicates, _CLEAR) else {}

    def residuals(self, stack: Floats) -> Floats:
        return self.statistic.radii(stack, self.source)
