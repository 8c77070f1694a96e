"""What a test returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._montecarlo import Engine
from ..inputs import options
from .adaptive import Scale, pvalue
from .null import Null, Subject

if TYPE_CHECKING:
    import pandas as pd
    from statsmodels.iolib.summary import Summary

    from ..presentation.charts import Chart


@dataclass(frozen=True, eq=False, repr=False)
class NullSampler:
    """Draws from the null hypothesis of a test."""

    _null: Null
    _scale: Scale
    _subject: Subject
    _observed: np.ndarray  # the data, in the form of a replicate

    def __repr__(self) -> str:
        return f"NullSampler({self._null.describe()})"

    def rvs(
        self, size: int = 1, rng: options.Seed = None, *, n_jobs: int | None = None
    ) -> np.ndarray:
        """New null statistics, on the scale of the result's ``statistic``."""
        count = options.replicates(size, "size")
        return self._statistic(Engine(n_jobs).simulate(self._null, count, options.generator(rng)))

    def sample(self, rng: options.Seed = None) -> Any:
        """One data set from the fitted null, in the units of the data."""
        return self._subject.to_data(self._null.draw(options.generator(rng), 1)[0])

    def _statistic(self, values: np.ndarray) -> np.ndarray:
        return values[:, 0] if self._null.method == "classic" else self._scale.statistic(values)


@dataclass(frozen=True, eq=False, repr=False)
class TestResult:
    """The outcome of a Monte Carlo test. It unpacks to ``(statistic, pvalue)``.

    Attributes
    ----------
    statistic : float
        Large values speak against the null hypothesis.
    pvalue : float
        ``(1 + replicates at least as large) / (1 + replicates)``, so never 0.
    null_distribution : ndarray
        The statistic of each replicate.
    null_sampler : NullSampler
        ``rvs(size, rng=)`` draws more statistics and ``sample(rng=)`` a data set.
    """

    __test__ = False  # tells pytest that this is no test case

    statistic: float
    pvalue: float
    null_distribution: np.ndarray
    null_sampler: NullSampler

    @classmethod
    def _from_sampler(cls, sampler: NullSampler) -> TestResult:
        statistics = sampler._statistic(sampler._scale.pool)
        observed, null = float(statistics[0]), statistics[1:]
        null.flags.writeable = False
        return cls(observed, pvalue(null, observed), null, sampler)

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
    def method(self) -> str:
        """``"adaptive"`` or ``"classic"``."""
        return self.null_sampler._null.method

    @property
    def k(self) -> int | tuple[int, ...]:
        """The neighbour order, or a tuple if several were used."""
        ks = self.null_sampler._null.ks
        return ks[0] if len(ks) == 1 else ks

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self.null_sampler._subject.nobs

    @property
    def n_resamples(self) -> int:
        """The number of replicates."""
        return len(self.null_distribution)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data, and any caveat."""
        return self.null_sampler._subject.notes

    @property
    def params(self) -> pd.Series:
        """The parameters of the null law, given or fitted."""
        return self.null_sampler._subject.parameters.to_series()

    @property
    def components(self) -> pd.DataFrame:
        """Each part's ``value``, its own ``pvalue``, and the ``departure`` that it points to."""
        import pandas as pd

        scale = self.null_sampler._scale
        rows = {}
        for part, column, score in zip(
            scale.components, scale.pool.T, scale.scores(scale.pool[0]), strict=True
        ):
            p = pvalue(column[1:], column[0])
            if part.low:
                p = min(1.0, 2 * min(p, pvalue(-column[1:], -column[0])))
            rows[part.name] = (column[0], p, part.low if score < 0 else part.high)
        return pd.DataFrame.from_dict(rows, "index", columns=["value", "pvalue", "departure"])

    def critical_value(self, alpha: float = 0.05) -> float:
        """The value that the statistic must exceed for a p-value of `alpha` or less.

        It is infinite if there are too few replicates to reach `alpha`.
        """
        rank = int(options.level(alpha) * (self.n_resamples + 1) + 1e-9)
        return float(np.sort(self.null_distribution)[-rank]) if rank else np.inf

    def summary(self, alpha: float = 0.05) -> Summary:
        """Tables and a few sentences: what was tested, the verdict, and how the data depart."""
        from .summary import summarise

        return summarise(self, options.level(alpha))

    def plot(self, kind: str = "null", *, ax: Any = None) -> Any:
        """Draw on `ax`, or on a new figure, and return the figure.

        `kind` is ``"null"`` for the null distribution with the observed value,
        ``"qq"`` for a Q-Q plot with a simulated envelope, or ``"spectrum"`` for
        the Rényi spectrum against the fitted law's.
        """
        from ..presentation.plots import draw

        return draw(self._chart(kind), ax)

    def _verdict(self, alpha: float) -> str:
        from .summary import verdict

        return verdict(self, alpha)

    def _chart(self, kind: str) -> Chart:
        from ..presentation import charts

        return charts.of_test(self, kind)
