"""What the plots of a test show. A fit shares the Q-Q plot and the spectrum."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..inputs import options
from ..presentation import Chart, Layer
from ..simulation.engine import Engine
from .null import Null
from .order_statistics import spaced_ranks
from .outcome import Outcome

_ENVELOPE_REPLICATES = 199  # five lie beyond each edge of a 95% envelope, enough for the eye
_MOST_POINTS = 300  # more would only overprint one another
_FEWEST_BINS, _MOST_BINS = 5, 60
_LOG_AXES_FROM = 30  # times the median; on linear axes the bulk would then sit in one corner


def chart_of_test(outcome: Outcome, kind: str) -> Chart:
    null = outcome.null
    options.choice("kind", kind, ("null", *null.diagnostics))
    if kind == "null":
        return _null_distribution(outcome)
    if kind == "qq":
        return quantile_chart(null, outcome.observed)
    frame = outcome.subject.parameters.frame
    assert frame is not None
    return spectrum_chart(null, outcome.observed, float(frame.log_det))


def _null_distribution(outcome: Outcome) -> Chart:
    replicates = outcome.null_distribution[np.isfinite(outcome.null_distribution)]
    bins = int(np.clip(np.sqrt(len(replicates)), _FEWEST_BINS, _MOST_BINS))
    heights, edges = np.histogram(replicates, bins, density=True)
    steps = np.repeat(edges, 2)[1:-1]
    label = f"{len(replicates):,} replicates"
    layers = [Layer("band", label, steps, np.zeros_like(steps), np.repeat(heights, 2))]
    critical = outcome.critical_value(0.05)
    if np.isfinite(critical):
        layers.append(Layer("threshold", "5% critical value", critical))
    # A statistic far off the scale would flatten the histogram to a line.
    shown = min(outcome.statistic, edges[-1] + np.ptp(edges))
    label = f"observed {outcome.statistic:.3g}, p = {outcome.pvalue:.3g}"
    if shown < outcome.statistic:
        label += " (off the scale)"
    layers.append(Layer("mark", label, shown))
    xlabel = f"{outcome.null.method} statistic"
    return Chart(outcome.subject.title, xlabel, "density under the null", layers)


def quantile_chart(null: Null, observed: np.ndarray) -> Chart:
    ranks = spaced_ranks(len(observed), _MOST_POINTS)

    def curve(stack: np.ndarray) -> np.ndarray:
        return np.sort(null.residuals(stack), axis=-1)[:, ranks]

    low, middle, high = _Envelope(null, curve).quantiles()
    layers = [
        Layer("band", "95% pointwise envelope", middle, low, high),
        Layer("dashed", "fitted law", middle, middle),
        Layer("points", "data", middle, curve(observed[None])[0]),
    ]
    log = bool(low[0] > 0 and high[-1] > _LOG_AXES_FROM * np.median(middle))
    what = null.residual_name
    return Chart("Q-Q plot", f"{what}, fitted law", f"{what}, data", layers, log=log)


def spectrum_chart(null: Null, observed: np.ndarray, log_det: float) -> Chart:
    """`log_det` of the fitted frame brings the entropies into the units of the data."""
    orders, exact, k, estimate = null.spectrum()
    low, _, high = _Envelope(null, estimate).quantiles() + log_det
    layers = [
        Layer("band", "95% of estimates under the fitted law", orders, low, high),
        Layer("dashed", "fitted law, exact", orders, exact + log_det),
        Layer("line", f"data, k = {k}", orders, estimate(observed[None])[0] + log_det),
    ]
    return Chart("Rényi spectrum", "order q", "entropy (nats)", layers)


@dataclass(frozen=True)
class _Envelope:
    """The null's replicates, measured by `curve`."""

    null: Null
    curve: Callable[[np.ndarray], np.ndarray]

    @property
    def size(self) -> int:
        return self.null.size

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return self.null.draw(rng, count)

    def measure(self, stack: np.ndarray) -> np.ndarray:
        return self.curve(stack)

    def quantiles(self) -> np.ndarray:
        """The lower edge, the middle and the upper edge. The seed is fixed, so a plot repeats."""
        curves = Engine().simulate(self, _ENVELOPE_REPLICATES, np.random.default_rng(0))
        return np.quantile(curves, [0.025, 0.5, 0.975], axis=0)
