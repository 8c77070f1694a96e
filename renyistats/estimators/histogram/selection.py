"""Choosing a histogram's map and bins by the leave-one-out log-likelihood."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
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
    points, corners = frame.to_standard(x).T, frame.to_standard(held_out)
    m, n = points.shape
    vertices = corners[_simplices(len(corners), m + 1, budget, rng)]
    matrices = (vertices[:, 1:] - vertices[:, :1]).swapaxes(1, 2)
    log_dets = np.linalg.slogdet(matrices)[1]
    solid = log_dets > np.log(np.linalg.norm(matrices, axis=1) + 1e-300).sum(axis=1) - 10 * m
    if not solid.any():
        raise ValueError("the held-out points span no simplex; use a larger n_holdout")
    inverses, scores = np.linalg.inv(matrices[solid]), -log_dets[solid]

    medians = np.array([axis.frozen.median() for axis in axes])
    edges = [axis.edges(count) for axis, count in zip(axes, bins, strict=True)]
    homogeneous, step = np.vstack([points, np.ones(n)]), max(_VALUES_AT_ONCE // n, 1)
    for start in range(0, len(inverses), step):
        chunk, codes = slice(start, start + step), []
        for j, axis in enumerate(axes):
            rows = inverses[chunk, j]
            z = np.column_stack([rows, medians[j] - _row_medians(rows @ corners.T)]) @ homogeneous
            scores[chunk] += axis.logpdf(z).mean(axis=1)
            codes.append(locate(z, edges[j]))
        scores[chunk] += leave_one_out(cell_keys(codes, bins), bins)
    return centred(inverses[np.argmax(scores)], frame, held_out, medians), len(vertices)


def _row_medians(values: np.ndarray) -> np.ndarray:
    values.sort(axis=1)
    return (values[:, (values.shape[1] - 1) // 2] + values[:, values.shape[1] // 2]) / 2


def _simplices(count: int, size: int, budget: int, rng: np.random.Generator) -> np.ndarray:
    if math.comb(count, size) <= budget:
        return np.array(list(itertools.combinations(range(count), size)))
    return np.array([rng.choice(count, size, replace=False) for _ in range(budget)])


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
