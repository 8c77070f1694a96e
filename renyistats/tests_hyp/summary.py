"""The outcome of a test in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..inputs import labels
from ..presentation import report
from ..presentation.dialects import option
from ..presentation.phrases import counted, in_a_sentence, listing
from .locations import group_pvalues, locate, row_labels
from .outcome import Outcome

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_MOST_NAMED = 3  # columns, and rows
_MOST_GROUPS = 12  # in a summary; the table has them all
_SURER = 5  # times; see `departures`
_COMPARABLE = 0.5  # of the clearest score


def summarise(outcome: Outcome, alpha: float) -> Summary:
    statistic, subject = outcome.plan.statistic, outcome.subject
    facts = {
        "Columns": listing(subject.names, last=", "),
        "Observations": f"{subject.nobs:,}",
        "Method": statistic.method
        + f", k = {listing(list(map(str, statistic.ks)), last=', ')}" * bool(statistic.ks),
        "Replicates": f"{outcome.n_resamples:,}",
        "Statistic": f"{outcome.statistic:.4f}",
        f"Critical value ({100 * alpha:g}%)": f"{outcome.critical_value(alpha):.4f}",
        "p-value": f"{outcome.pvalue:.4g}",
    }
    found, rows = departures(outcome, alpha), []
    for reading in outcome.readings():
        points_to = ""
        if reading.shows(alpha) and reading.departure in found:
            points_to = reading.departure.partition(":")[0]  # the details follow in the text
        figures = f"{reading.value:.4f}", f"{reading.pvalue:.4g}"
        rows.append([reading.component.name, *figures, points_to])
    excluded = f", excluding {subject.excluded}" if subject.excluded else ""
    text = [f"Null hypothesis: {subject.hypothesis}{excluded}.", verdict(outcome, alpha)]
    text += [
        f"Group {label!r}, {counted(own.subject.nobs, 'row')}: p = {own.pvalue:.4g}."
        for label, own in list(outcome.plan.diagnostics.groups.items())[:_MOST_GROUPS]
    ]
    headers = ["component", "value", "p-value", "points to"]
    return report(subject.title, facts, headers, rows, text, subject.notes)


def verdict(outcome: Outcome, alpha: float) -> str:
    level, least = f"the {100 * alpha:g}% level", 1 / (outcome.n_resamples + 1)
    if least > alpha:
        return f"There are too few replicates to reject at {level}; increase n_resamples."
    evidence = f"p = {outcome.pvalue:.4g}"
    if outcome.pvalue == least:
        evidence += f", the smallest possible with {outcome.n_resamples:,} replicates"
    if outcome.pvalue > alpha:
        return (
            f"The null hypothesis is not rejected at {level} ({evidence}). Failure to reject is not"
            " evidence that it is true."
        )
    how = in_a_sentence(departures(outcome, alpha))
    how = how or "several small departures, none clear on its own"
    text = f"The null hypothesis is rejected at {level} ({evidence}). The data show {how}."
    if not (outcome.subject.mass or outcome.subject.cause):
        text = " ".join([text, *_where(outcome, alpha)])
    if outcome.plan.statistic.method == "classic" and not outcome.subject.mass:
        text += f" To see how the data depart from it, use {option('method', 'adaptive')}."
    return text


def departures(outcome: Outcome, alpha: float) -> list[str]:
    """What the data can be said to show, clearest first."""
    if outcome.subject.cause:
        return [outcome.subject.cause]
    readings = outcome.readings()
    if outcome.subject.mass:  # it distorts every other component
        return [readings[-1].departure]
    extreme = [reading for reading in readings if reading.pvalue <= alpha]
    specific = [reading for reading in extreme if not reading.component.catch_all]
    clearest = max(readings, key=lambda reading: reading.score)
    # If one column or row explains the rejection, a broad direction at the bare level is chance.
    least = 2 * clearest.pvalue  # that a component with two sides can match
    level = max(alpha / _SURER, least) if clearest.component.locates else alpha
    shown = [each for each in specific if each.shows(alpha) and each.pvalue <= level]
    shown.sort(key=lambda reading: (reading.score, reading.departure), reverse=True)
    if not shown:
        # Any departure raises a catch-all, so one is named only if it is the clearest sign.
        strongest = max([_COMPARABLE * clearest.score, *(each.score for each in specific)])
        shown = [each for each in extreme if each.component.catch_all and each.score >= strongest]
        # A skewed column or an outlier also lowers the entropy, and is then no sign of clusters.
        shown = [each for each in shown if each.component.locates] or shown
    return list(dict.fromkeys(reading.departure for reading in shown))


def _where(outcome: Outcome, alpha: float) -> list[str]:
    """Sentences on the worst groups, columns and rows, by the user's own labels."""
    if groups := outcome.plan.diagnostics.groups:
        adjusted = zip(groups.items(), group_pvalues(outcome), strict=True)
        worst = sorted(
            ((p, label, own) for (label, own), p in adjusted if p <= alpha),
            key=lambda each: each[0],
        )
        shown = {
            label: in_a_sentence(departures(own, alpha)) for _, label, own in worst[:_MOST_NAMED]
        }
        return _in_particular(
            [f"group {label!r} shows {how or 'small departures'}" for label, how in shown.items()]
        )
    found, names = locate(outcome), outcome.subject.names
    if found is None:
        return []
    columns = found.worth_naming(alpha) if len(names) > 1 else []
    places: dict[frozenset[str], str] = {}  # by the columns that each names, so a pair comes once
    for j in columns[:_MOST_NAMED]:
        clause = f"column {names[j]!r} {found.in_words(j)}"
        places.setdefault(frozenset(name for name in names if repr(name) in clause), clause)
    sentences = _in_particular(list(places.values()))
    if (more := len(columns) - _MOST_NAMED) > 0:
        sentences.append(f"The test flags {counted(more, 'more column')}.")
    if rows := found.rows(alpha):
        named = listing([labels.in_a_list(each) for each in row_labels(outcome, rows)], _MOST_NAMED)
        sentences.append(
            f"Row {named} is an outlier." if len(rows) == 1 else f"Rows {named} are outliers."
        )
    return sentences


def _in_particular(clauses: list[str]) -> list[str]:
    return [f"In particular, {in_a_sentence(clauses)}."] if clauses else []
