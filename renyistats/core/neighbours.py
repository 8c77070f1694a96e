"""Exact neighbour distances and counts."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._typing import Floats, Ints
from .library import INSTRUCTION_SETS, METRICS, Norm, Options, call

_SLOW = 1e9  # coordinate differences in a brute-force search that could outlast a user's patience
_MANY_COLUMNS = 8  # with fewer, a tree prunes enough for a fit
_SEVERAL_COLUMNS, _MANY_ROWS = 4, 1000  # from here the search is over half of a test's time
FEW_ROWS = 400  # searching so many costs about as much as drawing and fitting them


def is_quadratic(n: int, m: int) -> bool:
    """Whether the tree prunes so little that a search of all the rows would swamp a simulation."""
    return m >= _MANY_COLUMNS and n > FEW_ROWS


def is_slow_to_test(n: int, m: int) -> bool:
    """The same for a test, whose other components see most of what k-d leaves would miss."""
    return is_quadratic(n, m) or (m >= _SEVERAL_COLUMNS and n >= _MANY_ROWS)


def knn_distances(
    x: ArrayLike,
    k: int | Sequence[int] | Ints,
    y: ArrayLike | None = None,
    n_threads: int = 1,
    *,
    metric: Norm = "euclidean",
    period: ArrayLike | None = None,
    isa: str = "auto",
) -> Floats:
    """Distance from each point to its k-th nearest neighbour.

    Parameters
    ----------
    x : array_like, shape (n,), (n, m) or (B, n, m)
        One sample, or a stack of B samples that are searched separately.
    k : int or sequence of int
        Neighbour orders, from 1. Several orders cost one search.
    y : array_like, optional
        Look for neighbours here and not among the other points of `x`. For a
        stack it is a stack of the same depth, or one sample that serves all.
    n_threads : int
        The most threads to use. The result does not depend on it.
    metric : {"euclidean", "chebyshev"}
    period : array_like, shape (m,), optional
        The period of each column that is an angle, and 0 for the others.
    isa : str
        ``"auto"`` or one of `instruction_sets`.

    Returns
    -------
    ndarray, shape (n,) or (B, n)
        Rows are in input order. A sequence of orders adds a last axis.

    Examples
    --------
    >>> knn_distances([0.0, 1.0, 3.0], k=[1, 2])
    array([[1., 3.],
           [1., 2.],
           [2., 3.]])
    """
    queries = _as_points(x, "x")
    *stack, n, m = queries.shape
    points = queries if y is None else _as_points(y, "y")
    n_points = points.shape[-2]
    if points.shape[-1] != m or points.shape[:-2] not in ((), tuple(stack)):
        raise ValueError(
            f"y must match x in columns and depth; got {points.shape} and {queries.shape}"
        )
    n_neighbours = n_points - 1 if y is None else n_points  # a point is not its own neighbour
    orders = _as_orders(k, n_neighbours)
    options = _options(queries, n_threads, metric, period, isa)
    depth = stack[0] if stack else 1
    slow = depth * n * n_points * m > _SLOW

    out = np.empty((*stack, orders.size, n))
    if y is None:
        name = "rs_knn_distances"
        data = [_laid_out(queries, options), depth, n]
    else:
        points = np.broadcast_to(points, (*stack, n_points, m))
        name = "rs_knn_cross_distances"
        data = [_laid_out(queries, options), _laid_out(points, options), depth, n, n_points]
    call(name, *data, m, orders, orders.size, options=options, out=out, slow=slow)
    if not isinstance(k, list) and np.ndim(k) == 0:
        return out[..., 0, :]
    return out.swapaxes(-1, -2)


def count_within(
    x: ArrayLike,
    radius: ArrayLike,
    n_threads: int = 1,
    *,
    metric: Norm = "euclidean",
    period: ArrayLike | None = None,
    isa: str = "auto",
) -> Ints:
    """Count the other points strictly closer to each point than its `radius`.

    `radius` is a number or has one value per point. The other arguments are
    those of `knn_distances`.

    Examples
    --------
    >>> count_within([0.0, 1.0, 3.0], radius=3.0).tolist()
    [1, 2, 1]
    """
    points = _as_points(x, "x")
    *stack, n, m = points.shape
    radius = radius if np.shape(radius) == (*stack, n) else np.broadcast_to(radius, (*stack, n))
    radii = np.ascontiguousarray(radius, dtype=float)
    options = _options(points, n_threads, metric, period, isa)
    depth = stack[0] if stack else 1
    out = np.empty((*stack, n), dtype=np.int64)
    data = (_laid_out(points, options), depth, n, m, radii)
    slow = points.size * n > _SLOW
    call("rs_count_within", *data, options=options, out=out, slow=slow)
    return out


def _as_points(values: ArrayLike, name: str) -> NDArray[Any]:
    points = np.asarray(values)
    if points.dtype.kind not in "fiub" or (points is not values and np.ma.is_masked(values)):
        raise TypeError(f"{name} must hold real numbers, none of them masked; got {points.dtype}")
    if not 1 <= points.ndim <= 3 or points.size == 0:
        raise ValueError(
            f"{name} must be non-empty with shape (n,), (n, m) or (B, n, m); got {points.shape}"
        )
    return points[:, None] if points.ndim == 1 else points


def _as_orders(k: int | Sequence[int] | Ints, largest: int) -> Ints:
    orders = np.array(k, ndmin=1)
    if orders.dtype.kind not in "iu" or orders.ndim != 1:
        raise TypeError(f"k must be an integer or a list of integers; got {k!r}")
    if min(listed := orders.tolist()) < 1 or max(listed) > largest:
        raise ValueError(f"k must be from 1 to {largest}, the number of neighbours; got {k!r}")
    return np.ascontiguousarray(orders, dtype=np.int64)


def _options(
    points: NDArray[Any], n_threads: int, metric: Norm, period: ArrayLike | None, isa: str
) -> Options:
    if not isinstance(n_threads, int | np.integer) or n_threads < 1:
        raise ValueError(f"n_threads must be a positive integer; got {n_threads!r}")
    if metric not in METRICS:
        raise ValueError(f"metric must be one of {list(METRICS)}; got {metric!r}")
    if isa not in INSTRUCTION_SETS:
        raise ValueError(f"isa must be one of {list(INSTRUCTION_SETS)}; got {isa!r}")
    column_major = points.swapaxes(-1, -2).flags.c_contiguous
    options = Options(
        ctypes.sizeof(Options), METRICS[metric], column_major, INSTRUCTION_SETS[isa], n_threads
    )
    if period is not None:
        periods = np.array(np.broadcast_to(period, points.shape[-1:]), dtype=float)
        if not np.all(np.isfinite(periods) & (periods >= 0)):
            raise ValueError(f"period must be positive, or 0 for a linear column; got {period!r}")
        options.keep_alive = periods
        options.period = periods.ctypes.data
    return options


def _laid_out(points: NDArray[Any], options: Options) -> Floats:
    """Float64 data in the layout that `options` announces."""
    ordered = points.swapaxes(-1, -2) if options.layout else points
    ordered = np.ascontiguousarray(ordered, float)
    return ordered if ordered.flags.aligned else ordered.copy()
