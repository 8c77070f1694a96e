"""The maximum-likelihood shape, with its profile-likelihood intervals."""

from __future__ import annotations

import numpy as np

from ..core import student
from .confidence_curve import ConfidenceCurve
from .families import Family, Placement, StudentFamily

_REACH = 4.0  # the profile is followed to this many standard errors


def maximise(family: Family, z: np.ndarray) -> Placement:
    """Fit shape, location and scale to a robustly standardised sample."""
    if isinstance(family, StudentFamily):
        fit = student.fit(z[None], 4.0, free=True, tolerance=1e-10, max_steps=5000)
        if fit.df[0] < student.LARGEST_DF:
            law = family.kind(family.m, float(fit.df[0]))
            return Placement(law, fit.frame.first(), fit.z[0], bool(fit.converged[0]))
        return family.place(z, 0)

    from scipy.optimize import minimize_scalar

    grid = np.linspace(0, family.departure(family.smallest_shape), 9)
    placements = [family.place(z, u) for u in grid]
    best = int(np.argmax([placement.llf for placement in placements]))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    search = minimize_scalar(
        lambda u: -family.place(z, u).llf, bounds=bracket, options={"xatol": 1e-7}
    )
    inner = family.place(z, search.x)
    return inner if inner.llf > placements[best].llf + 1e-9 else placements[best]


def profile(family: Family, best: Placement) -> ConfidenceCurve:
    """Walk away from the maximum on both sides, scoring by the root of the deviance."""
    peak, limit = family.departure(best.law.shape), family.departure(family.smallest_shape)
    points = {peak: 0.0}
    for side in (-1, 1):
        u, score, step, current = peak, 0.0, 0.2 * (peak + 0.3) / np.sqrt(family.n), best
        while score < _REACH and (u > 0 if side < 0 else u < limit) and len(points) < 200:
            u = float(np.clip(u + side * step, 0, limit))
            try:
                current = family.place(current.z, u).after(current.frame)
                drop = best.llf - current.llf
            except np.linalg.LinAlgError:  # outliers so wild that there is no covariance
                drop = _REACH**2
            previous, score = score, max(score, np.sqrt(2 * max(drop, 0)))
            points[u] = side * score
            step *= np.clip(0.3 / max(score - previous, 1e-3), 0.3, 2)
    grid = np.array(sorted(points))
    return ConfidenceCurve(grid, np.array([points[u] for u in grid]), limit)
