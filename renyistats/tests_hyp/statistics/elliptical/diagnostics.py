"""Explaining an elliptical test: its residuals, and telling the radii from the directions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...._typing import Floats
from ....core import entropy, student
from ....core.frames import squared_radii, transposed
from ....distributions.elliptical import Elliptical, Spherical
from ....simulation.engine import Engine
from ...pvalues import pvalue
from ...source import Source
from ..base import Statistic
from ..diagnostics import Check, Diagnostics, SignedScores, Spectrum
from ..entropy import log_volumes
from .components import ANISOTROPY, AXES, DRIFT, SEMIVARIANCES, SKEWNESS, TAILS

_ASYMMETRIES = {component.name for component in (SKEWNESS, SEMIVARIANCES, ANISOTROPY, AXES, DRIFT)}
# Of the rows: the tails, and their extreme. Tails are called lighter only if both are, since a fit
# that is stretched by extreme rows leaves the others looking light.
_TAIL_SHARES = 0.05, 0.005

# The plotted spectrum keeps to orders at which the estimate converges: above 1/2, and clear
# of the order at which the entropy of a heavy tail becomes infinite.
_SPECTRUM_K, _LOWEST_ORDER, _HIGHEST_ORDER, _CLEARANCE = 10, 0.55, 3, 0.15


@dataclass(frozen=True, eq=False)
class EllipticalDiagnostics(Diagnostics):
    source: Source[Elliptical]

    residual_name = "Mahalanobis radius"

    @property
    def plots(self) -> tuple[str, ...]:
        return (
            ("qq", "spectrum", "columns") if self.source.distribution.axes else ("qq", "spectrum")
        )

    def check_directions(
        self, statistic: Statistic, observed: Floats, pool: Floats
    ) -> dict[str, Check]:
        """Tails of another weight also move the measures of asymmetry, so those are taken again."""
        distribution, checks = self.source.distribution, {}
        spherical, z = distribution.spherical, distribution.standardised(observed)
        (again,) = statistic.measure_data(_with_radii_of(spherical, z), self.source, Engine())
        for j, component in enumerate(statistic.components):
            if component.name in _ASYMMETRIES:
                side = -1 if component.low and pool[0, j] < np.median(pool[:, j]) else 1
                checks[component.name] = Check(pvalue(side * pool[1:, j], side * again[j]))
        tails = pool[:, statistic.names.index(TAILS.name)]
        outer, extreme = (_lie_further(spherical, z, share) for share in _TAIL_SHARES)
        agrees = outer if tails[0] > np.median(tails) else not (outer or extreme)
        return checks | {TAILS.name: Check(0.0 if agrees else 1.0)}

    def residuals(self, stack: Floats) -> Floats:
        return np.sqrt(squared_radii(self.source.distribution.fit(stack).z))

    def signed_scores(self) -> SignedScores:
        distribution = self.source.distribution
        sign = np.sign(distribution.frame.root[0, 0])  # the standard position may be a mirror image
        unit = sign * np.sqrt(distribution.variance_in_frame)
        return SignedScores(
            lambda stack: unit * distribution.fit(stack).z[..., 0], lambda z: sign * z
        )

    def column_residuals(self, stack: Floats) -> Floats:
        distribution = self.source.distribution
        assert distribution.axes is not None
        unit = np.sqrt(distribution.variance_in_frame)
        return unit * distribution.axes.directions @ transposed(distribution.fit(stack).z)

    def spectrum(self) -> Spectrum:
        distribution, k = self.source.distribution, min(_SPECTRUM_K, self.source.n - 1)
        lowest = max(distribution.spherical.lowest_order + _CLEARANCE, _LOWEST_ORDER)
        orders = np.linspace(lowest, min(_HIGHEST_ORDER, k + 0.5), 25)
        to_unit_scale = distribution.m / 2 * np.log(distribution.variance_in_frame)

        def estimate(stack: Floats) -> Floats:
            log_u = log_volumes(distribution.fit(stack).z, (k,))[:, 0]
            return np.column_stack([entropy.renyi(log_u, k, q) for q in orders]) + to_unit_scale

        return Spectrum(orders, distribution.spherical.renyi_entropy(orders), k, estimate)


def _with_radii_of(spherical: Spherical, z: Floats) -> Floats:
    """The same directions and order of radii, but with the radii that `spherical` would give."""
    (centred,) = student.fit(z[None], 4.0, free=True, tolerance=1e-4, max_steps=100).z
    r2 = np.maximum(squared_radii(centred), 1e-300)
    wanted = np.empty(len(z))
    wanted[np.argsort(r2)] = _expected(spherical, len(z))
    return centred * np.sqrt(wanted / r2)[:, None]


def _lie_further(spherical: Spherical, z: Floats, share: float) -> bool:
    """Whether the largest `share` of the squared radii, over the median, exceed the expected."""
    count = int(np.ceil(share * len(z)))
    own, expected = (
        np.log(ordered[-count:] / np.median(ordered)).mean()
        for ordered in (np.sort(squared_radii(z)), _expected(spherical, len(z)))
    )
    return bool(own > expected)


def _expected(spherical: Spherical, n: int) -> Floats:
    return spherical.radial_ppf((np.arange(n) + 0.5) / n)
