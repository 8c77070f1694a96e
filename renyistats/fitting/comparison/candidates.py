"""The laws to compare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...inputs.limits import SUM_SLACK
from ...inputs.scipy_laws import is_random_variable

_ON_THE_LINE = (
    *("normal", "student", "logistic", "laplace", "uniform"),
    *("skewnorm", "norminvgauss", "gumbel_r", "genextreme"),
)
_POSITIVE = ("exponential", "gamma", "weibull", "lognormal", "loglogistic")


class Candidate(NamedTuple):
    dist: Any
    known: dict[str, Any]


def suited(values: np.ndarray) -> dict[str, Candidate]:
    """The usual laws for this number of columns and this range of values."""
    values = values[np.isfinite(values).all(axis=1)]
    positive, sums = bool((values >= 0).all()), values.sum(axis=1)
    if values.shape[1] == 1:
        laws = {name: Candidate(name, {}) for name in _ON_THE_LINE}
        if positive:
            laws |= {name: Candidate(name, {}) for name in _POSITIVE}
            laws["genpareto"] = Candidate("genpareto", {"loc": 0})
        if positive and (values <= 1).all():
            laws["beta"] = Candidate("beta", {})
        return laws
    names = ["normal", "student", "pearson2"]
    if positive:
        names.append("lognormal")
    if positive and (sums < 1).all():
        names.append("dirichlet")
    return {name: Candidate(name, {}) for name in names}


def is_composition(values: np.ndarray) -> bool:
    """Whether the rows sum to 1, so that the last column adds nothing."""
    sums = values.sum(axis=1)
    whole = not (np.abs(sums - 1) > SUM_SLACK).any()
    return values.shape[1] > 1 and whole and not (values < 0).any()


def given(laws: Any) -> dict[str, Candidate]:
    """By the user's labels, or else by their own names."""
    if isinstance(laws, Mapping):
        found = {str(label): _candidate(law) for label, law in laws.items()}
    else:
        found, seen = {}, Counter[str]()
        for law in laws if isinstance(laws, list | tuple | np.ndarray) else [laws]:
            candidate = _candidate(law)
            label = _label(candidate.dist)
            seen[label] += 1
            found[label if seen[label] == 1 else f"{label} ({seen[label]})"] = candidate
    if not found:
        raise ValueError("laws must hold at least one law")
    return found


def _candidate(law: Any) -> Candidate:
    if isinstance(law, tuple | list) and len(law) == 2 and isinstance(law[1], Mapping):
        return Candidate(law[0], dict(law[1]))
    return Candidate(law, {})


def _label(law: Any) -> str:
    if isinstance(law, str) or is_random_variable(law):
        return str(law)
    name = getattr(getattr(law, "dist", law), "name", None)
    return str(name or type(law).__name__).removesuffix("_frozen")
