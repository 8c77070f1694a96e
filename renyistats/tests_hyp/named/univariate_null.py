"""Any continuous law of `scipy.stats` as a null hypothesis."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from ...distributions.laws import Normal
from ...distributions.univariate import Family, fit_stack
from ...simulation.series import Dependence, Table, tabulated
from ..entropy_components import CLASSIC, entropies, entropy_components
from ..l_moments import departures_from
from ..null import Check, Component, Null
from ..order_statistics import Comparison, off_the_ends

_LEAST_GAP = 1e-300  # beside a pole of the density, points really are this close

_OUTLINE_LOGITS = np.linspace(-6, 6, 41)

# The weights were chosen for their mean power in benchmarks/power_others.py.
_ENTROPY_WEIGHT = 0.7
_DISTANCE = Component("distance", "another shape", weight=2.0, catch_all=True)
_DRIFTS = (
    Component("location", "larger values", "smaller values"),
    Component("spread", "more spread", "less spread"),
    Component("skewness", "more skew to the right", "more skew to the left"),
    Component("tails", "heavier tails", "lighter tails"),
)


@dataclass(frozen=True, eq=False)
class UnivariateNull(Null):
    """Replicates and data are in standard position: location 0 and scale 1."""

    name: str
    shapes: tuple[tuple[str, float], ...]
    free: tuple[str, ...]  # in SciPy's order
    n: int
    method: str
    ks: tuple[int, ...]
    dist: Any
    dependence: Dependence | None = None

    residual_name = "normal score"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, UnivariateNull) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    @property
    def identity(self) -> tuple[Any, ...]:
        return self.name, self.shapes, self.free, self.n, self.method, self.ks, self.outline

    @cached_property
    def outline(self) -> tuple[float, ...]:
        """Two laws of the user's own can share a name, so their densities tell them apart."""
        if self.family.name:
            return ()
        shapes = [value for _, value in self.shapes]
        with np.errstate(all="ignore"):
            points = self.family.landmark(_OUTLINE_LOGITS, False, *shapes)
            return tuple(np.nan_to_num([*points, *self.dist.pdf(points, *shapes)]).tolist())

    @cached_property
    def family(self) -> Family:
        return Family(self.dist)

    @property
    def diagnostics(self) -> tuple[str, ...]:
        return ("qq",)

    @property
    def size(self) -> int:
        return self.n

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return CLASSIC
        drifts = (_DRIFTS[degree] for degree in self._degrees)
        return (*entropy_components(self.ks, _ENTROPY_WEIGHT), _DISTANCE, *drifts)

    @property
    def _degrees(self) -> range:
        """The first two that the fit leaves open. The ends of a uniform fix no moment."""
        absorbed = 0 if self.name == "uniform" else min(len(self.free), 2)
        return range(absorbed, absorbed + 2)

    def describe(self) -> str:
        law = f"scipy.stats.{self.name}"
        if self.outline:
            law = f"a law of your own (median near {self.outline[len(_OUTLINE_LOGITS) // 2]:.6g})"
        return (
            f"{law} with {dict(self.shapes)} and {list(self.free)} refitted at"
            f" n = {self.n}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        shapes = dict(self.shapes)
        if self.dependence:
            stack = self._quantiles(self.dependence.draw(Normal(1), rng, count))
        else:
            stack = self.family.draw(rng, (count, self.n), **shapes)[..., None]
        return reflected(stack, *self.dist.support(**shapes))

    @cached_property
    def _quantiles(self) -> Table:
        return tabulated(partial(self.family.ppf, **dict(self.shapes)))

    def fit(self, x: np.ndarray) -> dict[str, Any]:
        """Every parameter, as a number if it is held and as a column if it is fitted."""
        standard = {**dict(self.shapes), "loc": 0.0, "scale": 1.0}
        return standard | fit_stack(self.family, x, standard, self.free)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        x = stack[..., 0]
        fitted = self.fit(x)
        if self.family.name == "vonmises":  # the circle is cut opposite the fitted location
            x = self.family.standard(x, fitted["loc"])
            stack, fitted = x[..., None], fitted | {"loc": 0.0}
        gap = -self.family.logpdf(x, **fitted).mean(axis=-1, keepdims=True)
        if self.method == "classic":
            return gap - entropies(stack, self.ks, floor=_LEAST_GAP)

        # Neighbours are found where the support has no edge, at which the density may be infinite.
        low, high = self.dist.support(**dict(self.shapes))
        y, log_slope = _unbounded(x, low, high, self.free)
        columns = [gap + log_slope.mean(axis=-1, keepdims=True) - entropies(y[..., None], self.ks)]
        comparison = Comparison.of(x, lambda values: self.family.cdf(values, **fitted))
        columns += [comparison.distance(), *map(comparison.drift, self._degrees)]
        return np.column_stack(columns)

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        """A drift is on the scale of normal scores, where a shift can look like a new shape."""
        scores = departures_from(partial(self.family.ppf, **dict(self.shapes)), observed[:, 0])
        names = [component.name for component in self.components]
        checks = {}
        for degree in self._degrees:
            drift = pool[:, names.index(_DRIFTS[degree].name)]
            side = np.sign(drift[0] - np.nanmedian(drift))
            checks[_DRIFTS[degree].name] = Check(float(special.ndtr(-side * scores[degree])))
        return checks

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        probabilities = self.family.cdf(stack[..., 0], **self.fit(stack[..., 0]))
        return special.ndtri(off_the_ends(probabilities, self.n))


def reflected(x: np.ndarray, low: float, high: float) -> np.ndarray:
    """Fold back what spreading ties has pushed out of the support, and keep off its very edge."""
    x = np.where(x < low, 2 * low - x, np.where(x > high, 2 * high - x, x))
    least = np.nextafter(low + _LEAST_GAP, np.inf)
    most = np.nextafter(high - _LEAST_GAP, -np.inf)
    return np.clip(x, least, most)


def _unbounded(
    x: np.ndarray, low: float, high: float, free: tuple[str, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """A log or logit map of a support that is held fixed, with the log of its slope."""
    from_zero = low == 0 and "loc" not in free
    to_one = high == 1 and "scale" not in free
    if not (from_zero and (to_one or np.isinf(high))):
        return x, np.zeros(1)
    below = np.log(x)
    above = np.log1p(-x) if to_one else 0
    return below - above, -below - above
