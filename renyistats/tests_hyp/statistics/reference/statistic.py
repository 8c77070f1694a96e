"""Measuring samples against a user's model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from ...._typing import Floats
from ....core import entropy, knn_distances
from ....distributions.user_model import UserModel
from ....inputs import models
from ....recording import Recording
from ...source import Source
from ..base import Component, DistributionStatistic, LocationScores, Measures, StatisticRequest
from ..diagnostics import Diagnostics
from ..entropy import by_order, default_orders, entropy_components
from .reference import Reference

# Rows of a reference sample, in all and for each row of the data. Its noise adds to the data's,
# which costs a little power and no size. A refitted model needs a new one for each replicate.
_FIXED_REFERENCE, _REFITTED_REFERENCE = (20_000, 5), (2000, 3)
_NEIGHBOURS_PER_ROW = 5  # reference rows among which neighbours are sought
_NAMED_SHIFT = 2  # standard errors from which a column's mean or spread is named

_CLASSIC = Component("divergence", "a distribution that differs from the model's")
# The weights were chosen for their mean power in benchmarks/simulations/models.py.
_DIVERGENCE_WEIGHT = 1.2
_LOCAL = "clusters or gaps that the model lacks"
_MOMENTS = (
    Component("location", "a shift in location"),
    Component("covariance", "different variances or correlations"),
    Component("skewness", "different skewness or coskewness"),
    Component("kurtosis", "different kurtosis or cokurtosis", weight=2.0),
)
_WORST = Component(
    "worst column",
    "lack of fit in a marginal distribution",
    weight=0.5,
    catch_all=True,
    locates="columns",
)
_LIKELIHOOD = Component(
    "likelihood",
    "too many rows where the model's density is high",
    "too many rows where the model's density is low",
)
_EVENNESS = Component(
    "likelihood spread", "more variable log-likelihoods", "less variable log-likelihoods", 0.5
)


@dataclass(frozen=True, eq=False)
class ReferenceStatistic(DistributionStatistic):
    """A large sample of the model, recorded as the data are, takes each column to normal scores.

    Those are whitened, which gives z. The components are:

    divergence
        Kullback and Leibler's from the reference, ``m mean(log(nu / rho))`` plus a constant, for
        the distances rho within the sample and nu to the reference (Wang, Kulkarni and Verdú,
        2009). Alone it is the classic statistic.
    location, covariance, skewness, kurtosis
        The root mean square of the means of the polynomials in z of degree 1, 2, 3 and 4 that
        are orthonormal under the model, as in the smooth test of Neyman (1937).
    worst column
        The largest weighted distance of a column's sorted scores from the normal's quantiles.
    likelihood, likelihood spread
        The mean and the standard deviation of the normal scores of the log-density.
    """

    seed: int  # of the reference samples, of the fits, and of the order among tied values
    _made: dict[Recording, Reference] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, distribution: UserModel, n: int, request: StatisticRequest) -> ReferenceStatistic:
        ks = default_orders(request, n)
        own = [*entropy_components(ks, _DIVERGENCE_WEIGHT, "divergence", _LOCAL), *_MOMENTS, _WORST]
        own += [_LIKELIHOOD, _EVENNESS] if models.has_density(distribution.model) else []
        components = request.components([_CLASSIC] if request.method == "classic" else own)
        return cls(request.method, ks, components, distribution.seed)

    def in_place_of(self, earlier: ReferenceStatistic) -> ReferenceStatistic:
        return earlier

    def by_name(self, stack: Floats, source: Source[UserModel]) -> Measures:
        refit = source.distribution.refit
        if refit is None:
            return self._against(self._reference(source), stack)
        each = []
        for rows in stack:
            try:
                reference = self._drawn_from(refit(rows, self.seed), source)
            except (ValueError, ArithmeticError, RuntimeError):
                # A fit that fails counts against rejection.
                each.append(dict.fromkeys(self.names, np.full(1, np.nan)))
            else:
                each.append(self._against(reference, rows[None]))
        return {name: np.concatenate([found[name] for found in each]) for name in self.names}

    def normal_scores(self, stack: Floats, source: Source[UserModel]) -> tuple[Floats, Floats]:
        """Under the data's own model: as they are, and whitened."""
        scores = self._reference(source).scores
        found = scores(stack, self._places(stack))
        return found, found @ scores.whitening

    def diagnostics(self, source: Source[UserModel]) -> Diagnostics:
        return _ReferenceDiagnostics(source, self)

    def locate(
        self, observed: Floats, source: Source[UserModel], names: tuple[str, ...]
    ) -> LocationScores | None:
        if _WORST.name not in self.names:
            return None
        (columns,), n = self.diagnostics(source).column_residuals(observed[None]), source.n

        def in_words(j: int) -> str:
            shift = columns[j].mean() * np.sqrt(n)
            widening = np.log(columns[j].std()) * np.sqrt(2 * n)
            if max(abs(shift), abs(widening)) < _NAMED_SHIFT:
                return "differs in shape from its marginal distribution under the model"
            if abs(shift) > abs(widening):
                return f"is {'larger' if shift > 0 else 'smaller'} than under the model"
            return f"has {'more' if widening > 0 else 'less'} spread than under the model"

        return LocationScores({_WORST.name: _from_normal(columns)}, in_words)

    def _reference(self, source: Source[UserModel]) -> Reference:
        """That of the data's own model. The latest is kept, for any source recorded alike."""
        reference = self._made.get(source.recording)
        if reference is None:
            reference = self._drawn_from(source.distribution.model, source)
            self._made.clear()
            self._made[source.recording] = reference
        return reference

    def _drawn_from(self, model: Any, source: Source[UserModel]) -> Reference:
        least, per_row = _REFITTED_REFERENCE if source.distribution.refit else _FIXED_REFERENCE
        rng = np.random.default_rng(self.seed)
        rows = models.draw(model, max(least, per_row * source.n), rng)
        # A generator of its own, so that the rest is the same with and without rounding.
        rows = source.recording.record(
            rows, source.distribution, np.random.default_rng([self.seed])
        )
        return Reference.of(model, rows, _LIKELIHOOD.name in self.names, rng)

    def _places(self, stack: Floats) -> Floats:
        """Where each value, and last each row's density, lies among those that it is tied with."""
        _, n, m = stack.shape
        return np.random.default_rng([self.seed, 1]).random((n, m + 1))

    def _against(self, reference: Reference, stack: Floats) -> Measures:
        places = self._places(stack)
        scores = reference.scores(stack, places)
        z = scores @ reference.scores.whitening
        found = by_order(self.names, _divergences(z, reference.scores.points, self.ks))
        if self.method == "classic":
            return found
        found |= zip((each.name for each in _MOMENTS), reference.moments.distances(z), strict=True)
        found[_WORST.name] = _from_normal(scores.swapaxes(1, 2)).max(axis=-1)
        if reference.densities:
            likelihood = reference.density_scores(stack, places[:, -1])
            found[_LIKELIHOOD.name] = likelihood.mean(axis=-1)
            found[_EVENNESS.name] = likelihood.std(axis=-1)
        return found


