"""Which tied columns are jittered, and within what intervals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._typing import Floats
from ...presentation import wording
from ..options import uniform_draws
from .intervals import RoundingIntervals, rounding_intervals, stray_intervals
from .masses import Mass
from .purpose import Use
from .repeats import Repeats
from .request import Request
from .steps import ColumnSteps, StepSource
from .treated import Treated

Columns = Sequence[ColumnSteps | None]

# A step is too fine to matter below a tenth of the distance between neighbours, or, for a method
# without neighbours, below half the interquartile range.
_OF_THE_SPACING, _OF_THE_SPREAD = 0.1, 0.5
_WORTH_A_NOTE = 0.1  # the share of tied values from which a column that is left alone is named
_MATERIAL_SHIFT = 0.2  # standard errors; a smaller shift of every value changes no verdict
_HAIR = 0.01  # of the gap to the next value: the jitter of ties that the user says are exact


def jitter(
    result: Treated, columns: Columns, repeat: bool, evidence: list[Mass], request: Request
) -> None:
    """`repeat` says whether two rows are equal. The masses in `evidence` are to stay visible."""
    purpose, policy, n = request.purpose, request.policy, len(result.values)
    read = {j: column for j, column in enumerate(columns) if column}
    chosen = coarse_columns(columns, n, request)
    if purpose.needs_neighbours or policy == "dither":
        chosen |= set(read) if repeat else repeating_columns(result.values, columns, request)
    chosen |= {mass.column for mass in evidence if mass.column in read}
    left = [j for j, column in read.items() if column.rounded and j not in chosen]

    directed, is_test = policy in ("floor", "ceil"), purpose.use is Use.TEST_A_DISTRIBUTION
    if chosen or (left and directed):
        result.values = np.array(result.values, order="F")
    for j in sorted(chosen):
        recorded = result.recorded[:, j]
        result.intervals[j] = intervals = _intervals(j, read[j], evidence, request)
        draws = _own_draws(recorded, read[j], j) if is_test else uniform_draws(request.rng, n)
        result.values[:, j] = intervals.jitter(recorded, draws)
    for j in left if directed else ():
        result.values[:, j] = rounding_intervals(read[j], policy).centres(result.recorded[:, j])

    def steps(which: Sequence[int]) -> wording.Steps:
        return tuple(_described(request.labels[j], read[j]) for j in which)

    if chosen:
        were_given = all(read[j].source is StepSource.GIVEN for j in chosen)
        result.findings.append(wording.jittered(steps(sorted(chosen)), policy, were_given))
    left = [j for j in left if read[j].levels.tied > _WORTH_A_NOTE * n]
    if left and (directed or not purpose.needs_neighbours):
        note = wording.moved_to_midpoints if directed else wording.not_jittered
        result.findings.append(note(steps(left)))
    if purpose.anchored and not directed and any(map(_shift_matters, read.values())):
        result.findings.append(wording.nearest_assumed())


def coarse_columns(columns: Columns, n: int, request: Request) -> set[int]:
    """Those whose step is large enough to matter."""
    narrowest = min(block.stop - block.start for block in request.blocks)
    negligible = _OF_THE_SPACING * n ** (-1 / narrowest)
    if not request.purpose.needs_neighbours:
        negligible = _OF_THE_SPREAD
    if request.purpose.any_step_matters:
        negligible = 0
    return {
        j
        for j, column in enumerate(columns)
        if column and column.rounded and column.wide_step > negligible * column.levels.spread
    }


def repeating_columns(values: Floats, columns: Columns, request: Request) -> set[int]:
    """The columns of every block that must have distinct rows, and has two equal ones."""
    found = set()
    for block in request.blocks if request.distinct else ():
        if Repeats.of(values[:, block], columns[block]):
            found |= {j for j in range(block.start, block.stop) if columns[j]}
    return found


def _intervals(
    j: int, column: ColumnSteps, evidence: list[Mass], request: Request
) -> RoundingIntervals:
    levels = column.levels
    if column.rounded:
        return rounding_intervals(column, request.policy)
    if column.source is StepSource.GIVEN:
        return stray_intervals(column, _HAIR * levels.nearest_gap())
    if request.purpose.keep_order:
        return stray_intervals(column, levels.nearest_gap())
    if any(mass.column in (j, None) for mass in evidence):
        return stray_intervals(column, levels.nearby_gap())  # so that it still shows in a plot
    return stray_intervals(column, levels.nearby_gap() * (levels.counts - 1))  # as its rows need


def _own_draws(recorded: Floats, column: ColumnSteps, j: int) -> Floats:
    """Uniform draws that the counts of the values decide, so that no seed can change a statistic.

    They are dealt in the order of the values, so the order of a column's rows does not matter.
    """
    counts = column.levels.counts
    rng = np.random.default_rng([j, len(counts), int(counts @ counts)])
    draws = np.empty(len(recorded))
    draws[np.argsort(recorded, kind="stable")] = rng.random(len(recorded))
    return draws


def _described(label: str, column: ColumnSteps) -> tuple[str, int, float, bool]:
    has_step = column.rounded and column.source is not StepSource.CLUMPS
    is_exact = column.even and column.source in (StepSource.GIVEN, StepSource.GAPS)
    return label, column.levels.tied, column.step if has_step else 0.0, is_exact


def _shift_matters(column: ColumnSteps) -> bool:
    """Whether half a step is a fair part of the standard error of a mean."""
    error = column.levels.spread / np.sqrt(column.levels.counts.sum())
    return column.rounded and column.step / 2 > _MATERIAL_SHIFT * error
