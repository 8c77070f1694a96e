"""Quantiles and expected shortfalls of a fit, with their intervals.

An interval is studentised (Efron, 1981): the error of each refit is measured in units of that
refit's own spread near the quantile. That is exact for a family of locations and scales. With a
shape, it allows for the error growing with the weight of the tail, which percentiles would not.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from .._typing import Floats
from ..core.blas import single_threaded_blas
from ..distributions.estimable import Estimable, Given
from ..distributions.portfolio import SMALLEST_TAIL, Portfolio
from ..inputs import options
from ..presentation.dialects import dialect, shown
from .bootstrap import Bootstrap

# For a portfolio that must be simulated: the draws wanted in the tail, and the least and most in
# all. The refits share their random numbers, so each needs fewer.
_FOR_THE_FIT, _FOR_A_REFIT = (4000, 400_000, 4_000_000), (100, 20_000, 200_000)
_MOST_SIMULATED = 199  # refits
SMALLEST_SIMULATED_TAIL = 1e-4
_REACH = 1.5  # logits from p, over which a spread is taken; see benchmarks/simulations/quantiles.py

# Gives the figure at each probability, and the spreads for the lower and for the upper end.
Figure: TypeAlias = Callable[[Portfolio, Floats], Floats]


def quantile(portfolio: Portfolio, p: Floats) -> Floats:
    """Each end has the distance to a quantile on its own side."""
    low, own, high = _around(portfolio, p)
    return np.array([own, own - low, high - own])


def shortfall(portfolio: Portfolio, p: Floats) -> Floats:
    """The outer end has its distance from the quantile, and the inner from one further in."""
    (low, middle, high), own = _around(portfolio, p), portfolio.shortfalls(p)
    starts = np.where(p < 0.5, [middle, high], [low, middle])
    return np.array([own, *np.abs(own - starts)])


def _around(portfolio: Portfolio, p: Floats) -> Floats:
    low, high = special.expit(special.logit(p) + np.array([[-_REACH], [_REACH]]))
    return portfolio.quantiles(np.concatenate([low, p, high])).reshape(3, -1)


@single_threaded_blas
def with_intervals(
    bootstrap: Bootstrap, figure: Figure, p: Floats, weights: Floats, alpha: float
) -> Floats:
    """One row for each p: the estimate, and the two ends of its interval."""
    tail, members = np.minimum(p, 1 - p).min(), bootstrap.members
    many, few = (int(np.clip(each[0] / tail, *each[1:])) for each in (_FOR_THE_FIT, _FOR_A_REFIT))
    own = best = bootstrap.distribution.portfolio(weights, few)
    if own.is_simulated:
        if tail < SMALLEST_SIMULATED_TAIL * (1 - SMALLEST_TAIL):
            raise ValueError(
                f"p must be at least {SMALLEST_SIMULATED_TAIL:g} from 0 and 1, as this weighted sum"
                " has to be simulated"
            )
        best, members = bootstrap.distribution.portfolio(weights, many), members[:_MOST_SIMULATED]

    def of_each(distributions: Sequence[Estimable]) -> tuple[Floats, Floats]:
        portfolios = (each.portfolio(weights, few) for each in distributions)
        found = [(figure(each, p), each.quantiles(np.array([0.0, 1.0]))) for each in portfolios]
        return np.stack([each for each, _ in found], axis=1), np.array([ends for _, ends in found])

    with np.errstate(all="ignore"):
        figures, supports = of_each(members)
        values, spreads = figures[0], figures[1:]
        centres = figure(best, p)[:, None]
        estimate, truth = centres[0, 0], figure(own, p)[0]
        errors = np.where(np.isinf(values), np.sign(values), (values - truth) / spreads)
        if bootstrap.other_shapes:
            centres = of_each(bootstrap.other_shapes)[0]
        centres = centres[:, np.arange(len(values)) % centres.shape[1]]
        draws = np.where(np.isinf(centres[0]), centres[0], centres[0] - errors * centres[1:])
    # Whole numbers have no spread to speak of, and an infinite figure has no error.
    is_plain = own.is_discrete | np.isnan(draws).any(axis=(0, 1)) | np.isinf(truth)
    lows, highs = np.sort(np.where(is_plain, values, draws), axis=1)
    place = max(round(alpha / 2 * (len(values) + 1)), 1)
    lower, upper = np.minimum(lows[place - 1], estimate), np.maximum(highs[-place], estimate)
    is_fixed = (supports == supports[0]).all(axis=0) & (not own.is_simulated)
    return np.column_stack(
        [estimate, *np.clip([lower, upper], *np.where(is_fixed, supports[0], [-np.inf, np.inf]))]
    )


def probabilities(p: Any) -> Floats:
    found = np.array([options.number("p", each) for each in np.ravel(np.array(p, dtype=object))])
    if not len(found) or not np.all(np.minimum(found, 1 - found) >= SMALLEST_TAIL / 1.01):
        raise ValueError(
            f"p must be between 0 and 1, and at least {SMALLEST_TAIL:g} from both; got {shown(p)}"
        )
    return found


def weights_for(weights: Any, names: tuple[str, ...]) -> Floats:
    """Columns that a mapping leaves out get 0."""
    if weights is None and len(names) > 1:
        raise ValueError(
            f"the fit has {len(names)} columns, so {dialect().keyword('weights')} must say how to"
            " add them up: a number for each, or for some by name"
        )
    if hasattr(weights, "keys"):
        by_column = _by_column("weights", weights, names)
        weights = [by_column.get(j, 0) for j in range(len(names))]
    given = np.ravel(np.array(1 if weights is None else weights, dtype=object))
    found = np.array([options.finite("weights", each) for each in given])
    if len(found) != len(names) or not found.any():
        raise ValueError(
            f"weights must hold {len(names)}, one for each column, and not all 0;"
            f" got {shown(found.tolist())}"
        )
    return found


def conditions(given: Any, names: tuple[str, ...]) -> Given:
    if given is None:
        return {}
    if not hasattr(given, "keys"):
        raise TypeError(f"given must map column names to values; got {shown(given)}")
    found = _by_column("given", given, names)
    if len(found) == len(names):
        raise ValueError("given must leave at least one column to simulate")
    return found


def _by_column(argument: str, values: Any, names: tuple[str, ...]) -> dict[int, float]:
    found = {}
    for name, value in dict(values).items():
        if str(name) not in names:
            raise ValueError(
                f"{argument} names {name!r}, which is not among the columns {', '.join(names)}"
            )
        found[names.index(str(name))] = options.finite(argument, value)
    return found
