"""What was found about ties, and what was done, in words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..wording import counted, listing
from .masses import Mass, rows_of
from .steps import Column

_DIRECTIONS = {"floor": "down", "ceil": "up"}


def named(masses: Sequence[Mass], labels: Sequence[str]) -> str:
    """Such as "26 rows equal to 0" or "15 rows where column 'age' of x is -999"."""
    parts = []
    for mass in sorted(masses, key=lambda mass: -mass.size):
        values = [f"{value:.10g}" for value in mass.value]
        value = values[0] if len(set(values)) == 1 else f"({listing(values)})"
        if mass.column is None or len(labels) == 1:
            parts.append(f"{counted(mass.size, 'row')} equal to {value}")
        else:
            parts.append(f"{counted(mass.size, 'row')} where {labels[mass.column]} is {value}")
    return listing(parts)


def set_aside(masses: Sequence[Mass], labels: Sequence[str], argument: str) -> str:
    n = len(masses[0].rows)
    rest = n - int(rows_of(masses, n).sum())
    return (
        f"Set aside {named(masses, labels)}, as no continuous law repeats a value so often."
        f" The result describes the other {counted(rest, 'row')} of {argument}."
    )


def kept(masses: Sequence[Mass], labels: Sequence[str]) -> str:
    n = len(masses[0].rows)
    share = np.count_nonzero(rows_of(masses, n)) / n
    text = f"Kept {named(masses, labels)}: {share:.0%} of the rows, which no continuous law allows."
    return text if share == 1 else f'{text} Pass ties="drop" to test the rest.'


def left_in(masses: Sequence[Mass], labels: Sequence[str]) -> str:
    return f"Left in {named(masses, labels)}: each value is rare, and lies among the others."


def spread_masses(masses: Sequence[Mass], labels: Sequence[str], argument: str) -> str:
    return f"Rounding does not explain {named(masses, labels)} in {argument}; all were kept."


def entered_again(times: int, argument: str) -> str:
    how_often = "twice" if times == 2 else f"{times} times"
    return f"The rows of {argument} are repeated: each seems to have been entered {how_often}."


def few_values(column: Column, label: str) -> str:
    count = len(column.levels.values)
    return f"Only {count} distinct values are in {label}; the method is for continuous data."


def spread(columns: Sequence[tuple[str, Column]], policy: str) -> str:
    rounded = f", as rounded {_DIRECTIONS[policy]}" if policy in _DIRECTIONS else ""
    return f"Spread tied values within their rounding step{rounded}: {_steps(columns)}."


def not_spread(columns: Sequence[tuple[str, Column]], policy: str) -> str:
    if policy in _DIRECTIONS:
        return f"Moved rounded values to the middle of their step: {_steps(columns)}."
    return f"Used rounded values as they are: {_steps(columns)}."


NEAREST_ASSUMED = (
    "Rounding to the nearest step was assumed, and that matters for this law;"
    ' if the values were rounded down or up, pass ties="floor" or "ceil".'
)


def _steps(columns: Sequence[tuple[str, Column]]) -> str:
    parts = []
    for label, column in columns:
        step = "no step found"
        if column.exact_step:
            step = f"step {column.exact_step:.3g}"
        elif column.rounded:
            step = f"step about {column.step:.2g}"
        parts.append(f"{label} ({column.levels.tied:,} tied, {step})")
    return listing(parts)
