"""How each pair of columns departs from a bivariate normal distribution.

Two standardised columns x and y with correlation rho have the uncorrelated, standardised sum s and
difference d. The pair's four measures are means over the rows:

0. ``s d²``: the rows spread more widely about the diagonal at its upper end.
1. ``d s²``: the same about the other diagonal.
2. ``(s² + d²)²``: Mardia's (1970) kurtosis.
3. The correlation of the ranks, less the ``6 asin(rho / 2) / pi`` of a normal pair. It is signed as
   rho is, and is large if the dependence fades in the tails, as in Frank's copula.
"""

from __future__ import annotations

import numpy as np

from ...._typing import Floats, Ints
from ....core.frames import transposed

TAIL_ASYMMETRY, _CORNERS, _KURTOSIS, CENTRE = range(4)
# For each measure, what a low and a high value mean. Then "{0}" is the other column's name.
_MEANINGS = (
    (
        "stronger dependence on {0} in the upper tail",
        "stronger dependence on {0} in the lower tail",
    ),
    (
        "stronger dependence on {0} where it is high and {0} is low",
        "stronger dependence on {0} where it is low and {0} is high",
    ),
    ("fewer joint extremes with {0}", "more joint extremes with {0}"),
    ("stronger dependence on {0} in the tails", "weaker dependence on {0} in the tails"),
)


def measures(rows: Floats, ranks: Ints) -> Floats:
    """Shape (B, 4, pairs), from a stack of radially Gaussianized rows and their ranks."""
    _, n, m = rows.shape
    i, j = np.triu_indices(m, 1)
    x = transposed(rows) - rows.mean(axis=1)[..., None]
    x /= np.sqrt(np.einsum("bmn,bmn->bm", x, x) / n)[..., None]
    squares = x * x
    even = (transposed(ranks) - (n - 1) / 2) * np.sqrt(12 / (n * n - 1))
    factors = (x, x), (squares, x), (squares, squares), (squares * x, x), (even, even)
    m11, m21, m22, m31, spearman = (a @ transposed(b) / n for a, b in factors)

    rho, plus, minus = m11[:, i, j], 2 + 2 * m11[:, i, j], 2 - 2 * m11[:, i, j]
    first, second = m21[:, i, i] - m21[:, j, i], m21[:, j, j] - m21[:, i, j]
    fourth = m22[:, i, i] + m22[:, j, j] + (2 + 4 * rho**2) * m22[:, i, j]
    fourth -= 4 * rho * (m31[:, i, j] + m31[:, j, i])
    found = [
        (first + second) / (np.sqrt(plus) * minus),
        (first - second) / (np.sqrt(minus) * plus),
        fourth / (1 - rho**2) ** 2,
        np.sign(rho) * (spearman[:, i, j] - 6 / np.pi * np.arcsin(rho / 2)),
    ]
    return np.stack(found, axis=1)


def by_column(standard: Floats) -> Floats:
    """Shape (B, m, m): the largest departure of each pair, in standard errors."""
    m = round((1 + np.sqrt(1 + 8 * standard.shape[-1])) / 2)
    i, j = np.triu_indices(m, 1)
    found = np.zeros((len(standard), m, m))
    found[:, i, j] = found[:, j, i] = np.abs(standard).max(axis=1)
    return found


def in_words(standard: Floats, names: tuple[str, ...], column: int, other: int) -> str:
    """How one sample's pair departs: a phrase to follow the name of `column`."""
    i, j = np.triu_indices(len(names), 1)
    (own,) = standard.T[(i == min(column, other)) & (j == max(column, other))]
    kind = int(np.abs(own).argmax())
    if kind == _KURTOSIS and own[CENTRE] > own[kind] / 2 > 0:  # its far rows are off the diagonal
        kind = CENTRE
    is_high = (own[kind] > 0) != (kind == _CORNERS and column > other)
    return f"has {_MEANINGS[kind][int(is_high)].format(repr(names[other]))}"
