"""Do the data follow a named law?"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._docs import documented
from .._montecarlo import Engine
from .._parameters import Parameters
from ..core import mle
from ..core.frames import Frame
from ..distributions.laws import Law, Normal, PearsonII, Student
from ..inputs import Preparer, Sample, options
from ..inputs.scipy_laws import frozen_parameters, parameter_names
from ..inputs.tables import as_table
from .dirichlet_null import DirichletNull, completed
from .elliptical import elliptical_case
from .null import Case, Subject, default_orders
from .result import TestResult
from .rounded import Rounding
from .runner import Runner
from .univariate_null import UnivariateNull, fit_stack, reflected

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
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
    **known: Any,
) -> TestResult:
    """Test whether the data follow a law, or some member of a family of laws.

    The null hypothesis is that the rows are independent draws from `dist`. Its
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
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    preparer = Preparer(nan_policy, ties, runner.rng)
    name = dist.lower() if isinstance(dist, str) else None
    held = {key: value for key, value in known.items() if value is not None}
    if name in _ELLIPTICAL and set(held) <= {_ELLIPTICAL[name].shape_name}:
        family = _ELLIPTICAL[name]
        shape = np.inf if family is Normal else held.get(family.shape_name)
        return runner.run(elliptical_case(family, shape, preparer.one(x), method, k))
    if name == "lognormal" and not known:
        return runner.run(_lognormal_case(preparer.one(x), method, k))
    if name == "dirichlet" and set(known) <= {"alpha"}:
        return runner.run(_dirichlet_case(x, known.get("alpha"), preparer, method, k))
    if name in ("pearson2", "dirichlet"):
        raise TypeError(f"{name} can hold only its shape, eta or alpha; got {list(known)}")
    return runner.run(_univariate_case(*_resolve(dist, known), preparer.one(x), method, k))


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


def _univariate_case(
    label: str, dist: Any, held: dict[str, float], sample: Sample, method: str, k: options.Orders
) -> Case:
    if sample.m != 1:
        which = f"the {label} law" + " with held parameters" * (
            label in (*_ELLIPTICAL, "lognormal")
        )
        raise ValueError(f"{which} is for one column; x has {sample.m}")
    names = parameter_names(dist)
    free = tuple(name for name in names if name not in held)
    x = _inside_support(label, dist, held, sample)
    fitted = fit_stack(dist, x.T, held, free)
    values = {name: held[name] if name in held else fitted[name].item() for name in names}
    shapes = {name: values[name] for name in names[:-2]}
    frame = Frame(np.array([values["loc"]]), np.array([[values["scale"]]]))
    z = (x - values["loc"]) / values["scale"]
    low, high = dist.support(**shapes)
    _refuse_outside(~((z >= low - 1e-12) & (z <= high + 1e-12)), f"the {label} law with {values}")
    if not np.isfinite(list(values.values())).all():
        raise ValueError(f"the {label} law could not be fitted to x")

    ks = default_orders(k, sample.n, method)
    rounding = Rounding.of(frame, sample.steps, float(np.var(z)))
    null = UnivariateNull(
        dist.name, tuple(shapes.items()), free, sample.n, method, ks, dist, rounding
    )
    subject = _subject(label, sample, values, tuple(held), frame.to_data)
    return Case(null, reflected(z, low, high), subject)


def _inside_support(label: str, dist: Any, held: dict[str, float], sample: Sample) -> np.ndarray:
    """Refuse data beyond an end of the support that no free parameter can move."""
    names = parameter_names(dist)[:-2]
    trials = [dist.support(**{name: held.get(name, guess) for name in names}) for guess in (1.5, 2)]
    if np.isnan(trials).all() and set(names) <= set(held):
        raise ValueError(f"the parameters {held} are not valid for the {label} law")
    ends = [-np.inf, np.inf]
    for side, (end, again) in enumerate(zip(*trials, strict=True)):
        if "loc" in held and end == again and (end == 0 or "scale" in held):
            ends[side] = held["loc"] + held.get("scale", 1) * end
    where = f"the {label} law, [{ends[0]:g}, {ends[1]:g}]"
    _refuse_outside((sample.unspread < ends[0]) | (sample.unspread > ends[1]), where)
    # A shape can make the density infinite at an end. But a beta draw can round to exactly 1.
    on_edge = np.isin(sample.values, ends)
    if names and on_edge.any() and not (dist.name == "beta" and sample.values.min() > ends[0]):
        _refuse_outside(on_edge, f"{where} without its ends")
    return reflected(sample.values, *ends)


