"""Everything that running a test produced. Results, summaries and charts are made from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.blas import single_threaded_blas
from .adaptive import Scale, pvalue
from .case import Subject
from .null import Check, Component, Null

_ROUNDING_ERROR = 1e-9  # keeps a product such as 0.29 * 100 from falling short of a whole number


class Reading(NamedTuple):
    """One component of the data, beside its replicates."""

    component: Component
    value: float
    pvalue: float
    score: float  # about minus the log of the p-value, but with no ceiling
    departure: str
    doubt: float = 0.0  # the p-value of the check on that departure, if it has one

    def shows(self, alpha: float) -> bool:
        return max(self.pvalue, self.doubt) <= alpha


@dataclass(frozen=True, eq=False)
class Outcome:
    null: Null
    subject: Subject
    observed: np.ndarray  # the data, in the form of a replicate
    scale: Scale  # with the components of the data, and then of each replicate
    statistics: np.ndarray  # in the same order
    checks_directions: bool = False  # stored results from before there were checks keep their words

    @classmethod
    def of(cls, null: Null, subject: Subject, observed: np.ndarray, pool: np.ndarray) -> Outcome:
        scale = Scale(null.components, pool)
        statistics = np.array(combined(null, scale, pool))
        if subject.mass:  # no replicate has one, so its evidence is added for the data alone
            statistics[0] += subject.mass.surprise
        return cls(null, subject, observed, scale, statistics, null.method != "classic")

    @property
    def statistic(self) -> float:
        return float(self.statistics[0])

    @property
    def null_distribution(self) -> np.ndarray:
        replicates = self.statistics[1:]
        replicates.flags.writeable = False
        return replicates

    @property
    def n_resamples(self) -> int:
        return len(self.statistics) - 1

    @property
    def pvalue(self) -> float:
        return pvalue(self.null_distribution, self.statistic)

    def critical_value(self, alpha: float) -> float:
        rank = int(alpha * (self.n_resamples + 1) + _ROUNDING_ERROR)
        return float(np.sort(self.null_distribution)[-rank]) if rank else np.inf

    def statistics_of(self, components: np.ndarray) -> np.ndarray:
        """The statistic of further replicates, on the scale of this test's."""
        return combined(self.null, self.scale, components)

    def readings(self) -> list[Reading]:
        pool, readings = self.scale.pool, []
        scores = self.scale.scores(pool[0])
        for component, column, score in zip(self.scale.components, pool.T, scores, strict=True):
            value, replicates = column[0], column[1:]
            p, departure = pvalue(replicates, value), component.high
            if component.low:
                p = min(1.0, 2 * min(p, pvalue(-replicates, -value)))
                departure = component.low if score < 0 else component.high
            check = self._checks.get(component.name, Check(0.0))
            departure = check.departure or departure
            readings.append(Reading(component, value, p, abs(score), departure, check.pvalue))
        if mass := self.subject.mass:
            component = Component("point mass", f"a point mass: {mass.description}")
            least = 1 / len(self.statistics)
            readings.append(Reading(component, mass.share, least, mass.surprise, component.high))
        return readings

    @cached_property
    def _checks(self) -> dict[str, Check]:
        if not self.checks_directions or self.subject.mass:
            return {}
        data = self.subject.units.to_data(self.observed)
        with single_threaded_blas:
            return self.null.check_directions(self.observed, data, self.scale.pool)


def combined(null: Null, scale: Scale, components: np.ndarray) -> np.ndarray:
    """The statistic of each row of components."""
    return components[:, 0] if null.method == "classic" else scale.statistic(components)
