"""Rényi entropies at many orders from one neighbour search."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._typing import Floats
from ..core import entropy
from ..presentation import wording
from ..presentation.notes import warn

_CONVERGES_ABOVE_Q = 0.5  # in mean square: Cadirci, Evans, Leonenko and Seleznjev (2021), theorem 6


def spectrum(log_u: Floats, k: int, q: Floats) -> Floats:
    """One order at a time, so that memory does not grow with their number."""
    return np.reshape([entropy.renyi(log_u, k, each) for each in q.flat], q.shape)


def check_convergence(q: Floats) -> None:
    if q.min() <= _CONVERGES_ABOVE_Q:
        warn(wording.tails_dominate(float(q.min())))


def shaped_like(q: ArrayLike, values: Any) -> Any:
    """A float for one order, and an array for an array of them."""
    if not np.isfinite(values).all():
        raise ValueError("the estimate overflows in these units; rescale the data")
    return values if np.ndim(q) else float(values)
