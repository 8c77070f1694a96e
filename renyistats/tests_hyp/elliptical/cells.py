"""Entropy among many columns, where a search of all the rows would take most of a test's time.

No tree prunes there, so the search costs n² m. Cutting the rows into cells, and searching
each cell alone, costs n m times a constant. Near rows mostly share a cell, so clusters keep
about 70% of their signal. Structure along the leading directions is all but lost among many
columns, with or without cells, so it has a component of its own.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from ...core import groups
from ...core.neighbours import FEW_ROWS
from ..entropy_components import entropies, entropy_components
from .columns import LEADING_DIRECTIONS

_ROWS_PER_NEIGHBOUR = 40  # a cell is at least so many times the largest order
_LEADING_ORDER = 5  # between the two default orders, as there is only one

(LEADING_ENTROPY,) = entropy_components((_LEADING_ORDER,), 1.0, "leading entropy")


def entropies_within_cells(z: np.ndarray, ks: tuple[int, ...]) -> np.ndarray:
    """The Shannon estimates, shape (B, orders), with each row's neighbours taken from its cell."""
    rows = groups.cell_rows(z, max(FEW_ROWS, _ROWS_PER_NEIGHBOUR * max(ks)))
    found = groups.log_volumes(z, rows, ks).mean(axis=-1).mean(axis=1) - special.digamma(ks)
    # A cell holds only its share of the probability.
    return found + np.log((z.shape[1] - 1) / (rows.shape[-1] - 1))


def leading_entropy(z: np.ndarray) -> np.ndarray:
    """How far the entropy along the leading axes of white samples falls short of the normal's."""
    normal = LEADING_DIRECTIONS / 2 * np.log(2 * np.pi * np.e)
    return normal - entropies(z[..., :LEADING_DIRECTIONS], (_LEADING_ORDER,))[:, 0]
