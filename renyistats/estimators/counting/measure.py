"""An estimate from counts, with balls as small as its signal deserves."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..._typing import Floats, Ints
from ...sampling.effective_size import variance_factors
from .coordinates import Coordinate

_Measure = TypeVar("_Measure", bound="Measure")

# The variance under the null hypothesis is about 1.5 / (n k), so this order makes the noise 0.01.
_QUIET_ORDER_TIMES_ROWS = 15_000
_WIDEST_BALL = 1 / 4  # of the rows
# Small balls take over from large ones as their estimate rises from 3 to 5 times its noise.
_FAINT, _CLEAR = 3.0, 5.0
_SHARED_ROWS = 1.5  # the factor on the variance of a mean of terms whose balls overlap


class RowTerms(NamedTuple):
    """What the balls of one order give."""

    order: int
    values: Floats  # by row; their mean is the estimate
    null_variance: float  # of one of them, from counting alone
    counts: Any = None  # for the Rényi divergences of other orders
    rows: Ints | slice = slice(None)  # those that have a term


class Bound(NamedTuple):
    """An estimate from some of the columns, and so of a lower bound for them all."""

    value: float
    noise: float  # its standard deviation if the truth is 0
    se: float
    coordinates: Sequence[Coordinate] = ()
    terms: Sequence[tuple[float, RowTerms]] = ()  # with their weights
    discount: float = 0.0  # what was taken off for having searched, or fitted a projection
    thresholded: float = 0.0  # the part of that which is for the search
    is_open: bool = False  # whether the truth may be far larger

    def less(self, discount: float) -> Bound:
        return self._replace(value=self.value - discount, discount=self.discount + discount)


@dataclass(frozen=True, kw_only=True)
class Measure(ABC):
    """Mutual information or divergence, of any chosen coordinates."""

    fine: int  # the neighbour order
    coarse: int  # the one for a weak signal
    size: float  # the number of rows, or what two samples are worth as one
    is_series: bool
    weights: Ints | None  # of the rows whose terms are averaged

    @abstractmethod
    def terms(self, chosen: Sequence[Coordinate], k: int) -> RowTerms: ...

    @abstractmethod
    def thinned(self: _Measure, step: int) -> _Measure:
        """For coordinates of which every `step`-th row is kept."""

    def estimate(self, chosen: Sequence[Coordinate]) -> Bound:
        fine = self.at_order(chosen, self.fine)
        weight = (fine.value / fine.noise - _FAINT) / (_CLEAR - _FAINT) if fine.noise else 0.0
        if weight >= 1 or self.coarse <= self.fine:
            return fine
        coarse = self.at_order(chosen, self.coarse)
        if weight <= 0:
            return coarse
        value, noise, se = (weight * fine[i] + (1 - weight) * coarse[i] for i in range(3))  # type: ignore[operator]
        terms = [(weight, fine.terms[0][1]), (1 - weight, coarse.terms[0][1])]
        return Bound(value, noise, se, chosen, terms)

    def at_order(self, chosen: Sequence[Coordinate], k: int) -> Bound:
        terms = self.terms(chosen, k)
        return self.summary(terms)._replace(coordinates=chosen)

    def summary(self, terms: RowTerms) -> Bound:
        values, count = terms.values, len(terms.values)
        factor, mean = 1 / min(self.size, count), float(values.sum()) / count
        variance = float(values @ values) / count - mean**2
        if self.weights is not None:  # with Kish's effective sample size
            weights = self.weights[terms.rows]
            mean = float(values @ weights / weights.sum())
            factor *= count * float(weights @ weights) / float(weights.sum()) ** 2
        if self.is_series:
            factor *= max(float(variance_factors(values[:, None], None)[0]), 1)
        counting = _SHARED_ROWS * max(terms.null_variance, 0)
        sampling = max(variance - terms.null_variance, 0)
        noise, se = (factor * counting) ** 0.5, (factor * (counting + sampling)) ** 0.5
        return Bound(mean, noise, se, terms=[(1.0, terms)])


def quiet_order(size: float, rows: int) -> int:
    """The order for a weak signal, among so many `rows`."""
    return int(min(_QUIET_ORDER_TIMES_ROWS / size, _WIDEST_BALL * rows))
