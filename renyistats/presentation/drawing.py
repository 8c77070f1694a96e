"""Drawing a chart with matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np

from .chart import Chart, Layer

_INK = "#1f5fa8"  # lines and points
_WASH = "#c9d9ec"  # bands and spans
_ALERT = "#c0392b"  # a marked value
_GREY = "0.3"  # reference lines
_WIDTH, _PANEL_WIDTH, _HEIGHT = 6.4, 3.8, 4.6  # inches
# A legend goes outside the axes, where it can cover nothing. The padding is in lines of its text.
_BELOW = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.6}
_ABOVE = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
_BESIDE = {"textcoords": "offset points", "va": "center", "color": _ALERT, "fontsize": "small"}
# Inches for each name on an axis, around them, and in all.
_CELL, _MARGIN, _LARGEST = 0.2, 2.6, 30.0


def pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "plots need matplotlib, the 'plot' extra of renyistats: pip install matplotlib"
        ) from None
    return pyplot


def draw(chart: Chart | list[Chart], ax: Any = None) -> Any:
    """Draw on `ax`, or on a new figure, and return the figure.

    Several charts go side by side. If `ax` is given, as many are drawn as it has axes.
    """
    charts = chart if isinstance(chart, list) else [chart]
    if ax is None:
        width = max(_WIDTH, _PANEL_WIDTH * len(charts))
        names = [len(each or ()) for each in (charts[0].ticks, charts[0].yticks)]
        size = np.clip(_MARGIN + _CELL * np.array(names), (width, _HEIGHT), _LARGEST)
        ax = pyplot().subplots(1, len(charts), figsize=size, layout="constrained")[1]
    axes = np.ravel(ax)
    for each, own in zip(charts, axes, strict=False):
        _draw_chart(each, own)
    return axes[0].figure


def _draw_chart(chart: Chart, ax: Any) -> None:
    for layer in chart.layers:
        _draw_layer(layer, ax)
    has_image = any(layer.kind == "image" for layer in chart.layers)
    is_heat_map = has_image and bool(chart.ticks)
    # A column name may hold dollar signs.
    ax.set_title(chart.title, loc="left" if is_heat_map else "center", parse_math=False)
    ax.set_xlabel(chart.xlabel, parse_math=False)
    ax.set_ylabel(chart.ylabel, parse_math=False)
    if chart.log:
        ax.set(xscale="log", yscale="log")
    if chart.ticks:
        names = ["∞" if name == "inf" else name for name in chart.ticks]
        turned = {"rotation": 90} if is_heat_map else {}
        ax.set_xticks(list(chart.ticks.values()), names, parse_math=False, **turned)
    if chart.yticks:
        ax.set_yticks(list(chart.yticks.values()), list(chart.yticks), parse_math=False)
    if chart.reversed:
        ax.invert_xaxis()
    ax.spines[["top", "right"]].set_visible(False)
    if any(layer.label for layer in chart.layers if layer.kind != "image"):
        place = _ABOVE if is_heat_map else _BELOW
        ax.legend(fontsize="small", frameon=False, ncols=2, **place)


def _draw_layer(layer: Layer, ax: Any) -> None:
    kind, label, x, y, top = layer
    match kind:
        case "line":
            ax.plot(x, y, color=_INK, label=label)
        case "dashed":
            ax.plot(x, y, "--", color=_GREY, linewidth=1, label=label)
        case "points":
            is_on_an_image = any(each.get_array() is not None for each in ax.collections)
            colour = _ALERT if is_on_an_image and label else _INK
            ax.plot(x, y, ".", color=colour, markersize=4, label=label)
        case "band":
            ax.fill_between(x, y, top, color=_WASH, linewidth=0, label=label)
        case "span":
            ax.axvspan(*x, color=_WASH, linewidth=0, label=label)
        case "mark":
            ax.axvline(x, color=_ALERT, label=label)
        case "threshold":
            ax.axvline(x, color=_GREY, linestyle="--", linewidth=1, label=label)
        case "beyond":
            edge = {"transform": ax.transAxes, "clip_on": False, "markersize": 10}
            ax.plot([1], [0.5], ">", color=_ALERT, label=label, **edge)
        case "bars":
            ax.barh(y, x, color=_INK, height=0.6, label=label)
        case "names":
            middle = np.mean(ax.get_xlim())
            for *point, name in zip(x, y, top, strict=True):
                side, gap = ("right", -5) if point[0] > middle else ("left", 5)  # inside the axes
                ax.annotate(name, point, (gap, 0), ha=side, parse_math=False, **_BESIDE)
        case "image":
            mesh = ax.pcolormesh(x, y, top, cmap="Blues", rasterized=True)
            ax.figure.colorbar(mesh, ax=ax, label=label or "density")
