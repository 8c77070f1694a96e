"""The Rényi divergence of two prepared samples: by counts, and by flows where those do better."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from .._typing import Floats, Ints
from ..core.blas import single_threaded_blas
from ..inputs import Sample
from ..inputs.checks import has_full_rank
from ..inputs.options import uniform_draws
from ..presentation import wording
from ..presentation.notes import Note, warn
from . import ratios, strata
from .counting.coordinates import Coordinate, readings
from .counting.divergence import SharedBalls, spectrum_of
from .counting.measure import Bound, quiet_order
from .counting.projections import discriminants
from .counting.subsets import best_bound
from .geometry import Setting
from .theiler import Window
from .weights import log_tilt

_CLEARLY_APART = 4.0  # times the noise; nearer samples gain nothing from flows, and lose precision
_LARGEST_TIE = 0.05  # of the rows; a column with a commoner value has no density for a flow to fit
_ERRORS = 2.0  # by which counts must exceed flows that saw every column
_UNLIKELY = 1e-3  # the chance of a false finding, of copies or of new labels
_NO_OVERLAP_MARGIN = 1  # nats below log(n / k), the most that k of n rows resolve; a round choice
_FAR_APART = 1.5  # nats at the median row; any sample resolves so much


def divergence(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Floats:
    if not setting.normalises:
        return strata.divergence(setting, x, y, k, q)
    return spectrum_of(compared(setting, x, y, k, q), q, x.weights)


@single_threaded_blas
def compared(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> Bound:
    """Kullback and Leibler's divergence, from balls that suit the orders `q` too."""
    measure = _measure_for(setting, x, y, k, q)
    distinct, rows = _without_shared_rows(x.recorded, y.recorded)
    pooled = replace(x, values=distinct, recorded=distinct)
    columns = [[each.part(rows) for each in own] for own in readings(pooled, 0, setting.seed)]
    if not columns:
        raise ValueError("x and y are constant, and equal")
    effective_size = (x.n + y.n) / (max(x.window, y.window) + 1)
    size = measure.size * effective_size / (x.n + y.n)
    projections = partial(discriminants, n_first=x.n, effective_size=effective_size, size=size)
    found = best_bound(measure, columns, [[each] for own in columns for each in own], projections)

    if found.value > _CLEARLY_APART * found.noise:
        measured = _with_a_density(pooled, rows, x.n, setting.seed)
        if measured.size:
            first, second = (
                replace(sample, values=values)
                for sample, values in zip((x, y), np.split(measured, [x.n]), strict=True)
            )
            refined = ratios.by_flows(measure, first, second, k)
            allowed = _ERRORS * found.se if measured.shape[1] == len(columns) else 0.0
            if refined.value > max(found.value - allowed, _ERRORS * refined.noise):
                found = refined
    doubts = _new_labels(x, columns)
    resolved = max(np.log(min(x.n, y.n) / k) - _NO_OVERLAP_MARGIN, _FAR_APART)
    if np.median(found.terms[0][1].values) > resolved:
        doubts.append(wording.little_overlap())
    return found._replace(is_open=bool(list(map(warn, doubts))))


def _measure_for(setting: Setting, x: Sample, y: Sample, k: int, q: Floats) -> SharedBalls:
    """A ball reaches so many rows of both samples, so half the order blurs about as much as k."""
    half, size = (k + 1) // 2, 1 / (1 / x.n + 1 / y.n)
    has_copies = x.weights is not None or y.weights is not None
    return SharedBalls(
        fine=half if half > q.max() - 1 else k,
        coarse=quiet_order(size / 2, min(x.n, y.n)) if setting.chooses_k else 0,
        size=size,
        is_series=bool(x.window or y.window),
        weights=x.weights,
        n_first=x.n,
        threads=setting.threads(x),
        windows=(Window.of(x), Window.of(y)),
        tilt=np.zeros(x.n) + log_tilt(x) - log_tilt(y, at=x) if has_copies else None,
    )


def _without_shared_rows(x: Floats, y: Floats) -> tuple[Floats, Ints]:
    """The pooled rows, with those that are in both samples once, and the places of all among them.

    Equal rows are the same observation if they fall on the two sides more often than ties would.
    """
    rows = np.vstack([x, y])
    if np.array_equal(x, y):
        return x, np.tile(np.arange(len(x)), 2)
    if not np.isin(x[:, 0], y[:, 0]).any():
        return rows, np.arange(len(rows))
    _, first, which, counts = np.unique(
        rows, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    which, share = which.ravel(), len(x) / len(rows)
    is_shared = (counts == 2) & (np.bincount(which[: len(x)], minlength=len(counts)) == 1)
    chance = special.bdtrc(is_shared.sum() - 1, np.sum(counts == 2), 2 * share * (1 - share))
    if not is_shared.any() or chance > _UNLIKELY:
        return rows, np.arange(len(rows))
    sources = np.where(is_shared[which], first[which], np.arange(len(rows)))
    kept, places = np.unique(sources, return_inverse=True)
    return rows[kept], places


def _with_a_density(pooled: Sample, rows: Ints, n_first: int, seed: int) -> Floats:
    """The measurements, with each tie jittered up to half-way to the next values.

    The same intervals serve both samples, so that changes no divergence.
    """
    found, rng = [np.empty((len(rows), 0))], np.random.default_rng(seed)
    for j, column in enumerate(pooled.recorded.T):
        values, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        if j not in pooled.labelled and counts.max() <= max(_LARGEST_TIE * pooled.n, 1):
            places = codes + (counts[codes] > 1) * (uniform_draws(rng, pooled.n) - 0.5)
            ends = 2 * values[[0, -1]] - values[[1, -2]]
            knots = np.concatenate([ends[:1], values, ends[1:]])
            found.append(np.interp(places, np.arange(-1, len(values) + 1), knots)[rows, None])
    measured = np.hstack(found)
    return measured if all(map(has_full_rank, np.split(measured, [n_first]))) else found[0]


def _new_labels(x: Sample, columns: list[list[Coordinate]]) -> list[Note]:
    """Those that y lacks, though a random division of the rows would have given it some."""
    found = {}
    for own in columns:
        if (labels := own[-1].labels) is not None:
            counts = np.bincount(labels)
            is_new = np.bincount(labels[x.n :], minlength=len(counts)) == 0
            is_new &= (x.n / len(labels)) ** counts * len(counts) * len(columns) < _UNLIKELY
            if is_new.any():
                found[x.names[own[0].column]] = int(counts[is_new].sum())
    return [wording.new_labels(tuple(found.items()))] if found else []
