"""A mixture of normal distributions, for data that no single flow takes near the normal.

It plays the role of a flow: a ball's probability under the mixture, over the density at its
centre, stands in for its volume. The neighbours still measure what the mixture has missed.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Bools, Floats
from ...core import count_within, entropy, knn_distances
from .scaling import scalings

_MOST_ROWS, _MOST_ROWS_LINKED = 4000, 1000  # for the fit, and for the clusters that start it
_COUNTS = (2, 3, 4, 6, 8, 11, 16, 22, 32, 45, 64)
_ROWS_PER_COMPONENT = 5
_FEWEST_IN_A_COMPONENT = 3
_COST_DIGITS = 6
_PATIENCE = 2  # larger mixtures that may fail to gain before the search ends
_STEPS, _LAST_STEPS = 8, 25  # of the EM algorithm
_PRIOR_ROWS = 1.0  # each covariance is shrunk towards the pooled one, as if by so many rows
_DRAWS_PER_ROW, _MOST_DRAWS, _FEWEST_DRAWS_PER_ROW = 16, 400_000, 3
_ROWS_AT_ONCE = 4096
# Each parameter lifts the density at the sample's own rows by half a nat in all. The neighbours
# undo part of that; this much was left on the clusters and rings in
# benchmarks/panels/hard_panel.py.
_OVERFIT = 0.28

_Components = tuple[Floats, Floats, Floats, float]  # the last four fields of a `Mixture`


class Mixture(NamedTuple):
    """Of the points ``(x - centre) @ matrix``."""

    centre: Floats
    matrix: Floats
    shares: Floats
    means: Floats
    roots: Floats  # of the covariances
    parameters: float

    def cost(self, x: Floats) -> float:
        """Akaike's estimate of its cross entropy."""
        return float(self.parameters / len(x) - self.log_density(x).mean())

    def log_density(self, x: Floats) -> Floats:
        z = (x - self.centre) @ self.matrix
        chunks = np.array_split(z, len(z) // _ROWS_AT_ONCE + 1)
        found = [_responsibilities(_log_joint(_monomials(each), *self[2:5]))[1] for each in chunks]
        return np.concatenate(found) + np.linalg.slogdet(self.matrix)[1]

    def log_volumes(self, x: Floats, ks: list[int], threads: int) -> Floats:
        """``log u`` at the sample's own rows. A ball's probability is found by counting draws."""
        n = len(x)
        z = self.to_even(x)
        count = max(min(_DRAWS_PER_ROW * n, _MOST_DRAWS), _FEWEST_DRAWS_PER_ROW * n)
        pooled = np.vstack([z, self._draws(count) @ self.whitening])
        log_density, found = self.log_density(x), []
        for k, radii in zip(
            ks, entropy.resolved(knn_distances(z, ks, None, threads)).T, strict=True
        ):
            inside = count_within(pooled, np.append(radii, np.zeros(count)), threads)[:n]
            drawn = np.maximum(inside - (k - 1), 0)
            found.append(special.digamma(drawn + 1) + np.log((n - 1) / count) - log_density)
        return np.array(found) + _OVERFIT * self.parameters / n

    def has_support(self, x: Floats) -> Bools:
        """Whether each row's component has enough other rows not to be fitted to that one."""
        is_tied = (self.roots == self.roots[0]).all()
        fewest = _FEWEST_IN_A_COMPONENT if is_tied else x.shape[1] + _FEWEST_IN_A_COMPONENT / 2
        z = np.array_split((x - self.centre) @ self.matrix, len(x) // _ROWS_AT_ONCE + 1)
        labels = np.hstack([_log_joint(_monomials(each), *self[2:5]).argmax(axis=0) for each in z])
        return np.bincount(labels)[labels] >= fewest

    def to_even(self, x: Floats) -> Floats:
        """In coordinates where the components are round on average."""
        return (x - self.centre) @ self.matrix @ self.whitening

    @property
    def whitening(self) -> Floats:
        within = np.einsum("k,kij,klj->il", self.shares, self.roots, self.roots)
        return np.linalg.inv(np.linalg.cholesky(within)).T

    def _draws(self, count: int) -> Floats:
        """The seed is fixed, so that an estimate repeats."""
        noise = np.random.default_rng(0).standard_normal((count, len(self.centre)))
        ends = np.round(np.cumsum(self.shares)[:-1] * count).astype(int)
        components = zip(self.means, self.roots, np.split(noise, ends), strict=True)
        return np.vstack([mean + normal @ root.T for mean, root, normal in components])


def fit_mixture(x: Floats) -> Mixture:
    """The best by Akaike's criterion, over the number of components and tied or free covariance."""
    x = x[:: len(x) // _MOST_ROWS + 1]
    centre, matrices = scalings(x)

    def cost(fit: Mixture) -> float:  # rounded, or the units would choose between two equal fits
        return round(fit.cost(x), _COST_DIGITS)

    best = min((_from_clusters(x, centre, each) for each in matrices), key=cost)
    # The components show the scales better than the search did. Rescaled further that way, the
    # clusters no longer split along uninformative directions.
    _, sizes, axes = np.linalg.svd(best.to_even(x) - best.to_even(x).mean(axis=0), False)
    further = best.matrix @ best.whitening @ axes.T * np.sqrt(sizes / sizes[-1])
    return min(best, _from_clusters(x, centre, further), key=cost)


def _from_clusters(x: Floats, centre: Floats, matrix: Floats) -> Mixture:
    """Each mixture starts from Ward's clusters in these coordinates."""
    from scipy.cluster import hierarchy

    z = (x - centre) @ matrix
    linked = z[:: len(z) // (_MOST_ROWS_LINKED + 1) + 1]
    tree = hierarchy.ward(linked)
    most = min(len(z) // _ROWS_PER_COMPONENT, _COUNTS[-1], len(linked) - 1)
    heights = tree[::-1, 2][:most]
    natural = int(np.argmax(heights[:-1] / heights[1:])) + 2  # where the clusters separate best

    terms, linked_terms = _monomials(z), _monomials(linked)
    floor = 1e-10 * np.diag(z.var(axis=0))  # above the rounding error of a scatter matrix
    log_det = np.linalg.slogdet(matrix)[1]

    @cache
    def memberships(count: int) -> Floats:
        labels = hierarchy.fcluster(tree, count, "maxclust") - 1
        return np.eye(labels.max() + 1)[:, labels]

    def improved(fit: _Components, tied: bool, steps: int) -> _Components:
        for _ in range(steps):
            fit = _maximised(terms, _responsibilities(_log_joint(terms, *fit[:3]))[0], tied, floor)
        return fit

    @cache
    def fitted(count: int, tied: bool) -> tuple[float, _Components, bool]:
        fit = improved(_maximised(linked_terms, memberships(count), tied, floor), tied, _STEPS)
        likelihood = _responsibilities(_log_joint(terms, *fit[:3]))[1].mean() + log_det
        return round(fit[3] / len(z) - likelihood, _COST_DIGITS), fit, tied

    found = []
    for tied in (True, False):
        costs = []
        for count in (each for each in _COUNTS if each <= most):
            found.append(fitted(count, tied))
            costs.append(found[-1][0])
            # With one covariance nothing is gained until every cluster has a component of its own.
            if not tied and count > natural and len(costs) - 1 - np.argmin(costs) >= _PATIENCE:
                break
        found.append(fitted(natural, tied))
    _, best, tied = min(found, key=lambda each: each[0])
    return Mixture(centre, matrix, *improved(best, tied, _LAST_STEPS))


def _maximised(terms: Floats, weights: Floats, tied: bool, floor: Floats) -> _Components:
    """The shares, means and roots, and the number of parameters. `weights` has a row for each."""
    n, m = terms.shape[1], len(floor)
    sums = weights @ terms.T
    sums = sums[sums[:, 0] > 0.5]
    sizes = sums[:, 0]
    means = sums[:, 1 : m + 1] / sizes[:, None]
    scatter = sums[:, m + 1 :].reshape(-1, m, m) - sums[:, 1 : m + 1, None] * means[:, None, :]
    parameters = len(sizes) * (m + 1) + m * (m + 1) / 2
    pooled = scatter.sum(axis=0) / (n - len(sizes)) + floor
    if tied:
        roots = np.linalg.cholesky(pooled)[None].repeat(len(sizes), axis=0)
    else:
        # The prior has the pooled shape and the component's own size, as sizes may differ hugely.
        own = np.einsum("ij,kji->k", np.linalg.inv(pooled), scatter) / m / sizes
        prior = (
            _PRIOR_ROWS * np.where(sizes > m + 1, own, np.maximum(own, 1))[:, None, None] * pooled
        )
        roots = np.linalg.cholesky((scatter + prior) / (sizes[:, None, None] + _PRIOR_ROWS) + floor)
        parameters += (len(sizes) - 1) * m * (m + 1) / 2
        parameters *= 1 + (m + 2) * len(sizes) / n  # Akaike's count is low for small components
    return sizes / sizes.sum(), means, roots, parameters


def _monomials(z: Floats) -> Floats:
    """1, the columns and their products, a row for each. Both steps of EM are linear in them."""
    return np.vstack([np.ones(len(z)), z.T, (z.T[:, None] * z.T).reshape(-1, len(z))])


def _log_joint(terms: Floats, shares: Floats, means: Floats, roots: Floats) -> Floats:
    """By component and row."""
    inverses = np.linalg.inv(roots)
    precisions = inverses.swapaxes(1, 2) @ inverses
    linear = np.einsum("kij,kj->ki", precisions, means)
    constants = np.log(shares) - np.log(np.einsum("kii->ki", roots)).sum(axis=1)
    constants -= ((linear * means).sum(axis=1) + means.shape[1] * np.log(2 * np.pi)) / 2
    quadratic = -precisions.reshape(len(shares), -1) / 2
    return np.concatenate([constants[:, None], linear, quadratic], axis=1) @ terms


def _responsibilities(log_joint: Floats) -> tuple[Floats, Floats]:
    """The posterior probability of each component for each row, and the row's log-density."""
    peak = log_joint.max(axis=0)
    weights = np.exp(np.maximum(log_joint - peak, -50))  # less would be slow, and adds nothing
    totals = weights.sum(axis=0)
    return weights * (1 / totals), peak + np.log(totals)
