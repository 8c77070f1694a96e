"""Neighbours among a sample's own rows, or of another sample's."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .._typing import Floats
from ..core import knn_distances
from ..core.library import Norm
from ..core.neighbours import is_quadratic
from ..inputs import options
from ..presentation.progress import WorkTally, advancer
from .theiler import Window

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

STRICTLY = 1 - 1e-9  # of a radius, so that rounding error cannot bring a point on the ball inside
_SLOW, _STAGES = 1e10, 20  # differences of coordinates that take seconds, and the steps of the bar


def with_progress(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For an estimator with the keyword `progress`. Its bar counts the rows that were searched."""

    @wraps(function)
    def call(*positional: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        progress = named.get("progress")
        is_asked = None if progress is None else options.flag("progress", progress)
        with WorkTally(is_asked, "rows searched") as tally:
            if is_asked:
                tally.open()
            return function(*positional, **named)

    return call


def neighbour_distances(
    points: Floats,
    ks: Sequence[int],
    queries: Floats | None,
    threads: int,
    norm: Norm = "euclidean",
    periods: Floats | None = None,
    window: Window | None = None,
) -> tuple[Floats, Any]:
    """Distances of shape (orders, queries), and how many of the points each may not use.

    A point may not use itself, nor those in its `window`.
    """
    shared: dict[str, Any] = {"n_threads": threads, "metric": norm, "period": periods}
    if queries is None and window:
        unused = np.minimum(window.sizes, len(points) - max(ks))
        return window.distances(points, ks, **shared).T, unused
    if queries is None:
        return _searched(points, ks, None, shared), 1
    beyond = np.minimum(np.add(ks, 1), len(points)).tolist()
    found = _searched(queries, [1, *ks, *beyond], points, shared)
    own = found[0] == 0
    return np.where(own, found[1 + len(ks) :], found[1 : 1 + len(ks)]), own.astype(int)


def _searched(
    queries: Floats, ks: Sequence[int], points: Floats | None, shared: dict[str, Any]
) -> Floats:
    """Without `points`, among the other queries. A slow search that is watched goes in stages."""
    others = queries if points is None else points
    is_slow = queries.size * len(others) > _SLOW and is_quadratic(*others.shape)
    if not (advance := advancer(is_slow=is_slow)):
        return knn_distances(queries, ks, points, **shared).T
    found = []
    for stage in np.array_split(queries, min(_STAGES, len(queries))) if is_slow else [queries]:
        found.append(knn_distances(stage, np.add(ks, points is None), others, **shared))
        advance(len(stage))
    return np.vstack(found).T
