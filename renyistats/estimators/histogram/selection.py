"""Choosing a histogram's map and bins by the leave-one-out log-likelihood."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...core.frames import Frame, data_frame
from .grid import MAX_BINS, Axis, cell_keys, leave_one_out, locate

_VALUES_AT_ONCE = 1 << 16


class Placement(NamedTuple):
    """The map ``z = inverse @ (x - origin) + shift`` into the reference's coordinates."""

    inverse: np.ndarray
    origin: np.ndarray
    shift: np.ndarray

    @property
    def log_det(self) -> float:
        units = np.abs(self.inverse).max(axis=0)
        return float(np.linalg.slogdet(self.inverse / units)[1] + np.log(units).sum())

    def columns(self, x: np.ndarray) -> np.ndarray:
        """The coordinates of the rows of x, shape (m, n)."""
        z = self.inverse @ (x - self.origin).T
        z += self.shift[:, None]
        return z

    def rows(self, z: np.ndarray) -> np.ndarray:
        return np.linalg.solve(self.inverse, z - self.shift[:, None]).T + self.origin


def centred(
    linear: np.ndarray, frame: Frame, held_out: np.ndarray, medians: np.ndarray
) -> Placement:
    """Apply `linear` in `frame`, and carry the held-out median onto the reference's."""
    inverse = linear @ Frame(0 * frame.loc, frame.root).to_standard(np.eye(len(linear))).T
    unshifted = Placement(inverse, frame.loc, 0 * medians)
    return unshifted._replace(shift=medians - np.median(unshifted.columns(held_out), axis=1))


def by_covariance(held_out: np.ndarray, medians: np.ndarray) -> Placement:
    """The symmetric square root, as a rotation of the Cholesky factor: exact in any units."""
    frame = data_frame(held_out, robust=False)
    left, _, right = np.linalg.svd(frame.root)
    return centred(left @ right, frame, held_out, medians)


def by_simplex(
    x: np.ndarray,
    held_out: np.ndarray,
    axes: Sequence[Axis],
    bins: Sequence[int],
    budget: int,
    rng: np.random.Generator,
) -> tuple[Placement, int]:
    """The best simplex of held-out points, and the number that were tried."""
    frame = data_frame(x, robust=True)  # for conditioning only: the choice is affine invariant
    corners, (n, m) = frame.to_standard(held_out), x.shape
    points = np.vstack([frame.to_standard(x).T, np.ones(n)])
    medians = np.array([axis.frozen.median() for axis in axes])
    edges = [axis.edges(count) for axis, count in zip(axes, bins, strict=True)]

    def matrices(simplices: np.ndarray) -> np.ndarray:
        return (corners[simplices[..., 1:]] - corners[simplices[..., :1]]).swapaxes(-1, -2)

    def score(simplices: np.ndarray) -> np.ndarray:
        sides = matrices(simplices)
        scores = -np.linalg.slogdet(sides)[1]
        flat = scores > 10 * m - np.log(np.linalg.norm(sides, axis=1) + 1e-300).sum(axis=1)
        sides[flat], scores[flat] = np.eye(m), -np.inf
        inverses, step = np.linalg.inv(sides), max(_VALUES_AT_ONCE // n, 1)
        for start in range(0, len(inverses), step):
            chunk, codes = slice(start, start + step), []
            for j, axis in enumerate(axes):
                rows = inverses[chunk, j]
                z = np.column_stack([rows, medians[j] - _row_medians(rows @ corners.T)]) @ points
                with np.errstate(over="ignore"):  # a thin simplex can score minus infinity
                    scores[chunk] += axis.logpdf(z).mean(axis=1)
                codes.append(locate(z, edges[j]))
            scores[chunk] += leave_one_out(cell_keys(codes, bins), bins)
        return scores

    if math.comb(len(corners), m + 1) <= budget:
        tried = np.array(list(itertools.combinations(range(len(corners)), m + 1)))
        scores = score(tried)
    else:
        tried, scores = _climb(score, len(corners), m + 1, budget, rng)
    best = matrices(tried[np.argmax(scores)])
    if np.linalg.matrix_rank(best) < m:
        raise ValueError("the held-out points span no simplex; use a larger n_holdout")
    return centred(np.linalg.inv(best), frame, held_out, medians), len(tried)


def _row_medians(values: np.ndarray) -> np.ndarray:
    values.sort(axis=1)
    return (values[:, (values.shape[1] - 1) // 2] + values[:, values.shape[1] // 2]) / 2


def _climb(
    score: Callable[[np.ndarray], np.ndarray],
    count: int,
    size: int,
    budget: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Start at random, then keep moving one vertex of the best simplices so far."""
    tried = np.array([rng.choice(count, size, replace=False) for _ in range(budget // 5 + 1)])
    scores, per_round = score(tried), max(budget // 40, 1)
    while len(tried) < budget:
        _, distinct = np.unique(np.sort(tried, axis=1), axis=0, return_index=True)
        leaders = distinct[
            np.argsort(-scores[distinct].round(9), kind="stable")[: per_round // 8 + 1]
        ]
        moved = tried[rng.choice(leaders, min(per_round, budget - len(tried)))]
        moved[range(len(moved)), rng.integers(size, size=len(moved))] = rng.integers(
            count, size=len(moved)
        )
        tried, scores = np.vstack([tried, moved]), np.append(scores, score(moved))
    return tried, scores


def best_bins(z: np.ndarray, axes: Sequence[Axis]) -> list[int]:
    """The best equal number on every axis, then improved one axis at a time."""
    m, n = z.shape
    located: dict[tuple[int, int], np.ndarray] = {}

    def score(bins: list[int]) -> float:
        for j, count in enumerate(bins):
            if (j, count) not in located:
                located[j, count] = locate(z[j], axes[j].edges(count))
        keys = cell_keys([located[pair] for pair in enumerate(bins)], bins)
        return float(leave_one_out(keys[None], bins)[0])

    most = int(np.clip((4 * n) ** (1 / m), 2, min(MAX_BINS, 4 * n**0.5)))
    counts = np.unique(np.round(np.geomspace(1, most, 24)).astype(int)).tolist()
    best = max(([count] * m for count in counts), key=score)
    top = score(best)
    for j, change in itertools.product(range(m), (-1, 1)):
        trial = [*best[:j], best[j] + change, *best[j + 1 :]]
        if 1 <= trial[j] <= MAX_BINS and (found := score(trial)) > top + 1e-12:
            best, top = trial, found
    return best
