"""What a null hypothesis must provide for the runner to test it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import special

from .._parameters import Parameters
from ..core import entropy, knn_distances
from ..inputs import options
from .rounded import Rounding


class Component(NamedTuple):
    """One measurement of a sample, and what it means in words when it is extreme."""

    name: str
    high: str
    low: str | None = None  # None: only large values count against the null
    weight: float = 1.0  # its share in the adaptive statistic, for each side
    catch_all: bool = False  # any departure raises it, so it explains only what others do not


class Null(ABC):
    """A null hypothesis together with the statistic that tests it.

    Subclasses are frozen dataclasses, equal when they have the same null
    distribution, which is when one's simulation may serve the other.
    """

    method: str
    ks: tuple[int, ...]
    rounding: Rounding | None = None

    diagnostics: ClassVar[tuple[str, ...]] = ()  # the kinds of plot beyond the null distribution
    residual_name: ClassVar[str] = ""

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

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        """One value per point, for a Q-Q plot. Needed only if "qq" is among the diagnostics."""
        raise NotImplementedError


@dataclass(frozen=True)
class Subject:
    """What was tested on what: the part of a result that needs no simulation."""

    title: str
    hypothesis: str  # a clause, such as "the data follow a normal law"
    names: tuple[str, ...]
    nobs: int
    notes: tuple[str, ...]
    parameters: Parameters
    to_data: Callable[[np.ndarray], Any]  # from a replicate to the units of the data
    given: tuple[str, ...] = ()  # the parameters that were not fitted


class Case(NamedTuple):
    """A test ready to be run."""

    null: Null
    observed: np.ndarray  # the data, in the form of a replicate
    subject: Subject


CLASSIC = (Component("entropy", "less entropy than the null law allows"),)


def entropy_components(
    ks: tuple[int, ...],
    weight: float,
    name: str = "entropy",
    meaning: str = "local structure, such as clusters or gaps",
) -> list[Component]:
    """One for each neighbour order, sharing `weight`."""
    return [Component(f"{name}, k={k}", meaning, None, weight / len(ks), True) for k in ks]


def log_volumes(stack: np.ndarray, ks: tuple[int, ...], floor: float = 1e-20) -> np.ndarray:
    """Shape (B, orders, n)."""
    _, n, m = stack.shape
    distances = entropy.resolved(knn_distances(stack, ks).swapaxes(1, 2), floor)
    return entropy.log_volumes(distances, m, n - 1)


def entropies(stack: np.ndarray, ks: tuple[int, ...], floor: float = 1e-20) -> np.ndarray:
    """The Shannon estimates, shape (B, orders)."""
    return log_volumes(stack, ks, floor).mean(axis=-1) - special.digamma(ks)


def default_orders(k: options.Orders, n: int, method: str, *more: int) -> tuple[int, ...]:
    if method == "classic":
        return (options.order(k, n, 5),)
    return options.orders(k, n, (3, 10, *more))
