"""Normalizing flows: maps with known Jacobians that take a sample close to the standard normal.

A neighbour estimate treats the density as flat across each ball, which is where
its bias comes from. After such a map the density is nearly a known one, so the
ball's normal probability can stand in for its volume. The estimate stays
consistent for any distribution: the neighbours still measure whatever the map
has missed, and there is less of that to measure.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core import student
from ...core.entropy import log_volumes
from ...core.frames import Frame, data_frame, squared_radii

_CHUNK = 1 << 14  # rows at a time, so that temporary arrays stay small
_TINY = 1e-300  # so that a point at the centre does not divide 0 by 0

_MOST_SORTED = 25_000  # of a longer sample, evenly spaced rows place the knots well enough
_ROWS_IN_TAIL = 3  # beyond the last inner knot, so that no slope rests on one extreme row
_KNOT_PAIRS_FACTOR = 0.55  # times the cube root of n, as for a histogram's bins; a tuning value
_MOST_KNOT_PAIRS = 12  # every point is compared with every knot, so they are kept few

# The Student fit only has to whiten roughly, so these are loose, round choices.
_START_DF = 8.0
_FIT_TOLERANCE = 0.02
_MAX_FIT_STEPS = 20

_SMALL_BALL = 0.3  # the one-term series is used while its term is below half of this
# The non-central chi-square is given bounded arguments; both are far beyond a normal sample's.
_LARGEST_D2, _LARGEST_R2 = 2e4, 1e4


class Ramp(NamedTuple):
    """An increasing piecewise-linear function, continued beyond its ends."""

    knots: Floats
    values: Floats

    @classmethod
    def to_normal(cls, x: Floats) -> Ramp:
        knots, probabilities = _knots(x)
        return cls(knots, special.ndtri(probabilities))

    @classmethod
    def to_normal_radius(cls, radii: Floats, m: int) -> Ramp:
        knots, probabilities = _knots(radii)
        targets = np.sqrt(2 * special.gammaincinv(m / 2, probabilities))
        return cls(np.append(0, knots[1:]), np.append(0, targets[1:]))

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """Its values, and the logs of its slopes."""
        slopes = (self.values[1:] - self.values[:-1]) / (self.knots[1:] - self.knots[:-1])
        below = np.ascontiguousarray(x) > self.knots[1:-1, None]  # beats a binary search
        piece = below.view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.intp)
        return self.values[piece] + slopes[piece] * (x - self.knots[piece]), np.log(slopes)[piece]


def _knots(x: Floats) -> tuple[Floats, Floats]:
    """Points that cut a sample at evenly spaced normal scores, and their probabilities."""
    step = len(x) // _MOST_SORTED + 1
    ordered = np.sort(x[::step])
    ordered[0], ordered[-1] = x.min(), x.max()
    below, left, right, probabilities = _places(len(ordered))
    # Knots sit halfway between points, so that rounding error cannot move a point across one.
    knots = (ordered[left] + ordered[right]) / 2
    if (knots[1:] > knots[:-1]).all():
        return knots, probabilities
    knots, group = np.unique(knots, return_inverse=True)
    return knots, _blom(np.bincount(group, below) / np.bincount(group), len(ordered))


@lru_cache(maxsize=64)
def _places(n: int) -> tuple[Floats, Ints, Ints, Floats]:
    """Of each knot among n points: how many are below it, the two beside it, and its share."""
    reach = -special.ndtri(min(_ROWS_IN_TAIL / n, 0.25))  # at least to the quartiles
    pairs = int(np.clip(round(_KNOT_PAIRS_FACTOR * n ** (1 / 3)), 1, _MOST_KNOT_PAIRS))
    lower_scores = np.linspace(-reach, reach, 2 * pairs)[:pairs]
    lower = np.round(n * special.ndtr(lower_scores))
    below = np.concatenate([[0.5], lower, n - lower[::-1], [n - 0.5]])
    return (
        below,
        np.floor(below - 0.5).astype(int),
        np.ceil(below - 0.5).astype(int),
        _blom(below, n),
    )


def _blom(below: Floats, n: int) -> Floats:
    """Blom's plotting position, (rank - 3/8) / (n + 1/4), where rank = below + 1/2."""
    return (below + 0.125) / (n + 0.25)


