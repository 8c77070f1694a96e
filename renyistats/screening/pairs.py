"""The columns, each prepared once, and the rows that a lag brings together."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._typing import Ints
from ..estimators.counting.coordinates import Coordinate, readings
from ..inputs import Sample
from ..inputs.categories import codes_among


class PreparedColumn(NamedTuple):
    name: str
    sample: Sample
    readings: list[Coordinate]  # none if it is constant

    @classmethod
    def of(cls, name: str, sample: Sample) -> PreparedColumn:
        found = readings(sample, 0, 0)
        return cls(name, sample, found[0] if found else [])

    @property
    def label_count(self) -> int:
        """1 for a measurement, and 0 for a constant."""
        labels = self.readings[0].labels if self.readings else np.array([-1])
        return 1 if labels is None else int(labels.max()) + 1

    def part(self, rows: Ints) -> PreparedColumn:
        return self if len(rows) == self.sample.n else self.of(self.name, self.sample.part(rows))


def columns_of(sample: Sample, argument: str) -> list[PreparedColumn]:
    """Whether numbers are codes does not depend on the other columns."""
    found = []
    for j, name in enumerate(sample.names):
        own = sample.columns([j])
        if not own.labelled:
            own = replace(own, labelled=frozenset(codes_among(own.recorded, set(), set())))
        found.append(
            PreparedColumn.of(argument if name == f"{argument}1" and sample.m == 1 else name, own)
        )
    return found


class Pairs(NamedTuple):
    """Those of one lag. The same row of `left` and `right` is of times that lag apart."""

    lag: int
    left: list[PreparedColumn]
    right: list[PreparedColumn]
    given: Sample | None
    indices: Ints  # of each pair, into `left` and `right`

    @classmethod
    def at_lag(
        cls, left: list[PreparedColumn], right: list[PreparedColumn], given: Sample | None, lag: int
    ) -> Pairs:
        """Rows that were omitted leave gaps in time."""
        first = left[0].sample
        times = np.arange(first.n) if first.places is None else first.places
        earlier = later = np.arange(first.n)
        if lag:
            _, earlier, later = np.intersect1d(times + lag, times, return_indices=True)
            if len(earlier) < 2:
                raise ValueError(f"a lag of {lag} leaves no pairs of complete rows")
        is_paired = np.ones((len(left), len(right)), bool)
        indices = np.argwhere(np.triu(is_paired, 1) if left is right and not lag else is_paired)
        before = [each.part(earlier) for each in left]
        after = before if left is right and not lag else [each.part(later) for each in right]
        return cls(lag, before, after, given and given.part(later), indices)

    @property
    def n(self) -> int:
        return self.left[0].sample.n

    def varies(self, i: int, j: int) -> bool:
        return bool(self.left[i].readings and self.right[j].readings)
