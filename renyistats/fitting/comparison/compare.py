"""A table of the distributions that fit, best first."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._docs import documented
from ..._typing import NanPolicy, Resamples, Ties
from ..._warnings import TiesWarning
from ...core.blas import single_threaded_blas
from ...distributions import registry
from ...distributions.base import Family
from ...distributions.copula import CopulaFamily
from ...inputs import Purpose, Sample, Use, options
from ...inputs.tables import Table, as_table
from ...presentation import Chart, draw, wording
from ...presentation.notes import Note, gathering_warnings, in_words, warn, warns_once
from ...tests_hyp import end_masses
from ...tests_hyp.gof import family_for, outcome_for
from ...tests_hyp.locations import USUAL_LEVEL
from ...tests_hyp.one_sample import PURPOSE
from ...tests_hyp.options import TestOptions
from ...tests_hyp.outcome import Outcome
from ...tests_hyp.summary import departures
from ..margins import RULED_OUT, margins_for
from . import candidates
from .chart import charts
from .divergence import entropy_of, on_the_closest
from .likelihoods import Maximum, maximum, maximum_of_copula

if TYPE_CHECKING:
    import pandas as pd

_ROWS_OF_A_FIT = Purpose(Use.FIT)
_CAVEATS = ("subsampled", "declare_censoring")  # the codes of notes


class Comparison(NamedTuple):
    table: pd.DataFrame
    charts: list[Chart]
    caveats: list[str]  # on the p-values; unlike the other notes, no warning has given them


@warns_once
@documented
def compare_laws(
    x: Any,
    laws: Any = None,
    *,
    plot: Any = False,
    n_resamples: Resamples = "auto",
    exact: bool = False,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Fit several distributions, test the goodness of fit of each, and rank them.

    Parameters
    ----------
    {x}
        One column may be censored, as for `gof_test`.
    laws : list or dict, optional
        Each is a `dist` of `gof_test`, or a pair of one and its keywords, such as
        ``("gamma", {"loc": None})``. A dict gives them labels. By default, the usual
        distributions for the number of columns and the range of the values, with a normal
        mixture and, for several columns, the two copulas. A copula's p-value is of the ranks,
        and its criteria are of the joint distribution that `fit_distribution` gives.
    plot : bool or matplotlib axes
        Draw the ranking and, for one column, the two best fits.
    n_resamples : int or "auto"
        As for `gof_test`.
    {exact}
    {serial}
    {data_options}
    {simulation_options}

    Returns
    -------
    DataFrame
        By distribution: the ``pvalue`` of its test, ``aic``, ``bic``, the ``departure`` of the
        data if it is rejected at 5%, its ``parameters``, and the ``divergence`` of the data from
        it (Kullback-Leibler, in nats per row). That is about 0 for the true distribution,
        to within a few hundredths at 1,000 rows, and does not grow with the rows. Coarse rounding
        of several columns adds to it, and it is NaN if values are censored or missing.

        Those that are not rejected at 1% come first, and each group is in the order of BIC. One
        that could not be fitted comes last, with the reason as its departure. The criteria and
        the parameters are of the rows that a fit uses, and the p-value is that of `gof_test`. But
        a large mass at the end of one column is taken as censored, with a warning, where a fit
        would exclude it. ``attrs["notes"]`` says what was done to the data and, if nothing fits,
        what is closest.

    See Also
    --------
    gof_test : The test behind each p-value.
    fit_distribution : Intervals and quantiles for the distribution that you choose.
    report : The comparison as part of an HTML page.

    Notes
    -----
    With p fitted parameters, n rows and the maximised log-likelihood L, ``aic = 2 p - 2 L``,
    ``bic = p log(n) - 2 L`` and ``divergence = (p / 2 - L) / n - H``, where H is the
    nearest-neighbour estimate of the data's entropy. The p-values are not adjusted for the number
    of distributions.

    References
    ----------
    {cite: goria2005}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).gamma(3, size=300)
    >>> compare_laws(x, ["normal", "gamma", "lognormal"], rng=1).index.tolist()
    ['gamma', 'lognormal', 'normal']
    """
    found = comparison(x, laws, TestOptions.from_arguments(locals()))
    if plot is not False and plot is not None:
        draw(found.charts, None if plot is True else plot)
    return found.table


