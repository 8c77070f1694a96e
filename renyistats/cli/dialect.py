"""Messages in the words of the command line."""

from __future__ import annotations

import re

_AS_FLAGS = {
    'nan_policy="omit"': "--nan-policy omit",
    "exact=True": "--exact",
    "serial=True": "--serial",
    "serial=False": "--no-serial",
}


def with_flags(message: str) -> str:
    for keyword, flag in _AS_FLAGS.items():
        # A summary may have broken the line between the two words.
        message = re.sub(rf"pass(\s){keyword}", rf"give\1{flag}", message)
    return message
