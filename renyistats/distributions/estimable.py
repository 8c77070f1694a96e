"""What a distribution must provide beyond its test, to be fitted with intervals and then used."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._typing import Floats
from ..inputs import options
from .base import Distribution, Likelihood
from .portfolio import Portfolio, QuantileFunction, Tabulated

Given = Mapping[int, float]  # values to condition on, by the number of their column
_VALUES_AT_ONCE = 1 << 21  # bounds the memory of a simulation


class Estimable(Distribution):
    """Its parameters, rows and quantiles are all in the units of the user's data."""

    unnamed_parameters: ClassVar[int] = 0  # as in `Likelihood`

    @property
    @abstractmethod
    def vector(self) -> Floats:
        """Every parameter, held or not."""

    @abstractmethod
    def labels(self, names: tuple[str, ...]) -> list[str]:
        """Of `vector`, for columns with these names. One that is not to be shown is empty."""

    @abstractmethod
    def at(self, vector: Floats) -> Estimable:
        """The same with other parameters. It is a `ValueError` if they are not valid."""

    @abstractmethod
    def estimates(self, stack: Floats) -> Floats:
        """The vector that is fitted to each replicate, with NaN where the fit fails."""

    @abstractmethod
    def logpdf(self, rows: Floats) -> Floats: ...

    @abstractmethod
    def ppf(self, p: Floats, column: int = 0) -> Floats:
        """The quantiles of one column."""

    def cdf(self, x: Floats) -> Floats:
        """For one column."""
        raise ValueError(f"{self.describe()} has no distribution function in closed form")

    def at_maximum(self, observed: Floats) -> Estimable:
        """With the greatest likelihood, if the fit for a test does not seek that."""
        return self

    def before_rounding(self, steps: Floats) -> Estimable:
        """The source of values that have this fit once they are rounded and jittered uniformly."""
        return self

    def likelihood(self, observed: Floats) -> Likelihood:
        return Likelihood(self.at_maximum(observed).logpdf, self.unnamed_parameters)

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        """Independent rows. Only a distribution of several columns is asked to condition."""
        return np.asarray(self.to_data(self.draw(rng, 1, n))[0])

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        """If it takes a simulation, that has so many `draws` and a fixed seed."""
        (columns,) = np.nonzero(weights)
        if len(columns) == 1:
            return QuantileFunction(lambda p: self.ppf(p, columns[0]), weights[columns[0]])
        rng, parts = np.random.default_rng(0), draws * self.m // _VALUES_AT_ONCE + 1
        sums = [self.rows(rng, draws // parts, {}) @ weights for _ in range(parts)]
        return Tabulated.of_sample(np.concatenate(sums))

    def frozen(self, names: tuple[str, ...]) -> Any:
        """In SciPy's form, or else in one like it."""
        return FrozenFit(self, names)

    def remarks(self, names: tuple[str, ...], ends: Mapping[str, Floats]) -> list[str]:
        """Sentences for the summary of a fit. `ends` holds each parameter's interval."""
        return []

    def details(self, names: tuple[str, ...], rows: Floats, index: Any) -> dict[str, Any]:
        """Tables that only some fits have, by the name of their attribute."""
        return {}


@dataclass(frozen=True, eq=False, repr=False)
class FrozenFit:
    """A fitted distribution that SciPy lacks, with the methods of a frozen one."""

    distribution: Estimable
    names: tuple[str, ...]

    def __repr__(self) -> str:
        return f"FrozenFit({self.distribution.describe()})"

    @property
    def dim(self) -> int:
        return len(self.names)

    def logpdf(self, x: ArrayLike) -> Any:
        """The columns of a data frame are taken by name, if it has those of the fitted data."""
        frame: Any = x
        by_name = {str(name): name for name in getattr(x, "columns", ())}
        if set(self.names) <= set(by_name):
            x = frame[[by_name[name] for name in self.names]]
        points = np.asarray(x, dtype=float)
        if self.dim == 1 and (points.ndim < 2 or points.shape[-1] != 1):
            points = points[..., None]
        if points.shape[-1:] != (self.dim,):
            raise ValueError(f"x must have {self.dim} columns; got the shape {points.shape}")
        with np.errstate(all="ignore"):
            found = self.distribution.logpdf(points.reshape(-1, self.dim)).reshape(
                points.shape[:-1]
            )
        return np.where(np.isnan(found) & ~np.isnan(points).any(axis=-1), -np.inf, found)[()]

    def pdf(self, x: ArrayLike) -> Any:
        return np.exp(self.logpdf(x))

    def rvs(self, size: Any = 1, random_state: Any = None) -> Any:
        rows = self.distribution.rows(options.generator(random_state), int(np.prod(size)), {})
        return rows.reshape(*np.atleast_1d(size), self.dim).squeeze()[()]

    def cdf(self, x: ArrayLike) -> Any:
        return self.distribution.cdf(self._of_one_column(x)).reshape(np.shape(x))[()]

    def sf(self, x: ArrayLike) -> Any:
        return 1 - self.cdf(x)

    def ppf(self, q: ArrayLike) -> Any:
        return self.distribution.ppf(self._of_one_column(q)).reshape(np.shape(q))[()]

    def isf(self, q: ArrayLike) -> Any:
        return self.ppf(1 - np.asarray(q))

    def _of_one_column(self, values: ArrayLike) -> Floats:
        if self.dim > 1:
            raise ValueError(
                f"this needs a univariate fit, and the fit has {self.dim} columns; for a weighted"
                " sum of them, use the fit's quantile with weights"
            )
        return np.ravel(values).astype(float)
