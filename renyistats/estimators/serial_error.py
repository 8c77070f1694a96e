"""How much dependence between the rows adds to the error of an entropy estimate.

It is simulated, under the Student law nearest to the data: once with the data's
dependence and once without. Dependence widens the spread. It also adds bias, since
rows that are close in time are each other's neighbours too often.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core import entropy, knn_distances, student
from ..core.frames import whiten
from ..distributions.laws import Law, Student
from ..simulation.engine import Engine
from ..simulation.series import Dependence, draw

_REPLICATES = 200  # the ratio of two spreads is then known to 7%
_MOST_ROWS = 20_000  # in a longer series the ratio is the same, and the bias is less
_LEAST_DF = 2.5  # whitening needs a covariance


@dataclass(frozen=True)
class _Estimates:
    law: Law
    n: int
    dependence: Dependence | None
    k: int
    q: float

    @property
    def size(self) -> int:
        return self.n * self.law.m

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return draw(self.law, self.n, self.dependence, rng, count)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        z, frame = whiten(stack)
        distances = entropy.resolved(knn_distances(z, self.k))
        log_u = entropy.log_volumes(distances, self.law.m, self.n - 1)
        return entropy.renyi(log_u, self.k, self.q) + frame.log_det


def serial_error(
    z: np.ndarray,
    dependence: Dependence,
    k: int,
    q: float,
    engine: Engine,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """The factor on the standard error, and the bias. `z` is the sample, standardised."""
    dependence = dependence.cautious().shortened(_MOST_ROWS)
    n, m = dependence.n, dependence.m
    fit = student.fit(z[None, :: len(z) // n], 4.0, free=True, tolerance=1e-3, max_steps=100)
    law = Student.of(m, max(float(fit.df[0]), _LEAST_DF))
    experiments = [_Estimates(law, n, each, min(k, n - 1), q) for each in (dependence, None)]
    dependent, independent = engine.simulate_each(experiments, _REPLICATES, rng)
    factor = max(dependent.std() / independent.std(), 1)
    return float(factor), float(dependent.mean() - independent.mean()) * n / len(z)
