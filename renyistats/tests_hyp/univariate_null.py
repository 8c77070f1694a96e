"""Any continuous law of `scipy.stats` as a null hypothesis."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from ..core import mle
from ..inputs.scipy_laws import parameter_names
from .edf import Comparison
from .null import CLASSIC, Component, Null, entropies, entropy_components

# Fits that handle a whole stack, by SciPy's name and the parameters that are free.
_VECTORISED: dict[tuple[str, ...], Callable[[np.ndarray], mle.Fit]] = {
    ("expon", "scale"): mle.exponential,
    ("expon", "loc", "scale"): mle.shifted_exponential,
    ("uniform", "loc", "scale"): mle.uniform,
    ("norm", "loc", "scale"): mle.normal,
    ("laplace", "loc", "scale"): mle.laplace,
    ("logistic", "loc", "scale"): mle.logistic,
    ("gamma", "a", "scale"): mle.gamma,
    ("chi2", "df"): mle.chi2,
    ("weibull_min", "c", "scale"): mle.weibull,
    ("beta", "a", "b"): mle.beta,
}
_DISTANCE = Component("distance", "another shape", weight=2.0, catch_all=True)
_DRIFTS = (
    Component("location", "larger values", "smaller values"),
    Component("spread", "more spread", "less spread"),
    Component("skewness", "more skew to the right", "more skew to the left"),
    Component("tails", "heavier tails", "lighter tails"),
)


@dataclass(frozen=True)
class UnivariateNull(Null):
    """Replicates and data are in standard position: location 0 and scale 1."""

    name: str
    shapes: tuple[tuple[str, float], ...]
    free: tuple[str, ...]  # in SciPy's order
    n: int
    method: str
    ks: tuple[int, ...]
    dist: Any = field(compare=False)

    diagnostics = ("qq",)
    residual_name = "normal score"

    @property
    def size(self) -> int:
        return self.n

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return CLASSIC
        drifts = (_DRIFTS[degree] for degree in self._degrees)
        return (*entropy_components(self.ks, weight=0.7), _DISTANCE, *drifts)

    @property
    def _degrees(self) -> range:
        """The first two that the fit leaves open. The ends of a uniform fix no moment."""
        absorbed = 0 if self.name == "uniform" else min(len(self.free), 2)
        return range(absorbed, absorbed + 2)

    def describe(self) -> str:
        return (
            f"scipy.stats.{self.name} with {dict(self.shapes)} and {list(self.free)} refitted at"
            f" n = {self.n}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        shapes = dict(self.shapes)
        stack = self.dist.rvs(**shapes, size=(count, self.n), random_state=rng)[..., None]
        return reflected(stack, *self.dist.support(**shapes))

    def fit(self, x: np.ndarray) -> dict[str, Any]:
        """Every parameter, as a number if it is held and as a column if it is fitted."""
        standard = {**dict(self.shapes), "loc": 0.0, "scale": 1.0}
        return standard | fit_stack(self.dist, x, standard, self.free)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        x = stack[..., 0]
        fitted = self.fit(x)
        gap = -self._logpdf(x, fitted).mean(axis=-1, keepdims=True)
        if self.method == "classic":
            return gap - entropies(stack, self.ks, floor=1e-300)

        # Neighbours are found where the support has no edge, at which the density may be infinite.
        low, high = self.dist.support(**dict(self.shapes))
        y, log_slope = _unbounded(x, low, high, self.free)
        columns = [gap + log_slope.mean(axis=-1, keepdims=True) - entropies(y[..., None], self.ks)]
        comparison = Comparison.of(x, lambda values: self.dist.cdf(values, **fitted))
        columns += [comparison.distance(), *map(comparison.drift, self._degrees)]
        return np.column_stack(columns)

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        probabilities = self.dist.cdf(stack[..., 0], **self.fit(stack[..., 0]))
        return special.ndtri(np.clip(probabilities, 1e-4 / self.n, 1 - 1e-4 / self.n))

    def _logpdf(self, x: np.ndarray, fitted: dict[str, Any]) -> np.ndarray:
        if self.name == "gamma":  # SciPy would take the log-gamma again for every point
            a, t = fitted["a"], (x - fitted["loc"]) / fitted["scale"]
            return (a - 1) * np.log(t) - t - (special.gammaln(a) + np.log(fitted["scale"]))
        if self.name == "laplace":  # SciPy's underflows far out
            return -np.abs(x - fitted["loc"]) / fitted["scale"] - np.log(2 * fitted["scale"])
        return self.dist.logpdf(x, **fitted)


def fit_stack(dist: Any, x: np.ndarray, values: dict[str, float], free: tuple[str, ...]) -> mle.Fit:
    """Fit the `free` parameters to each row. `values` holds the others, and any starting points."""
    if not free:
        return {}
    vectorised = _VECTORISED.get((dist.name, *free))
    if vectorised:
        loc = 0 if "loc" in free else values["loc"]
        return vectorised((x - loc) / (1 if "scale" in free else values["scale"]))
    names = parameter_names(dist)
    held = {f"f{name}": values[name] for name in names if name not in free}
    guesses = [values[name] for name in names[:-2]] if set(names) <= set(values) else []
    start = {name: values[name] for name in ("loc", "scale") if name in free and name in values}
    rows = np.full((len(x), len(names)), np.nan)  # a failed replicate counts against rejection
    for i, sample in enumerate(x):
        with np.errstate(all="ignore"), contextlib.suppress(RuntimeError, ValueError):
            rows[i] = dist.fit(sample, *guesses, **start, **held)
    return {name: rows[:, names.index(name), None] for name in free}


def reflected(x: np.ndarray, low: float, high: float) -> np.ndarray:
    """Fold back what spreading ties has pushed out of the support, and keep off its very edge."""
    x = np.where(x < low, 2 * low - x, np.where(x > high, 2 * high - x, x))
    return np.clip(x, np.nextafter(low + 1e-300, np.inf), np.nextafter(high - 1e-300, -np.inf))


def _unbounded(
    x: np.ndarray, low: float, high: float, free: tuple[str, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """A log or logit map of a support that is held fixed, with the log of its slope."""
    if "loc" in free or low != 0 or (np.isfinite(high) and (high != 1 or "scale" in free)):
        return x, np.zeros(1)
    below, above = np.log(x), np.log1p(-x) if high == 1 else 0
    return below - above, -below - above
