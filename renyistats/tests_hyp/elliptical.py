"""Do the data follow a Student t, a Pearson type II or a normal law?"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._docs import documented
from .._montecarlo import Engine
from .._parameters import Parameters
from .._warnings import warn
from ..core import student
from ..distributions.laws import Law, Normal, PearsonII, Student
from ..inputs import Preparer, Sample, options
from .elliptical_null import EllipticalNull
from .null import Case, Subject, default_orders
from .result import TestResult
from .rounded import Rounding
from .runner import Runner


@documented
def student_test(
    x: Any,
    df: float | None = None,
    *,
    method: str = "adaptive",
    k: options.Orders = None,
    n_resamples: int = 999,
    null: TestResult | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether the data follow a multivariate Student t law.

    The null hypothesis is that the rows are independent draws from a Student law
    with `df` degrees of freedom, any location and any scale matrix. With `df`
    given the p-value is exact.

    Parameters
    ----------
    {x}
    df : float, optional
        Any positive value; infinity is the normal. If omitted it is fitted by
        maximum likelihood, to the data and again to every replicate.
    {test_options}

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(size=(300, 3))
    >>> result = student_test(x, df=5, rng=1)
    >>> result.pvalue, result.components.loc["tails", "departure"]
    (0.001, 'lighter tails')
    """
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    sample = Preparer(nan_policy, ties, runner.rng).one(x)
    return runner.run(elliptical_case(Student, df, sample, method, k))


@documented
def pearson2_test(
    x: Any,
    eta: float | None = None,
    *,
    method: str = "adaptive",
    k: options.Orders = None,
    n_resamples: int = 999,
    null: TestResult | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether the data follow a multivariate Pearson type II law.

    The null hypothesis is that the rows are independent draws from a Pearson II
    law with shape `eta`, any location and any scale matrix. With `eta` given the
    p-value is exact.

    Parameters
    ----------
    {x}
    eta : float, optional
        Any positive value; infinity is the normal. If omitted it is fitted from
        the kurtosis, to the data and again to every replicate.
    {test_options}

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(size=(300, 3))
    >>> result = pearson2_test(x, eta=2, rng=1)
    >>> result.pvalue, result.components.loc["tails", "departure"]
    (0.001, 'heavier tails')
    """
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    sample = Preparer(nan_policy, ties, runner.rng).one(x)
    return runner.run(elliptical_case(PearsonII, eta, sample, method, k))


@documented
def normality_test(
    x: Any,
    *,
    method: str = "adaptive",
    k: options.Orders = None,
    n_resamples: int = 999,
    null: TestResult | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether the data follow a multivariate normal law.

    The null hypothesis is that the rows are independent draws from a normal law
    with any mean and covariance. The p-value is exact.

    Parameters
    ----------
    {x}
    {test_options}

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).gamma(4, size=(200, 2))
    >>> statistic, pvalue = normality_test(x, rng=1)
    >>> pvalue
    0.001
    """
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    sample = Preparer(nan_policy, ties, runner.rng).one(x)
    return runner.run(elliptical_case(Normal, np.inf, sample, method, k))


def elliptical_case(
    family: type[Law], shape: float | None, sample: Sample, method: str, k: options.Orders
) -> Case:
    free = shape is None
    start = 4.0 if free else options.positive(family.shape_name, shape)
    law, notes = family.of(sample.m, start), list(sample.notes)
    if method == "classic":
        ks: tuple[int, ...] = (_classic_order(k, sample.n, law, notes),)
    else:
        ks = default_orders(k, sample.n, method)
    null = EllipticalNull(law, sample.n, method, ks, family if free else None)

    z, frame = sample.standardised(robust=null.by_likelihood)
    fitted = null.fit(z[None], tolerance=1e-11, max_steps=2000)
    frame = frame.refined(fitted.frame.first())
    if not fitted.converged:
        notes.append(warn("The fit of the null law did not converge; treat the p-value with care."))
    if free:
        value = fitted.law.shape.item()
        law = family.of(sample.m, np.inf if value >= student.LARGEST_DF else value)
        null = replace(null, law=law)
    variance = 1.0 if null.by_likelihood else law.variance
    frame = frame.scaled(variance**-0.5)
    null = replace(null, rounding=Rounding.of(frame, sample.steps, variance))

    hypothesis = f"the data follow a {family.name} law"
    scalars = {}
    if family is not Normal:
        scalars[family.shape_name] = law.shape if free else start
        stated = f"{family.shape_name} = {scalars[family.shape_name]:.4g}"
        hypothesis += f" (fitted {stated})" if free else f" with {stated}"
    subject = Subject(
        title="Normality test" if family is Normal else f"{family.name} goodness-of-fit test",
        hypothesis=hypothesis,
        names=sample.names,
        nobs=sample.n,
        notes=tuple(notes),
        parameters=Parameters(scalars, frame, sample.names),
        to_data=frame.to_data,
        given=() if free else tuple(scalars),
    )
    return Case(null, fitted.z[0], subject)


def _classic_order(k: options.Orders, n: int, law: Law, notes: list[str]) -> int:
    q = law.q if isinstance(law, PearsonII) else 1.0
    order = options.order(k, n, max(5, options.consistent_order(q)))
    origin = f" (from eta = {law.shape:g}; the adaptive method has no such limit)"
    notes += options.check_q_against_k(q, order, origin)
    return order
