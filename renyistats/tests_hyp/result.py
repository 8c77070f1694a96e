"""What a test returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._docs import documented
from .._typing import Floats, TestMethod
from ..inputs import options
from ..presentation import draw
from ..presentation.notes import in_words
from ..simulation.engine import Engine
from . import tables
from .charts import PlotKind, chart_of_test
from .outcome import Outcome
from .summary import summarise

if TYPE_CHECKING:
    import pandas as pd
    from statsmodels.iolib.summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class NullSampler:
    """Draws from the null hypothesis of a test."""

    _outcome: Outcome

    def __repr__(self) -> str:
        return f"NullSampler({self._outcome.plan.describe()})"

    def rvs(self, size: int = 1, rng: options.Seed = None, *, n_jobs: int | None = None) -> Floats:
        """New null statistics, on the scale of the result's ``statistic``."""
        count = options.replicates(size, "size")
        experiment = self._outcome.plan.replicates
        components = Engine(n_jobs).simulate(experiment, count, options.generator(rng))
        return self._outcome.statistics_of(components)

    def sample(self, rng: options.Seed = None) -> Any:
        """One data set from the fitted null, in the units of the data."""
        plan, origin = self._outcome.plan, self._outcome.subject.origin
        (replicate,) = plan.draw(options.generator(rng), 1)
        rows = plan.recording.as_given(plan.distribution.to_data(replicate))
        return rows + origin if np.any(origin) else rows


@documented
@dataclass(frozen=True, eq=False, repr=False)
class TestResult:
    """The outcome of a Monte Carlo test. It unpacks to ``(statistic, pvalue)``.

    Attributes
    ----------
    statistic : float
        Large values are evidence against the null hypothesis.
    pvalue : float
        ``(1 + replicates at least as large) / (1 + replicates)``, so never 0.
    null_distribution : ndarray
        The statistic of each replicate.
    null_sampler : NullSampler
        ``rvs(size, rng=)`` draws more statistics and ``sample(rng=)`` a data set.
    method : str
        ``"adaptive"``, ``"invariant"`` or ``"classic"``.
    k : int or tuple of int
        The number of nearest neighbours, or a tuple if several were used.
    nobs : int
        The number of rows used.
    n_resamples : int
        The number of replicates.
    serial : bool
        Whether the rows were taken as a time series, and their dependence allowed for.
    notes : tuple of str
        What was done to the data, and any caveat.

    See Also
    --------
    normality_test, student_test, pearson2_test, gof_test : Goodness-of-fit tests.
    independence_test, two_sample_test : Permutation tests.

    Notes
    -----
    {adaptive_statistic}

    References
    ----------
    {cite: phipson2010 besag1991}
    """

    __test__ = False  # tells pytest that this is no test case

    statistic: float
    pvalue: float
    null_distribution: Floats
    null_sampler: NullSampler
    method: TestMethod
    k: int | tuple[int, ...]
    nobs: int
    n_resamples: int
    serial: bool
    notes: tuple[str, ...]
    _outcome: Outcome

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int) -> float:
        return (self.statistic, self.pvalue)[index]

    def __repr__(self) -> str:
        return (
            f"TestResult(statistic={self.statistic:.4g}, pvalue={self.pvalue:.4g},"
            f" method={self.method!r}, nobs={self.nobs})"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def params(self) -> pd.Series:
        """The parameters of the null distribution, given or fitted."""
        return self._outcome.subject.parameters.to_series()

    @property
    def components(self) -> pd.DataFrame:
        """Each component's ``value``, its own ``pvalue``, and the ``departure`` that it points to.

        These p-values are not adjusted for the number of components. The departure is blank
        where a component is significant only as a side effect of a different departure.
        """
        return tables.components(self._outcome)

    @property
    def columns(self) -> pd.DataFrame:
        """For each column, a ``pvalue`` and, if that is 0.05 or less, its ``departure``.

        The p-values control the family-wise error rate over all columns and rows. Only the
        adaptive method looks at single columns, so for another the table may be empty.
        """
        return tables.columns(self._outcome)

    @property
    def outliers(self) -> pd.DataFrame:
        """The rows that are outliers under the null hypothesis, indexed as in the data.

        Each has a ``radius``, and a ``pvalue`` of 0.05 or less that is adjusted as in `columns`.
        The radius is the Mahalanobis distance (in a mixture, from the nearest component) or, for
        a fitted model, the quantile residual. The farthest row comes first.
        """
        return tables.outliers(self._outcome)

    @property
    def groups(self) -> pd.DataFrame:
        """For a test with ``by=``: each group's ``nobs``, its own ``pvalue``, that ``adjusted``
        for the number of groups, and its ``departure``. Otherwise it is empty.
        """
        return tables.groups(self._outcome)

    def critical_value(self, alpha: float = 0.05) -> float:
        """The value that the statistic must exceed for a p-value of `alpha` or less.

        It is infinite if there are too few replicates to reach `alpha`.
        """
        return self._outcome.critical_value(options.level(alpha))

    def summary(self, alpha: float = 0.05) -> Summary:
        """Tables and a few sentences: what was tested, the verdict, and how the data depart."""
        return summarise(self._outcome, options.level(alpha))

    def plot(self, kind: PlotKind = "null", *, ax: Any = None) -> Any:
        """Draw on `ax`, or on a new figure, and return the figure.

        `kind` is ``"null"`` for the null distribution with the observed value,
        ``"components"`` for the evidence of each, ``"qq"`` for a Q-Q plot with a
        simulated envelope, ``"columns"`` for those of the worst few columns, or
        ``"spectrum"`` for the Rényi spectrum against the fitted distribution's. The check of
        a fitted model has ``"residuals"``, against the fitted values. For
        ``"columns"``, `ax` may be several axes.
        """
        return draw(chart_of_test(self._outcome, kind), ax)


def result_of(outcome: Outcome) -> TestResult:
    """The public face of an outcome."""
    statistic = outcome.plan.statistic
    ks, groups = statistic.ks, outcome.plan.diagnostics.groups.values()
    return TestResult(
        statistic=outcome.statistic,
        pvalue=outcome.pvalue,
        null_distribution=outcome.null_distribution,
        null_sampler=NullSampler(outcome),
        method=statistic.method,
        k=ks[0] if len(ks) == 1 else ks,
        nobs=outcome.subject.nobs,
        n_resamples=outcome.n_resamples,
        serial=any(each.plan.sampling.is_serial for each in (outcome, *groups)),
        notes=in_words(outcome.subject.notes),
        _outcome=outcome,
    )


def outcome_of(result: TestResult | NullSampler) -> Outcome:
    """What lies behind a result, for the package's own use."""
    return result._outcome  # noqa: SLF001
