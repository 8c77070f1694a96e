"""The log-normal distribution in any dimension, tested as the normality of the logs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .._typing import Floats
from ..core.frames import Frame
from ..inputs import Preparer, Sample
from ..inputs.tables import Table
from .base import Family, FitRequest, Likelihood, NullFit, refuse_outside, title_of
from .elliptical import Elliptical, EllipticalFamily, Normal
from .estimable import Estimable, Given
from .jitter import Jitter
from .parameters import Parameters
from .portfolio import Portfolio
from .univariate import ScipyFamily, UnivariateFamily, fitted_jitter


class LogNormal(Elliptical):
    """The standard position is that of the logs."""

    parameters_are_of = " of the logs"

    def to_data(self, stack: Floats) -> Floats:
        return np.exp(super().to_data(stack))

    def to_standard(self, x: Floats) -> Floats:
        return super().to_standard(np.log(np.abs(x)))

    def relative_steps(self, steps: Floats) -> Floats:
        # The jitter restores each margin, but it weakens the correlations.
        return super().relative_steps(steps / np.exp(self.frame.loc)) if self.m > 1 else np.zeros(1)

    def before_rounding(self, steps: Floats) -> Elliptical:
        return self  # its jitter follows the fitted margins

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return super().labels(tuple(f"log({name})" for name in names))

    def logpdf(self, rows: Floats) -> Floats:
        logs = np.log(rows)
        return super().logpdf(logs) - logs.sum(axis=1)

    def likelihood(self, observed: Floats) -> Likelihood:
        # Jitter can take a value of several columns below 0, from where it is folded back.
        best = self.at_maximum(observed)
        return Likelihood(lambda rows: best.logpdf(rows if self.m == 1 else np.abs(rows)))

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        return np.exp(super().ppf(p, column))

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        return Estimable.portfolio(self, weights, draws)

    def rows(self, rng: np.random.Generator, n: int, given: Given) -> Floats:
        if not given:
            return super().rows(rng, n, given)
        if min(given.values()) <= 0:
            raise ValueError("the values in given must be positive, as a log-normal's are")
        return np.exp(super().rows(rng, n, {j: np.log(value) for j, value in given.items()}))

    def frozen(self, names: tuple[str, ...]) -> Any:
        return Estimable.frozen(self, names)


@dataclass(frozen=True)
class LogNormalFamily(Family):
    statistic = "elliptical"
    name = "log-normal"
    in_plain_words = "a bell curve once logs are taken"

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        return {} if (values >= 0).all() else None

    def holding(self, known: Mapping[str, Any]) -> Family:
        if not known:
            return self
        return UnivariateFamily("lognorm", "lognormal", {"loc": 0}).in_one_column(known)

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        sample = preparer.with_purpose(anchored=True, poles=(0,)).one(table)
        outside = (sample.recorded < 0) | (sample.values == 0)
        refuse_outside(sample.recorded, outside, "the lognormal distribution, above 0")
        return sample

    def jitter(self, sample: Sample, column: int) -> Jitter:
        from scipy import stats

        logs = np.log(np.abs(sample.values[:, column]))
        start = {"s": logs.std(), "loc": 0.0, "scale": np.exp(logs.mean())}
        return fitted_jitter(ScipyFamily(stats.lognorm), start, ("s", "scale"), sample, column)

    def in_scipy(self) -> UnivariateFamily:
        return UnivariateFamily("lognorm", "lognormal", {"loc": 0.0}, self.name)

    def restated(self, fit: NullFit, estimates: Parameters) -> NullFit:
        values = estimates.scalars
        frame = Frame(np.log([values["scale"]]), np.array([[values["s"]]]))
        return fit._replace(parameters=fit.parameters._replace(frame=frame))

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        logs = replace(sample, values=np.log(np.abs(sample.values)))
        fit = EllipticalFamily(Normal).fit(table, logs, request)
        of_logs = {each.name: getattr(fit.distribution, each.name) for each in fields(Elliptical)}
        return fit._replace(
            distribution=LogNormal(**of_logs),
            title=title_of("lognormal"),
            hypothesis="the data follow a lognormal distribution; parameters and departures refer"
            " to the logs",
        )
