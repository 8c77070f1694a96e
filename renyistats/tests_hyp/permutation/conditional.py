"""Preparing the test of independence given other variables."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core.blas import single_threaded_blas
from ...core.frames import centre_and_spread
from ...inputs import Sample
from ...inputs.categories import groups_of
from ...presentation import wording
from ...presentation.notes import warn
from ...recording import Exact
from ...sampling import Independent, RowOrder, Run, SeriesPairings
from ..options import TestOptions
from ..outcome import Outcome
from ..plan import Plan
from ..runner import run
from ..statistics.entropy import default_orders
from ..subject import Subject
from .arrangements import LocalPairings
from .conditional_statistic import ConditionalStatistic
from .groups import contrasts, with_labels
from .ranks import leading_directions, whitened
from .regression import Smoother

_STRATUM = 6  # the fewest near rows to shuffle among; one row in so many stays where it is
_OUTLYING = 6  # spreads, beyond which values are compressed before a regression
_LEAST_SIZE = 0.1  # of the mean residual; keeps the log of a size from running off
_MOST_MODIFIERS = 8
_MOSTLY_ALONE = 0.5  # of the rows
_ALL_EXPLAINED = 1e-7  # of a spread; what is left is then rounding error


class Conditioning(NamedTuple):
    z: Floats  # the given measurements, standardised
    groups: Ints  # the number of each row's combination of the given labels

    @classmethod
    def on(cls, given: Sample) -> Conditioning:
        has_measurements = len(given.labelled) < given.m
        z = whitened(_compressed(given)) if has_measurements else np.empty((given.n, 0))
        return cls(z, groups_of(given.kinds())[0])

    def smoother(self, responses: Floats) -> Smoother:
        return Smoother.of(self.z, self.groups, responses)

    @property
    def strata(self) -> Ints:
        return _strata(self.z, self.groups)


@single_threaded_blas
def conditional_outcome(samples: list[Sample], checked: TestOptions) -> Outcome:
    x, y, given = samples
    conditioning = Conditioning.on(given)
    z, groups = conditioning
    alone = float(np.mean(np.bincount(groups)[groups] == 1))
    notes = [warn(wording.rows_alone(alone))] if alone > _MOSTLY_ALONE else []
    smoother = conditioning.smoother(np.hstack([_compressed(x)[:, :2], _compressed(y)[:, :2]]))
    of_each = (_features(sample, smoother, checked.rng) for sample in (x, y))
    points, levels, spreads = map(list, zip(*of_each, strict=True))

    # It is the order in what the regression leaves that matters.
    runs = [
        Run(argument, replace(sample, values=own, recorded=own, names=sample.names[: own.shape[1]]))
        for argument, sample, own in zip("xy", (x, y), points, strict=True)
    ]
    order = RowOrder(
        runs,
        standardised=lambda: list(map(leading_directions, points)),
        scheme=lambda _: SeriesPairings(np.tile(np.arange(x.n), (2, 1)), 0, (None, None)),
        harmless=1,
    )
    strata, request = conditioning.strata, checked.request
    ks, nominal = default_orders(request, x.n), bool(x.labelled or y.labelled)
    stays_local = not order.is_serial(checked.serial_or_inherited)
    statistic = ConditionalStatistic(
        request.method,
        ks,
        ConditionalStatistic.components_for(request, ks, nominal=nominal, stays_local=stays_local),
        nominal=nominal,
        points=points,
        levels=levels,
        spreads=spreads,
        modifiers=np.hstack([z, contrasts(given), np.zeros((x.n, 1))])[:, :_MOST_MODIFIERS],
    )
    pairings = LocalPairings(with_labels(x), with_labels(y), with_labels(given), strata)
    plan = Plan(pairings, Independent(), Exact(), x.n, statistic)
    hypothesis = f"x and y are independent given {', '.join(given.names)}"
    subject = Subject.of(x, "Conditional independence test", hypothesis, names=x.names + y.names)
    return run(plan, np.arange(x.n)[None], subject.noting(*notes), order, checked)


def _compressed(sample: Sample) -> Floats:
    """The columns that are measurements, with far values compressed but straight lines kept."""
    values = np.delete(sample.values, list(sample.labelled), axis=1)
    values = values[:, np.ptp(values, axis=0) > 0]
    centre, spread = centre_and_spread(values)
    z = (values - centre) / (_OUTLYING * spread)
    return np.sign(z) * np.where(np.abs(z) > 1, 1 + np.log(np.maximum(np.abs(z), 1)), np.abs(z))


def _features(sample: Sample, smoother: Smoother, rng: np.random.Generator) -> tuple[Floats, ...]:
    """What the given variables leave of a block: its points, its levels and its spreads."""
    values = _compressed(sample)
    residuals = smoother.residuals(values)
    if (residuals.std(axis=0) < _ALL_EXPLAINED * values.std(axis=0)).any():
        raise ValueError("a column of x or y is a function of the given variables; leave it out")
    # A wide spread in one place would otherwise drown the rest.
    sizes = np.log(np.abs(residuals) + _LEAST_SIZE * np.abs(residuals).mean(axis=0))
    scores = _normal_scores(residuals * np.exp(smoother.residuals(sizes) - sizes), rng)
    labels = smoother.residuals(contrasts(replace(sample, atoms=frozenset())))
    levels = np.hstack([smoother.residuals(scores), labels])
    spreads = smoother.residuals(np.abs(scores))
    codes = _normal_scores(sample.values[:, sorted(sample.labelled)], rng)
    return whitened(np.hstack([scores, codes])), whitened(levels), whitened(spreads)


def _normal_scores(values: Floats, rng: np.random.Generator) -> Floats:
    ranks = np.lexsort([rng.random(values.T.shape), values.T]).argsort(axis=1).T
    return special.ndtri((ranks + 0.5) / len(values))


def _strata(z: Floats, groups: Ints) -> Ints:
    """Halve each group along its widest column, again and again, into strata of near rows."""
    if not z.shape[1]:
        return groups
    strata, count = np.empty(len(z), dtype=int), 0
    waiting = np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
    while waiting:
        rows = waiting.pop()
        if len(rows) < 2 * _STRATUM:
            strata[rows], count = count, count + 1
        else:
            along = z[rows, z[rows].var(axis=0).argmax()]
            waiting += np.array_split(rows[np.argsort(along, kind="stable")], 2)
    return strata
