"""What a null hypothesis must provide for the runner to test it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..simulation.engine import Engine, Experiment
from ..simulation.series import Dependence
from .replicate_rounding import Rounding, alike


class Component(NamedTuple):
    """One measurement of a sample, and what it means in words when it is extreme."""

    name: str
    high: str
    low: str | None = None  # None: only large values count against the null
    weight: float = 1.0  # its share in the adaptive statistic, for each side
    catch_all: bool = False  # any departure raises it, so it explains only what others do not
    locates: str = ""  # "columns" or "rows", if it is the largest of one score for each of those


class Check(NamedTuple):
    """A second opinion on whether the data really depart in the way that a component suggests."""

    pvalue: float
    departure: str | None = None  # in place of the component's own words


class Scores(NamedTuple):
    """What the components that locate a departure took their largest values from."""

    by_component: dict[str, np.ndarray]  # one score for each column, or for each row
    in_words: Callable[[int], str]  # how a column departs: a phrase to follow its name


class Spectrum(NamedTuple):
    """Rényi entropies at several orders, for a plot, when the scale matrix is I."""

    orders: np.ndarray
    exact: np.ndarray  # those of the null law
    k: int
    estimate: Callable[[np.ndarray], np.ndarray]  # those of each sample in a stack


class Null(ABC):
    """A null hypothesis together with the statistic that tests it.

    Subclasses are frozen dataclasses, equal when they have the same null
    distribution, which is when one's simulation may serve the other.
    """

    method: str
    ks: tuple[int, ...]
    # Adaptive statistics gain components. A stored null keeps the edition that it was made with.
    edition: int = 1
    rounding: Rounding | None = None
    dependence: Dependence | None = None  # that replicates are given, if the rows are a series

    residual_name: ClassVar[str] = ""
    measures_anew: ClassVar[bool] = False  # whether reuse or a series changes the data's components
    columns_as_one: ClassVar[int] = 1  # with so few columns, the test is of each of them

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of values in one replicate."""

    @property
    @abstractmethod
    def components(self) -> tuple[Component, ...]:
        """The columns of `measure`. The classic method has one, which is its statistic."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """A stack of `count` data sets from the null."""

    @abstractmethod
    def measure(self, stack: np.ndarray) -> np.ndarray:
        """Fit each data set and compute its components. Data and replicates both come here."""

    @abstractmethod
    def describe(self) -> str:
        """Everything that the null distribution depends on, for an error message."""

    @property
    def diagnostics(self) -> tuple[str, ...]:
        """The kinds of plot beyond those that every test has."""
        return ()

    @property
    def experiment(self) -> Experiment:
        """What the engine runs for the components of replicates."""
        return self

    @property
    def caveats(self) -> tuple[str, ...]:
        """Notes for the result, on how far its p-value can be trusted."""
        return ()

    def calibrated(self, engine: Engine, rng: np.random.Generator) -> Null:
        """This null, with whatever it must simulate before it can measure."""
        return self

    def measure_data(self, observed: np.ndarray, engine: Engine) -> np.ndarray:
        """As `measure`, of one data set. Long data may be shared among the engine's threads."""
        return self.measure(observed[None])

    def carried_over(self, earlier: Any, replicates: np.ndarray) -> np.ndarray:
        """The components of an equal null's replicates, as they would be for these data."""
        return replicates

    def equals(self, other: Null) -> bool:
        """Whether the two have one null distribution."""
        return self == other

    def like(self, earlier: Null, n: int) -> Null | None:
        """This null as an equal one simulated it, or None if its replicates cannot serve."""
        if not alike(earlier.rounding, self.rounding, n):
            return None
        return replace(self, dependence=earlier.dependence) if earlier.dependence else self  # type: ignore[type-var]

    def check_directions(
        self, observed: np.ndarray, data: Any, pool: np.ndarray
    ) -> dict[str, Check]:
        """Checks, by name, for the components that another kind of departure can move too.

        `data` is `observed` in the user's units, and `pool` holds the components of
        the data and then of the replicates.
        """
        return {}

    def scores(self, observed: np.ndarray, data: Any, names: tuple[str, ...]) -> Scores | None:
        """Needed only if a component locates its departure."""
        return None

    def column_residuals(self, stack: np.ndarray) -> np.ndarray:
        """Each column in standard position. Needed only if "columns" is among the diagnostics."""
        raise NotImplementedError

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        """One value per point, for a Q-Q plot. Needed only if "qq" is among the diagnostics."""
        raise NotImplementedError

    def spectrum(self) -> Spectrum:
        """Needed only if "spectrum" is among the diagnostics."""
        raise NotImplementedError
