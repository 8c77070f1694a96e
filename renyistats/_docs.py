"""Descriptions of the options that mean the same everywhere, for docstrings."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

_Function = TypeVar("_Function", bound=Callable)

_PARTS = {
    "x": """\
x : array_like, shape (n,) or (n, m)
    One observation per row: an array, a list, or a pandas or polars object. A
    fitted model of statsmodels or arch, or a list of them, stands for its residuals.""",
    "by": """\
by : array_like or str, optional
    A label for each row, or the name of a column of x. Each group has its own parameters.
    There is one p-value, and ``groups`` has those of the groups.""",
    "data_options": """\
nan_policy : {"raise", "omit", "available"}
    Whether a missing value is an error, or its row is dropped. In the normal and Student
    tests and fits, "available" uses every value that is there, if values are missing at random.
ties : {"auto", "floor", "ceil", "dither", "drop", "raise"}
    "auto" jitters rounded values within their step; "floor" and "ceil" do so for
    values that were rounded down or up. Point masses are excluded, except that a fit
    keeps those in the bulk of the data, and a test of a distribution rejects if they hold
    over 5% of the rows. "drop" always excludes them; without any, it keeps one copy of each
    row. "dither" jitters every tie and drops no row. "raise" refuses ties.
step : float, sequence or dict, optional
    The rounding step: one, or one for each column in turn or by name. 0 means not rounded,
    and None infers it.
n_jobs : int, optional
    As in joblib. By default, every core once the work is large enough to gain.""",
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
    How many replicates each worker measures at once.
progress : bool, optional
    By default a bar appears on long runs in a terminal or notebook.""",
    "method": """\
method : {"adaptive", "classic"}
    "adaptive" combines entropy with other measures of shape. "classic" is the
    published statistic: the entropy that the null allows, less the estimate.""",
    "elliptical_method": """\
method : {"adaptive", "invariant", "classic"}
    "adaptive" combines entropy with other measures of shape, and looks at single
    columns and rows too. "invariant" has only those measures that no affine map
    changes, and will never gain others. "classic" is the published statistic: the
    entropy that the null allows, less the estimate.
{exact}""",
    "exact": """\
exact : bool
    From 10,000 rows, the adaptive test of an elliptical or log-normal distribution, a copula
    or a mixture simulates replicates shorter than the data, as do the fits from 20,000. A note
    says that the result is approximate. True keeps them as long as the data.""",
    "test_options": """\
k : int, sequence of int, "sqrt" or "log-squared", optional
    The neighbour order. The adaptive method takes several.
n_resamples : int or "auto"
    The number of Monte Carlo replicates. "auto" draws up to 999, and stops once the
    p-value is clearly above 5%; such a p-value is valid, but rough.
null : TestResult, optional
    An earlier result whose replicates to reuse, in place of `n_resamples` new
    ones; if it stopped early, more are added. It is an error if its null distribution
    is not this test's. It also decides `serial`.
{serial}
{data_options}
{simulation_options}""",
    "test_result": """\
TestResult
    Unpacks to ``(statistic, pvalue)``. Its ``summary()`` says in words what
    came out and which way the data depart, and ``columns`` and ``outliers`` say where.""",
    "fit_options": """\
bias_correction : bool
    Remove the finite-sample bias by simulation. False gives the estimator as
    published. The interval allows for the bias either way.
k : int, "sqrt" or "log-squared", optional
    The neighbour order.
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
    The neighbour order. By default it is chosen from n, m and q.
metric : {"auto", "euclidean", "mahalanobis", "chebyshev", "chord"}
    "auto" is indifferent to the columns' units. "euclidean" is the published
    estimator, on the data as given.
period : float or sequence, optional
    The period of angles: one number, or one per column with None for a linear one.
base : float, optional
    The base of the logarithm; nats by default.
{serial}
    In a persistent series, rows that are close in time are not taken as neighbours (Theiler, 1986).
rng : int or numpy.random.Generator, optional
    For the jitter of ties. Without it every call gives the same value.
{data_options}
progress : bool, optional
    By default a bar appears during a slow search, in a terminal or notebook.""",
}


def documented(function: _Function) -> _Function:
    """Replace each line like ``{x}`` in the docstring by the shared text."""
    function.__doc__ = _expand(function.__doc__ or "")
    return function


def _expand(text: str) -> str:
    return re.sub(
        r"^( *)\{(\w+)\}$",
        lambda match: textwrap.indent(_expand(_PARTS[match[2]]), match[1]),
        text,
        flags=re.MULTILINE,
    )
