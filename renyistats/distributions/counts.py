"""SciPy's discrete families, such as the Poisson and the negative binomial."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._typing import Floats, Ints
from ..core import newton
from ..inputs import Preparer, Sample, options
from ..inputs.scipy_distributions import parameter_names
from ..inputs.tables import Table
from ..presentation import wording
from .base import (
    Estimated,
    Family,
    FitRequest,
    NullFit,
    named_fit,
    refuse_outside,
)
from .estimable import Estimable
from .portfolio import Portfolio, Tabulated
from .univariate import ScipyFamily
from .univariate.shapes import Shapes

# The gain in log-likelihood at which a search ends, and its most moves.
_FOR_A_REPLICATE, _FOR_THE_DATA = (0.003, 30), (1e-9, 300)
_LEAST, _MOST = 1e-12, 1e12  # of a parameter; a mean count can be large
_LARGEST_SIZE = 1e5  # of a negative binomial, whose log-probabilities lose their digits beyond it
_LEAST_TAIL, _MOST_VALUES = 1e-12, 5000  # of a table; with more, the steps hardly show


class Tally(NamedTuple):
    """The distinct values of each sample, with their frequencies. Padding has the frequency 0."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, stack: Floats) -> Tally:
        ordered = np.sort(stack, axis=1)
        ranks = np.cumsum(np.diff(ordered, axis=1, prepend=ordered[:, :1]) > 0, axis=1)
        width, rows = ranks.max() + 1, np.arange(len(stack))[:, None]
        values = np.repeat(ordered[:, -1:], width, axis=1)
        values[rows, ranks] = ordered
        counts = np.bincount((rows * width + ranks).ravel(), minlength=values.size)
        return cls(values, counts.reshape(values.shape).astype(float))


@dataclass(frozen=True, eq=False)
class Counts(Estimable):
    """Its standard position is the data's own."""

    scipy: Any  # a name in `scipy.stats`, or a user's own family
    values: dict[str, float]  # the shapes, then loc
    free: tuple[str, ...]

    m = 1

    @cached_property
    def dist(self) -> Any:
        from scipy import stats

        return getattr(stats, self.scipy) if isinstance(self.scipy, str) else self.scipy

    @property
    def key(self) -> tuple[Any, ...]:
        values = tuple(Estimated(v) if name in self.free else v for name, v in self.values.items())
        quantiles = self.dist.ppf(np.linspace(0.01, 0.99, 50), **self.values)
        return (
            self.dist.name,
            values,
            self.free,
            "" if isinstance(self.scipy, str) else str(quantiles),
        )

    def describe(self) -> str:
        return (
            f"the {self.dist.name} distribution with {self.values} and {list(self.free)} refitted"
        )

    @property
    def _for_sampling(self) -> dict[str, float]:
        """SciPy's samplers want a number of trials, and a shift, as integers."""
        return {name: int(v) if v % 1 == 0 else v for name, v in self.values.items()}

    def draw(self, rng: np.random.Generator, count: int, n: int) -> Floats:
        return self.dist.rvs(**self._for_sampling, size=(count, n, 1), random_state=rng).astype(
            float
        )

    def from_normal(self, normal: Floats, rng: np.random.Generator) -> Floats:
        ends = self.dist.ppf(special.ndtr([normal.min(), normal.max()]), **self.values)
        if np.ptp(ends) > normal.size:  # then a table would be longer than the stack
            return self.dist.ppf(special.ndtr(normal), **self.values)
        values = np.arange(ends[0], ends[1] + 1)
        return values[
            np.searchsorted(special.ndtri(self.dist.cdf(values[:-1], **self.values)), normal)
        ]

    def standardised(self, observed: Floats) -> Floats:
        return (observed - observed.mean()) / observed.std()

    def to_data(self, stack: Floats) -> Floats:
        return stack

    def to_standard(self, x: Floats) -> Floats:
        return x

    def fit(self, tally: Tally, *, afresh: bool = False, thorough: bool = False) -> dict[str, Any]:
        """Every parameter: a number if it is held, and else a column. NaN where the fit fails.

        A `thorough` search does not start at a limit of the family, which it might never leave.
        """
        held = {name: value for name, value in self.values.items() if name not in self.free}
        if not self.free:
            return held
        shapes = Shapes.of(ScipyFamily(self.dist), held)

        def cost(points: Floats, rows: Ints) -> Floats:
            at = [np.asarray(each)[..., None] for each in shapes.at(points)]
            terms = self.dist.logpmf(tally.values[rows, None], *at, loc=held["loc"])
            return np.nan_to_num(
                -(terms * tally.counts[rows, None]).sum(axis=-1), nan=np.inf, posinf=np.inf
            )

        with np.errstate(all="ignore"):
            start = shapes.starts if afresh else shapes.coordinates(self.values)[None]
            if not len(start):
                return held | dict.fromkeys(self.free, np.full((1, 1), np.nan))
            start = start[cost(start[None], np.zeros(1, int))[0].argmin()] if afresh else start[0]
            start = shapes.within_grid(start) if thorough else start
            most = [
                _LARGEST_SIZE if (self.dist.name, name) == ("nbinom", "n") else _MOST
                for name in self.free
            ]
            bounds = np.full(len(start), np.log(_LEAST)), np.log(most)
            effort = _FOR_THE_DATA if afresh or thorough else _FOR_A_REPLICATE
            found = newton.minimise(cost, np.tile(start, (len(tally.values), 1)), bounds, *effort)
        points = np.where(np.isfinite(found.costs)[:, None], found.points, np.nan)
        return held | dict(zip(shapes.family.shapes, shapes.at(points[:, None]), strict=True))

    # As a fit

    @property
    def vector(self) -> Floats:
        return np.array(list(self.values.values()))

    def labels(self, names: tuple[str, ...]) -> list[str]:
        return list(self.values)

    def at(self, vector: Floats) -> Counts:
        return replace(self, values=dict(zip(self.values, vector.tolist(), strict=True)))

    def estimates(self, stack: Floats) -> Floats:
        fitted = self.fit(Tally.of(stack[..., 0]), thorough=True)
        return np.hstack([np.broadcast_to(fitted[name], (len(stack), 1)) for name in self.values])

    def logpdf(self, rows: Floats) -> Floats:
        """As a density that is flat around each whole number."""
        return self.dist.logpmf(np.round(rows[:, 0]), **self.values)

    def ppf(self, p: Floats, column: int = 0) -> Floats:
        return self.dist.ppf(p, **self.values)

    def portfolio(self, weights: Floats, draws: int) -> Portfolio:
        low, high = self.ppf(np.array([_LEAST_TAIL, 1 - _LEAST_TAIL]))
        if not high - low < _MOST_VALUES:
            return super().portfolio(weights, draws)
        values = np.arange(low, high + 1)[:: 1 if weights[0] > 0 else -1]
        return Tabulated(values * weights[0], np.cumsum(self.dist.pmf(values, **self.values)))

    def frozen(self, names: tuple[str, ...]) -> Any:
        return self.dist(**self._for_sampling)


