"""The public functions that fit a distribution."""

from __future__ import annotations

from typing import Any

from .._docs import documented
from .._typing import FitMethod, NanPolicy, Ties
from ..distributions import registry
from ..distributions.elliptical import EllipticalFamily, PearsonII, Student
from ..inputs import options
from ..inputs.tables import as_table
from ..presentation.dialects import shown
from ..presentation.notes import warns_once
from .bootstrap_fit import BootstrapFit
from .comparison.candidates import without_implied_part
from .estimation import estimate
from .options import FitOptions
from .result import FitResult, result_of


@warns_once
@documented
def fit_distribution(
    x: Any,
    dist: Any,
    *,
    margins: Any = None,
    n_resamples: int = 999,
    exact: bool = False,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
    **known: Any,
) -> FitResult:
    """Fit a distribution by maximum likelihood, ready for its quantiles and for simulation.

    Parameters
    ----------
    {x}
        One column may be censored on the left or the right, as a `scipy.stats.CensoredData`.
    dist : str or scipy.stats distribution
        As for `gof_test`, and so any row of `compare_laws`. A copula is fitted together with
        its margins. In one column the parameters are SciPy's, except that "student" and
        "pearson2" give what `fit_student` and `fit_pearson2` do by "mle".
    margins : str, list or dict, optional
        For a copula: one `dist` for every column, one for each, or some by name. "smooth" is a
        smooth estimate with generalized Pareto tails. By default each margin is the family with
        the lowest BIC among those not rejected at 1%, or else the smooth estimate.
    n_resamples : int
        The number of bootstrap replicates. They are drawn when an interval is first asked for.
    {exact}
    {serial}
    {data_options}
    {simulation_options}
    **known
        Parameters to hold fixed, as for `gof_test`.

    Returns
    -------
    {fit_result}

    See Also
    --------
    compare_laws : Fit, test and rank several distributions.
    gof_test : Test whether one fits.
    fit_student, fit_pearson2 : Other estimators of those two shapes.
    scipy.stats.fit

    Notes
    -----
    Standard errors and intervals come from a parametric bootstrap whose samples have the serial
    dependence and the rounding or censoring of the data. Parameters get bias-corrected percentile
    intervals (Efron, 1981), and quantiles get studentised ones. A copula is fitted to the ranks
    by maximum pseudo-likelihood (Genest et al., 1995). The smooth margin has tails as in McNeil
    and Frey (2000).

    References
    ----------
    {cite: efron1981 davison1997 genest1995 mcneil2000}

    Examples
    --------
    The level that the largest flow of a year exceeds once in a hundred years:

    >>> from scipy import stats
    >>> flows = stats.genextreme(-0.1, 100, 30).rvs(200, random_state=1)
    >>> flood = fit_distribution(flows, "gev").quantile(0.99).iloc[0]
    >>> bool(flood["lower"] < stats.genextreme(-0.1, 100, 30).ppf(0.99) < flood["upper"])
    True
    """
    by_likelihood = {"method": "mle", "bias_correction": False, "k": None}
    checked = FitOptions.from_arguments(locals() | by_likelihood, ("mle",))
    if (family := registry.family_of(dist)) is None:
        raise TypeError(f"dist must be a name or a distribution of scipy.stats; got {shown(dist)}")
    if margins is not None and family.statistic != "copula":
        raise TypeError(f"margins is for a copula, and not for the {family.name} distribution")
    family = family.holding(known if margins is None else known | {"margins": margins})
    table = as_table(x, "x", may_be_censored=True)
    if family.statistic != "composition":
        table, checked = without_implied_part(table, checked)
    for spherical in (Student, PearsonII):
        if family == EllipticalFamily(spherical) and table.sides is None:
            return result_of(estimate(spherical, table, checked))
    return result_of(BootstrapFit.of(table, family, checked))


@warns_once
@documented
def fit_student(
    x: Any,
    method: FitMethod = "maxent",
    *,
    bias_correction: bool = True,
    k: options.Order = None,
    n_resamples: int = 999,
    exact: bool = False,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> FitResult:
    """Fit a multivariate Student t distribution: degrees of freedom, location and scale matrix.

    Parameters
    ----------
    {x}
    method : {"maxent", "varentropy", "mle"}
        "maxent" takes the df that minimises the classic test statistic, and
        "varentropy" matches the variance of the log-density. Both need df > 2.
        Maximum likelihood works for any df, and needs no simulation
        unless the rows are a series.
    {fit_options}

    Returns
    -------
    {fit_result}

    See Also
    --------
    student_test : Test whether a Student t distribution fits.
    fit_distribution, fit_pearson2
    scipy.stats.multivariate_t

    Notes
    -----
    In m columns the density is proportional to ``(1 + r² / df)^(-(df + m) / 2)``, where r is the
    Mahalanobis distance in the scale matrix. "maxent" minimises the W of `student_test` over df.
    That estimator is biased, so by default it is made median-unbiased by simulation at the data's
    own n, m and k, and the interval inverts the same simulation. "mle" has a profile-likelihood
    interval. Location and scale always maximise the likelihood at the estimated df.

    References
    ----------
    {cite: cadirci2021 leonenko2008}

    Examples
    --------
    >>> from scipy import stats
    >>> x = stats.multivariate_t([0, 0], df=4).rvs(1000, random_state=1)
    >>> low, high = fit_student(x, rng=1).conf_int().loc["df"]
    >>> 3 < low < 4 < high < 6
    True
    """
    checked = FitOptions.from_arguments(locals(), ("maxent", "varentropy", "mle"))
    return result_of(estimate(Student, x, checked))


@warns_once
@documented
def fit_pearson2(
    x: Any,
    method: FitMethod = "maxent",
    *,
    bias_correction: bool = True,
    k: options.Order = None,
    n_resamples: int = 999,
    exact: bool = False,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> FitResult:
    """Fit a multivariate Pearson type II distribution: shape eta, location and scale matrix.

    Parameters
    ----------
    {x}
    method : {"maxent", "varentropy", "moments", "mle"}
        "maxent" takes the eta that minimises the classic test statistic,
        "varentropy" matches the variance of the log-density, and "moments" the
        kurtosis. With every method, each point lies inside the fitted support.
    {fit_options}

    Returns
    -------
    {fit_result}

    See Also
    --------
    pearson2_test : Test whether a Pearson type II distribution fits.
    multivariate_pearson2 : The distribution itself.
    fit_distribution, fit_student

    Notes
    -----
    The density is proportional to ``(1 - r²)^eta`` for r < 1, where r is the Mahalanobis distance
    in the scale matrix. "maxent" minimises the W of `pearson2_test` over eta. The bias correction
    and the intervals are as in `fit_student`.

    References
    ----------
    {cite: cadirci2021 leonenko2008}

    Examples
    --------
    >>> import renyistats as rs
    >>> x = rs.multivariate_pearson2([0, 0], eta=2).rvs(1000, rng=1)
    >>> round(fit_pearson2(x, "mle").params["eta"])
    2
    """
    checked = FitOptions.from_arguments(locals(), ("maxent", "varentropy", "moments", "mle"))
    return result_of(estimate(PearsonII, x, checked))
