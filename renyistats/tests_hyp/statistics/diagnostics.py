"""What a statistic offers for explaining a rejection: second opinions, and residuals to plot."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Floats, Stack
from ..source import Source


class Check(NamedTuple):
    """A second opinion on whether the data really depart in the way that a component suggests."""

    pvalue: float
    departure: str | None = None  # in place of the component's own words


class Spectrum(NamedTuple):
    """Rényi entropies at several orders, for a plot, when the scale matrix is I."""

    orders: Floats
    exact: Floats  # those of the null distribution
    k: int
    estimate: Callable[[Stack], Floats]  # those of each sample in a stack


class SignedScores(NamedTuple):
    """Of one column, so that its Q-Q plot can show the values themselves."""

    of: Callable[[Stack], Floats]  # each value's score under its own sample's fit, shape (B, n)
    to_standard: Callable[[Floats], Floats] = np.asarray  # the value that has a score in the data


class FittedAndResiduals(NamedTuple):
    fitted: Floats
    name: str  # of those
    residuals: Floats


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """This one offers nothing. Each kind of plot in `plots` needs the method that names it."""

    source: Source[Any]

    @property
    def plots(self) -> tuple[str, ...]:
        """The kinds beyond those that every test has."""
        return ()

    @property
    def residual_name(self) -> str:
        return "normal score"

    @property
    def envelope_is_slow(self) -> bool:
        """Whether a plot's envelope should make do with few replicates."""
        return False

    @property
    def groups(self) -> dict[Any, Any]:
        """The outcome of each group by its label, if the test is made of several."""
        return {}

    def check_directions(self, statistic: Any, observed: Stack, pool: Floats) -> dict[str, Check]:
        """Checks, by name, for the components that another kind of departure can move too.

        `pool` holds what `statistic` measured of the data, and then of the replicates.
        """
        return {}

    def residuals(self, stack: Stack) -> Floats:
        """For "qq": one value for each row, shape (B, n)."""
        raise NotImplementedError

    def signed_scores(self) -> SignedScores | None:
        """For "qq" of one column, in place of the residuals."""
        return None

    def column_residuals(self, stack: Stack) -> Floats:
        """For "columns": each column in standard position, shape (B, m, n)."""
        raise NotImplementedError

    def against_fitted(self, observed: Stack) -> FittedAndResiduals:
        """For "residuals"."""
        raise NotImplementedError

    def spectrum(self) -> Spectrum:
        """For "spectrum"."""
        raise NotImplementedError
