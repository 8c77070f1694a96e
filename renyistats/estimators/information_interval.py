"""Confidence intervals for a mutual information and for a divergence.

Both estimates approach the truth as the rows increase. So the bias is extrapolated from how far the
estimate from all the rows lies from the mean of those from their quarters, much as by Strong et al.
(1998), and the interval is widened on that side.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from .._docs import documented
from .._typing import Ints, Metric, NanPolicy, Ties
from ..inputs import Sample, options
from ..presentation.dialects import option
from ..presentation.notes import gathering_warnings, warns_once
from . import two_samples
from .counting.contrasts import without_jitter
from .counting.divergence import spectrum_of
from .counting.measure import Bound
from .divergence import prepared_pair
from .geometry import Setting
from .information import DEFAULT_K, information_of, is_at_ceiling, prepared_blocks
from .interval import EntropyInterval
from .known_density import is_distribution
from .search import with_progress

_SUBSAMPLES = 4
_FEWEST_ROWS = 20  # in each of them
_MOST_COLUMNS = 8  # the bias falls as n ** (-2 / m), but no estimate rests on more at once
# Shares of the estimate that quarters cannot show, chosen in benchmarks/simulations/information.py:
# a bias that changes little with the rows; what choosing among many columns adds; and what they may
# hold that is too faint to be chosen.
_SLIGHT_BIAS, _SELECTED, _UNSEEN = 0.02, 0.06, 0.25
_OF_SPARSE_CELLS = 0.5  # of the most that they could add
_MOST_OVERSTATED = 0.25  # of the estimate: sparse cells inflate a link, but do not create one


@warns_once
@with_progress
@documented
def information_confint(
    x: Any,
    y: Any,
    given: Any = None,
    alpha: float = 0.05,
    *,
    k: options.Order = None,
    metric: Metric = "auto",
    period: Any = None,
    base: float | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EntropyInterval:
    """A confidence interval for the mutual information that allows for bias.

    Use it in place of a bootstrap of `mutual_information`, which fails because a resampled row is
    its own nearest neighbour. The lower limit is at least 0. The upper limit is infinite if the
    estimate is near the largest that n rows allow, or if the categories of `given` have too few
    rows. No interval can allow for dependence on a scale too fine for the sample to resolve.

    Parameters
    ----------
    {x}
    y : array_like
        Measured on the same rows as `x`.
    given : array_like, optional
        Variables to condition on.
    alpha : float
        The interval has level ``1 - alpha``.
    {estimator_options}

    Returns
    -------
    EntropyInterval
        Unpacks to ``(low, high)``, and has ``estimate``, ``se`` and ``bias``.

    See Also
    --------
    mutual_information : The point estimate.
    independence_test : A test of whether it is 0.

    Notes
    -----
    The estimate is repeated on four disjoint quarters of the rows. The bias is taken to fall as
    ``n^(-2/m)`` in m columns, and is extrapolated from the gap between their mean and the full
    estimate, much as in Strong et al. (1998). A normal-theory interval is widened by it on one
    side, and with several columns also for the selection among them.

    References
    ----------
    {cite: kraskov2004 strong1998}

    Examples
    --------
    >>> import numpy as np
    >>> x, noise = np.random.default_rng(1).normal(size=(2, 1000))
    >>> low, high = information_confint(x, x + noise)
    >>> low < 0.347 < high  # log(2) / 2
    True
    """
    setting, level = Setting.from_arguments(locals()), options.level(alpha)
    blocks = prepared_blocks(setting, x, y, given)
    order, subsamples = options.order(k, blocks[0].n, DEFAULT_K), _subsamples(blocks[0], "x")

    def of_subsample(i: int) -> Bound:
        own = [block.part(subsamples[i]) for block in blocks]
        return information_of(setting, own, min(order, own[0].n - 1))

    found = information_of(setting, blocks, order)
    found = found._replace(is_open=is_at_ceiling(found.value, blocks[0].n, order) or found.is_open)
    m = sum(block.m for block in blocks)
    interval = _interval(found, of_subsample, blocks[0].n, m, 2, level, setting)
    return replace(interval, low=max(interval.low - _of_sparse_cells(found) / setting.log_base, 0))


def _of_sparse_cells(found: Bound) -> float:
    """How much too high a table of labels may come out.

    Rows that are alone in their cells are measured against fuller cells too. If a share s of the
    rows are spread evenly over the table, they should subtract ``-s log s``, and may not.
    """
    chosen = found.coordinates
    if not all(each.jitter for each in chosen) or all(each.labels is None for each in chosen):
        return 0.0
    values = [without_jitter(each) if each.labels is None else each.labels for each in chosen]
    counts = np.unique(values, axis=1, return_counts=True)[1]
    most = float(special.entr(np.sum(counts == 1) / counts.sum()))
    return min(_OF_SPARSE_CELLS * most, _MOST_OVERSTATED * max(found.value, 0))


@warns_once
@with_progress
@documented
def divergence_confint(
    x: Any,
    y: Any,
    alpha: float = 0.05,
    *,
    k: options.Order = None,
    metric: Metric = "auto",
    period: Any = None,
    base: float | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EntropyInterval:
    """A confidence interval for the Kullback-Leibler divergence that allows for bias.

    The lower limit is at least 0. The upper limit is infinite if the samples barely overlap, or
    if y lacks a category that is too common in x to be missed by chance. If x has a much heavier
    tail than y, or a rare category of its own, the divergence depends on regions that y has not
    sampled, and may lie above the interval.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    alpha : float
        The interval has level ``1 - alpha``.
    {estimator_options}

    Returns
    -------
    EntropyInterval
        Unpacks to ``(low, high)``, and has ``estimate``, ``se`` and ``bias``.

    See Also
    --------
    kl_divergence : The point estimate.
    two_sample_test : A test of whether it is 0.

    Notes
    -----
    The interval is built as in `information_confint`, from quarters of both samples.

    References
    ----------
    {cite: wang2009 strong1998}

    Examples
    --------
    >>> import numpy as np
    >>> x, y = np.random.default_rng(1).normal(size=(2, 1000))
    >>> low, high = divergence_confint(x, y + 1)
    >>> low < 0.5 < high
    True
    """
    setting, level = Setting.from_arguments(locals()), options.level(alpha)
    if is_distribution(y):
        raise TypeError("y must be a second sample; got a distribution")
    if not setting.normalises:
        raise ValueError(
            f"divergence_confint needs {option('metric', 'auto')}, and data without angles"
        )
    samples, one = prepared_pair(setting, x, y, by_ranks=True), np.array(1.0)
    order = setting.order(k, min(samples, key=lambda sample: sample.n))
    subsamples = [_subsamples(*each) for each in zip(samples, "xy", strict=True)]

    def of_subsample(i: int) -> Bound:
        first, second = (s.part(rows[i]) for s, rows in zip(samples, subsamples, strict=True))
        return two_samples.compared(setting, first, second, min(order, _FEWEST_ROWS // 2), one)

    found = two_samples.compared(setting, *samples, order, one)
    if order > 2:
        # y adds the variance of f / g under g. Its first term, twice the divergence, is counted.
        second = float(spectrum_of(found, np.array(2.0), samples[0].weights))
        beyond = np.expm1(min(second, np.log(samples[1].n))) - 2 * found.value
        found = found._replace(se=float(np.sqrt(found.se**2 + max(beyond, 0) / samples[1].n)))
    size = 1 / sum(1 / sample.n for sample in samples)
    return _interval(found, of_subsample, size, samples[0].m, 1, level, setting)


def _subsamples(sample: Sample, argument: str) -> list[Ints]:
    """Blocks of a persistent series, and otherwise random rows."""
    if sample.n < _SUBSAMPLES * _FEWEST_ROWS:
        raise ValueError(
            f"{argument} has too few rows for an interval: {sample.n}, where"
            f" {_SUBSAMPLES * _FEWEST_ROWS} are needed"
        )
    rows = np.arange(sample.n) if sample.window else np.random.default_rng(0).permutation(sample.n)
    return list(map(np.sort, np.array_split(rows, _SUBSAMPLES)))


def _interval(
    found: Bound,
    of_subsample: Callable[[int], Bound],
    size: float,
    m: int,
    fewest: int,
    alpha: float,
    setting: Setting,
) -> EntropyInterval:
    """From `size` rows of `m` columns, where the `fewest` possible would leave none out."""
    smaller = []
    for i in range(_SUBSAMPLES):
        with gathering_warnings():
            try:
                smaller.append(_unthresholded(of_subsample(i)))
            except ValueError:  # a rare label has left a column constant
                smaller.append(0.0)
    growth = _SUBSAMPLES ** (2 / np.clip(m, 2, _MOST_COLUMNS)) - 1
    bias = (float(np.mean(smaller)) - _unthresholded(found)) / growth
    se = max(found.se, float(np.std(smaller, ddof=1)) / np.sqrt(_SUBSAMPLES))
    z, largest = -special.ndtri(alpha / 2), max(_unthresholded(found), 0)
    beyond_the_fewest = 1 - min(fewest / m, 1)
    selected, unseen = _SLIGHT_BIAS + beyond_the_fewest * np.array([_SELECTED, _UNSEEN])
    low = max((1 - selected) * found.value - max(bias, 0) - z * se, 0)
    # The variance grows by 2 / n for each nat, so the upper end is that of a score interval.
    margin = z * z / size + np.hypot(z * z / size, z * se)
    high = np.inf if found.is_open else (1 + unseen) * (largest + margin) - min(bias, 0)
    figures = low, high, found.value, se, bias
    return EntropyInterval(*(float(figure / setting.log_base) for figure in figures))


def _unthresholded(found: Bound) -> float:
    return found.value + found.thresholded
