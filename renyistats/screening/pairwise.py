"""A table of the mutual information of many pairs, with false-discovery rates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._docs import documented
from .._typing import Floats, NanPolicy
from ..core.blas import single_threaded_blas
from ..estimators.geometry import Setting
from ..inputs import Sample, Use, options
from ..inputs.series import DATED, is_in_order_of_time
from ..inputs.tables import has_no_columns
from ..presentation import Chart, draw, wording
from ..presentation.dialects import option
from ..presentation.notes import Note, in_words, warn, warns_once
from ..sampling import RowOrder, Run, screening
from ..simulation.engine import Engine
from ..tests_hyp.locations import USUAL_LEVEL
from .chart import heat_map
from .estimates import estimates
from .pairs import Pairs, PreparedColumn, columns_of
from .smooth_test import pvalues

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_ROWS = 10  # that a lag must leave
_MOST_PAIRS = 2_000_000  # more would take hours


class Screen(NamedTuple):
    table: pd.DataFrame
    charts: list[Chart]
    caveats: list[str]  # on the p-values; unlike the other notes, no warning has given them


@warns_once
@documented
def pairwise_information(
    x: Any,
    y: Any = None,
    *,
    given: Any = None,
    lags: int | Sequence[int] = 0,
    n_resamples: int = 999,
    plot: Any = False,
    k: options.Order = None,
    base: float | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Estimate the mutual information of many pairs of columns, and test each for independence.

    A column may be categorical or discrete, or have point masses. A constant one is skipped with
    a note: its rows hold NaN, so that the table still has a row for each feature.

    Parameters
    ----------
    {x}
    y : array_like, optional
        Each column of x is paired with each of these. Without it, with each other column of x.
    given : array_like, optional
        Variables to condition on. With a lag, they are taken at the time of y.
    lags : int or sequence of int
        The largest lag, or a list of them. A lag l pairs x at time t - l with y at time t, so x
        leads. Without y, each column is also paired with its own past. Lags imply `serial`.
    n_resamples : int
        The number of permutations. 0 gives the estimates alone. The smallest p-value is
        ``1 / (n_resamples + 1)``, so finding one dependent pair among many needs many.
    plot : bool or matplotlib axes
        Draw a heat map.
    k : int, "sqrt" or "log-squared", optional
        The number of nearest neighbours, as for `mutual_information`.
    base : float, optional
        The base of the logarithm; nats by default.
    {serial}
    rng : int or numpy.random.Generator, optional
        For the permutations. The estimates do not depend on it.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or its row is dropped from every pair.
    n_jobs : int, optional
        As in joblib. By default, every core once the work is large enough to gain.
    progress : bool, optional
        By default a bar appears on long runs in a terminal or notebook.

    Returns
    -------
    DataFrame
        In the order of the columns and then the lags: the names ``x`` and ``y``, the ``lag``, the
        ``information``, the ``pvalue`` of independence and the ``qvalue``, which is the smallest
        false discovery rate at which independence is rejected. ``attrs["notes"]`` says what was
        done to the data.

    See Also
    --------
    mutual_information, information_confint : The estimate and an interval for one pair.
    independence_test : A fuller test of one pair, which describes the dependence.

    Notes
    -----
    The p-value is from a smooth test on ranks, after Kallenberg and Ledwina (1999), which has
    more power against weak dependence than the estimate has. Its statistic is the largest of four
    standardised sums of squared correlations, between the first 1, 2, 4 and 12 orthogonal
    functions of each column's ranks. The permutation p-value is exact for independent rows,
    unless `given` has continuous columns. A time series is permuted in blocks. With `given` it is
    also permuted within groups of like rows, and the larger p-value counts. The q-values are
    those of Benjamini and Hochberg (1995).

    References
    ----------
    {cite: kraskov2004 kallenberg1999 benjamini1995}

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> data = pd.DataFrame(np.random.default_rng(1).normal(size=(500, 3)), columns=list("abc"))
    >>> data["c"] += data["a"] ** 2
    >>> pairwise_information(data, rng=1).query("qvalue <= 0.05").round(1)
       x  y  lag  information  pvalue  qvalue
    1  a  c    0          0.4     0.0     0.0
    """
    arguments = dict(locals())
    del arguments["plot"]
    found = screened(**arguments)
    if plot is not False and plot is not None:
        draw(found.charts, None if plot is True else plot)
    return found.table


