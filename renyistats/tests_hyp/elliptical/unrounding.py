"""Finding the law that the data had before they were rounded.

The fit to rounded data is wider than their source, and has other tails. Replicates drawn
from it and rounded again are wider still, so their grid is finer beside their spread than
the data's is. A long sample shows that difference, and a true null would be rejected. So
the source is adjusted until a rounded sample from it has the data's own fit.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import student
from ...distributions.laws import Law, Student
from .null import EllipticalNull

# The difference grows as the root of the rows times the fourth power of the step, in standard
# deviations. At 30, a third of true nulls would be rejected. Short samples keep their size.
_VISIBLE, _FEWEST_ROWS = 2, 1000
_TRIAL_VALUES = 200_000  # at least, so that the trial sample's own error is small
_ADJUSTMENTS = 5  # each leaves about a third of the error, at a step of one standard deviation


def unrounded(null: EllipticalNull) -> EllipticalNull:
    """The null with its source adjusted, if the rounding is coarse enough for that to matter."""
    rounding, m = null.rounding, null.law.m
    if rounding is None or null.n < _FEWEST_ROWS:
        return null
    if np.sqrt(null.n) * rounding.coarseness.max() ** 4 < _VISIBLE:
        return null
    rows = max(null.n, _TRIAL_VALUES // m)
    unit, wanted = np.sqrt(null.variance_in_frame), _departure(null.law)
    source, narrowing = null.law, np.eye(m)
    for _ in range(_ADJUSTMENTS):
        rng = np.random.default_rng(0)
        trial = replace(rounding, narrowing=narrowing).apply(source.draw(rng, 1, rows), rng)
        fitted = null.fit(trial)
        narrowing = unit * np.linalg.solve(fitted.frame.root[0], narrowing)
        if null.free:
            before = source
            source = _law(null.free, m, _departure(source) + wanted - _departure(fitted.law))
            if not null.by_likelihood:  # the frame is then the covariance, which is to stay
                narrowing *= np.sqrt(before.variance / source.variance)
    return replace(null, law=source, rounding=replace(rounding, narrowing=narrowing))


def _departure(law: Law) -> float:
    """From the normal, on a scale on which errors in the shape add up."""
    shape = np.asarray(law.shape).item()
    return 1 / shape if isinstance(law, Student) else 1 / (shape + law.m / 2 + 2)


def _law(family: type[Law], m: int, departure: float) -> Law:
    if departure < 1 / student.LARGEST_DF:
        return family.of(m, np.inf)
    return family(m, 1 / departure if family is Student else max(1 / departure - m / 2 - 2, 0))
