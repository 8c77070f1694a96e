"""A normal mixture as the source of replicates, and as a fit to be used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from ..._typing import Floats
from ...core.frames import Frame, transposed
from ...presentation.phrases import counted, listing
from ..base import Estimated
from ..estimable import Estimable, Given
from ..jitter import sheppard
from ..pooled import Pooled
from ..portfolio import Portfolio, QuantileFunction
from . import em
from .em import Components
from .powers import Powers

# The least gain in log-likelihood for another step, and the most steps. Components that overlap
# leave a ridge in the likelihood, along which the density hardly moves but the parameters do.
_FOR_THE_DENSITY, _FOR_THE_PARAMETERS = (0.01, 40), (1e-4, 400)
_SCORES = np.linspace(-8, 8, 161)  # of each component, at which a quantile function is tabulated


@dataclass(frozen=True, eq=False)
class NormalMixture(Pooled, Estimable):
    """Density ``sum(w_k N(mean_k, cov_k))``, once each column is raised to its power.

    In the standard position the data have mean 0 and covariance I.
    """

    components: Components  # in the standard position
    frame: Frame
    powers: Powers

    unnamed_parameters = -1  # as the weights sum to 1

    @property
    def m(self) -> int:
        return len(self.frame.loc)

    @property
    def count(self) -> int:
        return len(self.components.weights)

    @property
    def key(self) -> tuple[Any, ...]:
        values = np.concatenate([each.ravel() for each in self.components])
        return "mixture", tuple(map(Estimated, values))

    def describe(self) -> str:
        weights = np.array2string(self.components.weights, precision=3)
        return f"a mixture of normal distributions with weights {weights} at m = {self.m}"

    def in_brief(self, values: Mapping[str, float]) -> dict[str, float]:
        return {"n_components": self.count}

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return _drawn(self.components, rng, count * n).reshape(count, n, self.m)

    def to_data(self, stack: Floats) -> Floats:
        return self.powers.back(self.frame.to_data(stack))

    def to_standard(self, x: Floats) -> Floats:
        return self.frame.to_standard(self.powers.forward(x))

    def fit(self, stack: Floats, effort: tuple[float, int] = _FOR_THE_DENSITY) -> em.MixtureFit:
        """From its own parameters, with as many components."""
        start = self.components.repeated(len(stack))
        return em.improved(em.monomials(stack), start, *effort)

    # As a fit

    def in_units(self, components: Components) -> Components:
        weights, means, covariances = components
        root = self.frame.root
        return Components(weights, means @ root.T + self.frame.loc, root @ covariances @ root.T)

    @property
    def vector(self) -> Floats:
        return _flat(self.in_units(self.components.repeated(1)))[0]

    def labels(self, names: tuple[str, ...]) -> list[str]:
        own = self.powers.names(names)
        numbers, pairs = range(1, self.count + 1), list(zip(*np.triu_indices(self.m), strict=True))
        return [
            "n_components",
            *(f"weight[{k}]" for k in numbers),
            *(f"mean[{k},{name}]" for k in numbers for name in own),
            *(f"cov[{k},{own[i]},{own[j]}]" for k in numbers for i, j in pairs),
        ]

    def at(self, vector: Floats) -> NormalMixture:
        count, m, (i, j) = self.count, self.m, np.triu_indices(self.m)
        weights, means, entries = np.split(vector[1:], [count, count * (m + 1)])
        covariances: Floats = np.empty((count, m, m))
        covariances[:, i, j] = covariances[:, j, i] = entries.reshape(count, -1)
        centred = self.frame._replace(loc=np.zeros(m))
        covariances = centred.to_standard(transposed(centred.to_standard(covariances)))
        own = Components(weights, self.frame.to_standard(means.reshape(count, m)), covariances)
        return replace(self, components=own)

    def estimates(self, stack: Floats) -> Floats:
        return _flat(self.in_units(self.fit(stack, _FOR_THE_PARAMETERS).components))

    def before_rounding(self, steps: Floats) -> NormalMixture:
        weights, means, covariances = self.in_units(self.components)
        own = steps * self.powers.slopes(self.powers.back(means))
        narrower = Components(weights, means, sheppard(covariances, own))
        return self.at(_flat(narrower.repeated(1))[0])

    def logpdf(self, rows: Floats) -> Floats:
        own = self._expectation(rows)[1] - self.frame.log_det
        slopes = self.powers.log_slopes(rows)
        return np.where(np.isneginf(slopes), -np.inf, own + slopes)

    def memberships(self, rows: Floats) -> Floats:
        """Shape (K, n)."""
        return self._expectation(rows)[0]

    def _expectation(self, rows: Floats) -> tuple[Floats, Floats]:
        return em.expectation(em.monomials(self.to_standard(rows)[None])[0], self.components)

    def cdf(self, x: Floats) -> Floats:
        weights, means, covariances = self.in_units(self.components)
        (y,) = self.powers.forward(x[:, None]).T
        found = weights @ special.ndtr((y - means) / np.sqrt(covariances[:, 0]))
        return np.where(x > 0, found, 0) if self.powers.columns[0].name == "log" else found

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        found = self._quantiles(np.eye(self.m)[column], p)
        return self.powers.columns[column].back(found)

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        if weights[self.powers.moved].any():
            return super().portfolio(weights, draws)
        return QuantileFunction(lambda p: self._quantiles(weights, p))

    def _quantiles(self, direction: Floats, p: Floats) -> Floats:
        """Of a weighted sum of the columns or their powers, which is a normal mixture too."""
        weights, means, covariances = self.in_units(self.components)
        centres, spreads = means @ direction, np.sqrt(direction @ covariances @ direction)
        points = np.sort((centres[:, None] + spreads[:, None] * _SCORES).ravel())
        shares = weights @ special.ndtr((points - centres[:, None]) / spreads[:, None])
        scores = special.ndtri(np.clip(shares, *special.ndtr(_SCORES[[0, -1]])))
        wanted = special.ndtri(p)
        return np.where(np.isfinite(wanted), np.interp(wanted, scores, points), wanted)

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        if not given:
            return super().rows(rng, n, given)
        known, rest = list(given), [j for j in range(self.m) if j not in given]
        x = np.ones((n, self.m))
        x[:, known] = list(given.values())
        if any(self.powers.columns[j].needs_positive and value <= 0 for j, value in given.items()):
            raise ValueError("a value in given must be positive, as its column is")
        weights, means, covariances = self.in_units(self.components)
        gaps = (self.powers.forward(x[:1]) - means)[:, known, None]
        own, across = covariances[:, known][..., known], covariances[:, rest][..., known]
        solved = np.linalg.solve(own, gaps)
        surprises = (gaps * solved).sum(axis=(1, 2)) + np.linalg.slogdet(own)[1]
        conditional = Components(
            special.softmax(np.log(weights) - surprises / 2),
            means[:, rest] + (across @ solved)[..., 0],
            covariances[:, rest][..., rest] - across @ np.linalg.solve(own, transposed(across)),
        )
        x[:, known], x[:, rest] = 0, _drawn(conditional, rng, n)
        return self.powers.back(x)

    def in_words(self, names: tuple[str, ...]) -> str:
        words = f"a mixture of {counted(self.count, 'normal distribution')}"
        return (
            f"{words}, in terms of {listing(self.powers.names(names))}"
            if self.powers.moved
            else words
        )

    def remarks(self, names: tuple[str, ...], ends: Mapping[str, Floats]) -> list[str]:
        return [
            f"The fit is {self.in_words(names)}. The intervals are conditional on that choice. A"
            " component need not be a real group, as several may approximate one non-normal group."
        ]

    def details(self, names: tuple[str, ...], rows: Floats, index: Any) -> dict[str, Any]:
        import pandas as pd

        numbers = pd.RangeIndex(1, self.count + 1, name="component")
        return {"membership": pd.DataFrame(self.memberships(rows).T, index, numbers)}


def _flat(stack: Components) -> Floats:
    """One row for each mixture, in the order of `NormalMixture.labels`."""
    (weights, means, covariances), (i, j) = stack, np.triu_indices(stack.means.shape[-1])
    parts = np.full(len(weights), weights.shape[1]), weights, means, covariances[..., i, j]
    return np.hstack([each.reshape(len(weights), -1) for each in parts])


def _drawn(components: Components, rng: np.random.Generator, n: int) -> Floats:
    weights, means, covariances = components
    which = np.searchsorted(np.cumsum(weights)[:-1], rng.random(n))
    rows = rng.standard_normal((n, means.shape[1]))
    for k, root in enumerate(np.linalg.cholesky(covariances)):
        own = np.flatnonzero(which == k)
        rows[own] = rows[own] @ root.T + means[k]
    return rows
