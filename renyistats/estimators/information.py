"""Mutual information."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy import special

from .._docs import documented
from .._typing import Floats, Metric, NanPolicy, Ties
from .._warnings import TiesWarning
from ..core.blas import single_threaded_blas
from ..inputs import Sample, Use, options
from ..inputs.categories import MOST_CODES
from ..inputs.checks import check_rank
from ..inputs.tables import Table, has_no_columns
from ..presentation import wording
from ..presentation.dialects import option
from ..presentation.notes import warn, warns_once
from ..simulation.parallel import count_threads
from . import label_runs, strata
from .counting import information
from .counting.coordinates import GIVEN, Coordinate, as_labels, cells_of, readings
from .counting.kraskov import Kraskov
from .counting.measure import Bound, quiet_order
from .geometry import Setting, spreads
from .search import with_progress
from .theiler import Window
from .weights import log_tilt

DEFAULT_K = 5  # as for the entropies
NEAR_CEILING = 0.5  # nats below the largest possible estimate at which to warn; a round choice
# Two estimates disagree beyond this share of one more than their size, plus so many errors.
_DISAGREEMENT, _NOISE = 0.1, 2.0
_WORTH_A_NOTE = 0.1  # the share of a column's values that are tied
_TOO_SPARSE = 0.25  # the share of the rows that are alone with their labels
_SMALL_GROUP = 5  # rows with the same given labels; fewer can show little dependence


@warns_once
@with_progress
@documented
def mutual_information(
    x: Any,
    y: Any,
    given: Any = None,
    method: Literal["kraskov", "classic"] = "kraskov",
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
    """Estimate the mutual information I(x; y), or the conditional one I(x; y | given).

    A column may be categorical or discrete, or have point masses. The estimate is symmetric in x
    and y, and by default invariant under monotone transformations of a column. For one pair of
    columns it is not truncated at 0, so under independence it is negative about half the time.
    `period` lists the columns of x, y and `given` in turn.

    Parameters
    ----------
    {x}
    y : array_like
        Measured on the same rows as `x`.
    given : array_like, optional
        Variables to condition on. A table with no columns counts as None.
    method : {"kraskov", "classic"}
        The first Kraskov-Stögbauer-Grassberger (KSG) estimator, which always uses the maximum
        norm, or ``H(x) + H(y) - H(x, y)`` from entropy estimates. Data with categories or point
        masses always get KSG.
    {estimator_options}

    Returns
    -------
    float

    See Also
    --------
    information_confint : A confidence interval for it.
    independence_test : A test of whether it is 0.
    pairwise_information : Estimates and tests for many pairs of columns.

    Notes
    -----
    The KSG estimate for n rows is ``ψ(k) + ψ(n) - mean(ψ(a + 1) + ψ(b + 1))``, where ψ is the
    digamma function. For each row, a and b count the other rows that are strictly closer, in x
    and in y, than its k-th nearest neighbour is in the joint space. With `given` the estimator is
    that of Frenzel and Pompe (2007). Categories and point masses are treated as in Ross (2014)
    and Gao et al. (2017).

    The metric "auto" uses each column's normal scores, and more neighbours if the dependence is
    weak and `k` is not given. With several columns it also tries subsets of them and their
    canonical variates. Each estimates a lower bound, so the largest is returned, thresholded to 0
    if it is within a few null standard errors of 0. Conditioning variables that are unrelated to
    x and y are left out.

    References
    ----------
    {cite: kraskov2004 frenzel2007 ross2014 gao2017}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> x = rng.normal(size=5000)
    >>> round(mutual_information(x, x + rng.normal(size=5000) / 2), 1)  # log(5) / 2
    0.8
    """
    setting = Setting.from_arguments(locals())
    classic = options.choice("method", method, ("kraskov", "classic")) == "classic"
    blocks = prepared_blocks(setting, x, y, given, classic)
    order = options.order(k, blocks[0].n, DEFAULT_K)
    if classic and not any(block.is_mixed for block in blocks):
        with single_threaded_blas:
            estimate = _classic(setting, blocks, order)
    else:
        estimate = information_of(setting, blocks, order).value
    is_at_ceiling(estimate, blocks[0].n, order)
    return float(estimate / setting.log_base)


def prepared_blocks(
    setting: Setting, x: Any, y: Any, given: Any, classic: bool = False
) -> list[Sample]:
    named = {"x": x, "y": y} | ({} if has_no_columns(given) else {"given": given})
    by_ranks = setting.normalises and not classic
    mixed = setting.for_mixed_data(use=Use.REARRANGE, keep_order=not classic, by_ranks=by_ranks)
    paired = mixed.preparer.paired(named, distinct=classic)
    blocks = setting.in_order(**dict(zip(named, paired, strict=True)))
    if by_ranks and (tied := _heavily_tied(blocks[:2])):
        warn(wording.as_recorded(tied), TiesWarning)
    warn_if_sparse(blocks)
    return blocks


def ceiling(n: int, k: int) -> float:
    """The largest estimate for measurements."""
    return float(special.digamma(n) - special.digamma(k))


def is_at_ceiling(estimate: float, n: int, k: int) -> bool:
    """It warns if so."""
    if found := estimate > ceiling(n, k) - NEAR_CEILING:
        warn(wording.information_at_ceiling(float(estimate), ceiling(n, k)))
    return found


@single_threaded_blas
def information_of(setting: Setting, blocks: list[Sample], k: int) -> Bound:
    """`blocks` are x, y and, if there are any, the given variables."""
    is_series = bool(blocks[0].window)
    return label_runs.corrected(partial(_kraskov, setting, k=k, is_series=is_series), blocks)


def measure_for(setting: Setting, blocks: Sequence[Sample], k: int, is_series: bool) -> Kraskov:
    first = blocks[0]
    return Kraskov(
        fine=k,
        coarse=quiet_order(first.n, first.n) if setting.normalises and setting.chooses_k else 0,
        size=first.n,
        is_series=is_series,
        weights=first.weights,
        threads=count_threads(setting.n_jobs, sum(block.values.size for block in blocks)),
        window=Window.of(first),
        tilt=None if first.weights is None else _log_tilt(blocks),
    )


def _kraskov(setting: Setting, blocks: list[Sample], k: int, is_series: bool) -> Bound:
    measure = measure_for(setting, blocks, k, is_series)
    if not setting.normalises:
        return _in_own_units(setting, measure, blocks)
    x, y, *given = (readings(block, i, setting.seed) for i, block in enumerate(blocks))
    for argument, columns in (("x", x), ("y", y)):
        if not columns:
            raise ValueError(f"{argument} is constant, so there is no dependence to estimate")
    measure, *columns_of_both = information.conditioned(measure, x, y, given[0] if given else [])
    found = information.between(measure, *columns_of_both)
    if measure.cells is None:
        return found
    in_small_groups = np.mean(np.bincount(measure.cells)[measure.cells] < _SMALL_GROUP)
    if in_small_groups > _TOO_SPARSE:
        warn(wording.given_groups_too_small(float(in_small_groups), _SMALL_GROUP))
    return found._replace(is_open=bool(in_small_groups > _TOO_SPARSE))


def _in_own_units(setting: Setting, measure: Kraskov, blocks: list[Sample]) -> Bound:
    """The published estimator, with every column as it is."""
    if setting.metric == "chord":
        raise ValueError(
            f"{option('method', 'kraskov')} measures angles by arc; {option('metric', 'chord')}"
            f" needs {option('method', 'classic')}"
        )
    whitens = setting.metric == "mahalanobis"
    z = np.hstack([b.standardised(robust=False)[0] if whitens else b.values for b in blocks])
    periods = options.periods(setting.period, z.shape[1])
    if setting.metric == "auto" and periods is not None:
        units = spreads(z, periods)
        z, periods = z / units, periods / units
    columns = [(i, block, j) for i, block in enumerate(blocks) for j in range(block.m)]
    placed = [
        as_labels(block.recorded[:, j], i, setting.seed)
        if j in block.labelled
        else Coordinate(z[:, place], j, i, period=0.0 if periods is None else periods[place])
        for place, (i, block, j) in enumerate(columns)
    ]
    given = [[each] for each in placed if each.block == GIVEN]
    return information.given_all(measure, given).estimate(placed)


def _heavily_tied(blocks: Sequence[Sample]) -> tuple[str, ...]:
    """The names of such columns, apart from labels and short lists of codes."""
    found = []
    for block in blocks:
        for j in sorted(set(range(block.m)) - block.labelled):
            distinct = np.count_nonzero(np.diff(np.sort(block.recorded[:, j]))) + 1
            if MOST_CODES < distinct < (1 - _WORTH_A_NOTE) * block.n:
                found.append(block.names[j])
    return tuple(found)


def warn_if_sparse(blocks: Sequence[Sample]) -> None:
    labels = [
        (block.names[j], np.unique(block.recorded[:, j], return_inverse=True)[1])
        for block in blocks
        for j in sorted(block.labelled)
    ]
    if labels:
        names, codes = zip(*labels, strict=True)
        counts = np.bincount(cells_of(codes))
        if (alone := np.count_nonzero(counts == 1) / blocks[0].n) > _TOO_SPARSE:
            warn(wording.too_few_rows_for_labels(names, len(counts), blocks[0].n, alone))


def _signed_parts(blocks: Sequence[Sample]) -> list[tuple[int, list[int]]]:
    """The sign and the columns of each entropy in the sum."""
    owner = np.repeat(range(len(blocks)), [block.m for block in blocks])
    x, y, given = owner == 0, owner == 1, owner == 2
    signed = [(-1, x | y | given), (1, x | given), (1, y | given), (-1, given)]
    return [(sign, np.flatnonzero(columns).tolist()) for sign, columns in signed if columns.any()]


def _log_tilt(blocks: Sequence[Sample]) -> Floats:
    """What the weights of copied rows add to each row's term."""
    joint = _side_by_side(blocks)
    tilts = [-sign * log_tilt(joint.columns(columns)) for sign, columns in _signed_parts(blocks)]
    return np.sum(np.array(tilts), axis=0)


