"""The package's warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

Gathered = tuple[str, type[Warning]]
_gathered: ContextVar[list[Gathered] | None] = ContextVar("gathered_warnings", default=None)


class RenyiStatsWarning(UserWarning):
    """Base of every warning that renyistats gives."""

    __module__ = "renyistats"


class TiesWarning(RenyiStatsWarning):
    """The data held rounded values or repeated rows."""

    __module__ = "renyistats"


def warn(message: str, category: type[Warning] = RenyiStatsWarning) -> str:
    """Warn at the caller's own line. Returns the message, for a result's notes."""
    gathered = _gathered.get()
    if gathered is not None:
        gathered.append((message, category))
        return message
    level = 1
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "renyistats":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
    return message


@contextmanager
def gathering_warnings() -> Iterator[list[Gathered]]:
    """Collect this thread's messages in a list. Python's own filters are shared by all threads."""
    messages: list[Gathered] = []
    token = _gathered.set(messages)
    try:
        yield messages
    finally:
        _gathered.reset(token)
