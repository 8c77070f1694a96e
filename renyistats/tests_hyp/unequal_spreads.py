"""Normal groups with unequal variances have pooled residuals with heavy tails. This says so."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..inputs.grouping import Grouping
from ..inputs.tables import Table
from ..presentation import wording
from ..presentation.notes import gathering_warnings
from .locations import USUAL_LEVEL
from .outcome import Outcome

_CLEAR = 0.01  # a p-value


def explained(
    outcome: Outcome, table: Table, test_by: Callable[[Table, Grouping], Outcome]
) -> Outcome:
    """They are the cause if Brown and Forsythe's test (1974) finds them, and each group fits."""
    regression = table.regression
    if regression is None or regression.cells is None or outcome.pvalue > USUAL_LEVEL:
        return outcome
    from scipy import stats

    cells = regression.cells
    groups = [table.values[cells == cell] for cell in range(cells.max() + 1)]
    with np.errstate(all="ignore"):
        pvalues = [
            stats.levene(*(rows[:, j] for rows in groups)).pvalue
            for j in range(table.values.shape[1])
        ]
    if not min(pvalues) * len(pvalues) < _CLEAR:
        return outcome
    try:
        with gathering_warnings():
            pvalue = test_by(table, Grouping(cells, list(range(len(groups))))).pvalue
    except ValueError:  # some group is too small
        pvalue = np.nan
    subject = outcome.subject.noting(wording.unequal_spreads(pvalue))
    cause = "" if pvalue <= _CLEAR else "unequal variances across groups"
    return replace(outcome, subject=replace(subject, cause=cause))
