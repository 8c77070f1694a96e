"""The components that rest on nearest neighbours, which every family of tests has."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..core import entropy, knn_distances
from ..inputs import options
from .null import Component

CLASSIC = (Component("entropy", "less entropy than the null law allows"),)
CLASSIC_ORDER = 5  # the least of the range that Leonenko, Pronzato and Savani (2008) advise
_ADAPTIVE_ORDERS = (3, 10)  # one that sees tight clusters, and one that is less noisy


def default_orders(k: options.Orders, n: int, method: str, *more: int) -> tuple[int, ...]:
    """The neighbour orders of a test. A family may add `more` to the adaptive defaults."""
    if method == "classic":
        return (options.order(k, n, CLASSIC_ORDER),)
    return options.orders(k, n, (*_ADAPTIVE_ORDERS, *more))


def entropy_components(
    ks: tuple[int, ...],
    weight: float,
    name: str = "entropy",
    meaning: str = "local structure, such as clusters or gaps",
) -> list[Component]:
    """One for each neighbour order, sharing `weight`."""
    share = weight / len(ks)
    return [Component(f"{name}, k={k}", meaning, weight=share, catch_all=True) for k in ks]


def log_volumes(stack: np.ndarray, ks: tuple[int, ...], floor: float = 1e-20) -> np.ndarray:
    """Shape (B, orders, n). Distances are raised to `floor`, as in `entropy.resolved`."""
    _, n, m = stack.shape
    distances = entropy.resolved(knn_distances(stack, ks).swapaxes(1, 2), floor)
    return entropy.log_volumes(distances, m, n - 1)


def entropies(stack: np.ndarray, ks: tuple[int, ...], floor: float = 1e-20) -> np.ndarray:
    """The Shannon estimates, shape (B, orders)."""
    return log_volumes(stack, ks, floor).mean(axis=-1) - special.digamma(ks)