@warns_once
def comparison(x: Any, laws: Any, checked: TestOptions) -> Comparison:
    import pandas as pd

    data = as_table(x, "x", may_be_censored=True)
    if laws is None:
        data, checked = candidates.without_implied_part(data, checked)
    data, on_censoring = _with_limits_censored(data, checked)
    tried = candidates.suited(data, checked.nan_policy) if laws is None else candidates.given(laws)
    for candidate in tried.values():
        if isinstance(candidate.dist, str):
            registry.named(candidate.dist)  # a misspelt name is an error, and not a row

    def from_the_start() -> TestOptions:  # of the same seed, so that no row depends on the others
        return replace(checked, rng=copy.deepcopy(checked.rng))

    rows, densities, caveats = {}, {}, dict.fromkeys(on_censoring)
    # Rounding is jittered by one fixed stream, so that the criteria do not depend on the seed.
    fixed = replace(checked, rng=np.random.default_rng(0))
    preparer = fixed.preparer(_ROWS_OF_A_FIT, takes_incomplete=True)
    for_counts = [candidate.is_for_counts for candidate in tried.values()]
    sample = preparer.as_recorded(data) if all(for_counts) else preparer.one(data)
    if any(for_counts):
        sample = _with_its_zeros(sample, data, fixed)
    usual_margins = cache(partial(margins_for, data, sample, None, checked))

    def greatest(family: Family, outcome: Outcome) -> Maximum:
        if not isinstance(family, CopulaFamily):
            return maximum(data, sample, family, outcome, from_the_start())
        named = family.margins
        margins = usual_margins() if named is None else margins_for(data, sample, named, checked)
        return maximum_of_copula(sample, family, outcome, margins)

    with gathering_warnings() as warned, single_threaded_blas:
        for label, candidate in tried.items():
            try:
                own = from_the_start()
                family = _family(data, candidate, own)
                outcome = outcome_for(data, family, own)
                best = greatest(family, outcome)
            except ValueError as reason:
                rows[label] = (np.nan, np.nan, np.nan, f"not fitted: {reason}", "", np.nan)
                continue
            caveats |= {note: None for note in outcome.subject.notes if note.code in _CAVEATS}
            rows[label] = _row(outcome, best, sample)
            if best.logpdf and sample.sides is None:
                densities[label] = best.logpdf
    checked.rng.random()  # so that the caller's generator moves on
    for note, category in dict(warned).items():
        if category is not TiesWarning and note not in sample.notes:  # those have been given
            warn(note, category)

    columns = ["pvalue", "aic", "bic", "departure", "parameters", "divergence"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("law")
    table["divergence"] -= entropy_of(sample, checked)
    keys = (-table["pvalue"], table["bic"], table["pvalue"] <= RULED_OUT, table["pvalue"].isna())
    table = table.iloc[np.lexsort(keys)]
    caveats |= dict.fromkeys(on_the_closest(table))
    table.attrs["notes"] = list(in_words([*sample.notes, *caveats]))
    return Comparison(table, charts(table, densities, sample), list(in_words(caveats)))


def _with_limits_censored(data: Table, checked: TestOptions) -> tuple[Table, list[Note]]:
    """No distribution fits a large mass at the end of one column, unless it is read as censored."""
    if data.values.shape[1] > 1:
        return data, []
    with gathering_warnings():
        sample = checked.preparer(PURPOSE, takes_incomplete=True).one(data)
    if not (sample.mass and end_masses.may_be_censored(sample)):
        return data, []
    note = wording.taken_as_censored(end_masses.named_masses(sample, data))
    warn(note, TiesWarning)
    return end_masses.as_censored(data, sample), [note]


def _with_its_zeros(sample: Sample, data: Table, checked: TestOptions) -> Sample:
    """However many they are, zeros are part of a distribution of counts."""
    if sample.places is None or sample.m > 1:
        return sample
    rows = np.union1d(sample.places, data.places[data.values[:, 0] == 0])
    if len(rows) == sample.n:
        return sample
    with gathering_warnings():
        purpose = replace(_ROWS_OF_A_FIT, keeps_rows=True)
        return checked.preparer(purpose, takes_incomplete=True).one(data.at_places(rows))


def _family(data: Table, candidate: candidates.Candidate, checked: TestOptions) -> Family:
    known = dict(candidate.known)
    return family_for(data, candidate.dist, known.pop("fit", None), known, checked)


def _row(outcome: Outcome, best: Maximum, sample: Sample) -> tuple[Any, ...]:
    """It ends with the cross entropy of the true distribution and the best of this family."""
    parameters = best.parameters
    fitted = len(parameters.labels) - len(outcome.subject.given) + best.unnamed_parameters
    aic, bic = (cost * fitted - 2 * best.llf for cost in (2, np.log(sample.n)))
    departure = ""
    if outcome.pvalue <= USUAL_LEVEL:
        departure = "; ".join(departures(outcome, USUAL_LEVEL)) or "several small departures"
    values = outcome.plan.distribution.in_brief(parameters.scalars)
    if parameters.frame is not None and sample.m == 1:
        of_what = outcome.plan.distribution.parameters_are_of
        values[f"loc{of_what}"] = parameters.frame.loc.item()
        values[f"scale{of_what}"] = abs(parameters.frame.root.item())
    stated = ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
    cross_entropy = (np.nan_to_num(fitted) / 2 - best.llf) / sample.n
    return outcome.pvalue, aic, bic, departure, stated, cross_entropy
