"""Exact Rényi entropies, and the distributions that maximise them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._docs import documented
from .._typing import Floats
from ..core.frames import Frame
from ..inputs import options
from ..inputs.scipy_distributions import as_classic, frozen_parameters
from .elliptical import Normal, PearsonII, Spherical, Student
from .elliptical.power_family import NEARLY_NORMAL
from .frozen_pearson2 import FrozenPearson2, checked_frame, frozen_normal
from .frozen_student import FrozenStudent


@documented
def exact_renyi_entropy(dist: Any, q: ArrayLike, *, base: float | None = None) -> Any:
    """The Rényi entropy ``log(∫ f^q) / (1 - q)`` of a known distribution, in closed form.

    Parameters
    ----------
    dist : frozen distribution
        `multivariate_pearson2`, or SciPy's ``multivariate_t``,
        ``multivariate_normal``, ``t``, ``cauchy``, ``norm`` or ``uniform``.
    q : float or array_like
        The order. 1 gives Shannon's entropy.
    base : float, optional
        The base of the logarithm; nats by default.

    Returns
    -------
    float or ndarray
        Infinite where the tails are too heavy for the order.

    See Also
    --------
    renyi_entropy : An estimate from a sample.
    max_renyi_distribution

    References
    ----------
    {cite: zografos2005 leonenko2008}

    Examples
    --------
    >>> from scipy import stats
    >>> exact_renyi_entropy(stats.t(5), q=[0.1, 1, 2]).round(4)
    array([   inf, 1.6275, 1.3898])
    """
    spherical, log_det = _recognise(as_classic(dist, "dist"))
    entropy = (spherical.renyi_entropy(options.renyi_orders(q)) + log_det) / options.log_base(base)
    return entropy if np.ndim(q) else float(entropy)


@documented
def max_renyi_distribution(cov: ArrayLike, q: float, *, loc: ArrayLike | None = None) -> Any:
    """The distribution with covariance `cov` whose Rényi entropy of order `q` is largest.

    Parameters
    ----------
    cov : array_like, shape (m, m)
        The covariance matrix.
    q : float
        The order, above ``m / (m + 2)``.
    loc : array_like, shape (m,), optional
        The mean; 0 by default.

    Returns
    -------
    frozen distribution
        For q < 1 the Student t with ``df = 2 / (1 - q) - m``, for q = 1 the normal, and for q > 1
        the Pearson type II with ``eta = 1 / (q - 1)``.

    See Also
    --------
    exact_renyi_entropy : The entropy that it attains.
    student_test, pearson2_test : Tests built on this property.
    multivariate_pearson2

    References
    ----------
    {cite: johnson2007 leonenko2008}

    Examples
    --------
    >>> max_renyi_distribution([[1, 0], [0, 1]], q=0.75).df
    6.0
    >>> max_renyi_distribution([[1, 0], [0, 1]], q=1.5).eta
    2.0
    """
    frame = checked_frame(loc, cov, "cov")
    m = len(frame.loc)
    if not options.number("q", q) > m / (m + 2):
        raise ValueError(
            f"q must be above m / (m + 2) = {m / (m + 2):g}, or the entropy has no maximum;"
            f" got {q!r}"
        )
    if q == 1:
        return frozen_normal(frame)
    # The inverses of q = 1 - 2 / (df + m) and q = 1 + 1 / eta.
    spherical = Student.of(m, 2 / (1 - q) - m) if q < 1 else PearsonII.of(m, 1 / (q - 1))
    return freeze(spherical, frame.scaled(spherical.variance**-0.5))


def freeze(spherical: Spherical, frame: Frame) -> Any:
    """The SciPy-style distribution that is `spherical` placed in `frame`."""
    from scipy import stats

    if isinstance(spherical, PearsonII):
        return FrozenPearson2(frame.loc, frame.scale_matrix, spherical.shape)
    if isinstance(spherical, Student):
        try:
            return stats.multivariate_t(frame.loc, frame.scale_matrix, spherical.shape)
        except (np.linalg.LinAlgError, ValueError):
            return FrozenStudent(frame, spherical.shape)
    if isinstance(spherical, Normal):
        return frozen_normal(frame)
    raise TypeError(f"the {spherical.name} distribution has no SciPy-style form")


def _recognise(dist: Any) -> tuple[Spherical, float]:
    """The spherical distribution behind `dist`, and the log-determinant of the map between them."""

    def log_root(matrix: Floats) -> float:
        return float(checked_frame(None, matrix, "the scale matrix of dist").log_det)

    kind = getattr(getattr(dist, "dist", None), "name", type(dist).__name__)
    if isinstance(dist, FrozenPearson2):
        if dist.eta > NEARLY_NORMAL:
            return Normal(dist.dim), log_root(dist.cov)
        return PearsonII(dist.dim, dist.eta), log_root(dist.shape)
    if isinstance(dist, FrozenStudent):
        return Student.of(dist.dim, dist.df), float(dist.frame.log_det)
    if kind == "multivariate_t_frozen":
        return Student.of(dist.dim, dist.df), log_root(dist.shape)
    if kind == "multivariate_normal_frozen":
        return Normal(dist.dim), log_root(dist.cov)

    spherical: Spherical
    if kind == "norm":
        spherical = Normal(1)
    elif kind == "uniform":
        spherical = PearsonII(1, 0.0)
    elif kind == "cauchy":
        spherical = Student.of(1, 1.0)
    elif kind == "t":
        spherical = Student.of(1, frozen_parameters(dist)["df"])
    else:
        raise TypeError(
            f"dist must be a frozen normal, Student, Pearson II or uniform distribution; got {kind}"
        )
    return spherical, float(dist.entropy() - spherical.renyi_entropy(1))
