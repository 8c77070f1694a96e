"""What a statistic must provide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from ..._typing import Floats, Stack, TestMethod
from ...distributions.base import FitRequest
from ...inputs import options
from ...simulation.engine import Engine
from ..source import Source
from .diagnostics import Diagnostics

Measures: TypeAlias = dict[str, Floats]  # by the name of a component, each with one row a sample


class Component(NamedTuple):
    """One measurement of a sample, and what it means in words when it is extreme."""

    name: str
    high: str
    low: str | None = None  # None: only large values count against the null
    weight: float = 1.0  # its share in the adaptive statistic, for each side
    catch_all: bool = False  # any departure raises it, so it explains only what others do not
    locates: Literal["", "columns", "rows"] = ""  # if it is the largest of one score for each


class StatisticRequest(NamedTuple):
    method: TestMethod
    k: options.Orders
    inherited: tuple[Component, ...] | None = None  # of a result whose replicates are to be reused

    def components(self, own: Iterable[Component]) -> tuple[Component, ...]:
        """Those of a new test are `own`. An earlier result may have had fewer, or other weights."""
        own = tuple(own)
        names = {component.name for component in own}
        is_possible = self.inherited and all(each.name in names for each in self.inherited)
        return self.inherited if self.inherited and is_possible else own

    def allows(self, name: str) -> bool:
        return self.inherited is None or any(each.name == name for each in self.inherited)


class LocationScores(NamedTuple):
    """What the components that locate a departure took their largest values from."""

    by_component: Measures  # one score for each column, or for each row
    in_words: Callable[[int], str]  # how a column departs: a phrase to follow its name
    partners: Sequence[int] = ()  # if it is pairs that depart: the other column of each one's worst


@dataclass(frozen=True, eq=False)
class Statistic(ABC):
    """It measures exactly the components that it lists, so a stored one keeps its meaning."""

    method: TestMethod
    ks: tuple[int, ...]  # the neighbour orders
    components: tuple[Component, ...]  # the classic method has one, which is its statistic

    columns_as_one: ClassVar[int] = 1  # with so few columns, the test is of each of them
    # Standard errors of a variance. Rounding that differs by less moves no component.
    rounding_tolerance: ClassVar[float] = 0.25

    @abstractmethod
    def by_name(self, stack: Stack, source: Source[Any]) -> Measures:
        """Fit each data set and compute at least the listed components, each of shape (B,)."""

    def measure(self, stack: Stack, source: Source[Any]) -> Floats:
        """Shape (B, components). Data and replicates both come here."""
        found = self.by_name(stack, source)
        return np.column_stack([found[name] for name in self.names])

    def measure_data(self, observed: Stack, source: Source[Any], engine: Engine) -> Floats:
        return self.measure(observed[None], source)

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    def values_handled(self, source: Source[Any]) -> int:
        """For one replicate. The engine sizes its batches by this."""
        return source.n * source.distribution.m

    # Explaining

    def diagnostics(self, source: Source[Any]) -> Diagnostics:
        return Diagnostics(source)

    def locate(
        self, observed: Stack, source: Source[Any], names: tuple[str, ...]
    ) -> LocationScores | None:
        """Needed only if a component locates its departure."""
        return None

    # Reusing

    @property
    def key(self) -> tuple[Any, ...]:
        """Without the components' words, in which a stored result may differ."""
        components = tuple(
            each._replace(high="", low=None if each.low is None else "") for each in self.components
        )
        return type(self).__name__, self.method, self.ks, components

    def describe(self) -> str:
        return f"k = {list(self.ks)}, method = {self.method!r}, {len(self.components)} components"

    def calibrated(
        self, source: Source[Any], engine: Engine, rng: np.random.Generator
    ) -> Statistic:
        """With whatever it must simulate before it can measure."""
        return self

    def in_place_of(self, earlier: Any) -> Statistic | None:
        """With whatever `earlier`, which has the same key, simulated for its own measuring.

        None if the two would not measure one data set alike.
        """
        return self

    def carried_over(self, replicates: Floats, old: Source[Any], new: Source[Any]) -> Floats:
        """The components of replicates from `old`, as they would be from `new`."""
        return replicates

    # Long data

    @property
    def subsamples(self) -> int:
        """How many times longer the data are than a replicate."""
        return 1

    @property
    def suits_subsamples(self) -> bool:
        """Whether averaging over subsamples loses so little power that it is the default."""
        return False

    @property
    def averaging(self) -> Averaging:
        return Averaging(self)


@dataclass(frozen=True)
class Averaging:
    """How a statistic is taken on subsamples. This one averages the components themselves.

    A component that is the length of a vector keeps more power if the vector is averaged
    instead. What is averaged is called a feature.
    """

    statistic: Any

    def of_subsamples(self, stack: Stack, source: Source[Any], n: int) -> tuple[Measures, Measures]:
        """The features, and the components of the most extreme row as they would be among `n`."""
        found = self.statistic.by_name(stack, source)
        return {name: found[name] for name in self.statistic.names}, {}

    def extremes(self, observed: Stack, source: Source[Any]) -> Measures:
        """The components of the most extreme row, which are taken on all the rows."""
        return {}

    def components(self, standard: Measures) -> Measures:
        """From features in standard errors."""
        return standard

    def column_scores(self, standard: Measures) -> Measures:
        """From the same, the scores of the components that locate a column."""
        return {}


class DistributionStatistic(Statistic):
    """One that `gof_test` can choose."""

    methods: ClassVar[tuple[TestMethod, ...]] = ("adaptive", "classic")

    @classmethod
    def fit_request(cls, request: StatisticRequest) -> FitRequest:
        return FitRequest()

    @classmethod
    @abstractmethod
    def of(cls, distribution: Any, n: int, request: StatisticRequest) -> Statistic: ...
