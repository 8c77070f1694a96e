"""Between objects and records.

A record is None, a number, a string, bytes, a list or tuple of records, or
``{"kind": name, "fields": {name: record}}`` for one of the kinds in `kinds.py`.
Anything else can only be a user's own law, and is left for pickle to store as it is.
"""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np

from .kinds import KINDS, kind_of


class UnknownRecordError(Exception):
    """A record has a kind, or a field, that a later release added."""


def to_record(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if type(value) in (list, tuple):
        return type(value)(map(to_record, value))
    name = kind_of(value)
    if name is None:
        return value
    fields = KINDS[name].fields_of(value)
    return {"kind": name, "fields": {key: to_record(field) for key, field in fields.items()}}


def from_record(record: Any) -> Any:
    if type(record) in (list, tuple):
        return type(record)(map(from_record, record))
    if type(record) is not dict:
        return record
    name, fields = record["kind"], record["fields"]
    if name not in KINDS:
        raise UnknownRecordError(f"a {name!r}")
    build = KINDS[name].build
    for unknown in fields.keys() - inspect.signature(build).parameters.keys():
        raise UnknownRecordError(f"a {name!r} with {unknown!r}")
    return build(**{key: from_record(field) for key, field in fields.items()})
