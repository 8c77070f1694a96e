"""One test of several groups, each with parameters of its own.

Every group is tested by itself. The groups are independent, so their first replicates together
are one replicate of the whole, and so are their second. No further simulation is needed.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._typing import Floats
from ..distributions.base import Distribution
from ..distributions.parameters import Parameters
from ..inputs.grouping import Grouping
from ..inputs.tables import Table
from ..presentation import wording
from ..presentation.notes import gathering_warnings, warn
from ..recording import Exact
from ..sampling import Independent
from ..simulation.study import current_study
from .adaptive_scores import tail_scores
from .options import TestOptions
from .outcome import Outcome
from .plan import Plan
from .source import Source
from .statistics import Component, Diagnostics, Statistic
from .statistics.base import Measures
from .subject import Subject

_WORST = Component("worst group", "lack of fit in at least one group", catch_all=True)
_TO_SPREAD = 1.349  # a normal's interquartile range


@dataclass(frozen=True, eq=False)
class Groups(Distribution):
    """A replicate has the rows of each group in turn, each in its own standard position."""

    labels: tuple[Any, ...]
    outcomes: tuple[Outcome, ...]

    @property
    def m(self) -> int:
        return self.outcomes[0].plan.distribution.m

    @property
    def key(self) -> tuple[Any, ...]:
        return "groups", len(self.labels)

    def describe(self) -> str:
        return f"{len(self.labels)} groups"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return np.concatenate([each.plan.draw(rng, count) for each in self.outcomes], axis=1)

    def split(self, stack: Floats) -> list[tuple[Outcome, Floats]]:
        ends = np.cumsum([each.plan.n for each in self.outcomes])[:-1]
        return list(zip(self.outcomes, np.split(stack, ends, axis=-2), strict=True))

    def to_data(self, stack: Floats) -> Floats:
        parts = [
            each.plan.distribution.to_data(own) + each.subject.origin
            for each, own in self.split(stack)
        ]
        return np.concatenate(parts, axis=-2)


class GroupedStatistic(Statistic):
    """Each component is ``sum(sqrt(n_g) z_g) / sqrt(n)``, where z_g is that of a group of n_g rows,
    standardised by its replicates. "worst group" is the largest of the groups' own scores.
    """

    def by_name(self, stack: Floats, source: Source[Groups]) -> Measures:
        groups = source.distribution
        measured = [
            each.plan.statistic.measure(own, each.plan) for each, own in groups.split(stack)
        ]
        statistics = [
            each.statistics_of(own) for each, own in zip(groups.outcomes, measured, strict=True)
        ]
        return _pooled(groups, measured, statistics)

    def diagnostics(self, source: Source[Groups]) -> Diagnostics:
        return _GroupDiagnostics(source)


class _GroupDiagnostics(Diagnostics):
    @property
    def _first(self) -> Diagnostics:
        return self.source.distribution.outcomes[0].plan.diagnostics

    @property
    def plots(self) -> tuple[str, ...]:
        return tuple({"qq"} & set(self._first.plots))

    @property
    def residual_name(self) -> str:
        return "standardised value" if self._are_signed else self._first.residual_name

    @property
    def _are_signed(self) -> bool:
        return self.source.distribution.m == 1 and self._first.signed_scores() is not None

    @property
    def groups(self) -> dict[Any, Any]:
        return dict(
            zip(self.source.distribution.labels, self.source.distribution.outcomes, strict=True)
        )

    def residuals(self, stack: Floats) -> Floats:
        found = []
        for each, own in self.source.distribution.split(stack):
            signed = each.plan.diagnostics.signed_scores() if self._are_signed else None
            found.append(signed.of(own) if signed else each.plan.diagnostics.residuals(own))
        return np.concatenate(found, axis=1)


def grouped_outcome(
    table: Table, by: Grouping, test: Callable[[Table, TestOptions], Outcome], checked: TestOptions
) -> Outcome:
    earlier = checked.earlier.plan.diagnostics.groups if checked.earlier else {}
    if checked.earlier and list(earlier) != by.labels:
        raise ValueError("null cannot be reused: it is not a test of the same groups")
    outcomes, notes = [], []
    if unlabelled := int(np.count_nonzero(by.codes < 0)):
        notes.append(wording.rows_omitted(unlabelled, len(by.codes)))
    count = checked.earlier.n_resamples if checked.earlier else checked.n_resamples
    token = current_study.set(None)  # or one group would take over the replicates of another
    try:
        for code, label in enumerate(by.labels):
            own = replace(
                checked,
                earlier=earlier.get(label),
                n_resamples=count,
                stops_early=False,
                exact=True,
            )
            outcomes.append(
                _of_one(table.of_rows(np.flatnonzero(by.codes == code)), label, test, own)
            )
            notes += [wording.in_group(str(label), note) for note in outcomes[-1].subject.notes]
    finally:
        current_study.reset(token)
    groups = Groups(tuple(by.labels), tuple(outcomes))
    found = _pooled(
        groups, [each.pool for each in outcomes], [each.statistics for each in outcomes]
    )
    first = outcomes[0].plan.statistic
    shared = {
        c.name: c._replace(locates="") for each in outcomes for c in each.plan.statistic.components
    }
    worst = _WORST._replace(weight=sum(component.weight for component in shared.values()))
    statistic = GroupedStatistic(first.method, first.ks, (*shared.values(), worst))
    n = sum(each.plan.n for each in outcomes)
    plan = Plan(groups, Independent(), Exact(), n, statistic)
    pool = np.column_stack([found[name] for name in statistic.names])
    return Outcome.of(
        plan,
        _subject(groups, n, tuple(notes)),
        np.vstack([each.observed for each in outcomes]),
        pool,
    )


def _of_one(
    table: Table, label: Any, test: Callable[[Table, TestOptions], Outcome], checked: TestOptions
) -> Outcome:
    try:
        with gathering_warnings() as warned:
            outcome = test(table, checked)
    except ValueError as fault:
        raise ValueError(f"group {label!r}: {fault}") from None
    for note, category in warned:
        warn(wording.in_group(str(label), note), category)
    return outcome


def _pooled(groups: Groups, measured: list[Floats], statistics: list[Floats]) -> Measures:
    n, found = sum(each.plan.n for each in groups.outcomes), dict[str, Any]()
    for outcome, own in zip(groups.outcomes, measured, strict=True):
        low, middle, high = np.nanquantile(outcome.pool, [0.25, 0.5, 0.75], axis=0)
        z = (own - middle) / np.where(high > low, (high - low) / _TO_SPREAD, np.inf)
        for name, column in zip(outcome.plan.statistic.names, z.T, strict=True):
            found[name] = found.get(name, 0) + np.sqrt(outcome.plan.n / n) * column
    pairs = zip(groups.outcomes, statistics, strict=True)
    return found | {
        _WORST.name: np.max([tail_scores(each.statistics, own) for each, own in pairs], axis=0)
    }


def _subject(groups: Groups, n: int, notes: tuple[Any, ...]) -> Subject:
    first, values = groups.outcomes[0].subject, dict[str, float]()
    for label, outcome in zip(groups.labels, groups.outcomes, strict=True):
        own = outcome.subject.parameters
        values |= {
            f"{label}: {name}": value for name, value in zip(own.labels, own.values, strict=True)
        }
    hypothesis = f"in each group, with parameters of its own, {first.general_hypothesis}"
    return Subject(f"{first.title} by group", hypothesis, first.names, n, notes, Parameters(values))
