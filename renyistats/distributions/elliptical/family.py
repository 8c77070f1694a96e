"""Fitting an elliptical family to the data, ready for its test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._typing import Floats
from ...core.blas import single_threaded_blas
from ...core.frames import Frame
from ...inputs import Sample
from ...inputs.tables import Table
from ...presentation import wording
from ...presentation.notes import warn
from ..base import Family, FitRequest, NullFit, title_of
from ..parameters import Parameters
from ..univariate import UnivariateFamily
from . import few_rows
from .distribution import Elliptical
from .principal_axes import principal_frame
from .spherical import FOR_THE_DATA, Spherical


@dataclass(frozen=True)
class EllipticalFamily(Family):
    """Any location and any scale matrix, with the shape given or fitted."""

    spherical: type[Spherical]
    shape: float | None = None  # None if it is to be fitted, or if the family has none

    statistic = "elliptical"
    suits_residuals = True

    @property
    def name(self) -> str:
        return self.spherical.name

    @property
    def in_plain_words(self) -> str:
        return self.spherical.in_plain_words

    @property
    def shape_options(self) -> tuple[str, ...]:
        return (self.spherical.shape_name,) if self.spherical.shape_name else ()

    def usual_for(self, values: Floats) -> Mapping[str, Any] | None:
        return {} if values.shape[1] >= self.spherical.usual_from else None

    def holding(self, known: Mapping[str, Any]) -> Family:
        """In one column, SciPy's form of the family can hold its location and its scale too."""
        spherical = self.spherical
        held = {name: value for name, value in known.items() if value is not None}
        if set(held) <= set(self.shape_options):
            shape = spherical.checked_shape(held[spherical.shape_name]) if held else None
            return replace(self, shape=shape)
        if not spherical.scipy_name:
            raise TypeError(
                f"only the shape, {spherical.shape_name}, of the {self.name} distribution can be"
                f" fixed; got {list(known)}"
            )
        return UnivariateFamily(spherical.scipy_name, self.name).in_one_column(known)

    def in_scipy(self) -> UnivariateFamily | None:
        spherical = self.spherical if self.shape is None else type(self.spherical.of(1, self.shape))
        if not spherical.scipy_name:
            return None
        held = {spherical.shape_name: self.shape} if self.shape and spherical.shape_name else {}
        return UnivariateFamily(spherical.scipy_name, self.name, held)

    def for_missing_cells(self) -> float | None:
        if not self.spherical.fitted_by_em:
            return super().for_missing_cells()
        return self.shape if self.shape_options else np.inf

    def restated(self, fit: NullFit, estimates: Parameters) -> NullFit:
        values, names = estimates.scalars, fit.parameters.names
        frame = estimates.frame or Frame(np.array([values["loc"]]), np.array([[values["scale"]]]))
        shape = self.shape or values.get(self.spherical.shape_name, np.inf)
        parameters = Parameters(dict.fromkeys(self.shape_options, shape), frame, names)
        return fit._replace(parameters=parameters, hypothesis=self._hypothesis(shape))

    @single_threaded_blas
    def fit(self, table: Table, sample: Sample, request: FitRequest) -> NullFit:
        family, n, m = self.spherical, sample.n, sample.m
        null = self._first_guess(sample, request)
        z, frame = sample.standardised(robust=not null.by_covariance)
        fit = null.fit(z[None], FOR_THE_DATA)
        z, frame = fit.z[0], frame.refined(fit.frame.first())
        if null.free:
            null = replace(null, spherical=family.at_estimate(m, fit.spherical.shape.item()))
        notes = [] if fit.converged else [warn(wording.null_fit_not_converged())]
        if self.shape is None and null.spherical.is_at_a_bound:
            notes.append(wording.shape_at_limit(family.shape_name))
        unit = np.sqrt(null.variance_in_frame)
        null = replace(null, frame=frame.scaled(1 / unit))
        shape = null.spherical.shape if self.shape is None else self.shape
        parameters = Parameters(dict.fromkeys(self.shape_options, shape), null.frame, sample.names)

        if request.principal_axes:
            z, frame, axes = principal_frame(z, null.frame)
            spherical = null.spherical
            if null.free and few_rows.are_few(family, n, m):
                spherical = few_rows.matching_kurtosis(family, z)
            if few_rows.are_few(type(spherical), n, m):
                axes = axes._replace(shrinkage=few_rows.shrinkage(z, axes.directions))
            null = replace(null, spherical=spherical, axes=axes)
            # Another shape has another ratio of covariance to scale matrix.
            frame, unit = frame.scaled(unit), np.sqrt(null.variance_in_frame)
            null = replace(null, frame=frame.scaled(1 / unit))
        return NullFit(
            null,
            z * unit if null.by_covariance else z,
            title=title_of(self.name) if self.shape_options else "Normality test",
            hypothesis=self._hypothesis(shape),
            parameters=parameters,
            given=() if self.shape is None else self.shape_options,
            notes=tuple(notes),
        )

    def _first_guess(self, sample: Sample, request: FitRequest) -> Elliptical:
        """It says how to fit, and from where."""
        family = self.spherical
        spherical = family.of(sample.m, self.shape or family.first_guess)
        free = self.shape is None and bool(self.shape_options)
        if free and request.principal_axes and sample.n < family.too_few_to_refit * sample.m:
            z = sample.standardised(robust=True)[0]
            spherical, free = few_rows.matching_kurtosis(family, z), False
        asked = request.by_covariance and not free and spherical.has_covariance()
        return replace(
            Elliptical.standard(spherical),
            free=family if free else None,
            by_covariance=spherical.fits_covariance or asked,
        )

    def _hypothesis(self, shape: float) -> str:
        clause = f"the data follow a {self.name} distribution"
        if not self.shape_options:
            return clause
        stated = f"{self.spherical.shape_name} = {shape:.4g}"
        return f"{clause} (fitted {stated})" if self.shape is None else f"{clause} with {stated}"
