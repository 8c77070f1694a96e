"""Do the data follow a Student t, a Pearson type II or a normal distribution?"""

from __future__ import annotations

from typing import Any

from .._docs import documented
from .._typing import NanPolicy, Resamples, TestMethod, Ties
from ..distributions.registry import FAMILIES
from ..inputs import options
from ..models import recognised
from ..presentation.notes import warns_once
from .gof import outcome_for
from .model_check import model_outcome
from .options import TestOptions
from .result import TestResult, result_of


@warns_once
@documented
def student_test(
    x: Any,
    df: float | None = None,
    *,
    by: Any = None,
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
) -> TestResult:
    """Test whether the data follow a multivariate Student t distribution.

    The null hypothesis is that the rows are draws from a Student distribution
    with `df` degrees of freedom, any location and any scale matrix. With `df`
    given the p-value is nearly exact, and exact unless the method is "adaptive".

    Parameters
    ----------
    {x}
    df : float, optional
        Any positive value; infinity is the normal. If omitted it is fitted by
        maximum likelihood, to the data and again to every replicate.
    {by}
    {elliptical_method}
    {test_options}

    Returns
    -------
    {test_result}

    See Also
    --------
    fit_student : Estimate df, with a confidence interval.
    normality_test, pearson2_test, gof_test

    Notes
    -----
    Among distributions in m dimensions with a given covariance, the Student t with df > 2 has the
    largest Rényi entropy of order ``q = 1 - 2 / (df + m)``. The classic statistic W is that
    maximum minus the nearest-neighbour estimate, on whitened data. If df is estimated, or is 2 or
    less, W is minus the mean log-likelihood minus the estimate of Shannon's entropy.

    {adaptive_statistic}

    The components are those of `normality_test` and three more measures of skewness and tails,
    taken after the rows are radially Gaussianized. With df estimated, the p-value is from a
    parametric bootstrap.

    References
    ----------
    {cite: cadirci2021 leonenko2008 mardia1970 shapiro1965}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(size=(300, 3))
    >>> result = student_test(x, df=5, rng=1)
    >>> result.pvalue, result.components.loc["tails", "departure"]
    (0.001, 'lighter tails')
    """
    checked = TestOptions.from_arguments(locals())
    return result_of(outcome_for(x, FAMILIES["student"].holding({"df": df}), checked))


@warns_once
@documented
def pearson2_test(
    x: Any,
    eta: float | None = None,
    *,
    by: Any = None,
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
) -> TestResult:
    """Test whether the data follow a multivariate Pearson type II distribution.

    The null hypothesis is that the rows are draws from a Pearson II
    distribution with shape `eta`, any location and any scale matrix. With `eta` given the
    p-value is nearly exact, and exact unless the method is "adaptive".

    Parameters
    ----------
    {x}
    eta : float, optional
        Any positive value; infinity is the normal. If omitted it is fitted from
        the kurtosis, to the data and again to every replicate.
    {by}
    {elliptical_method}
    {test_options}

    Returns
    -------
    {test_result}

    See Also
    --------
    fit_pearson2 : Estimate eta, with a confidence interval.
    multivariate_pearson2 : The distribution itself.
    normality_test, student_test, gof_test

    Notes
    -----
    Among distributions with a given covariance, the Pearson type II has the largest Rényi entropy
    of order ``q = 1 + 1 / eta``. The classic statistic W is that maximum minus the
    nearest-neighbour estimate, on whitened data.

    {adaptive_statistic}

    The components are those of `normality_test`, measured against this distribution. With eta
    estimated, the p-value is from a parametric bootstrap.

    References
    ----------
    {cite: cadirci2021 leonenko2008 mardia1970 shapiro1965}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(size=(300, 3))
    >>> result = pearson2_test(x, eta=2, rng=1)
    >>> result.pvalue, result.components.loc["tails", "departure"]
    (0.001, 'heavier tails')
    """
    checked = TestOptions.from_arguments(locals())
    return result_of(outcome_for(x, FAMILIES["pearson2"].holding({"eta": eta}), checked))


@warns_once
@documented
def normality_test(
    x: Any,
    *,
    by: Any = None,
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
) -> TestResult:
    """Test whether the data follow a multivariate normal distribution.

    The null hypothesis is that the rows are draws from a normal distribution
    with any mean and covariance. For independent rows the p-value is exact, and so it is for
    the residuals of least squares. For a model with other errors, such as a GLM, the test is of
    its quantile residuals, as by `gof_test` without a distribution.

    Parameters
    ----------
    {x}
    {by}
    {elliptical_method}
    {test_options}

    Returns
    -------
    {test_result}

    See Also
    --------
    student_test, pearson2_test : Elliptical distributions with heavier or lighter tails.
    gof_test : Any other distribution.
    scipy.stats.shapiro : The Shapiro-Wilk test, for one column.

    Notes
    -----
    The normal has the largest Shannon entropy for its covariance. The classic statistic is
    ``W = m log(2 π e) / 2 - H``, where H is the nearest-neighbour entropy estimate of the
    whitened data in m columns.

    {adaptive_statistic}

    The components include W at k = 3 and 10, Mardia's skewness, the mean and the largest
    Mahalanobis distance, and the Shapiro-Wilk statistics of the columns and of the first two
    principal components. The p-value is exact because each component is affine invariant or is
    simulated conditionally on the sample covariance, a sufficient statistic.

    References
    ----------
    {cite: goria2005 mardia1970 shapiro1965}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).gamma(4, size=(200, 2))
    >>> statistic, pvalue = normality_test(x, rng=1)
    >>> pvalue
    0.001
    """
    checked = TestOptions.from_arguments(locals())
    model = recognised(x, "x")
    if model and not model.has_normal_errors and _is_a_plain_call(checked):
        return result_of(model_outcome(model, checked, normality=True))
    return result_of(outcome_for(model or x, FAMILIES["normal"], checked))


def _is_a_plain_call(checked: TestOptions) -> bool:
    """Otherwise it asks for something that only the test of the residuals as data has."""
    earlier = checked.earlier
    is_of_data = earlier is not None and bool(earlier.plan.statistic.ks)
    return (
        checked.method == "adaptive" and checked.k is None and checked.by is None and not is_of_data
    )
