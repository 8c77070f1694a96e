"""Calling peers written in R."""

from collections.abc import Callable

import numpy as np
from rpy2 import robjects

robjects.r("set.seed(1)")


def r_function(source: str) -> Callable[..., np.ndarray]:
    """Wrap an R function of numeric arrays that returns numbers."""
    function = robjects.r(source)
    return lambda *arrays: np.array(function(*map(to_r, arrays)))


def to_r(array: np.ndarray) -> object:
    values = np.asarray(array, dtype=float)
    vector = robjects.FloatVector.from_memoryview(memoryview(values.ravel(order="F").copy()))
    return robjects.r["array"](vector, robjects.IntVector(values.shape)) if values.ndim else vector
