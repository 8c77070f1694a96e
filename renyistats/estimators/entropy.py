"""Entropies of one sample."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._docs import documented
from .._typing import Metric, NanPolicy, Ties
from ..core import entropy
from ..inputs import options
from ..presentation import wording
from ..presentation.notes import warn, warns_once
from .geometry import Setting
from .search import with_progress
from .spectrum import shaped_like
from .strata import own_spectrum

_FEWEST_WEIGHTED_COLUMNS = 4  # the weights cancel m // 4 terms of the bias, so none below this
_WEIGHTED_K_PER_COLUMN = 3  # far more orders than terms to cancel keeps the weights smaller
_NOISY_WEIGHT_NORM = 10  # the noise grows with the norm of the weights; a round limit


@warns_once
@with_progress
@documented
def shannon_entropy(
    x: Any,
    weighted: bool = False,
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
    """Estimate the Shannon entropy, ``-E log f(X)``.

    Any column may be categorical (categories, text or booleans). The entropy is then that of the
    categories, with the Miller-Madow correction, plus the conditional entropy of the rest.

    Parameters
    ----------
    {x}
    weighted : bool
        Weight the estimates from 1 to k neighbours so that the leading bias terms cancel
        (Berrett et al., 2019). It has no effect below four columns, and needs numeric data.
    {estimator_options}

    Returns
    -------
    float

    See Also
    --------
    entropy_confint : A confidence interval for it.
    renyi_entropy : Entropies of other orders.
    scipy.stats.differential_entropy : Spacing estimators, for one column.

    Notes
    -----
    The Kozachenko-Leonenko estimate is ``mean(log u) - ψ(k)``, with ``u = (n - 1) V r^m`` for
    each of n rows in m columns. Here r is the distance to the row's k-th nearest neighbour,
    V the volume of the unit ball and ψ the digamma function.

    That treats the density as flat across each ball, which causes its bias. So the metric
    "auto" first maps the sample close to a standard normal by a normalizing flow, and uses
    each ball's normal probability, over the density at its centre, in place of its volume.

    References
    ----------
    {cite: kozachenko1987 goria2005 mnatsakanov2008 berrett2019}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> round(shannon_entropy(rng.normal(size=5000)), 1)  # log(2 pi e) / 2 = 1.42
    1.4
    """
    setting = Setting.from_arguments(locals())
    sample = setting.one(x) if options.flag("weighted", weighted) else setting.with_labels(x)
    if not weighted or sample.m < _FEWEST_WEIGHTED_COLUMNS:
        return float(own_spectrum(setting, sample, k, np.array(1.0)) / setting.log_base)
    largest_order = options.order(k, sample.n, _WEIGHTED_K_PER_COLUMN * sample.m)
    weights = entropy.bias_cancelling_weights(largest_order, sample.m)
    if np.linalg.norm(weights) > _NOISY_WEIGHT_NORM:
        warn(wording.large_weights(sample.m))
    orders = np.arange(1, len(weights) + 1)
    estimates = setting.log_volumes(sample, orders).mean(axis=1) - special.digamma(orders)
    return float(weights @ estimates / setting.log_base)


@warns_once
@with_progress
@documented
def renyi_entropy(
    x: Any,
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
    """Estimate the Rényi entropy, ``log(∫ f^q) / (1 - q)``. At q = 1 it is Shannon's.

    Parameters
    ----------
    {x}
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    entropy_confint : A confidence interval for it.
    exact_renyi_entropy : The true value for a known distribution.
    shannon_entropy, tsallis_entropy, sharma_mittal_entropy

    Notes
    -----
    ``∫ f^q`` is estimated by ``Γ(k) / Γ(k + 1 - q) * mean(u^(1 - q))``, with u as in
    `shannon_entropy`. Above q = 1 that is consistent for ``q < (k + 1) / 2``, or for
    ``q < 3 / 2`` at k = 1. Below q = 1, convergence in mean square needs ``q > 1 / 2``
    and finite moments of an order above ``2 m (1 - q) / (2 q - 1)``, for m columns
    (Cadirci et al., 2021, theorem 6).

    References
    ----------
    {cite: renyi1961 leonenko2008 cadirci2021}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> renyi_entropy(rng.normal(size=5000), q=[1, 2]).round(1)
    array([1.4, 1.3])
    """
    setting = Setting.from_arguments(locals())
    renyi = own_spectrum(setting, setting.with_labels(x), k, options.renyi_orders(q))
    return shaped_like(q, renyi / setting.log_base)


@warns_once
@with_progress
@documented
def tsallis_entropy(
    x: Any,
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
    """Estimate the Tsallis entropy, ``(1 - ∫ f^q) / (q - 1)``.

    It has no logarithm, so `base` divides it by ``log(base)``, as at q = 1.

    Parameters
    ----------
    {x}
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    renyi_entropy : A monotone function of it.
    sharma_mittal_entropy : A family that contains both.

    Notes
    -----
    ``∫ f^q`` is estimated as in `renyi_entropy`. At q = 1 the limit is Shannon's entropy.

    References
    ----------
    {cite: tsallis1988 leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> round(tsallis_entropy(rng.normal(size=5000), q=2), 1)  # 1 - 1 / sqrt(4 pi)
    0.7
    """
    setting = Setting.from_arguments(locals())
    orders = options.renyi_orders(q)
    renyi = own_spectrum(setting, setting.with_labels(x), k, orders)
    return shaped_like(q, entropy.deformed(renyi, orders) / setting.log_base)


@warns_once
@with_progress
@documented
def sharma_mittal_entropy(
    x: Any,
    q: ArrayLike,
    s: float,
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
    """Estimate the Sharma-Mittal entropy, ``(1 - (∫ f^q)^((s - 1) / (q - 1))) / (s - 1)``.

    Parameters
    ----------
    {x}
    q : float or array_like
        The order, with ``0 < q < k + 1``. Several orders share one neighbour search.
    s : float
        The degree: 1 gives Rényi's entropy, and `q` gives Tsallis's.
    {estimator_options}

    Returns
    -------
    float, or an ndarray for an array of `q`

    See Also
    --------
    renyi_entropy : The case s = 1.
    tsallis_entropy : The case s = q.

    Notes
    -----
    ``∫ f^q`` is estimated as in `renyi_entropy`. At q = 1 or s = 1 the limit is taken.

    References
    ----------
    {cite: leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> round(sharma_mittal_entropy(rng.normal(size=5000), q=2, s=3), 2)  # (1 - 1 / (4 pi)) / 2
    0.46
    """
    setting = Setting.from_arguments(locals())
    degree = options.finite("s", s)
    renyi = own_spectrum(setting, setting.with_labels(x), k, options.renyi_orders(q))
    return shaped_like(q, entropy.deformed(renyi, degree) / setting.log_base)


@warns_once
@with_progress
@documented
def varentropy(
    x: Any,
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
    """Estimate the variance of the log-density: a measure of tails that needs no moments.

    It is m / 2 for a normal, 0 for a uniform, and larger for heavier tails.

    Parameters
    ----------
    {x}
    {estimator_options}

    Returns
    -------
    float

    See Also
    --------
    shannon_entropy : The mean of ``-log f(X)``, of which this is the variance.
    fit_student, fit_pearson2 : They can estimate a shape by matching it.

    Notes
    -----
    ``var(log f(X))`` is estimated by ``var(log u) - trigamma(k)``, with u as in
    `shannon_entropy`.

    References
    ----------
    {cite: song2001 leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> round(varentropy(rng.exponential(size=(5000, 2))))
    2
    """
    setting = Setting.from_arguments(locals())
    sample = setting.one(x)
    order = setting.order(k, sample)
    log_u = setting.log_volumes(sample, order)
    return float(entropy.varentropy(log_u, order)) / setting.log_base**2
