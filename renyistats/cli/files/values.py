"""The cells of one column as numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._typing import Floats
from ...presentation.phrases import listing
from . import numbers
from .form import Column, Form, quoted


class NotANumber(ValueError):
    """A cell holds a word, which may be a code for a missing value."""


@dataclass
class Converter:
    """It sees a column piece by piece, and remembers its unit."""

    name: str
    mark: str | None  # the decimal mark, or None as long as no cell has shown it
    doubtful: str  # the marks that could then be either kind
    na_values: Sequence[str]
    dash_is_zero: bool
    has_dashes: bool = False
    flags: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    remarks: set[str] = field(default_factory=set)
    bounds: dict[int, tuple[str, int]] = field(default_factory=dict)  # cell and side, by line

    def convert(self, cells: list[str], lines: Iterable[int]) -> Floats:
        if self.mark is None and (shown := numbers.marks_shown(cells)):
            self.mark = max(shown)
        return np.array([self._value(*each) for each in zip(cells, lines, strict=True)], float)

    def is_word(self, cell: str) -> bool:
        """Whether it is neither a number nor known to be missing."""
        is_known = numbers.is_missing(cell) or cell in self.na_values
        return not is_known and not numbers.is_quantity(numbers.without_flag(cell)[0])

    def notices(self) -> list[str]:
        remarks = [f"in {'per cent' if unit == '%' else unit}" for unit in self.units if unit]
        remarks += sorted(self.remarks)
        if self.flags:
            remarks.append(f"without the flags after its numbers ({listing(sorted(self.flags))})")
        if self.has_dashes:
            how = "zero" if self.dash_is_zero else "missing; if it is zero, give --dash-is-zero"
            remarks.append(f"with '-' as {how}")
        return [f"Read column {self.name!r} {', '.join(remarks)}."] if remarks else []

    def _value(self, cell: str, line: int) -> float:
        if cell in numbers.DASHES and cell not in self.na_values:
            self.has_dashes = True
            return 0.0 if self.dash_is_zero else np.nan
        if numbers.is_missing(cell) or cell in self.na_values:
            return np.nan
        cell, flag = numbers.without_flag(cell)
        if flag:
            self.flags.add(flag)
        limit, side = numbers.without_bound(cell)
        if side:
            self.bounds[int(line)] = cell, side
        found = numbers.quantity(limit)
        if found and self.mark is None and set(found.number) & set(self.doubtful):
            raise self._fault(
                cell,
                line,
                "may have a decimal mark or a thousands separator; give --decimal . or --decimal ,",
            )
        if found is None:
            raise NotANumber(*self._fault(cell, line, "is not a number").args)
        if (value := numbers.value_of(found, self.mark or ".")) is None:
            raise self._fault(
                cell,
                line,
                f"is not a number with {self.mark or '.'!r} as the decimal mark; correct it",
            )
        if value or found.unit:
            self.units.add(found.unit)
        if len(self.units - {""}) > 1 or {"", "%"} <= self.units:
            raise self._fault(cell, line, "is not in the unit of the cells above it; correct it")
        if abs(found.factor) > 1:
            self.remarks.add("with K, M and B as thousands, millions and billions")
        if side:
            self.remarks.add("with cells such as <1 and >9 as censored values")
        if cell[-1] in ")-":
            self.remarks.add("with brackets or a trailing minus as negative")
        return value

    def _fault(self, cell: str, line: int, what: str) -> ValueError:
        return ValueError(f"line {line}, column {self.name!r}: {quoted([cell])} {what}")


def converters(chosen: list[Column], columns: list[Column], form: Form) -> dict[int, Converter]:
    """One file has one decimal mark, unless its columns show different ones."""
    shown = {each.place: numbers.marks_shown(each.cells) for each in columns if each.numeric}
    in_file: set[str] = set().union(*shown.values())
    doubtful = ",." if form.delimiter == ";" else ","
    found = {}
    for column in chosen:
        marks = in_file if len(in_file) == 1 else shown.get(column.place, set())
        mark = form.decimal or max(marks, default=None)
        found[column.place] = Converter(
            column.name, mark, doubtful, form.na_values or (), form.dash_is_zero
        )
    return found
