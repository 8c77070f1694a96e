"""A continuous distribution of `scipy.stats` as the source of a test's replicates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._typing import Floats, Ints
from ..base import Estimated
from ..estimable import Estimable
from ..interpolation import Interpolant, from_normal_scores
from .cdf_table import CdfTable
from .fit import fit_stack
from .scipy_family import ScipyFamily

LEAST_GAP = 1e-300  # beside a pole of the density, points really are this close
_OUTLINE_LOGITS = np.linspace(-6, 6, 41)  # from the 0.25% point to the 99.75% point
# The shape xi of the literature on extremes (Coles, 2001), as a multiple of SciPy's c.
_USUAL_SHAPES = {"genextreme": -1, "genpareto": 1}


@dataclass(frozen=True, eq=False)
class Univariate(Estimable):
    """The standard position has location 0 and scale 1."""

    dist: Any  # SciPy's family, or a user's subclass of `rv_continuous`
    values: dict[str, float]  # the shapes, then loc and scale
    free: tuple[str, ...]  # in the same order

    m = 1

    @cached_property
    def family(self) -> ScipyFamily:
        return ScipyFamily(self.dist)

    @property
    def shapes(self) -> dict[str, float]:
        return {name: self.values[name] for name in self.family.shapes}

    @property
    def support(self) -> tuple[float, float]:
        """In standard position."""
        return self.dist.support(**self.shapes)

    @property
    def absorbed_moments(self) -> int:
        """How many of location and spread the fit matches. Fitting two ends matches neither."""
        return 0 if self.dist.name == "uniform" else min(len(self.free), 2)

    @property
    def key(self) -> tuple[Any, ...]:
        shapes = tuple(Estimated(v) if name in self.free else v for name, v in self.shapes.items())
        return self.dist.name, shapes, self.free, repr(self._outline)

    @cached_property
    def _outline(self) -> list[float]:
        """Two families of the user's own can share a name, so their densities tell them apart."""
        if self.family.name:
            return []
        with np.errstate(all="ignore"):
            points = self.family.landmark(_OUTLINE_LOGITS, False, *self.shapes.values())
            return np.nan_to_num([*points, *self.dist.pdf(points, **self.shapes)]).tolist()

    def describe(self) -> str:
        name = f"scipy.stats.{self.dist.name}"
        if self._outline:
            median = self._outline[len(_OUTLINE_LOGITS) // 2]
            name = f"a distribution of your own (median near {median:.6g})"
        return f"{name} with {self.shapes} and {list(self.free)} refitted"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return reflected(self.family.draw(rng, (count, n), **self.shapes)[..., None], *self.support)

    def from_normal(self, normal: Floats, rng: np.random.Generator) -> Floats:
        return reflected(self._quantiles(normal), *self.support)

    @cached_property
    def _quantiles(self) -> Interpolant:
        return from_normal_scores(partial(self.family.ppf, **self.shapes))

    def to_data(self, stack: Floats) -> Floats:
        return stack * self.values["scale"] + self.values["loc"]

    def to_standard(self, x: Floats) -> Floats:
        z = self.family.standard(x, self.values["loc"], self.values["scale"])
        return reflected(z, *self.support)

    def fit(self, x: Floats, sides: Ints | None = None, thorough: bool = False) -> dict[str, Any]:
        """For shape (B, n): every parameter, as a number if it is held and else as a column.

        A censored sample must be filled in somehow, so if its fit fails it gets this distribution.
        """
        standard = {**self.shapes, "loc": 0.0, "scale": 1.0}
        fitted = fit_stack(self.family, x, standard, self.free, sides, thorough)
        if sides is not None:
            fitted = {name: np.nan_to_num(v, nan=standard[name]) for name, v in fitted.items()}
        return standard | fitted

    def relative_steps(self, steps: Floats) -> Floats:
        if self.family.is_circular:  # only angles are jittered uniformly
            return steps / self.values["scale"] * np.sqrt(self.values["kappa"])
        return np.zeros(1)

    def in_brief(self, values: Mapping[str, float]) -> dict[str, float]:
        is_opposite = _USUAL_SHAPES.get(self.family.name) == -1
        return dict(values) | ({"xi = -c": -values["c"]} if is_opposite else {})

    # As a fit

    @property
    def vector(self) -> Floats:
        return np.array(list(self.values.values()))

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return list(self.values)

    def at(self, vector: Floats) -> Univariate:
        return replace(self, values=dict(zip(self.values, vector.tolist(), strict=True)))

    def estimates(self, stack: Floats) -> Floats:
        fitted = self.fit(stack[..., 0], thorough=True)
        fitted["loc"], fitted["scale"] = (
            self.to_data(fitted["loc"]),
            fitted["scale"] * self.values["scale"],
        )
        return np.hstack([np.broadcast_to(fitted[name], (len(stack), 1)) for name in self.values])

    def logpdf(self, rows: Floats) -> Floats:
        return self.family.logpdf(rows[:, 0], **self.values)

    def cdf(self, x: Floats) -> Floats:
        if self.family.has_formulas:
            return self.family.cdf(x, **self.values)
        return self._table.cdf(self.family.standard(x, self.values["loc"], self.values["scale"]))

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        if self.family.has_formulas:
            return self.family.ppf(p, **self.values)
        return self.to_data(self._table.ppf(p))

    @cached_property
    def _table(self) -> CdfTable:
        return CdfTable.of(self.family, self.shapes)

    def frozen(self, names: tuple[str, ...]) -> Any:
        return self.dist(**self.values)

    def remarks(self, names: tuple[str, ...], ends: Mapping[str, Floats]) -> list[str]:
        if not (sign := _USUAL_SHAPES.get(self.family.name)):
            return []
        low, high = sorted(sign * ends["c"])
        interval = f", with an interval from {low:.3g} to {high:.3g}" * ("c" in self.free)
        stated = f"xi = {'-' * (sign < 0)}c = {sign * self.values['c']:.3g}"
        return [
            f"The conventional shape parameter is {stated}{interval}. A positive xi means a heavy"
            " upper tail, and a negative one a finite upper endpoint."
        ]


def reflected(x: Floats, low: float, high: float) -> Floats:
    """Fold back what jitter has pushed out of the support, and keep off its very edge."""
    x = np.where(x < low, 2 * low - x, np.where(x > high, 2 * high - x, x))
    least = np.nextafter(low + LEAST_GAP, np.inf)
    most = np.nextafter(high - LEAST_GAP, -np.inf)
    return np.clip(x, least, most)
