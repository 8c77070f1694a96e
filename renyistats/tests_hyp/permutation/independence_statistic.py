"""Measuring the dependence between blocks of columns, under any pairing of their rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._typing import Floats, Ints
from ...core.frames import transposed
from ...inputs import Sample
from ..source import Source
from ..statistics import Check, Component, Diagnostics, StatisticRequest
from ..statistics.base import LocationScores, Measures
from ..statistics.entropy import by_order, default_orders, entropies, entropy_components
from . import leaves as kd
from .base import PermutationStatistic
from .directions import check_dependence, dependence_in_words
from .groups import contrasts
from .ranks import normal_scores, spreads, tied_scores, whitened
from .smoothness import MOST_BLOCKS, neighbours, smoothness

CLASSIC = Component("mutual information", "dependence")
INTRICATE = "a more complex form of dependence"

# The weights were chosen for their mean power in benchmarks/simulations/power_others.py.
_INFORMATION_WEIGHT = 1.5
MOMENTS = (  # by how many of a pair of features are spreads
    Component("trend", "a monotone trend", weight=6.0),
    Component("curvature", "a U-shaped relation or heteroscedasticity", weight=2.0),
    Component("spreads", "spreads that vary together", weight=1.2),
)
_SMOOTHNESS = Component("smoothness", "a smooth relation", weight=3.0, catch_all=True)
_WORST = Component(
    "worst column", "a pair of related columns", weight=2.0, catch_all=True, locates="columns"
)
GROUPS = Component("groups", "differences between groups", weight=20.0)

# The largest default neighbour order is a sixth of n, for broad dependence, within these bounds.
_BROAD_SHARE, _BROAD_ORDERS = 6, (10, 32)


@dataclass(frozen=True, eq=False)
class IndependenceStatistic(PermutationStatistic):
    """The adaptive method works on whitened normal scores. Those are the levels, and their
    absolute values the spreads. For both, tied values share their mean score. The components are:

    information
        ``H(x) + H(y) - H(x, y)``, by neighbour estimates (Goria et al., 2005). Alone, and on
        whitened data, it is the classic statistic. Long data have the counts of `leaves.py`.
    trend, curvature, spreads
        The root of the sum of the squared correlations between blocks: of levels with levels,
        of levels with spreads, and of spreads with spreads.
    smoothness
        The correlation of y between rows that are neighbours in x, after Chatterjee (2021).
    worst column
        The largest correlation of a level or a spread, between columns of different blocks.
    groups
        As the trend, for the contrasts of labels and point masses against all the rest.
    """

    # Each of these has one array for each block.
    points: list[Floats]  # where neighbours are sought
    features: list[Floats]  # the levels, then the spreads
    columns: Sequence[Floats]  # each column's own normal scores
    near: Sequence[Ints]  # the neighbours of each row
    groups: Sequence[Floats]  # the contrasts

    margins: Floats  # the blocks' entropies summed, for each k
    leaves: Sequence[Ints] = ()  # by block, in long data

    columns_as_one = 2

    @classmethod
    def of(
        cls, samples: Sequence[Sample], request: StatisticRequest, rng: np.random.Generator
    ) -> IndependenceStatistic:
        """The rows of each sample must be in the order of `ranks.sorting`."""
        n, by_ranks = samples[0].n, request.method != "classic"
        ks = default_orders(request, n, int(np.clip(n // _BROAD_SHARE, *_BROAD_ORDERS)))
        scores = [normal_scores(sample.values, rng) for sample in samples] if by_ranks else []
        points = list(map(whitened, scores or [sample.values for sample in samples]))
        groups = list(map(contrasts, samples)) if by_ranks and request.allows(GROUPS.name) else []
        groups = groups if any(each.size for each in groups) else []
        near = list(map(neighbours, points)) if by_ranks and len(points) <= MOST_BLOCKS else []
        shared = [
            tied_scores(s, sample.recorded) for s, sample in zip(scores, samples, strict=False)
        ]
        levels = [
            z if (s == t).all() else whitened(t)
            for z, s, t in zip(points, scores, shared, strict=False)
        ]
        scores = shared

        own = kd.components("information", INTRICATE, _INFORMATION_WEIGHT)
        leaves = kd.leaves_of(points) if kd.are_used(request, n, own) else ()
        ks = () if leaves else ks
        own = (
            own if leaves else entropy_components(ks, _INFORMATION_WEIGHT, "information", INTRICATE)
        )
        own += MOMENTS
        # Among labels alone, neighbours would measure only the jitter.
        is_a_table = groups and all(len(sample.labelled) == sample.m for sample in samples)
        if is_a_table and not (request.inherited and request.allows(own[0].name)):
            own, near = list(MOMENTS), []
        own += [_SMOOTHNESS] if near else []
        own += [_WORST] if sum(sample.m for sample in samples) > cls.columns_as_one else []
        own += [GROUPS] if groups else []
        return cls(
            request.method,
            ks,
            request.components(own if by_ranks else [CLASSIC]),
            nominal=bool(groups) and any(sample.nominal for sample in samples),
            points=points,
            features=[
                np.hstack([z, whitened(spreads(s))]) for z, s in zip(levels, scores, strict=True)
            ],
            columns=scores,
            near=near,
            groups=groups,
            margins=np.sum([entropies(z[None], ks)[0] for z in points if ks], axis=0),
            leaves=leaves,
        )

    @property
    def level_scores(self) -> list[Floats]:
        return [each[:, : z.shape[1]] for each, z in zip(self.features, self.points, strict=True)]

    @property
    def held(self) -> Sequence[Floats]:
        return [*self.points, *self.groups]

    def of_imitation(
        self, samples: Sequence[Sample], rng: np.random.Generator
    ) -> IndependenceStatistic:
        return self.of(samples, self.request, rng)

    def in_place_of(self, earlier: IndependenceStatistic) -> PermutationStatistic | None:
        """Data with the same ranks may be tied in other places."""
        is_alike = all(map(np.allclose, self.features, earlier.features))
        return super().in_place_of(earlier) if is_alike else None

    def values_handled(self, source: Source[Any]) -> int:
        size = sum(z.size for z in (*self.points, *self.groups))
        return max(size, sum(each.shape[1] for each in self.columns) ** 2)  # of `_pair_scores`

    def by_name(self, stack: Ints, source: Source[Any]) -> Measures:
        names = self.names
        found: Measures = {}
        if names[0] != MOMENTS[0].name and self.leaves:
            found = by_order(names, kd.of_pairings(self.leaves, stack))
        elif names[0] != MOMENTS[0].name:
            joint = entropies(_gathered(self.points, stack), self.ks)
            found = by_order(names, self.margins - joint)
        if self.method == "classic":
            return found
        widths = [each.shape[1] for each in self.features]
        block = np.repeat(range(len(widths)), widths)
        pairs = zip(widths, self.points, strict=True)
        is_spread = np.concatenate([np.arange(width) >= z.shape[1] for width, z in pairs]).astype(
            int
        )
        features = _gathered(self.features, stack)
        squares = (transposed(features) @ features / stack.shape[-1]) ** 2
        kinds = np.where(block[:, None] < block, is_spread[:, None] + is_spread, -1)
        for count, component in enumerate(MOMENTS):
            found[component.name] = np.sqrt((squares * (kinds == count)).sum(axis=(1, 2)))
        if _SMOOTHNESS.name in names:
            found[_SMOOTHNESS.name] = smoothness(self.points, self.near, stack)
        if _WORST.name in names:
            found[_WORST.name] = self._pair_scores(stack).max(axis=(1, 2))
        if GROUPS.name in names:
            found[GROUPS.name] = self._between_groups(stack, features, block)
        return found

    def _between_groups(self, stack: Ints, features: Floats, block: Ints) -> Floats:
        """How far the groups of one block differ in the levels, spreads and groups of another."""
        owner = np.repeat(range(len(self.groups)), [each.shape[1] for each in self.groups])
        groups = _gathered(self.groups, stack)
        squares = ((transposed(groups) @ features) ** 2 * (owner[:, None] != block)).sum((1, 2))
        squares += ((transposed(groups) @ groups) ** 2 * (owner[:, None] < owner)).sum((1, 2))
        return np.sqrt(squares) / stack.shape[-1]

    def diagnostics(self, source: Source[Any]) -> Diagnostics:
        return _DependenceDiagnostics(source)

    def locate(
        self, observed: Ints, source: Source[Any], names: tuple[str, ...]
    ) -> LocationScores | None:
        if _WORST.name not in self.names:
            return None
        (pairs,) = self._pair_scores(observed[None])
        (values,) = _gathered(self.columns, observed[None])

        def in_words(j: int) -> str:
            other = pairs[j].argmax()
            if self.nominal:
                return f"is related to {names[other]!r}"
            return dependence_in_words(values[:, j], values[:, other], repr(names[other]))

        return LocationScores({_WORST.name: pairs.max(axis=1)}, in_words)

    @cached_property
    def _column_features(self) -> list[Floats]:
        """By block: each column's level and its spread, side by side and standardised."""
        blocks = []
        for scores in self.columns:
            both = np.stack([scores, spreads(scores)], axis=-1).reshape(len(scores), -1)
            blocks.append((both - both.mean(axis=0)) / np.maximum(both.std(axis=0), 1e-9))
        return blocks

    def _pair_scores(self, stack: Ints) -> Floats:
        """For two columns of different blocks, the largest correlation of a level or a spread."""
        block = np.repeat(range(len(self.columns)), [each.shape[1] for each in self.columns])
        features, m = _gathered(self._column_features, stack), len(block)
        correlations = np.abs(transposed(features) @ features) / stack.shape[-1]
        return correlations.reshape(-1, m, 2, m, 2).max(axis=(2, 4)) * (block[:, None] != block)


class _DependenceDiagnostics(Diagnostics):
    def check_directions(
        self, statistic: IndependenceStatistic, observed: Ints, pool: Floats
    ) -> dict[str, Check]:
        if statistic.nominal:
            return {component.name: Check(1.0) for component in MOMENTS}
        first, *others = statistic.level_scores
        paired = [first, *(z[order] for z, order in zip(others, observed, strict=True))]
        return check_dependence(paired)


def _gathered(blocks: Sequence[Floats], stack: Ints) -> Floats:
    """The blocks side by side, with their rows paired as each replicate says."""
    columns = np.empty((len(stack), sum(block.shape[1] for block in blocks), stack.shape[-1]))
    sources = [(i, column) for i, block in enumerate(blocks) for column in block.T]
    for j, (i, column) in enumerate(sources):
        columns[:, j] = column.take(stack[:, i - 1]) if i else column
    return transposed(columns)
