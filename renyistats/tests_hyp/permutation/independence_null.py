"""The null hypothesis that every pairing of the rows is equally likely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.frames import transposed
from ..entropy_components import entropies, entropy_components
from ..null import Check, Component, Null, Scores
from .directions import check_dependence, dependence_in_words
from .ranks import fingerprint, normal_scores, permutations, whitened
from .smoothness import MOST_BLOCKS, neighbours, smoothness

# The weights were chosen for their mean power in benchmarks/power_others.py.
# They are by edition. The second adds smoothness and, among many columns, the worst one.
_INFORMATION_WEIGHTS = (3.0, 1.5)
_WORST = Component("worst column", "a pair of related columns", catch_all=True, locates="columns")
_SMOOTHNESS = Component("smoothness", "a smooth relation", catch_all=True)
_GROUPS = Component("groups", "differences between groups", weight=20.0)
_WEIGHTS = {
    Component("trend", "a monotone trend"): (2.0, 6.0),
    Component("curvature", "a U-shaped relation, or a spread that follows the level"): (1.5, 2.0),
    Component("spreads", "spreads that vary together"): (1.0, 1.2),
    _SMOOTHNESS: (0, 3.0),
    _WORST: (0, 2.0),
}


@dataclass(frozen=True)
class IndependenceNull(Null):
    """A replicate is the order of the rows of every block but the first."""

    key: str
    method: str
    ks: tuple[int, ...]
    points: list[np.ndarray] = field(compare=False)  # by block: where neighbours are sought
    features: list[np.ndarray] = field(compare=False)  # by block: levels, then spreads
    margins: np.ndarray = field(compare=False)  # the blocks' entropies summed, for each k
    times: np.ndarray | None = field(
        default=None, compare=False
    )  # by block: of its rows, in a series
    edition: int = 1
    # From the second edition, by block: each column's own normal scores, and the rows' neighbours.
    columns: Sequence[np.ndarray] = field(default=(), compare=False)
    near: Sequence[np.ndarray] = field(default=(), compare=False)
    # From the third, if there are labels or point masses: the contrasts of each block.
    groups: Sequence[np.ndarray] = field(default=(), compare=False)
    nominal: bool = False  # whether some codes are in no real order, so that a trend means nothing

    columns_as_one = 2

    @classmethod
    def of(
        cls,
        blocks: list[np.ndarray],
        method: str,
        ks: tuple[int, ...],
        rng: np.random.Generator,
        edition: int,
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
        null = cls(fingerprint(points), method, ks, points, features, margins)
        if edition == 1:
            return null
        near = list(map(neighbours, points)) if len(points) <= MOST_BLOCKS else []
        return replace(null, edition=edition, columns=scores, near=near)

    @property
    def size(self) -> int:
        size = sum(z.size for z in (*self.points, *self.groups))
        return max(size, sum(each.shape[1] for each in self.columns) ** 2)  # of `_pair_scores`

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("mutual information", "dependence"),)
        which, meaning = min(self.edition, 2) - 1, "dependence of a more intricate form"
        absent = {_SMOOTHNESS: not self.near, _WORST: not self._has_worst}
        others = [
            part._replace(weight=weights[which])
            for part, weights in _WEIGHTS.items()
            if not absent.get(part)
        ]
        local = entropy_components(self.ks, _INFORMATION_WEIGHTS[which], "information", meaning)
        return (*local, *others, *([_GROUPS] if self.groups else []))

    def describe(self) -> str:
        return (
            f"pairings of data with fingerprint {self.key[:8]},"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        others, n = len(self.points) - 1, len(self.points[0])
        if self.times is None:
            return permutations(rng, (count, others), n)
        # A series keeps its order, and is turned against the first as if time were a circle.
        shifts = rng.integers(n, size=(count, others, 1))
        return self._rows_at[np.arange(others)[:, None], self.times[0] + shifts]

    @cached_property
    def _rows_at(self) -> np.ndarray:
        """For each block but the first, its row at each time, over two turns of the circle."""
        assert self.times is not None
        return np.tile(np.argsort(self.times[1:], axis=1), 2)

    def like(self, earlier: Any, n: int) -> Null | None:
        return self if np.array_equal(earlier.times, self.times) else None  # type: ignore[arg-type]

    def measure(self, stack: np.ndarray) -> np.ndarray:
        information = self.margins - entropies(_gathered(self.points, stack), self.ks)
        if self.method == "classic":
            return information
        widths = [each.shape[1] for each in self.features]
        block = np.repeat(range(len(widths)), widths)
        is_spread = np.concatenate(
            [np.arange(width) >= z.shape[1] for width, z in zip(widths, self.points, strict=True)]
        ).astype(int)
        features = _gathered(self.features, stack)
        squares = (transposed(features) @ features / stack.shape[-1]) ** 2
        # A pair of features from different blocks has 0, 1 or 2 spreads in it, as in _WEIGHTS.
        spreads = np.where(block[:, None] < block, is_spread[:, None] + is_spread, -1)
        sizes = [np.sqrt((squares * (spreads == count)).sum(axis=(1, 2))) for count in range(3)]
        if self.near:
            sizes.append(smoothness(self.points, self.near, stack))
        if self._has_worst:
            sizes.append(self._pair_scores(stack).max(axis=(1, 2)))
        if self.groups:
            sizes.append(self._between_groups(stack, features, block))
        return np.column_stack([information, *sizes])

    def with_groups(self, groups: list[np.ndarray], nominal: bool) -> IndependenceNull:
        if self.method == "classic" or not any(each.size for each in groups):
            return self
        key = fingerprint([*self.points, *groups])
        return replace(self, key=key, groups=groups, nominal=nominal)

    def _between_groups(
        self, stack: np.ndarray, features: np.ndarray, block: np.ndarray
    ) -> np.ndarray:
        """How far the groups of one block differ in the levels, spreads and groups of another."""
        owner = np.repeat(range(len(self.groups)), [each.shape[1] for each in self.groups])
        groups = _gathered(self.groups, stack)
        squares = ((transposed(groups) @ features) ** 2 * (owner[:, None] != block)).sum((1, 2))
        squares += ((transposed(groups) @ groups) ** 2 * (owner[:, None] < owner)).sum((1, 2))
        return np.sqrt(squares) / stack.shape[-1]

    def scores(self, observed: np.ndarray, data: Any, names: tuple[str, ...]) -> Scores | None:
        if not self._has_worst:
            return None
        (pairs,) = self._pair_scores(observed[None])
        (values,) = _gathered(self.columns, observed[None])

        def in_words(j: int) -> str:
            other = pairs[j].argmax()
            if self.nominal:
                return f"is related to {names[other]!r}"
            return dependence_in_words(values[:, j], values[:, other], repr(names[other]))

        return Scores({_WORST.name: pairs.max(axis=1)}, in_words)

    @property
    def _has_worst(self) -> bool:
        return sum(block.shape[1] for block in self.columns) > self.columns_as_one

    @cached_property
    def _column_features(self) -> list[np.ndarray]:
        """By block: each column's level and its spread, side by side and standardised."""
        blocks = []
        for scores in self.columns:
            both = np.stack([scores, np.abs(scores)], axis=-1).reshape(len(scores), -1)
            blocks.append((both - both.mean(axis=0)) / np.maximum(both.std(axis=0), 1e-9))
        return blocks

    def _pair_scores(self, stack: np.ndarray) -> np.ndarray:
        """For two columns of different blocks, the largest correlation of a level or a spread."""
        block = np.repeat(range(len(self.columns)), [each.shape[1] for each in self.columns])
        features, m = _gathered(self._column_features, stack), len(block)
        correlations = np.abs(transposed(features) @ features) / stack.shape[-1]
        return correlations.reshape(-1, m, 2, m, 2).max(axis=(2, 4)) * (block[:, None] != block)

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        if self.nominal:
            return {part.name: Check(1.0) for part in _WEIGHTS if not part.catch_all}
        first, *others = self.points
        paired = [first, *(z[order] for z, order in zip(others, observed, strict=True))]
        return check_dependence(paired)


def _gathered(blocks: Sequence[np.ndarray], stack: np.ndarray) -> np.ndarray:
    """The blocks side by side, with their rows paired as each replicate says."""
    columns = np.empty((len(stack), sum(block.shape[1] for block in blocks), stack.shape[-1]))
    sources = [(i, column) for i, block in enumerate(blocks) for column in block.T]
    for j, (i, column) in enumerate(sources):
        columns[:, j] = column[stack[:, i - 1]] if i else column
    return transposed(columns)


class Pairing(NamedTuple):
    """The blocks of the data, in the order that replicates refer to."""

    blocks: list[np.ndarray]
    as_one: bool  # whether the user gave them as the columns of one table
    places: np.ndarray | None = None  # of the first block's rows among the user's

    def to_data(self, orders: np.ndarray) -> Any:
        first, *others = self.blocks
        paired = (first, *(block[order] for block, order in zip(others, orders, strict=True)))
        if self.places is not None:
            paired = tuple(block[np.argsort(self.places)] for block in paired)
        return np.hstack(paired) if self.as_one else paired