@warns_once
@single_threaded_blas
def screened(
    x: Any,
    y: Any = None,
    *,
    given: Any = None,
    lags: int | Sequence[int] = 0,
    n_resamples: int = 999,
    k: options.Order = None,
    base: float | None = None,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Screen:
    import pandas as pd

    fixed = {"metric": "auto", "period": None, "rng": None, "ties": "auto", "step": None}
    setting = Setting.from_arguments(locals() | fixed)
    count, generator = options.replicates(n_resamples, low=0), options.generator(rng)
    engine = Engine(n_jobs, progress=progress)
    named = {"x": x} | ({} if y is None else {"y": y})
    named |= {} if has_no_columns(given) else {"given": given}
    samples = _prepared(setting, named, has_lags=bool(np.any(lags)))
    first = samples["x"]
    chosen = _lags(lags, first.n)
    if y is None and "given" not in samples:  # a pair at one lag is the reverse pair at minus that
        chosen = [lag for lag in chosen if lag >= 0 or -lag not in chosen]
    is_serial = _is_serial(samples, setting.serial, any(chosen))

    left = columns_of(first, "x")
    right = left if y is None else columns_of(samples["y"], "y")
    if len(left) * len(right) * len(chosen) > _MOST_PAIRS * (2 if y is None else 1):
        raise ValueError(f"there are over {_MOST_PAIRS:,} pairs; choose fewer columns or lags")
    groups = [Pairs.at_lag(left, right, samples.get("given"), lag) for lag in chosen]
    if not any(len(group.indices) for group in groups):
        raise ValueError("x has one column; give y, lags, or an x with two columns or more")
    notes = list(first.notes)
    if constant := {each.name: None for each in (*left, *right) if not each.readings}:
        notes.append(warn(wording.constant_columns(tuple(constant))))

    table = pd.DataFrame(
        [(left[i].name, right[j].name, each.lag) for each in groups for i, j in each.indices],
        columns=["x", "y", "lag"],
    )
    table["information"] = estimates(replace(setting, serial=is_serial), groups, k, engine)
    table["information"] /= setting.log_base
    table["pvalue"] = pvalues(groups, is_serial, count, generator, engine) if count else np.nan
    table["qvalue"] = _benjamini_hochberg(table["pvalue"].to_numpy())
    order = np.lexsort(np.vstack([each.indices for each in groups]).T[::-1])
    table = table.iloc[order].reset_index(drop=True)

    caveats = [wording.taken_as_series(())] if is_serial else []
    caveats += _on_the_resolution(table, count) if count else []
    if is_serial or (count and setting.serial is None):
        notes += _on_the_order([*left, *(right if y is not None else ())], is_serial)
    table.attrs["notes"] = list(in_words([*notes, *caveats]))
    table.attrs["unit"] = "nats" if base is None else "bits" if base == 2 else f"base {base:g}"
    return Screen(table, [heat_map(table)], list(in_words(caveats)))


def _prepared(setting: Setting, named: dict[str, Any], has_lags: bool) -> dict[str, Sample]:
    """Oldest first. Pairs are two columns at a time, so a table may be wider than it is long.

    With lags, a row that repeats the last one is a time of its own, and no copy.
    """
    mixed = setting.for_mixed_data(use=Use.REARRANGE, by_ranks=True, keeps_rows=has_lags)
    preparer = replace(mixed.preparer, needs_density=False)
    samples = preparer.paired(named, distinct=False)
    dated = [each.index for each in samples if each.is_series and each.index is not None]
    if dated and dated[0].is_monotonic_decreasing and len(dated[0]) > 1:
        places = np.arange(samples[0].n) if samples[0].places is None else samples[0].places
        backwards = np.arange(len(places))[::-1]
        samples = [replace(each.part(backwards), places=-places[::-1]) for each in samples]
    return dict(zip(named, samples, strict=True))


def _lags(lags: Any, n: int) -> list[int]:
    longest = max(n - _FEWEST_ROWS, 0)
    if not np.ndim(lags):
        return list(range(options.integer("lags", lags, 0, longest) + 1))
    if not len(lags):
        raise ValueError("lags must hold at least one lag; got none")
    return sorted({options.integer("lags", each, -longest, longest) for each in lags})


def _is_serial(samples: dict[str, Sample], serial: bool | None, has_lags: bool) -> bool:
    if has_lags and serial is False:
        raise ValueError(
            f"lags need rows in order of time, so cannot be used with {option('serial', False)}"
        )
    for argument, sample in samples.items() if has_lags else ():
        is_dated = getattr(sample.index, "inferred_type", "") in DATED
        if is_dated and not is_in_order_of_time(sample.index):
            raise ValueError(f"lags need the dates of {argument} in order, and each only once")
    order = RowOrder([Run(*each) for each in samples.items()], standardised=list)
    return order.is_serial(True if has_lags else serial)


def _on_the_order(columns: Sequence[PreparedColumn], is_serial: bool) -> list[Note]:
    """One column that wanders, or looks dependent, is harmless. Two make a false link."""
    found = []
    for column in columns:
        if is_serial:
            note = screening.note_on_wandering(repr(column.name), column.sample)
        else:
            sign = screening.sign_of_dependence(column.sample.recorded)
            note = sign and wording.rows_look_dependent(repr(column.name), *sign, False)
        found += [note] if note else []
        if len(found) > 1:
            return [warn(found[0])]
    return []


def _benjamini_hochberg(pvalues: Floats) -> Floats:
    from scipy import stats

    qvalues, tested = pvalues.copy(), ~np.isnan(pvalues)
    if tested.any():
        qvalues[tested] = stats.false_discovery_control(pvalues[tested])
    return qvalues


def _on_the_resolution(table: pd.DataFrame, count: int) -> list[Note]:
    """If a pair beat every replicate, and is still no discovery."""
    if not ((table["pvalue"] < 1.5 / (count + 1)) & (table["qvalue"] > USUAL_LEVEL)).any():
        return []
    pairs = int(table["pvalue"].count())
    return [wording.too_few_replicates(pairs, count, int(2 * pairs / USUAL_LEVEL) - 1)]
