"""What the data look like, and whether groups explain them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..presentation.phrases import counted
from . import figures, groups, markup
from .dataset import Dataset
from .groups import Explanation
from .words import correlation, joined, share

if TYPE_CHECKING:
    import pandas as pd

MOST_DRAWN = 5  # variables in the pair plot, and in the panels
_MOST_LISTED, _MOST_CORRELATED = 30, 6  # rows of a table; variables in that of the correlations
_FEWEST_FOR_A_CORRELATION = 10
_SMALL_SHARE = 0.1  # of the variance; means so close cannot be what sets groups apart


def most_telling(
    data: Dataset, explained: Explanation | None, count: int = MOST_DRAWN
) -> list[str]:
    """Those that the groups explain best or else that go most with the others, in their order."""
    if explained:
        merit = explained.shares
    else:
        merit = (_correlations(data.values) ** 2).sum().sort_values(ascending=False, kind="stable")
    best = [name for name in merit.index if name in data.measurements][:count]
    return [name for name in data.measurements if name in best]


def of_the_data(
    data: Dataset, parts: Mapping[str, Dataset], explained: Explanation | None
) -> Iterator[str]:
    """`data` has the rows of all the `parts`."""
    yield markup.heading("What do the data look like?", 2)
    first = next(iter(parts.values()))
    if data.measurements:
        yield from _summary(data)
        names = most_telling(data, explained)
        units = {name: data.units(name) for name in names}
        if first.is_series:
            yield from _over_time(parts, names)
        if len(names) > 1:
            yield from _on_correlations(data, explained)
        if len(names) > 1 or len(parts) > 1:
            which = "" if names == data.measurements else f"the {len(names)} most informative of "
            caption = f"Histograms of {which}the variables, and each against the others."
            frames = {label: part.frame for label, part in parts.items()}
            plot = figures.pair_plot(frames, units)
            yield markup.picture(
                [plot], caption if len(names) > 1 else "A histogram of each group."
            )
    if data.is_mostly_ratings:
        yield from _of_ratings(data)


def _summary(data: Dataset) -> Iterator[str]:
    has_gaps, rows = bool(data.values.isna().any(axis=None)), []
    for name in data.measurements[:_MOST_LISTED]:
        column, units = data.frame[name], data.units(name)
        cells = [units(each) for each in (column.mean(), column.std(), column.min(), column.max())]
        rows.append([name, *cells, *[f"{column.isna().sum():,}"] * has_gaps])
    title = "Variable" if data.quantity == "values" else data.quantity.capitalize()
    headers = [title, "Mean", "Standard deviation", "Least", "Most", *["Missing"] * has_gaps]
    yield markup.table(headers, rows)
    if (more := len(data.measurements) - _MOST_LISTED) > 0:
        yield markup.paragraph(f"The table leaves out {counted(more, 'more variable')}.")
    if data.sides is not None:
        yield markup.paragraph(
            f"{np.count_nonzero(data.sides):,} of the values are known only to lie beyond a limit."
            " This table counts each at its limit; the fit below allows for them properly."
        )


def _over_time(parts: Mapping[str, Dataset], names: list[str]) -> Iterator[str]:
    def times(part: Dataset) -> object:
        return np.arange(1, len(part.frame) + 1) if part.times is None else part.times.to_numpy()

    lines = {
        f"{label} {name}".strip(): (times(part), 100 * own / own.dropna().iloc[0])
        for label, part in parts.items()
        if part.prices is not None
        for name, own in part.prices[names].dropna(axis=1, how="all").items()
    }
    if lines:
        plot = figures.over_time(dict(list(lines.items())[:8]), "start = 100", None, wide=True)
        yield markup.picture([plot], "The series as they were given, each scaled to start at 100.")
    first = next(iter(parts.values()))
    panels = [
        figures.over_time(
            {label: (times(part), part.frame[name]) for label, part in parts.items()},
            name,
            first.units(name),
            wide=len(names) == 1,
        )
        for name in names
    ]
    yield markup.picture(panels, f"The {first.quantity} over time.")


def _on_correlations(data: Dataset, explained: Explanation | None) -> Iterator[str]:
    names = most_telling(data, explained, _MOST_CORRELATED)
    found = data.values[names].corr()
    rows = [
        [down, *(correlation(found[across][down]) for across in names[: i + 1])]
        for i, down in enumerate(names[1:])
    ]
    text = "A correlation is near 1 if two variables rise together, and near \N{MINUS SIGN}1 if one"
    text += " falls as the other rises."
    if explained and explained.is_strong:
        text += " These mix the groups, so they need not hold within any one."
    yield markup.paragraph(text)
    yield markup.table(["Correlation", *names[:-1]], rows)


def _correlations(values: pd.DataFrame) -> pd.DataFrame:
    return values.corr("spearman", _FEWEST_FOR_A_CORRELATION)


def strongest_pairs(data: Dataset, count: int) -> list[tuple[str, str, float]]:
    """Of the ratings, by their rank correlations."""
    found = _correlations(data.frame[data.ratings]).fillna(0).to_numpy()
    i, j = np.triu_indices(len(found), 1)
    best = np.argsort(-np.abs(found[i, j]), kind="stable")[:count]
    return [(data.ratings[i[k]], data.ratings[j[k]], found[i[k], j[k]]) for k in best]


def _of_ratings(data: Dataset) -> Iterator[str]:
    ratings = data.frame[data.ratings]
    gaps, text = ratings.isna(), f"{len(data.ratings)} variables have only a few possible values."
    if gaps.any(axis=None):
        text += (
            f" {share(gaps.to_numpy().mean())} of their answers are missing, in"
            f" {counted(int(gaps.any(axis=1).sum()), 'row')}; most are missing from"
            f" {gaps.sum().idxmax()} ({gaps.sum().max():,}). Each figure uses all the answers that"
            " were given."
        )
    yield markup.paragraph(text)
    plot = figures.shares_of_answers(ratings.iloc[:, : 2 * _MOST_LISTED])
    yield markup.picture(
        [plot], "The distribution of the answers, from the lowest value to the highest."
    )
    if pairs := strongest_pairs(data, _MOST_CORRELATED):
        rows = [[f"{first} and {second}", correlation(own)] for first, second, own in pairs]
        yield markup.table(["The strongest associations", "Rank correlation"], rows)


def of_the_groups(
    data: Dataset, parts: Mapping[str, Dataset], explained: Explanation | None
) -> Iterator[str]:
    if explained is None:
        return
    yield markup.heading("Do groups explain them?", 2)
    if len(parts) == 1:
        tried = joined(groups.candidates(data))
        yield markup.paragraph(
            "Not enough to analyse them separately. Of the columns that could label groups"
            f" ({tried}), the most informative is {explained.label}, which"
            f" {accounts_for(explained)}."
        )
        return
    lead = "Yes" if explained.is_strong else "Only a little"
    text = f"{lead}: {explained.label} {accounts_for(explained)}."
    if second := groups.second_label(data, explained.label):
        text += f" Within its groups, {second.label} {accounts_for(second, 'remaining ')}."
    yield markup.paragraph(f"{text} The table has each group's mean, above its standard deviation.")
    rows = []
    for name in explained.shares.index[:_MOST_CORRELATED]:
        units = data.units(name)
        columns = [part.frame[name] for part in parts.values()]
        rows.append([name, *(markup.Annotated(units(z.mean()), units(z.std())) for z in columns)])
    sizes = [markup.Annotated(name, counted(len(own.frame), "row")) for name, own in parts.items()]
    yield markup.table(["Variable", *sizes], rows)


def accounts_for(explained: Explanation, which: str = "") -> str:
    """A phrase to follow the name of the label."""
    shares, of_what = explained.shares, f"of the {which}variance"
    if explained.is_strong and shares.iloc[0] < _SMALL_SHARE:
        return "changes the spread or the shape of the data, though hardly their mean"
    most, least = share(shares.iloc[0]), share(shares.iloc[-1])
    if len(shares) == 1 or shares.iloc[-1] < shares.iloc[0] / 2:
        less = ", and less for the other variables" if len(shares) > 1 else ""
        return f"accounts for {most} {of_what} of {shares.index[0]}{less}"
    return f"accounts for {least} to {most} {of_what} of the {len(shares)} variables"
