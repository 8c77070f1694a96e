"""The Student, Pearson II and normal null hypotheses."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..core import entropy, moments, student
from ..core.frames import Frame, squared_radii, whiten
from ..distributions.laws import Law, Normal, PearsonII, Student
from .edf import Comparison
from .null import CLASSIC, Component, Null, entropies, entropy_components, log_volumes
from .rounded import Rounding

_TAILS = Component("tails", "heavier tails", "lighter tails")
_SKEWNESS = Component("skewness", "skew", weight=2.0)
_ANISOTROPY = Component("anisotropy", "non-elliptical contours")
_RADII = Component("radii", "another radial profile", weight=0.3, catch_all=True)


class Fitted(NamedTuple):
    z: np.ndarray  # the stack in its fitted frames
    frame: Frame
    law: Law  # with one shape per sample, as a column, when the shape is free
    converged: bool = True


@dataclass(frozen=True)
class EllipticalNull(Null):
    law: Law  # the one that replicates are drawn from
    n: int
    method: str
    ks: tuple[int, ...]
    free: type[Law] | None = None  # the family, if every sample has its shape fitted
    rounding: Rounding | None = field(default=None, compare=False)

    diagnostics = ("qq", "spectrum")
    residual_name = "Mahalanobis radius"

    @property
    def size(self) -> int:
        return self.n * self.law.m

    @property
    def by_likelihood(self) -> bool:
        """Whether the frame is the fitted scale matrix, and not the covariance."""
        if self.free:
            return self.free is Student
        return isinstance(self.law, Student) and (self.method != "classic" or self.law.shape <= 2)

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return CLASSIC
        anisotropic = 1 < self.law.m <= moments.MAX_ANISOTROPY_DIMENSION
        return (
            *entropy_components(self.ks, 1.2),
            _RADII,
            _TAILS,
            _SKEWNESS,
            *([_ANISOTROPY] if anisotropic else []),
        )

    def describe(self) -> str:
        law = self.law
        shape = f" with {law.shape_name} = {law.shape!r}" if law.shape_name else ""
        return (
            f"a {law.name} law{shape}{' (shape refitted)' * bool(self.free)} at n = {self.n},"
            f" m = {law.m}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        stack = self.law.draw(rng, count, self.n)
        return self.rounding.apply(stack, rng) if self.rounding else stack

    def fit(self, stack: np.ndarray, tolerance: float = 1e-5, max_steps: int = 300) -> Fitted:
        """Estimate what the null leaves open. Replicates need little precision; data get more."""
        m, shape = self.law.m, self.law.shape
        if not self.by_likelihood:
            z, frame = whiten(stack)
            if not self.free:
                return Fitted(z, frame, self.law)
            eta = moments.pearson2_shape(squared_radii(z), m)
            return Fitted(z, frame, PearsonII(m, np.minimum(eta, student.LARGEST_DF)[:, None]))
        # Below df = 1 the likelihood has many peaks. The Cauchy's has one, and its scale
        # is then corrected to put the median radius where it belongs.
        start = shape if self.free else max(shape, 1)
        z, frame, df, converged = student.fit(
            stack, start, free=bool(self.free), tolerance=tolerance, max_steps=max_steps
        )
        if start != shape:
            factor = np.sqrt(np.median(squared_radii(z), axis=-1) / self.law.radial_ppf(0.5))
            z, frame = z / factor[:, None, None], frame.scaled(factor)
        law = Student(m, df[:, None]) if self.free else self.law
        return Fitted(z, frame, law, bool(converged.all()))

    def measure(self, stack: np.ndarray) -> np.ndarray:
        z, _, law, _ = self.fit(stack)
        return self._classic(z, law) if self.method == "classic" else self._adaptive(z, law)

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        return np.sqrt(squared_radii(self.fit(stack).z))

    def _classic(self, z: np.ndarray, law: Law) -> np.ndarray:
        (k,) = self.ks
        log_u = log_volumes(z, self.ks)
        if self.by_likelihood:
            likelihood = law.logpdf(squared_radii(z)).mean(axis=-1, keepdims=True)
            return -likelihood - entropy.renyi(log_u, k, 1)
        if self.free:  # keep q where the estimate is consistent
            law = PearsonII(law.m, np.maximum(law.shape, entropy.smallest_consistent_eta(k)))
        return law.largest_entropy() - entropy.renyi(log_u, k, law.q)

    def _adaptive(self, z: np.ndarray, law: Law) -> np.ndarray:
        m, r2 = law.m, squared_radii(z)
        if isinstance(law, Student):
            radii = Comparison.of(r2, law.radial_cdf).distance()
            # Draw the tails in until the radii are nearly the normal's: exactly so at m = 2.
            ratio = np.maximum(r2 / law.shape, 1e-300)
            z, _ = whiten(z * np.sqrt(np.log1p(ratio) / ratio)[..., None])
            r2, law = squared_radii(z), Normal(m)
        else:
            radii = Comparison.of(r2 * law.variance, law.radial_cdf).distance()
        # Measured from the fitted law's own values, so that a fitted shape hardly moves them.
        own_entropy = law.renyi_entropy(1) - m / 2 * np.log(law.variance)
        columns = [own_entropy - entropies(z, self.ks)]
        tails = _log_mean_radius(law) - np.log(np.sqrt(r2).mean(axis=-1, keepdims=True))
        columns += [radii, tails, moments.skewness(z, r2)]
        if _ANISOTROPY in self.components:
            columns.append(moments.anisotropy(z, r2))
        return np.column_stack(columns)


def _log_mean_radius(law: Law) -> np.ndarray:
    """For a normal or Pearson II law with covariance I."""
    normal = (entropy.log_gamma_slope(law.m / 2, 0.5) + np.log(2)) / 2
    if isinstance(law, Normal):
        return normal
    a = law.shape + law.m / 2 + 1
    return normal + (np.log(a) - entropy.log_gamma_slope(a, 0.5)) / 2