@dataclass(frozen=True, eq=False)
class _ReferenceDiagnostics(Diagnostics):
    statistic: ReferenceStatistic

    plots = ("qq", "columns")

    @property
    def residual_name(self) -> str:
        return "normal score" if self.source.distribution.m == 1 else "radius of the normal scores"

    def residuals(self, stack: Floats) -> Floats:
        _, z = self.statistic.normal_scores(stack, self.source)
        return z[..., 0] if z.shape[-1] == 1 else np.linalg.norm(z, axis=-1)

    def column_residuals(self, stack: Floats) -> Floats:
        scores, _ = self.statistic.normal_scores(stack, self.source)
        return self.source.distribution.to_data(scores).swapaxes(1, 2)


def _divergences(z: Floats, reference: Floats, orders: tuple[int, ...]) -> Floats:
    """From balls that hold equal shares of both samples."""
    (_, n, m), ks = z.shape, np.array(orders)
    points = reference[: _NEIGHBOURS_PER_ROW * n]
    more = ks * (len(points) // n)
    own = entropy.resolved(knn_distances(z, ks))
    across = entropy.resolved(knn_distances(z.reshape(-1, m), more, points))
    log_ratios = m * np.log(across.reshape(own.shape) / own).mean(axis=1)
    return log_ratios + (
        special.digamma(ks) - special.digamma(more) + np.log(len(points) / (n - 1))
    )


def _from_normal(scores: Floats) -> Floats:
    """The distance of sorted scores from the standard normal's, with less weight in the tails."""
    n = scores.shape[-1]
    expected = special.ndtri((np.arange(n) + 0.5) / n)
    return np.sqrt((np.sort(scores, axis=-1) - expected) ** 2 @ np.exp(-(expected**2) / 2))
