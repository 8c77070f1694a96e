"""The components that rest on nearest neighbours, which every statistic has.

Each is a maximum or an expected entropy, less the estimate of Kozachenko and Leonenko,
``mean(log u) - digamma(k)``. Here u is n - 1 times the volume of the ball that reaches a row's
k-th nearest neighbour (Goria et al., 2005).
"""

from __future__ import annotations

from collections.abc import Sequence

from scipy import special

from ..._typing import Floats
from ...core import entropy, knn_distances
from ...inputs import options
from .base import Component, Measures, StatisticRequest

CLASSIC = Component("entropy", "lower entropy than under the null")
CLASSIC_ORDER = 5  # the least of the range that Leonenko, Pronzato and Savani (2008) advise
_ADAPTIVE_ORDERS = (3, 10)  # one that sees tight clusters, and one that is less noisy


def default_orders(request: StatisticRequest, n: int, *more: int) -> tuple[int, ...]:
    """The neighbour orders of a test. A statistic may add `more` to the adaptive defaults."""
    if request.method == "classic":
        return (options.order(request.k, n, CLASSIC_ORDER),)
    return options.orders(request.k, n, (*_ADAPTIVE_ORDERS, *more))


def entropy_components(
    ks: tuple[int, ...],
    weight: float,
    name: str = "entropy",
    meaning: str = "local structure (such as clusters or gaps)",
) -> list[Component]:
    """One for each neighbour order, sharing `weight`."""
    share = weight / len(ks)
    return [Component(f"{name}, k={k}", meaning, weight=share, catch_all=True) for k in ks]


def by_order(names: Sequence[str], values: Floats) -> Measures:
    """Values of shape (B, orders), under the first of `names`, where the neighbour orders are."""
    return dict(zip(names, values.T, strict=False))


def log_volumes(stack: Floats, ks: tuple[int, ...], floor: float = 1e-20) -> Floats:
    """Shape (B, orders, n). Distances are raised to `floor`, as in `entropy.resolved`."""
    _, n, m = stack.shape
    distances = entropy.resolved(knn_distances(stack, ks).swapaxes(1, 2), floor)
    return entropy.log_volumes(distances, m, n - 1)


def entropies(stack: Floats, ks: tuple[int, ...], floor: float = 1e-20) -> Floats:
    """The Shannon estimates, shape (B, orders)."""
    return log_volumes(stack, ks, floor).mean(axis=-1) - special.digamma(ks)
