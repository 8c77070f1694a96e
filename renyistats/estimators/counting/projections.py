"""The few directions in which many columns carry their signal together.

They are fitted to the rows that they are used on. So each must be stronger than chance allows,
and its estimate loses what Akaike's argument says the fit has added.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ..._typing import Floats
from .contrasts import linear, whitened
from .coordinates import Coordinate, as_measured
from .subsets import Projection

_ROWS_PER_FEATURE = 5  # the least telling columns are left out until there are so many
_CHANCE_MARGIN = 2  # over the root of n, beyond the largest canonical correlation of noise
_DEPENDENT_RADII = 3.5  # standard errors of a correlation
_MOST_PRODUCTS = 15  # columns; the products of more would take too long


def canonical_variates(
    ranked: Sequence[Coordinate], given: Floats, effective_size: float
) -> Iterator[Projection]:
    """Of x and y, less their regression on the columns of `given`. A single column stays."""
    blocks = [[each for each in ranked if each.block == block] for block in (0, 1)]
    features = _affordable(ranked, effective_size - _ROWS_PER_FEATURE * given.shape[1])
    sides = [
        [z for each, z in zip(ranked, features, strict=False) if each.block == i] for i in (0, 1)
    ]
    if not all(sides):
        return
    x, y = (whitened(_unexplained(np.hstack(side), given)) for side in sides)
    if not (x.size and y.size):
        return
    left, correlations, right = np.linalg.svd(x.T @ y / len(x))
    count = int(np.sum(correlations > _chance(x.shape[1], y.shape[1], effective_size)))
    paired = [x @ left[:, :count], y @ right[:count].T]
    rest = [x @ left[:, count:], y @ right[count:].T]
    fitted = sum(count * (side.shape[1] - count) for side in (x, y))

    def projected(narrow: list[Floats]) -> Projection:
        own = [
            block if len(block) == 1 else [as_measured(z, i) for z in narrow[i].T]
            for i, block in enumerate(blocks)
        ]
        return Projection(
            [*own[0], *own[1]], fitted / (effective_size - fitted / max(count, 1)) / 2
        )

    # In a scale mixture, such as Student's t, the radii in the other directions are dependent.
    radii = [
        as_measured(np.linalg.norm(own if own.size else whole, axis=1), 0).values
        for own, whole in zip(rest, (x, y), strict=True)
    ]
    are_linked = abs(np.mean(radii[0] * radii[1])) * np.sqrt(effective_size) > _DEPENDENT_RADII
    if are_linked and any(own.size for own in rest):
        triples = zip(paired, radii, rest, strict=True)
        yield projected([np.column_stack([z, r]) if own.size else z for z, r, own in triples])
    if count:
        yield projected(paired)


def discriminants(
    ranked: Sequence[Coordinate], n_first: int, effective_size: float, size: float
) -> Iterator[Projection]:
    """Fisher's, of the first `n_first` rows against the others: linear, and then quadratic.

    `size` is the effective size of the two samples as one, ``1 / (1 / n + 1 / M)``.
    """
    features = _affordable(ranked, effective_size)
    if not features:
        return
    scores = [z for each, z in zip(ranked, features, strict=False) if each.labels is None]
    further = [[z * z for z in scores]]
    if 1 < len(scores) <= _MOST_PRODUCTS:
        further.append([u * v for u, v in itertools.combinations(scores, 2)])
    (group,) = whitened((np.arange(len(features[0])) < n_first)[:, None].astype(float)).T
    for more in [[], *filter(None, further)]:
        features = features + more
        if sum(z.shape[1] for z in features) * _ROWS_PER_FEATURE > effective_size:
            return
        z = whitened(np.hstack(features))
        slopes = group @ z / len(z)
        if np.linalg.norm(slopes) > _chance(z.shape[1], 1, effective_size):
            yield Projection([as_measured(z @ slopes, 0)], (z.shape[1] - 1) / size / 2)


def _affordable(ranked: Sequence[Coordinate], rows: float) -> list[Floats]:
    """The features of as many of the first coordinates as so many rows can fit."""
    features, room = [], rows / _ROWS_PER_FEATURE
    for each in ranked:
        own = linear(each)[:, : int(max(room, 0))]
        if not own.size:
            break
        features.append(own)
        room -= own.shape[1]
    return features


def _unexplained(z: Floats, given: Floats) -> Floats:
    return z - given @ (given.T @ z) / len(z)


def _chance(p: int, q: int, n: float) -> float:
    return float((np.sqrt(p) + np.sqrt(q) + _CHANCE_MARGIN) / np.sqrt(n))
