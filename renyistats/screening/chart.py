"""The heat map of a table of pairs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..presentation import Chart, Layer
from ..tests_hyp.locations import USUAL_LEVEL

if TYPE_CHECKING:
    import pandas as pd


def heat_map(table: pd.DataFrame) -> Chart:
    """Columns against columns or, with lags, pairs against lags. Discoveries are marked."""
    x, y, lags = (table[name].tolist() for name in ("x", "y", "lag"))
    values, marked = table["information"].to_numpy(float), table["qvalue"].to_numpy(float)
    xlabel = ""
    if any(lags):
        down = [f"{first} → {second}" for first, second in zip(x, y, strict=True)]
        across, xlabel = list(map(str, lags)), "lag"
        columns = list(map(str, sorted(set(lags))))
    else:
        down, across = x, y
        if set(x) & set(y) and len(set(map(frozenset, zip(x, y, strict=True)))) == len(x):
            down, across, values, marked = x + y, y + x, np.tile(values, 2), np.tile(marked, 2)
        columns = list(dict.fromkeys(down if set(down) == set(across) else across))
    rows = list(dict.fromkeys(down))[::-1]  # the first at the top
    ticks, yticks = ({name: float(i) for i, name in enumerate(each)} for each in (columns, rows))
    i, j = np.array([[yticks[name] for name in down], [ticks[name] for name in across]], int)
    image = np.full((len(rows), len(columns)), np.nan)
    image[i, j] = np.maximum(values, 0)
    label = f"information ({table.attrs.get('unit', 'nats')})"
    layers = [Layer("image", label, np.arange(len(columns)), np.arange(len(rows)), image)]
    if (found := marked <= USUAL_LEVEL).any():
        layers.append(Layer("points", f"q ≤ {USUAL_LEVEL}", j[found], i[found]))
    return Chart("Mutual information", xlabel, "", layers, ticks, yticks=yticks)
