"""A model as the null hypothesis, either fixed or fitted again to every replicate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...core import entropy, knn_distances
from ...distributions.laws import Normal
from ...inputs import models
from ...simulation.series import Dependence
from ..entropy_components import entropy_components
from ..null import Component, Null, Scores
from .reference import Reference
from .refit import Refit

# Rows of a reference sample, in all and for each row of the data. Its noise adds to the data's,
# which costs a little power and no size. A refitted model needs a new one for each replicate.
_FIXED_REFERENCE, _REFITTED_REFERENCE = (20_000, 5), (2000, 3)
_NEIGHBOURS_PER_ROW = 5  # reference rows among which neighbours are sought
_POOL, _POOL_PER_ROW = 1 << 17, 20  # draws from which a series picks its rows; few are picked twice
_NAMED_SHIFT = 2  # standard errors from which a column's mean or spread is named

# The weights were chosen for their mean power in benchmarks/models.py.
_ENTROPY_WEIGHT = 1.2
_LOCAL = "clusters or gaps that the model lacks"
_MOMENTS = (
    Component("location", "another location"),
    Component("covariance", "other spreads or correlations"),
    Component("skewness", "another skew or bend"),
    Component("kurtosis", "other tails or corners", weight=2.0),
)
_WORST_COLUMN = Component(
    "worst column", "a column of another law", weight=0.5, catch_all=True, locates="columns"
)
_DENSITY = (
    Component(
        "likelihood", "more rows where the model is dense", "more rows where the model is thin"
    ),
    Component("likelihood spread", "a more uneven density", "a more even density", weight=0.5),
)


class Grid(NamedTuple):
    """The even rounding of each column. A step of 0 is none."""

    steps: tuple[float, ...]
    origins: tuple[float, ...]  # the lower end of one cell

    def centres(self, rows: np.ndarray) -> np.ndarray:
        steps, origins = np.array(self.steps), np.array(self.origins)
        cells = np.floor((rows - origins) / np.where(steps > 0, steps, 1))
        return np.where(steps > 0, origins + (cells + 0.5) * steps, rows)


class Reordered(NamedTuple):
    """From the model's order of the columns back to the user's."""

    order: tuple[int, ...]

    def to_data(self, replicate: np.ndarray) -> np.ndarray:
        return replicate[:, np.argsort(self.order)]


@dataclass(frozen=True)
class ModelNull(Null):
    """Replicates and data are in the user's units, with the columns in the model's order."""

    label: str
    outline: tuple[float, ...]  # a few seeded draws, by which one model is told from another
    n: int
    order: tuple[int, ...]  # the user's number of each of the model's columns
    method: str
    ks: tuple[int, ...]
    has_density: bool
    grid: Grid | None
    refit: Refit | None
    model: Any = field(compare=False)
    seed: int = field(compare=False)  # of the reference samples, and of the fits
    dependence: Dependence | None = field(default=None, compare=False)

    measures_anew = True

    @property
    def m(self) -> int:
        return len(self.order)

    @property
    def residual_name(self) -> str:  # type: ignore[override]
        return "normal score" if self.m == 1 else "radius of the normal scores"

    @property
    def diagnostics(self) -> tuple[str, ...]:
        return ("qq", "columns")

    @property
    def size(self) -> int:
        return self.n * self.m

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return (Component("divergence", "a law that differs from the model's"),)
        local = entropy_components(self.ks, _ENTROPY_WEIGHT, "divergence", _LOCAL)
        return (*local, *_MOMENTS, _WORST_COLUMN, *(_DENSITY if self.has_density else ()))

    def describe(self) -> str:
        refitted = "refitted" if self.refit else "fixed"
        return (
            f"the {refitted} model {self.label} (first draw {self.outline[0]:.6g}) at n = {self.n},"
            f" k = {list(self.ks)}, method = {self.method!r}"
        )

    def like(self, earlier: Null, n: int) -> Null:
        return earlier  # with its own reference sample, by which its replicates were measured

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        if self.dependence is None:
            return self._rows(self.model, count * self.n, rng).reshape(count, self.n, self.m)
        pool = self._rows(self.model, max(_POOL, _POOL_PER_ROW * self.n), rng)
        places = self.reference.scores(pool, rng.random(pool.shape)) @ self.reference.whitening
        series = self.dependence.draw(Normal(self.m), rng, count)
        return pool[_matching(places, special.ndtr(series), rng)]

    def measure(self, stack: np.ndarray) -> np.ndarray:
        return np.vstack([self._measure(*each) for each in self._with_references(stack)])

    def residuals(self, stack: np.ndarray) -> np.ndarray:
        z = self.whitened(stack)
        return z[..., 0] if self.m == 1 else np.linalg.norm(z, axis=-1)

    def column_residuals(self, stack: np.ndarray) -> np.ndarray:
        return self.reference.scores(stack, self._places).swapaxes(1, 2)[:, np.argsort(self.order)]

    def whitened(self, stack: np.ndarray) -> np.ndarray:
        return self.reference.scores(stack, self._places) @ self.reference.whitening

    def scores(self, observed: np.ndarray, data: Any, names: tuple[str, ...]) -> Scores | None:
        if self.method == "classic":
            return None
        (columns,) = self.column_residuals(observed[None])

        def in_words(j: int) -> str:
            shift = columns[j].mean() * np.sqrt(self.n)
            stretch = np.log(columns[j].std()) * np.sqrt(2 * self.n)
            if max(abs(shift), abs(stretch)) < _NAMED_SHIFT:
                return "has another shape than the model's"
            if abs(shift) > abs(stretch):
                return f"is {'larger' if shift > 0 else 'smaller'} than the model's"
            return f"has {'more' if stretch > 0 else 'less'} spread than the model's"

        return Scores({_WORST_COLUMN.name: _from_normal(columns)}, in_words)

    @cached_property
    def reference(self) -> Reference:
        return self._reference(self.model)

    @cached_property
    def _places(self) -> np.ndarray:
        """Where each value lies among those that it is tied with."""
        return np.random.default_rng([self.seed, 1]).random((self.n, self.m + 1))

    def _rows(self, model: Any, count: int, rng: np.random.Generator) -> np.ndarray:
        rows = models.draw(model, count, rng)
        return self.grid.centres(rows) if self.grid else rows

    def _reference(self, model: Any) -> Reference:
        least, per_row = _REFITTED_REFERENCE if self.refit else _FIXED_REFERENCE
        rng = np.random.default_rng(self.seed)
        rows = self._rows(model, max(least, per_row * self.n), rng)
        return Reference.of(model, rows, self.has_density, rng)

    def _with_references(self, stack: np.ndarray) -> Iterator[tuple[np.ndarray, Reference | None]]:
        if self.refit is None:
            yield stack, self.reference
            return
        for rows in stack:
            try:
                reference = self._reference(self.refit(rows, self.seed))
            except (ValueError, ArithmeticError, RuntimeError):
                reference = None  # a fit that fails counts against rejection
            yield rows[None], reference

    def _measure(self, stack: np.ndarray, reference: Reference | None) -> np.ndarray:
        if reference is None:
            return np.full((len(stack), len(self.components)), np.nan)
        scores = reference.scores(stack, self._places)
        z = scores @ reference.whitening
        columns = [self._divergences(z, reference.points[: _NEIGHBOURS_PER_ROW * self.n])]
        if self.method == "classic":
            return columns[0]
        columns += reference.moments.distances(z)
        columns.append(_from_normal(scores.swapaxes(1, 2)).max(axis=-1))
        if self.has_density:
            likelihood = reference.density_scores(stack, self._places[:, -1])
            columns += [likelihood.mean(axis=-1), likelihood.std(axis=-1)]
        return np.column_stack(columns)

    def _divergences(self, z: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Kullback and Leibler's, from balls that hold equal shares of both samples."""
        ks = np.array(self.ks)
        more = ks * (len(points) // self.n)
        own = entropy.resolved(knn_distances(z, ks))
        across = entropy.resolved(knn_distances(z.reshape(-1, self.m), more, points))
        log_ratios = self.m * np.log(across.reshape(own.shape) / own).mean(axis=1)
        counts = special.digamma(ks) - special.digamma(more) + np.log(len(points) / (self.n - 1))
        return log_ratios + counts


def _from_normal(scores: np.ndarray) -> np.ndarray:
    """The distance of sorted scores from the standard normal's, with less weight in the tails."""
    n = scores.shape[-1]
    expected = special.ndtri((np.arange(n) + 0.5) / n)
    return np.sqrt((np.sort(scores, axis=-1) - expected) ** 2 @ np.exp(-(expected**2) / 2))


def _matching(places: np.ndarray, shares: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each point of the unit cube, the number of a row that lies likewise among `places`.

    The rows are cut into equal groups by the first column, each of those by the second, and
    so on. Uniform `shares` then pick every row with the same chance, whatever the model is.
    """
    axes = min(places.shape[1], int(np.log2(len(places))))
    groups = int(len(places) ** (1 / axes))
    rows = np.arange(len(places) // groups**axes * groups**axes)[None]
    chosen = np.zeros(shares.shape[:-1], dtype=int)
    for j in range(axes):
        rows = np.take_along_axis(rows, places[rows, j].argsort(axis=1), axis=1)
        rows = rows.reshape(len(rows) * groups, -1)
        chosen = chosen * groups + np.minimum(shares[..., j] * groups, groups - 1).astype(int)
    return rows[chosen, rng.integers(rows.shape[1], size=chosen.shape)]
