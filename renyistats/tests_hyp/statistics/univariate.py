"""The statistic for one column against a family of SciPy."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import special

from ..._typing import Floats
from ...distributions.univariate import Univariate
from ...distributions.univariate.distribution import LEAST_GAP
from ..source import Source
from .base import Component, DistributionStatistic, Measures, Statistic, StatisticRequest
from .diagnostics import Check, Diagnostics, SignedScores
from .entropy import CLASSIC, by_order, default_orders, entropies, entropy_components
from .l_moments import departures_from
from .order_statistics import OrderStatistics, off_the_ends

# The weights were chosen for their mean power in benchmarks/simulations/power_others.py.
_ENTROPY_WEIGHT = 0.7
_DISTANCE = Component(
    "distance", "lack of fit in the distribution function", weight=2.0, catch_all=True
)
_DRIFTS = (  # by the degree of their Hermite polynomial
    Component("location", "larger values", "smaller values"),
    Component("spread", "more spread", "less spread"),
    Component("skewness", "more skew to the right", "more skew to the left"),
    Component("tails", "heavier tails", "lighter tails"),
)


class UnivariateStatistic(DistributionStatistic):
    """With f the density that is fitted to each sample, the components are:

    entropy
        ``-mean(log f(x)) - H``, for the neighbour estimate H (Goria et al., 2005). It estimates
        the Kullback-Leibler divergence from f, and alone it is the classic statistic.
    distance
        `OrderStatistics.distance`, a relative of the statistic of Anderson and Darling (1954).
    location, spread, skewness, tails
        `OrderStatistics.drift`, as in the smooth test of Neyman (1937): the first two of these
        that the fit leaves open.
    """

    @classmethod
    def of(cls, distribution: Univariate, n: int, request: StatisticRequest) -> UnivariateStatistic:
        ks, first = default_orders(request, n), distribution.absorbed_moments
        own = [*entropy_components(ks, _ENTROPY_WEIGHT), _DISTANCE, *_DRIFTS[first : first + 2]]
        components = request.components([CLASSIC] if request.method == "classic" else own)
        return cls(request.method, ks, components)

    def by_name(self, stack: Floats, source: Source[Univariate]) -> Measures:
        distribution, x = source.distribution, stack[..., 0]
        family, fitted = distribution.family, distribution.fit(x)
        if family.is_circular:  # the circle is cut opposite the fitted location
            x, fitted = family.standard(x, fitted["loc"]), fitted | {"loc": 0.0}
        gap = -family.logpdf(x, **fitted).mean(axis=-1, keepdims=True)
        if self.method == "classic":
            return by_order(self.names, gap - entropies(x[..., None], self.ks, floor=LEAST_GAP))

        # Neighbours are found where the support has no edge, at which the density may be infinite.
        y, log_slope = _unbounded(x, distribution)
        gap += log_slope.mean(axis=-1, keepdims=True)
        found = by_order(self.names, gap - entropies(y[..., None], self.ks))
        ordered = OrderStatistics.of(x, lambda values: family.cdf(values, **fitted))
        drifts = {name: ordered.drift(degree) for name, degree in _degrees(self).items()}
        return found | drifts | {_DISTANCE.name: ordered.distance()}

    def diagnostics(self, source: Source[Univariate]) -> Diagnostics:
        return _UnivariateDiagnostics(source)


class _UnivariateDiagnostics(Diagnostics):
    plots = ("qq",)

    def check_directions(
        self, statistic: Statistic, observed: Floats, pool: Floats
    ) -> dict[str, Check]:
        """A drift is on the scale of normal scores, where a shift can look like a new shape."""
        distribution = self.source.distribution
        ppf = partial(distribution.family.ppf, **distribution.shapes)
        scores, checks = departures_from(ppf, observed[:, 0]), {}
        for name, degree in _degrees(statistic).items():
            drift = pool[:, statistic.names.index(name)]
            side = np.sign(drift[0] - np.nanmedian(drift))
            checks[name] = Check(float(special.ndtr(-side * scores[degree])))
        return checks

    def residuals(self, stack: Floats) -> Floats:
        distribution, x = self.source.distribution, stack[..., 0]
        probabilities = distribution.family.cdf(x, **distribution.fit(x))
        return special.ndtri(off_the_ends(probabilities, self.source.n))

    def signed_scores(self) -> SignedScores:
        distribution = self.source.distribution
        ppf = partial(distribution.family.ppf, **distribution.shapes)
        return SignedScores(self.residuals, lambda scores: ppf(special.ndtr(scores)))


def _degrees(statistic: Statistic) -> dict[str, int]:
    return {each.name: i for i, each in enumerate(_DRIFTS) if each.name in statistic.names}


def _unbounded(x: Floats, distribution: Univariate) -> tuple[Floats, Floats]:
    """A log or logit map of a support that is held fixed, with the log of its slope."""
    (low, high), free = distribution.support, distribution.free
    from_zero = low == 0 and "loc" not in free
    to_one = high == 1 and "scale" not in free
    if not (from_zero and (to_one or np.isinf(high))):
        return x, np.zeros(1)
    below = np.log(x)
    above = np.log1p(-x) if to_one else 0
    return below - above, -below - above
