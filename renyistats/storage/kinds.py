"""Every kind of thing that a record can hold, under the name that it is stored by.

These names and their fields are the format; `tests/stored/kinds.json` lists them.
A class may move or be renamed freely, and may gain a field whose default keeps the
old meaning. Any other change needs a new format, and a migration in `load`.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._typing import Stack
from ..core.frames import Frame
from ..distributions.copula import Copula, Joint
from ..distributions.counts import Counts
from ..distributions.dirichlet import Dirichlet
from ..distributions.elliptical import Elliptical, EllipticalFamily, Spherical
from ..distributions.elliptical.principal_axes import PrincipalAxes
from ..distributions.estimable import FrozenFit
from ..distributions.fitted_model import ModelResponses
from ..distributions.frozen_pearson2 import FrozenPearson2, Pearson2Generator
from ..distributions.frozen_student import FrozenStudent
from ..distributions.jitter import Midpoints, UniformJitter
from ..distributions.lognormal import LogNormal
from ..distributions.mixture import NormalMixture
from ..distributions.mixture.em import Components
from ..distributions.mixture.powers import Power, Powers
from ..distributions.parameters import Parameters
from ..distributions.ranks import TiePattern
from ..distributions.registry import FAMILIES
from ..distributions.smooth import Smooth
from ..distributions.univariate import MarginJitter, Univariate
from ..distributions.user_model import UserModel
from ..distributions.user_model.refit import Refit
from ..estimators import EntropyInterval, ModifiedHistogram
from ..estimators.histogram import model
from ..estimators.histogram.grid import Axis
from ..estimators.histogram.selection import AffineMap
from ..estimators.histogram.table import CellCounts, Histogram
from ..fitting import result as fits
from ..fitting.bootstrap_fit import BootstrapFit
from ..fitting.confidence_curve import ConfidenceCurve
from ..fitting.estimate import Estimate, Profile
from ..fitting.shape_range import ShapeRange
from ..inputs.labels import RowLabels
from ..inputs.ties import PointMass
from ..models import ModelData, Regression
from ..models.glm import Glm, GlmFamily
from ..models.of_r import RefittedInR
from ..models.of_series import ArchModel
from ..models.statsmodels_refits import CountModel, LinearMixedModel
from ..presentation import wording
from ..presentation.dialects import Dialect, speaking
from ..presentation.notes import Note
from ..recording import Censored, Exact, Incomplete, Projected, Ranks, RecordedFit, Rounded, Trimmed
from ..recording.censored import Limits
from ..recording.grid import Grid
from ..recording.rounded import RoundedColumn
from ..sampling import BlockDivisions, CircularShifts, Independent, Series
from ..sampling.clusters import ClusterDivisions, ClusterPairings, ExchangeableRows
from ..sampling.divisions import RankDivisions, VolatileBlockDivisions
from ..sampling.pairings import SeriesPairings
from ..sampling.series.process import Factors, OwnVolatility
from ..simulation.r_functions import RFunction, RModel
from ..tests_hyp import result as tests
from ..tests_hyp.groups import GroupedStatistic, Groups
from ..tests_hyp.outcome import Outcome
from ..tests_hyp.permutation.arrangements import Divisions, LocalPairings, Pairings
from ..tests_hyp.permutation.conditional_statistic import ConditionalStatistic
from ..tests_hyp.permutation.independence_statistic import IndependenceStatistic
from ..tests_hyp.permutation.shares import ColumnShares
from ..tests_hyp.permutation.two_sample_statistic import TwoSampleStatistic
from ..tests_hyp.plan import Plan
from ..tests_hyp.statistics import STATISTICS, Component
from ..tests_hyp.statistics.residuals import ResidualStatistic
from ..tests_hyp.statistics.residuals.directions import Missed, Terms
from ..tests_hyp.statistics.subsampled import Pilot, Subsampled
from ..tests_hyp.subject import Subject
from . import scipy_distributions


class UnknownRecordError(Exception):
    """A record has a kind, or a field, that a later release added."""


class Kind(NamedTuple):
    cls: type | None  # None for SciPy's classes, which are not loaded until they are needed
    fields_of: Callable[[Any], dict[str, Any]]
    build: Callable[..., Any]  # takes those fields by name


def _plain(cls: type) -> Kind:
    """A class that keeps each argument as an attribute of the same name."""

    def fields_of(value: Any) -> dict[str, Any]:
        return {name: getattr(value, name) for name in inspect.signature(cls).parameters}

    return Kind(cls, fields_of, cls)


def _array_fields(array: Stack) -> dict[str, Any]:
    """NumPy's own pickles name modules that differ between its versions."""
    order: Any = "F" if array.flags.f_contiguous else "C"  # it decides the last digit of a sum
    data = array.tobytes(order)
    return {"dtype": array.dtype.str, "shape": array.shape, "order": order, "data": data}


def _array(dtype: str, shape: tuple[int, ...], order: Any, data: bytes) -> Stack:
    stored = np.frombuffer(data, dtype).reshape(shape, order=order)
    return stored.astype(stored.dtype.newbyteorder("="))


def _test_fields(result: Any) -> dict[str, Any]:
    return {"outcome": tests.outcome_of(result)}


def _note_fields(note: Note) -> dict[str, Any]:
    with speaking(Dialect()):
        return {"code": note.code, "fields": note.fields, "text": str(note)}


def _note(code: str, fields: tuple[tuple[str, Any], ...], text: str) -> Note:
    """Its own words stand in if this release has none for it, so notes are free to change."""
    note = Note(code, fields)
    try:
        str(note)
    except (KeyError, TypeError, ValueError):
        return wording.text((text,))
    return note


