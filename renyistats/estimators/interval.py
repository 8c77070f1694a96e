"""A confidence interval for an entropy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._docs import documented
from .._typing import Metric, NanPolicy, Ties
from ..core import entropy
from ..core.blas import single_threaded_blas
from ..inputs import Sample, options
from ..presentation.notes import warn, warns_once
from ..sampling import RowOrder
from ..simulation.engine import Engine
from .geometry import Setting
from .normalising.volumes import best_volumes
from .search import with_progress
from .serial_error import serial_error
from .theiler import Window
from .weights import log_tilt

_WIDE_K_FACTOR = 4  # the bias is extrapolated from k and this multiple of it; a round choice
# Neighbours make up for all that a map misses in one column, some in two, and little in more.
_SHARE_MISSED = {1: 0.0, 2: 0.9}
_OVERFIT = 0.25  # nats for each parameter: half of the most that it can gain by chance
_FEWEST_DEGREES = 4  # of freedom for a series; fewer would make the interval useless
_SMALLEST_GROWTH = 1e-9  # so that a sample too short for a wider k does not divide by 0


@dataclass(frozen=True)
class EntropyInterval:
    """A confidence interval for an entropy, a divergence or a mutual information.

    It unpacks to ``(low, high)``.

    Attributes
    ----------
    low, high : float
        The confidence limits.
    estimate : float
        The point estimate, not corrected for bias.
    se : float
        Its standard error.
    bias : float
        Its estimated bias. The interval is widened to allow for it, and so is not symmetric.

    See Also
    --------
    entropy_confint, divergence_confint, information_confint : The functions that return it.
    """

    low: float
    high: float
    estimate: float
    se: float
    bias: float

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def __getitem__(self, index: int) -> float:
        return (self.low, self.high)[index]


@warns_once
@with_progress
@documented
def entropy_confint(
    x: Any,
    q: float = 1,
    alpha: float = 0.05,
    *,
    serial: bool | None = None,
    k: options.Order = None,
    metric: Metric = "auto",
    period: Any = None,
    base: float | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> EntropyInterval:
    """A confidence interval for the Shannon or Rényi entropy that allows for bias.

    Parameters
    ----------
    {x}
    q : float
        The order; 1 is Shannon's entropy.
    alpha : float
        The interval has level ``1 - alpha``.
    {estimator_options}

    Returns
    -------
    EntropyInterval
        Unpacks to ``(low, high)``, and has ``estimate``, ``se`` and ``bias``.

    See Also
    --------
    shannon_entropy, renyi_entropy : The point estimates.
    divergence_confint, information_confint

    Notes
    -----
    The interval is ``estimate ± t * se``, with the standard error from the delta method, and is
    then widened on the side that the bias calls for. The bias grows as ``k^(2/m)`` in m columns,
    so it is estimated by ``(H(4k) - H(k)) / (4^(2/m) - 1)``, where H(k) is the estimate from k
    neighbours. With a metric other than "auto" it is measured against the "auto" estimate. The
    lower limit also allows for the estimated misfit of the normalizing flow.

    References
    ----------
    {cite: leonenko2008}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> low, high = entropy_confint(rng.normal(size=(1000, 2)))
    >>> low < 2.838 < high
    True
    """
    setting = Setting.from_arguments(locals())
    orders = options.renyi_orders(options.number("q", q))
    level = options.level(alpha)
    sample = setting.preparer.one(x)
    rows = RowOrder.of_one(sample, lambda: sample.standardised(robust=True)[0])
    with single_threaded_blas:
        sampling, notes = rows.sampling(setting.serial, screen=serial is None)
    if sampling.is_serial:
        (sample,) = setting.in_order(x=sample)
    order = setting.order(k, sample, orders)
    wide = min(_WIDE_K_FACTOR * order, max(sample.n // 2, order))

    value, se, bias, missed, overfit, allowance = _measured(setting, sample, order, wide, q)
    upward = max(bias, missed, 0)
    if metric != "auto":
        steadier = _measured(replace(setting, metric="auto"), sample, order, wide, q)
        bias = value - (steadier.value - steadier.bias)
        upward = max(bias + steadier.missed, 0)
    for note in notes[1:] * sampling.is_serial:  # an interval has no notes to give caveats in
        warn(note)
    factor, serial_bias, degrees = 1.0, 0.0, sample.n - 1.0
    if sampling.is_serial:
        (z,) = rows.standardised()
        engine = Engine(n_jobs, progress=False)
        factor, serial_bias = serial_error(
            z, sampling, sample.window, order, q, engine, setting.preparer.rng
        )
        degrees = max(min(sampling.effective_size(sample.n), degrees), _FEWEST_DEGREES)

    margin = factor * se * special.stdtrit(degrees, 1 - level / 2)
    low = value - upward - max(serial_bias, 0) - margin
    high = value - min(bias, 0) - min(serial_bias, 0) + overfit + allowance * margin
    figures = low, high, value, factor * se, (upward if upward > -bias else bias) + serial_bias
    return EntropyInterval(*(float(figure / setting.log_base) for figure in figures))


class _Measured(NamedTuple):
    value: float
    se: float
    bias: float  # that which grows with k
    missed: float  # room for the misfit of the normalizing flow
    overfit: float  # room for its having followed the noise
    allowance: float  # see `entropy.tail_allowance`


def _measured(setting: Setting, sample: Sample, order: int, wide: int, q: float) -> _Measured:
    """The estimate, and all that its interval allows for.

    Neighbours that find the data denser than the map says show that it has missed something.
    About as much again may lie within the balls, where they cannot see it.
    """
    missed, overfit, ks = 0.0, 0.0, [order, wide]
    if setting.normalises:
        with single_threaded_blas:
            volumes = best_volumes(sample.values, ks, setting.threads(sample), Window.of(sample))
        near, far = sample.with_copies(volumes.log_u - log_tilt(sample))
        share = _SHARE_MISSED.get(sample.m, 1.0)
        missed = share * max(volumes.cost - volumes.estimate(ks), 0)
        overfit = _OVERFIT * volumes.parameters
    else:
        near, far = setting.log_volumes(sample, ks)
    value = entropy.renyi(near, order, q)
    growth = max((wide / order) ** (2 / sample.m) - 1, _SMALLEST_GROWTH)
    bias = (entropy.renyi(far, wide, q) - value) / growth
    se = entropy.standard_error(near, order, sample.m, q)
    if sample.weights is not None:  # for Kish's effective sample size
        se *= float(np.sqrt(sample.weights @ sample.weights / sample.total))
    return _Measured(
        float(value), se, float(bias), missed, overfit, entropy.tail_allowance(near, q)
    )
