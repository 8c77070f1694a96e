"""The package's warnings."""

from __future__ import annotations

import sys
import warnings
from types import FrameType

from ._study import current_study


class RenyiStatsWarning(UserWarning):
    """Base of every warning that renyistats gives."""

    __module__ = "renyistats"


class TiesWarning(RenyiStatsWarning):
    """The data held rounded values or repeated rows."""

    __module__ = "renyistats"


def warn(message: str, category: type[Warning] = RenyiStatsWarning) -> str:
    """Warn at the caller's own line. Returns the message, for a result's notes."""
    if study := current_study.get():
        study.warnings.append(message)
        return message
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "renyistats":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
    return message
