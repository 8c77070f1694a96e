"""Text that docstrings share: the options that mean the same everywhere, and citations."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

from ._references import REFERENCES

_Function = TypeVar("_Function", bound=Callable)

_PARTS = {
    "x": """\
x : array_like, shape (n,) or (n, m)
    One observation per row: an array, a list, or a pandas or polars object. A
    fitted model of statsmodels or arch, or a list of them, is replaced by its residuals.""",
    "by": """\
by : array_like or str, optional
    A label for each row, or the name of a column of x. Each group has its own parameters.
    The result has one overall p-value, and its ``groups`` has one for each group.""",
    "data_options": """\
nan_policy : {"raise", "omit", "available"}
    Whether a missing value is an error, or its row is dropped. In the normal and Student
    tests and fits, "available" uses every value that is there, if values are missing at random.
ties : {"auto", "floor", "ceil", "dither", "drop", "raise"}
    "auto" jitters rounded values within their rounding interval; "floor" and "ceil" do so
    for values that were rounded down or up. Point masses (values repeated far more often than
    rounding explains) are excluded, except that a fit keeps those in the bulk of the data,
    and a goodness-of-fit test rejects if they hold over 5% of the rows. "drop" always excludes
    them; if there are none, it drops duplicate rows. "dither" jitters every tie and drops no
    row. "raise" makes ties an error.
step : float, sequence or dict, optional
    The rounding step: one, or one for each column in turn or by name. 0 means not rounded,
    and None infers it.
n_jobs : int, optional
    The number of workers, as in joblib. By default, all cores if the job is large enough.""",
    "serial": """\
serial : bool, optional
    True takes the rows as a stationary time series, in order, and allows for their
    dependence. False takes them as independent. By default it is True for a pandas
    index of dates or periods in order; otherwise False, with a warning if the rows
    look dependent.""",
    "simulation_options": """\
rng : int or numpy.random.Generator, optional
    One seed gives one result, whatever `n_jobs` and `batch` are.
batch : int, optional
    How many replicates each worker processes at once.
progress : bool, optional
    By default a bar appears on long runs in a terminal or notebook.""",
    "method": """\
method : {"adaptive", "classic"}
    "adaptive" combines an entropy statistic with rank statistics. "classic" is the entropy
    statistic alone. See Notes.""",
    "elliptical_method": """\
method : {"adaptive", "invariant", "classic"}
    "adaptive" combines entropy with other measures of shape, including some of single
    columns and rows. "invariant" has only the affine invariant ones, and will not change
    in later releases. "classic" is the published statistic: the maximum entropy under the
    null hypothesis minus the estimated entropy.
{exact}""",
    "exact": """\
exact : bool
    From 10,000 rows, the adaptive test of an elliptical or log-normal distribution, a copula
    or a mixture simulates replicates shorter than the data, as do the fits from 20,000. A note
    says that the result is approximate. True keeps them as long as the data.""",
    "test_options": """\
k : int, sequence of int, "sqrt" or "log-squared", optional
    The number of nearest neighbours. The adaptive method takes several.
n_resamples : int or "auto"
    The number of Monte Carlo replicates. "auto" draws up to 999, and stops once the
    p-value is clearly above 5%; such a p-value is valid, but imprecise.
null : TestResult, optional
    An earlier result whose replicates to reuse, in place of `n_resamples` new
    ones; if it stopped early, more are added. It is an error if its null distribution
    is not this test's. It also decides `serial`.
{serial}
{data_options}
{simulation_options}""",
    "adaptive_statistic": """\
The default, adaptive statistic is ``log(Σ w p^(-0.4) / Σ w) / 0.4``, a smooth maximum of
``-log p`` over several component statistics. Each has a fixed weight w, and p is its tail
probability among the data and the replicates. The manual's Methods page lists them all.""",
    "test_result": """\
TestResult
    Unpacks to ``(statistic, pvalue)``. Its ``summary()`` states the verdict and how the data
    depart from the null hypothesis, and ``columns`` and ``outliers`` say where.""",
    "fit_options": """\
bias_correction : bool
    Remove the finite-sample bias by simulation. False gives the estimator as
    published. The interval allows for the bias either way.
k : int, "sqrt" or "log-squared", optional
    The number of nearest neighbours.
n_resamples : int
    The number of replicates behind the correction and the interval.
{exact}
{serial}
{data_options}
{simulation_options}""",
    "fit_result": """\
FitResult
    With ``params``, ``bse``, ``conf_int()``, ``llf``, ``dist`` and ``summary()``.""",
    "estimator_options": """\
k : int, "sqrt" or "log-squared", optional
    The number of nearest neighbours. By default it is chosen from n, m and q.
metric : {"auto", "euclidean", "mahalanobis", "chebyshev", "chord"}
    "auto" adapts the distances to the data, so that the columns' units do not affect its
    accuracy. "euclidean" is the published estimator, on the data as given.
period : float or sequence, optional
    The period of angles: one number, or one per column with None for a linear one.
base : float, optional
    The base of the logarithm; nats by default.
{serial}
    Under strong autocorrelation, rows close in time cannot be neighbours (a Theiler window).
rng : int or numpy.random.Generator, optional
    For the jitter of ties. Without it every call gives the same value.
{data_options}
progress : bool, optional
    By default a bar appears during a slow search, in a terminal or notebook.""",
}


def documented(function: _Function) -> _Function:
    """Replace each line like ``{x}`` or ``{cite: goria2005}`` in the docstring by its text."""
    function.__doc__ = _expand(function.__doc__ or "")
    return function


def _expand(text: str) -> str:
    def replacement(match: re.Match[str]) -> str:
        indent, cites, name = match.groups()
        return textwrap.indent(_cited(name.split()) if cites else _expand(_PARTS[name]), indent)

    return re.sub(r"^( *)\{(cite: )?([\w ]+)\}$", replacement, text, flags=re.MULTILINE)


def _cited(keys: list[str]) -> str:
    """A plain list, as Sphinx refuses a numbered citation that two docstrings define."""
    return "\n".join(
        textwrap.fill(f"* {REFERENCES[key]}", 88, subsequent_indent="  ", break_on_hyphens=False)
        for key in keys
    )
