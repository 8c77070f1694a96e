"""Fitting a copula to the ranks of the data, ready for its test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from ..._typing import Floats
from ...inputs import Preparer, Sample, checks, options
from ...inputs.tables import Table
from ...presentation import wording
from ...presentation.dialects import option
from ..base import Family, FitRequest, NullFit, title_of
from ..parameters import Parameters
from ..ranks import TiePattern, pseudo_observations, untied_ranks
from . import pseudo_likelihood
from .distribution import Copula
from .pseudo_likelihood import PRECISELY, SMALLEST_DF

_MOST_USUAL_COLUMNS = 50  # `compare_laws` chooses a margin for each, which takes its time
_FEWEST_ROWS = 15  # with fewer, most rows may have equal ranks, and the likelihood no maximum


@dataclass(frozen=True)
class CopulaFamily(Family):
    """Any continuous margins and any correlations."""

    is_student: bool
    df: float | None = None  # None if it is to be fitted
    margins: Any = None  # as the user named them, for a fit

    statistic = "copula"

    @property
    def name(self) -> str:
        return f"{'Student' if self.is_student else 'normal'} copula"

    @property
    def in_plain_words(self) -> str:
        extremes = "often" if self.is_student else "seldom"
        return f"columns with shapes of their own, whose extremes {extremes} come together"

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        return {} if 1 < values.shape[1] <= _MOST_USUAL_COLUMNS else None

    def holding(self, known: Mapping[str, Any]) -> CopulaFamily:
        """The margins are no part of a test, which is of ranks."""
        allowed = ["df", "margins"] if self.is_student else ["margins"]
        for key in known.keys() - allowed:
            raise TypeError(f"the {self.name} takes only {' and '.join(allowed)}; got {key!r}")
        df = None if known.get("df") is None else options.positive("df", known["df"])
        if df is not None and df < SMALLEST_DF:
            raise ValueError(f"df must be at least {SMALLEST_DF:g} for a copula; got {df:g}")
        return replace(self, df=df, margins=known.get("margins"))

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        self.check_columns(table)
        sample = replace(preparer, needs_density=False).for_ranking(table)
        ties = TiePattern.of(sample.recorded)
        self.check_ranks(table._replace(values=sample.recorded))
        notes = sample.notes
        if ties.tied.any():
            if preparer.ties == "raise":
                raise ValueError(
                    f"{table.label(int(ties.tied.argmax()))} has tied values, which"
                    f" {option('ties', 'raise')} forbids; {option('ties', 'auto')} would allow for"
                    " them"
                )
            notes = (*notes, wording.ranks_tied(int(ties.tied.sum()), sample.recorded.size))
        values = pseudo_observations(untied_ranks(sample.recorded))
        return replace(sample, values=values, notes=notes, is_ranked=True)

    def check_columns(self, table: Table) -> None:
        if table.values.shape[1] < 2:
            raise ValueError(f"the {self.name} is for two columns or more; x has one")

    def check_ranks(self, table: Table) -> None:
        from scipy import stats

        checks.check_rows(table)
        if self.is_student and len(table.values) < _FEWEST_ROWS:
            raise ValueError(
                f"x has too few rows for the {self.name}: {len(table.values)}, where at least"
                f" {_FEWEST_ROWS} are needed"
            )
        constant = np.ptp(table.values, axis=0) == 0
        scores = special.ndtri(stats.rankdata(table.values, axis=0) / (len(table.values) + 1))
        try:
            checks.check_rank(table._replace(values=np.where(constant, table.values, scores)))
        except ValueError as fault:
            raise ValueError(f"{'' if constant.any() else 'in its ranks, '}{fault}") from None

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        copula = self.fitted_to(sample.recorded).before(TiePattern.of(sample.recorded))
        clause = f"the data follow a {self.name}"
        if self.is_student:
            stated = f"df = {copula.df:.4g}"
            clause += f" (fitted {stated})" if copula.free else f" with {stated}"
        return NullFit(
            copula,
            sample.values,
            title=title_of(self.name),
            hypothesis=f"{clause}, whatever their margins",
            parameters=self.parameters_of(copula, sample.names),
            given=("df",) * (self.df is not None),
        )

    def parameters_of(self, copula: Copula, names: tuple[str, ...]) -> Parameters:
        labels = copula.labels(names, self.is_student)
        values = zip(labels, [copula.df, *copula.correlations.tolist()], strict=True)
        return Parameters({label: value for label, value in values if label})

    def fitted_to(self, recorded: Floats) -> Copula:
        """As the ranks are, with their ties broken. `Copula.before` allows for the ties."""
        df = self.df if self.is_student else np.inf
        found = pseudo_likelihood.fit(untied_ranks(recorded)[None], df, PRECISELY)
        (departure,) = found.departures
        fitted = df or (1 / departure if departure else np.inf)
        return Copula(found.correlations[0], fitted, df is None)
