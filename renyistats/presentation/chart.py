"""What a plot shows, as plain numbers. Matplotlib and R's graphics both draw from these."""

from __future__ import annotations

from typing import Any, NamedTuple


class Layer(NamedTuple):
    kind: str  # "line", "dashed", "points", "band", "span", "mark", "threshold" or "image"
    label: str
    x: Any
    y: Any = None
    top: Any = None  # the upper edge of a band, or the values of an image


class Chart(NamedTuple):
    title: str
    xlabel: str
    ylabel: str
    layers: list[Layer]
    ticks: dict[str, float] | None = None  # labels and positions on the x axis
    log: bool = False
