"""The interval of a maximum-likelihood shape, when the rows are a series.

The profile likelihood takes the rows to be independent. So the interval comes from
simulating series over a range of shapes, and is never narrower than the profile's.
"""

from __future__ import annotations

import numpy as np

from ..core import student
from ..core.frames import whiten
from .calibration import Calibrator
from .confidence_curve import ConfidenceCurve
from .criteria import Kurtosis
from .families import Placement, StudentFamily

_TOLERANCE, _MAX_STEPS = 1e-3, 100  # far inside the sampling error of a replicate
_FAR = 1e50  # so that a fourth power cannot overflow
# The search starts from the normal to well beyond the estimate, which persistence makes too low.
_BEYOND, _AT_LEAST = 2, 0.3


def serial_curve(
    calibrator: Calibrator, best: Placement, profile: ConfidenceCurve
) -> ConfidenceCurve:
    family = calibrator.family
    if isinstance(family, StudentFamily):
        estimate = family.departure(best.law.shape)
        high = min(_BEYOND * estimate + _AT_LEAST, profile.limit)
        simulated = calibrator.curve(_tail_weight, best.z, high, profile.limit)
    else:  # a Pearson II likelihood is too slow to simulate, and the kurtosis is nearly as good
        simulated = calibrator.of_whitened(Kurtosis(), whiten(best.z)[0])
    return profile.widened_by(simulated)


def _tail_weight(stack: np.ndarray) -> np.ndarray:
    """The likelihood's 1 / df. Where that stops at 0, the shortfall in kurtosis continues it."""
    fit = student.fit(stack, 4.0, free=True, tolerance=_TOLERANCE, max_steps=_MAX_STEPS)
    kurtosis = Kurtosis()(np.clip(fit.z, -_FAR, _FAR))
    shortfall = np.minimum(kurtosis, 0) / 2  # a Student law's log kurtosis is near 2 / df
    return np.where(fit.df < student.LARGEST_DF / 2, 1 / fit.df, shortfall)
