"""Fitting a law of `scipy.stats` to each sample of a stack."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core import mle
from ...inputs.scipy_laws import parameter_names

# Fits that handle a whole stack, by SciPy's name and the parameters that are free.
_VECTORISED: dict[tuple[str, ...], Callable[[np.ndarray], mle.Fit]] = {
    ("expon", "scale"): mle.exponential,
    ("expon", "loc", "scale"): mle.shifted_exponential,
    ("uniform", "loc", "scale"): mle.uniform,
    ("norm", "loc", "scale"): mle.normal,
    ("laplace", "loc", "scale"): mle.laplace,
    ("logistic", "loc", "scale"): mle.logistic,
    ("gamma", "a", "scale"): mle.gamma,
    ("chi2", "df"): mle.chi2,
    ("weibull_min", "c", "scale"): mle.weibull,
    ("beta", "a", "b"): mle.beta,
}


def fit_stack(dist: Any, x: np.ndarray, values: dict[str, float], free: tuple[str, ...]) -> mle.Fit:
    """Fit the `free` parameters to each row. `values` holds the others, and any starting points."""
    if not free:
        return {}
    vectorised = _VECTORISED.get((dist.name, *free))
    if vectorised:
        loc = 0 if "loc" in free else values["loc"]
        return vectorised((x - loc) / (1 if "scale" in free else values["scale"]))
    names = parameter_names(dist)
    held = {f"f{name}": values[name] for name in names if name not in free}
    guesses = [values[name] for name in names[:-2]] if set(names) <= set(values) else []
    start = {name: values[name] for name in ("loc", "scale") if name in free and name in values}
    rows = np.full((len(x), len(names)), np.nan)  # a failed replicate counts against rejection
    for i, sample in enumerate(x):
        with np.errstate(all="ignore"), contextlib.suppress(RuntimeError, ValueError):
            rows[i] = dist.fit(sample, *guesses, **start, **held)
    return {name: rows[:, names.index(name), None] for name in free}
