"""The statistic for a mixture of normal distributions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core import moments
from ...core.frames import Frame, squared_radii, transposed
from ...distributions.mixture import NormalMixture
from ...distributions.mixture.em import MixtureFit
from ..source import Source
from .base import Component, DistributionStatistic, LocationScores, Measures, StatisticRequest
from .diagnostics import Diagnostics, SignedScores
from .entropy import CLASSIC, by_order, default_orders, entropies, entropy_components
from .order_statistics import OrderStatistics

# The weights are modelled on those of the test of normality, and were not tuned.
_ENTROPY_WEIGHT = 2.0
_TAILS = Component("tails", "components with heavier tails", "components with lighter tails", 1.5)
_SKEWNESS = Component("skewness", "skewed or curved components", weight=2.5)
_WORST = Component(
    "worst column", "lack of fit in a marginal distribution", None, 1.5, True, "columns"
)
_FAR_ROW = Component("farthest row", "an outlier", None, 0.7, True, "rows")


class MixtureStatistic(DistributionStatistic):
    """The mixture f is refitted to each sample, with as many components as the data's.

    Row i belongs to component k with probability p_ik, and is z_ik in that component's standard
    position. The components of the statistic are:

    entropy
        ``-mean(log f(x)) - H``, for the neighbour estimate H (Goria et al., 2005). Alone it is
        the classic statistic.
    tails
        ``log(sum(p |z|²) / n) / 2 - log(sum(p |z|) / n)``, which heavier tails raise.
    skewness
        The root of the sum over k of ``|sum_i p z ⊗ z ⊗ z|² / (sum_i p + 1)``, after Mardia.
    worst column
        The largest `OrderStatistics.distance` of a column from its fitted distribution.
    farthest row
        The largest distance of a row from the component that is nearest to it.
    """

    @classmethod
    def of(cls, distribution: NormalMixture, n: int, request: StatisticRequest) -> MixtureStatistic:
        ks = default_orders(request, n)
        own = [*entropy_components(ks, _ENTROPY_WEIGHT), _TAILS, _SKEWNESS, _WORST, _FAR_ROW]
        components = request.components([CLASSIC] if request.method == "classic" else own)
        return cls(request.method, ks, components)

    def values_handled(self, source: Source[NormalMixture]) -> int:
        mixture = source.distribution
        return source.n * mixture.m * max(mixture.count, mixture.m // 2)

    def by_name(self, stack: Floats, source: Source[NormalMixture]) -> Measures:
        fit, (depth, n, m) = source.distribution.fit(stack), stack.shape
        weights, means, covariances = fit.components
        # Neighbours are sought where the components are round on average.
        within = Frame(
            means[:, 0], np.linalg.cholesky(np.einsum("bk,bkij->bij", weights, covariances))
        )
        gap = -fit.llf / n - within.log_det
        found = by_order(self.names, gap[:, None] - entropies(within.to_standard(stack), self.ks))
        if self.method == "classic":
            return found
        z, shares = _standard(stack, fit), fit.memberships
        r2 = squared_radii(z)
        first, second = ((shares * each).sum(axis=(1, 2)) / n for each in (np.sqrt(r2), r2))
        weighted = (z * np.cbrt(shares)[..., None]).reshape(-1, n, m)
        third = squared_radii(moments.third_moments(weighted, squared_radii(weighted)))
        found[_TAILS.name] = np.log(second) / 2 - np.log(first)
        found[_SKEWNESS.name] = np.sqrt((third.reshape(depth, -1) / (n * weights + 1)).sum(axis=1))
        found[_WORST.name] = _column_distances(stack, fit, source.distribution).max(axis=1)
        found[_FAR_ROW.name] = np.sqrt(r2.min(axis=1).max(axis=1))
        return found

    def diagnostics(self, source: Source[NormalMixture]) -> Diagnostics:
        return _MixtureDiagnostics(source)

    def locate(
        self, observed: Floats, source: Source[NormalMixture], names: tuple[str, ...]
    ) -> LocationScores | None:
        if _WORST.name not in self.names:
            return None
        stack, mixture = observed[None], source.distribution
        scores = {
            _WORST.name: _column_distances(stack, mixture.fit(stack), mixture)[0],
            _FAR_ROW.name: self.diagnostics(source).residuals(stack)[0],
        }
        return LocationScores(
            scores, lambda j: "departs from its marginal distribution under the mixture"
        )

    @property
    def suits_subsamples(self) -> bool:
        return self.method != "classic"


@dataclass(frozen=True, eq=False)
class _MixtureDiagnostics(Diagnostics):
    plots = ("qq",)
    residual_name = "distance from the nearest component"

    def residuals(self, stack: Floats) -> Floats:
        z = _standard(stack, self.source.distribution.fit(stack))
        return np.sqrt(squared_radii(z).min(axis=1))

    def signed_scores(self) -> SignedScores:
        """They are not refitted, so the envelope is on the wide side."""
        sign = np.sign(self.source.distribution.frame.root[0, 0])
        return SignedScores(lambda stack: sign * stack[..., 0], lambda z: sign * z)


def _standard(stack: Floats, fit: MixtureFit) -> Floats:
    """Shape (B, K, n, m)."""
    _, means, covariances = fit.components
    return Frame(means, np.linalg.cholesky(covariances)).to_standard(stack[:, None])


def _column_distances(stack: Floats, fit: MixtureFit, mixture: NormalMixture) -> Floats:
    """Shape (B, m)."""
    weights, means, covariances = mixture.in_units(fit.components)
    spreads = np.sqrt(np.einsum("bkjj->bkj", covariances))

    def cdf(x: Floats) -> Floats:
        shares = special.ndtr((x[:, None] - means[..., None]) / spreads[..., None])
        return np.einsum("bk,bkjn->bjn", weights, shares)

    return OrderStatistics.of(transposed(mixture.frame.to_data(stack)), cdf).distance()
