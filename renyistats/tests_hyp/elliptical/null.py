"""The Student, Pearson II and normal null hypotheses."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...core import entropy, moments, student
from ...core.frames import Frame, squared_radii, whiten
from ...distributions.laws import Law, Normal, PearsonII, Student
from ...simulation.series import Dependence, draw
from ..adaptive import pvalue
from ..entropy_components import CLASSIC, entropies, entropy_components, log_volumes
from ..null import Check, Component, Null, Spectrum
from ..order_statistics import Comparison
from ..replicate_rounding import Rounding
from .radii import outer_rows_lie_further, with_radii_of

# The weights were chosen for their mean power over the alternatives in benchmarks/panel.py.
_ENTROPY_WEIGHT = 1.2
_TAILS = Component("tails", "heavier tails", "lighter tails")
_SKEWNESS = Component("skewness", "skew", weight=2.0)
_ANISOTROPY = Component("anisotropy", "non-elliptical contours")
_RADII = Component("radii", "another radial profile", weight=0.3, catch_all=True)

# A replicate's fit need only be precise beside its sampling error.
_TOLERANCE, _MAX_STEPS = 1e-5, 300

# The plotted spectrum keeps to orders at which the estimate converges: above 1/2, and clear
# of the order at which a Student law's entropy becomes infinite.
_SPECTRUM_K, _LOWEST_ORDER, _HIGHEST_ORDER, _CLEARANCE = 10, 0.55, 3, 0.15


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
    dependence: Dependence | None = field(default=None, compare=False)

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
        components = [*entropy_components(self.ks, _ENTROPY_WEIGHT), _RADII, _TAILS, _SKEWNESS]
        if 1 < self.law.m <= moments.MAX_ANISOTROPY_DIMENSION:
            components.append(_ANISOTROPY)
        return tuple(components)

    def describe(self) -> str:
        law = self.law
        shape = f" with {law.shape_name} = {law.shape!r}" if law.shape_name else ""
        if self.free:
            shape += " (shape refitted)"
        return (
            f"a {law.name} law{shape} at n = {self.n},"
            f" m = {law.m}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        stack = draw(self.law, self.n, self.dependence, rng, count)
        return self.rounding.apply(stack, rng) if self.rounding else stack

    def fit(
        self, stack: np.ndarray, tolerance: float = _TOLERANCE, max_steps: int = _MAX_STEPS
    ) -> Fitted:
        """Estimate what the null leaves open."""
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

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        """Tails of another weight also move the measures of asymmetry, so those are taken again."""
        names = [component.name for component in self.components]
        (again,) = self.measure(with_radii_of(self.law, observed)[None])
        checks = {
            name: Check(pvalue(pool[1:, j], again[j]))
            for j, name in enumerate(names)
            if name in (_SKEWNESS.name, _ANISOTROPY.name)
        }
        tails = pool[:, names.index(_TAILS.name)]
        r2 = squared_radii(observed) * (1 if self.by_likelihood else self.law.variance)
        agrees = outer_rows_lie_further(self.law, r2) == (tails[0] > np.median(tails))
        return checks | {_TAILS.name: Check(0.0 if agrees else 1.0)}

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        return np.sqrt(squared_radii(self.fit(stack).z))

    def spectrum(self) -> Spectrum:
        law, k = self.law, min(_SPECTRUM_K, self.n - 1)
        infinite_below = law.m / (law.m + law.shape) if isinstance(law, Student) else 0
        lowest = max(infinite_below + _CLEARANCE, _LOWEST_ORDER)
        orders = np.linspace(lowest, min(_HIGHEST_ORDER, k + 0.5), 25)
        to_unit_scale = 0 if self.by_likelihood else law.m / 2 * np.log(law.variance)

        def estimate(stack: np.ndarray) -> np.ndarray:
            log_u = log_volumes(self.fit(stack).z, (k,))[:, 0]
            return np.column_stack([entropy.renyi(log_u, k, q) for q in orders]) + to_unit_scale

        return Spectrum(orders, law.renyi_entropy(orders), k, estimate)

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
