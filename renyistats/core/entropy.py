"""From neighbour distances to entropies.

Everything passes through ``log u``, the log of the volume of each point's
neighbour ball times the sample size. Up to a known random factor, ``1 / u`` is
the density at the point. Logs keep large m and extreme scales in range.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._typing import Floats
from .library import Norm

NORMAL_ENTROPY = (np.log(2 * np.pi) + 1) / 2  # Shannon's, of one standard normal column

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2  # the Gauss-Legendre rule on [0, 1]

_SMALLEST_DISTANCE = 1e-20  # below the rounding error of a standardised point, with a finite log
_NEAR_SHANNON = 1e-6  # this close to q = 1 the slope's formula cancels, so its limit is used
_LARGEST_WEIGHT_NORM = 1000  # the noise grows with the norm of the weights; a round limit
_ALMOST_ZERO = -1e-100  # stands in for t = 0, giving the limit without dividing 0 by 0
_SHORT_STEP = 0.05  # over less than this share of a, a difference of log-gammas loses digits


def resolved(distances: Floats, floor: float = _SMALLEST_DISTANCE) -> Floats:
    """Lift, in place, the zeros of standardised points that rounding error has merged."""
    return np.maximum(distances, floor, out=distances)


def log_volumes(distances: Floats, m: int, count: int, metric: Norm = "euclidean") -> Floats:
    """``log u`` for neighbours found among `count` points in `m` dimensions."""
    if metric == "chebyshev" or m == 1:
        log_ball = m * np.log(2)
    else:
        log_ball = m / 2 * np.log(np.pi) - special.gammaln(m / 2 + 1)
    log_u = np.log(distances)
    log_u *= m
    log_u += np.log(count) + log_ball
    return log_u


def renyi(log_u: Floats, k: int, q: ArrayLike) -> Floats:
    """The Rényi entropy estimate over the last axis; Shannon's at ``q = 1``.

    The estimator of Leonenko, Pronzato and Savani (2008). `q` broadcasts against the other axes.
    """
    t = 1 - np.asarray(q, dtype=float)
    return exponential_mean(log_u, t) - log_gamma_slope(k, t)


def renyi_slope(log_u: Floats, k: int, q: float) -> Floats:
    """The derivative of `renyi` in q."""
    t = 1 - q
    if abs(t) < _NEAR_SHANNON:
        return -varentropy(log_u, k) / 2
    level = exponential_mean(log_u, np.asarray(t))
    centred = log_u - level[..., None]
    return log_gamma_bend(k, t) - (np.exp(t * centred) * centred).mean(axis=-1) / t


def varentropy(log_u: Floats, k: int) -> Floats:
    return log_u.var(axis=-1) - special.polygamma(1, k)


def standard_error(log_u: Floats, k: int, m: int, q: float) -> float:
    """Of `renyi`, by the delta method.

    The terms of the mean vary with the density, and with the noise in their volumes. The
    first part counts q ** 2 times, as each row is a neighbour too: the influence function of
    the integral of f ** q is q f ** (q - 1). Neighbouring balls overlap, so their noise is
    shared. In simulations on uniform data that adds about trigamma(k) / m at q = 1, and more
    as the smallest balls gain weight.
    """
    t = 1.0 - q
    centred = log_u - exponential_mean(log_u, np.asarray(t))
    total = (centred * special.exprel(t * centred)).var(ddof=1)
    noise = special.polygamma(1, k + max(t, -k / 2))
    of_density = max(total - noise, 0) / (1 + t * t * noise)
    more = max(q * q - 1, 0)
    variance = total + more * of_density + noise * (1 + more) / m
    return float(np.sqrt(variance / len(log_u)))


def tail_allowance(log_u: Floats, q: float) -> float:
    """The factor on the upper margin of an interval, which is above 1 only for q < 1.

    There a few far rows carry the mean, and most samples have too few of them. The factor is
    the first term of the Cornish-Fisher expansion of a studentised mean, at the 95% level.
    """
    if q >= 1:
        return 1.0
    terms = np.exp((1 - q) * (log_u - log_u.max()))
    terms -= terms.mean()
    skewness = (terms**3).sum() / (terms**2).sum() ** 1.5
    return float(1 + max(skewness, 0) * (2 * 1.96**2 + 1) / (6 * 1.96))


def deformed(renyi_entropy: Floats, s: ArrayLike) -> Floats:
    """The Sharma-Mittal entropy of degree `s`, from the Rényi entropy of the same order."""
    return renyi_entropy * special.exprel((1 - np.asarray(s)) * renyi_entropy)


def bias_cancelling_weights(k: int, m: int) -> Floats:
    """The least-norm weights on orders 1 to k that sum to 1 and cancel m // 4 terms of the bias."""
    terms = m // 4  # Berrett, Samworth and Yuan (2019)
    constraints = special.poch(np.arange(1, k + 1), 2 * np.arange(terms + 1)[:, None] / m)
    target = np.eye(terms + 1)[0]
    weights = np.linalg.lstsq(constraints, target, rcond=None)[0]
    if k <= terms:
        raise ValueError(f"weighted=True needs k above m // 4 = {terms}; got k = {k}")
    too_large = np.linalg.norm(weights) > _LARGEST_WEIGHT_NORM
    if too_large or not np.allclose(constraints @ weights, target):
        raise ValueError(
            f"weighted=True is unstable at m = {m} and k = {k}: the weights are too large"
        )
    return weights


def smallest_consistent_eta(k: int) -> float:
    """The Pearson II shape below which q = 1 + 1 / eta is too large for `k`."""
    # Consistency needs q < (k + 1) / 2, or q < 3 / 2 at k = 1.
    return 2 / max(k - 1, 0.5)


def exponential_mean(values: Floats, t: Floats) -> Floats:
    """``log(mean(exp(t * values))) / t`` over the last axis, passing smoothly through t = 0."""
    if t.ndim == 0 and t == 0:
        return values.mean(axis=-1)
    peak = np.where(t > 0, values.max(axis=-1), values.min(axis=-1))
    t = np.where(t == 0, _ALMOST_ZERO, t)
    terms = values - peak[..., None]
    terms *= t[..., None]
    return peak + np.log1p(np.expm1(terms, out=terms).mean(axis=-1)) / t


def log_gamma_slope(a: ArrayLike, t: ArrayLike) -> Floats:
    """``(log Γ(a + t) - log Γ(a)) / t``: the mean of the digamma function from a to a + t."""
    a, t = np.asarray(a, dtype=float), np.asarray(t, dtype=float)
    short = np.abs(t) < _SHORT_STEP * a
    integral = (special.digamma(a[..., None] + t[..., None] * _NODES) * _WEIGHTS).sum(axis=-1)
    difference = (special.gammaln(a + t) - special.gammaln(a)) / np.where(short, 1, t)
    return np.where(short, integral, difference)


def log_gamma_bend(a: ArrayLike, t: float) -> Floats:
    """The derivative of `log_gamma_slope` in t, for t away from 0."""
    return (special.digamma(np.add(a, t)) - log_gamma_slope(a, t)) / t
