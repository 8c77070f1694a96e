"""Do two samples come from the same distribution?"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..._docs import documented
from ..._typing import NanPolicy, Resamples, TestMethod, Ties
from ...inputs import grouping, options
from ...presentation.notes import warns_once
from ...recording import Exact
from ...sampling import Independent, RowOrder, Run, divisions_of_series
from ...sampling.clusters import ClusterDivisions
from ..options import TestOptions
from ..plan import Plan
from ..result import TestResult, result_of
from ..runner import run
from ..subject import Subject
from .arrangements import Divisions
from .base import METHODS, preparer_for
from .groups import with_labels
from .ranks import leading_directions, sorting
from .two_sample_statistic import SHARES, TwoSampleStatistic


@warns_once
@documented
def two_sample_test(
    x: Any,
    y: Any,
    *more: Any,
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
    """Test whether two samples come from the same distribution.

    This is a permutation test. Its p-value is exact for independent rows of any distribution. Any
    column may be categorical (categories, text or booleans). The result's ``columns`` then says
    which categories or point masses are more frequent in one sample, or occur only there.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    *more
        Not allowed. For more samples, stack them and call ``independence_test(values, labels)``.
    cluster : pair of array_like, or str, optional
        The labels of the rows of x and of y, such as their subjects, or a column of both.
        A cluster that lies in one sample is permuted as a whole. One that lies in both is
        permuted within itself, which gives a paired test.
    {method}
    {test_options}

    Returns
    -------
    {test_result}

    See Also
    --------
    kl_divergence, jensen_difference : The size of the difference.
    independence_test : Three samples or more, as values against labels.
    scipy.stats.anderson_ksamp : The Anderson-Darling test, for one column.

    Notes
    -----
    The classic statistic is the Jensen-Shannon divergence ``H(pooled) - s H(x) - (1 - s) H(y)``,
    where H is a nearest-neighbour entropy estimate and s is the proportion of the rows that come
    from x.

    {adaptive_statistic}

    The components use normal scores of the pooled ranks. They are that divergence at k = 3 and
    10, differences in location, scale and correlation, and the columns' two-sample
    Anderson-Darling statistics (Pettitt, 1976).

    References
    ----------
    {cite: leonenko2008 pettitt1976}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> result = two_sample_test(rng.normal(size=(90, 2)), rng.normal(0, 2, (120, 2)), rng=1)
    >>> result.pvalue, result.components.loc["spread", "departure"]
    (0.001, 'less spread in x than in y')
    """
    checked = TestOptions.from_arguments(locals(), METHODS)
    preparer = preparer_for(checked, finds_discrete=checked.request.allows(SHARES.name))
    if more:
        raise TypeError(
            f"two_sample_test takes two samples, and got {2 + len(more)}. For more, stack them and"
            " call independence_test(values, labels)"
        )
    if isinstance(cluster, str):
        (x, of_x), (y, of_y) = (grouping.split_off(each, cluster, "cluster") for each in (x, y))
        cluster = of_x, of_y
    if cluster is not None and (not isinstance(cluster, tuple | list) or len(cluster) != 2):
        raise TypeError("cluster must be a pair: the labels of the rows of x, and those of y")
    tables = preparer.matched(x, y)
    sample, in_first = preparer.pooled(
        tables[0], tables[1], None if cluster is None else (cluster[0], cluster[1])
    )
    sizes = int(in_first.sum()), int((~in_first).sum())
    if min(sizes) < 2:
        raise ValueError(
            f"x and y have too few rows once ties are dropped: {sizes[0]} and {sizes[1]}"
        )
    times = sorting(sample.values, checked.rng)
    pooled = sample.part(times)

    divisions = Divisions(with_labels(pooled), sizes[0], places=times)
    clusters = (
        None if pooled.clusters is None else ClusterDivisions(pooled.clusters, in_first[times])
    )
    fewest = clusters.fewest_rows if clusters else min(sizes)
    if fewest < 2:
        raise ValueError(
            "x and y have too few clusters: a permutation could leave a sample with one row"
        )
    hypothesis = f"x ({sizes[0]:,} rows) and y ({sizes[1]:,} rows) follow the same distribution"
    runs = [Run("x", sample.part(in_first)), Run("y", sample.part(~in_first))]
    order = RowOrder(
        runs,
        standardised=lambda: [leading_directions(each.sample.values) for each in runs],
        scheme=lambda found: divisions_of_series(times, pooled, statistic.points, found),
        clusters=clusters,
        may_be_clusters=True,
    )
    is_serial = order.is_serial(checked.serial_or_inherited)
    statistic = TwoSampleStatistic.of(
        pooled, fewest, checked.request, checked.rng, is_serial=is_serial, levels=tables[0].levels
    )
    plan = Plan(divisions, Independent(), Exact(), sample.n, statistic)
    titles = tuple(table.title for table in tables)
    are_named = all(titles) and titles[0] != titles[1]
    subject = Subject.of(sample, "Two-sample test", hypothesis, samples=titles * are_named)
    subject = replace(subject, hypothesis=subject.in_own_terms(hypothesis))
    return result_of(run(plan, in_first[times], subject, order, checked))
