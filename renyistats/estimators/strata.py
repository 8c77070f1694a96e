"""Distributions with discrete parts: each combination of labels and point masses is a stratum.

A stratum has a probability, and a density for the columns that are measurements in it. This serves
what needs those densities: the entropies, and the divergences under a metric that the user chose.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from .._typing import Floats
from ..core.entropy import NORMAL_ENTROPY
from ..core.frames import centre_and_spread
from ..inputs import Sample, options
from ..inputs.categories import groups_of
from ..presentation import wording
from ..presentation.notes import warn
from .counting.divergence import of_orders
from .counting.measure import RowTerms
from .geometry import Setting
from .spectrum import check_convergence, spectrum

_ROWS_PER_COLUMN = 4  # a stratum with fewer, or with no more than 2k, counts by its share alone
_NO_OVERLAP_MARGIN = 1  # nats beyond log(n / k), the most that k of n rows resolve; a round choice
_UNSEEN = 0.5  # rows, for a stratum that one sample lacks
_AT_UNIT_SPREAD = NORMAL_ENTROPY - np.log(special.ndtri(0.75))  # the entropy of a normal


class Stratum(NamedTuple):
    shares: Floats  # of each sample
    subsamples: list[Sample]  # the measurements of each sample
    setting: Setting
    rough_entropy: float  # of measurements that are too few for neighbours

    def has_neighbours(self, k: int) -> bool:
        fewest = max(2 * k + 1, _ROWS_PER_COLUMN * self.subsamples[0].m)
        return all(
            each.m and (each.n >= fewest or self.shares[0] == 1) and each.n > k
            for each in self.subsamples
        )

    def entropy(self, k: int, q: Floats) -> Floats:
        if not self._replace(subsamples=self.subsamples[:1]).has_neighbours(k):
            return np.full(q.shape, self.rough_entropy)
        return spectrum(self.setting.log_volumes(self.subsamples[0], k), k, q)


def strata_of(setting: Setting, *samples: Sample) -> list[Stratum]:
    """Those that the first sample has."""
    if not any(sample.is_mixed for sample in samples):
        return [Stratum(np.ones(len(samples)), list(samples), setting, np.nan)]
    atoms = frozenset().union(*(sample.atoms for sample in samples))
    kinds = np.vstack([sample.kinds(atoms) for sample in samples])
    which, is_measured = groups_of(kinds)
    owners = np.split(which, np.cumsum([sample.n for sample in samples[:-1]], dtype=int))
    values = np.vstack([sample.values for sample in samples])
    spreads = [
        _spread(column[np.isnan(own)]) for column, own in zip(values.T, kinds.T, strict=True)
    ]

    strata = []
    for number in np.unique(owners[0]):
        columns = np.flatnonzero(is_measured[number]).tolist()
        subsamples = [
            s.part(owner == number).columns(columns)
            for s, owner in zip(samples, owners, strict=True)
        ]
        shares = np.array(
            [sub.total / whole.total for sub, whole in zip(subsamples, samples, strict=True)]
        )
        rough = sum(_AT_UNIT_SPREAD + np.log(spreads[j]) for j in columns)
        strata.append(
            Stratum(shares, subsamples, setting.for_columns(columns, samples[0].m), rough)
        )
    return strata


def own_spectrum(setting: Setting, sample: Sample, k: options.Order, q: Floats) -> Floats:
    check_convergence(q)
    return entropy(setting, sample, setting.order(k, sample, q), q)


def entropy(setting: Setting, x: Sample, k: int, q: Floats) -> Floats:
    """The digamma function in place of the logs of counts is Miller and Madow's correction. It
    is left out as far as it would take the labels above the entropy of equal shares.
    """
    strata = strata_of(setting, x)
    shares = np.array([each.shares[0] for each in strata])
    corrected = special.digamma(x.total) - special.digamma(shares * x.total)
    excess = max(shares @ corrected - np.log(len(strata)), 0)

    def term(each: Stratum) -> Floats:
        log_share = special.digamma(each.shares[0] * x.total) - special.digamma(x.total)
        return each.entropy(k, q) - log_share - excess

    return _combined(strata, 1 - q, term)


def divergence(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Floats:
    def term(each: Stratum) -> Floats:
        within: Floats = np.zeros(q.shape)
        if each.has_neighbours(k):
            (first, second), how = each.subsamples, each.setting
            log_ratio = how.log_volumes(second, k, at=first) - how.log_volumes(first, k)
            if log_ratio.mean() > np.log(second.n / k) + _NO_OVERLAP_MARGIN:
                warn(wording.little_overlap())
            within = of_orders(RowTerms(k, log_ratio, 0.0), q)
        return within + np.log(each.shares[0] / each.shares[1])

    return _combined(_all_seen(strata_of(setting, x, y), y), q - 1, term)


def cross_entropy(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Floats:
    """Of order q: ``log(E g(X) ** (q - 1)) / (1 - q)``."""

    def term(each: Stratum) -> Floats:
        if not each.has_neighbours(k) and len(strata) > 1:
            return each.entropy(k, q) - np.log(each.shares[1])
        log_v = each.setting.log_volumes(each.subsamples[1], k, at=each.subsamples[0])
        return spectrum(log_v, k, q) - np.log(each.shares[1])

    strata = _all_seen(strata_of(setting, x, y), y)
    return _combined(strata, 1 - q, term)


def _all_seen(strata: list[Stratum], y: Sample) -> list[Stratum]:
    unseen = sum(each.subsamples[0].n for each in strata if not each.shares[1])
    if unseen and strata[0].setting.metric != "auto":
        warn(wording.labels_unseen(int(unseen)))
    return [
        each._replace(shares=np.where(each.shares, each.shares, _UNSEEN / y.n)) for each in strata
    ]


def _combined(strata: list[Stratum], t: Floats, term: Callable[[Stratum], Floats]) -> Floats:
    """``log(mean(exp(t * term))) / t`` over the first sample's rows, smoothly through t = 0."""
    terms = np.stack([term(each) for each in strata], axis=-1)
    if len(strata) == 1:
        return terms[..., 0]
    shares = np.array([each.shares[0] for each in strata])
    peak = np.where(t > 0, terms.max(axis=-1), terms.min(axis=-1))
    t = np.where(t == 0, -np.finfo(float).eps, t)
    return peak + np.log1p(np.expm1(t[..., None] * (terms - peak[..., None])) @ shares) / t


def _spread(values: Floats) -> float:
    return float(centre_and_spread(values[:, None])[1][0]) if len(np.unique(values)) > 1 else 1.0
