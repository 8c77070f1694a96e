"""A spherical distribution: the member of an elliptical family with location 0 and scale matrix I.

Its density depends only on the squared radius r² = |z|². A new family gives four formulas in r²,
and may replace any other method by a quicker or a more precise one.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..._typing import Floats
from ...core.entropy import NORMAL_ENTROPY, log_gamma_slope
from ...core.frames import Frame, squared_radii, transposed, whiten
from ...inputs import options
from .radial_maps import QUADRATURE_WEIGHTS, gaussianize, log_squared_radii, margin_ppf


class Effort(NamedTuple):
    """How far to take an iterative fit."""

    tolerance: float  # in standard units
    max_steps: int


# A replicate's fit need only be precise beside its sampling error. The data's is reported.
FOR_A_REPLICATE, FOR_THE_DATA = Effort(1e-5, 300), Effort(1e-11, 2000)


class SphericalFit(NamedTuple):
    """The fits to a stack of B samples."""

    z: Floats  # (B, n, m): each sample in its fitted frame
    frame: Frame  # of the scale matrix, or of the covariance if that was fitted
    spherical: Spherical  # with shapes of shape (B, 1), if they were fitted
    by_covariance: bool = False
    converged: bool = True

    @property
    def variance(self) -> Any:
        """The factor from squared radii in the fitted frame to those of `spherical`."""
        return self.spherical.variance if self.by_covariance else 1.0

    @property
    def squared_radii(self) -> Floats:
        """(B, n), on the scale of `spherical`."""
        return squared_radii(self.z) * self.variance

    def gaussianized(self) -> Gaussianized:
        return self.spherical.gaussianized(self)


class Gaussianized(NamedTuple):
    """A stack whose tails are no heavier than the normal's, with what is then expected of it."""

    rows: Floats
    white: Floats  # the same with covariance I
    entropy: Any  # of `white`
    log_mean_radius: Any  # of `white`
    excess_kurtosis: Any  # of one column

    @classmethod
    def like_the_normal(cls, rows: Floats, white: Floats) -> Gaussianized:
        m = rows.shape[-1]
        log_mean_radius = (log_gamma_slope(m / 2, 0.5) + np.log(2)) / 2
        return cls(rows, white, m * NORMAL_ENTROPY, log_mean_radius, 0.0)


class Placement(NamedTuple):
    """A distribution with the location and the scale matrix that suit one sample best."""

    spherical: Spherical
    frame: Frame
    z: Floats
    converged: bool

    @property
    def llf(self) -> float:
        standard = self.spherical.logpdf(squared_radii(self.z)).sum()
        return float(standard - len(self.z) * self.frame.log_det)

    def after(self, outer: Frame) -> Placement:
        return self._replace(frame=outer.refined(self.frame))


