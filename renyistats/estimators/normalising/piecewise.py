"""A piecewise normalizing flow: one flow for a sample, or one for each well-separated cluster.

Whitening across two clusters squeezes each of them flat, which in many
dimensions biases a neighbour estimate more than no whitening would.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Bools, Floats
from ...core.frames import Frame, median, squared_radii, whiten
from .flow import AlongLine, ByColumn, Flow, Ramp

_ROWS_PER_COLUMN = 1000  # of a long sample, so many evenly spaced rows are used for choosing
_MOST_SPLITS = 3  # in a row
# A region needs enough rows to fit a flow of its own. Both figures are round choices.
_FEWEST_ROWS = 30
_FEWEST_ROWS_PER_COLUMN = 8
_PENALTY_PER_COLUMN = 2.0  # for a direction that was searched for: twice Akaike's, on this scale
_RANK_TOLERANCE = 1e-9  # for columns scaled to range 1: well above rounding error
_FAR_SQUARED = 4  # radii are capped at twice their median, so that outliers do not steer the search
_VALLEY_SHARE = 0.75  # of variance between the sides: 0.64 for a normal, 0.75 for a uniform
_LLOYD_STEPS = 8  # a round choice; a cut need not be exact, as it is then judged by its cost


class Cut(NamedTuple):
    frame: Frame
    direction: Floats
    offset: float

    def holds(self, x: Floats) -> Bools:
        return self.frame.to_standard(x) @ self.direction > self.offset

    def opposite(self) -> Cut:
        return Cut(self.frame, -self.direction, -self.offset)


class Region(NamedTuple):
    """An intersection of half-spaces, and the flow that is used within it."""

    cuts: tuple[Cut, ...]
    flow: Flow

    def rows(self, x: Floats) -> Bools | slice:
        if not self.cuts:
            return slice(None)
        return np.all([cut.holds(x) for cut in self.cuts], axis=0)


def fit_piecewise_flow(x: Floats, fewest: int) -> list[Region]:
    """Regions that partition the space, each with `fewest` points of `x` or more."""
    n, m = x.shape
    if m == 1:
        return [Region((), Flow(ByColumn.fit(x)))]
    step = n // (_ROWS_PER_COLUMN * (m + 1)) + 1
    rows = x[::step]
    if len(rows) < n:
        quartiles = np.quantile(rows, [0.25, 0.75], axis=0)
        if not np.ptp(quartiles, axis=0).all():  # a column is almost constant in the subsample
            rows = x
    fewest = max(fewest, _FEWEST_ROWS_PER_COLUMN * m, _FEWEST_ROWS)
    _, regions = _divide(rows, ByColumn.fit(x), fewest, _MOST_SPLITS)
    return regions


def _divide(x: Floats, columns: ByColumn, fewest: int, splits: int) -> tuple[float, list[Region]]:
    """The cheapest description of `x`, and its cost."""
    n, m = x.shape
    flows = [Flow.fit(x, ByColumn()), Flow.fit(x, columns)]
    cut = None
    if n >= 2 * fewest:
        frame = flows[0].frame
        assert frame is not None
        line, cut = _pursue(x, frame)
        if line is not None:
            flows.append(Flow.fit(x, line))
    options = [(flow.cost(x), [Region((), flow)]) for flow in flows]

    sides = []
    if cut is not None and splits > 0:
        sides = [(side, x[side.holds(x)]) for side in (cut, cut.opposite())]
    if sides and all(
        len(subsample) >= fewest and _has_full_rank(subsample) for _, subsample in sides
    ):
        cost = _PENALTY_PER_COLUMN * m
        regions = []
        for side, subsample in sides:
            side_cost, side_regions = _divide(
                subsample, ByColumn.fit(subsample), fewest, splits - 1
            )
            cost += side_cost - special.xlogy(len(subsample), len(subsample) / n)
            regions += [Region((side, *region.cuts), region.flow) for region in side_regions]
        options.append((cost, regions))
    return min(options, key=lambda option: option[0])


def _has_full_rank(x: Floats) -> bool:
    ranges = np.ptp(x, axis=0)
    if not ranges.all():
        return False
    return np.linalg.matrix_rank((x - x[0]) / ranges, _RANK_TOLERANCE) == x.shape[1]


def _pursue(x: Floats, robust: Frame) -> tuple[AlongLine | None, Cut | None]:
    """Look for a direction that is far from normal, and for a valley across one."""
    z = robust.to_standard(x)
    r2 = squared_radii(z)
    excess = np.sqrt(np.maximum(r2 / (_FAR_SQUARED * median(r2)), 1))
    z, inner = whiten(z / excess[:, None])
    frame = robust.refined(inner)

    starts = _starting_directions(z, frame)
    cuts = [_two_means(z, frame, start) for start in starts]
    share, cut = max(cuts, key=lambda found: found[0])

    def gain(direction: Floats) -> float:
        along = z @ direction
        scores, log_slopes = Ramp.to_normal(along)(along)
        return float((log_slopes - (scores**2 - along**2) / 2).sum())

    gains = [(gain(direction), direction) for direction in (starts[0], cut.direction)]
    best, direction = max(gains, key=lambda found: found[0])
    line = None
    if best > _PENALTY_PER_COLUMN * x.shape[1]:
        line = AlongLine(frame, direction, Ramp.to_normal(frame.to_standard(x) @ direction))
    if share > _VALLEY_SHARE:
        return line, cut
    return line, None


def _starting_directions(z: Floats, frame: Frame) -> list[Floats]:
    """Clusters show in the skewness, in a low kurtosis, or in the first principal component."""
    r2 = squared_radii(z)
    skewed = z.T @ r2
    _, kurtosis_axes = np.linalg.eigh((z.T * r2) @ z)
    rows = frame.root / np.abs(frame.root).max(axis=1, keepdims=True)
    _, _, principal_axes = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
    directions = []
    for start in (skewed, kurtosis_axes[:, 0], principal_axes[0]):
        size = np.linalg.norm(start)
        if size:
            directions.append(start / size)
    return directions


def _two_means(z: Floats, frame: Frame, direction: Floats) -> tuple[float, Cut]:
    """Lloyd's steps on a whitened sample. Also gives the share of variance between the two."""
    n = len(z)
    offset = share = 0.0
    for _ in range(_LLOYD_STEPS):
        inside = z @ direction > offset
        count = inside.sum()
        if count in (0, n):
            break
        total = inside.astype(float) @ z
        size = np.linalg.norm(total)
        direction = total / size
        offset = size * (1 / count - 1 / (n - count)) / 2  # halfway between the two means
        share = size**2 / count / (n - count)
    return share, Cut(frame, direction, offset)
