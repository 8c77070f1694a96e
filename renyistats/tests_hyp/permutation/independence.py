"""Are two blocks of columns, or all the columns of one, independent?"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._docs import documented
from ..._typing import NanPolicy, Resamples, TestMethod, Ties
from ...inputs import grouping, options
from ...presentation import wording
from ...presentation.notes import Note, warns_once
from ...recording import Exact
from ...sampling import Independent, RowOrder, Run, SeriesPairings
from ...sampling.clusters import ClusterPairings, rows_of_like_clusters
from ..options import TestOptions
from ..outcome import Outcome
from ..plan import Plan
from ..result import TestResult, result_of
from ..runner import run
from ..subject import Subject
from .arrangements import Pairings
from .base import METHODS, preparer_for
from .conditional import conditional_outcome
from .groups import with_labels
from .independence_statistic import GROUPS, IndependenceStatistic
from .ranks import leading_directions, sorting


@warns_once
@documented
def independence_test(
    x: Any,
    y: Any = None,
    *,
    given: Any = None,
    cluster: Any = None,
    method: TestMethod = "adaptive",
    k: options.Orders = None,
    n_resamples: Resamples = 999,
    null: TestResult | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether x and y are independent, or the columns of x mutually so.

    This is a permutation test. Its p-value is exact for independent, identically distributed rows
    of any distribution. Any column may be categorical (categories, text or booleans).

    Parameters
    ----------
    {x}
    y : array_like, optional
        Measured on the same rows as `x`.
    given : array_like, optional
        Variables to condition on. Rows are then permuted only within its categories, and among
        rows with similar values of its continuous columns. With continuous columns the p-value
        is approximate.
    cluster : array_like or str, optional
        A label for each row, such as its subject, or the name of a column of x.
        Whole clusters are then permuted.
    {method}
    {test_options}

    Returns
    -------
    {test_result}

    See Also
    --------
    mutual_information : The strength of the dependence.
    pairwise_information : Many pairs at once, with false discovery rates.
    two_sample_test
    scipy.stats.permutation_test

    Notes
    -----
    The classic statistic is the mutual information ``H(x) + H(y) - H(x, y)``, from
    nearest-neighbour entropy estimates (Goria et al., 2005).

    {adaptive_statistic}

    The components use normal scores of the ranks. They are the mutual information at several k,
    correlations of the scores and of their absolute values, and a nearest-neighbour correlation
    after Chatterjee (2021). With `given`, x and y are first regressed on it, the correlations are
    generalised covariance measures (Shah and Peters, 2020), and the permutations are local
    (Runge, 2018).

    References
    ----------
    {cite: goria2005 chatterjee2021 shah2020 runge2018}

    Examples
    --------
    >>> import numpy as np
    >>> angle = np.random.default_rng(1).uniform(0, 2 * np.pi, 100)
    >>> independence_test(np.cos(angle), np.sin(angle), rng=1).pvalue
    0.001
    """
    checked = TestOptions.from_arguments(locals(), METHODS)
    x, cluster = grouping.split_off(x, cluster, "cluster")
    if given is not None:
        if y is None:
            raise ValueError("given needs both x and y")
        if cluster is not None:
            raise ValueError(
                "given and cluster cannot be used together. For dependence within the clusters,"
                " put their labels among the given variables"
            )
        preparer = preparer_for(checked, finds_discrete=True)
        samples = preparer.paired({"x": x, "y": y, "given": given}, distinct=True)
        return result_of(conditional_outcome(samples, checked))
    preparer = preparer_for(checked, finds_discrete=checked.request.allows(GROUPS.name))
    if y is not None:
        first, second = preparer.paired(
            {"x": x, "y": y}, distinct=method == "classic", cluster=cluster
        )
        return result_of(_outcome([Run("x", first), Run("y", second)], checked, as_one=False))
    samples = preparer.columns(x, distinct=method == "classic", cluster=cluster)
    if len(samples) < 2:
        raise ValueError("x has one column; give y, or an x with two columns or more")
    runs = [Run(f"column {sample.names[0]!r}", sample) for sample in samples]
    return result_of(_outcome(runs, checked, as_one=True))


def _outcome(runs: list[Run], checked: TestOptions, *, as_one: bool) -> Outcome:
    # Each block is sorted, and the data are the pairing that puts it back. Then two data
    # sets with the same ranks in each block have the same null, and may share its replicates.
    runs, notes = _with_like_clusters(runs)
    samples = [each.sample for each in runs]
    orders = [sorting(sample.values, checked.rng) for sample in samples]
    blocks = [sample.part(order) for sample, order in zip(samples, orders, strict=True)]
    observed = np.array([np.argsort(order)[orders[0]] for order in orders[1:]])

    pairings = Pairings(list(map(with_labels, blocks)), as_one, places=orders[0])
    statistic = IndependenceStatistic.of(blocks, checked.request, checked.rng)
    plan = Plan(pairings, Independent(), Exact(), samples[0].n, statistic)
    subject = Subject.of(
        samples[0],
        "Independence test",
        "the columns are mutually independent" if as_one else "x and y are independent",
        names=tuple(name for sample in samples for name in sample.names),
    )
    order = RowOrder(
        runs,
        standardised=lambda: [leading_directions(sample.values) for sample in samples],
        scheme=partial(SeriesPairings.of, np.array(orders), samples),
        harmless=1,  # independent rows may be paired at random with any series
        may_be_clusters=True,
    )
    if (clusters := blocks[0].clusters) is not None:
        order = order._replace(clusters=ClusterPairings(clusters, orders[0], observed))
    return run(plan, observed, subject.noting(*notes), order, checked)


def _with_like_clusters(runs: list[Run]) -> tuple[list[Run], list[Note]]:
    clusters = runs[0].sample.clusters
    if clusters is None:
        return runs, []
    if len(np.unique(clusters)) < 2:
        raise ValueError("cluster must have at least two different labels")
    if (kept := rows_of_like_clusters(clusters)).all():
        return runs, []
    note = wording.clusters_shortened(int(np.count_nonzero(~kept)), len(kept))
    return [Run(argument, sample.part(kept)) for argument, sample in runs], [note]
