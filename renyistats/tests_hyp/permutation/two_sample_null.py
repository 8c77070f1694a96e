"""The null hypothesis that every division of the pooled rows is equally likely."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...core.frames import squared_radii, transposed
from ..entropy_components import entropies, entropy_components
from ..null import Check, Component, Null, Scores
from .directions import check_differences, difference_in_words
from .ranks import fingerprint, normal_scores, permutations, whitened
from .stretches import Stretches

_TINY = 1e-100  # so that constant data have a ratio of spreads

# The weights were chosen for their mean power in benchmarks/power_others.py.
_DIVERGENCE_WEIGHT = 1.5
_LOCATION = Component("location", "a shift", weight=3.0)
_SPREAD = Component("spread", "more spread in x than in y", "less spread in x than in y", 0.75)
_MARGINS = Component("margins", "columns with different distributions", weight=1.0, catch_all=True)
_WORST = Component("worst column", _MARGINS.high, weight=1.0, catch_all=True, locates="columns")
_SHARES = Component("shares", "other shares of the labels or point masses", weight=6.0)
_CORRELATION = Component("correlation", "different correlations or proportions", weight=0.7)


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
    # Of two series: the time of each row, y's after x's, and the stretches of time.
    times: np.ndarray | None = field(default=None, compare=False)
    stretches: Stretches | None = field(default=None, compare=False)
    edition: int = 1  # the second has the worst column, and the third the shares of labels
    groups: np.ndarray | None = field(default=None, compare=False)  # their contrasts
    nominal: bool = False  # whether some codes are in no real order, so that a shift means nothing

    @classmethod
    def of(
        cls,
        pooled: np.ndarray,
        n_first: int,
        method: str,
        ks: tuple[int, ...],
        rng: np.random.Generator,
        edition: int,
    ) -> TwoSampleNull:
        """Do once everything that no division changes."""
        scores = pooled if method == "classic" else normal_scores(pooled, rng)
        points = whitened(scores)
        pooled_entropy = entropies(points[None], ks)
        rankings = np.argsort(scores.T[np.ptp(scores, axis=0) > 0])
        return cls(
            fingerprint([points]),
            n_first,
            method,
            ks,
            points,
            pooled_entropy,
            rankings,
            edition=edition,
        )

    def with_groups(self, groups: np.ndarray, nominal: bool) -> TwoSampleNull:
        if self.method == "classic" or not groups.size:
            return self
        return replace(self, key=fingerprint([self.points, groups]), groups=groups, nominal=nominal)

    @property
    def size(self) -> int:
        return self.points.size

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("divergence", "different laws"),)
        meaning = "different local structure"
        components = entropy_components(self.ks, _DIVERGENCE_WEIGHT, "divergence", meaning)
        components += [_MARGINS, _LOCATION, _SPREAD]
        if self.points.shape[1] > 1:
            components.append(_CORRELATION)
        if self.edition > 1 and len(self.rankings) > 1:
            components.append(_WORST)
        if self.groups is not None:
            components.append(_SHARES)
        return tuple(components)

    def describe(self) -> str:
        return (
            f"divisions of data with fingerprint {self.key[:8]}, {self.n_first} rows in x,"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        if self.stretches is None:
            return permutations(rng, (count,), len(self.points)) < self.n_first
        return self.stretches.divide(self.n_first, rng, count)[:, self.times]

    def like(self, earlier: Any, n: int) -> Null | None:
        return self if np.array_equal(earlier.times, self.times) else None  # type: ignore[arg-type]

    def measure(self, stack: np.ndarray) -> np.ndarray:
        differences = self._differences(stack)
        if self.stretches is None:
            return differences
        in_time = np.empty_like(stack)
        in_time[:, self.times] = stack
        levels, products, sizes = self.stretches.variances_kept(in_time, self.n_first).T
        least = np.minimum(np.minimum(levels, products), sizes)
        # A divergence is of the order of a squared difference, and the others of a difference.
        kept = {
            _LOCATION: levels,
            _SHARES: least,
            _SPREAD: sizes,
            _CORRELATION: products,
            _MARGINS: least,
            _WORST: least,
        }
        shrinkage = [np.sqrt(kept[part]) if part in kept else least for part in self.components]
        return differences / np.column_stack(shrinkage)

    def _differences(self, stack: np.ndarray) -> np.ndarray:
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
        size_of_x, size_of_y = (np.maximum(squared_radii(z).mean(axis=1), _TINY) for z in (x, y))
        spread = np.log(size_of_x / size_of_y) / 2
        margins = self._margins(stack)
        overall = np.sqrt(margins.sum(axis=1) / max(len(self.rankings), 1))
        columns = [divergence, overall, shift, spread]
        if m > 1:
            gap = transposed(x) @ x / x.shape[1] - transposed(y) @ y / y.shape[1]
            gap -= np.trace(gap, axis1=1, axis2=2)[:, None, None] / m * np.eye(m)
            columns.append(np.linalg.norm(gap, axis=(1, 2)))
        if _WORST in self.components:
            columns.append(np.sqrt(margins.max(axis=1)))
        if self.groups is not None:
            columns.append(np.linalg.norm(stack @ self.groups, axis=1) / (n * share * (1 - share)))
        return np.column_stack(columns)

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        if self.nominal:
            return {part.name: Check(1.0) for part in (_LOCATION, _SPREAD, _CORRELATION)}
        return check_differences(*data)

    def scores(self, observed: np.ndarray, data: Any, names: tuple[str, ...]) -> Scores | None:
        if _WORST not in self.components:
            return None
        x, y = data
        scores = np.zeros(x.shape[1])
        scores[np.ptp(np.vstack(data), axis=0) > 0] = np.sqrt(self._margins(observed[None])[0])
        if self.nominal:
            return Scores({_WORST.name: scores}, lambda j: "differs between x and y")
        return Scores({_WORST.name: scores}, lambda j: difference_in_words(x[:, j], y[:, j]))

    def _margins(self, stack: np.ndarray) -> np.ndarray:
        """The two-sample Anderson-Darling statistic of each column that varies."""
        n = stack.shape[1]
        below = np.arange(1, n)
        statistics = np.empty((len(stack), len(self.rankings)))
        for j, ranking in enumerate(self.rankings):
            in_first = np.cumsum(np.take(stack, ranking[:-1], axis=1), axis=1)
            excess = in_first - below * self.n_first / n
            statistics[:, j] = (excess * excess / (below * (n - below))).sum(axis=1)
        return statistics * n * n / self.n_first / (n - self.n_first)


class Division(NamedTuple):
    """The pooled rows, in the order that replicates refer to."""

    pooled: np.ndarray
    places: np.ndarray | None = None  # of those rows among the user's

    def to_data(self, in_first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        order = slice(None) if self.places is None else np.argsort(self.places)
        rows, in_first = self.pooled[order], in_first[order]
        return rows[in_first], rows[~in_first]
