"""Calling the libraries that read binary formats, so that any failure is one line."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ...inputs.limits import MAX_FILE_BYTES
from ...presentation.phrases import listing

MAX_CELLS = MAX_FILE_BYTES // 5  # as many as a text file at the limit holds, if they are short
_LONGEST_CAUSE = 100  # characters of a library's own message


class Refusal(ValueError):
    """An error of ours, which `reading` lets through."""


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """On a damaged file these libraries raise errors of every class."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they concern styles and labels, which are not read
            yield
    except (Refusal, ImportError):
        raise
    except MemoryError:
        raise Refusal(f"the {kind} is damaged, or too large for the memory") from None
    except Exception as error:
        cause = "".join(filter(str.isprintable, str(error).partition("\n")[0]))[:_LONGEST_CAUSE]
        cause = cause or type(error).__name__
        raise Refusal(f"the {kind} is damaged ({cause}); get it again, or save it as CSV") from None


def library(name: str, kind: str, extra: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ImportError(
            f"{kind} files need {name}, the {extra!r} extra of renyistats: pip install {name}"
        ) from None


def member(names: Sequence[str], wanted: str | None) -> str:
    """The sheet, or the file of an archive, that --sheet names or numbers."""
    by_number = {str(i): name for i, name in enumerate(names, 1)}
    found = wanted if wanted in names else by_number.get(wanted or "")
    if found is None:
        raise Refusal(f"--sheet: there is no {wanted!r}; the file has {listing(names)}")
    return found


def check_size(rows: int, columns: int, advice: str = "") -> None:
    if rows * columns > MAX_CELLS:
        raise Refusal(
            f"the file has {rows:,} rows of {columns:,} columns, and the limit is {MAX_CELLS:,}"
            f" cells{advice if rows <= MAX_CELLS else ''}"
        )
