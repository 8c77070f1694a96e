"""From a null hypothesis and the observed data to a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._montecarlo import Engine
from .._parallel import single_threaded_blas
from .._study import current_study
from ..inputs import options
from . import rounded
from .adaptive import Scale
from .null import Case, Null
from .result import NullSampler, TestResult


@dataclass(frozen=True)
class Runner:
    """The options that every test shares, checked before any work is done."""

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
        study = current_study.get()
        generator = study.rng if study and rng is None else options.generator(rng)
        return cls(options.replicates(n_resamples), generator, engine, null)

    def run(self, case: Case) -> TestResult:
        null, observed, subject = case
        with single_threaded_blas:
            values = null.measure(observed[None])
        if not np.isfinite(values).all():
            raise ValueError(
                "the test statistic of these data is not finite: the null law cannot be fitted to"
                " them, or gives some of them a density of 0 or infinity"
            )
        pool = np.vstack([values, self._replicates(null, subject.nobs)])
        sampler = NullSampler(null, Scale(null.components, pool), subject, observed)
        result = TestResult._from_sampler(sampler)
        if study := current_study.get():
            study.last_result = result
        return result

    def _replicates(self, null: Null, n: int) -> np.ndarray:
        earlier, count = self.earlier, self.n_resamples
        if earlier is not None:
            count = earlier.n_resamples
            if earlier.null_sampler._null != null:
                raise ValueError(
                    f"null cannot be reused: it simulated {earlier.null_sampler._null.describe()},"
                    f" and this test needs {null.describe()}"
                )
        elif study := current_study.get():
            earlier = study.last_result
        if earlier is not None and earlier.n_resamples == count:
            simulated = earlier.null_sampler._null
            # Data that are rounded differently need their own replicates.
            if simulated == null and rounded.alike(simulated.rounding, null.rounding, n):
                return earlier.null_sampler._scale.pool[1:]
        return self.engine.simulate(null, count, self.rng)
