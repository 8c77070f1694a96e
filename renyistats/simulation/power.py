"""How often does a test reject data from a given source?"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from .._docs import documented
from .._typing import Floats
from ..inputs import models, options
from ..inputs.limits import MAX_ROWS
from ..inputs.scipy_distributions import as_classic
from ..presentation import wording
from ..presentation.notes import Note, gathering_warnings, warn, warns_once
from ..presentation.progress import progress_bar
from .parallel import count_workers, run_tasks
from .study import Study, current_study

if TYPE_CHECKING:
    import pandas as pd

# Samples that share one simulated null. Sharing it among all would add to the
# estimate an error that the interval does not show.
_GROUP = 50
_BY_CHANCE = 0.1  # far more than the share of independent samples whose rows look dependent
_WORK_PER_ROW = 1000  # a rough guess at the values that a test handles for each row of its data


@warns_once
@documented
def simulate_power(
    test: Callable[..., Any],
    sampler: Any,
    nobs: Any,
    alpha: float = 0.05,
    *,
    n_simulations: int = 1000,
    rng: options.Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **test_options: Any,
) -> pd.DataFrame:
    """Estimate the rejection rate of a test: its power or, under the null, its size.

    Parameters
    ----------
    test : callable
        Takes the data and returns a p-value or a result with ``pvalue``. Tests of
        this package are seeded from `rng`, and reuse their simulated null distribution
        where it is the same, even from inside a lambda.
    sampler : frozen distribution or callable
        ``sampler(n, rng)`` returns one data set, or a tuple for a test of two. A
        sampler that takes no ``rng`` is run serially.
    nobs : int or sequence of int
        The sample sizes.
    alpha : float
        The level at which the test rejects.
    n_simulations : int
        The number of data sets of each size.
    rng, n_jobs, progress
        As for the tests.
    **test_options
        Passed on to `test`.

    Returns
    -------
    DataFrame
        Indexed by `nobs`, with ``power`` and its 95% Wilson interval, ``low`` to ``high``.

    See Also
    --------
    normality_test, gof_test, independence_test, two_sample_test : Tests to pass as `test`.
    scipy.stats.power

    Notes
    -----
    The power is estimated by the proportion of the data sets with ``pvalue <= alpha``. A
    simulated null distribution is shared by at most 50 of them, so that its Monte Carlo error
    averages out.

    References
    ----------
    {cite: wilson1927}

    Examples
    --------
    >>> import renyistats as rs
    >>> from scipy import stats
    >>> study = simulate_power(rs.normality_test, stats.t(3), [20, 200], n_simulations=100, rng=1)
    >>> (study["power"] > 0.9).tolist()
    [False, True]
    """
    import pandas as pd

    if not callable(test):
        raise TypeError(f"test must be a function, such as normality_test; got {test!r}")
    sizes = [options.integer("nobs", n, 1, MAX_ROWS) for n in np.ravel(nobs).tolist()]
    if not sizes:
        raise ValueError("nobs must hold at least one sample size")
    level = options.level(alpha)
    count = options.replicates(n_simulations, "n_simulations")
    draw, seeded = _as_function(sampler)
    groups = [(n, min(_GROUP, count - first)) for n in sizes for first in range(0, count, _GROUP)]
    seeds = options.generator(rng).integers(2**63, size=(len(groups), 2)).tolist()
    call = partial(test, **test_options)
    tasks = [partial(_group, call, draw, *g, seed) for g, seed in zip(groups, seeds, strict=True)]

    pvalues, warnings = [], []
    work = _WORK_PER_ROW * count * sum(sizes)
    workers = count_workers(n_jobs, work) if seeded else 1
    with progress_bar(progress, count * len(sizes), "samples") as advance:
        for found, warned in run_tasks(tasks, workers):
            pvalues += found
            warnings += warned
            advance(len(found))
    if warnings:
        warn(wording.study_warned(len(warnings), str(warnings[0])))

    power = np.mean(np.reshape(pvalues, (len(sizes), count)) <= level, axis=1)
    low, high = _wilson_interval(power, count)
    return pd.DataFrame({"power": power, "low": low, "high": high}, pd.Index(sizes, name="nobs"))


def _wilson_interval(share: Floats, count: int) -> tuple[Floats, Floats]:
    """The 95% score interval for a share of `count` trials."""
    weight = special.ndtri(0.975) ** 2 / count
    centre = (share + weight / 2) / (1 + weight)
    margin = np.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight)
    return np.clip(centre - margin, 0, share), np.clip(centre + margin, share, 1)


def _group(
    test: Callable, draw: Callable, n: int, count: int, seed: list[int]
) -> tuple[list[float], list[Note]]:
    for_data, for_tests = np.random.default_rng(seed).spawn(2)
    pvalues = []
    study = Study(for_tests)
    token = current_study.set(study)
    try:
        with gathering_warnings() as gathered:
            for _ in range(count):
                data = draw(n, for_data)
                result = test(*data) if isinstance(data, tuple) else test(data)
                pvalues.append(_pvalue_of(result))
    finally:
        current_study.reset(token)
    warnings = [message for message, _ in gathered]
    if len(study.suspicions) > max(_BY_CHANCE * count, 1):
        warnings += study.suspicions
    return pvalues, warnings


def _pvalue_of(result: Any) -> float:
    pvalue = options.number("the test's p-value", getattr(result, "pvalue", result))
    if not 0 <= pvalue <= 1:
        raise ValueError(f"test must give a p-value from 0 to 1; got {pvalue}")
    return pvalue


def _as_function(sampler: Any) -> tuple[Callable[[int, np.random.Generator], Any], bool]:
    """The sampler as a function of (n, rng), and whether it uses that rng."""
    sampler = as_classic(sampler, "sampler")
    function = getattr(sampler, "rvs", sampler)
    if callable(function) and not hasattr(sampler, "resample"):
        return models.sampling_function(function)
    if not models.can_be_sampled(sampler):
        raise TypeError(f"sampler must be a frozen distribution or a function; got {sampler!r}")
    return partial(models.draw, sampler), True
