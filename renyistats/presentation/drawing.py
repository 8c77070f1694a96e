"""Drawing a chart with matplotlib."""

from __future__ import annotations

from typing import Any

from .chart import Chart, Layer

_INK = "#1f5fa8"  # lines and points
_WASH = "#c9d9ec"  # bands and spans
_ALERT = "#c0392b"  # a marked value
_GREY = "0.3"  # reference lines
_FIGURE_INCHES = (6.4, 4.2)  # matplotlib's default width, and a little less than its height


def pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "plots need matplotlib, the 'plot' extra of renyistats: pip install matplotlib"
        ) from None
    return pyplot


def draw(chart: Chart, ax: Any = None) -> Any:
    """Draw on `ax`, or on a new figure, and return the figure."""
    if ax is None:
        _, ax = pyplot().subplots(figsize=_FIGURE_INCHES, layout="constrained")
    for layer in chart.layers:
        _draw_layer(layer, ax)
    # Not parsed as mathematics, since a column name may hold dollar signs.
    ax.set_title(chart.title, parse_math=False)
    ax.set_xlabel(chart.xlabel, parse_math=False)
    ax.set_ylabel(chart.ylabel, parse_math=False)
    if chart.log:
        ax.set(xscale="log", yscale="log")
    if chart.ticks:
        labels = [label.replace("inf", "∞") for label in chart.ticks]
        ax.set_xticks(list(chart.ticks.values()), labels)
    ax.spines[["top", "right"]].set_visible(False)
    if any(layer.label for layer in chart.layers):
        ax.legend(fontsize="small", framealpha=0.9)
    return ax.figure


def _draw_layer(layer: Layer, ax: Any) -> None:
    kind, label, x, y, top = layer
    match kind:
        case "line":
            ax.plot(x, y, color=_INK, label=label)
        case "dashed":
            ax.plot(x, y, "--", color=_GREY, linewidth=1, label=label)
        case "points":
            ax.plot(x, y, ".", color=_INK, markersize=4, label=label)
        case "band":
            ax.fill_between(x, y, top, color=_WASH, linewidth=0, label=label)
        case "span":
            ax.axvspan(*x, color=_WASH, linewidth=0, label=label)
        case "mark":
            ax.axvline(x, color=_ALERT, label=label)
        case "threshold":
            ax.axvline(x, color=_GREY, linestyle="--", linewidth=1, label=label)
        case "image":
            mesh = ax.pcolormesh(x, y, top, cmap="Blues", rasterized=True)
            ax.figure.colorbar(mesh, ax=ax, label="density")
