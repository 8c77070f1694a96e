"""What follows from the fit: its quantiles or, for returns, the losses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..distributions.registry import ALL
from ..presentation.phrases import counted
from . import markup
from .analysis import Analysis
from .words import Units, joined

_OF_ONE = {0.01: "1%", 0.05: "5%", 0.5: "half", 0.95: "95%", 0.99: "99%"}
_OF_SEVERAL = (0.05, 0.5, 0.95)
_RETURN_PERIODS = (2, 10, 50, 100)
_LOSSES = (0.05, 0.01)
_MOST_RIVALS = 8  # distributions that also pass, whose figures are compared
# The other quotes of a share. Without a close beside it, one such name alone is a ticker.
_NO_HOLDING = re.compile(r"(?i)(.*[ _.])?(open|high|low|adj(usted)?([ _.]?close)?|vol|volume)")
_CLOSE = re.compile(r"(?i)close|price|last")


class Consequences(NamedTuple):
    headline: str  # for the opening
    parts: list[str]


def consequences(found: Analysis, shown: list[str], level: int) -> Consequences:
    if found.data.are_returns:
        headline, *parts = _losses(found, shown)
    elif len(found.names) == 1:
        headline, *parts = _of_one(found)
    else:
        headline, *parts = _of_several(found, shown)
    text = "Under each figure is its 95% interval, which assumes that the distribution is correct."
    if not found.passing:
        text += " As that does not fit fully, the real uncertainty is larger."
    if found.data.is_series and found.data.period != "year":
        text += f" The figures describe the long run, and not the next {found.data.period}."
    return Consequences(
        headline, [markup.heading("What follows?", level), *parts, markup.paragraph(text)]
    )


def _cell(units: Units, estimate: float, lower: float, upper: float) -> markup.Annotated:
    return markup.Annotated(units(estimate), units.span(lower, upper))


def _units(found: Analysis, name: str) -> Units:
    return Units(0) if found.family.statistic == "counts" else found.data.units(name)


def _of_several(found: Analysis, shown: list[str]) -> Iterator[str]:
    yield ""
    rows = []
    for name in shown:
        table = found.fit.quantile(_OF_SEVERAL, {name: 1}).to_numpy()
        rows.append([name, *(_cell(_units(found, name), *own) for own in table)])
    yield markup.table(["Variable", "5% lie below", "Half lie below", "95% lie below"], rows)


def _of_one(found: Analysis) -> Iterator[str]:
    """Yearly values and maxima are given by their return periods, as their users ask."""
    (name,), period = found.names, found.data.period
    units, is_extreme = _units(found, name), period == "year" or found.data.are_maxima
    if is_extreme:
        title = "Exceeded on average"
        levels = {1 - 1 / each: f"once in {counted(each, period)}" for each in _RETURN_PERIODS}
    else:
        title, levels = "Share of the values below", _OF_ONE
    table = found.fit.quantile(list(levels)).to_numpy()
    rivals = [each for each in found.passing if each != found.chosen][:_MOST_RIVALS]
    others = [found.upper_percentile_of(each) for each in rivals]
    top, lower, upper = table[-1]
    at_most = "at most " * (found.family.statistic == "counts")
    headline = f"{at_most}1% of the {found.data.quantity} lie above {units(top)}"
    if is_extreme:
        headline = f"{name} exceeds {units(top)} about once in 100 {period}s"
    headline = f"By the chosen fit, {headline} (95% interval {units.span(lower, upper)})."
    if others and max(others) > upper:
        headline += f" Other distributions that also fit go as high as {units(max(others))}."
    yield headline
    rows = zip(levels.values(), table, strict=True)
    yield markup.table([title, name], [[label, _cell(units, *own)] for label, own in rows])
    sentences = []
    if len(found.rows) < 1 / (1 - max(levels)):
        record = counted(len(found.rows), period)
        sentences.append(f"The last figure is an extrapolation from only {record}.")
    if rivals:
        low, high = units(min(others)), units(max(others))
        where = f"at {low}" if low == high else f"between {low} and {high}"
        names = joined([ALL[each].name for each in rivals])
        sentences.append(f"Other distributions that pass ({names}) put the last figure {where}.")
    if sentences:
        yield markup.paragraph(" ".join(sentences))


def _losses(found: Analysis, shown: list[str]) -> Iterator[str]:
    period, m = found.data.period, len(found.names)
    held = [name for name in found.names if not _NO_HOLDING.fullmatch(name)]
    if len(held) == m - 1 and not any(map(_CLOSE.search, found.names)):
        held = list(found.names)
    is_a_portfolio = m > 1 and len(held) in (0, m)
    listed = shown if is_a_portfolio or not held else held[: len(shown)]
    holdings = {name: np.equal(found.names, name) * 1.0 for name in listed}
    if is_a_portfolio:
        holdings["Equal parts of all" if m > 2 else "Equal parts of both"] = np.full(m, 1 / m)
    units, rows = found.data.units(listed[0]), []
    units = units._replace(decimals=units.decimals - 1)  # the tails are known less well
    for name, weights in holdings.items():
        quantiles = -found.fit.quantile(_LOSSES, weights).to_numpy()[:, [0, 2, 1]]
        (shortfall,) = -found.fit.expected_shortfall(_LOSSES[-1], weights).to_numpy()[:, [0, 2, 1]]
        beyond = int(np.sum(found.rows @ weights < -quantiles[-1, 0]))
        rows.append([name, *(_cell(units, *own) for own in (*quantiles, shortfall)), f"{beyond:,}"])
    holding = "a portfolio with equal parts of each" if is_a_portfolio else listed[-1]
    yield (
        f"By the chosen fit, {holding} loses more than {units(quantiles[-1, 0])} on one {period}"
        f" in 100 (95% interval {units.span(*quantiles[-1, 1:])})."
    )
    yield markup.paragraph(
        f"The table has the loss that is exceeded on one {period} in 20 and on one in 100 (the"
        f" value at risk), and the mean loss on those worst 1 in 100 (the expected shortfall). The"
        f" last column counts the {period}s in the data that went beyond the 1 in 100 loss; the"
        f" fit expects about {len(found.rows) * _LOSSES[-1]:,.0f}."
    )
    yield markup.table(["Loss", "1 in 20", "1 in 100", "Expected shortfall", "Exceedances"], rows)
