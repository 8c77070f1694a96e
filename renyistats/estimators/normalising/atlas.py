"""Choosing the flows for a sample: one, or one for each cluster that stands apart.

Whitening across two clusters squeezes each of them flat, which in many
dimensions biases a neighbour estimate more than no whitening would.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ...core.frames import Frame, squared_radii, whiten
from .flow import AlongLine, ByColumn, Flow, Ramp

_ROWS_PER_COLUMN = 1000  # of a long sample, so many evenly spaced rows are used for choosing
_MOST_SPLITS = 3  # in a row


class Cut(NamedTuple):
    frame: Frame
    direction: np.ndarray
    offset: float

    def holds(self, x: np.ndarray) -> np.ndarray:
        return self.frame.to_standard(x) @ self.direction > self.offset

    def opposite(self) -> Cut:
        return Cut(self.frame, -self.direction, -self.offset)


class Cell(NamedTuple):
    cuts: tuple[Cut, ...]
    flow: Flow

    def rows(self, x: np.ndarray) -> np.ndarray | slice:
        return np.all([cut.holds(x) for cut in self.cuts], axis=0) if self.cuts else slice(None)


def fit_atlas(x: np.ndarray, fewest: int) -> list[Cell]:
    """Cells that divide the space among them, each with `fewest` points of `x` or more."""
    n, m = x.shape
    if m == 1:
        return [Cell((), Flow(ByColumn.fit(x)))]
    rows = x[:: n // (_ROWS_PER_COLUMN * (m + 1)) + 1]
    if len(rows) < n and not np.ptp(np.quantile(rows, [0.25, 0.75], axis=0), axis=0).all():
        rows = x
    return _divide(rows, ByColumn.fit(x), max(fewest, 8 * m, 30), _MOST_SPLITS)[1]


def _divide(x: np.ndarray, columns: ByColumn, fewest: int, splits: int) -> tuple[float, list[Cell]]:
    """The cheapest description of `x`, and its cost."""
    n, m = x.shape
    flows = [Flow.fit(x, ByColumn()), Flow.fit(x, columns)]
    cut = None
    if n >= 2 * fewest:
        frame = flows[0].frame
        assert frame is not None
        line, cut = _pursue(x, frame)
        flows += [Flow.fit(x, line)] if line else []
    options = [(flow.cost(x), [Cell((), flow)]) for flow in flows]

    sides = [(side, x[side.holds(x)]) for side in (cut, cut.opposite())] if cut and splits else []
    if sides and all(len(part) >= fewest and _has_full_rank(part) for _, part in sides):
        cost, cells = 2.0 * m, []
        for side, part in sides:
            part_cost, part_cells = _divide(part, ByColumn.fit(part), fewest, splits - 1)
            cost += part_cost - special.xlogy(len(part), len(part) / n)
            cells += [Cell((side, *cell.cuts), cell.flow) for cell in part_cells]
        options.append((cost, cells))
    return min(options, key=lambda option: option[0])


def _has_full_rank(x: np.ndarray) -> bool:
    ranges = np.ptp(x, axis=0)
    return ranges.all() and np.linalg.matrix_rank((x - x[0]) / ranges, 1e-9) == x.shape[1]


def _pursue(x: np.ndarray, robust: Frame) -> tuple[AlongLine | None, Cut | None]:
    """Look for a direction that is far from normal, and for a valley across one."""
    z = robust.to_standard(x)
    r2 = squared_radii(z)
    z, inner = whiten(z / np.sqrt(np.maximum(r2 / (4 * np.median(r2)), 1))[:, None])
    frame, r2 = robust.refined(inner), squared_radii(z)

    # Clusters show in the skewness, in a low kurtosis, or in the first principal component.
    skewed = z.T @ r2
    flat = np.linalg.eigh((z.T * r2) @ z)[1][:, 0]
    rows = frame.root / np.abs(frame.root).max(axis=1, keepdims=True)
    principal = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))[2][0]
    starts = [
        start / size for start in (skewed, flat, principal) if (size := np.linalg.norm(start))
    ]
    share, cut = max((_two_means(z, frame, start) for start in starts), key=lambda found: found[0])

    def gain(direction: np.ndarray) -> float:
        along = z @ direction
        scores, log_slopes = Ramp.to_normal(along)(along)
        return float((log_slopes - (scores**2 - along**2) / 2).sum())

    best, direction = max(((gain(d), d) for d in (starts[0], cut.direction)), key=lambda g: g[0])
    line = None
    if best > 2 * x.shape[1]:
        line = AlongLine(frame, direction, Ramp.to_normal(frame.to_standard(x) @ direction))
    return line, cut if share > 0.75 else None  # 0.64 for a normal, 0.75 for a uniform


def _two_means(z: np.ndarray, frame: Frame, direction: np.ndarray) -> tuple[float, Cut]:
    """Lloyd's steps on a whitened sample. Also gives the share of variance between the two."""
    n, offset, share = len(z), 0.0, 0.0
    for _ in range(8):
        inside = z @ direction > offset
        count = inside.sum()
        if count in (0, n):
            break
        total = inside.astype(float) @ z
        size = np.linalg.norm(total)
        direction, offset = total / size, size * (1 / count - 1 / (n - count)) / 2
        share = size**2 / count / (n - count)
    return share, Cut(frame, direction, offset)
