"""Minimising many small functions at once, by Newton's method on finite differences.

Each problem stops on its own, so its answer does not depend on the others in the stack.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._typing import Bools, Floats, Ints

# Takes points of shape (R, S, p) and the numbers of their R problems, and gives shape (R, S).
# It is infinite where a point is not allowed.
Cost = Callable[[Floats, Ints], Floats]

FINE_SPACING = 5e-4  # balances rounding error in second differences against bias in first ones
_LONGEST_MOVE = 2.0  # along one axis of the Hessian; the coordinates are logs and logits
_FLATTEST = 1e-9  # a smaller curvature is rounding error
_SHORTENINGS, _SHORTER = 10, 0.35  # a move that gains nothing at 1e-4 of its length is given up


class Minimum(NamedTuple):
    points: Floats
    costs: Floats
    promised: Floats  # the gain that Newton's method expected of its last move

    def take_over(self, rows: Ints, other: Minimum, its_rows: Ints | Bools | slice) -> None:
        for own, theirs in zip(self, other, strict=True):
            own[rows] = theirs[its_rows]


def minimise(
    cost: Cost,
    start: Floats,
    bounds: tuple[Floats, Floats],
    tolerance: float,
    most_moves: int,
    spacing: float = FINE_SPACING,
) -> Minimum:
    """Move each row of `start` until a move promises to gain less than `tolerance`."""
    points = np.clip(start, *bounds)
    costs = cost(points[:, None], np.arange(len(points)))[:, 0]
    promised = np.full(len(points), np.inf)
    rows = np.flatnonzero(np.isfinite(costs))
    for _ in range(most_moves):
        if len(rows) == 0:
            break
        slope, curvature = _derivatives(cost, points[rows], costs[rows], rows, spacing)
        at_low, at_high = points[rows] <= bounds[0], points[rows] >= bounds[1]
        moves = _moves(slope, curvature, (at_low & (slope > 0)) | (at_high & (slope < 0)))
        # A move can also press on a bound through the other coordinates. That one is held too.
        held = (at_low & ((slope > 0) | (moves < 0))) | (at_high & ((slope < 0) | (moves > 0)))
        moves = _moves(slope, curvature, held) if held.any() else moves
        promised[rows] = -(slope * moves).sum(axis=1) / 2

        waiting = np.ones(len(rows), dtype=bool)
        for attempt in range(_SHORTENINGS):
            which = rows[waiting]
            tried = np.clip(points[which] + _SHORTER**attempt * moves[waiting], *bounds)
            found = cost(tried[:, None], which)[:, 0]
            better = found < costs[which]
            points[which[better]], costs[which[better]] = tried[better], found[better]
            waiting[waiting] = ~better & (promised[which] > tolerance)
            if not waiting.any():
                break
        rows = rows[~waiting & (promised[rows] > tolerance)]
    return Minimum(points, costs, promised)


def _derivatives(
    cost: Cost, points: Floats, costs: Floats, rows: Ints, spacing: float
) -> tuple[Floats, Floats]:
    """Central differences. A point that is not allowed acts as a steep wall."""
    p = points.shape[1]
    axes, pairs = np.eye(p), list(itertools.combinations(range(p), 2))
    offsets = spacing * np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    rises = cost(points[:, None] + np.vstack([offsets, -offsets]), rows) - costs[:, None]
    ahead, behind = np.split(rises, 2, axis=1)
    open_both_ways = np.isfinite(ahead + behind)
    ahead, behind = (np.where(np.isfinite(each), each, 1.0) for each in (ahead, behind))
    second = (ahead + behind) / spacing**2
    curvature = second[:, :p, None] * axes
    for place, (i, j) in enumerate(pairs, p):
        mixed = (second[:, place] - second[:, i] - second[:, j]) / 2
        known = open_both_ways[:, [i, j, place]].all(axis=1)
        curvature[:, i, j] = curvature[:, j, i] = np.where(known, mixed, 0)
    return (ahead - behind)[:, :p] / (2 * spacing), curvature


def _moves(slope: Floats, curvature: Floats, held: Bools) -> Floats:
    """Downhill along every axis of the Hessian, even one of negative curvature."""
    held = held | ~np.isfinite(slope) | ~np.isfinite(curvature).all(axis=2)  # as at a support's end
    either = held[:, :, None] | held[:, None, :]
    eigenvalues, axes = np.linalg.eigh(np.where(either, np.eye(slope.shape[1]), curvature))
    along = (axes * np.where(held, 0, slope)[:, :, None]).sum(axis=1)
    lengths = np.clip(
        along / np.maximum(np.abs(eigenvalues), _FLATTEST), -_LONGEST_MOVE, _LONGEST_MOVE
    )
    return np.where(held, 0, -(axes * lengths[:, None, :]).sum(axis=2))
