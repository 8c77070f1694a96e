"""Entropy among many columns, where a search of all the rows would take most of a test's time.

No tree prunes there, so the search costs n² m. Cutting the rows into cells, and searching
each cell alone, costs n m times a constant. Near rows mostly share a cell, so clusters keep
about 70% of their signal. Structure along the leading directions is all but lost among many
columns, with or without cells, so it has a component of its own.
"""

from __future__ import annotations

import numpy as np

from ...core.frames import grouped
from ...core.neighbours import FEW_ROWS
from ..entropy_components import entropies, entropy_components
from .columns import LEADING_DIRECTIONS

_ROWS_PER_NEIGHBOUR = 40  # a cell is at least so many times the largest order
_LEADING_ORDER = 5  # between the two default orders, as there is only one

(LEADING_ENTROPY,) = entropy_components((_LEADING_ORDER,), 1.0, "leading entropy")


def entropies_within_cells(z: np.ndarray, ks: tuple[int, ...]) -> np.ndarray:
    """The Shannon estimates, shape (B, orders), with each row's neighbours taken from its cell."""
    depth, n, _ = z.shape
    rows = cell_rows(z, max(FEW_ROWS, _ROWS_PER_NEIGHBOUR * max(ks)))
    _, count, size = rows.shape
    found = entropies(grouped(z, rows), ks)
    # A cell holds only its share of the probability.
    return found.reshape(depth, count, -1).mean(axis=1) + np.log((n - 1) / (size - 1))


def cell_rows(z: np.ndarray, largest: int) -> np.ndarray:
    """The rows in each cell, shape (B, cells, size), from halving along one axis after another.

    A row that is itself a median is left out, so that the cells are of one size.
    """
    depth, n, m = z.shape
    rows, axis = np.tile(np.arange(n), (depth, 1, 1)), 0
    while (size := rows.shape[-1]) > largest:
        half = size // 2
        values = np.take_along_axis(z[..., axis % m], rows.reshape(depth, -1), axis=1)
        order = np.argpartition(values.reshape(rows.shape), half, axis=-1)
        rows = np.take_along_axis(rows, order, axis=-1)
        rows = np.concatenate([rows[..., :half], rows[..., -half:]], axis=-1)
        rows, axis = rows.reshape(depth, -1, half), axis + 1
    return rows


def leading_entropy(z: np.ndarray) -> np.ndarray:
    """How far the entropy along the leading axes of white samples falls short of the normal's."""
    normal = LEADING_DIRECTIONS / 2 * np.log(2 * np.pi * np.e)
    return normal - entropies(z[..., :LEADING_DIRECTIONS], (_LEADING_ORDER,))[:, 0]
