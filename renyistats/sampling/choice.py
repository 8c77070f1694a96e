"""Whether rows are to be taken as a series, and what to tell the user either way."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from .._typing import Floats
from ..inputs import Sample
from ..presentation import wording
from ..presentation.dialects import option
from ..presentation.notes import Note, warn
from ..simulation.study import current_study
from . import screening
from .base import Independent, Sampling
from .clusters import ExchangeableRows
from .effective_size import EffectiveSizes
from .series import Series, describe
from .series.process import WORTH_NAMING, central

_FEWEST_ROWS = 10  # below that no dependence could be fitted, or seen
_SHORT = 30  # the effective sample size below which sizes slip, in benchmarks/simulations/series.py
_ROWS_PER_COLUMN = 6  # the fewest at which sizes were measured there
# Many columns measure a series' volatility precisely, and fewer rows cannot show how it wanders.
_MANY_COLUMNS, _BRIEF = 8, 150
_MOST_DESCRIBED = 2  # series in one note, the most dependent first


class Run(NamedTuple):
    """Rows in the order in which the user gave them."""

    argument: str
    sample: Sample


class RowOrder(NamedTuple):
    """What it takes to find out whether the order of the rows matters, and to allow for it."""

    runs: Sequence[Run]
    standardised: Callable[[], Sequence[Floats]]  # the rows of each run, for `describe`
    scheme: Callable[[Sequence[Series]], Sampling] = itemgetter(0)  # from their descriptions
    harmless: int = 0  # so many runs may be dependent, and independent sampling still hold
    clusters: Sampling | None = None  # in place of a series, if the rows come in clusters
    may_be_clusters: bool = False  # whether the test could have been told of those
    shows_order: bool = True  # False if something else makes neighbouring rows look dependent

    @classmethod
    def of_one(cls, sample: Sample, standardised: Callable[[], Floats]) -> RowOrder:
        clusters = (
            None
            if sample.clusters is None
            else ExchangeableRows.of(sample.clusters, standardised())
        )
        return cls([Run("x", sample)], lambda: [standardised()], clusters=clusters)

    def is_serial(self, serial: bool | None) -> bool:
        """What the user asked for, or else whether the data were declared to be a time series."""
        if self.clusters and serial:
            raise ValueError(f"the rows can be clusters or {option('serial', True)}, but not both")
        if self.clusters or not self.runs:
            return False
        shortest = min(run.sample.n for run in self.runs)
        if serial is None:
            return any(run.sample.is_series for run in self.runs) and shortest >= _FEWEST_ROWS
        if serial and not all(run.sample.has_order for run in self.runs):
            raise ValueError(
                f"{option('serial', True)} needs the order of the rows, which CensoredData loses"
            )
        if serial and shortest < _FEWEST_ROWS:
            raise ValueError(
                f"{option('serial', True)} needs at least {_FEWEST_ROWS} rows; got {shortest}"
            )
        return serial

    def sampling(self, serial: bool | None, *, screen: bool) -> tuple[Sampling, list[Note]]:
        """With notes on it. If `screen`, rows that are taken as independent are checked."""
        if not self.is_serial(serial):
            is_screened = screen and self.shows_order and not self.clusters
            return self.clusters or Independent(), self._suspicions() if is_screened else []
        pairs = zip(self.standardised(), self.runs, strict=True)
        found = [describe(z, run.sample.places, run.sample.values) for z, run in pairs]
        sizes = [EffectiveSizes.of(sample.values, sample.places) for _, sample in self.runs]
        return self.scheme(found), [self._described(found, sizes), *self._caveats(sizes)]

    def _suspicions(self) -> list[Note]:
        """Warn once if more than `harmless` of the runs do not look like independent rows."""
        if len(self.runs) <= self.harmless or not all(run.sample.has_order for run in self.runs):
            return []
        signs = [(run, screening.sign_of_dependence(run.sample.recorded)) for run in self.runs]
        found = [(run, sign) for run, sign in signs if sign]
        if len(found) <= self.harmless:
            return []
        run, sign = found[0]
        wanders = sign.kind != "sorted" and any(
            each.walks for each in screening.wandering_columns(run.sample.recorded)
        )
        note = wording.rows_look_dependent(run.argument, *sign, wanders, self.may_be_clusters)
        if study := current_study.get():  # among many samples, a few fail the check by chance
            study.suspicions.append(note)
            return [note]
        return [warn(note)]

    def _described(self, found: Sequence[Series], sizes: Sequence[EffectiveSizes]) -> Note:
        described = [
            (run.argument if len(found) > 1 else "", each.n, _kinds(each), *own)
            for run, each, own in zip(self.runs, found, sizes, strict=True)
        ]
        described.sort(key=lambda each: min(each[3:]) / each[1])
        return wording.taken_as_series(tuple(described[:_MOST_DESCRIBED]))

    def _caveats(self, sizes: Sequence[EffectiveSizes]) -> list[Note]:
        for run in self.runs:
            if note := screening.note_on_wandering(*run):
                return [warn(note)]
        samples = [run.sample for run in self.runs]
        if any(min(own) < min(_SHORT, s.n / 2) for own, s in zip(sizes, samples, strict=True)):
            return [wording.series_is_short()]
        if any(sample.n < _ROWS_PER_COLUMN * sample.m for sample in samples):
            return [wording.series_is_wide(_ROWS_PER_COLUMN)]
        is_brief = any(sample.n < _BRIEF and sample.m >= _MANY_COLUMNS for sample in samples)
        return [wording.series_is_brief(_BRIEF)] if is_brief else []


def _kinds(series: Series) -> tuple[str, ...]:
    kinds = []
    if series.has_persistent_levels:
        kinds.append("positive autocorrelation")
    elif central(replace(series, own=None).inflation.products) > WORTH_NAMING:
        kinds.append("oscillating autocorrelation")
    volatilities = [(series.shares, series.persistences), *([series.own[1:]] if series.own else [])]
    clustering = np.max([2 * shares * each / (1 - each) for shares, each in volatilities], axis=0)
    if 1 + central(clustering) > WORTH_NAMING:
        kinds.append("volatility clustering")
    return tuple(kinds)
