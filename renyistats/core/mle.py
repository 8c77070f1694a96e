"""Maximum likelihood for univariate laws and the Dirichlet, on a stack of samples at once.

Univariate stacks have shape (B, n), and each parameter comes back as a column,
under SciPy's name for it. Iterations run a fixed number of steps, enough for
full precision, so that a sample's fit does not depend on the others.
"""

from __future__ import annotations

import numpy as np
from scipy import special

Fit = dict[str, np.ndarray]


def _mean(x: np.ndarray) -> np.ndarray:
    return x.mean(axis=-1, keepdims=True)


def exponential(x: np.ndarray) -> Fit:
    return {"scale": _mean(x)}


def shifted_exponential(x: np.ndarray) -> Fit:
    low = x.min(axis=-1, keepdims=True)
    return {"loc": low, "scale": _mean(x - low)}


def uniform(x: np.ndarray) -> Fit:
    low = x.min(axis=-1, keepdims=True)
    return {"loc": low, "scale": x.max(axis=-1, keepdims=True) - low}


def normal(x: np.ndarray) -> Fit:
    return {"loc": _mean(x), "scale": x.std(axis=-1, keepdims=True)}


def laplace(x: np.ndarray) -> Fit:
    loc = np.median(x, axis=-1, keepdims=True)
    return {"loc": loc, "scale": _mean(np.abs(x - loc))}


def logistic(x: np.ndarray) -> Fit:
    """Newton's method on the slope and intercept of ``(x - loc) / scale``: a concave problem."""
    loc = _mean(x)
    scale = _mean(np.abs(x - loc)) / np.log(4)
    for _ in range(12):
        t = (x - loc) / scale
        score = np.tanh(t / 2)
        weight = (1 - score * score) / 2
        g0, g1 = -_mean(score), 1 - _mean(score * t)
        h00, h01, h11 = _mean(weight), _mean(weight * t), 1 + _mean(weight * t * t)
        determinant = h00 * h11 - h01 * h01
        shift = np.clip((h11 * g0 - h01 * g1) / determinant, -1, 1)
        scale = scale / (1 + np.clip((h00 * g1 - h01 * g0) / determinant, -0.5, 1))
        loc = loc - shift * scale
    return {"loc": loc, "scale": scale}


def gamma(x: np.ndarray) -> Fit:
    """Solves ``log a - digamma(a) = log mean - mean log`` by Newton's method in 1 / a."""
    mean = _mean(x)
    gap = -_mean(np.log(x / mean))
    a = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(5):
        step = (np.log(a) - special.digamma(a) - gap) / (a - a * a * special.zeta(2, a))
        a = np.where(a < 1e5, 1 / (1 / a + step), a)  # beyond, the first guess is the better
    return {"a": a, "scale": mean / a}


def chi2(x: np.ndarray) -> Fit:
    return {"df": 2 * _inverse_digamma(_mean(np.log(x / 2)))}


def weibull(x: np.ndarray) -> Fit:
    logs = np.log(x)
    top = logs.max(axis=-1, keepdims=True)
    logs -= top
    c = np.pi / np.sqrt(6) / logs.std(axis=-1, keepdims=True)
    for _ in range(12):
        weights = np.exp(c * logs)
        weights /= _mean(weights)
        tilted = _mean(weights * logs)
        slope = 1 / c + c * _mean(weights * (logs - tilted) ** 2)
        c = c * np.exp(np.clip((1 / c + _mean(logs) - tilted) / slope, -1, 1))
    return {"c": c, "scale": np.exp(top + np.log(_mean(np.exp(c * logs))) / c)}


def beta(x: np.ndarray) -> Fit:
    alpha = dirichlet(np.stack([x, 1 - x], axis=-1))
    return {"a": alpha[:, :1], "b": alpha[:, 1:]}


def dirichlet(parts: np.ndarray) -> np.ndarray:
    """The concentrations, shape (B, m), of a stack of compositions, shape (B, n, m).

    Newton's method from the moment estimate. The Hessian is a diagonal plus a
    constant, so it is inverted in closed form (Minka, 2000).
    """
    mean_logs, means = np.log(parts).mean(axis=1), parts.mean(axis=1)
    total = (means * (1 - means)).sum(axis=1) / parts.var(axis=1).sum(axis=1) - 1
    alpha = _inverse_digamma(special.digamma(np.maximum(total, 1e-3))[:, None] + mean_logs)
    for _ in range(12):
        total = alpha.sum(axis=1, keepdims=True)
        gradient = special.digamma(total) - special.digamma(alpha) + mean_logs
        inverse = 1 / special.zeta(2, alpha)
        common = (gradient * inverse).sum(axis=1, keepdims=True) / (
            1 / special.zeta(2, total) - inverse.sum(axis=1, keepdims=True)
        )
        alpha = np.maximum(alpha + (gradient + common) * inverse, alpha / 3)
    return alpha


def _inverse_digamma(y: np.ndarray) -> np.ndarray:
    x = np.where(y > -2.22, np.exp(y) + 0.5, -1 / np.minimum(y + np.euler_gamma, -1))
    for _ in range(5):
        x = x - (special.digamma(x) - y) / special.zeta(2, x)
    return x
