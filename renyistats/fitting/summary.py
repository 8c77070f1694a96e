"""A fit result in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..presentation.report import Report, listing

if TYPE_CHECKING:
    from .result import FitResult


def summarise(fit: FitResult, alpha: float) -> Report:
    kind, intervals = fit._family.kind, fit.conf_int(alpha)
    method = fit.method + f", k = {fit.k}" * bool(fit.k) + ", bias removed" * fit.bias_corrected
    facts = {
        "Columns": listing(fit._names),
        "Observations": f"{fit.nobs:,}",
        "Method": method,
        "Converged": "yes" if fit.converged else "no",
        "Log-likelihood": f"{fit.llf:.3f}",
        "AIC": f"{fit.aic:.3f}",
        "BIC": f"{fit.bic:.3f}",
    }
    figures = np.column_stack([fit.params, fit.bse, intervals])
    rows = [
        [name, *(f"{figure:.4g}" for figure in row)]
        for name, row in zip(intervals.index, figures, strict=True)
    ]
    shape, _, low, high = figures[0]
    reach = f"{low:.3g} to {high:.3g}"
    if np.isinf(high):
        reach = f"{low:.3g} upward, so the normal is not ruled out"
    text = [
        f"The shape {kind.shape_name} is estimated at {shape:.3g}; its"
        f" {100 - 100 * alpha:g}% interval runs from {reach}. This assumes that the data follow"
        f" a {kind.name} law, which a goodness-of-fit test can check."
    ]
    headers = ["", "coef", "std err", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    return Report(f"{kind.name} fit", facts, headers, rows, text, fit.notes)
