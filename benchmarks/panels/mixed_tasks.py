"""Pairs of known mutual information and of known divergence, with labels, zeros and heavy tails.

Where there is no closed form, the truth is the mean log-ratio of the exact densities over a million
draws.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import special, stats

from benchmarks.panels.information_tasks import Task, dense, sparse, task

Rng = np.random.Generator
DRAWS = 1_000_000


def rng_for_truth() -> Rng:
    return np.random.default_rng(0)


def classes(centres: np.ndarray, idle: int = 0, df: float = np.inf) -> Task:
    """A label, and measurements about its centre."""
    noise = stats.t(df) if np.isfinite(df) else stats.norm()

    def draw(rng: Rng, n: int) -> tuple:
        label = rng.integers(len(centres), size=n)
        x = centres[label] + noise.rvs((n, centres.shape[1]), rng)
        return np.hstack([x, rng.normal(size=(n, idle))]), label.astype(str)

    x, label = draw(rng_for_truth(), DRAWS // 5)
    logs = np.array([noise.logpdf(x[:, : len(c)] - c).sum(axis=1) for c in centres])
    own = logs[label.astype(int), np.arange(len(x))]
    return Task(draw, float(np.mean(own - special.logsumexp(logs, 0)) + np.log(len(centres))))


def table(levels: int, agreement: float) -> Task:
    """Two labels, the second a copy of the first so often, and otherwise random."""

    def draw(rng: Rng, n: int) -> tuple:
        x, other = rng.integers(levels, size=(2, n))
        return x.astype(str), np.where(rng.random(n) < agreement, x, other)

    shares = (1 - agreement) / levels + agreement * np.eye(levels)[0]
    return Task(draw, float(np.log(levels) - stats.entropy(shares)))


def zeros(share: float, rho: float) -> Task:
    """Both are 0 together, and otherwise log-normal."""

    def draw(rng: Rng, n: int) -> tuple:
        z = np.exp(rng.multivariate_normal([0, 0], sparse(1, 1, rho), n))
        return tuple(z.T * (rng.random(n) > share))

    truth = stats.entropy([share, 1 - share]) - (1 - share) * np.log(1 - rho**2) / 2
    return Task(draw, float(truth))


def logistic(slopes: list[float]) -> Task:
    """True or false, from a measurement, a flag and a count, beside an idle label."""

    def features(rng: Rng, n: int) -> tuple[np.ndarray, np.ndarray]:
        z = np.column_stack([rng.normal(size=n), rng.random(n) < 0.3, rng.poisson(2, n) - 2])
        return z, special.expit(z @ slopes)

    def draw(rng: Rng, n: int) -> tuple:
        z, p = features(rng, n)
        return pd.DataFrame(z).assign(idle=rng.choice(list("abcdef"), n)), rng.random(n) < p

    p = features(rng_for_truth(), DRAWS)[1]
    return Task(draw, float(stats.bernoulli.entropy(p.mean()) - stats.entropy([p, 1 - p]).mean()))


def confounded(m: int, link: float, labels: int = 0) -> Task:
    """Both follow m measurements, or m labels, that are given."""

    def draw(rng: Rng, n: int) -> tuple:
        z = rng.integers(labels, size=(n, m)) if labels else rng.normal(size=(n, m))
        effect = (np.sin(3 * z) if labels else z).sum(axis=1)
        u, v = rng.normal(size=(2, n))
        return effect + u, effect + link * u + v, z.astype(str) if labels else z

    return Task(draw, float(np.log1p(link**2) / 2))


INFORMATION = {
    "tuned on": {
        "normal, independent": task(1, np.eye(2)),
        "normal, 0.3": task(1, sparse(1, 1, 0.3)),
        "normal, 0.9": task(1, sparse(1, 1, 0.9)),
        "normal, 3 + 3, independent": task(3, np.eye(6)),
        "normal, 3 + 3, dense": task(3, dense(3, 3)),
        "t3, 1 + 1": task(1, sparse(1, 1, 0.5), 3),
        "t3, 2 + 2": task(2, np.eye(4), 3),
        "t4, 3 + 3, two pairs": task(3, sparse(3, 3, 0.7, 0.4), 4),
        "three classes": classes(np.arange(3.0)[:, None]),
        "ten classes, idle columns": classes(rng_for_truth().normal(size=(10, 2)), 3),
        "20 labels, independent": table(20, 0),
        "20 labels, linked": table(20, 0.3),
        "40 labels, linked": table(40, 0.5),
        "zeros": zeros(0.4, 0.5),
        "logistic": logistic([1, 1, 0.5]),
        "given 3 measurements, none": confounded(3, 0),
        "given 1 measurement": confounded(1, 1),
        "given 2 labels, none": confounded(2, 0, 6),
        "given 2 labels": confounded(2, 0.7, 4),
    },
    "held out": {
        "normal, 0.99": task(1, sparse(1, 1, 0.99)),
        "normal, 1 + 5, weak": task(1, dense(1, 5, 0.15)),
        "normal, 2 + 4, three pairs": task(2, sparse(2, 4, 0.8, 0.3)),
        "Cauchy, 1 + 1": task(1, np.eye(2), 1),
        "t5, 2 + 3, dense": task(2, dense(2, 3, 0.6), 5),
        "two classes, t2 noise": classes(np.array([[0.0, 0], [1, 1]]), 1, 2),
        "five classes, all idle": classes(np.zeros((5, 1)), 4),
        "4 labels, linked": table(4, 0.15),
        "60 labels, linked": table(60, 0.65),
        "mostly zeros": zeros(0.85, 0),
        "logistic, weak": logistic([0.3, 0.5, 0.2]),
        "given 2 measurements": confounded(2, 0.5),
        "given 3 labels, none": confounded(3, 0, 5),
    },
}


def shifted(m: int, shift: float, scale: float = 1, df: float = np.inf) -> Task:
    f = stats.multivariate_t(np.zeros(m), df=df)
    g = stats.multivariate_t(shift * np.eye(m)[0], scale**2 * np.eye(m), df=df)
    rows = f.rvs(DRAWS, rng_for_truth())
    truth = float(np.mean(f.logpdf(rows) - g.logpdf(rows)))
    return Task(lambda rng, n: (f.rvs(n, rng), g.rvs(n, rng)), truth)


def batches(tilt: float, zeros_in_y: float, shift: float, levels: int = 5) -> Task:
    """A label, amounts with zeros, and two measurements, all independent."""
    shares: Callable = lambda t: special.softmax(t * np.cos(np.arange(levels)))  # noqa: E731

    def batch(rng: Rng, n: int, t: float, zero: float, mean: float) -> pd.DataFrame:
        amount = rng.gamma(2, size=n) * (rng.random(n) > zero)
        label = rng.choice(levels, n, p=shares(t)).astype(str)
        return pd.DataFrame(rng.normal([mean, 0], size=(n, 2))).assign(label=label, amount=amount)

    truth = stats.entropy(shares(0), shares(tilt)) + shift**2 / 2
    truth += stats.entropy([0.3, 0.7], [zeros_in_y, 1 - zeros_in_y])
    return Task(
        lambda rng, n: (batch(rng, n, 0, 0.3, 0), batch(rng, n, tilt, zeros_in_y, shift)),
        float(truth),
    )


DIVERGENCE = {
    "tuned on": {
        "normal, equal": shifted(1, 0),
        "normal, shift 0.3": shifted(1, 0.3),
        "normal, shift 2": shifted(1, 2),
        "normal, 3 columns, equal": shifted(3, 0),
        "normal, 3 columns, shift 1": shifted(3, 1),
        "normal, 3 columns, narrower": shifted(3, 0, 0.75),
        "t3, 2 columns, shift 1": shifted(2, 1, df=3),
        "t3, 4 columns, wider": shifted(4, 0, 1.5, 3),
        "mixed, equal": batches(0, 0.3, 0),
        "mixed, labels": batches(0.7, 0.3, 0),
        "mixed, all three": batches(0.7, 0.55, 0.7),
    },
    "held out": {
        "normal, 6 columns, shift 0.5": shifted(6, 0.5),
        "normal, 2 columns, wider": shifted(2, 0.5, 2),
        "Cauchy, shift 1": shifted(1, 1, df=1),
        "t5, 3 columns, equal": shifted(3, 0, df=5),
        "t4, 3 columns, shift 1.5": shifted(3, 1.5, df=4),
        "mixed, 30 labels, equal": batches(0, 0.3, 0, 30),
        "mixed, zeros": batches(0, 0.1, 0),
        "mixed, 12 labels and a shift": batches(0.5, 0.3, 1.2, 12),
    },
}
