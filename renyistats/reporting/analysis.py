"""The one distribution that a report describes: how it is chosen, and its fit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._typing import Floats
from ..distributions.base import Family
from ..distributions.registry import ALL, COUNTS, FLEXIBLE
from ..fitting import FitResult, compare_laws, fit_distribution
from ..fitting.result import fit_of
from ..presentation.notes import gathering_warnings
from ..tests_hyp.locations import USUAL_LEVEL
from .dataset import Dataset
from .misfit import Misfit, largest_gap, largest_misfit

if TYPE_CHECKING:
    import pandas as pd

_REFITS = 199  # enough for the two digits that an interval is given to
_SIMULATED_VALUES, _FEWEST_SIMULATED = 1_000_000, 50_000  # from the fit, to draw it and check it
_MOST_FOR_FLEXIBLE = 20  # columns; copulas and mixtures of more take minutes
_LARGE_COUNT = 30  # from here a count is as good as continuous
_OF_MAXIMA = ("gumbel_r", "genextreme")
_AT_A_LIMIT = ("shape_at_limit", "likelihood_unbounded", "fit_not_converged")  # codes of notes


class Analysis(NamedTuple):
    data: Dataset
    table: pd.DataFrame  # of `compare_laws`, with those that could be fitted
    chosen: str
    fit: FitResult
    rows: Floats  # that were fitted, with their ties jittered
    simulated: Floats
    misfit: Misfit
    options: dict[str, Any]  # for further fits

    @property
    def family(self) -> Family:
        return ALL[self.chosen]

    @property
    def passing(self) -> list[str]:
        return list(self.table.index[self.table["pvalue"] > USUAL_LEVEL])

    @property
    def names(self) -> list[str]:
        return list(fit_of(self.fit).names)

    @property
    def gap(self) -> float:
        return largest_gap(self.rows, self.simulated)

    def upper_percentile_of(self, name: str) -> float:
        """Of one column, by another distribution."""
        with gathering_warnings():
            simulated = _fitted(self.data, name, self.options).simulate(len(self.simulated), rng=0)
        return float(np.quantile(simulated, 0.99))


def analyse(data: Dataset, options: dict[str, Any]) -> Analysis:
    if hasattr(options["step"], "keys"):
        steps = {name: step for name, step in options["step"].items() if name in data.measurements}
        options = options | {"step": steps}
    options = options | {"serial": True if data.is_series else options["serial"]}
    laws = ["normal", "student"] if len(data.measurements) > _MOST_FOR_FLEXIBLE else None
    everything = compare_laws(data.values, laws, **options)
    table = everything[everything["pvalue"].notna()]
    if table.empty:
        raise ValueError(everything["departure"].iloc[0].removeprefix("not fitted: "))
    chosen, fit = _choice(data, table, options)
    rows = fit_of(fit).rows
    count = max(_SIMULATED_VALUES // max(rows.shape[1], 5), _FEWEST_SIMULATED)
    simulated = fit.simulate(count, rng=0).to_numpy(float)
    return Analysis(
        data, table, chosen, fit, rows, simulated, largest_misfit(rows, simulated), options
    )


def _choice(data: Dataset, table: pd.DataFrame, options: dict[str, Any]) -> tuple[str, FitResult]:
    """The best ranked of those that pass their test or, if none does, of them all.

    Maxima get the extreme-value distribution if it passes, as theory supports it beyond the data.
    Some others give way to any that passes too: see `_is_second_best`. So does a fit whose
    parameters ran to a limit, or that has no intervals.
    """
    names = list(table.index[table["pvalue"] > USUAL_LEVEL])
    names.sort(key=lambda name: _is_second_best(data, name))
    if data.are_maxima:
        names.sort(key=lambda name: name not in _OF_MAXIMA)
    names = names or list(table.index)
    for name in names:
        with gathering_warnings():
            fit = _fitted(data, name, options)
        if not any(note.code in _AT_A_LIMIT for note in fit_of(fit).notes) and _has_intervals(fit):
            return name, fit
    return names[0], _fitted(data, names[0], options)


def _has_intervals(fit: FitResult) -> bool:
    try:
        return bool(fit_of(fit).bootstrap.members)
    except ValueError:
        return False


def _is_second_best(data: Dataset, name: str) -> bool:
    """A copula or a mixture is harder to use than one shape, and the uniform allows nothing beyond
    the data. Large whole numbers are more likely to be rounded measurements than counts.
    """
    are_large = data.values.min().min() > _LARGE_COUNT
    return name in FLEXIBLE or name == "uniform" or (name in COUNTS and are_large)


def _fitted(data: Dataset, name: str, options: dict[str, Any]) -> FitResult:
    """With the parameters held that the comparison held."""
    values = data.values
    complete = values.to_numpy()[np.isfinite(values.to_numpy()).all(axis=1)]
    held = dict(ALL[name].usual_for(complete) or {})
    keywords: dict[str, Any] = options | held | {"n_resamples": _REFITS}
    return fit_distribution(values, name, **keywords)
