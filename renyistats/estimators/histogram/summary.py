"""A histogram in words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ...presentation import report
from ...presentation.phrases import listing
from .table import Histogram

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_MOST_IN_FULL = 1e15  # a longer number is easier to read as a power of ten


def summarise(histogram: Histogram) -> Summary:
    table = histogram.table
    form = f"{table.form}, best of {table.simplices:,}" if table.simplices else table.form
    cells = math.prod(table.bins)
    all_cells = f"{cells:,}" if cells < _MOST_IN_FULL else f"10^{math.log10(cells):.0f}"
    facts = {
        "Columns": listing(histogram.names, last=", "),
        "Observations": f"{table.nobs:,}",
        "Form": form,
        "Occupied cells": f"{len(table.counts):,} of {all_cells}",
        "Leave-one-out entropy": f"{-table.score:.4f}",
    }
    rows = []
    for number, (axis, bins) in enumerate(zip(table.axes, table.bins, strict=True), start=1):
        shapes = ", ".join(f"{shape:.3g}" for shape in axis.shapes)
        reference = f"{axis.frozen.dist.name}({shapes})"
        rows.append([str(number), str(bins), reference, f"{axis.loc:.4g}", f"{axis.scale:.4g}"])
    text = [] if table.form == "regular" else ["The axes are those of z = inv(A) x + b."]
    headers = ["axis", "bins", "reference", "loc", "scale"]
    return report("Modified histogram", facts, headers, rows, text, histogram.notes)
