"""What the plots of a Student or a Pearson II fit show."""

from __future__ import annotations

import numpy as np

from .._typing import Floats
from ..presentation import Chart, Layer
from ..presentation.chart import titled
from ..tests_hyp.charts import quantile_chart, spectrum_chart
from ..tests_hyp.statistics.elliptical import EllipticalDiagnostics
from .confidence_curve import SCORE_95
from .estimate import Estimate
from .shape_range import ShapeRange

_ROUND = (1, 5, 2, 3)  # the first digits of ticks, in the order of preference
_CANDIDATES, _ENOUGH = 50, 4
_LEAST_GAP = 0.08  # between two ticks, as a share of the axis


def chart_of_shape(estimate: Estimate, kind: str) -> Chart:
    if kind == "profile":
        return _profile(estimate)
    diagnostics = EllipticalDiagnostics(estimate.source)
    if kind == "qq":
        return quantile_chart(diagnostics, estimate.z, estimate.names)
    return spectrum_chart(diagnostics, estimate.z, estimate.names, float(estimate.frame.log_det))


def _profile(estimate: Estimate) -> Chart:
    shapes, shape, curve = estimate.shapes, estimate.spherical.shape, estimate.confidence_curve
    name, departure = shapes.family.shape_name, shapes.departure(shape)
    ends = np.array([curve.at(score) for score in (-SCORE_95, SCORE_95)])
    if estimate.bias_corrected or (estimate.sampling.is_serial and estimate.method == "mle"):
        # The estimate and its interval come from a simulation, so that is what to show.
        label, departures, values = "(distance in standard errors)²", curve.grid, curve.scores**2
    else:
        label, departures, values = estimate.criterion_profile

    # Show half an interval on each side of what matters, or else a twentieth of the whole range.
    focus = [*ends, departure]
    margin = max(np.ptp(ends) / 2, np.ptp(departures) / 20)
    near = (departures >= min(focus) - margin) & (departures <= max(focus) + margin)
    layers = [
        Layer("span", "95% interval", ends),
        Layer("line", "", departures[near], values[near]),
        Layer("mark", f"estimate, {name} = {shape:.3g}", departure),
    ]
    ticks = _ticks(shapes, np.append(departures[near], ends))
    title = titled(f"{shapes.family.name} fit", estimate.names)
    xlabel = f"{name} (reciprocal scale)"
    return Chart(title, xlabel, label, layers, ticks, reversed=True)


def _ticks(shapes: ShapeRange, departures: Floats) -> dict[str, float]:
    """The roundest shapes in the range that are not too close to one another."""
    low, high = departures.min(), departures.max()
    between = shapes.shape(np.linspace(low, high, _CANDIDATES))
    roundest = [np.inf, *(first * 10.0**power for first in _ROUND for power in range(-2, 4))]
    ticks: dict[str, float] = {}
    for digits in range(1, 6):
        for shape in (*roundest, *(float(f"{each:.{digits}g}") for each in between)):
            at = shapes.departure(shape)
            crowded = any(abs(at - other) < _LEAST_GAP * (high - low) for other in ticks.values())
            if low <= at <= high and not crowded:
                ticks[f"{shape:g}"] = at
        if len(ticks) >= _ENOUGH:
            break
    return dict(sorted(ticks.items(), key=lambda tick: -tick[1]))
