"""How the rows of a series depend on each other, and new series that do so in the same way."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.frames import transposed
from ...distributions.laws import Law, Normal, Student
from . import volatility
from .autoregression import Autoregression
from .margins import with_radii

_VALUES_AT_ONCE = 4096  # from one version, or the calls would cost more than the arithmetic
_FEWEST_VERSIONS = 6  # in one stack, so that a short simulation still spans them
_MOST_LAGS = 20_000  # ten times the longest memory that is ever fitted to the volatility


def central(by_version: np.ndarray) -> np.ndarray:
    """The best guess. The versions lean to the more dependent side, so it is below their median."""
    return np.quantile(by_version, 1 / 3, axis=0)


class Factors(NamedTuple):
    """Directions that share one autoregression and one slow drift. Each version has its row."""

    width: int
    partials: np.ndarray
    drift_shares: np.ndarray  # of the variance
    drift_persistences: np.ndarray


class _Levels(NamedTuple):
    """One version of `Factors`."""

    quick: Autoregression
    drift: Autoregression
    share: float

    @classmethod
    def versions(cls, factors: Factors) -> list[_Levels]:
        quick = map(Autoregression.of, factors.partials)
        drifts = map(Autoregression.of, factors.drift_persistences[:, None])
        return list(map(cls, quick, drifts, factors.drift_shares))

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
        series = self.quick.draw(rng, shape)
        if self.share:
            series *= np.sqrt(1 - self.share)
            series += np.sqrt(self.share) * self.drift.draw(rng, shape)
        return series

    def correlations(self, lags: np.ndarray) -> np.ndarray:
        of_drift = self.drift.coefficients[0] ** lags
        return (1 - self.share) * self.quick.correlations(len(lags)) + self.share * of_drift


class Inflation(NamedTuple):
    """How many times larger than for independent rows the variances of means are, by version."""

    levels: np.ndarray  # along each axis, which adds a last axis
    products: np.ndarray  # of products of levels, along the most persistent axis
    sizes: np.ndarray  # of the squared radii


@dataclass(frozen=True, eq=False)
class Dependence:
    """Independent normal series along orthogonal axes, times one volatility.

    A series tells only roughly how persistent it is. So there are several versions
    of the parameters, spread as widely as the data leave them open, and the
    replicates are shared among them.
    """

    n: int
    places: np.ndarray | None  # of the rows in time, if there are gaps between them
    axes: np.ndarray  # as columns, in the order of the factors
    factors: tuple[Factors, ...]
    shares: np.ndarray  # of the variance of the squared radii that is volatility, by version
    persistences: np.ndarray  # of the volatility, by version

    @property
    def m(self) -> int:
        return len(self.axes)

    def draw(self, law: Law, rng: np.random.Generator, count: int) -> np.ndarray:
        """A stack of `count` series whose margin is the spherical `law`."""
        stack = transposed(np.empty((count, self.m, self.n)))
        parts = int(np.clip(stack.size // _VALUES_AT_ONCE, min(_FEWEST_VERSIONS, count), count))
        # Evenly spaced versions from a random start, as they are in the order of their volatility.
        versions = (np.arange(parts) + rng.random()) / parts * len(self.shares)
        for version, part in zip(versions.astype(int), np.array_split(stack, parts), strict=True):
            part[:] = self._draw_version(version, law, rng, len(part))
        return stack

    def cautious(self) -> Dependence:
        """The more dependent half of the versions, for the interval of a shape or an entropy.

        A sample that has missed a burst shows both lighter tails and less dependence
        than its source has. So the estimate errs most just where its error looks least.
        """
        upper, factors = slice(len(self.shares) // 2, None), []
        for width, partials, shares, persistences in self.factors:
            kept = np.argsort(np.abs(partials[:, :1]).sum(axis=1), kind="stable")[upper]
            factors.append(Factors(width, partials[kept], shares[kept], persistences[kept]))
        return replace(
            self,
            factors=tuple(factors),
            shares=self.shares[upper],
            persistences=self.persistences[upper],
        )

    def shortened(self, n: int) -> Dependence:
        """The same for the first `n` rows."""
        places = None if self.places is None else self.places[:n]
        return self if n >= self.n else replace(self, n=n, places=places)

    @cached_property
    def inflation(self) -> Inflation:
        return self.weighted_sums(1 - self.lags / self._length)

    def weighted_sums(self, weights: np.ndarray) -> Inflation:
        """One plus twice the sum of the autocorrelations, with these weights on their lags."""
        lags, weights = self.lags, 2 * weights * self.n / self._length  # gaps hide some pairs
        widths = [factors.width for factors in self.factors]
        levels, products, sizes = [], [], []
        for version, filters in enumerate(self._filters):
            of_levels = np.array([each.correlations(lags) for each in filters])
            of_products = of_levels**2 @ weights
            share = self.shares[version]
            of_volatility = self.persistences[version] ** lags @ weights
            levels.append(np.repeat(of_levels @ weights, widths))
            products.append(of_products.max())
            sizes.append(
                share * of_volatility + (1 - share) * np.average(of_products, None, widths)
            )
        return Inflation(1 + np.array(levels), 1 + np.array(products), 1 + np.array(sizes))

    @property
    def worth(self) -> float:
        """About how many independent rows the series is worth."""
        levels, products, sizes = self.inflation
        return self.n / float(central(np.max([levels.max(axis=1), products, sizes], axis=0)))

    @property
    def _length(self) -> int:
        return self.n if self.places is None else int(self.places[-1]) + 1

    @property
    def lags(self) -> np.ndarray:
        return np.arange(1, min(self._length, _MOST_LAGS))

    @cached_property
    def _filters(self) -> list[tuple[_Levels, ...]]:
        return list(zip(*map(_Levels.versions, self.factors), strict=True))

    @cached_property
    def _volatilities(self) -> list[tuple[Autoregression, float]]:
        dfs = volatility.mixing_df(self.shares, self.m).tolist()
        return list(zip(map(Autoregression.of, self.persistences[:, None]), dfs, strict=True))

    def _draw_version(
        self, version: int, law: Law, rng: np.random.Generator, count: int
    ) -> np.ndarray:
        kept = slice(None) if self.places is None else self.places
        parts = [
            levels.draw(rng, (count, factors.width, self._length))[..., kept]
            for levels, factors in zip(self._filters[version], self.factors, strict=True)
        ]
        columns = parts[0] if len(parts) == 1 else self.axes @ np.concatenate(parts, axis=1)
        source: Law = Normal(self.m)
        if self.shares[version]:
            driver, df = self._volatilities[version]
            scores = driver.draw(rng, (count, 1, self._length))[..., kept]
            columns *= volatility.factors(df)(scores)
            source = Student(self.m, df)
        return with_radii(law, transposed(columns), source)


def draw(
    law: Law, n: int, dependence: Dependence | None, rng: np.random.Generator, count: int
) -> np.ndarray:
    """A stack of `count` samples of `n` rows, which are independent if there is no dependence."""
    return dependence.draw(law, rng, count) if dependence else law.draw(rng, count, n)
