"""The maximum-likelihood shape, with its profile-likelihood intervals."""

from __future__ import annotations

import numpy as np

from ..core import student
from .confidence_curve import ConfidenceCurve
from .families import Family, Placement, StudentFamily

_START_DF = 4.0  # moderately heavy tails; a round choice
_FIT_TOLERANCE = 1e-10  # in standard units, so far below any standard error
_MAX_FIT_STEPS = 5000  # a round limit, after which the fit is reported as not converged
_GRID_POINTS = 9  # departures tried to bracket a Pearson II maximum; a round choice
_DEPARTURE_TOLERANCE = 1e-7  # the likelihood is flat at its peak, so finer would be rounding error
_SMALLEST_GAIN = 1e-9  # a grid point, which may be an end of the family, wins a near tie

_REACH = 4.0  # the profile is followed to this many standard errors
_MOST_POINTS = 200  # ends the walk along a likelihood that stays flat
_SCORE_STEP = 0.3  # standard errors aimed at between points, for linear interpolation
_SMALLEST_RISE = 1e-3  # so that a flat stretch does not divide by 0
_STEP_CHANGE_RANGE = (0.3, 2)  # round limits on the ratio of one step to the last


def maximise(family: Family, z: np.ndarray) -> Placement:
    """Fit shape, location and scale to a robustly standardised sample."""
    if isinstance(family, StudentFamily):
        fit = student.fit(
            z[None], _START_DF, free=True, tolerance=_FIT_TOLERANCE, max_steps=_MAX_FIT_STEPS
        )
        if fit.df[0] < student.LARGEST_DF:
            law = family.kind(family.m, float(fit.df[0]))
            return Placement(law, fit.frame.first(), fit.z[0], bool(fit.converged[0]))
        return family.place(z, 0)

    from scipy.optimize import minimize_scalar

    grid = np.linspace(0, family.departure(family.smallest_shape), _GRID_POINTS)
    placements = [family.place(z, u) for u in grid]
    best = int(np.argmax([placement.llf for placement in placements]))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    search = minimize_scalar(
        lambda u: -family.place(z, u).llf, bounds=bracket, options={"xatol": _DEPARTURE_TOLERANCE}
    )
    inner = family.place(z, search.x)
    if inner.llf > placements[best].llf + _SMALLEST_GAIN:
        return inner
    return placements[best]


def profile(family: Family, best: Placement) -> ConfidenceCurve:
    """Walk away from the maximum on both sides, scoring by the root of the deviance."""
    peak = family.departure(best.law.shape)
    limit = family.departure(family.smallest_shape)
    first_step = 0.2 * (peak + 0.3) / np.sqrt(family.n)  # a rough guess, which later steps correct
    points = {peak: 0.0}
    for side in (-1, 1):
        u = peak
        score = 0.0
        step = first_step
        current = best
        while score < _REACH and len(points) < _MOST_POINTS:
            has_room = u > 0 if side < 0 else u < limit
            if not has_room:
                break
            u = float(np.clip(u + side * step, 0, limit))
            try:
                current = family.place(current.z, u).after(current.frame)
                drop = best.llf - current.llf
            except np.linalg.LinAlgError:  # outliers so wild that there is no covariance
                drop = _REACH**2
            previous = score
            score = max(score, np.sqrt(2 * max(drop, 0)))
            points[u] = side * score
            rise = max(score - previous, _SMALLEST_RISE)
            step *= np.clip(_SCORE_STEP / rise, *_STEP_CHANGE_RANGE)
    grid = np.array(sorted(points))
    return ConfidenceCurve(grid, np.array([points[u] for u in grid]), limit)
