"""What can be wrong with a model, in the modeller's words."""

from __future__ import annotations

import numpy as np

from ...._typing import Floats
from ...adaptive_scores import tail_scores
from ..base import Component, Statistic
from ..diagnostics import Check

# The weights follow how often each fault is met, and were not tuned.
# See benchmarks/simulations/fitted.py.
LEVEL = Component("level", "larger values", "smaller values", weight=2.0)
DISPERSION = Component("dispersion", "overdispersion", "underdispersion", weight=3.0)
ZEROS = Component("zeros", "too many zeros", "too few zeros", weight=1.0)
SKEW = Component("skewness", "skew to the right", "skew to the left", weight=1.0)
TAILS = Component("tails", "heavier tails", "lighter tails", weight=1.0)
DISTANCE = Component("distance", "non-normal quantile residuals", weight=1.5, catch_all=True)
FREQUENCIES = Component("frequencies", "lack of fit in the frequencies", catch_all=True)
CURVE = Component("curve", "nonlinearity", weight=4.0)
INTERACTION = Component("interaction", "an omitted interaction", weight=1.5)
LINK = Component("link", "a possibly misspecified link function", weight=1.0)
SPREAD = Component("spread", "heteroscedasticity", weight=1.5)
FAR_ROW = Component("farthest row", "outliers", weight=2.5, locates="rows")
EFFECTS = Component("random effects", "non-normal random effects", weight=2.0)
SLOPES = Component("random slopes", "a slope that varies between groups", weight=2.0)
GROUP_SPREADS = Component("group spreads", "unequal variances across groups", weight=1.5)
MEMORY = Component("autocorrelation", "autocorrelated residuals", weight=2.0)
CLUSTERING = Component("clustering", "volatility clustering", weight=2.0)

REACH = 4  # of z in a polynomial; a row beyond it is an outlier, and should not pass for a skew
_BEYOND_DOUBT = 9  # a score, which is about minus the log of a p-value
_BY_PRODUCT = 0.6  # of the clearest score


def without_by_products(statistic: Statistic, pool: Floats) -> dict[str, Check]:
    """One fault moves many components, so only those near the clearest are named."""
    scores = {}
    for component, column in zip(statistic.components, pool.T, strict=True):
        signs = (1, -1) if component.low else (1,)
        scores[component] = max(float(tail_scores(s * column, s * column[:1])[0]) for s in signs)
    if scores.get(DISPERSION, 0) > _BEYOND_DOUBT:  # then every higher power of z is wrong too
        scores |= {
            each: 0.0 for each in scores if each.name in (SKEW.name, TAILS.name, FAR_ROW.name)
        }
    clearest = np.max([score for each, score in scores.items() if not each.catch_all])
    return {
        each.name: Check(1.0) for each, score in scores.items() if score < _BY_PRODUCT * clearest
    }
