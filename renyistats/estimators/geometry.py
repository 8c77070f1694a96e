"""Metrics: how the neighbour balls are drawn, and what their volumes are in the data's units."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from .._typing import Floats, Metric
from ..core import entropy
from ..core.blas import single_threaded_blas
from ..core.frames import centre_and_spread
from ..core.library import Norm
from ..inputs import Preparer, Purpose, Sample, options
from ..presentation.dialects import option
from ..sampling import Run
from ..simulation.parallel import count_threads
from .normalising.volumes import best_volumes, flow_volumes
from .search import neighbour_distances
from .theiler import Window, with_window
from .weights import log_tilt

METRICS = get_args(Metric)

# Leonenko, Pronzato and Savani (2008) advise k from 5 to 10 for q up to 2, and 10 to 20 above.
_USUAL_K = 5
_LARGER_K = 10
_HIGH_Q = 2
_ROWS_PER_NEIGHBOUR = 4  # in a short sample, a ball holds at most a quarter of the rows


@dataclass(frozen=True)
class Setting:
    """The options that every estimator shares, checked."""

    metric: Metric
    period: Any
    log_base: float
    preparer: Preparer
    n_jobs: int | None
    serial: bool | None
    seed: int  # for breaking ties among ranks
    chooses_k: bool  # whether the user left the neighbour order to the estimator

    @classmethod
    def from_arguments(cls, given: Mapping[str, Any]) -> Setting:
        """`given` holds the arguments of a public function by name, as ``locals()`` does."""
        metric, period, rng = given["metric"], given["period"], given["rng"]
        options.choice("metric", metric, METRICS)
        if metric == "chord" and period is None:
            raise ValueError(f"{option('metric', metric)} is for angles, so it needs their period")
        if metric == "mahalanobis" and period is not None:
            raise ValueError(
                f"{option('metric', metric)} cannot mix angles; use {option('metric', 'auto')}"
                " with a period"
            )
        generator = options.generator(0 if rng is None else rng)
        preparer = Preparer(
            given["nan_policy"],
            given["ties"],
            generator,
            Purpose(weighs_copies=True),
            estimating=True,
            period=period,
            step=given["step"],
        )
        log_base, n_jobs = options.log_base(given["base"]), options.jobs(given["n_jobs"])
        serial = None if given["serial"] is None else options.flag("serial", given["serial"])
        seed = 0 if rng is None else int(copy.deepcopy(generator).integers(1 << 31))
        return cls(metric, period, log_base, preparer, n_jobs, serial, seed, given["k"] is None)

    def one(self, x: Any) -> Sample:
        return self.in_order(x=self.preparer.one(x))[0]

    def with_labels(self, x: Any) -> Sample:
        """Text, categories, and true or false are discrete parts of the distribution."""
        return self.in_order(x=replace(self.preparer, takes_labels=True).one(x))[0]

    def in_order(self, **blocks: Sample) -> list[Sample]:
        """Blocks of the same rows, by their arguments. A persistent series gets its window."""
        return with_window([Run(*each) for each in blocks.items()], self.serial)

    @property
    def normalises(self) -> bool:
        """Whether the data are mapped near the normal, which angles are not."""
        return self.metric == "auto" and options.periods(self.period, np.size(self.period)) is None

    def for_mixed_data(self, **purpose: Any) -> Setting:
        """Labels are taken, and under "auto" codes and point masses are discrete parts too."""
        preparer = replace(self.preparer, takes_labels=True, finds_discrete=self.normalises)
        return replace(self, preparer=preparer.with_purpose(**purpose))

    def for_columns(self, columns: list[int], m: int) -> Setting:
        """With the periods of only these of the `m` columns."""
        periods = options.periods(self.period, m)
        angles = None if periods is None else [each or None for each in periods[columns]]
        return replace(self, period=angles)

    def threads(self, sample: Sample) -> int:
        return count_threads(self.n_jobs, sample.values.size)

    def order(self, k: options.Order, sample: Sample, q: Floats | float = 1.0) -> int:
        """The neighbour order, checked against the largest q."""
        largest = float(np.max(q))
        if largest > _HIGH_Q or (self.metric == "auto" and sample.m == 1):
            default = _LARGER_K
        else:
            default = _USUAL_K
        default = min(default, sample.n // _ROWS_PER_NEIGHBOUR)
        default = max(default, options.consistent_order(largest))
        order = options.order(k, sample.n, default)
        options.check_q_against_k(largest, order)
        return order

    def log_volumes(self, sample: Sample, k: Any, at: Sample | None = None) -> Floats:
        """``log u``, an estimate of minus the log-density of `sample`, at its own rows or `at`'s.

        A sequence of orders adds a first axis. A row of `at` that is also in
        `sample` is not its own neighbour. A row with copies has one value for each.
        """
        ks = np.atleast_1d(k).tolist()
        periods = options.periods(self.period, sample.m)
        with single_threaded_blas:
            if self.normalises:
                threads, window = self.threads(sample), Window.of(sample)
                if at is None:
                    log_u = best_volumes(sample.values, ks, threads, window).log_u
                else:
                    log_u = flow_volumes(sample.values, ks, at.values, threads, window).log_u
            else:
                log_u = self._by_metric(sample, ks, at, periods)
        if not np.isfinite(log_u).all():
            raise ValueError("some points coincide to within rounding error; try a larger k")
        if sample.weights is not None:
            log_u = log_u - log_tilt(sample, at)
        log_u = (at or sample).with_copies(log_u)
        return log_u if np.ndim(k) else log_u[0]

    def _by_metric(
        self, sample: Sample, ks: list[int], at: Sample | None, periods: Floats | None
    ) -> Floats:
        blocks = [sample.values]
        if at is not None:
            blocks.append(at.values)
        log_det = 0.0
        if self.metric == "mahalanobis":
            _, frame = sample.standardised(robust=False)
            blocks = [frame.to_standard(block) for block in blocks]
            log_det = float(frame.log_det)
        elif periods is not None and self.metric == "chord":
            blocks = [_on_circles(block, periods) for block in blocks]
            periods = None
        elif periods is not None and self.metric == "auto":
            units = spreads(sample.values, periods)
            blocks = [block / units for block in blocks]
            periods = periods / units
            log_det = np.log(units).sum()
        norm: Norm = "chebyshev" if self.metric == "chebyshev" else "euclidean"
        queries = None if at is None else blocks[1]
        distances, own = neighbour_distances(
            blocks[0], ks, queries, self.threads(sample), norm, periods, Window.of(sample)
        )
        with np.errstate(divide="ignore"):
            log_u = entropy.log_volumes(distances, sample.m, sample.n, norm)
        return log_u + (log_det + np.log1p(-own / sample.n))


def spreads(x: Floats, periods: Floats) -> Floats:
    """A robust unit for each column. An angle's does not depend on where the circle is cut."""
    x = x.copy()
    for j in np.flatnonzero(periods):
        turns = np.exp(2j * np.pi * x[:, j] / periods[j])
        x[:, j] = np.angle(turns * turns.mean().conjugate()) * periods[j] / (2 * np.pi)
    return centre_and_spread(x)[1]


def _on_circles(x: Floats, periods: Floats) -> Floats:
    """Put each angle on a circle as long as its period, where straight lines are chords."""
    angles = periods > 0
    radii = periods[angles] / (2 * np.pi)
    turned = x[:, angles] / radii
    return np.hstack([x[:, ~angles], radii * np.cos(turned), radii * np.sin(turned)])
