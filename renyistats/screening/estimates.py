"""The estimate of `mutual_information` for each pair."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .._typing import Floats, Ints
from ..estimators import theiler
from ..estimators.counting import information
from ..estimators.counting.coordinates import GIVEN, readings
from ..estimators.geometry import Setting
from ..estimators.information import (
    DEFAULT_K,
    NEAR_CEILING,
    ceiling,
    information_of,
    measure_for,
    warn_if_sparse,
)
from ..inputs import options
from ..presentation import wording
from ..presentation.notes import warn
from ..presentation.progress import progress_bar
from ..simulation.engine import Engine
from ..simulation.parallel import count_workers, run_tasks
from .pairs import Pairs

_VALUES_IN_A_TASK = 20_000
_SEARCH_COST = 10  # a neighbour search handles each value about so many times


def estimates(
    setting: Setting, groups: Sequence[Pairs], k: options.Order, engine: Engine
) -> Floats:
    order = options.order(k, min(pairs.n for pairs in groups), DEFAULT_K)
    _warn_of_sparse_labels(setting, min(groups, key=lambda pairs: pairs.n), order)
    tasks = []
    for pairs in groups:
        crowding = _crowding(pairs) if setting.serial else None
        size = _VALUES_IN_A_TASK // pairs.n + 1
        tasks += [
            partial(_of_pairs, setting, pairs, pairs.indices[first : first + size], order, crowding)
            for first in range(0, len(pairs.indices), size)
        ]
    total, found = sum(len(pairs.indices) for pairs in groups), []
    workers = count_workers(engine.n_jobs, _SEARCH_COST * total * groups[0].n)
    with progress_bar(engine.progress, total, "pairs") as advance:
        for values in run_tasks(tasks, workers):
            found += values
            advance(len(values))

    names = [(each.left[i].name, each.right[j].name) for each in groups for i, j in each.indices]
    highest = ceiling(groups[0].n, order)
    if near := np.flatnonzero(np.greater(found, highest - NEAR_CEILING)).tolist():
        warn(wording.pairs_at_ceiling(tuple(names[i] for i in near), highest))
    return np.array(found)


def _warn_of_sparse_labels(setting: Setting, pairs: Pairs, k: int) -> None:
    """As `mutual_information` would for the pair with the most combinations of labels."""
    left, right = (
        np.array([each.label_count for each in side]) for side in (pairs.left, pairs.right)
    )
    combinations = left[pairs.indices[:, 0]] * right[pairs.indices[:, 1]]
    if not combinations.any():
        return
    i, j = pairs.indices[combinations.argmax()]
    blocks = [pairs.left[i].sample, pairs.right[j].sample, *([pairs.given] if pairs.given else [])]
    warn_if_sparse(blocks)
    if pairs.given:
        information_of(setting, blocks, k)  # it warns if the given groups are too small


def _crowding(pairs: Pairs) -> list[Floats]:
    """Of each column on the left and on the right, and of the given variables."""
    sides = [
        np.array([theiler.crowding([each.sample]) for each in side])
        for side in (pairs.left, pairs.right)
    ]
    return [*sides, theiler.crowding([pairs.given]) if pairs.given else np.zeros(1)]


def _of_pairs(
    setting: Setting, pairs: Pairs, indices: Ints, k: int, crowding: list[Floats] | None
) -> list[float]:
    given = [pairs.given] if pairs.given else []
    conditions = readings(pairs.given, GIVEN, setting.seed) if pairs.given else []

    def of_pair(i: int, j: int) -> float:
        if not pairs.varies(i, j):
            return np.nan
        x, y = pairs.left[i], pairs.right[j]
        blocks = [x.sample, y.sample, *given]
        if crowding and (width := theiler.width(crowding[0][i] + crowding[1][j] + crowding[2])):
            times = np.arange(pairs.n) if y.sample.places is None else y.sample.places
            blocks = [replace(block, places=times, window=width) for block in blocks]
            return information_of(setting, blocks, k).value
        measure = measure_for(setting, blocks, k, is_series=False)
        chosen = information.conditioned(measure, [x.readings], [y.readings], conditions)
        return information.between(*chosen).value

    return [of_pair(i, j) for i, j in indices]
