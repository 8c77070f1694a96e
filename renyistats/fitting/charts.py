"""What the plots of a fit show."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from ..inputs import options
from ..presentation import Chart, Layer
from ..presentation.chart import titled
from ..tests_hyp.statistics.order_statistics import spaced_ranks
from . import risk
from .base import Fit

FitPlotKind = Literal["profile", "qq", "spectrum", "return-levels"]

_SHORTEST, _LONGEST = 1.1, 1000  # return periods, in rows; longer data extend the second
_PERIODS, _MOST_POINTS = 25, 300
_MOST_SIMULATED = 5000  # a period; the quantiles of a simulated portfolio are slow beyond it


def chart_of_fit(
    fit: Fit, kind: FitPlotKind | None = None, weights: Any = None
) -> Chart | list[Chart]:
    chosen = options.choice("kind", kind or fit.plots[0], fit.plots)
    if chosen == "return-levels":
        return _return_levels(fit, weights)
    if weights is not None:
        raise ValueError("weights are only for the plot of 'return-levels'")
    return fit.chart(chosen)


def _return_levels(fit: Fit, given: Any) -> Chart:
    """The level that is exceeded once in T rows on average is the quantile at 1 - 1 / T."""
    weights, n = risk.weights_for(given, fit.names), len(fit.rows)
    longest = max(_LONGEST, 2 * n)
    if np.count_nonzero(weights) > 1:
        longest = min(longest, _MOST_SIMULATED)
    periods = np.geomspace(_SHORTEST, longest, _PERIODS)
    levels = risk.with_intervals(fit.bootstrap, risk.quantile, 1 - 1 / periods, weights, 0.05)
    values = fit.rows @ weights
    order, ranks = np.argsort(values), np.union1d(spaced_ranks(n, _MOST_POINTS), np.arange(n)[-20:])
    if fit.sides is not None:
        ranks = ranks[fit.sides[order[ranks]] == 0]
    observed = (n + 0.12) / (n - ranks - 0.44)  # Gringorten's (1963) plotting positions
    ranks, observed = ranks[observed >= _SHORTEST], observed[observed >= _SHORTEST]
    x = np.log10(periods)
    layers = [
        Layer("band", "95% pointwise interval", x, levels[:, 1], levels[:, 2]),
        Layer("line", f"fitted {fit.family_name}", x, levels[:, 0]),
        Layer("points", "data", np.log10(observed), values[order[ranks]]),
    ]
    decades = range(1, int(np.log10(max(longest, 2 * n))) + 1)
    ticks = {"2": float(np.log10(2))} | {f"{10**each:,}": float(each) for each in decades}
    used = np.flatnonzero(weights)
    names, title, name = [fit.names[j] for j in used], "Return levels", "weighted sum"
    if len(used) == 1:
        name = {1: "", -1: "minus "}.get(weights[used[0]], f"{weights[used[0]]:g} * ") + names[0]
    else:
        title = titled(title, names)
    return Chart(title, "return period, in observations", name, layers, ticks)
