"""A permutation test of independence for every pair at once.

Each column gives a few uncorrelated functions of its ranks, from smooth to wavy, or the contrasts
of its labels. A component is the sum of the squared correlations between the first d of one column
and the first d of another, as in the smooth test of Kallenberg and Ledwina (1999). The statistic
is the largest component, each standardised over the data and the replicates alike. One product of
matrices then measures a replicate of all the pairs.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .._typing import Floats, Ints
from ..estimators.counting import contrasts
from ..estimators.counting.coordinates import as_measured, readings
from ..sampling.pairings import permuted_blocks
from ..simulation.engine import Engine, Experiment
from ..tests_hyp.permutation.arrangements import permutations_within
from ..tests_hyp.permutation.conditional import Conditioning
from ..tests_hyp.pvalues import lowered
from .pairs import Pairs, PreparedColumn

# The numbers of functions, and what each component's score loses for being less likely to matter.
_DEGREES, _HANDICAPS = (1, 2, 4, 12), np.array([0.0, 0.3, 0.4, 0.5])
_MOST_CONTRASTS, _ROWS_PER_FUNCTION = 40, 10
_VALUES_AT_ONCE = 1 << 24  # components of all the replicates, for some of the columns
_NO_VARIANCE = 1e-6  # of a function that the smoother ones before it explain
_LARGEST_TIE, _RARE = 0.02, 0.05  # of the rows, for a column that is given measurements
_FEWEST_FOR_BLOCKS = 8  # rows of a stratum, so that each block has two
_REALIGNED = 0.05  # of the rows, that a replicate may bring back to within the lags


def pvalues(
    groups: Sequence[Pairs], is_serial: bool, count: int, rng: np.random.Generator, engine: Engine
) -> Floats:
    reach = max(abs(pairs.lag) for pairs in groups)
    return np.concatenate(
        [_of_a_lag(each, is_serial, reach, count, rng, engine) for each in groups]
    )


def _of_a_lag(
    pairs: Pairs, is_serial: bool, reach: int, count: int, rng: np.random.Generator, engine: Engine
) -> Floats:
    given, n = Conditioning.on(pairs.given) if pairs.given else None, pairs.n
    known = {own[0].pattern for own in readings(pairs.given, 0, 0)} if pairs.given else set()

    def functions(column: PreparedColumn) -> tuple[Floats, Ints]:
        if not column.readings or column.readings[0].pattern in known:  # it has nothing to add
            return np.zeros((n, 0)), np.zeros(len(_DEGREES), int)
        return _functions(column, given)

    left = list(map(functions, pairs.left))
    right = left if pairs.right is pairs.left else list(map(functions, pairs.right))
    strata = given.strata if given else np.zeros(n, int)
    draws = [partial(permutations_within, strata=strata)]
    if is_serial:
        # Blocks keep the memory of a series, and strata the spread that goes with what is given.
        draws = [partial(_in_blocks, n=n, reach=reach)]
        draws += [partial(_in_blocks_within, strata=strata)] if given else []
    found = np.max([_tested(left, right, n, each, count, rng, engine) for each in draws], axis=0)
    return np.array([found[i, j] if pairs.varies(i, j) else np.nan for i, j in pairs.indices])


def _tested(
    left: list[tuple[Floats, Ints]],
    right: list[tuple[Floats, Ints]],
    n: int,
    draw: Callable[..., Ints],
    count: int,
    rng: np.random.Generator,
    engine: Engine,
) -> Floats:
    """The p-value of each column on the left with each on the right."""
    found = np.full((len(left), len(right)), np.nan)
    at_once = max(_VALUES_AT_ONCE // (count * len(right) * len(_DEGREES)), 1)
    for first in range(0, len(left), at_once):
        measure = _Components(left[first : first + at_once], right)
        null = engine.simulate(Experiment(measure.size, draw, measure), count, rng)
        roots = np.cbrt(np.vstack([measure(np.arange(n)[None]), null]))  # are near normal
        roots -= roots.mean(axis=0)
        scores = roots / np.maximum(roots.std(axis=0), _NO_VARIANCE) - _HANDICAPS
        statistics = scores.max(axis=-1)
        found[first : first + at_once] = (statistics >= lowered(statistics[0]) - _NO_VARIANCE).mean(
            0
        )
    return found


def _functions(column: PreparedColumn, given: Conditioning | None) -> tuple[Floats, Ints]:
    """Orthonormal columns, and how many of them each component takes."""
    n = column.sample.n
    reading, codes, most = column.readings[0], column.readings[-1], max(n // _ROWS_PER_FUNCTION, 2)
    unexplained = given.smoother(contrasts.linear(reading)[:, :2]).residuals if given else _centred
    if given and given.z.size:
        # A rare value, or a wave of a tied column, follows the given measurements more sharply
        # than a smoother can, and alike in both columns.
        if reading.labels is None and contrasts.largest_tie(reading) <= _LARGEST_TIE:
            reading = as_measured(unexplained(contrasts.linear(reading))[:, 0], 0)
        else:
            most = (
                2
                if reading.labels is None
                else int(np.sum(np.bincount(reading.labels) >= _RARE * n))
            )
        codes = reading
    z: Floats = np.empty((n, 0))
    counts = np.full(len(_DEGREES), _MOST_CONTRASTS)
    if reading.labels is None:
        z, counts = contrasts.waves(reading, _DEGREES[-1])[:, :most], np.array(_DEGREES)
    if codes.labels is not None:  # only the last component takes these, if the column is ordered
        z = np.hstack([z, contrasts.linear(codes)[:, : min(_MOST_CONTRASTS, most)]])
        counts[-1] = z.shape[1]
    basis = np.empty((n, 0))
    for function in unexplained(z).T:  # Gram and Schmidt's method keeps their order
        rest = function - basis @ (function @ basis)
        if (size := np.linalg.norm(rest)) > _NO_VARIANCE * np.sqrt(n):
            basis = np.column_stack([basis, rest / size])
    return basis, np.minimum(counts, basis.shape[1])


def _centred(z: Floats) -> Floats:
    return z - z.mean(axis=0)


class _Components:
    """Shape (replicates, left, right, components), for orders of the rows on the right."""

    def __init__(self, left: Sequence[tuple[Floats, Ints]], right: Sequence[tuple[Floats, Ints]]):
        self.left, self.right = (
            np.hstack([basis for basis, _ in side], dtype=np.float32) for side in (left, right)
        )
        self.taken = [self._taken(side) for side in (left, right)]
        self.size = max(self.left.size + self.right.size, len(self.left))

    @staticmethod
    def _taken(side: Sequence[tuple[Floats, Ints]]) -> Floats:
        """Whether each function is in each component of each column."""
        widths = [basis.shape[1] for basis, _ in side]
        places = np.arange(sum(widths)) - (np.cumsum(widths) - widths)[:, None]
        counts = np.array([own for _, own in side]).T[..., None]
        return ((places >= 0) & (places < counts)).astype(np.float32)

    def __call__(self, orders: Ints) -> Floats:
        found = []
        for order in orders:
            squares = (self.left.T @ self.right[order]) ** 2
            found.append(self.taken[0] @ squares @ self.taken[1].swapaxes(1, 2))
        return np.moveaxis(np.array(found, float), 1, -1)


def _in_blocks(rng: np.random.Generator, count: int, n: int, reach: int) -> Ints:
    """With lags, a block that lands near its own place would bring back a link at another lag."""
    orders = permuted_blocks(rng, count, n)
    while reach and reach < _REALIGNED * n:
        again = np.mean(np.abs(orders - np.arange(n)) <= reach, axis=1) > _REALIGNED
        if not again.any():
            break
        orders[again] = permuted_blocks(rng, int(again.sum()), n)
    return orders


def _in_blocks_within(rng: np.random.Generator, count: int, strata: Ints) -> Ints:
    """Each stratum is a series of its own. A rare one is too short for blocks, and is shuffled."""
    orders = permutations_within(rng, count, strata)
    for stratum in np.flatnonzero(
        np.bincount(strata) >= max(_RARE * len(strata), _FEWEST_FOR_BLOCKS)
    ):
        rows = np.flatnonzero(strata == stratum)
        orders[:, rows] = rows[permuted_blocks(rng, count, len(rows))]
    return orders
