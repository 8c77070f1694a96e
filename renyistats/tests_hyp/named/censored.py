"""Spreading rounded values as a fitted law would, rather than uniformly.

Where a density has an edge or a pole, a flat spread within the rounding step is
far enough from the law to get it rejected.
"""

from __future__ import annotations

from typing import Any

import numpy as np


def respread(
    dist: Any,
    start: dict[str, float],
    free: tuple[str, ...],
    recorded: np.ndarray,
    spread: np.ndarray,
    step: float,
) -> np.ndarray:
    """Fit `dist` to the rounding cells, and move each uniformly `spread` value to its quantile."""
    from scipy.optimize import minimize

    cells, which, counts = np.unique(recorded, return_inverse=True, return_counts=True)
    ends = cells + np.array([[-0.5], [0.5]]) * step

    def parameters(moves: np.ndarray) -> dict[str, float]:
        units = (start["scale"] if name == "loc" else abs(start[name]) for name in free)
        return start | {
            n: start[n] + u * move for n, u, move in zip(free, units, moves, strict=True)
        }

    def cost(moves: np.ndarray) -> float:
        low, high = dist.cdf(ends, **parameters(moves))
        total = -counts @ np.log(np.maximum(high - low, 1e-300))
        return total if np.isfinite(total) else 1e300

    moves = np.zeros(len(free))
    with np.errstate(all="ignore"):
        if free:
            simplex = np.vstack([moves, 0.02 * np.eye(len(free))])
            moves = minimize(
                cost, moves, method="Nelder-Mead", options={"initial_simplex": simplex}
            ).x
        low, high = dist.cdf(ends, **parameters(moves))[:, which]
        moved = dist.ppf(
            low + ((spread - recorded) / step + 0.5) * (high - low), **parameters(moves)
        )
    return np.where(high - low > 1e-10, moved, spread)  # the law says nothing of a cell far out