def _classic(setting: Setting, blocks: list[Sample], k: int) -> float:
    joint = _side_by_side(blocks)
    check_rank(Table("the variables together", joint.values, joint.names, np.finfo(float).eps))
    if not setting.normalises:
        return _entropy_sum(setting, joint, blocks, k)
    # The entropies' errors must cancel. Mapping each part on its own can spoil that, and so can
    # one plain metric. Kraskov's estimate says which has done better.
    joint = replace(joint, values=_like_normal_draws(joint.values))
    check = information_of(setting, blocks, k).value
    allowed = _DISAGREEMENT * (1 + abs(check)) + _NOISE * np.sqrt(joint.m / joint.n)
    estimate = _entropy_sum(setting, joint, blocks, k)
    if estimate <= check - allowed / 2:
        plain = _entropy_sum(replace(setting, metric="euclidean"), joint, blocks, k)
        estimate = min(estimate, plain, key=lambda each: abs(each - check))
    if abs(estimate - check) > allowed:
        warn(wording.estimates_disagree(float(estimate), float(check)))
    # Kraskov's errs low if anything, so a sum far below it has failed.
    return check if estimate < check - allowed else estimate


def _entropy_sum(setting: Setting, joint: Sample, blocks: list[Sample], k: int) -> float:
    total = 0.0
    for sign, columns in _signed_parts(blocks):
        how = setting.for_columns(columns, joint.m)
        total += sign * float(strata.entropy(how, joint.columns(columns), k, np.array(1.0)))
    return total


def _side_by_side(blocks: Sequence[Sample]) -> Sample:
    """As measurements."""
    return Sample(
        np.hstack([block.values for block in blocks]),
        np.hstack([block.recorded for block in blocks]),
        tuple(name for block in blocks for name in block.names),
        tuple(each for block in blocks for each in block.intervals),
        notes=(),
        places=blocks[0].places,
        window=blocks[0].window,
        weights=blocks[0].weights,
    )


def _like_normal_draws(values: Floats) -> Floats:
    """Each column's ranks, with the spacings of a normal sample. That changes no information.

    An even design, such as a time index, or a pole in a density would bias the entropy of its
    column, and not that of the others with it. The draws are symmetric, so signs do not matter.
    """
    moved, n = values.copy(), len(values)
    for j, column in enumerate(values.T):
        half = np.sort(np.abs(np.random.default_rng(j).standard_normal(n // 2)))
        draws = np.concatenate([-half[::-1], np.zeros(n % 2), half])
        moved[:, j] = draws[column.argsort().argsort()]
    return moved
