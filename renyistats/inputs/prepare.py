"""The one road from a user's data to samples that the estimators can trust."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np

from .._typing import Bools, Floats, Ints, NanPolicy, Ties
from .._warnings import TiesWarning
from ..presentation import wording
from ..presentation.dialects import option
from ..presentation.notes import Note, warn
from . import categories, checks, grouping, options
from .matching import matched, paired
from .sample import Sample
from .tables import Table, as_table
from .ties import POLICIES, Purpose, Request, Treated, Use, treat, treat_cells, without_copies

_ROWS_PER_COLUMN = 4  # with fewer, even a covariance is mostly noise
_FAR = 1e8  # ranges from 0, where a double has only half its digits left for the jitter
_FEW_SHARED = 0.05  # of the repeated rows; so many may be in both samples by accident
_FEWEST_TO_REARRANGE = 2  # so that each row has a neighbour


@dataclass(frozen=True)
class Preparer:
    """The policies under which data are prepared."""

    nan_policy: NanPolicy
    ties: Ties
    rng: np.random.Generator
    purpose: Purpose = field(default_factory=Purpose)
    estimating: bool = False  # an estimate, unlike a p-value, is biased in high dimension
    needs_density: bool = True  # if not, columns may be constant, collinear or very many
    period: Any = None  # as the user gave it, for all the columns in turn
    takes_labels: bool = False  # categories, text, and true or false
    finds_discrete: bool = False  # whether codes and point masses are discrete parts too
    step: options.Step = None  # as the user gave it, for all the columns in turn
    takes_incomplete: bool = False  # censored values, and missing ones if the policy keeps them

    def __post_init__(self) -> None:
        options.choice("nan_policy", self.nan_policy, get_args(NanPolicy))
        options.choice("ties", self.ties, POLICIES)
        if self.nan_policy == "available" and not self.takes_incomplete:
            raise checks.cannot_use_available("this function")

    def with_purpose(self, **changes: Any) -> Preparer:
        return replace(self, purpose=replace(self.purpose, **changes))

    def one(self, x: Any) -> Sample:
        tables, notes = self._complete([self.table(x, "x")])
        if tables[0].sides is not None or self._has_gaps(tables[0]):
            return _announced(*self._incomplete(tables[0], notes))
        (sample,), treated = self._treated(tables, notes)
        return _announced(sample, treated)

    def as_recorded(self, x: Any) -> Sample:
        """For a discrete distribution, whose ties need no treatment."""
        (table,), notes = self._complete([self.table(x, "x")])
        return _untreated(table, notes)

    def for_ranking(self, x: Any) -> Sample:
        """Ranks need no jitter, and a point mass is one more tie. Only copies of rows matter."""
        (table,), notes = self._complete([self.table(x, "x")])
        kept = self._without_copies(table, notes)
        return replace(_untreated(kept, notes), lost_rows=len(kept.values) < len(table.values))

    def two(self, x: Any, y: Any) -> tuple[Sample, Sample]:
        """Two samples of the same variables. The first carries the notes of both."""
        tables = self.matched(x, y)
        if hasattr(self.step, "keys"):  # only one of the two need have the names
            names = tables[0].given_names or tables[1].names
            return replace(self, step=options.steps(self.step, names)).two(*tables)
        (one, notes), (other, more) = (self._complete([table]) for table in tables)
        codes = self._codes([one[0]._replace(values=np.vstack([one[0].values, other[0].values]))])
        (first,), of_first = self._treated(one, notes, codes=codes)
        (second,), of_second = self._treated(other, more, codes=codes, origin=first.origin)
        first = replace(first, notes=tuple(dict.fromkeys(first.notes + second.notes)))
        return _announced(first, of_first, of_second), second

    def pooled(
        self, x: Any, y: Any, cluster: tuple[Any, Any] | None = None
    ) -> tuple[Sample, Bools]:
        """Two samples as one, so that their rows stay exchangeable, and which rows are x's."""
        first, second = self.matched(x, y)
        first, second = _in_clusters([first, second], cluster, self.nan_policy != "raise")
        (first,), notes = self._complete([first])
        (second,), more = self._complete([second])
        if not _share_repeated_rows(first.values, second.values):
            first, second = self._without_copies(first, notes), self._without_copies(second, more)
        values = np.vstack([first.values, second.values])
        epsilon = max(first.epsilon, second.epsilon)
        rows = np.append(first.places, first.places[-1] + 1 + second.places)
        names, is_series = (
            first.given_names or second.given_names,
            first.is_series or second.is_series,
        )
        both = Table("x and y", values, names, epsilon, is_series, rows, levels=first.levels)
        if first.clusters is not None and second.clusters is not None:
            both = both._replace(clusters=np.append(first.clusters, second.clusters))
        in_first = np.arange(len(values)) < len(first.values)
        (sample,), treated = self._treated([both], notes + more, may_hold_copies=False)
        sample = _announced(replace(sample, names=both.given_names or first.names), treated)
        return sample, in_first if treated.rows is None else in_first[treated.rows]

    def paired(
        self, blocks: Mapping[str, Any], *, distinct: bool, cluster: Any = None
    ) -> list[Sample]:
        """Blocks of columns measured on the same rows, each free of repeats if `distinct`.

        The first carries the notes.
        """
        tables = [self.table(data, argument) for argument, data in blocks.items()]
        if cluster is not None:
            tables[:1] = _in_clusters(tables[:1], (cluster,), self.nan_policy != "raise")
        tables = paired(tables)
        (first, *others), treated = self._treated(*self._complete(tables), distinct)
        return [_announced(first, treated), *others]

    def columns(self, x: Any, *, distinct: bool, cluster: Any = None) -> list[Sample]:
        """Each column as a block of its own, so that one may well determine another."""
        table = self.table(x, "x")
        blocks = {
            name: table.part([j])._replace(given_names=(name,))
            for j, name in enumerate(table.names)
        }
        return self.paired(blocks, distinct=distinct, cluster=cluster)

    def table(self, data: Any, argument: str) -> Table:
        table = self._converted(data, argument)
        _check_labels(table)
        return table

    def matched(self, x: Any, y: Any) -> tuple[Table, Table]:
        tables = matched(self._converted(x, "x"), self._converted(y, "y"))
        _check_labels(*tables)
        return tables

    def _converted(self, data: Any, argument: str) -> Table:
        return as_table(
            data,
            argument,
            may_be_wide=not self.needs_density,
            with_labels=self.takes_labels,
            may_be_censored=self.takes_incomplete,
        )

    def _complete(self, tables: list[Table]) -> tuple[list[Table], list[Note]]:
        notes = list(dict.fromkeys(table.note for table in tables if table.note))
        missing = np.any([checks.missing_rows(table, self.nan_policy) for table in tables], axis=0)
        if tables[0].clusters is not None:
            missing |= tables[0].clusters < 0
        if missing.any():
            tables = [table.of_rows(np.flatnonzero(~missing)) for table in tables]
            notes.append(wording.rows_omitted(int(missing.sum()), len(missing)))
        for table in tables:
            if self._has_gaps(table):
                checks.check_overlap(table)
            else:
                self._check_usable(table)
        return tables, notes

    def _has_gaps(self, table: Table) -> bool:
        return self.nan_policy == "available" and bool(np.isnan(table.values).any())

    def _request(self, tables: list[Table]) -> Request:
        ends = np.cumsum([table.values.shape[1] for table in tables]).tolist()
        return Request(
            " and ".join(dict.fromkeys(table.argument for table in tables)),
            [table.label(j) for table in tables for j in range(table.values.shape[1])],
            options.steps(self.step, [name for table in tables for name in table.names]),
            max(table.epsilon for table in tables),
            self.ties,
            self.purpose,
            self.rng,
            [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)],
            takes_labels=self.takes_labels and self.estimating,
        )

    def _without_copies(self, table: Table, notes: list[Note]) -> Table:
        """What was done is added to `notes`."""
        request = self._request([table])._replace(labelled=sorted(table.levels))
        rows, findings = without_copies(table.values, request)
        notes += [warn(finding, TiesWarning) for finding in findings]
        return table if rows is None else table.of_rows(rows)

    def _incomplete(self, table: Table, notes: list[Note]) -> tuple[Sample, Treated]:
        """Copies are of whole rows. Other ties are treated among the values that are known."""
        given, table = len(table.values), self._without_copies(table, notes)
        sides = table.sides
        limits = np.zeros(table.values.shape, bool) if sides is None else sides[:, None] != 0
        if sides is not None:
            checks.check_uncensored(table.of_rows(np.flatnonzero(sides == 0)))
        treated = treat_cells(np.where(limits, np.nan, table.values), self._request([table]))
        values, recorded = (
            np.where(limits, table.values, each) for each in (treated.values, treated.recorded)
        )
        rows = np.flatnonzero(~np.isnan(values).all(axis=1))
        if sides is not None and self.ties in ("floor", "ceil") and (own := treated.intervals[0]):
            values[:, 0] += _to_the_middle(table.values[:, 0], sides, own.step, self.ties)
        table = table.of_rows(rows) if len(rows) < len(values) else table
        missing = np.isnan(values[rows])
        if table.sides is None:
            checks.check_overlap(table._replace(values=values[rows]))
            notes.append(wording.available_used(int(missing.sum()), int(missing.any(axis=1).sum())))
        else:
            below, above = (int(np.count_nonzero(table.sides == side)) for side in (-1, 1))
            notes.append(wording.censored(below, above, len(rows)))
        sample = Sample(
            values[rows],
            recorded[rows],
            table.names,
            tuple(treated.intervals),
            (*notes, *map(warn, treated.cautions)),
            treated.excluded,
            treated.mass,
            table.is_series,
            table.rows,
            table.row_labels,
            lost_rows=len(rows) < given,
            end_masses=treated.end_masses,
            has_order=table.has_order,
            sides=table.sides,
            missing=missing if table.sides is None else None,
        )
        return sample, treated

    def _codes(self, tables: list[Table]) -> set[int]:
        """The columns, counted through all the tables, whose numbers are taken as labels."""
        if not self._finds_discrete:
            return set()
        owners = [table.argument for table in tables for _ in table.names]
        given = {j for j, owner in enumerate(owners) if owner == "given"}
        values = np.hstack([table.values for table in tables])
        return categories.codes_among(values, set(_levels(tables)), given)

    @property
    def _finds_discrete(self) -> bool:
        return self.finds_discrete and self.ties in ("auto", "floor", "ceil")

    @property
    def _may_shift(self) -> bool:
        """Whether the caller can work on shifted values, and add `Sample.origin` back."""
        is_fitted = self.purpose.use in (Use.FIT, Use.TEST_A_DISTRIBUTION) and self.needs_density
        is_fitted = is_fitted and not self.purpose.keeps_rows
        if self.purpose.by_ranks:
            return False
        return (self.estimating or is_fitted) and not self.purpose.anchored and self.period is None

    def _check_usable(self, table: Table, which: str = "") -> None:
        if self.needs_density:
            checks.check_rows(table, which)
            measured = [j for j in range(len(table.names)) if j not in table.levels]
            if measured and not self.purpose.by_ranks:
                checks.check_rank(table.part(measured))
        elif len(table.values) < _FEWEST_TO_REARRANGE:
            raise ValueError(
                f"{table.argument} has too few {which}rows: {len(table.values)},"
                f" where at least {_FEWEST_TO_REARRANGE} are needed"
            )

    def _treated(
        self,
        tables: list[Table],
        notes: list[Note],
        distinct: bool = False,
        codes: set[int] | None = None,
        may_hold_copies: bool = True,
        origin: Floats | float | None = None,
    ) -> tuple[list[Sample], Treated]:
        """The tables side by side, with their ties treated, and then split again."""
        values = tables[0].values if len(tables) == 1 else np.hstack([t.values for t in tables])
        labelled = sorted({*_levels(tables), *(self._codes(tables) if codes is None else codes)})
        if origin is None:
            origin = _far_origin(values) if self._may_shift else 0.0
        request = self._request(tables)._replace(
            distinct=distinct, labelled=labelled, origin=origin, may_hold_copies=may_hold_copies
        )
        values = values - origin if np.any(origin) else values
        treated, blocks = treat(_wrapped(values, self.period), request), request.blocks
        atoms = _atoms(treated) if self._finds_discrete else set()
        if treated.rows is not None:
            for table, block in zip(tables, blocks, strict=True):
                self._check_what_is_left(table._replace(values=treated.recorded[:, block]), treated)
        cautions = treated.cautions + self._dimension_cautions(*treated.values.shape)
        notes = notes + [warn(caution) for caution in cautions]
        samples = [
            Sample(
                treated.values[:, block],
                treated.recorded[:, block],
                table.names,
                tuple(treated.intervals[block]),
                tuple(notes),
                treated.excluded,
                treated.mass,
                table.is_series,
                table.rows if treated.rows is None else table.places[treated.rows],
                table.row_labels,
                frozenset(j - block.start for j in labelled if block.start <= j < block.stop),
                frozenset(j for j, names in table.levels.items() if names),
                frozenset((j - block.start, v) for j, v in atoms if block.start <= j < block.stop),
                lost_rows=treated.rows is not None,
                end_masses=treated.end_masses,
                weights=treated.weights,
                origin=origin,
                has_order=table.has_order,
                clusters=(table if treated.rows is None else table.of_rows(treated.rows)).clusters,
            )
            for table, block in zip(tables, blocks, strict=True)
        ]
        return samples, treated

    def _check_what_is_left(self, table: Table, treated: Treated) -> None:
        if not treated.excluded:
            return self._check_usable(table, "distinct ")
        try:
            return self._check_usable(table)
        except ValueError as fault:
            raise ValueError(
                f"apart from {treated.excluded}, {fault};"
                f" {option('ties', 'dither')} keeps every row"
            ) from None

    def _dimension_cautions(self, n: int, m: int) -> list[Note]:
        if self.estimating and not self.needs_density:  # it takes two columns at a time
            return []
        # Neighbours stop being near once there are fewer than 3 * 2 ** (m / 2) rows.
        too_sparse = self.estimating and np.log2(n / 3) < m / 2
        if m < 3 or (n >= _ROWS_PER_COLUMN * m and not too_sparse):
            return []
        return [wording.high_dimension(n, m, self.estimating)]


