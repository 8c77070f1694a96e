"""Messages in R's words."""

from __future__ import annotations

import re

_CONSTANTS = {"True": "TRUE", "False": "FALSE", "None": "NULL"}
# Only where a message shows code: a column may well be called None.
_CODE = re.compile(r"(?:(?<=\w=)|(?<=\bbe )|(?<=\bor )|(?<=\bgot ))(True|False|None)\b")
_PHRASES = {
    "NULL, a non-negative integer or a NumPy Generator": "NULL or a non-negative integer",
    "missing (NaN)": "missing (NA)",
    "an array, a list or a data frame": "a vector, a matrix or a data frame",
    "scipy.stats.norm()": 'scipy_distribution("norm")',
    "got NoneType": "got NULL",
}


def in_r(text: str) -> str:
    text = _CODE.sub(lambda found: _CONSTANTS[found[1]], text)
    for python, r in _PHRASES.items():
        text = text.replace(python, r)
    return text
