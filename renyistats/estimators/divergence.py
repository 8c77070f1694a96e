"""How far one sample's distribution, with density f, is from another's, with density g.

Labels and point masses are discrete parts of the two distributions.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._docs import documented
from .._typing import Floats, Metric, NanPolicy, Ties
from ..inputs import Sample, Use, options
from ..presentation.dialects import option
from ..presentation.notes import warns_once
from . import strata, two_samples
from .geometry import Setting
from .information import information_of
from .known_density import is_distribution, minus_log_density, with_density
from .search import with_progress
from .spectrum import check_convergence, shaped_like


@warns_once
@with_progress
@documented
def cross_entropy(
    x: Any,
    y: Any,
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
) -> float:
    """Estimate the cross entropy, ``-E log g(X)`` for X from f.

    x is a sample from f, and y is a sample from g or g itself.

    Parameters
    ----------
    {x}
    y : array_like or frozen distribution
        A second sample of any size, or a model with ``logpdf`` or ``score_samples``.
    {estimator_options}

    Returns
    -------
    float

    See Also
    --------
    kl_divergence : The cross entropy minus the entropy of x.
    shannon_entropy

    Notes
    -----
    The estimate is ``mean(log v) - ψ(k)``, with ``v = M V r^m`` for each row of x in m
    columns. Here r is the distance to its k-th nearest neighbour among the M rows of y,
    V the volume of the unit ball and ψ the digamma function. The metric "auto" corrects
    that to the entropy of x plus `kl_divergence`. For a model it is ``-mean(log g(x))``.

    References
    ----------
    {cite: leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x, y = rng.normal(size=4000), rng.normal(1, size=5000)
    >>> round(cross_entropy(x, y), 1)  # 1.42 + 0.5
    1.9
    """
    setting = Setting.from_arguments(locals())
    if is_distribution(y):
        sample = setting.preparer.one(with_density(y, x))
        return float(minus_log_density(y, sample).mean() / setting.log_base)
    first, second = prepared_pair(setting, x, y)
    order = setting.order(k, second)
    return float(_cross_entropy(setting, first, second, order, np.array(1.0)) / setting.log_base)


@warns_once
@with_progress
@documented
def kl_divergence(
    x: Any,
    y: Any,
    *,
    symmetric: bool = False,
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
) -> float:
    """Estimate the Kullback-Leibler divergence, ``E log(f / g)``. It can be negative.

    x is a sample from f, and y is a sample from g or g itself. With two samples, a column may be
    categorical or discrete, have point masses, or be constant in one sample.

    Parameters
    ----------
    {x}
    y : array_like or frozen distribution
        A second sample of any size, or a model with ``logpdf`` or ``score_samples``.
    symmetric : bool
        Add the divergence in the other direction (Jeffreys).
    {estimator_options}

    Returns
    -------
    float

    See Also
    --------
    divergence_confint : A confidence interval for it.
    two_sample_test : A test of whether it is 0.
    renyi_divergence, cross_entropy

    Notes
    -----
    The estimate is the cross entropy minus the Shannon entropy of x. For two samples that is
    ``mean(log(v / u))``, with u as in `shannon_entropy` and v as in `cross_entropy`.

    The metric "auto" counts the rows of both samples in the same balls (Wang et al., 2009). It
    does so on the normal scores of all the columns, of subsets of them and of Fisher's
    discriminants. Each estimates a lower bound, so the largest is returned, thresholded to 0 if
    it is within a few null standard errors of 0. If the samples clearly differ, each gets a
    normalizing flow of its own.

    References
    ----------
    {cite: leonenko2008 wang2009}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x, y = rng.normal(size=4000), rng.normal(1, size=5000)
    >>> round(kl_divergence(x, y), 1)
    0.5
    """
    setting = Setting.from_arguments(locals())
    if not is_distribution(y):
        return _between(two_samples.divergence, setting, x, y, 1.0, k, symmetric) / setting.log_base
    if options.flag("symmetric", symmetric):
        raise ValueError(f"{option('symmetric', True)} needs a sample as y, not a distribution")
    sample = setting.one(with_density(y, x))
    cross = minus_log_density(y, sample).mean()
    return float(cross - strata.own_spectrum(setting, sample, k, np.array(1.0))) / setting.log_base


@warns_once
@with_progress
@documented
def renyi_divergence(
    x: Any,
    y: Any,
    q: ArrayLike,
    *,
    symmetric: bool = False,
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
) -> Any:
    """Estimate the Rényi divergence, ``log(∫ f^q g^(1 - q)) / (q - 1)``.

    x is a sample from f, and y from g. At q = 1 it is the Kullback-Leibler divergence.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    symmetric : bool
        Add the divergence in the other direction.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    kl_divergence : The case q = 1.
    bregman_divergence, jensen_difference

    Notes
    -----
    With u as in `shannon_entropy` and v as in `cross_entropy`, the integral is estimated
    by ``mean((u / v)^(1 - q)) * Γ(k)² / (Γ(k + 1 - q) Γ(k - 1 + q))``. The metric "auto"
    works as in `kl_divergence`.

    References
    ----------
    {cite: renyi1961 poczos2011}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x, y = rng.normal(size=4000), rng.normal(1, size=5000)
    >>> round(renyi_divergence(x, y, q=0.6), 1)  # q / 2
    0.3
    """
    setting = Setting.from_arguments(locals())
    return _between(two_samples.divergence, setting, x, y, q, k, symmetric) / setting.log_base


@warns_once
@with_progress
@documented
def bregman_divergence(
    x: Any,
    y: Any,
    q: ArrayLike,
    *,
    symmetric: bool = False,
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
) -> Any:
    """Estimate the Bregman divergence, ``∫ g^q + (f^q - q f g^(q - 1)) / (q - 1)``.

    x is a sample from f, and y from g. At q = 1 it is the Kullback-Leibler divergence, and at
    q = 2 it is ``∫ (f - g)²``. Except at q = 1 it depends on the units of the data.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    symmetric : bool
        Add the divergence in the other direction, and divide by `q`.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    kl_divergence : The case q = 1.
    renyi_divergence : A divergence of order q that does not depend on the units.

    Notes
    -----
    ``∫ f^q`` and ``∫ g^q`` are estimated as in `renyi_entropy`, and ``∫ f g^(q - 1)`` by
    ``Γ(k) / Γ(k + 1 - q) * mean(v^(1 - q))``, with v as in `cross_entropy`.

    References
    ----------
    {cite: leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x, y = rng.normal(size=4000), rng.normal(1, size=5000)
    >>> round(bregman_divergence(x, y, q=2), 1)
    0.1
    """
    setting = Setting.from_arguments(locals())
    total = _between(_bregman, setting, x, y, q, k, symmetric) / setting.log_base
    if symmetric:
        return shaped_like(q, total / options.renyi_orders(q))
    return total


@warns_once
@with_progress
@documented
def jensen_difference(
    x: Any,
    y: Any,
    q: ArrayLike,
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
) -> Any:
    """Estimate the Jensen difference: pooled Rényi entropy minus the samples' mean entropy.

    The samples are weighted by size. At q = 1 it is the Jensen-Shannon divergence.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    two_sample_test : Its classic statistic is the case q = 1.
    kl_divergence, renyi_entropy

    Notes
    -----
    The estimate is ``H(pooled) - β H(x) - (1 - β) H(y)``, where H is the Rényi entropy
    of order q and β is the proportion of the pooled rows that come from x.

    References
    ----------
    {cite: leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x, y = rng.normal(size=4000), rng.normal(1, size=5000)
    >>> round(jensen_difference(x, y, q=1), 1)
    0.1
    """
    setting = Setting.from_arguments(locals())
    orders = options.renyi_orders(q)
    first, second = prepared_pair(setting, x, y)
    order = setting.order(k, _shorter(first, second), orders)
    rows = np.vstack([first.values, second.values])
    _, distinct, which = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    kept, atoms = np.sort(distinct), first.atoms | second.atoms
    recorded = np.vstack([first.recorded, second.recorded])[kept]
    pooled = replace(
        first, values=rows[kept], recorded=recorded, window=max(first.window, second.window)
    )
    if pooled.window:  # one series after the other, with no window across the two
        own, other = (np.arange(s.n) if s.places is None else s.places for s in (first, second))
        pooled = replace(pooled, places=np.append(own, own[-1] + pooled.window + 1 + other)[kept])
    if first.total + second.total > len(rows):
        copies = [np.ones(s.n, int) if s.weights is None else s.weights for s in (first, second)]
        weights = np.bincount(which.ravel(), np.concatenate(copies)).astype(int)
        pooled = replace(pooled, weights=weights[np.argsort(distinct)])
    check_convergence(orders)
    both, of_x, of_y = (
        strata.entropy(setting, replace(each, atoms=atoms), order, np.append(1.0, orders))
        for each in (pooled, first, second)
    )
    share = first.total / (first.total + second.total)
    at_one, *found = both - share * of_x - (1 - share) * of_y
    if setting.normalises and (first.is_mixed or second.is_mixed):
        # Strata that are small in one sample make the entropies' errors add up.
        in_first = (kept < first.n).astype(float)[:, None]
        source = replace(pooled.columns([0]), recorded=in_first, labelled=frozenset([0]))
        found += information_of(setting, [pooled, source], order).value - at_one
    return shaped_like(q, np.reshape(found, orders.shape) / setting.log_base)


def _between(
    divergence: Callable[[Setting, Sample, Sample, int, Floats], Floats],
    setting: Setting,
    x: Any,
    y: Any,
    q: ArrayLike,
    k: options.Order,
    symmetric: bool,
) -> Any:
    orders = options.renyi_orders(q)
    first, second = prepared_pair(setting, x, y, by_ranks=divergence is two_samples.divergence)
    order = setting.order(k, _shorter(first, second), orders)
    pairs = [(first, second)]
    if options.flag("symmetric", symmetric):
        pairs.append((second, first))
    total = sum(divergence(setting, *pair, order, orders) for pair in pairs)
    return shaped_like(q, total)


def _shorter(first: Sample, second: Sample) -> Sample:
    return min(first, second, key=lambda sample: sample.n)


def _bregman(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Floats:
    x, y = (replace(sample, atoms=x.atoms | y.atoms) for sample in (x, y))
    of_x, of_y = (strata.entropy(setting, sample, k, q) for sample in (x, y))
    cross = _cross_entropy(setting, x, y, k, q)
    # The definition, regrouped so that it does not divide 0 by 0 at q = 1.
    t = 1 - q
    gap = of_x - cross
    return np.exp(t * of_y) - np.exp(t * cross) * (1 + gap * special.exprel(t * gap))


def _cross_entropy(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Floats:
    """The flow of y errs on the rows of x. The sum of entropy and divergence shows how far."""
    if not setting.normalises or x.n <= 2 * k:
        return strata.cross_entropy(setting, x, y, k, q)
    x, one = replace(x, atoms=x.atoms | y.atoms), np.array(1.0)
    shannon = strata.entropy(setting, x, k, one) + two_samples.divergence(setting, x, y, k, one)
    found = strata.cross_entropy(setting, x, y, k, np.append(1.0, q))
    return (found[1:] + shannon - found[0]).reshape(q.shape)


def prepared_pair(
    setting: Setting, x: Any, y: Any, by_ranks: bool = False
) -> tuple[Sample, Sample]:
    """Point masses are part of each distribution, so they stay."""
    use = Use.REARRANGE if setting.normalises else Use.DESCRIBE
    mixed = setting.for_mixed_data(use=use, by_ranks=by_ranks and setting.normalises)
    first, second = mixed.preparer.two(x, y)
    if setting.serial is None and (first.is_series or second.is_series):
        first, second = (replace(sample, is_series=True) for sample in (first, second))
    (x,), (y,) = setting.in_order(x=first), setting.in_order(y=second)
    # A row that is in both has its neighbours in time in both, so their effects cancel.
    return (first, second) if (x.window or y.window) and _overlap(first, second) else (x, y)


def _overlap(first: Sample, second: Sample) -> bool:
    """Whether most rows of one are in the other, as a period is in the whole history."""
    rows = [first.recorded, second.recorded]
    *own, both = (len(np.unique(each, axis=0)) for each in (*rows, np.vstack(rows)))
    return sum(own) - both > min(first.n, second.n) / 2
