"""The multivariate Pearson type II distribution."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core import entropy, moments, pearson2
from ...core.frames import Frame, squared_radii
from ...core.student import LARGEST_DF
from .normal import LightTailed, Normal
from .power_family import PowerFamily
from .radial_maps import margin_ppf
from .spherical import Gaussianized, Placement, SphericalFit

_SMALLEST_ETA = 0.01  # at 0 nothing in the likelihood keeps the points inside the support
# The Fisher information for location and scale is infinite at eta <= 1, and of little use near
# it. Below this eta its value here is used, which is on the safe side.
_SMALLEST_REGULAR_ETA = 2
_ETA_STAGES = (1.0, 0.1)  # a small eta is a weak barrier, so it is approached through these
_GRID_POINTS = 9  # departures tried to bracket the maximum of the likelihood; a round choice
_DEPARTURE_TOLERANCE = 1e-7  # the likelihood is flat at its peak, so finer would be rounding error


class PearsonII(LightTailed, PowerFamily):
    """Density proportional to ``(1 - r²)^eta`` in the unit ball, so r² ~ Beta(m / 2, eta + 1).

    It maximises the Rényi entropy of order ``q = 1 + 1 / eta``. A test fits eta by the kurtosis,
    as the likelihood is too slow for replicates.
    """

    name = "Pearson type II"
    shape_name = "eta"
    in_plain_words = "a bell curve with firm limits"
    usual_from = 2
    few_rows = 20  # below that, the sizes in benchmarks/simulations/columns.py need the corrections
    tail_sign = -1
    smallest_shape_with_covariance = _SMALLEST_ETA
    rows_for_likelihood = (
        300  # with fewer, the intervals under-cover in benchmarks/simulations/fits.py
    )

    @property
    def _a(self) -> Any:
        return self.shape + 1

    @property
    def _power(self) -> Any:
        return self.shape

    @property
    def _unit(self) -> float:
        return 1.0

    @property
    def q(self) -> Any:
        return 1 + 1 / self.shape

    @property
    def variance(self) -> Any:
        return 1 / (2 * self.shape + self.m + 2)

    @property
    def excess_kurtosis(self) -> Any:
        return -6 / (2 * self.shape + self.m + 4)

    @property
    def log_scale(self) -> float:
        half = self.m / 2
        eta = max(self.shape, _SMALLEST_REGULAR_ETA)
        shortfall = max(_SMALLEST_REGULAR_ETA - self.shape, 0)
        return np.log(eta + half) + np.log1p(half / eta) / half - shortfall / (self.m + 4)

    @property
    def inflation(self) -> tuple[float, float]:
        eta = max(self.shape, _SMALLEST_REGULAR_ETA)
        efficiency = (1 - 1 / eta) * (1 + 1 / (eta + self.m / 2))
        return efficiency * self.variance, 1 - 1 / eta

    def logpdf(self, r2: Floats) -> Floats:
        density = self.log_peak + special.xlog1py(self.shape, -np.minimum(r2, 1))
        return np.where(r2 > 1, -np.inf, density)

    def radial_cdf(self, r2: Floats) -> Floats:
        return special.betainc(self.m / 2, self._a, np.minimum(r2, 1))

    def radial_ppf(self, p: Any) -> Floats:
        return special.betaincinv(self.m / 2, self._a, p)

    def margin_ppf(self, p: Floats) -> Floats:
        return margin_ppf(PearsonII(1, self.shape + (self.m - 1) / 2), p)

    def _factors(self, normal: Floats, rng: np.random.Generator) -> Floats:
        r2 = squared_radii(normal)
        return 1 / np.sqrt(r2 + 2 * rng.standard_gamma(self._a, r2.shape))[:, None]

    @classmethod
    def departure(cls, m: int, shape: float) -> float:
        return 1 / (1 + shape / (m / 2 + 2))  # in proportion to the shortfall in kurtosis

    @classmethod
    def shape_at(cls, m: int, departure: Any) -> Any:
        with np.errstate(divide="ignore"):
            return (m / 2 + 2) * (np.divide(1, np.clip(departure, 0, 1)) - 1)

    @classmethod
    def smallest_shape(cls, n: int, m: int) -> float:
        return _SMALLEST_ETA

    @classmethod
    def smallest_shape_for_order(cls, k: int) -> float:
        return entropy.smallest_consistent_eta(k)

    def shape_from_radii(self, r2: Floats) -> Floats:
        return np.minimum(moments.pearson2_shape(r2, self.m), LARGEST_DF)

    def maximum_likelihood(self, z: Floats, *, free: bool) -> Placement:
        if free:
            return self._over_all_shapes(z)
        stages = [eta for eta in _ETA_STAGES if eta > 2 * self.shape]
        frame = Frame.identity(self.m)
        for eta in [*stages, self.shape]:
            z, inner, converged = pearson2.fit(z, eta)
            frame = frame.refined(inner)
        return Placement(self, frame, z, converged)

    def _over_all_shapes(self, z: Floats) -> Placement:
        """Each fit starts from the last. The peak is where the profile's slope is 0."""
        from scipy.optimize import brentq

        nearly_normal = self.departure(self.m, 0.9 * LARGEST_DF)  # a larger shape is infinite
        tried = {0.0: self.at_departure(self.m, 0.0).maximum_likelihood(z, free=False)}

        def at(departure: float) -> Placement:
            if departure not in tried:
                start = tried[min(tried, key=lambda each: abs(each - departure))]
                own = self.at_departure(self.m, departure)
                tried[departure] = own.maximum_likelihood(start.z, free=False).after(start.frame)
            return tried[departure]

        def slope(departure: float) -> float:
            """Of the mean log-likelihood in the departure, up to a positive factor."""
            placement = at(max(departure, nearly_normal))
            eta = placement.spherical.shape
            rise = special.digamma(eta + self.m / 2 + 1) - special.digamma(eta + 1)
            return -((eta + self.m) ** 2) * (rise + np.log1p(-squared_radii(placement.z)).mean())

        grid = np.linspace(0, self.departure(self.m, _SMALLEST_ETA), _GRID_POINTS).tolist()
        best = int(np.argmax([at(each).llf for each in grid]))
        other = best + (1 if slope(grid[best]) > 0 else -1)
        if not 0 <= other < len(grid) or slope(grid[best]) * slope(grid[other]) >= 0:
            return at(grid[best])
        peak = brentq(slope, grid[best], grid[other], xtol=_DEPARTURE_TOLERANCE)
        return max(at(grid[best]), at(max(peak, nearly_normal)), key=lambda each: each.llf)

    def gaussianized(self, fit: SphericalFit) -> Gaussianized:
        normal, a = Gaussianized.like_the_normal(fit.z, fit.z), self.shape + self.m / 2 + 1
        beyond_the_normal = (np.log(a) - entropy.log_gamma_slope(a, 0.5)) / 2
        return normal._replace(
            entropy=self.renyi_entropy(1) - self.m / 2 * np.log(self.variance),
            log_mean_radius=normal.log_mean_radius + beyond_the_normal,
            excess_kurtosis=self.excess_kurtosis,
        )

    def outlyingness_among(self, n: int, largest: Floats, rows: int) -> Floats:
        if np.isinf(self.shape):
            return Normal(self.m).outlyingness_among(n, largest, rows)
        # At the edge of the support, rounding and the error of the fit set the spread. Leaving
        # that as wide as it is among fewer rows errs on the safe side.
        return largest + self._largest_radii(n)[0] - self._largest_radii(rows)[0]

    def largest_entropy_in(self, fit: SphericalFit, k: int) -> tuple[Any, Any]:
        if np.ndim(self.shape) == 0:
            return super().largest_entropy_in(fit, k)
        # Fitted shapes are kept where the estimate of their order is consistent.
        kept = PearsonII(self.m, np.maximum(self.shape, self.smallest_shape_for_order(k)))
        return kept.largest_entropy(), kept.q
