"""The Dirichlet distribution, for compositions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from .._typing import Floats
from ..core import mle
from ..core.frames import whiten
from ..inputs import Preparer, Sample, models, options
from ..inputs.limits import SUM_SLACK
from ..inputs.tables import Table
from .base import (
    Estimated,
    Family,
    FitRequest,
    Likelihood,
    NullFit,
    named_fit,
    refuse_outside,
)
from .estimable import Estimable, Given
from .interpolation import Interpolant, from_normal_scores

_LEAST_PART = 1e-300  # so that every part has a logarithm
_SUPPORT = "the Dirichlet distribution"


@dataclass(frozen=True, eq=False)
class Dirichlet(Estimable):
    """Density proportional to ``prod(x ** (alpha - 1))`` on the simplex.

    The standard position holds every part of each composition.
    """

    alpha: tuple[float, ...]
    free: bool
    width: int  # the number of parts that the user gave: all, or all but the last
    nominal_alpha: tuple[float, ...] | None = None  # what `alpha` was, if `adjusted` has moved it

    @property
    def m(self) -> int:
        return len(self.alpha)

    @property
    def key(self) -> tuple[Any, ...]:
        alpha = self.nominal_alpha or self.alpha
        return "Dirichlet", tuple(map(Estimated, alpha)) if self.free else alpha, self.free

    def describe(self) -> str:
        _, alpha, free = self.key
        return f"a Dirichlet distribution with alpha = {list(alpha)}{' (refitted)' * free}"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        # NumPy's own sampler rounds the last part to 0 when every alpha is small.
        return _closed(rng.standard_gamma(self.alpha, (count, n, self.m)))

    def from_normal(self, normal: Floats, rng: np.random.Generator) -> Floats:
        """Stick-breaking: each part takes an independent beta share of what the others left."""
        parts, left = [], np.ones(normal.shape[:-1])
        for j, log_odds in enumerate(self._log_odds):
            odds = log_odds(normal[..., j])
            parts.append(left * special.expit(odds))
            left = left * special.expit(-odds)
        return _closed(np.stack([*parts, left], axis=-1))

    @cached_property
    def _log_odds(self) -> list[Interpolant]:
        return [
            from_normal_scores(partial(_beta_log_odds, own, sum(self.alpha[j + 1 :])))
            for j, own in enumerate(self.alpha[:-1])
        ]

    def to_data(self, stack: Floats) -> Floats:
        return stack[..., : self.width]

    def to_standard(self, x: Floats) -> Floats:
        return _completed(x[..., : self.m - 1])

    def standardised(self, observed: Floats) -> Floats:
        return whiten(np.log(observed[:, :-1] / observed[:, -1:]))[0]

    def fit(self, stack: Floats) -> Floats:
        """The alpha of each sample, shape (B, m)."""
        return mle.dirichlet(stack) if self.free else np.tile(self.alpha, (len(stack), 1))

    def relative_steps(self, steps: Floats) -> Floats:
        total = sum(self.alpha)
        means = np.array(self.alpha[:-1]) / total
        return steps / np.sqrt((means * (1 - means)).min() / (total + 1))

    def adjusted(self, wanted: Dirichlet, trial: Floats) -> Dirichlet:
        if not self.free:
            return self
        alpha = np.multiply(self.alpha, wanted.alpha) / self.fit(trial)[0]
        return replace(self, alpha=tuple(alpha.tolist()), nominal_alpha=wanted.alpha)

    def likelihood(self, observed: Floats) -> Likelihood:
        from scipy import stats

        frozen = stats.dirichlet(self.nominal_alpha or self.alpha)
        return Likelihood(partial(models.log_density, frozen))

    # As a fit

    @property
    def vector(self) -> Floats:
        return np.array(self.alpha)

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return [f"alpha[{name}]" for name in (*names, "rest")[: self.m]]

    def at(self, vector: Floats) -> Dirichlet:
        return Dirichlet(tuple(vector.tolist()), self.free, self.width)

    def estimates(self, stack: Floats) -> Floats:
        return self.fit(stack)

    def logpdf(self, rows: Floats) -> Floats:
        if rows.shape[1] < self.m:
            rows = np.column_stack([rows, 1 - rows.sum(axis=1)])
        constant = special.gammaln(sum(self.alpha)) - special.gammaln(self.alpha).sum()
        found = constant + special.xlogy(self.vector - 1, rows).sum(axis=1)
        return np.where(np.abs(rows.sum(axis=1) - 1) > SUM_SLACK, -np.inf, found)

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        return special.betaincinv(self.alpha[column], sum(self.alpha) - self.alpha[column], p)

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        """What the given parts leave is shared among the others as if they were the whole."""
        if given and (min(given.values()) <= 0 or sum(given.values()) >= 1):
            raise ValueError("the values in given must be positive, and sum to less than 1")
        sizes = np.maximum(rng.standard_gamma(self.alpha, (n, self.m)), _LEAST_PART)
        sizes[:, list(given)] = 0
        return self.to_data(sizes / sizes.sum(axis=1, keepdims=True) * (1 - sum(given.values())))


@dataclass(frozen=True)
class DirichletFamily(Family):
    """Rows hold all the parts and sum to 1, or all but the last."""

    alpha: tuple[float, ...] | None = None

    statistic = "composition"
    jitters_evenly = False  # the middles of the intervals can leave exactly 0 for the last part
    name = "Dirichlet"
    in_plain_words = "parts of a whole"

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        inside = (values >= 0).all() and (values.sum(axis=1) < 1).all()
        return {} if inside and values.shape[1] > 1 else None

    def holding(self, known: Mapping[str, Any]) -> Family:
        if not set(known) <= {"alpha"}:
            raise TypeError(f"only the shape, alpha, of {_SUPPORT} can be fixed; got {list(known)}")
        if known.get("alpha") is None:
            return self
        positive = (options.positive("alpha", each) for each in np.ravel(known["alpha"]))
        return replace(self, alpha=tuple(options.finite("alpha", each) for each in positive))

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        refuse_outside(table.values, table.values < 0, _SUPPORT)
        sums = table.values.sum(axis=1)
        if sums_to_one(table.values):  # the last part is implied
            leading = np.where(np.isnan(sums)[:, None], np.nan, table.values[:, :-1])
            preparer = replace(
                preparer, step=options.steps_but_the_last(preparer.step, table.names)
            )
            table = table._replace(values=leading, given_names=table.names[:-1])
        elif (sums >= 1).any():
            raise ValueError(
                f"{np.count_nonzero(np.abs(sums - 1) > SUM_SLACK):,} of {len(sums):,} rows of x are"
                f" outside the support of {_SUPPORT}: the rows must all sum to 1, or all to less"
                " than 1"
            )
        sample = preparer.with_purpose(any_step_matters=True, anchored=True, poles=(0, 1)).one(
            table
        )
        refuse_outside(sample.values, sample.values == 0, _SUPPORT)
        return sample

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        parts = _completed(sample.values)
        as_given = sample.n == len(table.values) and not sample.steps.any() and not sample.mass
        if as_given and sample.m < len(table.names):  # 1 minus the others would lose a tiny part
            refuse_outside(table.values, table.values == 0, _SUPPORT)
            parts = table.values / table.values.sum(axis=1, keepdims=True)
        alpha = tuple(mle.dirichlet(parts[None])[0].tolist()) if self.alpha is None else self.alpha
        if len(alpha) != sample.m + 1:
            raise ValueError(
                f"alpha must hold {sample.m + 1} values, one for each part; got {len(alpha)}"
            )
        distribution = Dirichlet(alpha, self.alpha is None, len(table.names))
        values = dict(zip(distribution.labels(table.names), alpha, strict=True))
        return named_fit(
            self.name, distribution, parts, values, tuple(values) if self.alpha else ()
        )


def sums_to_one(values: Floats) -> bool:
    """Whether the last of several columns adds nothing to the others."""
    return values.shape[1] > 1 and not (np.abs(values.sum(axis=1) - 1) > SUM_SLACK).any()


def _closed(sizes: Floats) -> Floats:
    parts = np.maximum(sizes, _LEAST_PART)
    return parts / parts.sum(axis=-1, keepdims=True)


def _completed(leading: Floats) -> Floats:
    """Append the last part, folding back what jitter has pushed out of the simplex."""
    last = 1 - leading.sum(axis=-1, keepdims=True)
    return _closed(np.abs(np.concatenate([leading, last], axis=-1)))


def _beta_log_odds(a: float, b: float, p: Floats) -> Floats:
    """Quantiles of a beta distribution, in a form that loses no digits near 0 or 1."""
    taken, left = special.betaincinv(a, b, p), special.betaincinv(b, a, 1 - p)
    return np.log(np.maximum(taken, _LEAST_PART) / np.maximum(left, _LEAST_PART))
