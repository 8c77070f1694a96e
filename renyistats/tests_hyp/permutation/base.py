"""What the statistics of the permutation tests share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._typing import Floats, Stack, TestMethod
from ...inputs import Preparer, Purpose, Sample, Use
from ...sampling.rearranging import Rearrangement
from ...simulation.engine import Engine
from ..options import TestOptions
from ..source import Source
from ..statistics import Statistic, StatisticRequest

METHODS: tuple[TestMethod, ...] = ("adaptive", "classic")
_IMITATIONS, _REARRANGEMENTS = 24, 3  # of each; they give a bias to a quarter of a standard error


@dataclass(frozen=True, eq=False)
class PermutationStatistic(Statistic):
    """It holds all that no rearrangement changes, such as the ranks of the data."""

    nominal: bool  # whether some codes are in no real order, so that no direction can be stated
    # By component: how much lower the cuts in a series make a replicate, which is added back.
    lost_by_cuts: Floats | None = field(default=None, kw_only=True)

    @property
    def request(self) -> StatisticRequest:
        k = self.ks[0] if self.method == "classic" else self.ks or None
        return StatisticRequest(self.method, k)

    def of_imitation(self, samples: Sequence[Sample], rng: np.random.Generator) -> Statistic:
        """The same statistic for other rows, if the test can be of series."""
        raise NotImplementedError

    def calibrated(
        self, source: Source[Any], engine: Engine, rng: np.random.Generator
    ) -> PermutationStatistic:
        """Simulated series show how far whole ones exceed their rearrangements, on average."""
        if not isinstance(source.sampling, Rearrangement):
            return self
        losses, own = [], np.random.default_rng(0)
        for _ in range(_IMITATIONS):
            if (imitation := source.sampling.imitation(own)) is None:
                return self
            samples = [Sample(x, x, (), (None,) * x.shape[1], ()) for x in imitation.blocks]
            alike = replace(source, sampling=imitation.sampling)
            stack = np.concatenate([imitation.observed[None], alike.draw(own, _REARRANGEMENTS)])
            found = self.of_imitation(samples, own).by_name(stack, alike)
            gaps = {name: values[0] - values[1:].mean() for name, values in found.items()}
            losses.append([gaps.get(each.name, 0) * (not each.low) for each in self.components])
        return replace(self, lost_by_cuts=np.maximum(np.mean(losses, axis=0), 0))

    def measure(self, stack: Stack, source: Source[Any]) -> Floats:
        found = super().measure(stack, source)
        return found if self.lost_by_cuts is None else found + self.lost_by_cuts

    def measure_data(self, observed: Stack, source: Source[Any], engine: Engine) -> Floats:
        return super().measure(observed[None], source)

    def in_place_of(self, earlier: Any) -> PermutationStatistic | None:
        return replace(self, lost_by_cuts=earlier.lost_by_cuts)

    @property
    @abstractmethod
    def held(self) -> Sequence[Floats]:
        """What tells its data from others."""

    @cached_property
    def fingerprint(self) -> tuple[float, ...]:
        """Sums with irregular weights. A hash would change with another machine's last digits.

        They are compared by their ratio, so π is added lest one be 0.
        """
        flat = [each.ravel() for each in self.held]
        return tuple(float(np.cos(np.arange(each.size) ** 2) @ each) + np.pi for each in flat)

    @property
    def key(self) -> tuple[Any, ...]:
        return *super().key, self.fingerprint

    def describe(self) -> str:
        return f"data with fingerprint {sum(self.fingerprint):.7g}, {super().describe()}"


def preparer_for(checked: TestOptions, *, finds_discrete: bool) -> Preparer:
    """No row is excluded for its value, as that could create a dependence or a difference."""
    by_ranks = checked.method != "classic"
    return replace(
        checked.preparer(Purpose(Use.REARRANGE, keep_order=by_ranks)),
        needs_density=False,
        takes_labels=True,
        finds_discrete=by_ranks and finds_discrete,
    )
