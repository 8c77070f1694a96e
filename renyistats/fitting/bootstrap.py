"""The parametric bootstrap of a fit: its replicates are made as the data were, and refitted."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._typing import Floats
from ..core.blas import single_threaded_blas
from ..distributions.estimable import Estimable
from ..presentation import wording
from ..presentation.notes import warn
from ..simulation.engine import Engine
from ..tests_hyp.source import Source

_LONG, _SHORT_ROWS = 20_000, 5000  # the rows from which replicates are shorter, and theirs
_MOST_VALUES, _FEWEST = 20_000_000, 99  # of all the refits together, and the fewest of those
_FEW_FAILURES = 0.05  # of the refits; more could hide a whole tail of a 90% interval
_AT_AN_EDGE = 0.02  # of the refits on one side; the estimate is then an extreme of the data
_RUNS_OFF = 10  # times the estimate
_SAME = 1e-4  # relative; searches that have run to one limit end about so far apart


def rows_to_simulate(source: Source[Estimable], exact: bool) -> int:
    is_long = source.n >= _LONG and source.recording.suits_subsamples
    return _SHORT_ROWS if is_long and not exact else source.n


@single_threaded_blas
def refits(source: Source[Estimable], rows: int, count: int, seed: int, engine: Engine) -> Floats:
    """The parameters that are fitted to each replicate of so many `rows`, as if it had them all."""
    vector, short = source.distribution.vector, source.shortened(rows)
    count = min(count, max(_MOST_VALUES // len(vector), _FEWEST))
    experiment = short.experiment(source.distribution.estimates)
    found = engine.simulate(experiment, count, np.random.default_rng(seed))
    found = found[~np.isnan(found).any(axis=1)]
    if len(found) < count / 2:
        raise ValueError("there are no intervals, as most replicates could not be refitted")
    if len(found) < (1 - _FEW_FAILURES) * count:
        warn(wording.refits_failed(count - len(found), count))
    if rows < source.n:  # errors fall as the root of the effective sample size
        share = source.sampling.effective_size(rows) / source.sampling.effective_size(source.n)
        # A shape that may run off to infinity has its errors in the reciprocal.
        runs_off = (found > 0).all(axis=0) & ~(found < _RUNS_OFF * vector).all(axis=0)
        runs_off |= np.isposinf(vector)
        with np.errstate(all="ignore"):
            centre, found = (np.where(runs_off, 1 / each, each) for each in (vector, found))
            found = centre + (found - centre) * np.sqrt(share)
            found = np.where(runs_off, 1 / found, found)
    return found


def corrected(found: Floats, uncorrected: Floats, distribution: Estimable) -> Floats:
    """Where a correction for rounding has moved an estimate, move the median refit to it too.

    Refits that all have its sign are moved by a factor. None is moved if the median would then be
    no distribution, as when a scale matrix shrinks on its diagonal alone.
    """
    vector = distribution.vector
    with np.errstate(all="ignore"):
        middle = np.quantile(found, 0.5, axis=0, method="lower")
        by_factor = (found * vector > 0).all(axis=0)
        moved = np.where(by_factor, found * vector / middle, found + vector - middle)
        moved = np.where((vector != uncorrected) & np.isfinite(vector + middle), moved, found)
        try:
            distribution.at(np.quantile(moved, 0.5, axis=0, method="lower"))
        except ValueError:
            return found
    return moved


@dataclass(frozen=True, eq=False)
class Bootstrap:
    distribution: Estimable
    refits: Floats  # (B, parameters)
    # If the refits held a shape that is uncertain: the fits at evenly spaced points of its
    # confidence distribution.
    other_shapes: Sequence[Estimable] = ()

    @cached_property
    def members(self) -> list[Estimable]:
        """The distribution of each refit."""
        found = []
        for vector in self.refits:
            with contextlib.suppress(ValueError):  # a correction may have taken it out of bounds
                found.append(self.distribution.at(vector))
        if len(found) < len(self.refits) / 2:
            raise ValueError(
                "there are no intervals, as most refits have invalid parameters; very small units,"
                " or very coarse rounding, can cause that"
            )
        return found

    def standard_errors(self) -> Floats:
        """Half the range of the middle 68% of the refits, which one wild refit cannot move."""
        low, high = self._at(special.ndtr([[-1], [1]]))
        with np.errstate(invalid="ignore"):
            return np.where(
                self._varies, np.nan_to_num((high - low) / 2, nan=np.inf, posinf=np.inf), 0
            )

    def correlations(self) -> Floats:
        """Of the normal scores of the refits, for the same reason."""
        from scipy import stats

        scores = special.ndtri(stats.rankdata(self.refits, axis=0) / (len(self.refits) + 1))
        scores -= scores.mean(axis=0)
        scores *= self._varies / np.maximum(np.linalg.norm(scores, axis=0), np.finfo(float).tiny)
        return scores.T @ scores

    def intervals(self, alpha: float) -> Floats:
        """Efron's (1981) bias-corrected percentiles, which no transformation changes.

        They fail for an estimate that is an extreme of the data, such as the end of a uniform
        distribution, since all its refits lie on one side. It gets the basic interval.
        """
        vector, levels = self.distribution.vector, np.array([[alpha / 2], [1 - alpha / 2]])
        with np.errstate(invalid="ignore"):
            slack = np.nan_to_num(
                _SAME * np.minimum(np.abs(vector), np.ptp(self.refits, axis=0)), posinf=0
            )
            below = np.clip(
                0.5,
                (self.refits < vector - slack).mean(axis=0),
                (self.refits <= vector + slack).mean(axis=0),
            )
            is_regular = np.abs(below - 0.5) < 0.5 - _AT_AN_EDGE
            bias = special.ndtri(np.where(is_regular, below, 0.5))
            ends = self._at(special.ndtr(2 * bias + special.ndtri(levels)))
            ends = np.where(
                is_regular | ~np.isfinite(ends[::-1] + vector), ends, 2 * vector - ends[::-1]
            )
        return np.where(self._varies, ends, vector).T

    @property
    def _varies(self) -> np.ndarray:
        return (self.refits != self.refits[0]).any(axis=0)

    def _at(self, shares: Floats) -> Floats:
        """Order statistics, as a refit may be infinite. `shares` are by parameter, or for all."""
        places = np.clip(np.round(shares * (len(self.refits) + 1)), 1, len(self.refits)).astype(int)
        return np.take_along_axis(np.sort(self.refits, axis=0), places - 1, axis=0)
