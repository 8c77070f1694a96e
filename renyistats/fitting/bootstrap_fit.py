"""A maximum-likelihood fit of any distribution, with intervals from the bootstrap."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._typing import Bools, Floats, Ints
from ..core.blas import single_threaded_blas
from ..distributions.base import Family
from ..distributions.estimable import Estimable
from ..inputs.labels import RowLabels
from ..inputs.tables import Table
from ..presentation import Chart, wording
from ..presentation.notes import Note
from ..presentation.progress import WorkTally
from ..recording import Recording
from ..sampling import RowOrder, Sampling
from ..simulation.engine import Engine
from ..tests_hyp.charts import column_charts
from ..tests_hyp.source import Source
from .base import Fit
from .bootstrap import Bootstrap, corrected, refits, rows_to_simulate
from .options import FitOptions
from .point_fit import point_fit


@dataclass(frozen=True, eq=False)
class BootstrapFit(Fit):
    family_name: str
    distribution: Estimable
    uncorrected: Floats | None  # as in `PointFit`
    names: tuple[str, ...]
    rows: Floats
    sides: Ints | None
    labels: RowLabels | None
    sampling: Sampling
    recording: Recording
    llf: float
    n_parameters: float
    converged: bool
    notes: tuple[Note, ...]
    # The bootstrap waits until an interval is asked for.
    n_resamples: int
    rows_simulated: int
    seed: int
    engine: Engine | None
    refits: Floats | None = None

    method = "mle"
    k = None
    bias_corrected = False
    plots = ("qq", "return-levels")

    @classmethod
    @single_threaded_blas
    def of(cls, table: Table, family: Family, checked: FitOptions) -> BootstrapFit:
        seed = int(checked.rng.integers(2**63))
        with WorkTally(checked.engine.progress, "likelihoods"):
            found = point_fit(table, family, checked)
        distribution, sample = found.distribution, found.sample
        observed = distribution.to_standard(sample.values)
        order = RowOrder.of_one(sample, lambda: distribution.standardised(observed))
        sampling, notes = order.sampling(checked.serial, screen=checked.serial is None)
        source = Source(distribution, sampling, found.recording, sample.n)
        if (rows := rows_to_simulate(source, checked.exact)) < sample.n:
            notes.append(wording.shorter_replicates(rows))
        return cls(
            family.name,
            distribution,
            found.uncorrected,
            found.names,
            np.array(
                distribution.to_data(observed) if sample.m < len(found.names) else sample.values
            ),
            sample.sides,
            RowLabels.of(sample.index, sample.places),
            sampling,
            found.recording,
            found.llf,
            found.n_parameters,
            found.converged,
            (*found.notes, *notes),
            checked.n_resamples,
            rows,
            seed,
            checked.engine,
        )

    def completed(self) -> BootstrapFit:
        """With nothing left to compute, so that a stored one reads the same in any release."""
        return replace(self, engine=None, refits=self.bootstrap.refits)

    @property
    def source(self) -> Source[Estimable]:
        return Source(self.distribution, self.sampling, self.recording, len(self.rows))

    @cached_property
    def bootstrap(self) -> Bootstrap:
        found = self.refits
        if found is None:
            source = replace(self.source, sampling=self.sampling.cautious())
            found = refits(
                source, self.rows_simulated, self.n_resamples, self.seed, self.engine or Engine()
            )
            if self.uncorrected is not None:
                found = corrected(found, self.uncorrected, self.distribution)
        return Bootstrap(self.distribution, found)

    @cached_property
    def _shown(self) -> Bools:
        return np.array(self.distribution.labels(self.names)) != ""

    @property
    def parameters(self) -> dict[str, float]:
        pairs = zip(self.distribution.labels(self.names), self.distribution.vector, strict=True)
        return {label: float(value) for label, value in pairs if label}

    def standard_errors(self) -> Floats:
        return self.bootstrap.standard_errors()[self._shown]

    def covariance(self) -> Floats:
        errors = self.standard_errors()
        correlations = self.bootstrap.correlations()[np.ix_(self._shown, self._shown)]
        finite = np.where(np.isfinite(errors), errors, 0)
        found = correlations * np.outer(finite, finite)
        np.fill_diagonal(found, errors**2)
        return found

    def intervals(self, alpha: float) -> Floats:
        return self.bootstrap.intervals(alpha)[self._shown]

    def in_words(self, alpha: float) -> list[str]:
        ends = dict(zip(self.parameters, self.intervals(alpha), strict=True))
        count = len(self.bootstrap.refits)
        how = f"The standard errors and intervals are from {count:,} bootstrap replicates."
        return [*self.distribution.remarks(self.names, ends), f"{how} {self.assumption}"]

    def chart(self, kind: str) -> Chart | list[Chart]:
        return column_charts(self.source, self.rows, self.names)

    @property
    def row_labels(self) -> Any:
        return self.labels and self.labels.at(np.arange(len(self.rows)))
