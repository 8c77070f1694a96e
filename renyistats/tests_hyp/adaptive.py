"""The adaptive statistic, which combines several components."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._typing import Floats
from .adaptive_scores import score
from .statistics import Component

_SHARPNESS = 0.4  # 0 would add the scores as Fisher does; infinity would take the largest


@dataclass(frozen=True)
class Scale:
    """Turns components into one statistic.

    Each side of each component gets the score s = -log(its tail share among the data and the
    replicates pooled). With weights w that sum to 1, the statistic is
    ``log(sum(w exp(0.4 s))) / 0.4``.

    The data get no special place in
    the pool, so the p-value of any function of the scores is exact.
    """

    components: tuple[Component, ...]
    pool: Floats  # (1 + replicates, components)

    def statistic(self, values: Floats) -> Floats:
        """A smooth maximum of the scores, for each row of `values`."""
        total, weights = np.full(len(values), -np.inf), 0.0
        for j, component in enumerate(self.components):  # one at a time, to hold little memory
            for sign in (1, -1) if component.low else (1,):
                scores = score(np.sort(sign * self.pool[:, j]), sign * values[:, j])
                np.logaddexp(total, _SHARPNESS * scores + np.log(component.weight), out=total)
                weights += component.weight
        return (total - np.log(weights)) / _SHARPNESS

    def scores(self, row: Floats) -> list[float]:
        """Each component's larger score, negated if that is on its low side."""
        signed = []
        for j, component in enumerate(self.components):
            high, low = (score(np.sort(s * self.pool[:, j]), s * row[j]) for s in (1, -1))
            signed.append(-float(low) if component.low and low > high else float(high))
        return signed
