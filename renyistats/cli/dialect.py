"""Messages in the words of the command line."""

from __future__ import annotations

_AS_FLAGS = {
    'pass nan_policy="omit"': "give --nan-policy omit",
    "pass serial=True": "give --serial",
    "pass serial=False": "give --no-serial",
}


def with_flags(message: str) -> str:
    for keyword, flag in _AS_FLAGS.items():
        message = message.replace(keyword, flag)
    return message
