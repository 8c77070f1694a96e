"""A large sample from a model, which stands in for its distribution function."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...inputs import models
from .moments import AllMoments, PairMoments, moments_of

_KNOTS = 128  # of a table of normal scores; few enough that each stretch has a steady slope
_THINNEST = 0.01  # variance; scores that a model ties together are not pulled apart any further
_MOST_DENSITIES = 4000  # they can be costly, and so many fix their quantiles well enough


class Scores(NamedTuple):
    """Takes values to the normal scores that they have among a reference sample's."""

    ordered: np.ndarray
    knots: np.ndarray
    scores: np.ndarray
    has_atoms: bool

    @classmethod
    def of(cls, values: np.ndarray) -> Scores:
        ordered, count = np.sort(values), len(values)
        farthest = special.ndtri(2 / count)
        wanted = special.ndtr(np.linspace(farthest, -farthest, _KNOTS))
        ranks = np.unique((wanted * count).astype(int))
        has_atoms = bool((ordered[2:] == ordered[:-2]).any())  # a pair can be chance
        return cls(ordered, ordered[ranks], special.ndtri((ranks + 0.5) / count), has_atoms)

    def __call__(self, values: np.ndarray, places: np.ndarray) -> np.ndarray:
        """A value that the model repeats gets the place among its copies that `places` says."""
        knots, scores = self.knots, self.scores
        found = np.interp(values, knots, scores)
        # Beyond the table the scores go on rising, ever more slowly, so that they stay distinct.
        beyond = values - np.clip(values, knots[0], knots[-1])
        if beyond.any():
            width = (knots[-1] - knots[0]) / (scores[-1] - scores[0]) or 1.0
            found += np.arcsinh(beyond / width)
        if self.has_atoms:
            first, last = (np.searchsorted(self.ordered, values, side) for side in _SIDES)
            shares = (first + 0.5 + places * (last - first)) / (len(self.ordered) + 1)
            found = np.where(last > first, special.ndtri(shares), found)
        return found


_SIDES: tuple[Any, Any] = ("left", "right")


class Reference(NamedTuple):
    model: Any
    columns: list[Scores]
    whitening: np.ndarray
    points: np.ndarray  # the whitened scores of the reference rows
    moments: AllMoments | PairMoments
    densities: Scores | None

    @classmethod
    def of(
        cls, model: Any, rows: np.ndarray, with_density: bool, rng: np.random.Generator
    ) -> Reference:
        columns = [Scores.of(column) for column in rows.T]
        scores = _scores(columns, rows, rng.random(rows.shape))
        variances, axes = np.linalg.eigh(scores.T @ scores / len(scores))
        whitening = axes / np.sqrt(np.maximum(variances, _THINNEST)) @ axes.T
        points, densities = scores @ whitening, None
        if with_density:
            densities = Scores.of(_finite_log_density(model, rows[:_MOST_DENSITIES]))
        return cls(model, columns, whitening, points, moments_of(points), densities)

    def scores(self, stack: np.ndarray, places: np.ndarray) -> np.ndarray:
        return _scores(self.columns, stack, places)

    def density_scores(self, stack: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Low where the model makes a row unlikely."""
        assert self.densities is not None
        rows = stack.reshape(-1, stack.shape[-1])
        found = _finite_log_density(self.model, rows).reshape(stack.shape[:-1])
        return self.densities(found, places)


def _scores(columns: list[Scores], stack: np.ndarray, places: np.ndarray) -> np.ndarray:
    found = [scores(stack[..., j], places[:, j]) for j, scores in enumerate(columns)]
    return np.stack(found, axis=-1)


def _finite_log_density(model: Any, rows: np.ndarray) -> np.ndarray:
    """Rounding can put a row outside the support, or on a pole. It then counts as extreme."""
    far = 1e6
    return np.nan_to_num(models.log_density(model, rows), nan=-far, posinf=far, neginf=-far)