def _refuse_outside(outside: np.ndarray, where: str) -> None:
    if outside.any():
        raise ValueError(
            f"{outside.sum():,} of {outside.size:,} values of x are outside the support of {where}"
        )


def _lognormal_case(sample: Sample, method: str, k: options.Orders) -> Case:
    """The normality test of the logs."""
    _refuse_outside((sample.unspread < 0) | (sample.values == 0), "the lognormal law, above 0")
    logs = replace(sample, values=np.log(np.abs(sample.values)), steps=0 * sample.steps)
    case = elliptical_case(Normal, np.inf, logs, method, k)
    subject = replace(
        case.subject,
        title="Lognormal goodness-of-fit test",
        hypothesis="the data follow a lognormal law; parameters and departures are of the logs",
        to_data=partial(_exponentiated, case.subject.to_data),
    )
    return case._replace(subject=subject)


def _exponentiated(to_logs: Any, z: np.ndarray) -> np.ndarray:
    return np.exp(to_logs(z))


def _dirichlet_case(x: Any, alpha: Any, preparer: Preparer, method: str, k: options.Orders) -> Case:
    """Rows hold all the parts and sum to 1, or all but the last."""
    table = as_table(x, "x")
    _refuse_outside(table.values < 0, "the Dirichlet law")
    sums = table.values.sum(axis=1)
    names = (*table.names, "rest")
    whole = table.values.shape[1] > 1 and not (np.abs(sums - 1) > 0.035).any()
    if whole:  # the last part is implied; sums may be a little off from rounding
        names = table.names
        leading = np.where(np.isnan(sums)[:, None], np.nan, table.values[:, :-1])
        sample = preparer.one(table._replace(values=leading, given_names=names[:-1]))
    elif (sums >= 1).any():
        raise ValueError(
            f"{(np.abs(sums - 1) > 0.035).sum():,} of {len(sums):,} rows of x are outside the"
            " support of the Dirichlet law: all must sum to 1, or all to less"
        )
    else:
        sample = preparer.one(table)
    _refuse_outside(sample.values == 0, "the Dirichlet law")
    parts = completed(sample.values)
    if whole and sample.n == len(sums) and not sample.steps.any():
        _refuse_outside(table.values == 0, "the Dirichlet law")
        parts = table.values / sums[:, None]  # 1 minus the others would lose a tiny last part

    if alpha is None:
        values = mle.dirichlet(parts[None])[0].tolist()
    else:
        values = [options.finite("alpha", options.positive("alpha", a)) for a in np.ravel(alpha)]
        if len(values) != len(names):
            raise ValueError(f"alpha must hold {len(names)} values, one a part; got {len(values)}")
    rounding = Rounding.of(
        Frame(np.zeros(sample.m), np.eye(sample.m)), sample.steps, sample.values.var(axis=0).min()
    )
    ks = default_orders(k, sample.n, method)
    null = DirichletNull(tuple(values), alpha is None, sample.n, method, ks, rounding)
    scalars = {f"alpha[{name}]": value for name, value in zip(names, values, strict=True)}
    given = () if alpha is None else tuple(scalars)
    columns = partial(np.take, indices=range(table.values.shape[1]), axis=1)
    return Case(
        null,
        parts,
        _subject("Dirichlet", replace(sample, names=table.names), scalars, given, columns),
    )


def _subject(
    label: str, sample: Sample, values: dict[str, float], given: tuple[str, ...], to_data: Any
) -> Subject:
    stated = ", ".join(
        f"{name} = {value:.4g}{' (fitted)' * (name not in given)}" for name, value in values.items()
    )
    return Subject(
        title=f"{label[0].upper()}{label[1:]} goodness-of-fit test",
        hypothesis=f"the data follow the {label} law with {stated}",
        names=sample.names,
        nobs=sample.n,
        notes=sample.notes,
        parameters=Parameters(values),
        to_data=to_data,
        given=given,
    )