def _untreated(table: Table, notes: list[Note]) -> Sample:
    return Sample(
        table.values,
        table.values,
        table.names,
        (None,) * len(table.names),
        tuple(notes),
        is_series=table.is_series,
        places=table.rows,
        index=table.row_labels,
        clusters=table.clusters,
        has_order=table.has_order,
    )


def _in_clusters(
    tables: list[Table], labels: tuple[Any, ...] | None, may_be_missing: bool
) -> list[Table]:
    """With one numbering of the clusters for them all."""
    if labels is None:
        return [table._replace(clusters=None) for table in tables]
    import pandas as pd

    own = [
        grouping.labels_for(table, each, "cluster")
        for table, each in zip(tables, labels, strict=True)
    ]
    found = grouping.grouping(pd.concat(own), "cluster", may_be_missing=may_be_missing)
    codes = np.split(found.codes, [len(own[0])])
    return [table._replace(clusters=each) for table, each in zip(tables, codes, strict=False)]


def _share_repeated_rows(first: Floats, second: Floats) -> bool:
    """Then those are the values of a discrete distribution, and no copies."""
    if not np.isin(first[:, 0], second[:, 0]).any():
        return False
    _, which, counts = np.unique(
        np.vstack([first, second]), return_inverse=True, return_counts=True, axis=0
    )
    of_first = np.bincount(which.ravel()[: len(first)], minlength=len(counts))
    shared = (of_first > 0) & (of_first < counts)
    return bool(shared.sum() > _FEW_SHARED * np.count_nonzero(counts > 1))


