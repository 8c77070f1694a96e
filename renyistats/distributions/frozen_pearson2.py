"""The multivariate Pearson type II distribution, in the manner of `scipy.stats`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._docs import documented
from .._typing import Bools, Floats
from ..core.frames import Frame, squared_radii
from ..inputs import options
from .elliptical import PearsonII

_SYMMETRY_TOLERANCE = 1e-8  # on the scale of correlations: allows for rounding error in a matrix


def checked_frame(loc: ArrayLike | None, matrix: ArrayLike, name: str) -> Frame:
    """A frame from a location and a scale matrix, which may be a number or a diagonal."""
    square = np.asarray(matrix, dtype=float)
    centre = np.asarray(0.0 if loc is None else loc, dtype=float)
    if square.ndim == 0:
        square = np.full(centre.size, square)
    if square.ndim == 1:
        square = np.diag(square)
    m = len(square)
    if square.shape != (m, m) or not np.isfinite(square).all():
        raise ValueError(f"{name} must be a finite square matrix; got {matrix!r}")
    if centre.shape not in ((), (m,)) or not np.isfinite(centre).all():
        raise ValueError(f"loc must hold {m} finite values, to match {name}; got {loc!r}")
    units = np.sqrt(np.abs(np.diag(square)))
    if np.any(np.abs(square - square.T) > _SYMMETRY_TOLERANCE * np.outer(units, units)):
        raise ValueError(f"{name} must be symmetric; got {matrix!r}")
    try:
        return Frame(centre + np.zeros(m), np.linalg.cholesky(square))
    except np.linalg.LinAlgError:
        raise ValueError(f"{name} must be positive definite; got {matrix!r}") from None


def as_points(x: ArrayLike, centre: Floats) -> tuple[Floats, Bools, tuple[int, ...]]:
    """Rows at which to evaluate a density, which of them are infinite, and SciPy's result shape.

    Infinite rows are replaced by `centre`, so that arithmetic on them is harmless.
    """
    points = np.asarray(x, dtype=float)
    m = len(centre)
    if m == 1 and points.shape[-1:] != (1,):
        points = points[..., None]
    if points.shape[-1:] != (m,):
        raise ValueError(f"x must have {m} coordinates; got shape {points.shape}")
    rows = points.reshape(-1, m)
    far = np.isinf(rows).any(axis=1)
    result_shape = points[..., 0].squeeze().shape
    return np.where(far[:, None], centre, rows), far, result_shape


class FrozenPearson2:
    """A Pearson II distribution with fixed `loc`, `shape` and `eta`, in `dim` dimensions."""

    def __init__(self, loc: ArrayLike | None, shape: ArrayLike, eta: float) -> None:
        if not options.number("eta", eta) >= 0:
            raise ValueError(f"eta must be 0 or more; got {eta!r}")
        self._frame = checked_frame(loc, shape, "shape")
        self.loc = self._frame.loc
        self.shape = self._frame.scale_matrix
        self.eta = float(eta)
        self.dim = len(self.loc)
        self._spherical = PearsonII(self.dim, self.eta)

    def __repr__(self) -> str:
        return (
            f"multivariate_pearson2(loc={self.loc.tolist()}, shape={self.shape.tolist()},"
            f" eta={self.eta})"
        )

    @property
    def cov(self) -> Floats:
        """The covariance matrix."""
        return self.shape * self._spherical.variance

    def logpdf(self, x: ArrayLike) -> Any:
        """The log-density at points whose coordinates lie along the last axis."""
        rows, far, shape = as_points(x, self.loc)
        r2 = np.where(far, np.inf, squared_radii(self._frame.to_standard(rows)))
        log_density = self._spherical.logpdf(r2) - self._frame.log_det
        return log_density.reshape(shape)[()]  # a scalar for one point

    def pdf(self, x: ArrayLike) -> Any:
        """The density, which is 0 outside an ellipsoid."""
        return np.exp(self.logpdf(x))

    def rvs(self, size: Any = 1, random_state: Any = None, *, rng: options.Seed = None) -> Any:
        """Random points, with axes of length 1 dropped as in SciPy. Either seed argument serves."""
        counts = [options.integer("size", count, 0) for count in np.atleast_1d(size).tolist()]
        generator = options.generator(random_state if rng is None else rng)
        z = self._spherical.draw(generator, 1, int(np.prod(counts)))[0]
        return self._frame.to_data(z).reshape(*counts, self.dim).squeeze()[()]

    def entropy(self) -> float:
        """The Shannon entropy, in nats."""
        return float(self._spherical.renyi_entropy(1) + self._frame.log_det)


@documented
class Pearson2Generator:
    """The multivariate Pearson type II distribution.

    Its density is proportional to ``(1 - r²) ** eta`` where
    ``r² = (x - loc)ᵀ shape⁻¹ (x - loc)`` is below 1, and is 0 elsewhere. Call it
    to fix the parameters, or pass them to a method, as with
    `scipy.stats.multivariate_t`.

    Parameters
    ----------
    loc : array_like, shape (m,)
        The mean; 0 by default.
    shape : array_like, shape (m, m)
        The scale matrix, which is ``2 * eta + m + 2`` times the covariance.
    eta : float
        0 gives the uniform distribution on the ellipsoid. Infinity gives SciPy's normal,
        with `shape` as its covariance.

    See Also
    --------
    fit_pearson2 : Estimate its parameters.
    pearson2_test : Test whether data follow it.
    scipy.stats.multivariate_t : Its heavy-tailed counterpart.

    References
    ----------
    {cite: fang1990 johnson2007}

    Examples
    --------
    >>> epanechnikov = multivariate_pearson2(loc=0, shape=1, eta=1)
    >>> epanechnikov.pdf([0.0, 0.5, 2.0])
    array([0.75  , 0.5625, 0.    ])
    """

    def __call__(self, loc: ArrayLike | None = None, shape: ArrayLike = 1, eta: float = 1) -> Any:
        if eta == np.inf:
            return frozen_normal(checked_frame(loc, shape, "shape"))
        return FrozenPearson2(loc, shape, eta)

    def logpdf(self, x: ArrayLike, loc: Any = None, shape: ArrayLike = 1, eta: float = 1) -> Any:
        return self(loc, shape, eta).logpdf(x)

    def pdf(self, x: ArrayLike, loc: Any = None, shape: ArrayLike = 1, eta: float = 1) -> Any:
        return self(loc, shape, eta).pdf(x)

    def rvs(
        self,
        loc: Any = None,
        shape: ArrayLike = 1,
        eta: float = 1,
        size: Any = 1,
        random_state: Any = None,
    ) -> Any:
        return self(loc, shape, eta).rvs(size, options.generator(random_state))

    def entropy(self, loc: Any = None, shape: ArrayLike = 1, eta: float = 1) -> float:
        return self(loc, shape, eta).entropy()


def frozen_normal(frame: Frame) -> Any:
    """SciPy's normal, given its Cholesky factor so that very unequal units are not refused."""
    from scipy import stats

    return stats.multivariate_normal(frame.loc, stats.Covariance.from_cholesky(frame.root))


multivariate_pearson2 = Pearson2Generator()
