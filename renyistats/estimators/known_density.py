"""A known distribution in place of a second sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._warnings import warn
from ..inputs import Preparer, Sample
from .histogram.model import ModifiedHistogram, histogram_of


def is_distribution(y: Any) -> bool:
    if hasattr(y, "logpmf"):
        raise TypeError("y must be a continuous distribution; got a discrete one")
    return callable(getattr(y, "logpdf", None))


def minus_log_density(dist: Any, x: Any, preparer: Preparer) -> np.ndarray:
    sample = x if isinstance(x, Sample) else preparer.one(x)
    dimension = (
        1 if hasattr(dist, "cdf") and not hasattr(dist, "dim") else getattr(dist, "dim", None)
    )
    if dimension not in (None, sample.m):
        raise ValueError(f"y is a distribution in {dimension} dimensions, and x has {sample.m}")
    points = sample.unspread  # spreading could leave the support
    if isinstance(dist, ModifiedHistogram):
        names = histogram_of(dist).names
        if sorted(names) == sorted(sample.names):
            points = points[:, [sample.names.index(name) for name in names]]
    values = -np.ravel(dist.logpdf(points))
    if values.shape != (sample.n,) or np.isnan(values).any():
        raise ValueError(
            "y.logpdf must give one number for each row of x; are its parameters valid?"
        )
    if np.isposinf(values).any():
        warn(f"{np.isposinf(values).sum():,} rows of x are outside the support of y.")
    return values
