"""The null hypothesis that rows with like values of the given variables may be paired at will."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...core.frames import transposed
from ..entropy_components import entropies, entropy_components
from ..null import Component, Null

# The weights were chosen for their mean power in benchmarks/conditional.py.
_TREND = Component("trend", "a monotone trend", weight=6.0)
_CURVATURE = Component(
    "curvature", "a U-shaped relation, or a spread that follows the level", weight=2.5
)
_SPREADS = Component("spreads", "spreads that vary together", weight=1.2)
_INTERACTION = Component("interaction", "a trend that changes with the given variables", weight=2.0)
_INFORMATION_WEIGHT = 2.0
_INTRICATE = "dependence of a more intricate form"


@dataclass(frozen=True)
class ConditionalNull(Null):
    """A replicate is the row of y that goes with each row of x.

    Both have had their regression on the given variables taken out. That leaves them
    conditionally independent if they were, and much less tied to where each row lies.
    """

    key: str
    method: str
    ks: tuple[int, ...]
    blocks: np.ndarray = field(compare=False)  # the number of each row's; rows move only within it
    points: list[np.ndarray] = field(compare=False)  # of x and y: where neighbours are sought
    levels: list[np.ndarray] = field(compare=False)  # of x and y
    spreads: list[np.ndarray] = field(compare=False)  # of x and y
    modifiers: np.ndarray = field(compare=False)  # the given variables, standardised
    nominal: bool = False  # whether x or y has labels, of which a trend cannot be spoken
    is_series: bool = False

    measures_anew = True

    @property
    def size(self) -> int:
        return sum(z.size for z in (*self.points, *self.levels, *self.spreads))

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("mutual information", "dependence"),)
        moments = [_TREND, _CURVATURE, _SPREADS, _INTERACTION]
        if self.nominal:
            moments = [part._replace(high="differences between groups") for part in moments]
        if self.is_series:  # a turn in time parts each row from the spread that goes with its place
            return tuple(moments)
        return (
            *entropy_components(self.ks, _INFORMATION_WEIGHT, "information", _INTRICATE),
            *moments,
        )

    def describe(self) -> str:
        return (
            f"local pairings of data with fingerprint {self.key[:8]},"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def like(self, earlier: Any, n: int) -> Null | None:
        return self if earlier.is_series == self.is_series else None

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        n = len(self.blocks)
        if self.is_series:  # y keeps its order, and is turned against x as if time were a circle
            return (np.arange(n) + rng.integers(n, size=(count, 1))) % n
        shuffled = np.argsort(self.blocks + rng.random((count, n)), axis=1)
        return shuffled[:, np.argsort(np.argsort(self.blocks, kind="stable"))]

    def measure(self, stack: np.ndarray) -> np.ndarray:
        if self.method == "classic":
            return self._information(stack)
        moments = [_studentised(*pair, stack) for pair in self._pairs()]
        return np.column_stack(moments if self.is_series else [self._information(stack), *moments])

    def _pairs(self) -> list[tuple[list[np.ndarray], list[np.ndarray]]]:
        """For each of the four components, the columns of x and of y whose products it sums."""
        (x, y), (x_spread, y_spread) = self.levels, self.spreads
        modified = (x[:, :, None] * self.modifiers[:, None, :]).reshape(len(x), -1)
        return [
            ([x], [y]),
            ([x, x_spread], [y_spread, y]),
            ([x_spread], [y_spread]),
            ([modified], [y]),
        ]

    def _information(self, stack: np.ndarray) -> np.ndarray:
        x, y = self.points
        both = np.concatenate([np.broadcast_to(x, (len(stack), *x.shape)), y[stack]], axis=-1)
        margins = entropies(x[None], self.ks) + entropies(y[None], self.ks)
        return margins - entropies(both, self.ks)


def _studentised(of_x: list[np.ndarray], of_y: list[np.ndarray], stack: np.ndarray) -> np.ndarray:
    """Each sum of products has its own error, as the spreads of x and y may follow the given."""
    squares = np.zeros(len(stack))
    for x, y in zip(of_x, of_y, strict=True):
        moved = transposed(y[stack])
        variances = np.maximum((moved * moved) @ (x * x), np.finfo(float).tiny)
        squares += ((moved @ x) ** 2 / variances).sum(axis=(1, 2))
    return np.sqrt(squares / stack.shape[1])
