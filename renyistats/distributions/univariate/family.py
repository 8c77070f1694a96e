"""Fitting a family of SciPy to the data, ready for its test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._typing import Floats
from ...inputs import Preparer, Sample, options
from ...inputs.scipy_distributions import parameter_names
from ...inputs.tables import Table
from ...presentation import wording
from ...presentation.notes import warn
from ..base import Family, FitRequest, NullFit, named_fit, refuse_outside
from ..jitter import Jitter, UniformJitter
from ..parameters import Parameters
from .distribution import Univariate, reflected
from .fit import CheckedFit, fit_sample
from .margin_jitter import fitted_jitter
from .scipy_family import ScipyFamily

_EDGE_SLACK = 1e-12  # standardising can move a point on a fitted edge just beyond it
_MOST_TURNS = 1.5  # angles in radians may mix the ranges from -pi and from 0
_TRIAL_SHAPES = (1.5, 2)  # valid for nearly every family; an end that both give ignores the shape
# Held whether the family is given by name or as an object: an angle's period is not an unknown,
# and a histogram is one distribution, not a family.
_ALWAYS_HELD = {"vonmises": {"scale": 1.0}, "rv_histogram": {"loc": 0.0, "scale": 1.0}}


@dataclass(frozen=True, eq=False)
class UnivariateFamily(Family):
    scipy: Any  # the family, or its name in `scipy.stats`, which is slow to load
    label: str  # in titles and messages
    held: Mapping[str, float] = field(default_factory=dict)
    # For an entry of the registry: a fuller name, what it looks like, and for `compare_laws` the
    # range of the data that it suits, with anything more to hold.
    full_name: str = ""
    looks: str = ""
    usual_range: tuple[float, float] | None = None
    usually_held: Mapping[str, float] = field(default_factory=dict)
    stands_in_for: tuple[str, ...] = ()  # parameters that a multivariate family could not hold
    is_frozen: bool = False  # whether the user gave one distribution, and not a family

    statistic = "univariate"

    @property
    def name(self) -> str:
        return self.full_name or self.label

    @property
    def in_plain_words(self) -> str:
        return self.looks

    @cached_property
    def _family(self) -> ScipyFamily:
        from scipy import stats

        return ScipyFamily(
            getattr(stats, self.scipy) if isinstance(self.scipy, str) else self.scipy
        )

    @property
    def _free(self) -> tuple[str, ...]:
        return tuple(name for name in parameter_names(self._family.dist) if name not in self.held)

    @property
    def suits_residuals(self) -> bool:
        return "loc" in self._free and not self._family.is_circular

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        if self.usual_range is None or values.shape[1] > 1:
            return None
        low, high = self.usual_range
        return self.usually_held if ((low <= values) & (values <= high)).all() else None

    def holding(self, known: Mapping[str, Any]) -> UnivariateFamily:
        if self.is_frozen:
            if known:
                raise TypeError(
                    f"the parameters of a frozen dist are already fixed; got {list(known)} as well"
                )
            return self
        dist = self._family.dist
        names = parameter_names(dist)
        spellings = {f"{prefix}{name}": name for name in names for prefix in ("f", "fix_")}
        known = {key if key in names else spellings.get(key, key): v for key, v in known.items()}
        for key in known.keys() - names:
            raise TypeError(f"{self.label} has no parameter {key!r}; it has {', '.join(names)}")
        defaults = _ALWAYS_HELD.get(type(dist).__name__) or _ALWAYS_HELD.get(dist.name) or self.held
        given = {**defaults, **known}
        held = {
            key: options.finite(key, value) for key, value in given.items() if value is not None
        }
        options.positive("scale", held.get("scale", 1))
        if self._family.is_circular and "scale" not in held:
            raise ValueError("the scale of angles cannot be fitted; it is 1 for radians")
        return replace(self, held=held)

    def frozen_at(self, values: Mapping[str, float]) -> UnivariateFamily:
        return replace(self.holding(values), is_frozen=True)

    def in_one_column(self, known: Mapping[str, Any]) -> UnivariateFamily:
        """As `holding`, in place of a multivariate family that cannot hold these."""
        return replace(self.holding(known), stands_in_for=tuple(known))

    def check_order(self, k: Any) -> None:
        if k is not None and "k" in self._free:
            advice = wording.k_is_the_order(self.label, k)
            if isinstance(k, float):
                raise ValueError(str(advice))
            warn(advice)

    def prepare(self, table: Table, preparer: Preparer) -> Sample:
        """The treatment of ties is told where the support is fixed, and may have a pole."""
        m = table.values.shape[1]
        if m > 1 and self.stands_in_for:
            held = list(self.stands_in_for)
            raise ValueError(f"{held} can be given for one column only; x has {m}")
        if m > 1:
            raise ValueError(f"the {self.label} distribution is for one column; x has {m}")
        poles = tuple(end for end in self._fixed_ends() if np.isfinite(end) and self._family.shapes)
        return preparer.with_purpose(anchored="loc" in self.held, poles=poles).one(table)

    def jitter(self, sample: Sample, column: int) -> Jitter:
        if self._family.is_circular:  # its density is smooth, and an interval may span the cut
            return UniformJitter()
        start = self._fitted_to(self._inside_support(sample)).values
        return fitted_jitter(self._family, start, self._free, sample, column)

    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        x = self._inside_support(sample)
        values, notes = self._fitted_to(x)
        turns = np.ptp(sample.recorded) / (2 * np.pi * values["scale"])
        if self._family.is_circular and turns > _MOST_TURNS:
            notes = (warn(wording.many_turns(float(turns))),)

        distribution = Univariate(self._family.dist, values, self._free)
        z = self._family.standard(x, values["loc"], values["scale"])
        low, high = distribution.support
        slack = _EDGE_SLACK * (1 + abs(values["loc"]) / values["scale"])
        inside = (z >= low - slack) & (z <= high + slack)
        refuse_outside(sample.recorded, ~inside, f"the {self.label} distribution with {values}")
        fit = named_fit(self.label, distribution, reflected(z, low, high), values, tuple(self.held))
        return _with_usual_shape(fit, values)._replace(notes=notes)

    def for_censoring(self) -> UnivariateFamily:
        if self._family.is_circular:
            raise self._cannot_be_censored()
        return self

    def in_scipy(self) -> UnivariateFamily:
        return self

    @property
    def has_quick_tails(self) -> bool:
        return self._family.has_formulas

    def fit_censored(self, sample: Sample) -> tuple[Univariate, float]:
        """The distribution with the greatest likelihood, and the log of that."""
        assert sample.sides is not None
        x, (intervals,) = self._inside_support(sample)[:, 0], sample.intervals
        if intervals:  # a rounded value counts as the middle of its interval, if that has a density
            (low, high), middles = self._fixed_ends(), intervals.centres(sample.recorded[:, 0])
            slack = intervals.step / 4
            x = np.where(
                (sample.sides == 0) & (low + slack < middles) & (middles < high - slack), middles, x
            )
        values = fit_sample(self._family, x, dict(self.held), self.label, sample.sides).values
        llf = self._family.log_terms(x[None], sample.sides[None], **values).sum()
        return Univariate(self._family.dist, values, self._free), float(llf)

    def restated(self, fit: NullFit, estimates: Parameters) -> NullFit:
        restated = named_fit(
            self.label, fit.distribution, fit.observed, estimates.scalars, fit.given
        )
        return _with_usual_shape(restated, estimates.scalars)._replace(notes=fit.notes)

    def _fitted_to(self, x: Floats) -> CheckedFit:
        return fit_sample(self._family, x[:, 0], dict(self.held), self.label)

    def _fixed_ends(self) -> list[float]:
        """The ends of the support that no free parameter can move. The others are infinite."""
        held, names = self.held, self._family.shapes
        trials = [
            self._family.dist.support(**{name: held.get(name, trial) for name in names})
            for trial in _TRIAL_SHAPES
        ]
        if np.isnan(trials).all() and set(names) <= set(held):
            raise ValueError(
                f"the parameters {held} are not valid for the {self.label} distribution"
            )
        ends = [-np.inf, np.inf]
        for side, (end, again) in enumerate(zip(*trials, strict=True)):
            if "loc" in held and end == again and (end == 0 or "scale" in held):
                ends[side] = held["loc"] + held.get("scale", 1) * end
        return ends

    def _inside_support(self, sample: Sample) -> Floats:
        """The values, if none was recorded beyond a fixed end of the support."""
        (low, high), dist = self._fixed_ends(), self._family.dist
        recorded, where = sample.recorded, f"the {self.label} distribution, [{low:g}, {high:g}]"
        refuse_outside(recorded, (recorded < low) | (recorded > high), where)
        # A shape can make the density infinite at an end. But a beta draw can round to exactly 1.
        if dist.shapes and not (dist.name == "beta" and sample.values.min() > low):
            at_an_end = np.isin(sample.values, (low, high))
            refuse_outside(recorded, at_an_end, f"{where} without its endpoints")
        return reflected(sample.values, low, high)


def _with_usual_shape(fit: NullFit, values: Mapping[str, float]) -> NullFit:
    others = [each for each in fit.distribution.in_brief(values).items() if each[0] not in values]
    stated = "".join(
        f", so the conventional shape parameter is {name} = {value:.4g}" for name, value in others
    )
    return fit._replace(hypothesis=fit.hypothesis + stated)
