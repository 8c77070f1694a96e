"""What is done about ties: first to copies, then to point masses, then to rounding."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

import numpy as np

from ..._typing import Bools, Floats, Ints, Ties
from ...presentation import wording
from ...presentation.dialects import option
from ...presentation.notes import Note
from .. import categories
from . import jittering
from .bulk import masses_to_fit
from .copies import Copies, could_be_copies, find_copies, thinning_interval
from .masses import Mass, every_value, masses_in_column, masses_in_rows, rows_of
from .purpose import Use
from .repeats import Repeats
from .request import Request
from .steps import ColumnSteps, read_column
from .treated import EndMass, PointMass, Treated

POLICIES = get_args(Ties)

# Up to this share of the rows, point masses are accidents of recording, such as holidays and codes
# for "missing". Beyond it they are part of the distribution.
_ACCIDENTAL = 0.05


def treat(values: Floats, request: Request) -> Treated:
    """Apply the policy. Rows end up distinct, unless the purpose needs no neighbours."""
    policy, purpose = request.policy, request.purpose
    keeps_rows = policy in ("dither", "raise") or purpose.keeps_rows
    has_copies = not keeps_rows and request.may_hold_copies and could_be_copies(values, request)
    ties_stay = purpose.by_ranks and policy not in ("drop", "raise")
    if ties_stay and not has_copies:
        return Treated(values, values, None, [None] * values.shape[1])
    treatment = _Treatment(values, request)
    if has_copies:
        treatment.treat_copies()
    if ties_stay:
        return treatment.result
    treatment.jitter_labels()
    if not any(treatment.columns):
        return treatment.result
    if policy == "raise":
        treatment.refuse()
        return treatment.result
    if keeps_rows or (purpose.use is Use.REARRANGE and policy != "drop"):
        treatment.name_what_stays()
    elif not treatment.treat_masses() and policy == "drop":
        treatment.keep_one_copy()
        return treatment.result
    repeat = bool(treatment.repeats)
    jittering.jitter(treatment.result, treatment.columns, repeat, treatment.evidence, request)
    return treatment.result


def without_copies(values: Floats, request: Request) -> tuple[Ints | None, list[Note]]:
    """The first stage alone: the rows that are left, or None for all. NaN counts as a value."""
    first = values[:, 0]
    if request.policy in ("dither", "raise") or request.purpose.keeps_rows:
        return None, []
    if len(np.unique(first, equal_nan=True)) == len(first):
        return None, []
    beyond = 2 * np.nanmax(values, axis=0) - np.nanmin(values, axis=0)
    treatment = _Treatment(np.where(np.isnan(values), beyond, values), request)
    treatment.treat_copies()
    return treatment.result.rows, treatment.result.findings


class _Treatment:
    """The data as they stand after each stage, with what has been found so far."""

    def __init__(self, values: Floats, request: Request) -> None:
        self.request, self.policy, self.purpose = request, request.policy, request.purpose
        self.result = Treated(values, values, None, [None] * values.shape[1])
        self.evidence: list[Mass] = []
        self.columns = self._read(values)
        self.repeats = Repeats.of(values, self.columns)
        few = tuple(
            (request.labels[j], len(column.levels.values))
            for j, column in enumerate(self.columns)
            if column and column.levels.few and j not in request.labelled
        )
        if few and self.purpose.use is not Use.REARRANGE:
            self.result.cautions.append(wording.few_values(few))

    def treat_copies(self) -> None:
        result, n = self.result, len(self.result.values)
        copies = self.repeats and find_copies(result.values, self.columns, self.repeats, self._read)
        if not copies:
            return
        if copies.cause == "file":
            times = round(n / len(copies.weights))
            result.findings.append(wording.entered_again(times, self.request.argument))
            self._drop_copies(copies.kept)
        elif self.purpose.weighs_copies:
            result.findings.append(wording.copies_weighed(len(copies.weights), n))
            self._keep(copies.kept)
            result.weights = copies.weights
        elif copies.cause == "chain":
            self._thin(copies)
        else:
            self._drop_copies(copies.unweighted, beyond_rounding=True)

    def jitter_labels(self) -> None:
        """Ties among labels need no note, and their jitter leaves every row distinct."""
        if labelled := list(self.request.labelled):
            self.result.values = categories.jittered(self.result.values, labelled, self.request.rng)
            self.columns = [None if j in labelled else each for j, each in enumerate(self.columns)]
            self.repeats = None

    def refuse(self) -> None:
        values, request = self.result.values, self.request
        coarse = jittering.coarse_columns(self.columns, len(values), request)
        repeating = self.repeats or jittering.repeating_columns(values, self.columns, request)
        if repeating or coarse:
            what = "rows are repeated" if repeating else f"{request.labels[min(coarse)]} is rounded"
            raise ValueError(
                f"{what}, which {option('ties', 'raise')} forbids; {option('ties', 'auto')} would"
                " allow for that"
            )

    def name_what_stays(self) -> None:
        if masses := _without_covered_rows(self._masses()):
            self.result.staying = masses
            note = wording.masses_jittered(self._named(masses), self.request.argument)
            self.result.findings.append(note)

    def treat_masses(self) -> bool:
        """Exclude them, or keep them to fit or as evidence. Returns whether there were any."""
        result, masses, n = self.result, self._masses(), len(self.result.values)
        if not masses:
            return False
        if self.policy != "drop" and self.purpose.use is Use.FIT:
            masses = self._without_those_fitted(masses)
        elif self.policy != "drop" and rows_of(masses, n).mean() > _ACCIDENTAL:
            masses = self._without_harmless(masses)
        masses = _without_covered_rows(masses)
        rows, named = rows_of(masses, n), self._named(masses)
        result.end_masses = tuple(
            EndMass(mass.column, mass.end, mass.value[0], mass.size)
            for mass in masses
            if mass.end and mass.column is not None
        )
        if self._masses_are_evidence() and rows.mean() > _ACCIDENTAL:
            surprise = sum(mass.surprise for mass in masses)
            result.mass = PointMass(wording.masses_in_words(named), rows.mean(), surprise)
            result.findings.append(wording.masses_kept(named, float(rows.mean())))
            self.evidence = masses
        elif masses:
            result.excluded = wording.masses_in_words(named)
            rest = n - int(rows.sum())
            result.findings.append(wording.masses_excluded(named, rest, self.request.argument))
            self._keep(~rows)
        return True

    def keep_one_copy(self) -> None:
        values = self.result.values
        keep = np.ones(len(values), dtype=bool)
        for block in (slice(None), *(self.request.blocks if self.request.distinct else ())):
            if repeats := Repeats.of(values[keep, block], self.columns[block]):
                keep[keep] = repeats.keeping(np.ones_like(repeats.copies))
        if not keep.all():
            self._drop_copies(keep)

    def _read(self, values: Floats) -> list[ColumnSteps | None]:
        # Clumps without ties matter only to a test, which would take them for a departure.
        thorough = self.purpose.use is Use.TEST_A_DISTRIBUTION and self.policy != "raise"
        return [
            read_column(column, self.request.epsilon, thorough=thorough, step=step)
            for column, step in zip(values.T, self.request.steps, strict=True)
        ]

    def _keep(self, keep: Bools) -> None:
        """Drop the other rows, and read what is left afresh."""
        result, argument = self.result, self.request.argument
        result.values, result.recorded = result.values[keep], result.recorded[keep]
        result.rows = np.flatnonzero(keep) if result.rows is None else result.rows[keep]
        result.weights = None if result.weights is None else result.weights[keep]
        if len(result.values) < 2:
            raise ValueError(f"{argument} has no rows to work on apart from {result.excluded}")
        self.columns = self._read(result.values)
        self.repeats = Repeats.of(result.values, self.columns)

    def _drop_copies(self, keep: Bools, beyond_rounding: bool = False) -> None:
        count = int(np.count_nonzero(~keep))
        self.result.findings.append(wording.copies_dropped(count, len(keep), beyond_rounding))
        self._keep(keep)

    def _thin(self, chain: Copies) -> None:
        every, n = thinning_interval(self.result.values), len(chain.kept)
        runs, keep = np.cumsum(chain.kept)[::every], np.zeros(n, dtype=bool)
        keep[::every] = np.diff(runs, prepend=0) > 0
        self.result.findings.append(wording.chain_thinned(every, int(keep.sum()), n))
        self._keep(keep)

    def _masses_are_evidence(self) -> bool:
        is_test = self.purpose.use is Use.TEST_A_DISTRIBUTION
        return is_test and self.policy not in ("drop", "dither")

    def _all_few(self) -> bool:
        return all(column.levels.few for column in self.columns if column)

    def _masses(self) -> list[Mass]:
        """Those of whole rows, and then those that the other rows show in single columns."""
        values, columns = self.result.values, self.columns
        masses = []
        if self.repeats and len(columns) > 1 and not self._all_few():
            masses = masses_in_rows(values, self.repeats)
        if masses:
            columns = self._read(values[~rows_of(masses, len(values))])
        is_evidence = self._masses_are_evidence()
        for j, column in enumerate(columns):
            if column:
                found = every_value(j, values[:, j], column) if is_evidence else []
                masses += found or masses_in_column(j, values[:, j], column, self.purpose.poles)
        return masses

    def _without_those_fitted(self, masses: list[Mass]) -> list[Mass]:
        if kept := masses_to_fit(self.result.values, masses):
            is_large = any(mass.rows.mean() > _ACCIDENTAL for mass in kept)
            notes = self.result.findings if is_large else self.result.remarks
            notes.append(wording.masses_fitted(self._named(kept)))
        return [mass for mass in masses if not any(mass is each for each in kept)]

    def _without_harmless(self, masses: list[Mass]) -> list[Mass]:
        """A rare value amid one of several columns, such as a stale price, leaves rows distinct.

        Together such values may touch a good part of the rows, which are then left in.
        """
        if len(self.columns) == 1:
            return masses
        harmless: list[Mass] = []
        others: list[Mass] = []
        whole_rows = rows_of([mass for mass in masses if mass.column is None], len(masses[0].rows))
        for mass in masses:
            is_harmless = mass.inside and np.mean(mass.rows & ~whole_rows) <= _ACCIDENTAL
            (harmless if is_harmless else others).append(mass)
        if harmless:
            self.result.remarks.append(wording.masses_left_in(self._named(harmless)))
        return others

    def _named(self, masses: Sequence[Mass]) -> wording.Masses:
        found, labels = [], self.request.labels
        for mass in sorted(masses, key=lambda mass: -mass.size):
            label = None if mass.column is None or len(labels) == 1 else labels[mass.column]
            origin = np.broadcast_to(self.request.origin, len(labels))
            value = mass.value + (origin if mass.column is None else origin[[mass.column]])
            found.append((mass.size, label, tuple(value.tolist())))
        return tuple(found)


def _without_covered_rows(masses: list[Mass]) -> list[Mass]:
    """A row such as (0, 0) needs no mention if the zeros of its columns are named."""
    in_columns = [mass for mass in masses if mass.column is not None]
    if not in_columns:
        return masses
    covered = rows_of(in_columns, len(masses[0].rows))
    return [mass for mass in masses if mass.column is not None or not covered[mass.rows].all()]
