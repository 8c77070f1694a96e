"""Do the data follow a named law?"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._docs import documented
from ...distributions.laws import Law, Normal, PearsonII, Student
from ...inputs import options
from ...inputs.scipy_laws import frozen_parameters, parameter_names
from ...simulation.engine import Engine
from ..elliptical.case import elliptical_case
from ..result import TestResult
from ..runner import METHODS, Runner
from .dirichlet import dirichlet_case
from .lognormal import lognormal_case
from .univariate import suited_preparer, univariate_case

_ELLIPTICAL: dict[str, type[Law]] = {"normal": Normal, "student": Student, "pearson2": PearsonII}
# SciPy's name for each family, and the parameters that are held unless the user says otherwise.
_UNIVARIATE: dict[str, tuple[str, dict[str, float]]] = {
    "laplace": ("laplace", {}),
    "exponential": ("expon", {"loc": 0}),
    "gamma": ("gamma", {"loc": 0}),
    "beta": ("beta", {"loc": 0, "scale": 1}),
    "uniform": ("uniform", {}),
    "lognormal": ("lognorm", {"loc": 0}),
    "logistic": ("logistic", {}),
    "weibull": ("weibull_min", {"loc": 0}),
    "chi2": ("chi2", {"loc": 0, "scale": 1}),
    "normal": ("norm", {}),
    "student": ("t", {}),
}


@documented
def gof_test(
    x: Any,
    dist: Any,
    *,
    method: str = "adaptive",
    k: options.Orders = None,
    n_resamples: int = 999,
    null: TestResult | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
    **known: Any,
) -> TestResult:
    """Test whether the data follow a law, or some member of a family of laws.

    The null hypothesis is that the rows are draws from `dist`. Its
    parameters are fitted by maximum likelihood, to the data and again to every
    replicate, unless they are given.

    Parameters
    ----------
    {x}
    dist : str or scipy.stats distribution
        In any letter case: "normal", "student", "pearson2", "lognormal" or
        "dirichlet" in any dimension; "laplace", "logistic" or "uniform";
        "exponential", "gamma" or "weibull", which start at 0; "beta" on [0, 1];
        or "chi2", of scale 1. Or any univariate continuous distribution of
        SciPy or its name, with every parameter fitted. A frozen one has none.
    {elliptical_method}
    {test_options}
    **known
        Parameters to hold, by SciPy's names, such as ``df=5``, ``loc=0`` or
        ``a=2``; also ``eta`` and the Dirichlet's ``alpha``. None sets one free.

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(1).gamma(3, size=200)
    >>> gof_test(x, "exponential", rng=1).pvalue
    0.001
    >>> gof_test(x, "gamma", rng=1).pvalue > 0.05
    True
    """
    engine = Engine(n_jobs, batch, progress)
    runner = Runner.checked(method, n_resamples, rng, null, serial, engine, METHODS)
    preparer = runner.for_a_law(nan_policy, ties)
    name = dist.lower() if isinstance(dist, str) else None
    held = {key: value for key, value in known.items() if value is not None}
    if name in _ELLIPTICAL and set(held) <= {_ELLIPTICAL[name].shape_name}:
        family = _ELLIPTICAL[name]
        shape = np.inf if family is Normal else held.get(family.shape_name)
        return runner.run(
            elliptical_case(family, shape, preparer.one(x), method, k, runner.edition)
        )
    if name == "lognormal" and not known:
        return runner.run(lognormal_case(x, preparer, method, k, runner.edition))
    if method == "invariant":
        raise ValueError(
            'method="invariant" is for the normal, log-normal, Student and Pearson II laws, with'
            " nothing held but the shape"
        )
    if name == "dirichlet" and set(known) <= {"alpha"}:
        return runner.run(dirichlet_case(x, known.get("alpha"), preparer, method, k))
    if name in ("pearson2", "dirichlet"):
        raise TypeError(f"{name} can hold only its shape, eta or alpha; got {list(known)}")
    label, law, held = _resolve(dist, known)
    sample = suited_preparer(preparer, label, law, held).one(x)
    if sample.m > 1 and name in (*_ELLIPTICAL, "lognormal"):
        raise ValueError(f"{list(known)} can be given for one column only; x has {sample.m}")
    return runner.run(univariate_case(label, law, held, sample, method, k))


def _resolve(dist: Any, known: dict[str, Any]) -> tuple[str, Any, dict[str, float]]:
    """A label, SciPy's distribution, and the parameters that are held."""
    from scipy import stats

    label = None
    defaults: dict[str, float] = {}
    if isinstance(dist, str):
        label = dist.lower()
        name, defaults = _UNIVARIATE.get(label, (label, {}))
        if not isinstance(getattr(stats, name, None), stats.rv_continuous):
            listed = ", ".join(dict.fromkeys([*_ELLIPTICAL, *_UNIVARIATE, "dirichlet"]))
            raise ValueError(f"dist must be one of {listed} or a name in scipy.stats; got {dist!r}")
        dist = getattr(stats, name)
    elif isinstance(getattr(dist, "dist", None), stats.rv_continuous):
        if known:
            raise TypeError(f"a frozen dist has all its parameters; got {list(known)} as well")
        dist, known = dist.dist, frozen_parameters(dist)
    elif not isinstance(dist, stats.rv_continuous):
        raise TypeError(
            "dist must be a name or a univariate continuous scipy.stats distribution;"
            f" got {type(dist).__name__}"
        )
    names = parameter_names(dist)
    for key in known.keys() - names:
        raise TypeError(f"{label or dist.name} has no parameter {key!r}; it has {', '.join(names)}")
    held = {key: options.finite(key, v) for key, v in (defaults | known).items() if v is not None}
    options.positive("scale", held.get("scale", 1))
    return label or dist.name, dist, held
