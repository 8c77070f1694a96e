"""Volatility clustering: a common factor of the rows' sizes that changes slowly.

The factor is the mixing variable of a Student distribution, driven by a normal AR(1). So a
series has a known margin, and its largest values cluster most, as returns do. The
squared radii then have the spectrum of an AR(1) plus white noise.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._typing import Floats, Ints
from ...core.frames import transposed
from ...distributions.elliptical import Normal, Student
from ...distributions.elliptical.radial_maps import map_radii, radial_factors
from ...distributions.interpolation import Interpolant, from_normal_scores
from .autoregression import Autoregression

# The prior on the memory rises and falls as these powers of it, but rules nothing out.
_USUAL_MEMORY, _RISE, _FALL, _LEAST_WEIGHT = 55, 1.5, 6, 0.003
_DFS = np.geomspace(0.5, 1e5, 50)  # between which the df of a share is interpolated


class Volatility(NamedTuple):
    driver: Autoregression
    df: float  # of the Student t whose mixing variable it is

    @classmethod
    def by_draw(cls, shares: Floats, persistences: Floats, m: int) -> list[Volatility]:
        drivers = map(Autoregression.of, persistences[:, None])
        return list(map(cls, drivers, _mixing_df(shares, m).tolist()))

    def apply(
        self, series: Floats, rng: np.random.Generator, length: int, kept: Ints | slice
    ) -> None:
        """To normal series of shape (B, m, n), in place. Their margin stays normal.

        They are the `kept` times among `length`.
        """
        count, m, _ = series.shape
        series *= _factors(self.df)(self.driver.draw(rng, (count, 1, length))[..., kept])
        map_radii(Student(m, self.df), Normal(m), transposed(series))


def prior(shares: Floats, memories: Floats) -> Floats:
    """Weights that favour strong volatility with a memory of some tens of rows, as returns have.

    A few hundred rows cannot rule out a much slower volatility, under which any sample
    could pass for a heavy-tailed one. A flat prior therefore costs much power: 0.5
    against 0.85 for normal GARCH data under the null t5, in benchmarks/simulations/series.py.
    """
    ratios = memories / _USUAL_MEMORY
    of_memory = np.where(ratios < 1, ratios**_RISE, ratios**-_FALL)
    return np.sqrt(shares) * np.maximum(of_memory, _LEAST_WEIGHT)


def _mixing_df(shares: Floats, m: int) -> Floats:
    """The df of the Student t whose mixing variable explains each share of the variance."""
    found = np.exp(np.interp(shares, _shares_explained(m)[::-1], np.log(_DFS[::-1])))
    return np.where(shares > 0, found, np.inf)


@lru_cache(maxsize=256)
def _factors(df: float) -> Interpolant:
    """The table of what multiplies a normal row."""
    return from_normal_scores(lambda p: np.sqrt(df / 2 / special.gammainccinv(df / 2, p)))


@lru_cache(maxsize=64)
def _shares_explained(m: int) -> Floats:
    """For each of `_DFS`, by quadrature, once the radii have been made the normal's."""
    nodes, weights = special.roots_hermitenorm(15)
    probabilities, weights = special.ndtr(nodes), weights / weights.sum()
    normal, shares = Normal(m), []
    for df in _DFS:
        mixing = df / 2 / special.gammainccinv(df / 2, probabilities)
        r2 = np.outer(mixing, normal.radial_ppf(probabilities))
        r2 *= radial_factors(Student(m, df), normal, r2) ** 2
        shares.append(weights @ (r2 @ weights - m) ** 2 / (2 * m))
    return np.minimum.accumulate(shares)
