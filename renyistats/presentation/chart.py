"""What a plot shows, as plain numbers. Matplotlib and R's graphics both draw from these."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

LayerKind: TypeAlias = Literal[
    "line",
    "dashed",
    "points",
    "band",
    "span",
    "mark",
    "threshold",
    "beyond",
    "bars",
    "names",
    "image",
]

_LONGEST_NAMES = 44  # characters, which fit over a panel of half a figure


class Layer(NamedTuple):
    """`kind` says what is drawn:

    "line", "dashed", "points"   through x and y
    "band"                       from y up to `top`, along x
    "span"                       between two values of x
    "mark", "threshold"          an upright line at x
    "beyond"                     an arrow at the right edge, for what lies off the scale
    "bars"                       of length x, at heights y
    "names"                      the texts in `top`, beside the points at x and y
    "image"                      the values in `top`, over x and y; its label names them
    """

    kind: LayerKind
    label: str
    x: Any = None
    y: Any = None
    top: Any = None


class Chart(NamedTuple):
    title: str
    xlabel: str
    ylabel: str
    layers: list[Layer]
    ticks: dict[str, float] | None = None  # labels and positions on the x axis
    log: bool = False
    yticks: dict[str, float] | None = None
    reversed: bool = False  # whether x falls from left to right


def are_given(names: Sequence[str]) -> bool:
    """Whether the user named any of these columns."""
    return not all(re.fullmatch(r"[xy]\d*", name) for name in names)


def titled(title: str, names: Sequence[str]) -> str:
    """With a second line for the user's names of the columns, or as many as fit."""
    if not are_given(names):
        return title
    if len(line := ", ".join(names)) > _LONGEST_NAMES:
        others = f" and {len(names) - 1} more" if names[1:] else ""
        line = names[0][: _LONGEST_NAMES - len(others)] + others
    return f"{title}\n{line}"
