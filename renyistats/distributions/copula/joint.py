"""A copula with a distribution for each column: a whole joint distribution (Sklar, 1959)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core.frames import transposed
from ...presentation.phrases import in_a_sentence
from ..elliptical import Student
from ..estimable import Estimable, Given
from ..interpolation import FARTHEST_SCORE
from ..portfolio import SMALLEST_TAIL, Portfolio, Tabulated
from ..ranks import ranks_of
from .distribution import Copula, positive_definite

_SHARES = special.ndtr(np.linspace(-FARTHEST_SCORE, FARTHEST_SCORE, 513))  # of each margin's table
_LEAST_SHARE = 1e-12  # of a margin beyond a value; one less that is still below 1


@dataclass(frozen=True, eq=False)
class Joint(Estimable):
    """Density ``c(F_1(x_1), ..., F_m(x_m)) prod(f_j(x_j))``, in the data's own position.

    The copula is fitted to the ranks, so a wrong margin cannot bias it.
    """

    copula: Copula
    is_student: bool
    margins: tuple[Estimable, ...]
    margin_names: tuple[str, ...]

    @property
    def m(self) -> int:
        return self.copula.m

    @property
    def key(self) -> tuple[Any, ...]:
        return self.copula.key, *(margin.key for margin in self.margins)

    def describe(self) -> str:
        return f"{self.copula.describe()}, and the margins {', '.join(self.margin_names)}"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        """By way of normal rows, so that one seed gives like rows for like parameters."""
        return self.from_normal(transposed(rng.standard_normal((count, self.m, n))), rng)

    def from_normal(self, normal: Floats, rng: np.random.Generator) -> Floats:
        return self._from_latent(self.copula.from_normal(normal, rng))

    def standardised(self, observed: Floats) -> Floats:
        return self.copula.standardised(observed)

    def to_data(self, stack: Floats) -> Floats:
        return stack

    def to_standard(self, x: Floats) -> Floats:
        return x

    def inside(self, rows: Floats) -> Floats:
        """With what jitter has pushed out of a margin's support folded back."""
        pairs = zip(self.margins, rows.T[..., None], strict=True)
        return np.hstack([margin.to_data(margin.to_standard(x)) for margin, x in pairs])

    @property
    def vector(self) -> Floats:
        own = [[self.copula.df], self.copula.correlations]
        return np.concatenate([*own, *(margin.vector for margin in self.margins)])

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return self.copula.labels(names, self.is_student) + [
            label and f"{label}[{name}]"
            for margin, name in zip(self.margins, names, strict=True)
            for label in margin.labels((name,))
        ]

    def at(self, vector: Floats) -> Joint:
        (i, j), correlation = np.triu_indices(self.m, 1), np.eye(self.m)
        sizes = [1, len(i), *(len(margin.vector) for margin in self.margins)]
        (df,), correlation[i, j], *parts = np.split(vector, np.cumsum(sizes)[:-1])
        correlation[j, i] = correlation[i, j]
        copula = replace(self.copula, correlation=positive_definite(correlation), df=df)
        margins = tuple(margin.at(own) for margin, own in zip(self.margins, parts, strict=True))
        return replace(self, copula=copula, margins=margins)

    def estimates(self, stack: Floats) -> Floats:
        fit, (i, j) = self.copula.fit(ranks_of(stack)), np.triu_indices(self.m, 1)
        with np.errstate(divide="ignore"):
            found = [1 / fit.departures, fit.correlations[:, i, j]]
        for column, margin in enumerate(self.margins):
            found.append(margin.estimates(margin.to_standard(stack[..., [column]])))
        return np.column_stack(found)

    def logpdf(self, rows: Floats) -> Floats:
        latent = np.column_stack([self._to_latent(rows[:, j], j) for j in range(self.m)])
        found = self.copula.latent.logpdf(latent)
        found -= Student.of(1, self.copula.df).logpdf(latent**2).sum(axis=1)
        return found + sum(margin.logpdf(rows[:, [j]]) for j, margin in enumerate(self.margins))

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        return self.margins[column].ppf(p)

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        found = super().portfolio(weights, draws)
        if not isinstance(found, Tabulated):
            return found
        terms = [self.margins[j].portfolio(weights[[j]], 0) for j in np.flatnonzero(weights)]
        means = np.array([each.shortfalls(np.array([0.1, 0.9])) for each in terms])
        low, high = (bool(np.isfinite(side).all()) for side in means.T)
        return replace(found, has_means=(low, high))

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        if not given:
            return super().rows(rng, n, given)
        latent = {}
        for j, value in given.items():
            low, high = self.margins[j].ppf(np.array([SMALLEST_TAIL, 1 - SMALLEST_TAIL]))
            if not low <= value <= high:
                raise ValueError(
                    f"a value in given must be from {low:.4g} to {high:.4g}, as its margin has a"
                    f" probability below {SMALLEST_TAIL:g} beyond those; got {value:g}"
                )
            latent[j] = self._to_latent(np.array([value]), j).item()
        return self._from_latent(self.copula.latent.rows(rng, n, latent))

    def remarks(self, names: tuple[str, ...], ends: Mapping[str, Floats]) -> list[str]:
        margins = in_a_sentence(list(map("{} for {!r}".format, self.margin_names, names)))
        found = [f"The margins are {margins}. The intervals are conditional on that choice."]
        return found + self.copula.latent.remarks(names, ends)

    def details(self, names: tuple[str, ...], rows: Floats, index: Any) -> dict[str, Any]:
        import pandas as pd

        margins = pd.Series(self.margin_names, list(names), name="margin")
        return {"margins": margins} | self.copula.latent.details(names, rows, index)

    def _to_latent(self, x: Floats, column: int) -> Floats:
        return self._latent_at(np.clip(self.margins[column].cdf(x), _LEAST_SHARE, 1 - _LEAST_SHARE))

    def _latent_at(self, shares: Floats) -> Floats:
        df = self.copula.df
        return special.stdtrit(df, shares) if np.isfinite(df) else special.ndtri(shares)

    def _from_latent(self, latent: Floats) -> Floats:
        knots, tables = self._tables
        latent = np.arcsinh(latent)
        return np.stack([np.interp(latent[..., j], knots, own) for j, own in enumerate(tables)], -1)

    @cached_property
    def _tables(self) -> tuple[Floats, list[Floats]]:
        """The quantile functions are too slow to call on every value."""
        return np.arcsinh(self._latent_at(_SHARES)), [each.ppf(_SHARES) for each in self.margins]
