"""Maps that take a sample close to the standard normal, with their Jacobians.

A neighbour estimate treats the density as flat across each ball, which is where
its bias comes from. After such a map the density is nearly a known one, so the
ball's normal probability can stand in for its volume. The estimate stays
consistent for any law: the neighbours still measure whatever the map has
missed, and there is less of that to measure.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ...core import student
from ...core.entropy import log_volumes
from ...core.frames import Frame, data_frame, squared_radii

_CHUNK = 1 << 14
_MOST_SORTED = 25_000  # of a longer sample, evenly spaced rows place the knots well enough


class Ramp(NamedTuple):
    """An increasing piecewise-linear function, continued beyond its ends."""

    knots: np.ndarray
    values: np.ndarray

    @classmethod
    def to_normal(cls, x: np.ndarray) -> Ramp:
        knots, probabilities = _knots(x)
        return cls(knots, special.ndtri(probabilities))

    @classmethod
    def to_normal_radius(cls, radii: np.ndarray, m: int) -> Ramp:
        knots, probabilities = _knots(radii)
        targets = np.sqrt(2 * special.gammaincinv(m / 2, probabilities))
        return cls(np.append(0, knots[1:]), np.append(0, targets[1:]))

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Its values, and the logs of its slopes."""
        slopes = np.diff(self.values) / np.diff(self.knots)
        below = np.ascontiguousarray(x) > self.knots[1:-1, None]  # beats a binary search
        piece = below.view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.intp)
        return self.values[piece] + slopes[piece] * (x - self.knots[piece]), np.log(slopes)[piece]


def _knots(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points that cut a sample at evenly spaced normal scores, and their probabilities."""
    ordered = np.sort(x[:: len(x) // _MOST_SORTED + 1])
    ordered[[0, -1]], n = (x.min(), x.max()), len(ordered)
    reach = -special.ndtri(min(3 / n, 0.25))
    pairs = int(np.clip(round(0.55 * n ** (1 / 3)), 1, 12))
    lower = np.round(n * special.ndtr(np.linspace(-reach, reach, 2 * pairs)[:pairs]))
    # Knots sit halfway between points, so that rounding error cannot move a point across one.
    below = np.concatenate([[0.5], lower, n - lower[::-1], [n - 0.5]])
    ends = ordered[np.floor(below - 0.5).astype(int)], ordered[np.ceil(below - 0.5).astype(int)]
    knots, group = np.unique((ends[0] + ends[1]) / 2, return_inverse=True)
    return knots, (np.bincount(group, below) / np.bincount(group) + 0.125) / (n + 0.25)


class ByColumn(NamedTuple):
    """Each column to its normal scores. With no ramps, nothing is done."""

    ramps: tuple[Ramp, ...] = ()

    @classmethod
    def fit(cls, x: np.ndarray) -> ByColumn:
        return cls(tuple(map(Ramp.to_normal, x.T)))

    @property
    def parameters(self) -> int:
        return sum(len(ramp.knots) - 2 for ramp in self.ramps)

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if not self.ramps:
            return x, np.zeros(len(x))
        scores, log_slopes = np.empty((2, *x.T.shape))
        for j, ramp in enumerate(self.ramps):
            scores[j], log_slopes[j] = ramp(x[:, j])
        return scores.T, log_slopes.sum(axis=0)


class AlongLine(NamedTuple):
    """One direction of a frame to its normal scores."""

    frame: Frame
    direction: np.ndarray
    ramp: Ramp

    @property
    def parameters(self) -> int:
        return len(self.ramp.knots) + 2 * len(self.direction)  # twice, as it was searched for

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z = self.frame.to_standard(x)
        along = z @ self.direction
        scores, log_slopes = self.ramp(along)
        return z + np.outer(self.direction, scores - along).T, log_slopes - self.frame.log_det


class Flow(NamedTuple):
    """A first step, then robust whitening, then the radius to the normal's."""

    first: ByColumn | AlongLine
    frame: Frame | None = None  # neither is needed in one dimension
    radial: Ramp | None = None

    @classmethod
    def fit(cls, x: np.ndarray, first: ByColumn | AlongLine) -> Flow:
        scores = first(x)[0]
        rough = data_frame(scores, robust=True)
        z = rough.to_standard(scores)[None]
        fit = student.fit(z, 8.0, free=True, tolerance=0.02, max_steps=20)
        radial = Ramp.to_normal_radius(np.sqrt(squared_radii(fit.z[0])), x.shape[1])
        return cls(first, rough.refined(fit.frame.first()), radial)

    def cost(self, x: np.ndarray) -> float:
        """Akaike's criterion, halved and up to a constant, of the density that the map implies."""
        z, log_jacobian = self(x)
        m = x.shape[1]
        parameters = self.first.parameters + m * (m + 3) / 2 + len(x) ** (1 / 3)
        return float((squared_radii(z) / 2 - log_jacobian).sum() + parameters)

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mapped points, and the log of the Jacobian determinant at each."""
        z, log_jacobian = np.empty(x.shape, order="F"), np.empty(len(x))
        for start in range(0, len(x), _CHUNK):
            rows = slice(start, start + _CHUNK)
            z[rows], log_jacobian[rows] = self._map(x[rows])
        return z, log_jacobian

    def _map(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        z, log_jacobian = self.first(x)
        if self.frame is None or self.radial is None:
            return z, log_jacobian
        z = self.frame.to_standard(z)
        radii = np.maximum(np.sqrt(squared_radii(z)), 1e-300)
        stretched, log_slopes = self.radial(radii)
        log_jacobian += log_slopes + (z.shape[1] - 1) * np.log(stretched / radii)
        return z * (stretched / radii)[:, None], log_jacobian - self.frame.log_det


def log_normal_volumes(distances: np.ndarray, z: np.ndarray, count: int) -> np.ndarray:
    """``log u`` with each ball's volume replaced by its normal probability over the density."""
    m, r2, d2 = z.shape[1], squared_radii(z), distances * distances
    log_u = log_volumes(distances, m, count)
    correction = d2 * (r2 - m) / (2 * m + 4)  # the series, for a small ball
    large = np.flatnonzero(d2 * (r2 + m) > 0.3 * (m + 2))
    mass = special.chndtr(np.minimum(d2[large], 2e4), m, np.minimum(r2[large], 1e4))
    with np.errstate(divide="ignore"):
        exact = np.log(count * mass) + (r2[large] + m * np.log(2 * np.pi)) / 2 - log_u[large]
    # Bounded, so that a point which the map has left far out is measured as it would be without.
    correction[large] = np.where(mass > 0, np.clip(exact, -m, 4 + m / 2), 0)
    return log_u + correction
