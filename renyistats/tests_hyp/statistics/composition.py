"""The statistic for compositions against a Dirichlet distribution."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core.frames import transposed, whiten
from ...distributions.dirichlet import Dirichlet
from ..source import Source
from .base import Component, DistributionStatistic, Measures, StatisticRequest
from .entropy import CLASSIC, by_order, default_orders, entropies, entropy_components
from .order_statistics import OrderStatistics

_MARGINS = Component("margins", "lack of fit in the beta marginal distributions", weight=1.5)
_COVARIANCE = Component("covariance", "lack of fit in the log-ratio covariance", weight=1.5)


class CompositionStatistic(DistributionStatistic):
    """With f the Dirichlet density that is fitted to each sample, the components are:

    entropy
        ``-mean(log f(x)) - H``, for the neighbour estimate H (Goria et al., 2005). Alone it is
        the classic statistic.
    margins
        The mean of `OrderStatistics.distance` over the parts, each against its beta distribution.
    covariance
        ``|log eigenvalues of E⁻¹ S| / 2``, where S is the covariance of the log-ratios
        (Aitchison, 1982) and E is the one that f implies.
    """

    @classmethod
    def of(cls, distribution: Dirichlet, n: int, request: StatisticRequest) -> CompositionStatistic:
        ks = default_orders(request, n)
        own = [*entropy_components(ks, weight=1.0), _MARGINS, _COVARIANCE]
        components = request.components([CLASSIC] if request.method == "classic" else own)
        return cls(request.method, ks, components)

    def by_name(self, stack: Floats, source: Source[Dirichlet]) -> Measures:
        alpha = source.distribution.fit(stack)
        total, logs = alpha.sum(axis=1, keepdims=True), np.log(stack)
        constant = special.gammaln(total[:, 0]) - special.gammaln(alpha).sum(axis=1)
        gap = -constant - ((alpha - 1) * logs.mean(axis=1)).sum(axis=1)
        # Neighbours are found among log-ratios, which have no corners for the density to be
        # infinite in. There the bias of the estimate hardly depends on alpha.
        z, frame = whiten(logs[..., :-1] - logs[..., -1:])
        gap -= logs.sum(axis=2).mean(axis=1) + frame.log_det
        found = by_order(self.names, gap[:, None] - entropies(z, self.ks))
        if self.method == "classic":
            return found
        a, b = alpha[..., None], (total - alpha)[..., None]
        margins = OrderStatistics.of(transposed(stack), lambda parts: special.betainc(a, b, parts))
        found[_MARGINS.name] = margins.distance().mean(axis=1)
        found[_COVARIANCE.name] = _covariance_mismatch(alpha, frame.root)
        return found


def _covariance_mismatch(alpha: Floats, root: Floats) -> Floats:
    trigammas = special.zeta(2, alpha)
    expected = trigammas[:, :-1, None] * np.eye(root.shape[-1]) + trigammas[:, -1:, None]
    ratio = np.linalg.solve(np.linalg.cholesky(expected), root)
    return np.linalg.norm(np.log(np.linalg.svd(ratio, compute_uv=False)), axis=1)
