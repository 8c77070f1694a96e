"""What fitting needs to know about each family.

Shapes are searched through a *departure* u from the normal, which is 0 when the
shape is infinite. That makes the normal an ordinary end point, and estimates
of u are much closer to symmetric than those of the shape.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..core import pearson2, student
from ..core.frames import Frame, squared_radii, whiten
from ..distributions.laws import Law, Normal, PearsonII, Student

SMALLEST_ETA = 0.01  # at 0 nothing in the likelihood keeps the points inside the support
_NORMAL_FROM = student.LARGEST_DF * (1 - 1e-9)  # allows for rounding on the way through u
_FIT_TOLERANCE = 1e-9  # in standard units, so far below any standard error
_MAX_FIT_STEPS = 2000  # a round limit, after which the fit is reported as not converged
_SMALLEST_REGULAR_ETA = 2  # below it the Fisher information is of little use; see Pearson2Family
_ETA_STAGES = (1.0, 0.1)  # a small eta is a weak barrier, so it is approached through these


class Placement(NamedTuple):
    """A law with the location and scale that suit a sample best."""

    law: Law
    frame: Frame
    z: np.ndarray
    converged: bool

    @property
    def llf(self) -> float:
        standard = self.law.logpdf(squared_radii(self.z)).sum()
        return float(standard - len(self.z) * self.frame.log_det)

    def after(self, outer: Frame) -> Placement:
        return self._replace(frame=outer.refined(self.frame))


@dataclass(frozen=True)
class Family(ABC):
    n: int
    m: int

    kind: ClassVar[type[Law]]
    tail_sign: ClassVar[int]  # +1 if the tails grow heavier with the departure

    @abstractmethod
    def shape(self, u: Any) -> Any: ...

    @abstractmethod
    def departure(self, shape: float) -> float: ...

    @property
    @abstractmethod
    def smallest_shape(self) -> float:
        """Where the search by likelihood ends."""

    @property
    @abstractmethod
    def smallest_shape_with_covariance(self) -> float:
        """Where the search ends for the methods that whiten by the covariance."""

    @abstractmethod
    def log_scale(self, shape: float) -> float:
        """How the log of the fitted scale matrix moves with the shape, up to a constant."""

    @abstractmethod
    def inflation(self, shape: float) -> tuple[float, float]:
        """The variances of location and scale estimates, as multiples of the normal's."""

    @abstractmethod
    def _place(self, z: np.ndarray, law: Law) -> Placement: ...

    def law(self, u: float) -> Law:
        shape = float(self.shape(u))
        if shape >= _NORMAL_FROM:
            return Normal(self.m)
        return self.kind(self.m, shape)

    def place(self, z: np.ndarray, u: float) -> Placement:
        """Maximise the likelihood over location and scale, for a roughly standardised sample."""
        law = self.law(u)
        if isinstance(law, Normal):
            white, frame = whiten(z)
            factor = np.sqrt(1 - 1 / self.n)
            return Placement(law, frame.scaled(factor), white / factor, True)
        return self._place(z, law)


class StudentFamily(Family):
    kind = Student
    tail_sign = 1

    def shape(self, u: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.divide(1, u)

    def departure(self, shape: float) -> float:
        return 1 / shape

    @property
    def smallest_shape(self) -> float:
        return student.smallest_df(self.n, self.m)

    @property
    def smallest_shape_with_covariance(self) -> float:
        return 2.0

    def log_scale(self, shape: float) -> float:
        return -2 / self.m * np.log1p(self.m / shape)

    def inflation(self, shape: float) -> tuple[float, float]:
        factor = 1 + 2 / (shape + self.m)
        return factor, factor

    def _place(self, z: np.ndarray, law: Law) -> Placement:
        fit = student.fit(
            z[None], law.shape, free=False, tolerance=_FIT_TOLERANCE, max_steps=_MAX_FIT_STEPS
        )
        return Placement(law, fit.frame.first(), fit.z[0], bool(fit.converged[0]))


class Pearson2Family(Family):
    """The Fisher information for location and scale is infinite at eta <= 1, and of
    little use near it. Below eta = 2 its value at 2 is used, which is on the safe side.
    """

    kind = PearsonII
    tail_sign = -1

    def shape(self, u: Any) -> Any:
        with np.errstate(divide="ignore"):
            return (self.m / 2 + 2) * (np.divide(1, u) - 1)

    def departure(self, shape: float) -> float:
        return 1 / (1 + shape / (self.m / 2 + 2))  # in proportion to the shortfall in kurtosis

    @property
    def smallest_shape(self) -> float:
        return SMALLEST_ETA

    @property
    def smallest_shape_with_covariance(self) -> float:
        return SMALLEST_ETA

    def log_scale(self, shape: float) -> float:
        half = self.m / 2
        eta = max(shape, _SMALLEST_REGULAR_ETA)
        shortfall = max(_SMALLEST_REGULAR_ETA - shape, 0)
        return np.log(eta + half) + np.log1p(half / eta) / half - shortfall / (self.m + 4)

    def inflation(self, shape: float) -> tuple[float, float]:
        eta = max(shape, _SMALLEST_REGULAR_ETA)
        efficiency = (1 - 1 / eta) * (1 + 1 / (eta + self.m / 2))
        return efficiency / (2 * shape + self.m + 2), 1 - 1 / eta

    def _place(self, z: np.ndarray, law: Law) -> Placement:
        stages = [eta for eta in _ETA_STAGES if eta > 2 * law.shape]
        frame = Frame(np.zeros(self.m), np.eye(self.m))
        for eta in [*stages, law.shape]:
            z, inner, converged = pearson2.fit(z, eta)
            frame = frame.refined(inner)
        return Placement(law, frame, z, converged)
