"""Maximum likelihood for the location and scale of a Pearson II distribution of given shape.

With ``z -> z + S z + b`` and S symmetric, the mean log-likelihood
``log det(I + S) + eta * mean(log(1 - |z|²))`` is concave in (S, b), and is its
own barrier against a point leaving the support. So Newton's method finds the
maximum. Conjugate gradients keep a step at O(n m²) per iteration.

With more parameters than rows, many rows crowd the edge of the support and that system is
ill-conditioned. Its dual, in one weight for each row, is then nearly diagonal.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from .._typing import Floats
from .frames import Frame, squared_radii

_MAX_STEPS = 200  # a round limit, after which the fit is reported as not converged
_NEGLIGIBLE_GAIN = 1e-14  # near the rounding error of the mean log-likelihood
_CG_TOLERANCE = 1e-4  # a rough Newton step will do, as the next one corrects it
_MAX_CG_STEPS = 300  # a round limit; a step cut short still points uphill
_MAX_HALVINGS = 40  # by then a step is about 1e-12 of its first length
_SUFFICIENT_RISE = 0.25  # Armijo's rule: the share of its promised gain that a step must deliver
_ROWS_PER_SQUARED_COLUMN = 2  # below this the dual was found to be the quicker
_DUAL_STEPS, _DUAL_CG_TOLERANCE, _DUAL_CG_STEPS = 40, 0.03, 40  # round limits, as above
_SOLVED = 1e-6  # the relative error in every row's distance from the edge
_LARGEST_CHANGE = 30  # times, of a weight in one step


def fit(z: Floats, eta: float) -> tuple[Floats, Frame, bool]:
    """Return one sample in its fitted frame, that frame, and whether the fit converged."""
    m = z.shape[1]
    if len(z) < _ROWS_PER_SQUARED_COLUMN * m * m and (found := _by_weights(z, eta)):
        return *found, True
    r2 = squared_radii(z)
    # Start at the scale that the moments give, widened if need be to hold every point inside.
    by_moments = r2.mean() * (2 * eta + m + 2) / m
    holding_all = r2.max() * (1 + min(eta, 1) / 20)
    factor = np.sqrt(max(by_moments, holding_all))
    rows = np.vstack([z.T / factor, np.ones(len(z))])  # homogeneous coordinates, (m + 1, n)
    frame = Frame(np.zeros(m), factor * np.eye(m))
    for _ in range(_MAX_STEPS):
        step, gain = _newton_step(rows, eta)
        if gain < _NEGLIGIBLE_GAIN:
            return rows[:m].T, frame, True
        step = _shortened(step, gain, rows, eta)
        inverse = np.linalg.inv(np.eye(m) + step[:, :m])
        inner = Frame(-inverse @ step[:, m], np.linalg.cholesky(inverse @ inverse.T))
        rows[:m] = inner.to_standard(rows[:m].T).T
        frame = frame.refined(inner)
    return rows[:m].T, frame, False


def _by_weights(z: Floats, eta: float) -> tuple[Floats, Frame] | None:
    """Newton's method on the dual. None if it does not converge.

    The location is the mean with weights u, and the scale matrix the sum of squares with them. At
    the maximum, ``u (1 - r²) = 2 eta / n`` for every row (as Titterington, 1978, has at eta = 0).
    """
    from scipy.sparse.linalg import LinearOperator, cg

    (n, m), r2 = z.shape, squared_radii(z)
    barrier, total = 2 * eta / n, m + 2 * eta
    u = 1 / (1 - r2 + barrier) if r2.max() < 1 else np.ones(n)  # from a fit of another shape
    for _ in range(_DUAL_STEPS):
        u *= total / u.sum()
        loc = u @ z / total
        rows = z - loc
        frame = Frame(loc, np.linalg.cholesky((rows.T * u) @ rows))
        rows = rows @ np.linalg.inv(frame.root).T
        r2 = squared_radii(rows)
        if np.abs(u * (1 - r2) / barrier - 1).max() < _SOLVED:
            return rows, frame
        # A row far inside has its own slack on the diagonal, which takes it to its weight at once.
        own, single = np.maximum(1 - r2, barrier / u) / u, rows.astype(np.float32)

        def curvature(change: Floats, own: Floats = own, y: Floats = single) -> Floats:
            weighted = y.T * change.astype(np.float32)
            images = y @ (weighted @ y) + 2 / total * weighted.sum(axis=1)
            return np.einsum("ij,ij->i", images, y) + own * change

        scales = 1 / (r2**2 + own)
        step, _ = cg(
            LinearOperator((n, n), curvature, dtype=float),
            r2 - 1 + barrier / u,
            rtol=_DUAL_CG_TOLERANCE,
            maxiter=_DUAL_CG_STEPS,
            M=LinearOperator((n, n), partial(np.multiply, scales), dtype=float),
        )
        u = np.clip(u + step, u / _LARGEST_CHANGE, u * _LARGEST_CHANGE)
    return None


def _newton_step(rows: Floats, eta: float) -> tuple[Floats, float]:
    """The step [S, b], and its inner product with the gradient."""
    from scipy.sparse.linalg import LinearOperator, cg

    z = rows[:-1]
    m, n = z.shape
    w = 1 / (1 - squared_radii(z.T))

    def moment(forces: Floats) -> Floats:
        matrix = 2 * eta / n * forces @ rows.T
        matrix[:, :m] = (matrix[:, :m] + matrix[:, :m].T) / 2
        return matrix

    def curvature(flat: Floats) -> Floats:
        step = flat.reshape(m, m + 1)
        shift = step @ rows
        matrix = moment(w * shift + 2 * w * w * (z * shift).sum(axis=0) * z)
        matrix[:, :m] += step[:, :m]
        return matrix.ravel()

    gradient = (np.eye(m, m + 1) - moment(w * z)).ravel()
    hessian = LinearOperator((gradient.size, gradient.size), curvature, dtype=float)
    step, _ = cg(hessian, gradient, rtol=_CG_TOLERANCE, maxiter=_MAX_CG_STEPS)
    return step.reshape(m, m + 1), float(step @ gradient)


def _shortened(step: Floats, gain: float, rows: Floats, eta: float) -> Floats:
    """Halve the step until it stays inside the support and delivers some of its promise."""
    z, m = rows[:-1], len(step)
    before = np.log1p(-squared_radii(z.T))
    eigenvalues = np.linalg.eigvalsh(step[:, :m])
    shift = step @ rows
    for length in 0.5 ** np.arange(_MAX_HALVINGS):
        r2 = squared_radii((z + length * shift).T)
        if r2.max() < 1 and length * eigenvalues.min() > -1:
            rise = np.log1p(length * eigenvalues).sum() + eta * (np.log1p(-r2) - before).mean()
            if rise > _SUFFICIENT_RISE * length * gain - _NEGLIGIBLE_GAIN:
                return length * step
    return 0 * step
