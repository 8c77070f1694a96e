"""From a null hypothesis and the observed data to a result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..inputs import Preparer, Purpose, Use, options
from ..simulation.engine import Engine
from ..simulation.parallel import single_threaded_blas
from ..simulation.study import current_study
from .case import Case, Subject
from .null import Null
from .outcome import Outcome
from .replicate_rounding import alike
from .result import TestResult, outcome_of, result_of


@dataclass(frozen=True)
class Runner:
    """The options that every test shares, checked before any work is done."""

    n_resamples: int
    rng: np.random.Generator
    engine: Engine
    earlier: Outcome | None
    method: str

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
        earlier = None if null is None else outcome_of(null)
        return cls(options.replicates(n_resamples), generator, engine, earlier, method)

    def for_a_law(self, nan_policy: str, ties: str) -> Preparer:
        return Preparer(nan_policy, ties, self.rng, Purpose(Use.TEST_A_LAW))

    def for_rearranging(self, nan_policy: str, ties: str) -> Preparer:
        purpose = Purpose(Use.REARRANGE, keep_order=self.method != "classic")
        return Preparer(nan_policy, ties, self.rng, purpose, needs_density=False)

    def run(self, case: Case) -> TestResult:
        null, observed, subject = case
        with single_threaded_blas:
            values = null.measure(observed[None])
        if not np.isfinite(values).all():
            raise ValueError(
                "the test statistic of these data is not finite: the null law cannot be fitted to"
                " them, or gives some of them a density of 0 or infinity"
            )
        pool = np.vstack([values, self._replicates(null, subject)])
        outcome = Outcome.of(null, subject, observed, pool)
        if study := current_study.get():
            study.last_outcome = outcome
        return result_of(outcome)

    def _replicates(self, null: Null, subject: Subject) -> np.ndarray:
        """The components of the replicates: an earlier test's if they serve, or else new ones."""
        earlier, count = self.earlier, self.n_resamples
        if earlier is not None:
            count = earlier.n_resamples
            if earlier.null != null and not _differ_by_rows_set_aside(earlier, null, subject):
                raise ValueError(
                    f"null cannot be reused: it simulated {earlier.null.describe()},"
                    f" and this test needs {null.describe()}"
                )
        elif study := current_study.get():
            earlier = study.last_outcome
        if (
            earlier is not None
            and earlier.n_resamples == count
            and earlier.null == null
            and alike(earlier.null.rounding, null.rounding, subject.nobs)
        ):
            return earlier.scale.pool[1:]
        return self.engine.simulate(null, count, self.rng)


def _differ_by_rows_set_aside(earlier: Outcome, null: Any, subject: Subject) -> bool:
    """Data sets of one size may lose different numbers of rows, which is no fault of the user."""
    if not (subject.apart or earlier.subject.apart) or not hasattr(null, "n"):
        return False
    return earlier.null == replace(null, n=earlier.subject.nobs)