def _family_names() -> dict[type[Spherical], str]:
    """A spherical family is stored under its name in the registry."""
    return {
        each.spherical: name
        for name, each in FAMILIES.items()
        if isinstance(each, EllipticalFamily)
    }


def _family(name: str) -> type[Spherical]:
    for family, own in _family_names().items():
        if own == name:
            return family
    raise UnknownRecordError(f"the {name} distribution")


_PUBLIC = {
    "test result": Kind(tests.TestResult, _test_fields, tests.result_of),
    "null sampler": Kind(
        tests.NullSampler, _test_fields, lambda outcome: tests.NullSampler(outcome)
    ),
    "fit result": Kind(
        fits.FitResult, lambda fit: {"estimate": fits.estimate_of(fit).completed()}, fits.result_of
    ),
    "modified histogram": Kind(
        ModifiedHistogram, lambda each: {"histogram": model.histogram_of(each)}, model.model_of
    ),
    "entropy interval": _plain(EntropyInterval),
    "pearson2 distribution": _plain(FrozenPearson2),
    "student distribution": _plain(FrozenStudent),
    "frozen fit": _plain(FrozenFit),
    "pearson2 generator": _plain(Pearson2Generator),
}
_PARTS: dict[str, type] = {
    # Distributions
    "frame": Frame,
    "parameters": Parameters,
    "elliptical": Elliptical,
    "principal axes": PrincipalAxes,
    "lognormal": LogNormal,
    "univariate": Univariate,
    "dirichlet": Dirichlet,
    "user model": UserModel,
    "refit": Refit,
    "r function": RFunction,
    "r model": RModel,
    "counts": Counts,
    "copula": Copula,
    "joint": Joint,
    "smooth": Smooth,
    "normal mixture": NormalMixture,
    "powers": Powers,
    "power": Power,
    "mixture components": Components,
    "groups": Groups,
    "model responses": ModelResponses,
    "glm": Glm,
    "glm family": GlmFamily,
    "model data": ModelData,
    "count model": CountModel,
    "linear mixed model": LinearMixedModel,
    "arch model": ArchModel,
    "model in r": RefittedInR,
    "pairings": Pairings,
    "local pairings": LocalPairings,
    "divisions": Divisions,
    # Sampling
    "independent": Independent,
    "dependence": Series,
    "factors": Factors,
    "own volatility": OwnVolatility,
    "exchangeable rows": ExchangeableRows,
    "cluster pairings": ClusterPairings,
    "cluster divisions": ClusterDivisions,
    "circular shifts": CircularShifts,
    "block divisions": BlockDivisions,
    "volatile block divisions": VolatileBlockDivisions,
    "rank divisions": RankDivisions,
    "series pairings": SeriesPairings,
    # Recording
    "exact": Exact,
    "rounded": Rounded,
    "censored": Censored,
    "limits": Limits,
    "ranks": Ranks,
    "tie pattern": TiePattern,
    "incomplete": Incomplete,
    "projected": Projected,
    "regression": Regression,
    "trimmed": Trimmed,
    "recorded fit": RecordedFit,
    "rounded column": RoundedColumn,
    "rounding grid": Grid,
    "uniform jitter": UniformJitter,
    "margin jitter": MarginJitter,
    "midpoints": Midpoints,
    # Statistics
    "component": Component,
    **{f"{name} statistic": statistic for name, statistic in STATISTICS.items()},
    "independence statistic": IndependenceStatistic,
    "conditional statistic": ConditionalStatistic,
    "two-sample statistic": TwoSampleStatistic,
    "column shares": ColumnShares,
    "grouped statistic": GroupedStatistic,
    "residual statistic": ResidualStatistic,
    "missed terms": Missed,
    "terms": Terms,
    "subsampled statistic": Subsampled,
    "pilot": Pilot,
    # Tests
    "outcome": Outcome,
    "plan": Plan,
    "subject": Subject,
    "point mass": PointMass,
    "row labels": RowLabels,
    # Fits
    "estimate": Estimate,
    "bootstrap fit": BootstrapFit,
    "shape range": ShapeRange,
    "confidence curve": ConfidenceCurve,
    "profile": Profile,
    # Histograms
    "histogram": Histogram,
    "table": CellCounts,
    "placement": AffineMap,
    "axis": Axis,
}
KINDS: dict[str, Kind] = {
    **_PUBLIC,
    **{name: _plain(cls) for name, cls in _PARTS.items()},
    **{name: Kind(None, *functions) for name, functions in scipy_distributions.KINDS.items()},
    "array": Kind(np.ndarray, _array_fields, _array),
    "mapping": Kind(dict, lambda each: {"items": list(each.items())}, lambda items: dict(items)),
    "note": Kind(Note, _note_fields, _note),
    "spherical family": Kind(None, lambda cls: {"name": _family_names()[cls]}, _family),
    "spherical": Kind(
        None,
        lambda each: {"family": type(each), "m": each.m, "shape": each.shape},
        lambda family, m, shape: family(m, shape),
    ),
}
PUBLIC_CLASSES = [kind.cls for kind in _PUBLIC.values() if kind.cls]
_NAMES: dict[type, str] = {kind.cls: name for name, kind in KINDS.items() if kind.cls}


def kind_of(value: Any) -> str | None:
    """None for a plain value, and for a user's own object."""
    if isinstance(value, type):  # such as the family whose shape is refitted
        return "spherical family" if value in _family_names() else None
    if isinstance(value, Spherical):
        return "spherical"
    if isinstance(value, np.ndarray) and value.dtype.hasobject:  # its bytes are only addresses
        return None
    return _NAMES.get(type(value)) or scipy_distributions.kind_of(value)
