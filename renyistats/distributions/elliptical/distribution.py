"""An elliptical distribution as the source of a test's replicates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._typing import Floats
from ...core.frames import Frame, squared_radii, transposed
from ..base import Estimated
from ..estimable import Estimable, Given
from ..jitter import sheppard
from ..parameters import Parameters
from ..portfolio import Portfolio, QuantileFunction
from .conditional import conditional_rows
from .normal import Normal
from .principal_axes import PrincipalAxes
from .radial_maps import map_radii
from .spherical import FOR_A_REPLICATE, Effort, Spherical, SphericalFit

_ROWS_FOR_NO_BIAS = 50  # for each column of a series, from which a fitted shape needs no correction
_TRIALS, _TRIAL_VALUES = (
    24,
    10_000_000,
)  # at the most; their median adds a fifteenth to its variance


@dataclass(frozen=True, eq=False)
class Elliptical(Estimable):
    spherical: Spherical  # that replicates are drawn from
    frame: Frame  # the location, and a root of the scale matrix
    free: type[Spherical] | None = None  # the family, if every sample has its shape fitted
    by_covariance: bool = False  # whether a fit whitens, rather than maximise the likelihood
    axes: PrincipalAxes | None = None  # if the frame is the principal one
    # Set by `adjusted`: an affine map of the draws, and the shape that `spherical` had before.
    narrowing: Floats | None = None
    nominal_shape: float | None = None
    offset: Floats | float = 0.0

    @classmethod
    def standard(cls, spherical: Spherical) -> Elliptical:
        """With location 0 and scale matrix I, and its shape given."""
        return cls(spherical, Frame.identity(spherical.m), by_covariance=spherical.fits_covariance)

    @property
    def m(self) -> int:
        return self.spherical.m

    @property
    def fitted_as(self) -> Spherical:
        """It differs from `spherical` if a free shape ran to a limit, such as the normal."""
        return self.free(self.m, self.spherical.shape) if self.free else self.spherical

    @property
    def variance_in_frame(self) -> float:
        """The square of a fitted frame's unit, in units of the scale matrix."""
        return self.spherical.variance if self.by_covariance else 1.0

    @property
    def key(self) -> tuple[Any, ...]:
        shape = self.spherical.shape if self.nominal_shape is None else self.nominal_shape
        return (
            self.fitted_as.name,
            (Estimated if self.free else float)(shape),
            self.m,
            bool(self.free),
        )

    def describe(self) -> str:
        (name, shape, m, free), shape_name = self.key, self.fitted_as.shape_name
        stated = f" with {shape_name} = {shape!r}" if shape_name else ""
        return f"a {name} distribution{stated}{' (shape refitted)' if free else ''} at m = {m}"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return self._mapped(self.spherical.draw(rng, count, n))

    def from_normal(self, normal: Floats, rng: np.random.Generator) -> Floats:
        return self._mapped(map_radii(Normal(self.m), self.spherical, normal))

    def for_a_series(self, draw: Callable[..., Floats], n: int) -> Elliptical:
        """A series' correlations are no sufficient statistic: its widest axes are its slowest.

        A fitted scale matrix also absorbs slow bursts, so a fitted shape is corrected for its bias.
        """
        if self.axes is None or self.m == 1:
            return self
        own = replace(self, axes=self.axes._replace(shrinkage=self.axes.shrinkage or 0.0))
        family, shape = self.free, self.spherical.shape
        if (
            family is None
            or self.nominal_shape is not None
            or np.isinf(shape)
            or n >= _ROWS_FOR_NO_BIAS * self.m
        ):
            return own
        count = int(np.clip(_TRIAL_VALUES // (n * self.m), 1, _TRIALS))
        shapes = self.fit(draw(own, np.random.default_rng(0), count)).spherical.shape[:, 0]
        found = np.median([family.departure(self.m, each) for each in shapes])
        spherical = family.at_departure(self.m, 2 * family.departure(self.m, shape) - float(found))
        return replace(own, spherical=spherical, nominal_shape=shape)

    def _mapped(self, stack: Floats) -> Floats:
        if self.axes:
            stack = self.axes.shrunk(stack)
        if self.narrowing is None:
            return stack
        return transposed(self.narrowing @ transposed(stack)) + self.offset

    def to_data(self, stack: Floats) -> Floats:
        return self.frame.to_data(stack)

    def to_standard(self, x: Floats) -> Floats:
        return self.frame.to_standard(x)

    def standardised(self, observed: Floats) -> Floats:
        return observed / np.sqrt(self.variance_in_frame) if self.by_covariance else observed

    def fit(self, stack: Floats, effort: Effort = FOR_A_REPLICATE) -> SphericalFit:
        """Estimate, for each sample, what the null hypothesis leaves open."""
        if self.by_covariance:
            return self.fitted_as.fit_covariance(stack, free=bool(self.free))
        return self.fitted_as.fit_likelihood(stack, free=bool(self.free), effort=effort)

    def relative_steps(self, steps: Floats) -> Floats:
        shifts = Frame(np.zeros(self.m), self.frame.root).to_standard(np.diag(steps))
        return np.linalg.norm(shifts, axis=1) / np.sqrt(self.variance_in_frame)

    def adjusted(self, wanted: Elliptical, trial: Floats) -> Elliptical:
        fit, m, spherical = self.fit(trial), self.m, self.spherical
        before = np.eye(m) if self.narrowing is None else self.narrowing
        narrowing = np.sqrt(wanted.variance_in_frame) * np.linalg.solve(fit.frame.root[0], before)
        if family := self.free:
            own, aim, found = (
                family.departure(m, np.asarray(each.shape).item())
                for each in (spherical, wanted.spherical, fit.spherical)
            )
            spherical = family.at_departure(m, own + aim - found)
        moved = replace(self, spherical=spherical, nominal_shape=wanted.spherical.shape)
        # A fitted covariance is to stay as it is, whatever the new shape.
        narrowing *= np.sqrt(self.variance_in_frame / moved.variance_in_frame)
        return replace(moved, narrowing=narrowing, offset=self.offset - fit.frame.loc[0])

    # As a fit

    def at_maximum(self, observed: Floats) -> Elliptical:
        best = self.fitted_as.maximum_likelihood(self.standardised(observed), free=bool(self.free))
        frame = self.frame.scaled(np.sqrt(self.variance_in_frame)).refined(best.frame)
        return type(self)(best.spherical, frame, self.free, self.by_covariance)

    @property
    def vector(self) -> Floats:
        return Parameters({"": self.spherical.shape}, self.frame).values

    def before_rounding(self, steps: Floats) -> Elliptical:
        scale = sheppard(self.frame.scale_matrix, steps / np.sqrt(self.variance_in_frame))
        return replace(self, frame=self.frame._replace(root=np.linalg.cholesky(scale)))

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return Parameters({self.fitted_as.shape_name: 0}, self.frame, names).labels

    def at(self, vector: Floats) -> Elliptical:
        (i, j), scale = np.triu_indices(self.m), np.empty((self.m, self.m))
        scale[i, j] = scale[j, i] = vector[self.m + 1 :]
        frame = Frame(vector[1 : self.m + 1], np.linalg.cholesky(scale))
        spherical = self.free.at_estimate(self.m, vector[0]) if self.free else self.spherical
        return type(self)(spherical, frame, self.free, self.by_covariance)

    def estimates(self, stack: Floats) -> Floats:
        fit, (depth, n, m) = self.fit(stack), stack.shape
        frame, (i, j) = self.frame.refined(fit.frame), np.triu_indices(m)
        entries = frame.scale_matrix[:, i, j] / fit.variance
        entries *= 1 - 1 / n if fit.by_covariance else 1  # as the likelihood divides by n
        return np.hstack([np.broadcast_to(fit.spherical.shape, (depth, 1)), frame.loc, entries])

    def logpdf(self, rows: Floats) -> Floats:
        r2 = squared_radii(self.frame.to_standard(rows))
        return self.spherical.logpdf(r2) - np.linalg.slogdet(self.frame.root)[1]

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        return self._linear(np.eye(self.m)[column]).quantiles(p)

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        return self._linear(weights)

    def _linear(self, weights: Floats) -> Portfolio:
        """Any weighted sum has the distribution of one column, moved and stretched."""
        scale = float(np.hypot.reduce(np.abs(weights @ self.frame.root)))
        return QuantileFunction(self.spherical.margin_ppf, scale, float(weights @ self.frame.loc))

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        if not given:
            return super().rows(rng, n, given)
        return conditional_rows(self.spherical, self.frame, given, rng, n)

    def remarks(self, names: tuple[str, ...], ends: Mapping[str, Floats]) -> list[str]:
        if (found := self._tail_dependence) is None:
            return []
        i, j = np.unravel_index(np.triu(found, 1).argmax(), found.shape)
        if i == j:
            return ["The fit has no tail dependence: its columns are asymptotically independent."]
        return [
            f"The tail dependence is strongest between {names[i]!r} and {names[j]!r}, at"
            f" {found[i, j]:.2g}: the limiting probability that one is extreme, given that the"
            " other is."
        ]

    def details(self, names: tuple[str, ...], rows: Floats, index: Any) -> dict[str, Any]:
        import pandas as pd

        if (found := self._tail_dependence) is None:
            return {}
        return {"tail_dependence": pd.DataFrame(found, list(names), list(names))}

    @property
    def _tail_dependence(self) -> Floats | None:
        root = self.frame.root / np.hypot.reduce(np.abs(self.frame.root), axis=1, keepdims=True)
        return self.spherical.tail_dependence(root @ root.T) if self.m > 1 else None
