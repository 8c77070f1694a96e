"""Reading and writing the part of R's serialization format that crosses the bridge.

Every call is one raw vector each way, made by R's own ``serialize`` (version 2,
XDR). That is exact, keeps NA and dimensions, and depends on neither
reticulate's nor rpy2's conversion rules. The format is set out in "R Internals".
"""

from __future__ import annotations

import io
import struct
from typing import Any, NamedTuple

import numpy as np

# R's codes for its types, which fill the low byte of an item's flags.
_KIND_BITS = 8
_KIND_MASK = 0xFF
_SYMBOL = 1
_PAIRLIST = 2
_CHARS = 9
_LOGICAL = 10
_INTEGER = 13
_REAL = 14
_STRINGS = 16
_LIST = 19
_RAW = 24
_NULL = 254
_REFERENCE = 255

# The other flags.
_IS_OBJECT = 1 << 8
_HAS_ATTRIBUTES = 1 << 9
_HAS_TAG = 1 << 10
_UTF8 = 1 << 15

_NA_INTEGER = -(2**31)
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x040000, 0x020300)  # format, writer and oldest reader


class RValue(NamedTuple):
    """A vector (an array), a list (a list) or raw bytes, with its R attributes."""

    data: Any
    attributes: dict[str, Any]


def loads(message: bytes) -> RValue:
    stream = io.BytesIO(message)
    stream.seek(len(_HEADER))
    return _Reader(stream).value()


class _Reader:
    def __init__(self, stream: io.BytesIO) -> None:
        self.stream = stream
        self.symbols: list[Any] = []

    def integer(self) -> int:
        return struct.unpack(">i", self.stream.read(4))[0]

    def array(self, dtype: str) -> np.ndarray:
        return np.frombuffer(self.stream.read(self.integer() * np.dtype(dtype).itemsize), dtype)

    def string(self) -> str | None:
        self.integer()  # the flags, which are not needed
        length = self.integer()
        if length < 0:  # NA
            return None
        return self.stream.read(length).decode(errors="replace")

    def value(self) -> RValue:
        flags = self.integer()
        kind = flags & _KIND_MASK
        data: Any = None
        if kind == _REAL:
            data = self.array(">f8").astype(float)
        elif kind in (_LOGICAL, _INTEGER):
            codes = self.array(">i4")
            data = codes.astype(bool if kind == _LOGICAL else int)
            if (codes == _NA_INTEGER).any():
                data = np.where(codes == _NA_INTEGER, np.array(None), data)
        elif kind == _STRINGS:
            data = np.array([self.string() for _ in range(self.integer())], dtype=object)
        elif kind == _RAW:
            data = self.array("u1").tobytes()
        elif kind == _LIST:
            data = [self.value() for _ in range(self.integer())]
        elif kind != _NULL:
            raise TypeError(f"an R value of internal type {kind} cannot be passed to Python")
        attributes = self.attributes() if flags & _HAS_ATTRIBUTES else {}
        return RValue(data, attributes)

    def attributes(self) -> dict[str, Any]:
        found = {}
        while self.integer() & _KIND_MASK == _PAIRLIST:
            flags = self.integer()
            if flags & _KIND_MASK == _REFERENCE:  # to a name seen before, counting from 1
                name = self.symbols[(flags >> _KIND_BITS) - 1]
            else:
                name = self.string()
                self.symbols.append(name)
            found[name] = self.value().data
        return found


def dumps(value: Any) -> bytes:
    """Serialize None, numbers, strings, bytes, arrays, lists, dicts and `RValue`."""
    return _HEADER + _encode(value)


def _encode(value: Any) -> bytes:
    data, attributes = value if isinstance(value, RValue) else (value, {})
    if data is None:
        return _integers(_NULL)
    if isinstance(data, dict):
        attributes = {"names": np.array(list(data), str), **attributes}
        data = list(data.values())

    if isinstance(data, bytes):
        kind, length, body = _RAW, len(data), data
    elif isinstance(data, list):
        kind, length, body = _LIST, len(data), b"".join(map(_encode, data))
    else:
        array = np.asarray(data)
        if array.ndim > 1:
            attributes = {"dim": np.array(array.shape), **attributes}
        flat = array.ravel(order="F")
        length = array.size
        if array.dtype.kind in "UO":
            kind, body = _STRINGS, b"".join(map(_chars, flat))
        else:
            kind = {"b": _LOGICAL, "i": _INTEGER, "f": _REAL}[array.dtype.kind]
            body = flat.astype(">f8" if kind == _REAL else ">i4").tobytes()

    flags = kind
    if attributes:
        flags |= _HAS_ATTRIBUTES
    if "class" in attributes:
        flags |= _IS_OBJECT
    parts = [_integers(flags, length), body]
    for name, attribute in attributes.items():
        parts += [_integers(_PAIRLIST | _HAS_TAG, _SYMBOL), _chars(name), _encode(attribute)]
    if attributes:
        parts.append(_integers(_NULL))  # ends the list of attributes
    return b"".join(parts)


def _integers(*values: int) -> bytes:
    return struct.pack(f">{len(values)}i", *values)


def _chars(text: object) -> bytes:
    encoded = str(text).encode()
    return _integers(_CHARS | _UTF8, len(encoded)) + encoded
