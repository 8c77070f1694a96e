"""The multivariate Student t distribution."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core import student
from ...core.frames import squared_radii, whiten
from .normal import Normal
from .power_family import PowerFamily
from .radial_maps import margin_ppf
from .spherical import Effort, Gaussianized, Placement, SphericalFit

_TINY = 1e-220  # keeps squared radii finite; it is reached only at a df below 0.05
# Both are far below any standard error. After so many steps a fit is reported as not converged.
_AT_A_GIVEN_DF, _WITH_THE_DF = Effort(1e-9, 2000), Effort(1e-10, 5000)


class Student(PowerFamily):
    """Density proportional to ``(1 + r² / df)^(-(df + m) / 2)``, so r² / m ~ F(m, df).

    For df > 2 it maximises the Rényi entropy of order ``q = 1 - 2 / (df + m)``.
    """

    name = "Student t"
    shape_name = "df"
    in_plain_words = "a bell curve with more extreme values"
    scipy_name = "t"
    fitted_by_em = True
    fits_covariance = False
    few_rows = 5  # below that, the sizes in benchmarks/simulations/columns.py need the corrections
    too_few_to_refit = 2.5  # below that, the likelihood puts df at infinity whatever it is
    tail_sign = 1
    smallest_shape_with_covariance = 2.0
    may_lack_covariance = True

    @property
    def _a(self) -> Any:
        return self.shape / 2

    @property
    def _power(self) -> Any:
        return (self.shape + self.m) / 2

    @property
    def _unit(self) -> Any:
        return self.shape

    @property
    def q(self) -> Any:
        return 1 - 2 / (self.shape + self.m)

    @property
    def lowest_order(self) -> float:
        return self.m / (self.m + self.shape)

    @property
    def variance(self) -> Any:
        return self.shape / (self.shape - 2)

    @property
    def excess_kurtosis(self) -> float:
        return 6 / (self.shape - 4) if self.shape > 4 else np.inf

    @property
    def log_scale(self) -> float:
        return -2 / self.m * np.log1p(self.m / self.shape)

    @property
    def inflation(self) -> tuple[float, float]:
        factor = 1 + 2 / (self.shape + self.m)
        return factor, factor

    def logpdf(self, r2: Floats) -> Floats:
        return self.log_peak - self._power * np.log1p(r2 / self.shape)

    def radial_sf(self, r2: Floats) -> Floats:
        return special.betainc(self._a, self.m / 2, self.shape / (self.shape + r2))

    def radial_cdf(self, r2: Floats) -> Floats:
        return 1 - self.radial_sf(r2)

    def radial_ppf(self, p: Any) -> Floats:
        w = special.betaincinv(self._a, self.m / 2, 1 - np.asarray(p))
        return self.shape * (1 / np.maximum(w, _TINY) - 1)

    def margin_ppf(self, p: Floats) -> Floats:
        return margin_ppf(Student(1, self.shape), p)

    def tail_dependence(self, correlation: Floats) -> Floats:
        """``2 T(-sqrt((df + 1) (1 - rho) / (1 + rho)))``, where T is Student's with df + 1."""
        rho, df = np.minimum(correlation, 1), self.shape + 1
        return 2 * special.stdtr(df, -np.sqrt(df * (1 - rho) / (1 + rho)))

    def _factors(self, normal: Floats, rng: np.random.Generator) -> Floats:
        count, n, _ = normal.shape
        gamma = rng.standard_gamma(self._a, (count, 1, n))
        return np.sqrt(self._a / np.maximum(gamma, _TINY))

    @classmethod
    def smallest_shape(cls, n: int, m: int) -> float:
        return student.smallest_df(n, m)

    def has_covariance(self) -> bool:
        return self.shape > self.smallest_shape_with_covariance

    def fit_likelihood(self, stack: Floats, *, free: bool, effort: Effort) -> SphericalFit:
        # Below df = 1 the likelihood has many peaks. The Cauchy's has one, and its scale
        # is then corrected to put the median radius where it belongs.
        start = self.shape if free else max(self.shape, 1)
        z, frame, df, converged = student.fit(stack, start, free=free, **effort._asdict())
        if start != self.shape:
            factor = np.sqrt(np.median(squared_radii(z), axis=-1) / self.radial_ppf(0.5))
            z, frame = z / factor[:, None, None], frame.scaled(factor)
        fitted = Student(self.m, df[:, None]) if free else self
        return SphericalFit(z, frame, fitted, converged=bool(converged.all()))

    def maximum_likelihood(self, z: Floats, *, free: bool) -> Placement:
        start, effort = (self.first_guess, _WITH_THE_DF) if free else (self.shape, _AT_A_GIVEN_DF)
        fit = student.fit(z[None], start, free=free, **effort._asdict())
        if free and fit.df[0] >= student.LARGEST_DF:
            return Normal(self.m).maximum_likelihood(z, free=False)
        fitted = Student(self.m, float(fit.df[0]))
        return Placement(fitted, fit.frame.first(), fit.z[0], bool(fit.converged[0]))

    def gaussianized(self, fit: SphericalFit) -> Gaussianized:
        """By ``r² -> df log(1 + r² / df)``, which is exact at m = 2, and close to it elsewhere."""
        rows = student.gaussianized(fit.z, self.shape)
        return Gaussianized.like_the_normal(rows, whiten(rows)[0])
