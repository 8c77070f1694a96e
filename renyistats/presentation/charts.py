"""What each plot shows, as plain numbers. Matplotlib and R's graphics both draw from these."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._montecarlo import Engine
from ..core import entropy, knn_distances
from ..distributions.laws import Student
from ..inputs import options
from ..tests_hyp.edf import spaced_ranks
from ..tests_hyp.elliptical_null import EllipticalNull
from ..tests_hyp.null import Null

if TYPE_CHECKING:
    from ..estimators import ModifiedHistogram
    from ..fitting import FitResult
    from ..tests_hyp import TestResult

_ENVELOPE_REPLICATES = 199
_MOST_POINTS = 300


class Layer(NamedTuple):
    kind: str  # "line", "dashed", "points", "band", "span", "mark", "threshold" or "image"
    label: str
    x: Any
    y: Any = None
    top: Any = None  # the upper edge of a band, or the values of an image


class Chart(NamedTuple):
    title: str
    xlabel: str
    ylabel: str
    layers: list[Layer]
    ticks: dict[str, float] | None = None  # labels and positions on the x axis
    log: bool = False


def of_test(result: TestResult, kind: str) -> Chart:
    sampler = result.null_sampler
    kinds = ("null", *sampler._null.diagnostics)
    if options.choice("kind", kind, kinds) == "null":
        return _null_distribution(result)
    if kind == "qq":
        return _quantiles(sampler._null, sampler._observed)
    assert isinstance(sampler._null, EllipticalNull)
    frame = sampler._subject.parameters.frame
    assert frame is not None
    return _spectrum(sampler._null, sampler._observed, float(frame.log_det))


def of_fit(fit: FitResult, kind: str) -> Chart:
    if options.choice("kind", kind, ("profile", "qq", "spectrum")) == "profile":
        return _profile(fit)
    null = EllipticalNull(fit._law, fit.nobs, "adaptive", ())
    if kind == "qq":
        return _quantiles(null, fit._z)
    return _spectrum(null, fit._z, float(fit._frame.log_det))


def of_histogram(histogram: ModifiedHistogram) -> Chart:
    if histogram.dim > 2:
        raise ValueError(f"only one or two columns can be plotted; there are {histogram.dim}")
    table, names = histogram._table, histogram._names
    low, high = histogram._view + np.outer([-0.15, 0.15], np.ptp(histogram._view, axis=0))
    edges = [axis.edges(count) for axis, count in zip(table.axes, table.bins, strict=True)]
    if histogram.dim == 1:
        at = np.linspace(low[0], high[0], 2000)
        density, cuts = histogram.pdf(at), table.placement.rows(edges[0][None])[:, 0]
        cuts = cuts[(cuts > low[0]) & (cuts < high[0])]
        heights = np.tile([0, density.max(), np.nan], len(cuts))  # NaN lifts the pen
        layers = [
            Layer("dashed", "cell edges", np.repeat(cuts, 3), heights),
            Layer("line", "estimate", at, density),
        ]
        return Chart("Modified histogram", names[0], "density", layers)

    across, up = np.linspace(low, high, 300).T
    grid = np.stack(np.meshgrid(across, up), axis=-1)
    z = table.placement.columns(grid.reshape(-1, 2))
    lines = [np.empty((0, 2))]
    for j, edge in ((axis, cut) for axis in (0, 1) for cut in edges[axis]):
        line = np.full((2, 600), edge)
        line[1 - j] = np.append(np.linspace(z[1 - j].min(), z[1 - j].max(), 599), np.nan)
        lines.append(table.placement.rows(line))
    points = np.vstack(lines)
    points[((points < low) | (points > high)).any(axis=1)] = np.nan
    layers = [
        Layer("image", "", across, up, histogram.pdf(grid)),
        Layer("dashed", "cell edges", *points.T),
    ]
    return Chart("Modified histogram", names[0], names[1], layers)


def of_entropies(orders: np.ndarray, estimates: np.ndarray, q: float) -> Chart:
    layers = [Layer("line", "data", orders, estimates), Layer("mark", f"q = {q:g}", q)]
    return Chart("Rényi spectrum", "order q", "entropy (nats)", layers)


def _null_distribution(result: TestResult) -> Chart:
    null = result.null_distribution[np.isfinite(result.null_distribution)]
    heights, edges = np.histogram(null, int(np.clip(np.sqrt(len(null)), 5, 60)), density=True)
    steps = np.repeat(edges, 2)[1:-1]
    layers = [Layer("band", f"{len(null):,} replicates", steps, 0 * steps, np.repeat(heights, 2))]
    if np.isfinite(result.critical_value()):
        layers.append(Layer("threshold", "5% critical value", result.critical_value()))
    # A statistic far off the scale would flatten the histogram to a line.
    shown = min(result.statistic, edges[-1] + np.ptp(edges))
    label = f"observed {result.statistic:.3g}, p = {result.pvalue:.3g}"
    layers.append(Layer("mark", label + " (off the scale)" * bool(shown < result.statistic), shown))
    title = result.null_sampler._subject.title
    return Chart(title, f"{result.method} statistic", "density under the null", layers)


def _profile(fit: FitResult) -> Chart:
    family, (label, departures, values) = fit._family, fit._profile
    name, shape = family.kind.shape_name, fit._law.shape
    ends = [fit._curve.at(score) for score in (-1.96, 1.96)]
    least = departures[np.argmin(values)]
    focus = [*ends, family.departure(shape), least]
    margin = max(np.ptp(ends) / 2, np.ptp(departures) / 20)
    near = (departures >= min(focus) - margin) & (departures <= max(focus) + margin)
    layers = [
        Layer("span", "95% interval", np.array(ends)),
        Layer(
            "line",
            "",
            departures[near],
            values[near],
        ),
        Layer("mark", f"estimate, {name} = {shape:.3g}", family.departure(shape)),
    ]
    layers += [Layer("threshold", "minimum, before bias removal", least)] * fit.bias_corrected
    shown = np.append(departures[near], ends)
    shapes = family.shape(np.linspace(shown.min(), shown.max(), 7))
    digits = 2 if len({f"{value:.2g}" for value in shapes}) == len(shapes) else 4
    rounded = [float(f"{value:.{digits}g}") for value in shapes]
    ticks = {f"{value:g}": family.departure(value) for value in rounded}
    return Chart(f"{family.kind.name} fit", f"{name} (reciprocal scale)", label, layers, ticks)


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
        curves = Engine().simulate(self, _ENVELOPE_REPLICATES, np.random.default_rng(0))
        return np.quantile(curves, [0.025, 0.5, 0.975], axis=0)


def _quantiles(null: Null, observed: np.ndarray) -> Chart:
    n = len(observed)
    ranks = spaced_ranks(n, _MOST_POINTS)

    def curve(stack: np.ndarray) -> np.ndarray:
        return np.sort(null.residuals(stack), axis=-1)[:, ranks]

    low, middle, high = _Envelope(null, curve).quantiles()
    layers = [
        Layer("band", "95% pointwise envelope", middle, low, high),
        Layer("dashed", "fitted law", middle, middle),
        Layer("points", "data", middle, curve(observed[None])[0]),
    ]
    what, log = null.residual_name, bool(low[0] > 0 and high[-1] > 30 * np.median(middle))
    return Chart("Q-Q plot", f"{what}, fitted law", f"{what}, data", layers, log=log)


def _spectrum(null: EllipticalNull, observed: np.ndarray, log_det: float) -> Chart:
    law, k = null.law, min(10, null.n - 1)
    lowest = law.m / (law.m + law.shape) if isinstance(law, Student) else 0
    orders = np.linspace(max(lowest + 0.15, 0.55), min(3, k + 0.5), 25)
    offset = log_det + (0 if null.by_likelihood else law.m / 2 * np.log(law.variance))

    def curve(stack: np.ndarray) -> np.ndarray:
        distances = entropy.resolved(knn_distances(null.fit(stack).z, k))
        log_u = entropy.log_volumes(distances, law.m, null.n - 1)
        return np.column_stack([entropy.renyi(log_u, k, q) for q in orders]) + offset

    low, _, high = _Envelope(null, curve).quantiles()
    layers = [
        Layer("band", "95% of estimates under the fitted law", orders, low, high),
        Layer("dashed", "fitted law, exact", orders, law.renyi_entropy(orders) + log_det),
        Layer("line", f"data, k = {k}", orders, curve(observed[None])[0]),
    ]
    return Chart("Rényi spectrum", "order q", "entropy (nats)", layers)
