"""Do two samples come from the same law?"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._docs import documented
from .._montecarlo import Engine
from .._parameters import Parameters
from ..core.frames import squared_radii, transposed
from ..inputs import Preparer, options
from .null import Case, Component, Null, Subject, default_orders, entropies, entropy_components
from .permutation import fingerprint, normal_scores, permutations, sorting, whitened
from .result import TestResult
from .runner import Runner

_LOCATION = Component("location", "a shift", weight=3.0)
_SPREAD = Component("spread", "more spread in x than in y", "less spread in x than in y", 0.75)
_MARGINS = Component("margins", "columns of different shape", weight=1.0, catch_all=True)
_CORRELATION = Component("correlation", "different correlations or proportions", weight=0.7)


@documented
def two_sample_test(
    x: Any,
    y: Any,
    *,
    method: str = "adaptive",
    k: options.Orders = None,
    n_resamples: int = 999,
    null: TestResult | None = None,
    rng: options.Seed = None,
    nan_policy: str = "raise",
    ties: str = "auto",
    n_jobs: int | None = None,
    batch: int | None = None,
    progress: bool | None = None,
) -> TestResult:
    """Test whether two samples come from the same law.

    Under the null hypothesis every division of the pooled rows is as likely as
    the one observed, so the p-value, from random divisions, is exact for any law.
    The classic statistic is the Jensen-Shannon divergence. The adaptive one works
    on ranks, and adds differences of location, spread and shape to that at several k.

    Parameters
    ----------
    {x}
    y : array_like
        A second sample, of any size. Named columns are matched by name.
    {test_options}

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> result = two_sample_test(rng.normal(size=(90, 2)), rng.normal(0, 2, (120, 2)), rng=1)
    >>> result.pvalue, result.components.loc["spread", "departure"]
    (0.001, 'less spread in x than in y')
    """
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    sample, in_first = Preparer(nan_policy, ties, runner.rng).pooled(
        x, y, distinct=method == "classic"
    )
    sizes = int(in_first.sum()), int((~in_first).sum())
    if min(sizes) < 2:
        raise ValueError(
            f"x and y have too few rows once ties are dropped: {sizes[0]} and {sizes[1]}"
        )
    ks = default_orders(k, min(sizes), method)

    order = sorting(sample.values, runner.rng)
    pooled = sample.values[order]
    subject = Subject(
        title="Two-sample test",
        hypothesis=f"x ({sizes[0]:,} rows) and y ({sizes[1]:,} rows) follow the same law",
        names=sample.names,
        nobs=sample.n,
        notes=sample.notes,
        parameters=Parameters({}),
        to_data=partial(_divided, pooled),
    )
    case = Case(
        TwoSampleNull.of(pooled, sizes[0], method, ks, runner.rng), in_first[order], subject
    )
    return runner.run(case)


@dataclass(frozen=True)
class TwoSampleNull(Null):
    """A replicate says of each pooled row whether it belongs to x."""

    key: str
    n_first: int
    method: str
    ks: tuple[int, ...]
    points: np.ndarray = field(compare=False)
    pooled_entropy: np.ndarray = field(compare=False)
    rankings: np.ndarray = field(compare=False)  # the order of the rows by each column

    @classmethod
    def of(
        cls,
        pooled: np.ndarray,
        n_first: int,
        method: str,
        ks: tuple[int, ...],
        rng: np.random.Generator,
    ) -> TwoSampleNull:
        """Do once everything that no division changes."""
        scores = pooled if method == "classic" else normal_scores(pooled, rng)
        points = whitened(scores)
        shared = entropies(points[None], ks), np.argsort(scores.T)
        return cls(fingerprint([points]), n_first, method, ks, points, *shared)

    @property
    def size(self) -> int:
        return self.points.size

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("divergence", "different laws"),)
        local = entropy_components(self.ks, 1.5, "divergence", "different local structure")
        return (*local, _MARGINS, _LOCATION, _SPREAD, *[_CORRELATION] * (self.points.shape[1] > 1))

    def describe(self) -> str:
        return (
            f"divisions of data with fingerprint {self.key[:8]}, {self.n_first} rows in x,"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return permutations(rng, (count,), len(self.points)) < self.n_first

    def measure(self, stack: np.ndarray) -> np.ndarray:
        n, m = self.points.shape
        x, y = (
            self.points[np.nonzero(side)[1].reshape(len(stack), -1)] for side in (stack, ~stack)
        )
        share = self.n_first / n
        divergence = (
            self.pooled_entropy
            - share * entropies(x, self.ks)
            - (1 - share) * entropies(y, self.ks)
        )
        if self.method == "classic":
            return divergence
        shift = np.linalg.norm(np.einsum("bij->bj", x), axis=1) / (n * share * (1 - share))
        spread = np.log(squared_radii(x).mean(axis=1) / squared_radii(y).mean(axis=1)) / 2
        columns = [divergence, self._margins(stack), shift, spread]
        if m > 1:
            gap = transposed(x) @ x / x.shape[1] - transposed(y) @ y / y.shape[1]
            gap -= np.trace(gap, axis1=1, axis2=2)[:, None, None] / m * np.eye(m)
            columns.append(np.linalg.norm(gap, axis=(1, 2)))
        return np.column_stack(columns)

    def _margins(self, stack: np.ndarray) -> np.ndarray:
        """The root of the two-sample Anderson-Darling statistic, averaged over the columns."""
        n = stack.shape[1]
        below = np.arange(1, n)
        total = np.zeros(len(stack))
        for ranking in self.rankings:
            excess = (
                np.cumsum(np.take(stack, ranking[:-1], axis=1), axis=1) - below * self.n_first / n
            )
            total += (excess * excess / (below * (n - below))).sum(axis=1)
        return np.sqrt(total / len(self.rankings) * n * n / self.n_first / (n - self.n_first))


def _divided(pooled: np.ndarray, in_first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return pooled[in_first], pooled[~in_first]
