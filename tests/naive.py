"""Brute-force versions of the estimators, written straight from their definitions."""

import numpy as np
from scipy import special


def distance_matrix(x, y, metric="euclidean", period=None):
    apart = np.abs(x[:, None, :] - y[None, :, :])
    for j, length in enumerate([] if period is None else period):
        if length:
            apart[..., j] = np.minimum(apart[..., j] % length, -apart[..., j] % length)
    return apart.max(axis=2) if metric == "chebyshev" else np.sqrt((apart**2).sum(axis=2))


def knn(x, k, y=None, **options):
    distances = np.sort(distance_matrix(x, x if y is None else y, **options), axis=1)
    return distances[:, np.asarray(k) - (y is not None)]


def volumes(x, k, y=None, **options):
    n, m = x.shape
    chebyshev = options.get("metric") == "chebyshev"
    ball = 2.0**m if chebyshev else np.pi ** (m / 2) / special.gamma(m / 2 + 1)
    return (n - 1 if y is None else len(y)) * ball * knn(x, k, y, **options) ** m


def power_integral(x, q, k, y=None, **options):
    factor = special.gamma(k) / special.gamma(k + 1 - q)
    return factor * np.mean(volumes(x, k, y, **options) ** (1 - q))


def renyi(x, q, k, y=None, **options):
    if q == 1:
        return np.log(volumes(x, k, y, **options)).mean() - special.digamma(k)
    return np.log(power_integral(x, q, k, y, **options)) / (1 - q)


def whiten(x):
    values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(x.T)))
    return (x - x.mean(axis=0)) @ vectors / np.sqrt(values)


def w_normal(x, k):
    return x.shape[1] / 2 * np.log(2 * np.pi * np.e) - renyi(whiten(x), 1, k)


def w_student(x, df, k):
    m = x.shape[1]
    q = 1 - 2 / (df + m)
    betas = special.betaln(q * (df + m) / 2 - m / 2, m / 2) - q * special.betaln(df / 2, m / 2)
    largest = betas / (1 - q) + m / 2 * np.log(np.pi * (df - 2)) - special.gammaln(m / 2)
    return largest - renyi(whiten(x), q, k)


def w_pearson2(x, eta, k):
    m = x.shape[1]
    q = 1 + 1 / eta
    betas = special.betaln(q * eta + 1, m / 2) - q * special.betaln(eta + 1, m / 2)
    largest = betas / (1 - q) + m / 2 * np.log(np.pi * (2 * eta + m + 2)) - special.gammaln(m / 2)
    return largest - renyi(whiten(x), q, k)
