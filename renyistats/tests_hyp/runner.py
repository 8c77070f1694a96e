"""From a null hypothesis and the observed data to a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._montecarlo import Engine
from .._parallel import single_threaded_blas
from ..inputs import options
from . import rounded
from .adaptive import Scale
from .null import Null
from .result import NullSampler, Subject, TestResult


@dataclass(frozen=True)
class Runner:
    """The options that every test shares, checked before any work is done."""

    method: str
    n_resamples: int
    rng: np.random.Generator
    engine: Engine
    earlier: TestResult | None

    @classmethod
    def checked(
        cls, method: str, n_resamples: int, rng: options.Seed, null: Any, engine: Engine
    ) -> Runner:
        if null is not None and not isinstance(null, TestResult):
            raise TypeError(
                f"null must be the result of an earlier test; got {type(null).__name__}"
            )
        options.choice("method", method, ("adaptive", "classic"))
        return cls(method, options.replicates(n_resamples), options.generator(rng), engine, null)

    def run(self, null: Null, observed: np.ndarray, subject: Subject) -> TestResult:
        with single_threaded_blas:
            values = null.measure(observed[None])
        if not np.isfinite(values).all():
            raise ValueError(
                "the test statistic of these data is not finite: some points coincide to within"
                " rounding error, or a few values are many orders of magnitude beyond the rest"
            )
        pool = np.vstack([values, self._replicates(null, subject.nobs)])
        return TestResult._from_sampler(
            NullSampler(null, Scale(null.components, pool), subject, observed)
        )

    def _replicates(self, null: Null, n: int) -> np.ndarray:
        if self.earlier is None:
            return self.engine.simulate(null, self.n_resamples, self.rng)
        sampler = self.earlier.null_sampler
        if sampler._null != null:
            raise ValueError(
                f"null cannot be reused: it simulated {sampler._null.describe()},"
                f" and this test needs {null.describe()}"
            )
        if rounded.alike(sampler._null.rounding, null.rounding, n):
            return sampler._scale.pool[1:]
        # The same hypothesis, but these data are rounded differently enough to need their own.
        return self.engine.simulate(null, self.earlier.n_resamples, self.rng)
