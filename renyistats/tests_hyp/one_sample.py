"""Testing one sample against a family, under each reading of how it was recorded."""

from __future__ import annotations

import contextlib
import copy
from dataclasses import replace

import numpy as np

from ..distributions.base import Family, FitRequest, NullFit
from ..distributions.jitter import UniformJitter
from ..inputs import Purpose, Sample, Use
from ..inputs.labels import RowLabels
from ..inputs.tables import Table
from ..inputs.ties import EndMass
from ..models import Regression
from ..presentation import wording
from ..presentation.notes import gathering_warnings, warn
from ..presentation.progress import WorkTally
from ..recording import Projected, Recording, Trimmed, recording_for, recording_of
from ..recording.choice import is_quick_to_censor
from ..sampling import Independent, RowOrder
from ..simulation.study import current_study
from . import end_masses
from .options import TestOptions
from .outcome import Outcome
from .plan import Plan
from .runner import run
from .statistics import STATISTICS
from .subject import Subject

PURPOSE = Purpose(Use.TEST_A_DISTRIBUTION)
_LONG, _ROWS_PER_REGRESSOR = 10_000, 1000
_ROWS_TO_SHOW_ORDER = 10  # for each regressor; with fewer, residuals are correlated by design


def one_sample_outcome(table: Table, family: Family, checked: TestOptions) -> Outcome:
    if (
        table.regression is not None
        and family.suits_residuals
        and not _is_negligible(table.regression)
    ):
        # Those two policies are about the ties of the residuals, which then stand for the response.
        of_residuals = checked.ties in ("raise", "drop")
        response = table if of_residuals else table._replace(values=table.regression.response)
        purpose = replace(PURPOSE, keeps_rows=not of_residuals)
        sample = family.prepare(response, checked.preparer(purpose, takes_incomplete=True))
        return _tested(
            response._replace(regression=None) if sample.lost_rows else response,
            sample,
            family,
            checked,
        )
    table = table._replace(regression=None)
    if table.sides is not None:
        family.for_censoring()
    elif checked.nan_policy == "available" and table.values.shape[1] > 1:
        family.for_missing_cells()
    sample = _prepared(table, family, checked)
    if not end_masses.may_be_censored(sample):
        outcome = _tested(table, sample, family, checked)
        if sample.end_masses and sample.m == 1:
            return replace(outcome, subject=outcome.subject.noting(wording.declare_censoring()))
        return outcome
    alike = replace(checked, rng=copy.deepcopy(checked.rng))
    plain = _tested(table, sample, family, checked)
    with gathering_warnings():
        censored = _tested_as_censored(table, sample, family, alike)
    return end_masses.likelier(plain, censored, sample, table) if censored else plain


def _is_negligible(regression: Regression) -> bool:
    """Whether the residuals are as good as the errors, and long enough to gain from subsamples."""
    n, p = regression.basis.shape
    return n >= max(_LONG, _ROWS_PER_REGRESSOR * p)


def _prepared(table: Table, family: Family, checked: TestOptions) -> Sample:
    return family.prepare(table, checked.preparer(PURPOSE, takes_incomplete=True))


def _tested_as_censored(
    table: Table, sample: Sample, family: Family, checked: TestOptions
) -> Outcome | None:
    """Where censored values cannot be filled in, the replicates lose as many extreme rows."""
    if sample.m == 1 and is_quick_to_censor(family):
        with contextlib.suppress(ValueError):  # if it cannot be fitted
            censored = end_masses.as_censored(table, sample)
            # Its rows are not those of the other reading, which may be what `null=` was made for.
            prepared = replace(_prepared(censored, family, checked), lost_rows=True)
            return _tested(censored, prepared, family, checked)
    masses = sample.end_masses
    if sample.sides is not None:
        return None
    if sample.mass or sample.missing is not None:  # their rows are still there
        table = end_masses.without(table, sample)
        excluded = sample.mass.description if sample.mass else sample.excluded
        try:
            sample = replace(_prepared(table, family, checked), excluded=excluded, lost_rows=True)
        except ValueError:  # too little is left
            return None
    return _tested(table, sample, family, checked, masses)


def _tested(
    table: Table,
    sample: Sample,
    family: Family,
    checked: TestOptions,
    trimmed: tuple[EndMass, ...] = (),
) -> Outcome:
    kind, request = STATISTICS[family.statistic], checked.request
    last = study.last_outcome if (study := current_study.get()) else None
    asked = kind.fit_request(request)._replace(last=last and last.plan.distribution)
    with WorkTally(checked.engine.progress, "likelihoods"):
        sample, recording, fit = fitted(table, sample, family, asked)
    distribution = recording.source_of(fit.distribution, sample.n)
    if trimmed:
        recording = Trimmed.of(trimmed, sample.n, recording)
    with gathering_warnings() as on_the_order:
        statistic = kind.of(distribution, sample.n, request)

    subject = Subject.of(
        sample,
        fit.title,
        fit.hypothesis,
        names=table.names,
        notes=(*sample.notes, *(warn(*each) for each in on_the_order), *fit.notes),
        parameters=fit.parameters,
        given=fit.given,
        rows=RowLabels.of(sample.index, sample.places),
    )
    plan = Plan(distribution, Independent(), recording, sample.n, statistic)
    order = RowOrder.of_one(sample, lambda: fit.distribution.standardised(fit.observed))
    if table.regression and table.regression.basis.shape[1] * _ROWS_TO_SHOW_ORDER > sample.n:
        order = order._replace(shows_order=False)
    return run(plan, fit.observed, subject, order, checked)


def fitted(
    table: Table, sample: Sample, family: Family, request: FitRequest
) -> tuple[Sample, Recording, NullFit]:
    """The sample with every value filled in, how it was recorded, and the family's fit to it."""
    recording: Recording
    if table.regression is None:
        recording = recording_for(sample, family, evenly=True)
    else:
        recording = Projected(table.regression, recording_of(sample, lambda *_: UniformJitter()))
    sample = recording.fill_in(sample)
    fit = family.fit(table, sample, request)
    if estimate := recording.estimate:
        fit = family.restated(fit, estimate.parameters)
        if not estimate.converged:
            fit = fit._replace(notes=(*fit.notes, warn(wording.null_fit_not_converged())))
    if np.any(sample.origin):
        fit = family.restated(fit, fit.parameters.shifted(np.asarray(sample.origin)))
    return sample, recording, fit
