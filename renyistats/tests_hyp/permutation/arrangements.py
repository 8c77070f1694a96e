"""The null distributions of the permutation tests: the data's own rows, arranged at random."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._typing import Bools, Floats, Ints
from ...distributions.base import Distribution


@dataclass(frozen=True, eq=False)
class Pairings(Distribution):
    """A replicate has, for each block of columns but the first, the order of its rows."""

    blocks: list[Floats]  # in the order of the rows that replicates refer to
    as_one: bool = False  # whether the user gave them as the columns of one table
    places: Ints | None = None  # of the first block's rows among the user's

    @property
    def m(self) -> int:
        return len(self.blocks) - 1

    @property
    def key(self) -> tuple[Any, ...]:
        return ("pairings",)

    def describe(self) -> str:
        return "pairings of the rows"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Ints:
        return _permutations(rng, (count, self.m), n)

    def to_data(self, stack: Ints) -> Any:
        first, *others = self.blocks
        paired = (first, *(block[order] for block, order in zip(others, stack, strict=True)))
        if self.places is not None:
            paired = tuple(block[np.argsort(self.places)] for block in paired)
        return np.hstack(paired) if self.as_one else paired


@dataclass(frozen=True, eq=False)
class LocalPairings(Distribution):
    """As `Pairings` of x and y, but a row of y moves only within its stratum."""

    x: Floats
    y: Floats
    given: Floats
    strata: Ints  # the number of each row's

    m = 1

    @property
    def key(self) -> tuple[Any, ...]:
        return ("local pairings",)

    def describe(self) -> str:
        return "local pairings of the rows"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Ints:
        return permutations_within(rng, count, self.strata)[:, None]

    def to_data(self, stack: Ints) -> tuple[Floats, Floats, Floats]:
        return self.x, self.y[stack[0]], self.given


@dataclass(frozen=True, eq=False)
class Divisions(Distribution):
    """A replicate says of each pooled row whether it belongs to x."""

    pooled: Floats  # in the order of the rows that replicates refer to
    n_first: int  # the rows of x
    places: Ints | None = None  # of the pooled rows among the user's

    m = 1

    @property
    def key(self) -> tuple[Any, ...]:
        return "divisions", self.n_first

    def describe(self) -> str:
        return f"divisions with {self.n_first} rows in x"

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Bools:
        return _permutations(rng, (count,), n) < self.n_first

    def to_data(self, stack: Bools) -> tuple[Floats, Floats]:
        order = slice(None) if self.places is None else np.argsort(self.places)
        rows, in_first = self.pooled[order], stack[order]
        return rows[in_first], rows[~in_first]


def permutations_within(rng: np.random.Generator, count: int, strata: Ints) -> Ints:
    shuffled = np.argsort(strata + rng.random((count, len(strata))), axis=1)
    return shuffled[:, np.argsort(np.argsort(strata, kind="stable"))]


def _permutations(rng: np.random.Generator, shape: tuple[int, ...], n: int) -> Ints:
    return rng.permuted(np.broadcast_to(np.arange(n), (*shape, n)), axis=-1)
