"""Checking what the components of a permutation test seem to show.

A permutation p-value says only that the null hypothesis is false. Each check here
asks one narrower question, with standard errors from the data themselves, so that
its answer holds whatever else differs.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy import special

from ..._typing import Floats
from ..statistics import Check

_MOST_COLUMNS = (
    30  # of a block, for checks on pairs of them; more would take too long to say little
)
_FEWEST_FOR_CORRELATIONS = 15  # rows; with fewer, their standard errors are too unsteady
_CLEAR = 0.01  # a p-value
_MOST_ROWS = 20_000  # evenly spaced; what so many cannot confirm is not worth stating


def check_differences(x: Floats, y: Floats) -> dict[str, Check]:
    """Between two samples, in their own units."""
    varying = np.ptp(np.vstack([x, y]), axis=0) > 0
    if not varying.any():
        return {}
    x, y = x[:, varying], y[:, varying]
    shift = _welch(*np.split(_normal_scores(np.vstack([x, y])), [len(x)]))

    # Spreads are compared about each sample's own centre, on ranks so that outliers cannot rule.
    distances = np.vstack([np.abs(sample - np.median(sample, axis=0)) for sample in (x, y)])
    sizes = _half_normal_scores(distances)
    overall = sizes.mean(axis=1, keepdims=True)
    (spread,) = _welch(*np.split(overall, [len(x)]))
    more_or_less = "more" if spread > 0 else "less"
    checks = {
        "location": Check(_any_of(shift)),
        "spread": Check(_any_of(spread), f"{more_or_less} spread in x than in y"),
    }
    if min(len(x), len(y)) < _FEWEST_FOR_CORRELATIONS:
        checks["correlation"] = Check(1.0)
    elif x.shape[1] > 1:
        proportions = _welch(*np.split(sizes - overall, [len(x)]))
        correlations = _welch(*(_correlation_terms(sample) for sample in (x, y)))
        checks["correlation"] = Check(_any_of(np.append(proportions, correlations)))
    return checks


def difference_in_words(x: Floats, y: Floats) -> str:
    """How one column differs between two samples: a phrase to follow its name."""
    return clear_differences(x, y) or "differs in shape between x and y"


def clear_differences(x: Floats, y: Floats) -> str:
    """The same, of location and spread alone. It is empty if neither is clear."""
    if min(len(x), len(y)) < 2 or not np.ptp(np.append(x, y)):
        return ""
    checks, phrases = check_differences(x[:, None], y[:, None]), []
    if checks["location"].pvalue < _CLEAR:
        higher = _shares(np.append(x, y)[:, None])[: len(x)].mean() > 0.5
        phrases.append("is higher in x" if higher else "is lower in x")
    if checks["spread"].pvalue < _CLEAR:
        phrases.append(f"has {checks['spread'].departure}".removesuffix(" than in y"))
    return " and ".join(phrases)


def dependence_in_words(u: Floats, v: Floats, other: str) -> str:
    """How the scores u depend on the scores v of the column named `other`."""
    checks = check_dependence([u[:, None], v[:, None]])
    clearest = min(checks, key=lambda name: checks[name].pvalue)
    if clearest == "trend":
        return f"{'rises' if u @ v > 0 else 'falls'} with {other}"
    if clearest == "spreads":
        return f"has a spread that varies with that of {other}"
    return f"is related to {other}, but not by a trend alone"


def check_dependence(blocks: list[Floats]) -> dict[str, Check]:
    """Between blocks of whitened normal scores."""
    stride = len(blocks[0]) // _MOST_ROWS + 1
    blocks = [block[::stride, :_MOST_COLUMNS] for block in blocks[:_MOST_COLUMNS]]
    trends, curves, spreads = [], [], []
    for u, v in itertools.combinations(blocks, 2):
        trends.append(_associations(u, v))
        ways = [_beyond_a_trend(u, v), _beyond_a_trend(v, u)]
        curves += [curve for curve, _ in ways]
        one_way, other_way = ways[0][1], ways[1][1].T
        # Each spread must tell of the other once the other's level has been allowed for.
        spreads.append(np.where(np.abs(one_way) < np.abs(other_way), one_way, other_way))
    trend, curvature, spread = (
        np.concatenate([each.ravel() for each in found]) for found in (trends, curves, spreads)
    )
    checks = {"trend": Check(_any_of(trend)), "curvature": Check(_any_of(curvature))}
    if _any_of(curvature) < _CLEAR:  # on ranks, a bend alone makes the spreads seem related
        return checks | {"spreads": Check(1.0)}
    together = spread[np.abs(spread).argmax()] >= 0
    departure = None if together else "inversely related spreads"
    return checks | {"spreads": Check(_any_of(spread), departure)}


def _beyond_a_trend(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    """Scores for a bend in v or a spread that follows u, and for a spread that follows |u|."""
    ones = np.ones((len(u), 1))
    bend = _associations(np.abs(u), _residuals(v, np.hstack([ones, u, np.tanh(u)])))
    spread = np.abs(_residuals(v, np.hstack([ones, u, np.tanh(u), np.abs(u)])))
    return np.append(bend, _associations(u, spread)), _associations(np.abs(u), spread)


def _residuals(v: Floats, regressors: Floats) -> Floats:
    return v - regressors @ np.linalg.lstsq(regressors, v, rcond=None)[0]


def _associations(u: Floats, v: Floats) -> Floats:
    """Each covariance of a column of u with one of v, in its own standard errors."""
    u, v = u - u.mean(axis=0), v - v.mean(axis=0)
    return _ratio(u.T @ v, np.sqrt((u * u).T @ (v * v)))


def _correlation_terms(sample: Floats) -> Floats:
    """For each pair of columns, terms with the mean and the variance of their rank correlation."""
    z = _normal_scores(sample[:: len(sample) // _MOST_ROWS + 1, :_MOST_COLUMNS])
    z = _ratio(z, z.std(axis=0))
    first, second = (z[:, columns] for columns in np.triu_indices(z.shape[1], 1))
    products = first * second
    return products - products.mean(axis=0) * ((first**2 + second**2) / 2 - 1)


def _welch(x: Floats, y: Floats) -> Floats:
    """Welch's test of each column, as a normal score."""
    of_x, of_y = (each.var(axis=0, ddof=1) / len(each) for each in (x, y))
    t = _ratio(x.mean(axis=0) - y.mean(axis=0), np.sqrt(of_x + of_y))
    df = _ratio((of_x + of_y) ** 2, of_x**2 / (len(x) - 1) + of_y**2 / (len(y) - 1))
    tail = np.maximum(special.stdtr(np.maximum(df, 1), -np.abs(t)), 1e-300)
    return -np.sign(t) * special.ndtri(tail)


def _any_of(scores: Floats) -> float:
    """A p-value for "all these normal scores have mean 0", by Simes's rule."""
    pvalues = np.sort(2 * special.ndtr(-np.abs(scores)), axis=None)
    return float(np.min(pvalues * len(pvalues) / np.arange(1, len(pvalues) + 1)))


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.maximum(below, 1e-100)


def _shares(x: Floats) -> Floats:
    """The mid-rank of each value in its column, as a share of the rows."""
    ordered = np.sort(x, axis=0)
    ranks = [
        np.searchsorted(sorted_column, column) + np.searchsorted(sorted_column, column, "right")
        for sorted_column, column in zip(ordered.T, x.T, strict=True)
    ]
    return np.transpose(ranks) / (2 * len(x))


def _normal_scores(x: Floats) -> Floats:
    return special.ndtri(_shares(x))


def _half_normal_scores(x: Floats) -> Floats:
    """Of distances from a centre, as in the test of Fligner and Killeen."""
    return special.ndtri((1 + _shares(x)) / 2)