class ByColumn(NamedTuple):
    """Each column to its normal scores. With no ramps, nothing is done."""

    ramps: tuple[Ramp, ...] = ()

    @classmethod
    def fit(cls, x: Floats) -> ByColumn:
        return cls(tuple(map(Ramp.to_normal, x.T)))

    @property
    def parameters(self) -> int:
        return sum(len(ramp.knots) - 2 for ramp in self.ramps)

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        if not self.ramps:
            return x, np.zeros(len(x))
        scores, log_slopes = np.empty((2, *x.T.shape))
        for j, ramp in enumerate(self.ramps):
            scores[j], log_slopes[j] = ramp(x[:, j])
        return scores.T, log_slopes.sum(axis=0)


class AlongLine(NamedTuple):
    """One direction of a frame to its normal scores."""

    frame: Frame
    direction: Floats
    ramp: Ramp

    @property
    def parameters(self) -> int:
        return len(self.ramp.knots) + 2 * len(self.direction)  # twice, as it was searched for

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        z = self.frame.to_standard(x)
        along = z @ self.direction
        scores, log_slopes = self.ramp(along)
        moved = z + np.outer(self.direction, scores - along).T
        return moved, log_slopes - self.frame.log_det


class Flow(NamedTuple):
    """A first step, then robust whitening, then the radius to the normal's."""

    first: ByColumn | AlongLine
    frame: Frame | None = None  # neither is needed in one dimension
    radial: Ramp | None = None

    @classmethod
    def fit(cls, x: Floats, first: ByColumn | AlongLine) -> Flow:
        scores = first(x)[0]
        rough = data_frame(scores, robust=True)
        z = rough.to_standard(scores)[None]
        fit = student.fit(
            z, _START_DF, free=True, tolerance=_FIT_TOLERANCE, max_steps=_MAX_FIT_STEPS
        )
        radial = Ramp.to_normal_radius(np.sqrt(squared_radii(fit.z[0])), x.shape[1])
        return cls(first, rough.refined(fit.frame.first()), radial)

    def cost(self, x: Floats) -> float:
        """Akaike's criterion, halved and up to a constant, of the density that the map implies."""
        z, log_jacobian = self(x)
        return float((squared_radii(z) / 2 - log_jacobian).sum() + self.parameters(*x.shape))

    def parameters(self, n: int, m: int) -> float:
        in_frame = m * (m + 3) / 2
        in_radial = n ** (1 / 3) if self.radial else 0  # about the number of its knots
        return self.first.parameters + in_frame + in_radial

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The mapped points, and the log of the Jacobian determinant at each."""
        z, log_jacobian = np.empty(x.shape, order="F"), np.empty(len(x))
        for start in range(0, len(x), _CHUNK):
            rows = slice(start, start + _CHUNK)
            z[rows], log_jacobian[rows] = self._map(x[rows])
        return z, log_jacobian

    def _map(self, x: Floats) -> tuple[Floats, Floats]:
        z, log_jacobian = self.first(x)
        if self.frame is None or self.radial is None:
            return z, log_jacobian
        z = self.frame.to_standard(z)
        radii = np.maximum(np.sqrt(squared_radii(z)), _TINY)
        new_radii, log_slopes = self.radial(radii)
        log_jacobian += log_slopes + (z.shape[1] - 1) * np.log(new_radii / radii)
        return z * (new_radii / radii)[:, None], log_jacobian - self.frame.log_det


def log_normal_volumes(distances: Floats, z: Floats, count: int) -> Floats:
    """``log u`` with each ball's volume replaced by its normal probability over the density."""
    m = z.shape[1]
    r2 = squared_radii(z)
    d2 = distances * distances
    log_u = log_volumes(distances, m, count)
    correction = d2 * (r2 - m) / (2 * m + 4)  # the series, for a small ball
    large = np.flatnonzero(d2 * (r2 + m) > _SMALL_BALL * (m + 2))
    mass = special.chndtr(np.minimum(d2[large], _LARGEST_D2), m, np.minimum(r2[large], _LARGEST_R2))
    with np.errstate(divide="ignore"):
        exact = np.log(count * mass) + (r2[large] + m * np.log(2 * np.pi)) / 2 - log_u[large]
    # Bounded, so that a point which the map has left far out is measured as it would be without.
    correction[large] = np.where(mass > 0, np.clip(exact, -m, 4 + m / 2), 0)
    return log_u + correction
