"""Spreading rounded values as a fitted law would, rather than uniformly.

Where a density has an edge or a pole, a flat spread within the rounding step is
far enough from the law to get it rejected.
"""

from __future__ import annotations

from typing import Any

import numpy as np

_FIRST_MOVE = 0.02  # of each parameter; the start is the fit to the uniformly spread values
_LEAST_PROBABILITY = 1e-10  # of a cell; below it a difference of probabilities is rounding error


def respread(
    dist: Any,
    start: dict[str, float],
    free: tuple[str, ...],
    low: np.ndarray,
    high: np.ndarray,
    spread: np.ndarray,
) -> np.ndarray:
    """Fit `dist` to the cells from `low` to `high`, and spread each value as that law would."""
    from scipy.optimize import minimize

    _, first, which, counts = np.unique(
        low, return_index=True, return_inverse=True, return_counts=True
    )
    ends = np.array([low[first], high[first]])

    def parameters(moves: np.ndarray) -> dict[str, float]:
        moved = dict(start)
        for name, move in zip(free, moves, strict=True):
            moved[name] += move * (start["scale"] if name == "loc" else abs(start[name]))
        return moved

    def probabilities(moves: np.ndarray) -> np.ndarray:
        return dist.cdf(ends.ravel(), **parameters(moves)).reshape(ends.shape)

    def cost(moves: np.ndarray) -> float:
        below, above = probabilities(moves)
        total = -counts @ np.log(np.maximum(above - below, 1e-300))
        return total if np.isfinite(total) else 1e300

    moves = np.zeros(len(free))
    with np.errstate(all="ignore"):
        if free:
            simplex = np.vstack([moves, _FIRST_MOVE * np.eye(len(free))])
            options = {"initial_simplex": simplex}
            moves = minimize(cost, moves, method="Nelder-Mead", options=options).x
        below, above = probabilities(moves)[:, which]
        place_in_cell = (spread - low) / (high - low)
        moved = dist.ppf(below + place_in_cell * (above - below), **parameters(moves))
    return np.where(above - below > _LEAST_PROBABILITY, moved, spread)
