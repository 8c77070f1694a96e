"""What the plots of a fit show."""

from __future__ import annotations

import numpy as np

from ..inputs import options
from ..presentation import Chart, Layer
from ..tests_hyp.charts import quantile_chart, spectrum_chart
from ..tests_hyp.elliptical.null import EllipticalNull
from .confidence_curve import SCORE_95
from .estimate import Estimate
from .families import Family

_TICKS = 7


def chart_of_fit(estimate: Estimate, kind: str) -> Chart:
    options.choice("kind", kind, ("profile", "qq", "spectrum"))
    if kind == "profile":
        return _profile(estimate)
    null = EllipticalNull(
        estimate.law, estimate.family.n, "adaptive", (), dependence=estimate.dependence
    )
    if kind == "qq":
        return quantile_chart(null, estimate.z)
    return spectrum_chart(null, estimate.z, float(estimate.frame.log_det))


def _profile(estimate: Estimate) -> Chart:
    family, shape = estimate.family, estimate.law.shape
    label, departures, values = estimate.profile
    name = family.kind.shape_name
    ends = [estimate.curve.at(score) for score in (-SCORE_95, SCORE_95)]
    least = departures[np.argmin(values)]

    # Show half an interval on each side of what matters, or else a twentieth of the whole range.
    focus = [*ends, family.departure(shape), least]
    margin = max(np.ptp(ends) / 2, np.ptp(departures) / 20)
    near = (departures >= min(focus) - margin) & (departures <= max(focus) + margin)
    layers = [
        Layer("span", "95% interval", np.array(ends)),
        Layer("line", "", departures[near], values[near]),
        Layer("mark", f"estimate, {name} = {shape:.3g}", family.departure(shape)),
    ]
    if estimate.bias_corrected:
        layers.append(Layer("threshold", "minimum, before bias removal", least))
    ticks = _ticks(family, np.append(departures[near], ends))
    return Chart(f"{family.kind.name} fit", f"{name} (reciprocal scale)", label, layers, ticks)


def _ticks(family: Family, departures: np.ndarray) -> dict[str, float]:
    """Evenly spaced shapes, to two digits if that tells them apart."""
    shapes = family.shape(np.linspace(departures.min(), departures.max(), _TICKS))
    digits = 2 if len({f"{shape:.2g}" for shape in shapes}) == len(shapes) else 4
    rounded = [float(f"{shape:.{digits}g}") for shape in shapes]
    return {f"{shape:g}": family.departure(shape) for shape in rounded}
