"""Do the data follow a named distribution, or a model?"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from .._docs import documented
from .._typing import NanPolicy, Resamples, TestMethod, Ties
from ..core.blas import single_threaded_blas
from ..distributions import registry
from ..distributions.base import Family
from ..distributions.user_model import UserModelFamily
from ..inputs import grouping, options
from ..inputs.tables import Table, as_table
from ..models import recognised
from ..presentation.dialects import option
from ..presentation.notes import warns_once
from . import unequal_spreads
from .groups import grouped_outcome
from .model_check import model_outcome
from .one_sample import one_sample_outcome
from .options import TestOptions
from .outcome import Outcome
from .result import TestResult, result_of
from .statistics import STATISTICS


@warns_once
@documented
def gof_test(
    x: Any,
    dist: Any = None,
    *,
    by: Any = None,
    fit: Callable[[Any], Any] | None = None,
    method: TestMethod = "adaptive",
    k: options.Orders = None,
    n_resamples: Resamples = 999,
    exact: bool = False,
    null: TestResult | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
    **known: Any,
) -> TestResult:
    """Test whether the data follow a distribution, or some member of a family.

    The null hypothesis is that the rows are draws from `dist`. Parameters that are not
    given are estimated, as a rule by maximum likelihood, from the data and again from every
    replicate.

    Without `dist`, x is a fitted model, and the null hypothesis is that it describes its own
    data. Each replicate is then a response that is simulated from the model and refitted.

    Parameters
    ----------
    {x}
        One column may be censored on the left or the right, as a `scipy.stats.CensoredData`.
    dist : str, scipy.stats distribution or model
        In any letter case: "normal", "student", "pearson2", "generalized-normal",
        "lognormal" or "dirichlet" in any dimension; "laplace", "logistic" or "uniform";
        "exponential", "gamma" or "weibull", which start at 0; "beta" on [0, 1];
        or "chi2", of scale 1. For counts, "poisson" or "nbinom". For dependence with any
        margins, "normal-copula" or "student-copula". For a mixture of normals, "mixture".
        Or any univariate distribution of SciPy or its name, with every parameter fitted;
        a frozen one is tested as it is.
        Or any model, in any dimension, that can be sampled: an object with ``rvs``
        or ``sample``, or a function of ``(n, rng)``. Its ``logpdf`` or
        ``score_samples`` is used too, if it has one.
    {by}
    fit : callable, optional
        ``fit(data)`` returns a model. It is called on the data and on every replicate,
        and takes the place of `dist`. Without it the p-value is exact for a model that
        was fixed beforehand, and conservative for one that was fitted to these data.
    {elliptical_method}
    {test_options}
    **known
        Parameters to hold fixed, by SciPy's names, such as ``df=5``, ``loc=0`` or ``a=2``;
        also ``eta``, the generalized normal's ``beta``, the Dirichlet's ``alpha`` and a
        mixture's ``n_components``. None frees a parameter that is fixed by default.
        SciPy's prefix ``f`` is accepted, and a shape named k needs it: ``fk=2``.

    Returns
    -------
    {test_result}

    See Also
    --------
    normality_test, student_test, pearson2_test : The elliptical cases.
    compare_laws : Test and rank several distributions.
    fit_distribution : Estimates with confidence intervals.
    scipy.stats.goodness_of_fit : Monte Carlo tests with classical statistics, in one column.

    Notes
    -----
    The classic statistic is ``-mean(log f(x)) - H``, for the fitted density f and the
    nearest-neighbour entropy estimate H. It estimates the Kullback-Leibler divergence of the data
    from f. `student_test` and `pearson2_test` give their own forms.

    {adaptive_statistic}

    For a univariate family the components are that divergence, a distance of the Anderson-Darling
    type and two terms of a Neyman smooth test. For a fitted model they are score tests on Pearson
    and quantile residuals (Dunn and Smyth, 1996).

    For independent rows without ties, the p-value of a univariate family is exact if only
    location and scale are estimated. With an estimated shape, and for copulas, mixtures and
    fitted models, it is a parametric bootstrap p-value (Stute et al., 1993).

    References
    ----------
    {cite: goria2005 anderson1954 neyman1937 stute1993 dunn1996}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).gamma(3, size=200)
    >>> gof_test(x, "exponential", rng=1).pvalue
    0.001
    >>> gof_test(x, "gamma", rng=1).pvalue > 0.05
    True
    """
    checked = TestOptions.from_arguments(locals())
    if dist is not None or fit is not None:
        rows = grouping.split_off(x, by, "by")[0]
        return result_of(outcome_for(x, family_for(rows, dist, fit, known, checked), checked))
    if (model := recognised(x, "x")) is None:
        raise TypeError("dist is needed, unless x is a fitted model whose own fit is to be tested")
    if known or by is not None:
        raise TypeError(f"{next(iter(known), 'by')} needs a dist to test the residuals against")
    return result_of(model_outcome(model, checked))


def family_for(
    x: Any, dist: Any, fit: Callable | None, known: Mapping[str, Any], checked: TestOptions
) -> Family:
    """What the arguments of `gof_test` stand for."""
    family = registry.family_of(dist) if fit is None else None
    return (family or UserModelFamily.of(dist, fit, x, checked.rng)).holding(known)


@single_threaded_blas
def outcome_for(x: Any, family: Family, checked: TestOptions) -> Outcome:
    """The one road from a family and the data to an outcome."""
    if checked.method not in STATISTICS[family.statistic].methods:
        raise ValueError(
            f"the {family.name} distribution has no {option('method', checked.method)}. The"
            " invariant method is for the elliptical and log-normal distributions with location and"
            " scale estimated, and the classic method is for continuous distributions"
        )
    family.check_order(checked.k)
    x, labels = grouping.split_off(x, checked.by, "by")
    table = as_table(x, "x", may_be_censored=True)

    def test(rows: Table, own: TestOptions) -> Outcome:
        return one_sample_outcome(rows, family, own)

    if labels is not None:
        labels = grouping.labels_for(table, labels, "by")
        by = grouping.grouping(labels, "by", may_be_missing=checked.nan_policy != "raise")
        return grouped_outcome(table, by, test, checked)
    afresh = replace(checked, earlier=None, serial=False)
    return unequal_spreads.explained(
        test(table, checked), table, lambda rows, by: grouped_outcome(rows, by, test, afresh)
    )
