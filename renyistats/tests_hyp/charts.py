"""What the plots of a test show. A fit shares the Q-Q plot and the spectrum."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from scipy import special

from .._typing import Floats
from ..inputs import labels, options
from ..presentation import Chart, Layer
from ..presentation.chart import are_given, titled
from ..simulation.engine import Engine
from .locations import USUAL_LEVEL, locate, row_labels
from .outcome import Outcome
from .source import Source
from .statistics import Diagnostics
from .statistics.order_statistics import spaced_ranks

PlotKind = Literal["null", "components", "qq", "columns", "spectrum", "residuals"]

_ENVELOPE_REPLICATES = 199  # five lie beyond each edge of a 95% envelope, enough for the eye
_MOST_POINTS = 300  # more would only overprint one another
_FEWEST_REPLICATES = 39  # the extremes of so many are a 95% envelope
_ROWS_IN_A_BIN, _MOST_CENTRES, _MOST_ROWS, _TICKS = 25, 12, 2000, 6
_MOST_COLUMNS, _MOST_NAMES = 3, 5
_LINE_HEIGHT = 0.04  # of a small text, as a share of the plot's height
_FEWEST_BINS, _MOST_BINS = 5, 60
_LOG_AXES_FROM = 30  # times the median; on linear axes the bulk would then sit in one corner


def chart_of_test(outcome: Outcome, kind: PlotKind) -> Chart | list[Chart]:
    diagnostics = outcome.plan.diagnostics
    options.choice("kind", kind, ("null", "components", *diagnostics.plots))
    if kind == "null":
        return _null_distribution(outcome)
    if kind == "components":
        return _components(outcome)
    if kind == "columns":
        return _worst_columns(outcome)
    if kind == "residuals":
        return _residual_chart(outcome)
    names = outcome.subject.names
    if kind == "qq":
        return quantile_chart(diagnostics, outcome.observed, names, _outliers(outcome))
    frame = outcome.subject.parameters.frame
    assert frame is not None
    return spectrum_chart(diagnostics, outcome.observed, names, float(frame.log_det))


def _title(outcome: Outcome) -> str:
    return titled(outcome.subject.title, outcome.subject.names)


def _components(outcome: Outcome) -> Chart:
    readings = outcome.readings()
    heights = -np.arange(len(readings), dtype=float)
    evidence = np.array([-np.log10(reading.pvalue) for reading in readings])
    layers = [
        Layer("bars", "", evidence, heights),
        Layer("threshold", "5% level, not adjusted for multiple testing", -np.log10(USUAL_LEVEL)),
    ]
    decades = range(int(np.log10(outcome.n_resamples + 1)) + 1)
    ticks = {f"{10.0**-decade:g}": float(decade) for decade in decades}
    names = {each.component.name: at for each, at in zip(readings, heights, strict=True)}
    return Chart(_title(outcome), "p-value of the component", "", layers, ticks, yticks=names)


def _worst_columns(outcome: Outcome) -> list[Chart]:
    diagnostics, found = outcome.plan.diagnostics, locate(outcome)
    assert found is not None
    worst = np.argsort(-found.column_strengths, kind="stable")[:_MOST_COLUMNS]
    ranks = spaced_ranks(outcome.subject.nobs, _MOST_POINTS)

    def curves(stack: Floats) -> Floats:
        return np.sort(diagnostics.column_residuals(stack)[:, worst], axis=-1)[..., ranks]

    envelopes, (own,) = _envelope(diagnostics, curves), curves(outcome.observed[None])
    charts = []
    for place, j in enumerate(worst):
        layers = _quantile_layers(envelopes[:, place], own[place], labelled=place == 0)
        title = f"{outcome.subject.names[j]} (p = {found.column_pvalues[j]:.3g})"
        charts.append(Chart(title, "expected, standardised", "observed, standardised", layers))
    return charts


def column_charts(source: Source[Any], rows: Floats, names: Sequence[str]) -> list[Chart]:
    """Q-Q plots in the units of the data, for the columns that leave their envelopes most."""
    ranks = spaced_ranks(len(rows), _MOST_POINTS)

    def curves(stack: Floats) -> Floats:
        return np.sort(source.distribution.to_data(stack), axis=1)[:, ranks].swapaxes(1, 2)

    envelopes, own = _envelope(Diagnostics(source), curves), np.sort(rows, axis=0)[ranks].T
    outside = ((own < envelopes[0]) | (own > envelopes[2])).sum(axis=1)
    charts = []
    for place, j in enumerate(np.sort(np.argsort(-outside, kind="stable")[:_MOST_COLUMNS])):
        layers = _quantile_layers(envelopes[:, j], own[j], labelled=place == 0)
        charts.append(Chart(names[j], "expected under the fit", "observed", layers))
    return charts


def _residual_chart(outcome: Outcome) -> Chart:
    """With the quartiles of the residuals in bins of the fitted values, which should be level."""
    diagnostics = outcome.plan.diagnostics
    fitted, name, residuals = diagnostics.against_fitted(outcome.observed)
    distinct, which, counts = np.unique(fitted, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - counts / 2  # which spread the rows evenly, however skewed they are
    labelled = np.unique(np.searchsorted(np.cumsum(counts), np.linspace(1, len(fitted), _TICKS)))
    ticks, fitted = {f"{distinct[i]:.3g}": float(ranks[i]) for i in labelled}, ranks[which]
    order = np.argsort(fitted, kind="stable")
    cuts = np.quantile(
        fitted,
        np.linspace(0, 1, int(np.clip(len(order) // _ROWS_IN_A_BIN, 1, _MOST_CENTRES)) + 1)[1:-1],
    )
    bins = [
        rows for rows in np.split(order, np.searchsorted(fitted[order], cuts, "right")) if len(rows)
    ]
    centres = np.array([np.median(fitted[rows]) for rows in bins])
    quartiles = np.array([np.quantile(residuals[rows], [0.25, 0.5, 0.75]) for rows in bins]).T
    shown = np.union1d(
        order[:: len(order) // _MOST_ROWS + 1], np.argsort(-np.abs(residuals))[:_MOST_POINTS]
    )
    ends, quartile = np.array([0, len(fitted)]), np.full(2, special.ndtri(0.75))
    layers = [
        Layer("band", "middle half under the model", ends, -quartile, quartile),
        Layer("points", "data", fitted[shown], residuals[shown]),
    ]
    if len(bins) > 1:
        layers += [
            Layer("line", "median", centres, quartiles[1]),
            Layer("dashed", "quartiles", centres, quartiles[0]),
            Layer("dashed", "", centres, quartiles[2]),
        ]
    return Chart(
        titled("Residuals against fitted values", outcome.subject.names),
        f"{name}, spaced by rank",
        diagnostics.residual_name,
        layers,
        ticks,
    )


def _outliers(outcome: Outcome) -> dict[int, str]:
    found = locate(outcome)
    rows = found.rows(USUAL_LEVEL)[:_MOST_NAMES] if found else []
    return dict(zip(rows, map(labels.in_words, row_labels(outcome, rows)), strict=True))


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
    label = f"observed {outcome.statistic:.3g}, p = {outcome.pvalue:.3g}"
    if outcome.statistic > edges[-1] + np.ptp(edges):  # it would flatten the histogram to a line
        layers.append(Layer("beyond", f"{label} (off the scale)"))
    else:
        layers.append(Layer("mark", label, outcome.statistic))
    xlabel = f"{outcome.plan.statistic.method} statistic"
    return Chart(_title(outcome), xlabel, "density under the null", layers)


def quantile_chart(
    diagnostics: Diagnostics,
    observed: Floats,
    names: Sequence[str],
    outliers: Mapping[int, str] | None = None,
) -> Chart:
    """Of one column, or else of a residual for each row. `outliers` names rows, the worst first."""
    signed = diagnostics.signed_scores() if len(names) == 1 else None
    scores, named = signed.of if signed else diagnostics.residuals, dict(outliers or {})
    to_data = diagnostics.source.distribution.to_data
    own = to_data(observed)[:, 0] if signed else scores(observed[None])[0]
    places = np.argsort(np.argsort(own))[list(named)]
    ranks = np.union1d(spaced_ranks(len(own), _MOST_POINTS), places)
    envelope = _envelope(diagnostics, lambda stack: np.sort(scores(stack), axis=-1)[:, ranks])
    own, what = np.sort(own)[ranks], diagnostics.residual_name
    if signed:
        envelope = to_data(signed.to_standard(envelope)[..., None])[..., 0]
        what = names[0] if are_given(names) else "value"
    low, middle, high = envelope
    layers = _quantile_layers(envelope, own)
    if named:
        x, y = (values[np.searchsorted(ranks, places)] for values in (middle, own))
        # A name that would overprint that of a worse outlier is left out.
        clear = ~np.tril(np.abs(y - y[:, None]) <= _LINE_HEIGHT * np.ptp(own), -1).any(axis=1)
        layers.append(Layer("names", "", x[clear], y[clear], np.array([*named.values()])[clear]))
    log = bool(min(low[0], own[0]) > 0 and high[-1] > _LOG_AXES_FROM * np.median(middle))
    xlabel, ylabel = f"{what}, expected under the fit", f"{what}, observed"
    return Chart(titled("Q-Q plot", names), xlabel, ylabel, layers, log=log)


def _quantile_layers(envelope: Floats, own: Floats, labelled: bool = True) -> list[Layer]:
    """Of several charts only one is `labelled`, as one legend serves them all."""
    low, middle, high = envelope
    layers = [
        Layer("band", "95% pointwise envelope", middle, low, high),
        Layer("dashed", "fitted distribution", middle, middle),
        Layer("points", "data", middle, own),
    ]
    return layers if labelled else [layer._replace(label="") for layer in layers]


def spectrum_chart(
    diagnostics: Diagnostics, observed: Floats, names: Sequence[str], log_det: float
) -> Chart:
    """`log_det` of the fitted frame brings the entropies into the units of the data."""
    orders, exact, k, estimate = diagnostics.spectrum()
    low, _, high = _envelope(diagnostics, estimate) + log_det
    layers = [
        Layer("band", "95% of estimates under the fit", orders, low, high),
        Layer("dashed", "fitted distribution, exact", orders, exact + log_det),
        Layer("line", f"data, k = {k}", orders, estimate(observed[None])[0] + log_det),
    ]
    return Chart(titled("Rényi spectrum", names), "order q", "entropy (nats)", layers)


def _envelope(diagnostics: Diagnostics, curve: Callable[[Floats], Floats]) -> Floats:
    """The lower edge, the middle and the upper edge. The seed is fixed, so a plot repeats."""
    rng = np.random.default_rng(0)
    experiment = diagnostics.source.experiment(curve)
    if diagnostics.envelope_is_slow:
        curves = Engine(n_jobs=1).simulate(experiment, _FEWEST_REPLICATES, rng)
        return np.nanquantile(curves, [0, 0.5, 1], axis=0)
    return np.quantile(
        Engine().simulate(experiment, _ENVELOPE_REPLICATES, rng), [0.025, 0.5, 0.975], axis=0
    )
