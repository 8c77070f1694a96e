"""The outcome of a test in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..presentation import listing, report
from .outcome import Outcome

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary


def summarise(outcome: Outcome, alpha: float) -> Summary:
    null, subject = outcome.null, outcome.subject
    facts = {
        "Columns": listing(subject.names),
        "Observations": f"{subject.nobs:,}",
        "Method": f"{null.method}, k = {listing([str(k) for k in null.ks])}",
        "Replicates": f"{outcome.n_resamples:,}",
        "Statistic": f"{outcome.statistic:.4f}",
        f"Critical value ({100 * alpha:g}%)": f"{outcome.critical_value(alpha):.4f}",
        "p-value": f"{outcome.pvalue:.4g}",
    }
    found, rows = departures(outcome, alpha), []
    for component, value, pvalue, _, departure in outcome.readings():
        points_to = departure if pvalue <= alpha and departure in found else ""
        rows.append([component.name, f"{value:.4f}", f"{pvalue:.4g}", points_to])
    text = [f"Null hypothesis: {subject.hypothesis}.", verdict(outcome, alpha)]
    headers = ["component", "value", "p-value", "points to"]
    return report(subject.title, facts, headers, rows, text, subject.notes)


def verdict(outcome: Outcome, alpha: float) -> str:
    level, least = f"the {100 * alpha:g}% level", 1 / (outcome.n_resamples + 1)
    if least > alpha:
        return f"There are too few replicates to reject at {level}; raise n_resamples."
    evidence = f"p = {outcome.pvalue:.4g}"
    if outcome.pvalue == least:
        evidence += f", the least that {outcome.n_resamples:,} replicates can give"
    if outcome.pvalue > alpha:
        return f"The null hypothesis is not rejected at {level} ({evidence}). That is no proof."
    how = "; ".join(departures(outcome, alpha)) or "several small departures, none clear on its own"
    text = f"The null hypothesis is rejected at {level} ({evidence}). The data show {how}."
    if outcome.null.method == "classic":
        text += ' For the direction, use method="adaptive".'
    return text


def departures(outcome: Outcome, alpha: float) -> list[str]:
    """The significant departures, clearest first. A catch-all is named only if nothing else is."""
    found = [reading for reading in outcome.readings() if reading.pvalue <= alpha]
    specific = [reading for reading in found if not reading.component.catch_all]
    specific.sort(key=lambda reading: (reading.score, reading.departure), reverse=True)
    return list(dict.fromkeys(reading.departure for reading in specific or found))
