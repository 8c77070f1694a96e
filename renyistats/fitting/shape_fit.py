"""A Student or a Pearson II fit, as a result sees it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from .._typing import Floats
from ..core.blas import single_threaded_blas
from ..distributions.elliptical import Elliptical
from ..presentation import Chart
from ..simulation.engine import Engine
from . import shape_charts, uncertainty
from .base import Fit
from .bootstrap import Bootstrap, refits, rows_to_simulate
from .estimate import Estimate

_REFITS = 999
_SHAPES = 37  # points of the confidence curve; two lie beyond the ends of a 95% interval


class ShapeFit(Fit):
    plots = ("profile", "qq", "spectrum", "return-levels")

    def __init__(self, estimate: Estimate) -> None:
        self.estimate, self.family_name = estimate, estimate.shapes.family.name
        self.method, self.k, self.bias_corrected = (
            estimate.method,
            estimate.k,
            estimate.bias_corrected,
        )
        self.distribution, self.names = estimate.source.distribution, estimate.names
        self.rows, self.sides = estimate.frame.to_data(estimate.z), None
        self.sampling, self.converged, self.notes = (
            estimate.sampling,
            estimate.converged,
            estimate.notes,
        )
        self.llf, self.n_parameters = estimate.llf, len(estimate.parameters.values)

    @property
    def parameters(self) -> dict[str, float]:
        own = self.estimate.parameters
        return dict(zip(own.labels, own.values.tolist(), strict=True))

    @cached_property
    @single_threaded_blas
    def bootstrap(self) -> Bootstrap:
        """Its refits hold the shape, whose uncertainty the fit's own method has measured."""
        estimate, curve = self.estimate, self.estimate.confidence_curve
        source = replace(estimate.source, sampling=self.sampling.cautious())
        found = refits(source, rows_to_simulate(source, exact=False), _REFITS, 0, Engine())
        scores = special.ndtri((np.arange(_SHAPES) + 0.5) / _SHAPES)
        departures = [curve.at(score) for score in scores]
        placed = {u: estimate.shapes.place(estimate.z, u).after(estimate.frame) for u in departures}
        others = [Elliptical(placed[u].spherical, placed[u].frame) for u in departures]
        return Bootstrap(self.distribution, found, others)

    def standard_errors(self) -> Floats:
        return uncertainty.standard_errors(self.estimate)

    def covariance(self) -> Floats:
        return uncertainty.covariance(self.estimate)

    def intervals(self, alpha: float) -> Floats:
        return uncertainty.intervals(self.estimate, alpha)

    def in_words(self, alpha: float) -> list[str]:
        (low, high), estimate = self.intervals(alpha)[0], self.estimate
        reach = f"{low:.3g} to {high:.3g}"
        if np.isinf(high):
            reach = f"{low:.3g} to infinity, so the normal distribution is not ruled out"
        return [
            f"The shape {estimate.shapes.family.shape_name} is estimated at"
            f" {estimate.spherical.shape:.3g}; its {100 - 100 * alpha:g}% interval runs from"
            f" {reach}. {self.assumption}"
        ]

    def chart(self, kind: str) -> Chart:
        return shape_charts.chart_of_shape(self.estimate, kind)
