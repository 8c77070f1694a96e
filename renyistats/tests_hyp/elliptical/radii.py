"""The radii: measuring them, and telling a departure in them from one in the directions."""

from __future__ import annotations

import numpy as np

from ...core import entropy, student
from ...core.frames import squared_radii
from ...distributions.laws import Law, Normal, Student

_OUTER_SHARE = 0.05  # of the rows: what is meant by the tails


def drawn_in(z: np.ndarray, law: Law) -> np.ndarray:
    """Draw a Student law's tails in, until the radii are nearly the normal's (exactly at m = 2)."""
    return student.drawn_in(z, law.shape) if isinstance(law, Student) else z


def log_mean_radius(law: Law) -> np.ndarray:
    """For a normal or Pearson II law with covariance I."""
    normal = (entropy.log_gamma_slope(law.m / 2, 0.5) + np.log(2)) / 2
    if isinstance(law, Normal):
        return normal
    a = law.shape + law.m / 2 + 1
    return normal + (np.log(a) - entropy.log_gamma_slope(a, 0.5)) / 2


def with_radii_of(law: Law, z: np.ndarray) -> np.ndarray:
    """The same directions and order of radii, but with the radii that `law` would give."""
    (centred,) = student.fit(z[None], 4.0, free=True, tolerance=1e-4, max_steps=100).z
    r2 = np.maximum(squared_radii(centred), 1e-300)
    wanted = np.empty(len(z))
    wanted[np.argsort(r2)] = _expected(law, len(z))
    return centred * np.sqrt(wanted / r2)[:, None]


def outer_rows_lie_further(law: Law, r2: np.ndarray) -> bool:
    """Whether the largest squared radii exceed the law's, beside the median one."""
    count = int(np.ceil(_OUTER_SHARE * len(r2)))
    own, expected = (
        np.log(ordered[-count:] / np.median(ordered)).mean()
        for ordered in (np.sort(r2), _expected(law, len(r2)))
    )
    return bool(own > expected)


def _expected(law: Law, n: int) -> np.ndarray:
    return law.radial_ppf((np.arange(n) + 0.5) / n)
