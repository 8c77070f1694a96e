"""The Student, Pearson II and normal laws in standard position: location 0, scale matrix I.

Every closed form that the package uses is here. A shape may be an array, with
one value for each sample of a stack.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..core.entropy import log_gamma_bend, log_gamma_slope
from ..core.frames import squared_radii, transposed

# Above this shape the formulas lose more to rounding than the law differs from the normal.
NEARLY_NORMAL = 1e7
_TINY = 1e-220  # keeps squared radii finite; it is reached only at a df below 0.05


@dataclass(frozen=True)
class Law(ABC):
    """A spherical law in `m` dimensions."""

    m: int
    shape: Any

    name: ClassVar[str]
    shape_name: ClassVar[str]

    @classmethod
    def of(cls, m: int, shape: float) -> Law:
        """The law with this shape, which is the normal when the shape is infinite."""
        return Normal(m) if shape > NEARLY_NORMAL else cls(m, shape)

    @property
    @abstractmethod
    def q(self) -> Any:
        """The order of Rényi entropy that the law maximises for its covariance."""

    @property
    @abstractmethod
    def variance(self) -> Any:
        """The covariance as a multiple of the scale matrix."""

    @property
    @abstractmethod
    def varentropy(self) -> Any:
        """The variance of the log-density."""

    @abstractmethod
    def renyi_entropy(self, q: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def largest_entropy_slope(self) -> Any:
        """The derivative of `renyi_entropy` at the law's own `q`."""

    @abstractmethod
    def logpdf(self, r2: np.ndarray) -> np.ndarray:
        """The log-density at squared radius `r2`."""

    @abstractmethod
    def radial_cdf(self, r2: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def radial_ppf(self, p: ArrayLike) -> np.ndarray:
        """Quantiles of the squared radius."""

    @abstractmethod
    def _stretch(self, normal: np.ndarray, rng: np.random.Generator) -> np.ndarray | float:
        """Per-point factors that turn a normal stack into a stack from this law."""

    def draw(self, rng: np.random.Generator, count: int, n: int) -> np.ndarray:
        """A stack of `count` samples of `n` points."""
        columns = rng.standard_normal((count, self.m, n))
        columns *= self._stretch(transposed(columns), rng)
        return transposed(columns)

    def largest_entropy(self) -> np.ndarray:
        """The Rényi entropy of order `q` when the covariance, not the scale matrix, is I."""
        return self.renyi_entropy(self.q) - self.m / 2 * np.log(self.variance)


@dataclass(frozen=True)
class Normal(Law):
    shape: float = np.inf

    name = "normal"
    shape_name = ""

    @property
    def q(self) -> float:
        return 1.0

    @property
    def variance(self) -> float:
        return 1.0

    @property
    def varentropy(self) -> float:
        return self.m / 2

    def renyi_entropy(self, q: ArrayLike) -> np.ndarray:
        return self.m / 2 * (np.log(2 * np.pi) + 1 / special.exprel(np.log(q)))

    def largest_entropy_slope(self) -> float:
        return -self.m / 4

    def logpdf(self, r2: np.ndarray) -> np.ndarray:
        return -(r2 + self.m * np.log(2 * np.pi)) / 2

    def radial_cdf(self, r2: np.ndarray) -> np.ndarray:
        return special.gammainc(self.m / 2, r2 / 2)

    def radial_ppf(self, p: ArrayLike) -> np.ndarray:
        return 2 * special.gammaincinv(self.m / 2, p)

    def _stretch(self, normal: np.ndarray, rng: np.random.Generator) -> float:
        return 1.0


class _PowerLaw(Law):
    """A density proportional to ``w ** power``, where w is Beta(a, m / 2) distributed."""

    @property
    @abstractmethod
    def _a(self) -> Any: ...

    @property
    @abstractmethod
    def _power(self) -> Any: ...

    @property
    @abstractmethod
    def _unit(self) -> Any:
        """The squared radius is divided by this inside w."""

    @property
    def log_peak(self) -> np.ndarray:
        """The log-density at the centre."""
        return self.m / 2 * (log_gamma_slope(self._a, self.m / 2) - np.log(np.pi * self._unit))

    @property
    def varentropy(self) -> Any:
        return self._power**2 * (special.zeta(2, self._a) - special.zeta(2, self._a + self.m / 2))

    def renyi_entropy(self, q: ArrayLike) -> np.ndarray:
        shift = (np.asarray(q) - 1) * self._power
        finite = self._a + shift > 0
        shift = np.where(finite, shift, 0)
        slopes = log_gamma_slope(self._a + self.m / 2, shift) - log_gamma_slope(self._a, shift)
        return np.where(finite, self._power * slopes - self.log_peak, np.inf)

    def largest_entropy_slope(self) -> Any:
        shift = (self.q - 1) * self._power
        bends = log_gamma_bend(self._a + self.m / 2, shift) - log_gamma_bend(self._a, shift)
        return self._power**2 * bends


class Student(_PowerLaw):
    name = "Student t"
    shape_name = "df"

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
    def variance(self) -> Any:
        return self.shape / (self.shape - 2)

    def logpdf(self, r2: np.ndarray) -> np.ndarray:
        return self.log_peak - self._power * np.log1p(r2 / self.shape)

    def radial_cdf(self, r2: np.ndarray) -> np.ndarray:
        return 1 - special.betainc(self._a, self.m / 2, self.shape / (self.shape + r2))

    def radial_ppf(self, p: ArrayLike) -> np.ndarray:
        w = special.betaincinv(self._a, self.m / 2, 1 - np.asarray(p))
        return self.shape * (1 / np.maximum(w, _TINY) - 1)

    def _stretch(self, normal: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        count, n, _ = normal.shape
        gamma = rng.standard_gamma(self._a, (count, 1, n))
        return np.sqrt(self._a / np.maximum(gamma, _TINY))


class PearsonII(_PowerLaw):
    name = "Pearson type II"
    shape_name = "eta"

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

    def logpdf(self, r2: np.ndarray) -> np.ndarray:
        density = self.log_peak + special.xlog1py(self.shape, -np.minimum(r2, 1))
        return np.where(r2 > 1, -np.inf, density)

    def radial_cdf(self, r2: np.ndarray) -> np.ndarray:
        return special.betainc(self.m / 2, self._a, np.minimum(r2, 1))

    def radial_ppf(self, p: ArrayLike) -> np.ndarray:
        return special.betaincinv(self.m / 2, self._a, p)

    def _stretch(self, normal: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        r2 = squared_radii(normal)
        return 1 / np.sqrt(r2 + 2 * rng.standard_gamma(self._a, r2.shape))[:, None]
