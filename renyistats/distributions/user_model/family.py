"""Setting a user's model against the data, ready for its test."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._typing import Floats
from ...inputs import Preparer, Sample, Use, models
from ...inputs.tables import Table, as_table
from ...presentation import wording
from ..base import Family, FitRequest, NullFit
from ..jitter import Jitter, Midpoints, is_on_grid, is_one_even_grid
from ..normal_scores import ScoreTable
from ..parameters import Parameters
from ..ranks import are_ranks
from . import fingerprint
from .distribution import UserModel
from .refit import Refit

_TRIAL_DRAWS = 2000  # enough to show an atom that holds one row in 500
_SAME_MARGIN = 0.06  # in probability; five standard errors of those draws


@dataclass(frozen=True, eq=False)
class UserModelFamily(Family):
    model: Any
    refit: Refit | None
    seed: int

    statistic = "reference"
    jitters_evenly = False
    name = "model"

    @classmethod
    def of(
        cls, model: Any, fit: Callable | None, x: Any, rng: np.random.Generator
    ) -> UserModelFamily:
        """`x` is the data as the user gave them, which is how `fit` will get its own."""
        if fit is not None and not callable(fit):
            raise TypeError(f"fit must be a function from data to a model; got {fit!r}")
        seed = int(rng.integers(2**31))
        if fit is None:  # a copy, so that the result stays as it is if the user fits it again
            return cls(copy.deepcopy(model) if hasattr(model, "get_params") else model, None, seed)
        table = as_table(x, "x", may_be_censored=True)
        flat = table.values.shape[1] == 1 and len(getattr(x, "shape", [0])) == 1
        owners = model, getattr(fit, "__self__", None)
        is_estimator = any(hasattr(owner, "get_params") for owner in owners)
        names = table.given_names if hasattr(x, "columns") else None
        return cls(model, Refit(fit, names, flat and not is_estimator, model), seed)

    def holding(self, known: Mapping[str, Any]) -> Family:
        if known:
            raise TypeError(
                f"the parameters of a model are already fixed; got {list(known)} as well"
            )
        return self

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        """Ties can be judged only once it is known whether the model has them too."""
        trial = self._trial(table)
        if table.sides is None and _are_ranks_for(_complete_rows(table), trial):
            sample = replace(preparer, needs_density=False).as_recorded(table)
            return replace(sample, is_ranked=True, notes=(*sample.notes, wording.taken_as_ranks()))
        has_atoms = [ScoreTable.of(column).has_atoms for column in trial.T]
        # A model may lie on a simplex or a sphere.
        preparer = replace(preparer, needs_density=False)
        preparer = preparer.with_purpose(anchored=not self.refit)
        if any(has_atoms):  # then ties are no evidence in themselves
            preparer = preparer.with_purpose(use=Use.REARRANGE)
        sample = preparer.one(table)

        values, rounded = sample.values.copy(), list(sample.intervals)
        for j, own in enumerate(rounded):
            if (
                own
                and is_one_even_grid(own)
                and not is_on_grid(trial[:, j], own.values[0], own.step)
            ):
                continue
            rounded[j] = None  # its grid is unknown, or the model's draws are on it, as counts are
            if has_atoms[j]:
                values[:, j] = sample.recorded[:, j]
        return replace(sample, values=values, intervals=tuple(rounded))

    def jitter(self, sample: Sample, column: int) -> Jitter:
        """Jitter would add to the spread that the user's own function sees."""
        return Midpoints()

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        order = list(range(sample.m)) if self.refit else models.order(self.model, sample.names)
        values = sample.values[:, order]
        model = self.refit(values, self.seed) if self.refit else self.model
        as_recorded = (sample.values == sample.recorded).all(axis=1) & (not sample.steps.any())
        if models.has_density(model) and as_recorded.any():
            _refuse_impossible(models.log_density(model, values[as_recorded]), sample.n)
        last, checksum = request.last, None
        if isinstance(last, UserModel) and last.model is model and last.n == sample.n:
            checksum = last.checksum
        distribution = UserModel(
            model,
            _label(model),
            tuple(order),
            self.refit,
            self.seed,
            sample.n,
            fingerprint.outline(model),
            checksum or fingerprint.checksum(model, sample.n, sample.m),
        )
        how = "fitted to them" if self.refit else "as given"
        return NullFit(
            distribution,
            values,
            title="Goodness-of-fit test of a model",
            hypothesis=f"the data follow the model {distribution.label}, {how}",
            parameters=Parameters({}),
        )

    def _trial(self, table: Table) -> Floats:
        complete = _complete_rows(table)
        model = self.refit(complete, self.seed) if self.refit and len(complete) else self.model
        if not models.can_be_sampled(model):
            raise TypeError(
                f"{'what fit returns' if self.refit else 'dist'} must be a name, a distribution, or"
                f" a model with a method rvs or sample; got {type(model).__name__}"
            )
        rows = models.draw(model, _TRIAL_DRAWS, np.random.default_rng(0))
        if rows.shape[1] != table.values.shape[1]:
            raise ValueError(
                f"the model draws {rows.shape[1]} columns, and x has {table.values.shape[1]}"
            )
        return rows


def _complete_rows(table: Table) -> Floats:
    return table.values[np.isfinite(table.values).all(axis=1)]


def _are_ranks_for(values: Floats, trial: Floats) -> bool:
    """Ranking the replicates leaves the margins untested, so the model must have those of ranks."""
    if not are_ranks(values):
        return False
    cuts = np.quantile(values, [0.1, 0.5, 0.9], axis=0)[:, None]
    own = np.array([(values < cuts).mean(axis=1), (values <= cuts).mean(axis=1)])
    theirs = (trial < cuts).mean(axis=1)
    return bool(np.all((own[0] - _SAME_MARGIN < theirs) & (theirs < own[1] + _SAME_MARGIN)))


def _refuse_impossible(log_densities: Floats, n: int) -> None:
    impossible = np.isneginf(log_densities) | np.isnan(log_densities)
    if impossible.any():
        raise ValueError(
            f"{impossible.sum():,} of {n:,} rows of x are outside the support of the model, so it"
            " cannot have produced them"
        )


def _label(model: Any) -> str:
    if isinstance(own := getattr(type(model), "model_label", None), str):
        return own
    name = getattr(getattr(model, "dist", None), "name", None) or getattr(model, "__name__", None)
    return str(name or type(model).__name__).removesuffix("_frozen").strip("<>")
