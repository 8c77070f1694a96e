"""Are two blocks of columns, or all the columns of one, independent?"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._docs import documented
from .._montecarlo import Engine
from .._parameters import Parameters
from ..core.frames import transposed
from ..inputs import Preparer, options
from .null import Case, Component, Null, Subject, default_orders, entropies, entropy_components
from .permutation import fingerprint, normal_scores, permutations, sorting, whitened
from .result import TestResult
from .runner import Runner

_MOMENTS = (
    Component("trend", "a monotone trend", weight=2.0),
    Component("curvature", "a U-shaped relation, or a spread that follows the level", weight=1.5),
    Component("spreads", "spreads that vary together"),
)


@documented
def independence_test(
    x: Any,
    y: Any = None,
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
    """Test whether x and y are independent, or the columns of x mutually so.

    Under the null hypothesis every pairing of the rows is as likely as the one
    observed, so the p-value, from random pairings, is exact for any law. The
    classic statistic is ``H(x) + H(y) - H(x, y)``. The adaptive one works on
    ranks, and adds correlations of levels and of spreads to that at several k.

    Parameters
    ----------
    {x}
    y : array_like, optional
        Measured on the same rows as `x`.
    {test_options}

    Returns
    -------
    {test_result}

    Examples
    --------
    >>> import numpy as np
    >>> angle = np.random.default_rng(1).uniform(0, 2 * np.pi, 100)
    >>> independence_test(np.cos(angle), np.sin(angle), rng=1).pvalue
    0.001
    """
    runner = Runner.checked(method, n_resamples, rng, null, Engine(n_jobs, batch, progress))
    preparer = Preparer(nan_policy, ties, runner.rng)
    if y is None:
        samples = preparer.columns(x, distinct=method == "classic")
        if len(samples) < 2:
            raise ValueError("x has one column; give y, or an x with two columns or more")
    else:
        samples = preparer.paired({"x": x, "y": y}, distinct=method == "classic")
    n = samples[0].n
    ks = default_orders(k, n, method, int(np.clip(n // 6, 10, 32)))

    # Each block is sorted, and the data are the pairing that puts it back. Then two data
    # sets with the same ranks in each block have the same null, and may share its replicates.
    orders = [sorting(sample.values, runner.rng) for sample in samples]
    blocks = [sample.values[order] for sample, order in zip(samples, orders, strict=True)]
    observed = np.array([np.argsort(order)[orders[0]] for order in orders[1:]])
    subject = Subject(
        title="Independence test",
        hypothesis="the columns are mutually independent"
        if y is None
        else "x and y are independent",
        names=tuple(name for sample in samples for name in sample.names),
        nobs=n,
        notes=samples[0].notes,
        parameters=Parameters({}),
        to_data=partial(_paired, blocks, y is None),
    )
    return runner.run(Case(IndependenceNull.of(blocks, method, ks, runner.rng), observed, subject))


@dataclass(frozen=True)
class IndependenceNull(Null):
    """A replicate is the order of the rows of every block but the first."""

    key: str
    method: str
    ks: tuple[int, ...]
    points: list[np.ndarray] = field(compare=False)  # by block: where neighbours are sought
    features: list[np.ndarray] = field(compare=False)  # by block: levels, then spreads
    margins: np.ndarray = field(compare=False)  # the blocks' entropies summed, for each k

    @classmethod
    def of(
        cls, blocks: list[np.ndarray], method: str, ks: tuple[int, ...], rng: np.random.Generator
    ) -> IndependenceNull:
        """Do once everything that no pairing changes."""
        if method == "classic":
            points, features = [whitened(block) for block in blocks], []
        else:
            scores = [normal_scores(block, rng) for block in blocks]
            points = [whitened(each) for each in scores]
            features = [
                np.hstack([z, whitened(np.abs(each))])
                for z, each in zip(points, scores, strict=True)
            ]
        margins = np.sum([entropies(z[None], ks)[0] for z in points], axis=0)
        return cls(fingerprint(points), method, ks, points, features, margins)

    @property
    def size(self) -> int:
        return sum(z.size for z in self.points)

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("mutual information", "dependence"),)
        local = entropy_components(
            self.ks, 3.0, "information", "dependence of a more intricate form"
        )
        return (*local, *_MOMENTS)

    def describe(self) -> str:
        return (
            f"pairings of data with fingerprint {self.key[:8]},"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return permutations(rng, (count, len(self.points) - 1), len(self.points[0]))

    def measure(self, stack: np.ndarray) -> np.ndarray:
        information = self.margins - entropies(_gathered(self.points, stack), self.ks)
        if self.method == "classic":
            return information
        widths = [z.shape[1] for z in self.points]
        block = np.repeat(range(len(widths)), 2 * np.array(widths))
        is_spread = np.concatenate([np.repeat([0, 1], width) for width in widths])
        features = _gathered(self.features, stack)
        squares = (transposed(features) @ features / stack.shape[-1]) ** 2
        kind = np.where(block[:, None] < block, is_spread[:, None] + is_spread, -1)
        sizes = [np.sqrt((squares * (kind == each)).sum(axis=(1, 2))) for each in range(3)]
        return np.column_stack([information, *sizes])


def _gathered(blocks: list[np.ndarray], stack: np.ndarray) -> np.ndarray:
    columns = np.empty((len(stack), sum(block.shape[1] for block in blocks), stack.shape[-1]))
    sources = [(i, column) for i, block in enumerate(blocks) for column in block.T]
    for j, (i, column) in enumerate(sources):
        columns[:, j] = column[stack[:, i - 1]] if i else column
    return transposed(columns)


def _paired(blocks: list[np.ndarray], as_one: bool, orders: np.ndarray) -> Any:
    paired = (blocks[0], *(block[order] for block, order in zip(blocks[1:], orders, strict=True)))
    return np.hstack(paired) if as_one else paired
