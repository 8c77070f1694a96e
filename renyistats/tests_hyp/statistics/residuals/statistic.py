"""Measuring a fitted model against responses that were simulated from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...._typing import Floats, Ints
from ....distributions.fitted_model import ModelResponses
from ....models import Conditional, Model
from ....models.quantile_residuals import QuantileResiduals
from ...source import Source
from ..base import LocationScores, Measures, Statistic
from ..diagnostics import Check, Diagnostics, FittedAndResiduals
from ..order_statistics import OrderStatistics
from . import components as c
from .directions import Missed

_LAGS = 10  # as is usual for the test of Ljung and Box
_FEWEST_FITTED = 4  # distinct fitted values, for a curve through them to mean something
_FEWEST_ZEROS = 0.05  # that the model expects; with fewer, a zero is an outlying row
_FEWEST_GROUPS = 5
_ONE_AT_A_TIME = 1 << 18  # values for the engine, so that a bar moves with every slow refit or two
_MOST_SQUARE = 16  # of a standardised predictor, so that no one row is the whole of a score
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class ResidualStatistic(Statistic):
    """Each response is refitted. It then has Pearson residuals r, and quantile residuals z, whose
    Hermite polynomials He are averaged as in `QuantileResiduals.hermite`. The components are:

    dispersion, skewness, tails
        The means of He₂, He₃ and He₄, as in the smooth test of Neyman (1937). For counts, the
        dispersion weighs each row by the root of its variance.
    zeros
        The number of zeros less the number expected, in its standard deviations.
    distance
        `OrderStatistics.distance` of z from the normal.
    curve, interaction
        The largest score ``|sum(r t)|`` for a term t of `Missed`.
    link
        The same for the square of the linear predictor (Pregibon, 1980).
    spread
        The largest score of He₂ along a regressor or the predictor (Breusch and Pagan, 1979).
    farthest row
        The largest ``|z|``, at the end of its interval that is nearer to 0.
    random effects
        The largest ``log(1 - r²)`` of a term's predicted effects, for their correlation r with
        normal quantiles (Shapiro and Francia, 1972).
    random slopes, group spreads
        Over the groups, the sum of the squared totals of r times a regressor, and of He₂.
    autocorrelation, clustering
        The sum of the squares of the first ten autocorrelations of the Pearson residuals, and of
        ``|z|``.
    """

    missed: Missed

    @classmethod
    def of(cls, model: Model, *, is_serial: bool) -> ResidualStatistic:
        fitted, missed, groups = model.fitted, Missed.of(model), model.data.groups
        response = fitted.response
        expected_zeros = np.sum(response.atom(np.zeros(fitted.predictor.shape)))
        # Of a response with two values, every function is a straight line.
        two_values = response.is_discrete and np.allclose(
            response.cdf(np.ones(fitted.predictor.shape)), 1
        )
        varies = len(np.unique(fitted.predictor.round(10))) >= _FEWEST_FITTED
        has_groups = groups is not None and groups.max() + 1 >= _FEWEST_GROUPS
        wanted = {
            c.DISPERSION: not (two_values or model.fits_spread),
            c.ZEROS: expected_zeros > _FEWEST_ZEROS and not two_values,
            c.SKEW: not two_values,
            c.TAILS: not two_values and model.fits_spread,
            c.DISTANCE: not expected_zeros and not response.is_discrete,
            c.CURVE: missed.curves.names,
            c.INTERACTION: missed.interactions.names,
            c.LINK: varies and len(missed.regressors.names) > 1,
            c.SPREAD: not two_values and (varies or missed.regressors.names),
            c.FAR_ROW: True,
            c.EFFECTS: any(each.size >= _FEWEST_GROUPS for each in fitted.effects),
            c.SLOPES: has_groups and missed.regressors.names,
            c.GROUP_SPREADS: has_groups and not two_values,
            c.MEMORY: is_serial,
            c.CLUSTERING: is_serial and not two_values,
        }
        return cls(
            "adaptive", (), tuple(each for each, is_wanted in wanted.items() if is_wanted), missed
        )

    def values_handled(self, source: Source[ModelResponses]) -> int:
        return _ONE_AT_A_TIME if source.distribution.model.is_slow else 4 * source.n

    def by_name(self, stack: Floats, source: Source[ModelResponses]) -> Measures:
        found = self.in_detail(stack[..., 0], source.distribution.model)
        return {name: each.max(axis=1) if each.ndim > 1 else each for name, each in found.items()}

    def in_detail(self, y: Floats, model: Model) -> Measures:
        """A component that is the largest of several scores has a column for each."""
        with np.errstate(all="ignore"):
            fit = model.refit(y)
            found = self._of_the_mean(y, fit, model.data.groups)
            found |= self._of_the_shape(y, fit, model.data.groups)
        failed = np.isnan(fit.predictor + fit.response.mean).any(axis=1)
        for each in found.values():
            each[failed] = np.nan
        return found

    def _of_the_mean(self, y: Floats, fit: Conditional, groups: Ints | None) -> Measures:
        names, missed, spread = self.names, self.missed, np.sqrt(fit.response.variance)
        r = (y - fit.response.mean) / spread
        found = {
            c.CURVE.name: missed.curves.scores(r),
            c.INTERACTION.name: missed.interactions.scores(r),
        }
        if c.LINK.name in names:
            square = np.minimum(_standardised(fit.predictor) ** 2, _MOST_SQUARE)
            found[c.LINK.name] = np.abs(
                _standardised(r * fit.slope / spread * square, centre=False).mean(axis=1)
            )
        if c.SLOPES.name in names and groups is not None:
            within = (
                x - (np.bincount(groups, x) / np.bincount(groups))[groups]
                for x in missed.regressors.directions.T
            )
            found[c.SLOPES.name] = np.column_stack([_between(r * x, groups) for x in within])
        if c.EFFECTS.name in names:
            found[c.EFFECTS.name] = np.column_stack(
                [_off_the_normal(e) for e in fit.effects if e.shape[1] >= _FEWEST_GROUPS]
            )
        if c.MEMORY.name in names:
            found[c.MEMORY.name] = _portmanteau(r)
        return {name: each for name, each in found.items() if name in names}

    def _of_the_shape(self, y: Floats, fit: Conditional, groups: Ints | None) -> Measures:
        names, response = self.names, fit.response
        if c.SKEW.name not in names:  # two values, of which the rarer is the farther
            return {c.FAR_ROW.name: -np.log(np.asarray(response.atom(y)))}
        residuals = QuantileResiduals.of(y, response)
        if c.DISTANCE.name in names and c.TAILS.name in names:  # random effects shrink them
            residuals = QuantileResiduals(*[_standardised(residuals.high)] * 2)
        z, second, third, *fourth = residuals.within(c.REACH).hermite(3 + (c.TAILS.name in names))
        found = {c.SKEW.name: third.mean(axis=1), c.FAR_ROW.name: np.abs(residuals.least)}
        if fourth:
            found[c.TAILS.name] = fourth[0].mean(axis=1)
        if c.DISPERSION.name in names:
            weights = np.sqrt(response.variance) if response.is_discrete else np.ones_like(z)
            found[c.DISPERSION.name] = (weights * second).sum(axis=1) / weights.sum(axis=1)
        if c.ZEROS.name in names:
            chances = np.asarray(response.atom(np.zeros((1, 1))))
            excess = np.count_nonzero(y == 0, axis=1) - chances.sum(axis=1)
            found[c.ZEROS.name] = excess / np.sqrt((chances * (1 - chances)).sum(axis=1) + _TINY)
        if c.DISTANCE.name in names:
            found[c.DISTANCE.name] = OrderStatistics.of(z, special.ndtr).distance()
        if c.SPREAD.name in names:
            squares = _standardised(second)
            along = np.abs((squares * _standardised(fit.predictor)).sum(axis=1)) / np.sqrt(
                y.shape[1]
            )
            found[c.SPREAD.name] = np.column_stack([self.missed.regressors.scores(squares), along])
        if c.GROUP_SPREADS.name in names and groups is not None:
            found[c.GROUP_SPREADS.name] = _between(_standardised(second), groups)
        if c.CLUSTERING.name in names:
            found[c.CLUSTERING.name] = _portmanteau(np.abs(z))
        return found

    def locate(
        self, observed: Floats, source: Source[ModelResponses], names: tuple[str, ...]
    ) -> LocationScores:
        (rows,) = self.in_detail(observed.T, source.distribution.model)[c.FAR_ROW.name]
        return LocationScores({c.FAR_ROW.name: rows}, str)

    def diagnostics(self, source: Source[ModelResponses]) -> Diagnostics:
        return _ResidualDiagnostics(source)


class _ResidualDiagnostics(Diagnostics):
    plots = ("qq", "residuals")
    residual_name = "quantile residual"

    @property
    def envelope_is_slow(self) -> bool:
        return self.source.distribution.model.is_slow

    def check_directions(
        self, statistic: ResidualStatistic, observed: Floats, pool: Floats
    ) -> dict[str, Check]:
        found, missed = (
            statistic.in_detail(observed.T, self.source.distribution.model),
            statistic.missed,
        )
        phrases = {
            c.CURVE: [f"in {name}" for name in missed.curves.names],
            c.INTERACTION: [f"of {name}" for name in missed.interactions.names],
            c.SPREAD: [f"along {name}" for name in (*missed.regressors.names, "the fitted values")],
            c.SLOPES: [f"for {name}" for name in missed.regressors.names],
        }
        named = {
            each.name: Check(0.0, f"{each.high} {words[found[each.name][0].argmax()]}")
            for each, words in phrases.items()
            if each.name in found
        }
        return named | c.without_by_products(statistic, pool)

    def residuals(self, stack: Floats) -> Floats:
        y = stack[..., 0]
        with np.errstate(all="ignore"):
            found = QuantileResiduals.of(y, self.source.distribution.model.refit(y).response)
        return found.randomized(np.random.default_rng(int(np.abs(y).sum() % 2**31)))

    def against_fitted(self, observed: Floats) -> FittedAndResiduals:
        model = self.source.distribution.model
        response = model.fitted.response
        along, name = response.mean[0], "fitted value"
        if model.is_of_a_series:
            along, name = np.sqrt(response.variance[0]), "fitted volatility"
        return FittedAndResiduals(along, name, self.residuals(observed[None])[0])


def _standardised(values: Floats, *, centre: bool = True) -> Floats:
    values = values - values.mean(axis=1, keepdims=True) if centre else values
    return (
        values / np.sqrt(np.einsum("ij,ij->i", values, values) / values.shape[1] + _TINY)[:, None]
    )


def _between(terms: Floats, groups: Ints) -> Floats:
    """The squares of the groups' totals, over what they would be if the terms were independent."""
    totals = np.array([np.bincount(groups, each) for each in terms])
    squares = (terms**2).sum(axis=1)
    return np.where(squares > np.finfo(float).eps, (totals**2).sum(axis=1) / (squares + _TINY), 0)


def _off_the_normal(effects: Floats) -> Floats:
    count = effects.shape[1]
    expected = _standardised(special.ndtri((np.arange(count)[None] + 0.625) / (count + 0.25)))
    correlations = (_standardised(np.sort(effects, axis=1)) * expected).mean(axis=1)
    # A variance that was fitted as 0 leaves no effects, and no evidence.
    return np.log(np.where(np.ptp(effects, axis=1) > 0, 1 - correlations**2, 1 / count**2))


def _portmanteau(series: Floats) -> Floats:
    z = _standardised(series)
    lags = range(1, min(_LAGS, z.shape[1] // 4) + 1)
    return (
        np.sum([np.einsum("ij,ij->i", z[:, k:], z[:, :-k]) ** 2 for k in lags], axis=0) / z.shape[1]
    )
