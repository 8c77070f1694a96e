"""Fitting the description of a series."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core.frames import centre_and_spread, squared_radii
from ...distributions.elliptical import Normal
from . import autoregression, slow_factor, volatility
from .levels import fit_levels, whitening
from .process import Factors, OwnVolatility, Series

_PARAMETER_DRAWS = 24  # enough to reach two standard errors on each side
# A series that has missed a long excursion looks less dependent, and is also the one most often
# rejected. So the parameter draws are moved up: by about half a standard error at 300 rows, and
# 0.4 in a long series. A very short one would lose too much power.
# See benchmarks/simulations/series.py.
_CAUTION_RISES, _CAUTION_FALLS, _LEAST_CAUTION = 500, 220, 0.4
_MOST_ROWS = 200_000  # the first so many tell all that a longer series would
_MOST_GAPS = 2  # times as many as rows. A series with more is closed up, as it has few whole pairs
_QUANTILES = 4097  # of the radius; a longer series interpolates between them


def describe(z: Floats, places: Ints | None = None, columns: Floats | None = None) -> Series:
    """`z` is roughly standardised and of full rank. `places` are its rows' places in time.

    `columns` are the user's, which may each have a volatility of their own.
    """
    n, places = len(z), _usable(places)
    normal = nearly_normal(z[:_MOST_ROWS])
    series = normal.T
    if places is not None:
        series = np.full((z.shape[1], places[len(normal) - 1] + 1), np.nan)
        series[:, places[: len(normal)]] = normal.T

    axes, fits = fit_levels(series, len(normal))
    offsets = _draw_scores() + min(
        max((_CAUTION_FALLS / n) ** 2, _LEAST_CAUTION), n / _CAUTION_RISES
    )
    factors = tuple(_factors(fit, offsets) for fit in fits)

    innovations = axes @ np.vstack([fit.innovations for fit in fits])
    sizes = (innovations**2).sum(axis=0)
    levels, own = np.sort(special.ndtr(offsets[:, 0])), None
    if columns is not None and columns.shape == z.shape and z.shape[1] > 1:
        own = _own_volatility(innovations, _nearest_axes(normal, columns[:_MOST_ROWS]), levels)
    present = ~np.isnan(sizes)
    sizes[present] = normal_squared_radii(sizes[present], z.shape[1])
    found = slow_factor.posterior(sizes[None], volatility.prior)
    return Series(n, places, axes, factors, *found.quantiles(levels), own)


def nearly_normal(z: Floats) -> Floats:
    """Ranks make it so whatever the margin, so the description learns nothing of the margin."""
    n, m = z.shape
    if m == 1:
        return special.ndtri((_ranks(z[:, 0]) + 0.5) / n)[:, None]
    for _ in range(2):  # the first pass lets the second see the covariance without its outliers
        z = z - np.median(z, axis=0)
        r2 = np.maximum(squared_radii(z), 1e-300)
        z = z * np.sqrt(normal_squared_radii(r2, m) / r2)[:, None]
        z = z - z.mean(axis=0)
        z = z @ whitening(z)
    return z


def _nearest_axes(normal: Floats, columns: Floats) -> Floats:
    """The orthogonal axes that are nearest to the columns, as the columns of a matrix."""
    centre, spread = centre_and_spread(columns)
    left, _, right = np.linalg.svd(normal.T @ np.arcsinh((columns - centre) / spread))
    return left @ right


def _own_volatility(innovations: Floats, axes: Floats, levels: Floats) -> OwnVolatility | None:
    """From each axis' share of a row's squared radius, which a common volatility leaves alone."""
    shares = (axes.T @ innovations) ** 2
    shares /= shares.sum(axis=0) + np.finfo(float).tiny
    present, m = ~np.isnan(shares[0]), len(shares)
    shares[:, present] = normal_squared_radii(shares[:, present].ravel(), 1).reshape(m, -1)
    found = slow_factor.posterior(shares, volatility.prior, m - 1).quantiles(
        levels
    )  # they sum to 1
    return OwnVolatility(axes, *found) if found[0].any() else None


def normal_squared_radii(r2: Floats, m: int) -> Floats:
    """The normal distribution's squared radii of the same ranks."""
    n = len(r2)
    scores = special.ndtri((np.arange(n) + 0.5) / n)
    knots = np.linspace(scores[0], scores[-1], min(n // 8 + 9, _QUANTILES))
    return np.interp(scores, knots, Normal(m).radial_ppf(special.ndtr(knots)))[_ranks(r2)]


def _ranks(values: Floats) -> Ints:
    """Ties go in a fixed shuffled order, since their order in time would look like a trend."""
    shuffle = np.random.default_rng(0).permutation(len(values))
    ranks = np.empty(len(values), dtype=int)
    ranks[shuffle[np.argsort(values[shuffle], kind="stable")]] = np.arange(len(values))
    return ranks


def _usable(places: Ints | None) -> Ints | None:
    if places is None:
        return None
    places = places - places[0]
    gaps = places[-1] + 1 - len(places)
    whole_pairs = np.mean(np.diff(places) == 1)
    return places if 0 < gaps <= _MOST_GAPS * len(places) and whole_pairs > 1 / 3 else None


def _draw_scores() -> Floats:
    """Evenly spread normal scores for each parameter, in fixed unrelated orders."""
    scores = special.ndtri((np.arange(_PARAMETER_DRAWS) + 0.5) / _PARAMETER_DRAWS)
    return np.random.default_rng(0).permuted(np.tile(scores, (32, 1)), axis=1).T


def _factors(fit: autoregression.BurgFit, offsets: Floats) -> Factors:
    """A short autoregression misses a slow drift under noise, but its innovations show it."""
    width = len(fit.innovations)
    partials = _drawn_partials(fit, offsets)
    found = slow_factor.posterior(fit.innovations)
    of_innovations, persistences = found.quantiles(special.ndtr(offsets[:, -2]))
    of_filter = np.prod((1 + fit.partials) / (1 - fit.partials))  # its gain for what is slow
    # A drift that is no slower than the autoregression is amplified only as much as noise is.
    gain = np.minimum(of_filter, (1 + persistences) / (1 - persistences))
    odds = gain * of_innovations / (1 - of_innovations)
    return Factors(width, partials, odds / (1 + odds), persistences)


def _drawn_partials(fit: autoregression.BurgFit, offsets: Floats) -> Floats:
    """Partial autocorrelations with their bias removed, spread by their standard errors."""
    partials = fit.partials
    errors = 1 / np.sqrt(fit.pairs * (1 - partials**2))  # of Fisher's transform
    moved = np.arctanh(fit.unbiased) + np.sign(partials) * offsets[:, : len(partials)] * errors
    return autoregression.within_bounds(np.tanh(moved))
