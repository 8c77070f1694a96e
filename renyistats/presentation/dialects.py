"""How a message spells options and values, in Python, in R and on the command line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Dialect:
    """Python's, from which the others differ."""

    first_column = 0
    member = "."  # between a package and its function
    missing_value = "NaN"
    tables = "an array, a list or a data frame"
    seeds = "None, a non-negative integer or a NumPy Generator"
    censored_values = "with scipy.stats.CensoredData"

    def value(self, value: object) -> str:
        return repr(value)

    def option(self, name: str, value: object) -> str:
        spelled = f'"{value}"' if isinstance(value, str) else self.value(value)
        return f"{name}={spelled}"

    def keyword(self, name: str) -> str:
        return f"{name}="

    def of(self, argument: str) -> str:
        """What follows the name of a column, to say which argument it is in."""
        return f" of {argument}"

    def scipy_distribution(self, name: str) -> str:
        return f"scipy.stats.{name}()"


class RDialect(Dialect):
    first_column = 1
    member = "::"
    missing_value = "NA"
    tables = "a vector, a matrix or a data frame"
    seeds = "NULL or a non-negative integer"
    censored_values = "with survival::Surv"

    def value(self, value: object) -> str:
        if value is None:
            return "NULL"
        return str(value).upper() if isinstance(value, bool) else repr(value)

    def scipy_distribution(self, name: str) -> str:
        return f'scipy_distribution("{name}")'


class CommandDialect(Dialect):
    censored_values = "by cells such as <0.5 or >100"

    def keyword(self, name: str) -> str:
        return f"--{name.replace('_', '-')}"

    def option(self, name: str, value: object) -> str:
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{flag}" if value else f"--no-{flag}"
        return f"--{flag} {value}"


class ReportDialect(CommandDialect):
    """The reader of a report has seen no arguments."""

    def of(self, argument: str) -> str:
        return ""


_PYTHON = Dialect()
_current = ContextVar("dialect", default=_PYTHON)


def dialect() -> Dialect:
    return _current.get()


@contextmanager
def speaking(chosen: Dialect) -> Iterator[None]:
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)


def option(name: str, value: object) -> str:
    """An option as the user would give it, such as ``serial=TRUE`` or ``--serial``."""
    return dialect().option(name, value)


def shown(value: object) -> str:
    """A value as the user would write it."""
    return dialect().value(value)
