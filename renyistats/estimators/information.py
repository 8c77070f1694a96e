"""Mutual information."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from .._docs import documented
from .._warnings import warn
from ..core import count_within, entropy, knn_distances
from ..inputs import Sample, Use, options
from ..inputs.checks import check_rank
from ..inputs.tables import Table
from ..simulation.parallel import count_threads
from .geometry import Setting, spreads
from .normalising.flow import ByColumn, Flow

_DEFAULT_K = 5  # as for the entropies
_NEAR_CEILING = 0.5  # nats below the largest possible estimate at which to warn; a round choice
_EQUAL_DISTANCES = 1e-9  # distances this close in ratio differ only by rounding error


@documented
def mutual_information(
    x: Any,
    y: Any,
    given: Any = None,
    method: str = "kraskov",
    *,
    k: options.Order = None,
    metric: str = "auto",
    period: Any = None,
    base: float | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
) -> float:
    """Estimate the mutual information of x and y, or what is left of it given a third variable.

    The estimate is returned as it is: near independence it is below 0 about half
    the time. `period` lists the columns of x, y and `given` in turn.

    Parameters
    ----------
    {x}
    y : array_like
        Measured on the same rows as `x`.
    given : array_like, optional
        Variables to condition on.
    method : {"kraskov", "classic"}
        Kraskov's first estimator, which always uses the maximum norm, or the sum
        of entropies ``H(x) + H(y) - H(x, y)``.
    {estimator_options}

    Returns
    -------
    float

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x = rng.normal(size=5000)
    >>> round(mutual_information(x, x + rng.normal(size=5000) / 2), 1)  # log(5) / 2
    0.8
    """
    setting = Setting.checked(metric, period, base, rng, nan_policy, ties, n_jobs)
    classic = options.choice("method", method, ("kraskov", "classic")) == "classic"
    named = {"x": x, "y": y}
    if given is not None:
        named["given"] = given
    preparer = setting.preparer.with_purpose(use=Use.REARRANGE, keep_order=not classic)
    blocks = preparer.paired(named, distinct=classic)
    order = options.order(k, blocks[0].n, _DEFAULT_K)
    estimator = _entropy_sum if classic else _kraskov
    estimate = estimator(setting, blocks, order)
    ceiling = special.digamma(blocks[0].n) - special.digamma(order)
    if estimate > ceiling - _NEAR_CEILING:
        warn(
            f"The estimate, {estimate:.3g} nats, is at the ceiling of {ceiling:.3g} that n and k"
            " allow. The true value may be far larger, or infinite if y is a function of x."
        )
    return float(estimate / setting.log_base)


def _terms(blocks: list[Sample]) -> list[tuple[int, np.ndarray]]:
    """The sign and the columns of each entropy in the sum, the joint one first."""
    owner = np.repeat(range(len(blocks)), [block.m for block in blocks])
    x, y, given = owner == 0, owner == 1, owner == 2
    terms = [(-1, x | y | given), (1, x | given), (1, y | given), (-1, given)]
    return [(sign, columns) for sign, columns in terms if columns.any()]


def _entropy_sum(setting: Setting, blocks: list[Sample], k: int) -> float:
    values = np.hstack([block.values for block in blocks])
    names = np.concatenate([block.names for block in blocks])
    periods = options.periods(setting.period, len(names))
    total = 0.0
    for sign, columns in _terms(blocks):
        part = replace(blocks[0], values=values[:, columns], names=tuple(names[columns].tolist()))
        angles = None if periods is None else [each or None for each in periods[columns]]
        check_rank(Table("the variables together", part.values, part.names, np.finfo(float).eps))
        log_u = replace(setting, period=angles).log_volumes(part, k)
        total += sign * entropy.renyi(log_u, k, 1)
    return total


def _kraskov(setting: Setting, blocks: list[Sample], k: int) -> float:
    """Kraskov's first estimator or, with a third block, Frenzel and Pompe's."""
    z, periods = _comparable(setting, blocks)
    threads = count_threads(setting.n_jobs, z.size)
    radius = knn_distances(z, k, n_threads=threads, metric="chebyshev", period=periods)
    if setting.metric == "auto":
        radius *= 1 - _EQUAL_DISTANCES
    digammas = special.digamma(np.arange(1, len(z) + 1))
    total = special.digamma(k)
    if len(blocks) == 2:
        total += digammas[-1]
    for sign, columns in _terms(blocks)[1:]:
        angles = None if periods is None else periods[columns]
        counts = count_within(z[:, columns], radius, threads, metric="chebyshev", period=angles)
        total -= sign * digammas[counts].mean()
    return total


def _comparable(setting: Setting, blocks: list[Sample]) -> tuple[np.ndarray, np.ndarray | None]:
    """All columns side by side, in units that one maximum norm may compare."""
    if setting.metric == "chord":
        raise ValueError('method="kraskov" measures angles by arc; "chord" needs method="classic"')
    if setting.metric == "mahalanobis":
        z = np.hstack([block.standardised(robust=False)[0] for block in blocks])
    else:
        z = np.hstack([block.values for block in blocks])
    periods = options.periods(setting.period, z.shape[1])
    if setting.metric != "auto":
        return z, periods
    if periods is None:  # no increasing map of a column changes the mutual information
        to_normal_scores = Flow(ByColumn.fit(z))
        scores, _ = to_normal_scores(z)
        return scores, None
    units = spreads(z, periods)
    return z / units, periods / units
