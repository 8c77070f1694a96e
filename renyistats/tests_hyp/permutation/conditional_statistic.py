"""Measuring the dependence that is left between x and y, given other variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._typing import Floats, Ints
from ...core.frames import transposed
from ..source import Source
from ..statistics import Component, StatisticRequest
from ..statistics.base import Measures
from ..statistics.entropy import by_order, entropies, entropy_components
from .base import PermutationStatistic
from .independence_statistic import CLASSIC, GROUPS, INTRICATE, MOMENTS

# The weights were chosen for their mean power in benchmarks/simulations/conditional.py.
_INFORMATION_WEIGHT = 2.0
_TREND, _CURVATURE, _SPREADS = MOMENTS
_MOMENTS = (
    _TREND,
    _CURVATURE._replace(weight=2.5),
    _SPREADS,
    Component("interaction", "an interaction with the given variables", weight=2.0),
)


@dataclass(frozen=True, eq=False)
class ConditionalStatistic(PermutationStatistic):
    """x and y have had their regression on the given variables taken out.

    That leaves them conditionally independent if they were, and much less tied to where each
    row lies. The components are:

    information
        ``H(x) + H(y) - H(x, y)``, by neighbour estimates. Alone it is the classic statistic.
    trend, curvature, spreads, interaction
        The root of the sum of ``sum(u v)² / (n sum(u² v²))`` over pairs of a feature u of x and v
        of y, as in the generalised covariance measure of Shah and Peters (2020). The pairs are
        two levels, a level and a spread, two spreads, and two levels times a given variable.
    """

    # Each of these has one array for x and one for y.
    points: list[Floats]  # where neighbours are sought
    levels: list[Floats]
    spreads: list[Floats]

    modifiers: Floats  # the given variables, standardised

    @property
    def held(self) -> Sequence[Floats]:
        return [*self.points, *self.levels, self.modifiers]

    @staticmethod
    def components_for(
        request: StatisticRequest, ks: tuple[int, ...], *, nominal: bool, stays_local: bool
    ) -> tuple[Component, ...]:
        """The information needs each row to stay near its place, whose spread it has."""
        if request.method == "classic":
            return (CLASSIC,)
        moments = [each._replace(high=GROUPS.high) if nominal else each for each in _MOMENTS]
        local = entropy_components(ks, _INFORMATION_WEIGHT, "information", INTRICATE)
        return request.components([*local, *moments] if stays_local else moments)

    def values_handled(self, source: Source[Any]) -> int:
        return sum(z.size for z in (*self.points, *self.levels, *self.spreads))

    def by_name(self, stack: Ints, source: Source[Any]) -> Measures:
        found, orders = {}, stack[:, 0]
        if self.method != "classic":
            for component, pair in zip(_MOMENTS, self._pairs(), strict=True):
                found[component.name] = _studentised(*pair, orders)
        if len(self.components) > len(found):
            found |= by_order(self.names, self._information(orders))
        return found

    def _pairs(self) -> list[tuple[list[Floats], list[Floats]]]:
        """For each of the four moments, the columns of x and of y whose products it sums."""
        (x, y), (x_spread, y_spread) = self.levels, self.spreads
        modified = (x[:, :, None] * self.modifiers[:, None, :]).reshape(len(x), -1)
        return [
            ([x], [y]),
            ([x, x_spread], [y_spread, y]),
            ([x_spread], [y_spread]),
            ([modified], [y]),
        ]

    def _information(self, orders: Ints) -> Floats:
        x, y = self.points
        both = np.concatenate([np.broadcast_to(x, (len(orders), *x.shape)), y[orders]], axis=-1)
        margins = entropies(x[None], self.ks) + entropies(y[None], self.ks)
        return margins - entropies(both, self.ks)


def _studentised(of_x: list[Floats], of_y: list[Floats], orders: Ints) -> Floats:
    """Each sum of products has its own error, as the spreads of x and y may follow the given."""
    squares = np.zeros(len(orders))
    for x, y in zip(of_x, of_y, strict=True):
        moved = transposed(y[orders])
        variances = np.maximum((moved * moved) @ (x * x), np.finfo(float).tiny)
        squares += ((moved @ x) ** 2 / variances).sum(axis=(1, 2))
    return np.sqrt(squares / orders.shape[1])
