"""The components of the elliptical statistic, and which of them a test has."""

from __future__ import annotations

from collections.abc import Mapping

from ....core import moments, neighbours
from ..base import Component
from ..entropy import entropy_components

LEADING_DIRECTIONS = 2
LEADING_ORDER = 5  # between the two default orders, as there is only one

# No affine map changes these.
RADII = Component("radii", "lack of fit in the Mahalanobis distances", catch_all=True)
TAILS = Component("tails", "heavier tails", "lighter tails")
SKEWNESS = Component("skewness", "skew")
ANISOTROPY = Component("anisotropy", "non-elliptical contours")

# These are tied to the columns, or to the principal axes.
_MARGINAL = "lack of fit in the marginal distributions"
(LEADING_ENTROPY,) = entropy_components((LEADING_ORDER,), 1.0, "leading entropy")
WORST = Component("worst column", _MARGINAL, catch_all=True, locates="columns")
FLATTEST = Component("flattest column", _MARGINAL, catch_all=True, locates="columns")
ALL_COLUMNS = Component("all columns", _MARGINAL, catch_all=True)
SEMIVARIANCES = Component("semivariances", "skew")
LEADING = Component("leading directions", "lack of fit along a leading direction", catch_all=True)
AXES = Component("axes", "non-elliptical contours", "non-elliptical contours")
DRIFT = Component("centre drift", "skew")
FAR_ROW = Component("farthest row", "an outlier", catch_all=True, locates="rows")

_IN_ORDER = (
    *(LEADING_ENTROPY, RADII, TAILS, SKEWNESS, ANISOTROPY),
    *(WORST, FLATTEST, ALL_COLUMNS, SEMIVARIANCES, LEADING, AXES, DRIFT, FAR_ROW),
)
_FOR_SEVERAL_COLUMNS = (ANISOTROPY, ALL_COLUMNS, SEMIVARIANCES, LEADING, AXES, DRIFT)

# Of method="invariant", for every family. They are released, and never change.
INVARIANT_WEIGHTS = {"entropy": 1.2, "radii": 0.3, "tails": 1.0, "skewness": 2.0, "anisotropy": 1.0}


def weighted(weights: Mapping[str, float], ks: tuple[int, ...], n: int, m: int) -> list[Component]:
    """Those that have a weight, and that mean something for `n` rows of `m` columns."""
    left_out = set(_FOR_SEVERAL_COLUMNS) if m == 1 else set()
    if m > moments.MAX_ANISOTROPY_DIMENSION:
        left_out.add(ANISOTROPY)
    if not neighbours.is_slow_to_test(n, m):
        left_out.add(LEADING_ENTROPY)
    others = [
        component._replace(weight=weight)
        for component in _IN_ORDER
        if (weight := weights.get(component.name.partition(",")[0])) and component not in left_out
    ]
    return [*entropy_components(ks, weights["entropy"]), *others]
