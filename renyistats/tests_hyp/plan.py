"""The four parts of a test together, and whether one simulation can serve another test."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..distributions.base import Estimated
from ..simulation.engine import Experiment
from .source import Source
from .statistics import Diagnostics, Statistic

_SAME_NUMBER = 1e-6  # relative; above the rounding error of a sum of many draws
# Relative, or absolute near 0. It is above the error of a search, and a shape that is refitted to
# every replicate must move much further to change their distribution.
_SAME_ESTIMATE = 1e-3
_FEW_TIES = 0.2  # times the root of the rows; so many more ties, evenly jittered, move no entropy


class Key(NamedTuple):
    """Tests with one key ask the same question in the same way."""

    distribution: tuple[Any, ...]
    statistic: tuple[Any, ...]
    n: int

    def matches(self, other: Key, estimates_within: float = _SAME_ESTIMATE) -> bool:
        return _same(self, other, estimates_within)


@dataclass(frozen=True, eq=False)
class Plan(Source[Any]):
    statistic: Statistic

    @property
    def key(self) -> Key:
        return Key(self.distribution.key, self.statistic.key, self.n)

    def describe(self) -> str:
        return f"{self.distribution.describe()}, n = {self.n}, {self.statistic.describe()}"

    @property
    def replicates(self) -> Experiment:
        """What the engine runs: it draws replicates, and gives the components of each."""
        source, statistic = self.shortened(self.n // self.statistic.subsamples), self.statistic
        measure = partial(statistic.measure, source=source)
        return Experiment(statistic.values_handled(source), source.draw, measure)

    @property
    def diagnostics(self) -> Diagnostics:
        return self.statistic.diagnostics(self)

    def reusing(self, earlier: Plan) -> Plan | None:
        """This plan as it is if it takes over the replicates of `earlier`. None if it cannot.

        Beyond the key, the two must agree in what was learnt from their data: how the rows
        were ordered, and how coarsely they were recorded.
        """
        if not self.key.matches(earlier.key) or not self._is_recorded_like(earlier):
            return None
        if not self.distribution.is_like(earlier.distribution):
            return None
        sampling = self.sampling.in_place_of(earlier.sampling)
        statistic = self.statistic.in_place_of(earlier.statistic)
        return (
            replace(self, sampling=sampling, statistic=statistic)
            if sampling and statistic
            else None
        )

    def _is_recorded_like(self, other: Plan) -> bool:
        counts = (np.array(plan.recording.evenly_among) for plan in (self, other))
        distinct, others = (np.where(each, each, self.n) for each in counts)
        chance = np.sqrt(np.minimum(distinct, self.n - distinct))  # above its standard error
        if np.any(np.abs(distinct - others) > np.maximum(chance, _FEW_TIES * np.sqrt(self.n))):
            return False
        own, theirs = (plan.recording.relative_steps(plan.distribution) for plan in (self, other))
        if own is None or theirs is None:
            return self.recording.matches(other.recording)
        if np.allclose(own, theirs, rtol=_SAME_NUMBER, atol=0):  # as on another machine
            return True
        # Rounding and jitter each add step² / 12 to a variance, whose error falls as 1 / sqrt(n).
        difference = np.max(np.abs(own**2 - theirs**2)) / 12 * np.sqrt(self.n)
        return bool(difference <= self.statistic.rounding_tolerance)


def _same(first: Any, second: Any, within: float) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(partial(_same, within=within), first, second))
    if isinstance(first, float) and isinstance(second, float):
        if isinstance(first, Estimated):
            return math.isclose(first, second, rel_tol=within, abs_tol=within)
        return math.isclose(first, second, rel_tol=_SAME_NUMBER)
    return bool(first == second)