@dataclass(frozen=True, eq=False)
class CountFamily(Family):
    scipy: Any  # as in `Counts`
    label: str
    looks: str = ""
    held: Mapping[str, float] = field(default_factory=lambda: {"loc": 0.0})

    statistic = "counts"

    @property
    def name(self) -> str:
        return self.label

    @property
    def in_plain_words(self) -> str:
        return self.looks

    @property
    def _names(self) -> list[str]:
        return parameter_names(Counts(self.scipy, {}, ()).dist)[:-1]

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        return {} if are_counts(values) else None

    def holding(self, known: Mapping[str, Any]) -> CountFamily:
        for key in known.keys() - self._names:
            raise TypeError(
                f"{self.label} has no parameter {key!r}; it has {', '.join(self._names)}"
            )
        if known.get("loc", 0) is None:
            raise ValueError(f"the loc of the {self.label} distribution cannot be fitted")
        given = {**self.held, **known}
        return replace(
            self, held={k: options.finite(k, v) for k, v in given.items() if v is not None}
        )

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        if table.values.shape[1] > 1:
            raise ValueError(
                f"the {self.label} distribution is for one column; x has {table.values.shape[1]}"
            )
        if table.is_of_a_model:
            raise ValueError(
                f"the residuals of a model are not counts, so they cannot follow the {self.label}"
                " distribution; to check the model, leave out dist"
            )
        sample = preparer.as_recorded(table)
        if isinstance(self.scipy, str):
            refuse_outside(
                sample.values,
                sample.values % 1 != 0,
                f"the {self.label} distribution, which takes only integer values",
            )
        return sample

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        names, x = self._names, sample.values
        free = tuple(name for name in names if name not in self.held)
        start = Counts(self.scipy, {name: self.held.get(name, np.nan) for name in names}, free)
        fitted = start.fit(Tally.of(x.T), afresh=True)
        values = {name: np.asarray(fitted[name]).item() for name in names}
        if not np.isfinite(list(values.values())).all():
            raise ValueError(
                f"the {self.label} distribution could not be fitted to x: no parameters were found"
                f" that allow every value from {x.min():g} to {x.max():g}. An integer parameter,"
                " such as a binomial's n, must be fixed; loc shifts the support"
            )
        where = f"the {self.label} distribution with {values}"
        refuse_outside(x, ~np.isfinite(start.dist.logpmf(x, **values)), where)
        fit = named_fit(self.label, replace(start, values=values), x, values, tuple(self.held))
        is_poisson = (start.dist.name, "n" in free) == ("nbinom", True) and x.var() <= x.mean()
        return fit._replace(notes=(wording.shape_at_limit("n"),) * bool(is_poisson))


def are_counts(values: Floats) -> bool:
    """One column of whole numbers from 0 up, which are not all multiples of a coarser step."""
    if (
        values.shape[1] > 1
        or not len(values)
        or not ((values >= 0) & (values < _MOST) & (values % 1 == 0)).all()
    ):
        return False
    return bool(np.gcd.reduce((values - values.min()).astype(int), axis=None) == 1)