@dataclass(frozen=True)
class Spherical(ABC):
    m: int
    shape: Any  # a number, or a column with one for each sample of a stack

    name: ClassVar[str]
    shape_name: ClassVar[str]
    in_plain_words: ClassVar[str] = ""
    first_guess: ClassVar[float] = 4.0  # of a shape that is to be fitted
    scipy_name: ClassVar[str] = ""  # of the same family in one column, if SciPy has it
    fitted_by_em: ClassVar[bool] = False  # whether it is a Student distribution, or their limit
    usual_from: ClassVar[int] = 1  # columns, from which `compare_laws` tries it by default
    fits_covariance: ClassVar[bool] = True  # False if it has `fit_likelihood`

    # See `few_rows.py`. The first two are in rows for each column.
    few_rows: ClassVar[float] = 0
    too_few_to_refit: ClassVar[float] = 0
    matched_departures: ClassVar[tuple[float, float]] = (0.0, 1.0)

    # Of the components of the adaptive statistic. They were chosen for their mean power against
    # a Student null, over benchmarks/panels/panel.py and benchmarks/panels/wide_panel.py.
    weights: ClassVar[Mapping[str, float]] = {
        "entropy": 0.8,
        "leading entropy": 0.4,
        "radii": 2.0,
        "tails": 1.5,
        "skewness": 2.0,
        "anisotropy": 1.0,
        "worst column": 1.5,
        "flattest column": 1.0,
        "all columns": 0.5,
        "semivariances": 2.0,
        "leading directions": 1.5,
        "axes": 1.0,
        "centre drift": 1.0,
        "farthest row": 0.5,
    }

    # What every family defines

    @property
    @abstractmethod
    def variance(self) -> Any:
        """The covariance as a multiple of the scale matrix: E r² / m."""

    @abstractmethod
    def logpdf(self, r2: Floats) -> Floats:
        """The log-density of a row at squared radius `r2`."""

    @abstractmethod
    def radial_cdf(self, r2: Floats) -> Floats:
        """The distribution function of the squared radius."""

    @abstractmethod
    def radial_ppf(self, p: Any) -> Floats:
        """The quantiles of the squared radius."""

    # The shape

    @classmethod
    def checked_shape(cls, shape: Any) -> float:
        return options.finite(cls.shape_name, options.positive(cls.shape_name, shape))

    @classmethod
    def of(cls, m: int, shape: float) -> Spherical:
        """The member with a given shape. It may be of another family, which is this one's limit."""
        return cls(m, shape)

    @classmethod
    def at_estimate(cls, m: int, shape: float) -> Spherical:
        """The same for a fitted shape, which may have run to the end of its search."""
        return cls.of(m, shape)

    @property
    def is_at_a_bound(self) -> bool:
        """Whether the shape is an end of the search that means nothing in itself."""
        return False

    @classmethod
    def departure(cls, m: int, shape: float) -> float:
        """A coordinate for the shape, in which estimates are roughly symmetric."""
        return 1 / shape

    @classmethod
    def shape_at(cls, m: int, departure: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.divide(1, np.maximum(departure, 0))

    @classmethod
    def at_departure(cls, m: int, departure: float) -> Spherical:
        return cls.at_estimate(m, float(cls.shape_at(m, departure)))

    # Drawing

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        """A stack of `count` samples of `n` rows."""
        columns = rng.standard_normal((count, self.m, n))
        columns *= self._factors(transposed(columns), rng)
        return transposed(columns)

    def _factors(self, normal: Floats, rng: np.random.Generator) -> Floats | float:
        """Shape (B, 1, n): what turns each row of a normal stack into a row of this one."""
        r2 = squared_radii(normal)
        return np.sqrt(self.radial_ppf(rng.random(r2.shape)) / r2)[:, None]

    # Fitting

    def has_covariance(self) -> bool:
        """Whether a test may fit the covariance in place of the likelihood, if it asks to."""
        return self.fits_covariance

    def fit_covariance(self, stack: Floats, *, free: bool) -> SphericalFit:
        """Whiten each sample, and fit its shape too if that is `free`."""
        z, frame = whiten(stack)
        if not free:
            return SphericalFit(z, frame, self, by_covariance=True)
        shapes = self.shape_from_radii(squared_radii(z))
        return SphericalFit(z, frame, type(self)(self.m, shapes[:, None]), by_covariance=True)

    def shape_from_radii(self, r2: Floats) -> Floats:
        """An estimate for each row of `r2`, the squared radii of a whitened sample."""
        raise ValueError(f"the {self.name} distribution needs its {self.shape_name} to be given")

    def fit_likelihood(self, stack: Floats, *, free: bool, effort: Effort) -> SphericalFit:
        """Each sample's fit must not depend on the others, and its frame is lower triangular."""
        raise NotImplementedError

    def maximum_likelihood(self, z: Floats, *, free: bool) -> Placement:
        """For one roughly standardised sample. Without `fit_likelihood`, the moments stand in."""
        if self.fits_covariance:
            fit = self.fit_covariance(z[None], free=free)
        else:
            fit = self.fit_likelihood(z[None], free=free, effort=FOR_THE_DATA)
        spherical = self.at_estimate(self.m, np.asarray(fit.spherical.shape).item())
        unit = np.sqrt(spherical.variance) if fit.by_covariance else 1.0
        frame = fit.frame.first().scaled(1 / unit)
        return Placement(spherical, frame, fit.z[0] * unit, fit.converged)

    # What the statistic asks

    def gaussianized(self, fit: SphericalFit) -> Gaussianized:
        """Radial Gaussianization: each row gets the normal's radius of the same probability."""
        rows = gaussianize(self, fit.z, fit.squared_radii)
        return Gaussianized.like_the_normal(rows, whiten(rows)[0])

    def radial_sf(self, r2: Floats) -> Floats:
        return 1 - self.radial_cdf(r2)

    def outlyingness(self, r2: Floats) -> Floats:
        """How far out each row is, on a scale that allows for a fitted shape: -log P(R² > r²)."""
        return -np.log(np.maximum(self.radial_sf(r2), 1e-300))

    def outlyingness_among(self, n: int, largest: Floats, rows: int) -> Floats:
        """Move the `largest` outlyingness of so many `rows` to where that of `n` would be."""
        return largest + np.log(n / rows)

    @property
    def q(self) -> Any:
        """The order of the Rényi entropy that the distribution maximises, for what is fitted."""
        return 1.0

    def largest_entropy_in(self, fit: SphericalFit, k: int) -> tuple[Any, Any]:
        """The largest entropy that each fit allows, as a column, and its order.

        For Shannon's entropy that is minus the mean log-likelihood (Goria et al., 2005).
        """
        likelihood = self.logpdf(fit.squared_radii).mean(axis=-1, keepdims=True)
        return -likelihood - self.m / 2 * np.log(fit.variance), 1

    # For plots and summaries

    @property
    def lowest_order(self) -> float:
        """The order at and below which the Rényi entropy is infinite."""
        return 0.0

    def renyi_entropy(self, q: ArrayLike) -> Floats:
        """``log E f(Z)^(q - 1) / (1 - q)``, by quadrature over the radius."""
        surprises = -self.logpdf(np.exp(log_squared_radii(self)))
        found = [
            special.logsumexp(t * surprises, b=QUADRATURE_WEIGHTS) / t
            if t
            else surprises @ QUADRATURE_WEIGHTS
            for t in 1 - np.ravel(q)
        ]
        return np.reshape(found, np.shape(q))

    def tail_dependence(self, correlation: Floats) -> Floats:
        """For each pair, the limit of P(one column is beyond its quantile | the other is).

        It is 0 unless the tails fall as a power (Hult and Lindskog, 2002).
        """
        return np.eye(self.m)

    def margin_ppf(self, p: Floats) -> Floats:
        """The quantiles of one column."""
        return margin_ppf(self, p)
