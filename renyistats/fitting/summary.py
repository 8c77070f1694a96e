"""A fit in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..presentation import report
from ..presentation.phrases import listing
from .base import Fit

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_MOST_ROWS, _ROWS_IF_CUT = 100, 30  # two screens, and well under one


def summarise(fit: Fit, alpha: float) -> Summary:
    method: str = fit.method
    if fit.k:
        method += f", k = {fit.k}"
    if fit.bias_corrected:
        method += ", bias-corrected"
    facts = {
        "Columns": listing(fit.names, last=", "),
        "Observations": f"{len(fit.rows):,}",
        "Method": method,
        "Converged": "yes" if fit.converged else "no",
        "Log-likelihood": f"{fit.llf:.3f}",
        "AIC": f"{fit.aic:.3f}",
        "BIC": f"{fit.bic:.3f}",
    }
    figures = list(
        zip(fit.parameters.items(), fit.standard_errors(), fit.intervals(alpha), strict=True)
    )
    text = fit.in_words(alpha)
    if (count := len(figures)) > _MOST_ROWS:
        figures = figures[:_ROWS_IF_CUT]
        text.append(
            f"Only the first {_ROWS_IF_CUT} of {count:,} parameters are shown. The fit's"
            " coefficients and its confidence intervals have them all."
        )
    rows = [
        [label, f"{value:.4g}", *(f"{each:.4g}" if error else "" for each in (error, *ends))]
        for (label, value), error, ends in figures
    ]
    headers = ["", "coef", "std err", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    title = f"{fit.family_name[0].upper()}{fit.family_name[1:]} fit"
    return report(title, facts, headers, rows, text, fit.notes)
