"""Checks for scalar options. Errors name the argument, the rule and what was given."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np

from .._typing import Floats
from ..presentation import wording
from ..presentation.dialects import dialect, shown
from ..presentation.notes import Note, warn
from .limits import MAX_REPLICATES

Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
Order: TypeAlias = int | Literal["sqrt", "log-squared"] | None
Orders: TypeAlias = Order | Sequence[int]
Step: TypeAlias = float | Sequence[float | None] | Mapping[str, float] | None

_MOST_JOBS = 4096  # a round limit, to catch a mistyped n_jobs
_LOG_SQUARED_FACTOR = 0.2  # Mnatsakanov et al. (2008) use 0.03 to 0.67, by distribution
_Q_ROUNDING = 1e-9  # a q on a boundary but for rounding error counts as on it


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, allowed))}; got {shown(value)}"
        )
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be {shown(True)} or {shown(False)}; got {shown(value)}")
    return bool(value)


def number(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number; got {shown(value)}")
    return float(value)


def positive(name: str, value: Any) -> float:
    """A number above 0. Infinity is allowed."""
    if not number(name, value) > 0:
        raise ValueError(f"{name} must be positive; got {shown(value)}")
    return float(value)


def finite(name: str, value: Any) -> float:
    if not math.isfinite(number(name, value)):
        raise ValueError(f"{name} must be finite; got {shown(value)}")
    return float(value)


def level(alpha: Any) -> float:
    if not 0 < number("alpha", alpha) < 1:
        raise ValueError(f"alpha must be between 0 and 1; got {shown(alpha)}")
    return float(alpha)


def integer(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """A whole number in a range. 5.0 counts, as that is how R writes 5."""
    if not number(name, value).is_integer():
        raise ValueError(f"{name} must be an integer; got {shown(value)}")
    if not low <= value <= high:
        rule = f"at least {low}" if high == math.inf else f"from {low} to {high:,}"
        raise ValueError(f"{name} must be {rule}; got {int(value)}")
    return int(value)


def replicates(value: Any, name: str = "n_resamples", low: int = 1) -> int:
    return integer(name, value, low, MAX_REPLICATES)


def jobs(n_jobs: Any) -> int | None:
    if n_jobs is None:
        return None
    if integer("n_jobs", n_jobs, -_MOST_JOBS, _MOST_JOBS) == 0:
        raise ValueError("n_jobs must be positive, or negative to count down from all cores; got 0")
    return int(n_jobs)


def generator(rng: Any) -> np.random.Generator:
    if isinstance(rng, np.random.RandomState):
        rng = rng.randint(2**31 - 1, size=4)
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(f"rng must be {dialect().seeds}; got {shown(rng)}") from None


def uniform_draws(rng: np.random.Generator, n: int) -> Floats:
    """For jitter. They run backward, as simulated data may have come from the same seed, and each
    row would then be jittered by the very draw that decided its value.
    """
    return rng.random(n)[::-1]


def order(k: Any, n: int, default: int, neighbours: int | None = None) -> int:
    """The neighbour order for `n` rows, each of which has so many `neighbours` (n - 1)."""
    neighbours = n - 1 if neighbours is None else neighbours
    if k is None:
        return min(default, neighbours)
    if isinstance(k, str):
        rules = {
            "sqrt": math.floor(math.sqrt(n) + 0.5),  # Goria et al. (2005)
            "log-squared": math.ceil(_LOG_SQUARED_FACTOR * math.log(n) ** 2),
        }
        return min(rules[choice("k", k, rules)], neighbours)
    if integer("k", k, 1) > neighbours:
        raise ValueError(
            f"k must be at most {neighbours}, as there are too few rows for more neighbours;"
            f" got {int(k)}"
        )
    return int(k)


def orders(k: Any, n: int, defaults: Sequence[int]) -> tuple[int, ...]:
    """One order or several, ascending."""
    if k is None:
        largest = max(n // 2, 1)
        return tuple(sorted({min(default, largest) for default in defaults}))
    if np.size(k) == 0:
        raise ValueError(f"k must hold at least one neighbour order; got {shown(k)}")
    given = k if np.ndim(k) else [k]
    return tuple(sorted({order(each, n, 1) for each in given}))


def renyi_orders(q: Any) -> Floats:
    values = np.asarray(q)
    if values.dtype.kind not in "fiu":
        raise TypeError(f"q must be a number or an array of numbers; got {shown(q)}")
    if values.size == 0 or not np.all(np.isfinite(values) & (values > 0)):
        raise ValueError(f"q must be positive and finite; got {shown(q)}")
    return values.astype(float)


def consistent_order(q: float) -> int:
    """The smallest k for which the estimate of order `q` is known to be consistent."""
    # Leonenko, Pronzato and Savani (2008): q < (k + 1) / 2, or q < 3 / 2 at k = 1.
    if q >= 1.5:
        return math.floor(2 * q - 1 + _Q_ROUNDING) + 1
    return 1


def check_q_against_k(q: float, k: int, origin: str = "") -> list[Note]:
    """Refuse a `q` at which the estimate is undefined, and warn where it is not consistent."""
    if q >= k + 1:
        raise ValueError(f"q must be below k + 1 = {k + 1}; got q = {q:g}{origin}")
    if k >= consistent_order(q):
        return []
    return [warn(wording.inconsistent_order(q, origin, k, consistent_order(q)))]


def log_base(base: Any) -> float:
    """What to divide nats by."""
    if base is None:
        return 1.0
    if not finite("base", base) > 1:
        raise ValueError(f"base must be above 1, or {shown(None)} for nats; got {shown(base)}")
    return math.log(base)


def steps(step: Any, names: Sequence[str]) -> list[float | None]:
    """One rounding step for each column, with None where it is to be inferred."""
    if hasattr(step, "keys"):
        if unknown := [name for name in step.keys() if str(name) not in names]:  # noqa: SIM118
            raise ValueError(f"step names {unknown[0]!r}, which is not a column")
        by_name = {str(name): step[name] for name in step.keys()}  # noqa: SIM118
        step = [by_name.get(name) for name in names]
    given = list(step) if np.ndim(step) else [step] * len(names)
    if len(given) != len(names):
        raise ValueError(
            f"step must be one number, or {len(names)}: one for each column; got {shown(step)}"
        )
    found = [None if each is None or np.isnan(number("step", each)) else each for each in given]
    if any(each is not None and not 0 <= each < math.inf for each in found):
        raise ValueError(f"step must be 0 or positive, and finite; got {shown(step)}")
    return [None if each is None else float(each) for each in found]


def steps_but_the_last(step: Any, names: Sequence[str]) -> list[float | None]:
    """For a composition, whose last part is implied."""
    return steps(step, names)[:-1]


def periods(period: Any, m: int) -> Floats | None:
    """One period per column with 0 for a linear one, or None if there is no angle."""
    given = list(period) if np.ndim(period) else [period] * m
    if len(given) != m:
        raise ValueError(
            f"period must be one number, or {m} for the {m} columns; got {shown(period)}"
        )
    linear = [each is None or np.isnan(number("period", each)) for each in given]  # NaN is R's NA
    if all(linear):
        return None
    values = np.zeros(m)
    for j, each in enumerate(given):
        if not linear[j]:
            values[j] = finite("period", positive("period", each))
    return values
