"""Progress bars: for a known number of steps, and for work deep in a call that has no known end."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

Advance: TypeAlias = Callable[[int], Any]

_DELAY = 2  # seconds before a bar that nobody asked for appears, so short runs show none
inside_task = threading.local()  # `active` while this thread does one of several tasks


def is_shown(progress: bool | None) -> bool:
    """By default, only in a terminal or a notebook."""
    if progress is not None:
        return progress
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return watched and not getattr(inside_task, "active", False)


@contextmanager
def progress_bar(progress: bool | None, total: int | None, unit: str) -> Iterator[Advance]:
    """Yield a function that advances a bar. By default only a watched, long run shows one."""
    if not is_shown(progress):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", delay=0 if progress else _DELAY, leave=False) as bar:
        yield bar.update


class WorkTally(ExitStack):
    """A context in which `advancer` counts the `unit`s of work.

    Its bar opens at the first slow step, so that a quick call pays nothing.
    """

    def __init__(self, progress: bool | None, unit: str) -> None:
        super().__init__()
        self.progress, self.unit = progress, unit
        self.advance: Advance | None = None

    def __enter__(self) -> WorkTally:
        self.callback(_current.reset, _current.set(self))
        return self

    def open(self) -> None:
        if not self.advance and is_shown(self.progress):
            self.advance = self.enter_context(progress_bar(self.progress, None, self.unit))


_current: ContextVar[WorkTally | None] = ContextVar("tally", default=None)


def advancer(*, is_slow: bool) -> Advance | None:
    """The function that advances the bar of the current `WorkTally`, if one is shown."""
    if (tally := _current.get()) and is_slow:
        tally.open()
    return tally.advance if tally else None
