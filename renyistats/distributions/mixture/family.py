"""Fitting a normal mixture to the data, ready for its test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Floats
from ...inputs import Sample, options
from ...inputs.tables import Table
from ...presentation import wording
from ..base import Family, FitRequest, NullFit, title_of
from ..parameters import Parameters
from . import selection
from .distribution import NormalMixture
from .powers import Powers

_MOST_USUAL_COLUMNS = 12  # with more, a second component costs about a hundred parameters
_MOST_HELD = 50  # components; a round limit, to catch a mistyped number


class _Tried(NamedTuple):
    criterion: float  # in the units of the data
    mixture: NormalMixture
    may_have_more: bool  # components


@dataclass(frozen=True)
class MixtureFamily(Family):
    """Each component has its own mean and covariance."""

    n_components: int | None = None  # None if it is to be chosen

    statistic = "mixture"
    name = "normal mixture"
    in_plain_words = "several bell curves together, as if from several groups"
    shape_options = ("n_components",)

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        n, m = values.shape
        return {} if m <= _MOST_USUAL_COLUMNS and selection.most_components(n, m) > 1 else None

    def holding(self, known: Mapping[str, Any]) -> Family:
        for key in known.keys() - self.shape_options:
            raise TypeError(f"only n_components of the {self.name} can be fixed; got {key!r}")
        count = known.get("n_components")
        return MixtureFamily(
            None if count is None else options.integer("n_components", count, 1, _MOST_HELD)
        )

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        most = selection.most_components(sample.n, sample.m)
        if (self.n_components or 1) > most:
            raise ValueError(
                f"n_components must be at most {most} for {sample.n:,} rows of this many columns;"
                f" got {self.n_components}"
            )
        _, mixture, may_have_more = self._best(table, sample)
        values = dict(zip(mixture.labels(sample.names), mixture.vector.tolist(), strict=True))
        return NullFit(
            mixture,
            mixture.to_standard(sample.values),
            title=title_of(self.name),
            hypothesis=f"the data follow {mixture.in_words(sample.names)}",
            parameters=Parameters(values),
            given=self.shape_options if self.n_components else (),
            notes=(wording.one_more_component(mixture.count + 1),) * may_have_more,
        )

    def restated(self, fit: NullFit, estimates: Parameters) -> NullFit:
        return fit._replace(parameters=estimates)

    def _best(self, table: Table, sample: Sample) -> _Tried:
        """Of the columns as they are, and with the powers that suit them whole or in components.

        A 0 rules out a log even if its row was excluded, as the fit would call it impossible.
        """
        x = sample.values
        is_positive = np.minimum(x.min(axis=0), np.nanmin(table.values, axis=0)) > 0
        plain, whole = (
            Powers.none(sample.m),
            Powers.likeliest(x, is_positive, np.ones((1, sample.n))),
        )
        tried = {powers: self._fitted(sample, powers) for powers in dict.fromkeys([plain, whole])}
        memberships = min(tried.values(), key=itemgetter(0)).mixture.memberships(x)
        if (within := Powers.likeliest(x, is_positive, memberships)) not in tried:
            tried[within] = self._fitted(sample, within)
        return min(tried.values(), key=itemgetter(0))

    def _fitted(self, sample: Sample, powers: Powers) -> _Tried:
        """Each power counts as a parameter in the criterion."""
        y = powers.forward(sample.values)
        z, frame = replace(sample, values=y).standardised(robust=False)
        found = selection.select(z, (y - frame.loc) / y.std(axis=0), self.n_components)
        jacobian = sample.n * frame.log_det - powers.log_slopes(sample.values).sum()
        cost = (
            found.criterion + 2 * float(jacobian) + selection.penalty(sample.n) * len(powers.moved)
        )
        return _Tried(cost, NormalMixture(found.components, frame, powers), found.may_have_more)
