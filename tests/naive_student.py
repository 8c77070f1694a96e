"""The Student law's fit in NumPy, step for step as the native loop takes it."""

import numpy as np
from scipy import special

from renyistats.core.frames import Frame, squared_radii, transposed
from renyistats.core.student import LARGEST_DF, StudentFit, smallest_df

_COLLAPSED, _SMALLEST_CURVATURE, _EXTRA_FALL, _EXTRA_RISE = 1e-12, 1e-12, 0.02, 0.05


def fit(z, df, *, free, tolerance, max_steps):
    depth, n, m = z.shape
    identity = np.eye(m)
    frame = Frame(np.zeros((depth, m)), np.tile(identity, (depth, 1, 1)))
    if free:
        df = np.clip(df, smallest_df(n, m), LARGEST_DF)
    nu = np.full(depth, df, dtype=float)
    columns = np.ascontiguousarray(transposed(z))
    result = StudentFit(
        transposed(np.empty_like(columns)),
        Frame(frame.loc.copy(), frame.root.copy()),
        nu.copy(),
        np.zeros(depth, dtype=bool),
    )
    active = np.arange(depth)
    for steps_left in reversed(range(max_steps)):
        r2 = squared_radii(transposed(columns))
        moved = np.zeros(len(active))
        if free:
            new_nu, scale = _newton_step(r2, nu, m)
            moved = np.abs(1 / new_nu - 1 / nu)
            nu = new_nu
            r2 /= scale[:, None]
        weights = 1 / (nu[:, None] + r2)
        weights /= weights.sum(axis=-1, keepdims=True)
        loc = columns @ weights[..., None]
        centred = columns - loc
        scatter = (centred * weights[:, None]) @ transposed(centred)
        root = np.linalg.cholesky(scatter)
        columns = np.linalg.inv(root) @ centred
        frame = frame.refined(Frame(loc[..., 0], root))

        with np.errstate(over="ignore"):
            squares = (loc**2).sum(axis=(1, 2)) + ((scatter - identity) ** 2).sum(axis=(1, 2)) / 4
        moved += np.sqrt(squares)
        converged = moved < tolerance
        collapsed = np.diagonal(frame.root, axis1=1, axis2=2).min(axis=1) < _COLLAPSED
        done = converged | collapsed | (steps_left == 0)
        if done.any():
            rows = active[done]
            result.z[rows] = transposed(columns[done])
            result.df[rows] = nu[done]
            result.frame.loc[rows] = frame.loc[done]
            result.frame.root[rows] = frame.root[done]
            result.converged[rows] = converged[done]
            active, columns, nu = active[~done], columns[~done], nu[~done]
            frame = Frame(frame.loc[~done], frame.root[~done])
            if not len(active):
                break
    return result


def _newton_step(r2, nu, m):
    """One guarded Newton step in tau = 1 / df and s = log(scale factor), which are correlated."""
    ratio = r2 / nu[:, None]
    share = ratio / (1 + ratio)
    mean_share = share.mean(axis=-1)
    half = (nu + m) / 2

    # Derivatives of the mean log-likelihood in df and a = log(df) + s ...
    d_nu = (special.digamma(half) - special.digamma(nu / 2) - np.log1p(ratio).mean(axis=-1)) / 2
    d_a = half * mean_share - m / 2
    d_nu_nu = (special.zeta(2, half) - special.zeta(2, nu / 2)) / 4
    d_a_a = -half * (share * (1 - share)).mean(axis=-1)
    # ... and in tau and s.
    d_tau = -nu * (nu * d_nu + d_a)
    d_tau_s = -nu * (nu * mean_share / 2 + d_a_a)
    d_tau_tau = nu**2 * (nu**2 * d_nu_nu + nu * mean_share + d_a_a - d_a) - 2 * nu * d_tau

    slope = d_tau - d_tau_s * d_a / d_a_a
    curvature = np.maximum(np.abs(d_tau_tau - d_tau_s**2 / d_a_a), _SMALLEST_CURVATURE)
    tau = 1 / nu
    target = np.clip(tau + slope / curvature, tau / 2 - _EXTRA_FALL, 1.5 * tau + _EXTRA_RISE)
    new_nu = 1 / np.clip(target, 1 / LARGEST_DF, 1 / smallest_df(r2.shape[-1], m))
    s = -(d_a + d_tau_s * (1 / new_nu - tau)) / d_a_a
    return new_nu, np.exp(np.clip(s, -1, 1))
