"""The sentences that a report opens with."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from ..fitting.result import fit_of
from ..presentation.phrases import counted
from . import description, fitted, markup, series
from .analysis import Analysis
from .dataset import Dataset
from .groups import Explanation
from .words import correlation, for_a_client, joined, number, p_value

_FAR, _FEWEST_FAR = 3, 5  # standard deviations, and the values beyond them to speak of
_ADJECTIVES = {"day": "daily ", "row": ""}


def on_the_whole(
    data: Dataset, parts: Mapping[str, Dataset], explained: Explanation | None
) -> Iterator[str]:
    """What comes before the verdict on each part."""
    if len(parts) > 1 and explained and explained.is_strong:
        yield markup.paragraph(
            f"These {len(data.frame):,} rows mix {len(parts)} distinct groups: {explained.label}"
            f" {description.accounts_for(explained)}. So each group is described by itself.",
            "verdict",
        )
    if data.is_mostly_ratings:
        text = (
            f"These {len(data.frame):,} rows hold {len(data.ratings)} ratings or codes, each with"
            " so few possible values that no continuous distribution describes it."
        )
        for first, second, own in description.strongest_pairs(data, 1):
            text += (
                f" The strongest association is between {first} and {second}, with a rank"
                f" correlation of {correlation(own)}."
            )
        yield markup.paragraph(text, "verdict")


def on_prices(data: Dataset) -> str:
    order = f" {series.ASSUMED_ORDER}" * (series.ASSUMED_ORDER in data.notices)
    if data.prices is None:
        return "The values look like returns on an investment, and are described as such."
    if not data.are_returns:
        return (
            "The series wander or grow, and follow no fixed distribution. So this page is about"
            f" the changes in their logs, which are close to their growth in percent.{order}"
        )
    return (
        "The data look like prices, which wander and follow no fixed distribution. So this page is"
        f" about their log returns, which are close to the changes in percent.{order}"
    )


def verdict(found: Analysis, headline: str, *, in_a_group: bool) -> str:
    subject, pvalues = _subject(found, in_a_group), found.table["pvalue"]
    chosen = f"{fitted.noun(found.chosen)} ({found.family.in_plain_words}"
    is_normal = "normal" in found.passing
    if not found.passing:
        text = (
            f"{subject} follow none of the {len(pvalues)} distributions tried exactly. The closest"
            f" is the {chosen}). {fitted.closeness(found)}"
        )
    elif found.family.statistic == "copula":  # its test is of the ranks alone
        text = (
            f"{subject} are {'' if is_normal else 'not '}consistent with the normal distribution."
            " The way in which the variables move together is consistent with the"
            f" {chosen}; {p_value(pvalues[found.chosen])})."
        )
    else:
        text = f"{subject} are consistent with the {chosen}; {p_value(pvalues[found.chosen])})"
        if found.chosen != "normal" and "normal" in pvalues:
            text += f", and {'also' if is_normal else 'not'} with the normal distribution"
        text += "."
    return " ".join(filter(None, [text, "" if is_normal else _on_tails(found), headline]))


def _on_tails(found: Analysis) -> str:
    """Only for returns, whose tails are what their users ask about."""
    z = np.abs(found.rows - found.rows.mean(axis=0)) / found.rows.std(axis=0)
    far, expected = int(np.sum(z > _FAR)), 2 * special.ndtr(-_FAR) * z.size
    if not found.data.are_returns or far < max(2 * expected, _FEWEST_FAR):
        return ""
    return (
        f"Moves of over {_FAR} standard deviations are {number(far / expected, 1)} times as common"
        " as a bell curve allows."
    )


def on_masses(found: Analysis) -> list[str]:
    notes = fit_of(found.fit).notes
    return [for_a_client(str(note)) for note in notes if note.code == "masses_excluded"]


def on_drift(names: list[str]) -> str:
    return (
        f"The level of {joined(names)} drifts over time, so no single distribution holds for the"
        " whole period. What follows describes the record, and is not a forecast."
    )


def _subject(found: Analysis, in_a_group: bool) -> str:
    data, n = found.data, len(found.rows)
    names = joined(found.names)
    often = _ADJECTIVES.get(data.period, f"{data.period}ly ")
    if len(found.names) == 1 or data.quantity != "values":
        return f"The {n:,} {often}{data.quantity} of {names}"
    is_incomplete = n <= len(data.values.dropna()) < len(data.frame)
    rows = counted(n, f"{'complete ' * is_incomplete}{often}row")
    rows += f" (of {len(data.frame):,})" * is_incomplete
    return f"The {rows}" if in_a_group else f"The {rows} of {names}"
