"""A test result in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..presentation.report import Report
    from .result import TestResult


def summarise(result: TestResult, alpha: float) -> Report:
    from ..presentation.report import Report, listing

    subject = result.null_sampler._subject
    facts = {
        "Columns": listing(subject.names),
        "Observations": f"{result.nobs:,}",
        "Method": f"{result.method}, k = {listing([str(k) for k in result.null_sampler._null.ks])}",
        "Replicates": f"{result.n_resamples:,}",
        "Statistic": f"{result.statistic:.4f}",
        f"Critical value ({100 * alpha:g}%)": f"{result.critical_value(alpha):.4f}",
        "p-value": f"{result.pvalue:.4g}",
    }
    found = departures(result, alpha)
    rows = [
        [
            str(name),
            f"{value:.4f}",
            f"{p:.4g}",
            departure if p <= alpha and departure in found else "",
        ]
        for name, value, p, departure in result.components.itertuples()
    ]
    text = [f"Null hypothesis: {subject.hypothesis}.", verdict(result, alpha)]
    headers = ["component", "value", "p-value", "points to"]
    return Report(subject.title, facts, headers, rows, text, result.notes)


def verdict(result: TestResult, alpha: float) -> str:
    level, floor = f"the {100 * alpha:g}% level", 1 / (result.n_resamples + 1)
    outcome = f"p = {result.pvalue:.4g}"
    if result.pvalue == floor:
        outcome += f", the least that {result.n_resamples:,} replicates can give"
    if floor > alpha:
        return f"There are too few replicates to reject at {level}; raise n_resamples."
    if result.pvalue > alpha:
        return f"The null hypothesis is not rejected at {level} ({outcome}). That is no proof."
    found = departures(result, alpha)
    how = "; ".join(found) if found else "several small departures, none clear on its own"
    advice = ' For the direction, use method="adaptive".' if result.method == "classic" else ""
    return f"The null hypothesis is rejected at {level} ({outcome}). The data show {how}.{advice}"


def departures(result: TestResult, alpha: float) -> list[str]:
    """The significant departures, clearest first."""
    scale, table = result.null_sampler._scale, result.components
    strengths = [abs(score) for score in scale.scores(scale.pool[0])]
    found = [
        (strength, part.catch_all, departure)
        for part, strength, p, departure in zip(
            scale.components, strengths, table["pvalue"], table["departure"], strict=True
        )
        if p <= alpha
    ]
    specific = [
        departure for _, catch_all, departure in sorted(found, reverse=True) if not catch_all
    ]
    general = [departure for _, catch_all, departure in found if catch_all]
    return list(dict.fromkeys(specific or general))
