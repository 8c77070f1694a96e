"""From a plan and the observed data to an outcome."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from .._typing import Floats, Stack
from ..core.blas import single_threaded_blas
from ..presentation import wording
from ..presentation.notes import Note, warn
from ..sampling import Independent, RowOrder
from ..sampling.subsamples import count_subsamples
from ..simulation.study import current_study
from . import stopping
from .options import TestOptions
from .outcome import Outcome
from .plan import Plan
from .reuse import Reuse, reuse_for
from .statistics.subsampled import Subsampled
from .subject import Subject

_FEW_FAILURES = 0.01  # of the replicates; so few move no p-value across a usual level


def run(
    plan: Plan, observed: Stack, subject: Subject, order: RowOrder, options: TestOptions
) -> Outcome:
    """`plan` is for independent rows, and `observed` is the data in the form of a replicate."""
    with single_threaded_blas:
        sampling, on_order = order.sampling(
            options.serial_or_inherited, screen=options.serial is None
        )
        if sampling.is_serial:
            draw = partial(sampling.draw, n=plan.n)
            plan = replace(plan, distribution=plan.distribution.for_a_series(draw, plan.n))
        plan, on_length = _subsampled(replace(plan, sampling=sampling), options)
        reuse = reuse_for(plan, subject, options)
        plan = reuse.plan
        if not len(reuse.replicates):
            statistic = plan.statistic.calibrated(plan, options.engine, options.rng)
            plan = replace(plan, statistic=statistic)
        values = _measured(plan, observed, options)
    subject = subject.noting(*on_length, *reuse.notes)
    outcome = _simulated(plan, subject, observed, values, reuse, options)
    notes = *_top_up(reuse, outcome), *on_order, *_failures(outcome)
    outcome = replace(outcome, subject=subject.noting(*notes))
    if study := current_study.get():
        study.last_outcome = outcome
    return outcome


def _subsampled(plan: Plan, options: TestOptions) -> tuple[Plan, list[Note]]:
    """The plan with short replicates if the data are long. One that is to be reused decides."""
    statistic, earlier = plan.statistic, options.earlier
    if options.exact or not (statistic.suits_subsamples and plan.recording.suits_subsamples):
        return plan, []
    sampling = Independent() if earlier else plan.sampling
    count = count_subsamples(plan.n, plan.distribution.m, max(statistic.ks), sampling, fewest=2)
    if earlier and count > 1:
        count = earlier.plan.statistic.subsamples
    if count == 1:
        return plan, []
    wrapped = replace(plan, statistic=Subsampled.around(statistic, plan.n, count))
    return wrapped, [wording.subsampled("p-value", plan.n, count)]


def _measured(plan: Plan, observed: Stack, options: TestOptions) -> Floats:
    values = plan.statistic.measure_data(observed, plan, options.engine)
    if not np.isfinite(values).all():
        raise ValueError(
            "the test statistic of these data is not finite: the null distribution cannot be"
            " fitted to them, or gives some of them a density of 0 or infinity"
        )
    return values


def _simulated(
    plan: Plan,
    subject: Subject,
    observed: Stack,
    values: Floats,
    reuse: Reuse,
    options: TestOptions,
) -> Outcome:
    """Add replicates to those that are reused, until there are enough or the p-value is clear."""
    have, wanted = len(reuse.replicates), reuse.wanted
    pool = np.vstack([values, reuse.replicates]) if have else values
    stops = stopping.STOPS if reuse.may_stop else {}
    ends = [*(end for end in stops if have <= end < wanted), wanted]
    # The first `have` are skipped, as the seed that drew the reused ones would draw them again.
    stages = options.engine.simulate_in_stages(plan.replicates, [have, *ends], options.rng)
    for replicates in stages:
        pool = np.vstack([pool, replicates]) if len(replicates) else pool
        outcome = Outcome.of(plan, subject, observed, pool)
        if outcome.n_resamples < wanted and stopping.is_clear(outcome.n_resamples, outcome.pvalue):
            return replace(outcome, stopped_early=True)
    return outcome if wanted > have else replace(outcome, stopped_early=reuse.stopped_early)


def _top_up(reuse: Reuse, outcome: Outcome) -> list[Note]:
    reused = len(reuse.replicates)
    added = outcome.n_resamples - reused
    return [wording.null_topped_up(reused, added)] if reused and added else []


def _failures(outcome: Outcome) -> list[Note]:
    failed = int(np.isnan(outcome.pool).any(axis=1).sum())
    if failed <= _FEW_FAILURES * outcome.n_resamples:
        return []
    return [warn(wording.fits_failed(failed, outcome.n_resamples))]
