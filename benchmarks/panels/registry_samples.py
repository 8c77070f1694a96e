"""Data from any entry of the registry, so that a new one is tested without a line being added."""

import warnings
from functools import cache

import numpy as np
from scipy import signal

import renyistats as rs
from renyistats.distributions.registry import FAMILIES
from renyistats.tests_hyp.result import outcome_of

PERSISTENCE = 0.5  # of the normal series behind serial rows
STEP = 0.25  # of rounded values, in standard deviations


def held(name):
    """What `compare_laws` would hold, such as the threshold of a generalised Pareto."""
    return dict(FAMILIES[name].usual_for(np.array([[0.5]])) or {})


@cache
def member(name):
    """The family's fit to whichever suits it best of a few tables inside the unit simplex."""
    rng = np.random.default_rng(0)
    tables = [
        rng.gamma(3, 1 / 60, (400, 2)),
        rng.dirichlet([3, 4, 5], 400)[:, :2],
        0.2 + rng.standard_t(5, (400, 2)) / 80,
    ]
    results = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rs.RenyiStatsWarning)
        for x in tables:
            try:
                results.append(rs.gof_test(x, name, n_resamples=19, rng=0, **held(name)))
            except ValueError:
                results.append(rs.gof_test(x[:, 0], name, n_resamples=19, rng=0, **held(name)))
    best = min(results, key=lambda each: (not np.isfinite(each.params).all(), each.statistic))
    return outcome_of(best).plan.distribution


def sample(name, rng, n, serial=False, rounded=False, persistence=PERSISTENCE):
    distribution = member(name)
    stack = distribution.draw(rng.spawn(1)[0], 1, n)
    if serial:
        columns = distribution.standardised(stack[0]).shape[1]
        stack = distribution.from_normal(autoregression(rng, n, columns, persistence)[None], rng)
    (x,) = distribution.to_data(stack)
    return to_steps(x) if rounded else x


def autoregression(rng, n, m, persistence=PERSISTENCE):
    """With a standard normal margin."""
    noise = rng.standard_normal((n + 50, m)) * np.sqrt(1 - persistence**2)
    return signal.lfilter([1], [1, -persistence], noise, axis=0)[50:]


def to_steps(x, share=STEP):
    """The middles of the intervals of a grid from 0, so that positive values stay positive."""
    step = share * x.std(axis=0)
    return (np.floor(x / step) + 0.5) * step
