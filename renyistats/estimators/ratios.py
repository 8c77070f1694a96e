"""The divergence of two samples of measurements, from the ratio of their densities.

Each sample can have a normalizing flow of its own, which is very accurate when both flows fit.
But their errors do not cancel, so equal distributions can then look far apart. Counting both
samples in the same balls has no such fault, though wide balls blur a real difference. So the
counts are used, unless the samples clearly differ by more than their flows miss.
"""

from __future__ import annotations

import contextlib

import numpy as np
from scipy import special

from .._typing import Floats
from ..inputs import Sample
from .counting.divergence import SharedBalls
from .counting.measure import Bound, RowTerms
from .normalising.mixture import fit_mixture
from .normalising.piecewise import fit_piecewise_flow
from .normalising.volumes import Volumes, can_be_mixture, flow_volumes, misfit
from .theiler import Window

_CLEAR_GAIN = 3.0  # of Akaike's criterion, halved, for two flows over one


def by_flows(measure: SharedBalls, x: Sample, y: Sample, k: int) -> Bound:
    threads = measure.threads
    stacked = np.vstack([x.values, y.values])
    pooled = stacked[np.sort(np.unique(stacked, axis=0, return_index=True)[1])]
    of_x, of_y = (flow_volumes(s.values, [k], None, threads, Window.of(s)) for s in (x, y))
    of_both = flow_volumes(pooled, [k], None, threads)
    gain = (x.n + y.n) * of_both.cost - x.n * of_x.cost - y.n * of_y.cost
    if width := max(x.window, y.window):  # a window of rows is as one piece of evidence
        charged = x.n * of_x.parameters + y.n * of_y.parameters - (x.n + y.n) * of_both.parameters
        gain = (gain + charged) / (2 * width + 1) - max(charged, 0)
    missed = misfit(x.values, of_x, [k]) + misfit(y.values, of_y, [k])
    if gain <= _CLEAR_GAIN or missed:
        points = _in_one_metric(stacked, pooled, of_both, k)
        counted = measure.summary(measure.of_points(points, measure.fine))
        if gain <= _CLEAR_GAIN or counted.value <= missed:
            return counted
    across = flow_volumes(y.values, [k], x.values, threads, Window.of(y))
    log_ratio = across.log_u[0] - of_x.log_u[0]
    log_ratio = log_ratio if measure.tilt is None else log_ratio + measure.tilt
    return measure.summary(RowTerms(k, log_ratio, 2 * float(special.polygamma(1, k))))


def _in_one_metric(rows: Floats, pooled: Floats, volumes: Volumes, k: int) -> Floats:
    """It depends on the pooled rows alone, so that it favours neither sample."""
    if can_be_mixture(pooled) and misfit(pooled, volumes, [k]):
        with np.errstate(all="ignore"), contextlib.suppress(np.linalg.LinAlgError):
            mixture = fit_mixture(pooled)
            if volumes.regions > 1 or mixture.cost(pooled) < volumes.cost:
                return mixture.to_even(rows)
    (region,) = fit_piecewise_flow(pooled, fewest=len(pooled))
    return region.flow(rows)[0]
