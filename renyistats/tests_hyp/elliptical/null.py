"""The Student, Pearson II and normal null hypotheses."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...core import entropy, moments, neighbours, student
from ...core.frames import Frame, squared_radii, transposed, whiten
from ...distributions.laws import Law, Normal, PearsonII, Student
from ...simulation.series import Dependence, draw
from ..adaptive import pvalue
from ..entropy_components import CLASSIC, entropies, entropy_components, log_volumes
from ..null import Check, Component, Null, Scores, Spectrum
from ..order_statistics import Comparison
from ..replicate_rounding import Rounding
from . import cells
from . import columns as tied
from .column_shapes import in_words
from .radii import drawn_in, log_mean_radius, outer_rows_lie_further, with_radii_of
from .recorrelation import recorrelated

TAILS = Component("tails", "heavier tails", "lighter tails")
SKEWNESS = Component("skewness", "skew")
ANISOTROPY = Component("anisotropy", "non-elliptical contours")
RADII = Component("radii", "another radial profile", catch_all=True)
_ASYMMETRIES = {part.name for part in (SKEWNESS, ANISOTROPY, tied.AXES, tied.DRIFT)}

# The weights of the invariant statistic, of the adaptive one, and of that for a Student null. They
# were chosen for their mean power over benchmarks/panel.py and benchmarks/wide_panel.py.
_ENTROPY_WEIGHTS = (1.2, 0.8, 0.8)
_WEIGHTS = {
    cells.LEADING_ENTROPY: (0, 0.4, 0.4),
    RADII: (0.3, 0.3, 2.0),
    TAILS: (1.0, 1.5, 1.5),
    SKEWNESS: (2.0, 2.0, 2.0),
    ANISOTROPY: (1.0, 1.0, 1.0),
    tied.WORST: (0, 2.5, 1.5),
    tied.FLATTEST: (0, 1.0, 1.0),
    tied.ALL_COLUMNS: (0, 0.7, 1.0),
    tied.LEADING: (0, 1.5, 1.5),
    tied.AXES: (0, 0, 1.0),
    tied.DRIFT: (0, 0, 1.0),
    tied.FAR_ROW: (0, 0.7, 0.5),
}
_FOR_SEVERAL_COLUMNS = (ANISOTROPY, tied.ALL_COLUMNS, tied.LEADING, tied.AXES, tied.DRIFT)

FOR_LARGE_DATA = 4  # the edition from which wide data are searched in cells, and long ones in parts

_SAME_SHAPE = 1e-6  # relative; above the rounding error of a fit, and far below its sampling error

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
    edition: int = 1  # the first is the invariant statistic
    columns: tied.Columns | None = field(default=None, compare=False)  # from the second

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
    def variance_in_frame(self) -> float:
        """The square of the fitted frame's unit, in units of the law's scale."""
        return 1.0 if self.by_likelihood else self.law.variance

    @property
    def _in_cells(self) -> bool:
        return self.edition >= FOR_LARGE_DATA and neighbours.is_quadratic(self.n, self.law.m)

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return CLASSIC
        is_student = self.free is Student or isinstance(self.law, Student)
        which = 0 if self.edition == 1 else 1 + is_student
        left_out = set(_FOR_SEVERAL_COLUMNS) if self.law.m == 1 else set()
        if self.law.m > moments.MAX_ANISOTROPY_DIMENSION:
            left_out.add(ANISOTROPY)
        if not self._in_cells:
            left_out.add(cells.LEADING_ENTROPY)
        others = [
            part._replace(weight=weights[which])
            for part, weights in _WEIGHTS.items()
            if weights[which] and part not in left_out
        ]
        return (*entropy_components(self.ks, _ENTROPY_WEIGHTS[which]), *others)

    @property
    def diagnostics(self) -> tuple[str, ...]:
        return ("qq", "spectrum", "columns") if self.columns else ("qq", "spectrum")

    def describe(self) -> str:
        law = self.law
        shape = f" with {law.shape_name} = {law.shape!r}" if law.shape_name else ""
        if self.free:
            shape += " (shape refitted)"
        return (
            f"a {law.name} law{shape} at n = {self.n},"
            f" m = {law.m}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def equals(self, other: Null) -> bool:
        """The last digits of a fitted shape depend on the processor and the release."""
        if self.free and isinstance(other, EllipticalNull) and type(other.law) is type(self.law):
            close = np.isclose(other.law.shape, self.law.shape, rtol=_SAME_SHAPE)
            if close and other.law.m == self.law.m:
                return replace(self, law=other.law) == other
        return self == other

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        stack = draw(self.law, self.n, self.dependence, rng, count)
        if self.columns:
            stack = tied.shrunk(stack, self.columns)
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
        z, frame, law, _ = self.fit(stack)
        if self.method == "classic":
            return self._classic(z, law)
        if self.columns is None:
            return self._adaptive(z, law, None)
        z, columns = tied.own_axes(z, frame, self.columns)
        return self._adaptive(z, law, columns)

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        """Tails of another weight also move the measures of asymmetry, so those are taken again."""
        names = [component.name for component in self.components]
        (again,) = self.measure(with_radii_of(self.law, observed)[None])
        checks = {}
        for j, component in enumerate(self.components):
            if component.name in _ASYMMETRIES:
                side = -1 if component.low and pool[0, j] < np.median(pool[:, j]) else 1
                checks[component.name] = Check(pvalue(side * pool[1:, j], side * again[j]))
        tails = pool[:, names.index(TAILS.name)]
        r2 = squared_radii(observed) * self.variance_in_frame
        agrees = outer_rows_lie_further(self.law, r2) == (tails[0] > np.median(tails))
        return checks | {TAILS.name: Check(0.0 if agrees else 1.0)}

    def scores(self, observed: np.ndarray, data: Any, names: tuple[str, ...]) -> Scores | None:
        if self.columns is None:
            return None
        z, _, law, _ = self.fit(observed[None])
        found = tied.column_scores(drawn_in(z, law), law, self.columns)
        found[tied.FAR_ROW.name] = tied.row_scores(squared_radii(z), law)
        (values,) = self.column_residuals(observed[None])
        by_component = {name: each[0] for name, each in found.items()}
        return Scores(by_component, lambda j: in_words(values[j], self.law))

    def carried_over(self, earlier: Any, replicates: np.ndarray) -> np.ndarray:
        if self.columns is None or self.law.m == 1:
            return replicates
        old, new = earlier.columns.correlations, self.columns.correlations
        return recorrelated(replicates, self.components, old, new)

    def column_residuals(self, stack: np.ndarray) -> np.ndarray:
        assert self.columns is not None
        unit = np.sqrt(self.variance_in_frame)
        return unit * self.columns.directions @ transposed(self.fit(stack).z)

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        return np.sqrt(squared_radii(self.fit(stack).z))

    def spectrum(self) -> Spectrum:
        law, k = self.law, min(_SPECTRUM_K, self.n - 1)
        infinite_below = law.m / (law.m + law.shape) if isinstance(law, Student) else 0
        lowest = max(infinite_below + _CLEARANCE, _LOWEST_ORDER)
        orders = np.linspace(lowest, min(_HIGHEST_ORDER, k + 0.5), 25)
        to_unit_scale = law.m / 2 * np.log(self.variance_in_frame)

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

    def _adaptive(self, z: np.ndarray, law: Law, columns: tied.Columns | None) -> np.ndarray:
        names = [component.name for component in self.components]
        y, r2 = drawn_in(z, law), squared_radii(z)
        white, found = self.of_white(z, y, law)
        if columns:
            found |= tied.measure(set(names), z, r2, y, law, columns)
        variance = 1 if isinstance(law, Student) else law.variance
        found[RADII.name] = Comparison.of(r2 * variance, law.radial_cdf).distance()
        r2 = squared_radii(white)
        found[SKEWNESS.name] = moments.skewness(white, r2)
        if ANISOTROPY.name in names:
            found[ANISOTROPY.name] = moments.anisotropy(white, r2)
        return np.column_stack([found[name] for name in names])

    def of_white(
        self, z: np.ndarray, y: np.ndarray, law: Law
    ) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The stack with light tails and covariance I, and its entropy and tail components.

        They are measured from the fitted law's own values, so a fitted shape hardly moves them.
        """
        if isinstance(law, Student):
            z, law = whiten(y)[0], Normal(law.m)
        own_entropy = law.renyi_entropy(1) - law.m / 2 * np.log(law.variance)
        estimate = cells.entropies_within_cells if self._in_cells else entropies
        shortfalls = own_entropy - estimate(z, self.ks)
        names = [component.name for component in self.components[: len(self.ks)]]
        found = dict(zip(names, shortfalls.T, strict=True))
        if self._in_cells:
            found[cells.LEADING_ENTROPY.name] = cells.leading_entropy(z)
        mean_radius = np.sqrt(squared_radii(z)).mean(axis=-1, keepdims=True)
        found[TAILS.name] = (log_mean_radius(law) - np.log(mean_radius))[:, 0]
        return z, found
