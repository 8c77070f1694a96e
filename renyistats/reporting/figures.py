"""The pictures of a report. Each is narrow enough to be read on a phone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from .._typing import Floats
from ..presentation.drawing import pyplot
from ..tests_hyp.statistics.order_statistics import spaced_ranks
from .words import Units, number

if TYPE_CHECKING:
    import pandas as pd

_INK, _WASH, _ALERT = "#1f5fa8", "#c9d9ec", "#c0392b"
# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#999999")
_PANEL, _SINGLE, _WIDE = (3.3, 2.3), (4.4, 3.4), (5.0, 2.8)  # inches
_MOST_POINTS, _MOST_RANKS, _LONGEST_NAME = 2500, 400, 22
_LEGEND = 64  # characters in a line, with 7 for each key
_SHOWN = (0.002, 0.998)  # the quantiles between which a histogram is drawn
_CONTOURS, _GRID = (0.99, 0.9, 0.5), 70


def _axes(size: tuple[float, float], rows: int = 1, **options: Any) -> Any:
    """On a figure that pyplot does not track, so that a notebook shows none of them."""
    figure = pyplot().Figure(size, layout="constrained")
    axes = figure.subplots(rows, rows, squeeze=rows == 1, **options)
    for ax in np.ravel(axes):
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=8.5)
    return axes


def _name(axis: Any, name: str, units: Units | None = None, ticks: int = 5) -> None:
    axis.set_label_text(_short(name), parse_math=False, fontsize=9.5)
    scale, sign = (100, "%") if units and units.is_percent else (1, "")
    axis.set_major_locator(pyplot().MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(lambda value, _: number(round(scale * value, 12), 8) + sign)


def _short(name: str) -> str:
    return name if len(name) <= 2 * _LONGEST_NAME else f"{name[: 2 * _LONGEST_NAME - 1]}…"


def _legend(ax: Any, handles: Sequence[Any], names: Sequence[str]) -> None:
    place = {
        "loc": "outside upper center",
        "ncols": max(min(len(names), _LEGEND // (max(map(len, names)) + 7)), 1),
        "frameon": False,
    }
    legend = ax.figure.legend(handles, list(map(_short, names)), fontsize=9, **place)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _bins(values: Floats) -> Floats:
    """A whole number of rounding steps wide, or the bars would form a comb."""
    low, high = np.quantile(values, _SHOWN, method="nearest")
    width = (high - low or 1.0) / np.clip(1.3 * np.sqrt(len(values)), 8, 40)
    distinct = np.unique(values)
    step = np.diff(distinct).min() if 1 < len(distinct) < len(values) / 2 else width / 10
    width = step * max(round(width / step), 1)
    return np.arange(low - step / 2, high + width, width)


def pair_plot(groups: Mapping[str, pd.DataFrame], units: Mapping[str, Units]) -> Any:
    """Each variable against each other one, with their histograms on the diagonal."""
    import pandas as pd

    pooled, m = pd.concat(groups.values()), len(units)
    side = min(1.3 + 1.25 * m, 6.4)
    axes = np.reshape(_axes(_SINGLE if m == 1 else (side, side), m), (m, m))
    step = len(pooled) // _MOST_POINTS + 1
    for i, down in enumerate(units):
        for j, across in enumerate(units):
            ax = axes[i, j]
            ax.set_visible(j <= i)
            for place, frame in enumerate(groups.values()):
                colour = _COLOURS[place % len(_COLOURS)]
                if i == j:
                    bins = _bins(pooled[down].dropna().to_numpy())
                    ax.hist(frame[down].dropna(), bins, color=colour, alpha=0.6)
                elif j < i:
                    dots = {"markersize": 3.5, "markeredgewidth": 0, "alpha": 0.55}
                    ax.plot(frame[across][::step], frame[down][::step], "o", color=colour, **dots)
            low, high = pooled[across].min(), pooled[across].max()
            ax.set_xlim(low - (high - low) / 20, high + (high - low) / 20)
            _name(ax.xaxis, across[:_LONGEST_NAME] * (i == m - 1), units[across], 3 if m > 2 else 5)
            _name(ax.yaxis, down[:_LONGEST_NAME] * (j == 0 and m > 1), units[down], 4)
            ax.tick_params(labelbottom=i == m - 1, labelleft=j == 0 < i, left=i != j)
    if len(groups) > 1:
        patches = [pyplot().Rectangle((0, 0), 1, 1, color=c) for c in _COLOURS[: len(groups)]]
        _legend(axes[0, 0], patches, list(groups)[: len(patches)])
    return axes[0, 0].figure


def over_time(
    lines: Mapping[str, tuple[Any, Any]], name: str, units: Units | None, wide: bool
) -> Any:
    """Each line has its times and its values. Times that are not dates count the rows."""
    from matplotlib import dates

    ax = _axes(_WIDE if wide else _PANEL)
    for place, (times, values) in enumerate(lines.values()):
        marker = {"marker": "o", "markersize": 2.5} if len(values) < _MOST_RANKS / 2 else {}
        ax.plot(times, values, color=_COLOURS[place % len(_COLOURS)], linewidth=0.8, **marker)
    _name(ax.yaxis, name, units)
    if np.issubdtype(np.asarray(times).dtype, np.datetime64):
        locator = dates.AutoDateLocator(minticks=3, maxticks=7 if wide else 5)
        ax.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    else:
        _name(ax.xaxis, "row")
    if len(lines) > 1:
        _legend(ax, ax.lines, list(lines))
    return ax.figure


def shares_of_answers(ratings: pd.DataFrame) -> Any:
    """A bar for each column, divided among its values from the lowest to the highest."""
    ax = _axes((_SINGLE[0], 0.8 + 0.22 * ratings.shape[1]))
    for place, name in enumerate(ratings):
        shares = 100 * ratings[name].value_counts(normalize=True).sort_index()
        colours = pyplot().get_cmap("RdBu")(np.linspace(0.2, 0.8, len(shares)))
        bars = ax.barh(-place, shares, left=shares.cumsum() - shares, color=colours, edgecolor="w")
        answers = [number(value) if own > 5 else "" for value, own in shares.items()]  # type: ignore[arg-type]
        ax.bar_label(bars, answers, label_type="center", fontsize=7.5)
    names = [str(name)[:_LONGEST_NAME] for name in ratings]
    ax.set_yticks(-np.arange(len(names)), names, parse_math=False)
    ax.set(xlim=(0, 100), ylim=(0.4 - len(names), 0.6))
    _name(ax.xaxis, "share of the answers, in percent")
    return ax.figure


def fit_over_data(values: Floats, simulated: Floats, name: str, units: Units, alone: bool) -> Any:
    from scipy import ndimage

    ax, bins = _axes(_SINGLE if alone else _PANEL), _bins(values)
    ax.hist(values, bins, color=_WASH, edgecolor="w", linewidth=0.4)
    width = bins[1] - bins[0]
    if (simulated % 1 == 0).all():
        expected = np.histogram(simulated, bins)[0] * len(values) / len(simulated)
        ax.plot(bins[:-1] + width / 2, expected, "o-", color=_INK, markersize=3)
    else:
        fine = np.linspace(bins[0] - width, bins[-1] + width, 6 * (len(bins) + 1) + 1)
        expected = np.histogram(simulated, fine)[0] * 6 * len(values) / len(simulated)
        ax.plot((fine[1:] + fine[:-1]) / 2, ndimage.gaussian_filter1d(expected, 1.5), color=_INK)
    _name(ax.xaxis, name, units)
    _name(ax.yaxis, "rows", ticks=4)
    return ax.figure


def quantile_plot(
    values: Floats, simulated: Floats, region: tuple[float, float], name: str, units: Units | None
) -> Any:
    """The band holds each ordered value of independent rows from the fit 95% of the time."""
    n, ax = len(values), _axes(_SINGLE)
    ranks = np.union1d(spaced_ranks(n, _MOST_RANKS), np.r_[:10, n - 10 : n].clip(0, n - 1))
    shares = special.betaincinv(ranks + 1, n - ranks, np.array([[0.025], [0.5], [0.975]]))
    (low, middle, high), own = np.quantile(simulated, shares), np.sort(values)[ranks]
    inside = (own > region[0]) & (own <= region[1])
    ax.fill_between(middle, low, high, color=_WASH, linewidth=0)
    ax.plot(middle, middle, "--", color="0.3", linewidth=1)
    ax.scatter(middle, own, 9, np.where(inside, _ALERT, _INK), linewidths=0, zorder=3)
    reach = np.r_[own[[0, -1]], middle[[0, -1]]]
    ax.set_ylim(reach.min() - np.ptp(reach) / 10, reach.max() + np.ptp(reach) / 10)
    _name(ax.xaxis, f"{name[:_LONGEST_NAME]}, as the fit expects", units)
    _name(ax.yaxis, f"{name[:_LONGEST_NAME]}, as observed", units)
    return ax.figure


def contours_over_data(
    rows: Floats, simulated: Floats, region: Sequence[tuple[float, float]], units: dict[str, Units]
) -> Any:
    """Of two columns. The lines enclose the shares `_CONTOURS` of the fit."""
    from scipy import ndimage

    ax = _axes(_SINGLE)
    ends = np.vstack([np.quantile(simulated, _SHOWN, axis=0), np.quantile(rows, _SHOWN, axis=0)])
    low, high = ends.min(0) - np.ptp(ends, 0) / 15, ends.max(0) + np.ptp(ends, 0) / 15
    counts, edges = np.histogramdd(simulated, _GRID, list(zip(low, high, strict=True)))
    density = ndimage.gaussian_filter(counts / len(simulated), 1.3)
    heights = np.sort(density, axis=None)[::-1]
    levels = heights[np.searchsorted(np.cumsum(heights), _CONTOURS).clip(0, len(heights) - 1)]
    centres = [(each[1:] + each[:-1]) / 2 for each in edges]
    ax.contour(*centres, density.T, np.unique(levels), colors="0.25", linewidths=0.9)
    ax.scatter(*rows[:: len(rows) // _MOST_POINTS + 1].T, 8, _INK, alpha=0.55, linewidths=0)
    if region:
        corner, far = np.clip(np.transpose(region), low, high)
        box = {"fill": False, "color": _ALERT, "linewidth": 1.4, "clip_on": False}
        ax.add_patch(pyplot().Rectangle(corner, *(far - corner), **box))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    for axis, (name, own) in zip((ax.xaxis, ax.yaxis), units.items(), strict=True):
        _name(axis, name, own)
    return ax.figure