def _to_the_middle(limits: Floats, sides: Ints, step: float, ties: Ties) -> Floats:
    """Limits that vary were rounded like the values. One fixed limit is exact."""
    varies = np.any([(sides == s) & (len(set(limits[sides == s])) > 1) for s in (-1, 1)], axis=0)
    return varies * (step / 2 if ties == "floor" else -step / 2)


def _far_origin(values: Floats) -> Floats | float:
    """The middle of each column whose values are too large to be jittered, and 0 of the others."""
    middle, is_far = values[len(values) // 2], np.abs(values[0]) > _FAR * np.ptp(values, axis=0)
    return np.where(is_far, middle, 0.0) if is_far.any() else 0.0


def _check_labels(*samples: Table) -> None:
    """A small batch may hold each label once, so two samples are judged together."""
    for j, names in samples[0].levels.items():
        codes = np.concatenate([each.values[:, j] for each in samples])
        categories.check_recurrence(codes, names, samples[0].label(j))


def _levels(tables: list[Table]) -> dict[int, tuple[str, ...]]:
    """Those of every table, by the columns counted through all of them."""
    starts = np.cumsum([0, *(len(table.names) for table in tables)]).tolist()
    pairs = zip(starts, tables, strict=False)
    return {start + j: names for start, table in pairs for j, names in table.levels.items()}


def _atoms(treated: Treated) -> set[tuple[int, float]]:
    """A mass of whole rows is one in each of the columns."""
    return {
        pair
        for mass in treated.staying
        for pair in enumerate(mass.value, 0 if mass.column is None else mass.column)
    }


def _announced(sample: Sample, *treatments: Treated) -> Sample:
    """Warn of all that was done about ties, and add it to the notes."""
    findings = [finding for treated in treatments for finding in treated.findings]
    remarks = [remark for treated in treatments for remark in treated.remarks]
    for finding in findings:
        warn(finding, TiesWarning)
    return replace(sample, notes=(*sample.notes, *findings, *remarks))


def _wrapped(values: Floats, period: Any) -> Floats:
    """Bring angles into one turn, so that those a whole turn apart are seen to be tied."""
    periods = options.periods(period, values.shape[1])
    if periods is None:
        return values
    turns = np.floor(values / np.where(periods > 0, periods, np.inf))
    return values - turns * periods
