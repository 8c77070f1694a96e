"""Getting at the content of a file: plain, compressed, or in a binary format."""

from __future__ import annotations

import gzip
import io
import sys
import zipfile
from pathlib import Path
from typing import Any

from ...inputs.limits import MAX_FILE_BYTES
from ...presentation.phrases import listing
from . import delimited, frames, text, workbook
from .form import Content, Form
from .libraries import Refusal, member, reading

_PIECE = 1 << 22  # bytes at a time, so that a stream is not given room for the whole limit
_DEEPEST = 3  # archives within archives


def open_source(path: str, form: Form, takes_all: bool, notices: list[str]) -> Content:
    raw = _bytes_of(path)
    with reading("compressed file"):
        raw, name, sheet = _unpacked(raw, path.lower(), form.sheet)
    if raw.startswith(b"PK\x03\x04"):
        raw, form = workbook.as_csv(raw, sheet, notices), form._replace(delimiter=",")
    elif sheet is not None:
        raise ValueError("--sheet is for a workbook or an archive of several files")
    elif content := frames.content_of(raw, name):
        return content
    else:
        raw = text.as_utf8(raw, form.encoding, notices)
    return delimited.content_of(raw, form, takes_all, notices)


def _bytes_of(path: str) -> bytes:
    if path == "-":
        return _limited(sys.stdin.buffer, "the input")
    if Path(path).stat().st_size > MAX_FILE_BYTES:
        raise _too_large(path)
    if Path(path).is_file():
        return Path(path).read_bytes()
    with open(path, "rb") as pipe:
        return _limited(pipe, path)


def _unpacked(raw: bytes, name: str, sheet: str | None) -> tuple[bytes, str, str | None]:
    """The innermost file, its name, and `sheet` unless that chose it. A workbook stays packed."""
    for _ in range(_DEEPEST + 1):
        if raw.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(raw)) as stream:
                raw, name = _limited(stream, f"{name}, unpacked,"), name.removesuffix(".gz")
            continue
        if not raw.startswith(b"PK\x03\x04"):
            return raw, name, sheet
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(each.file_size for each in archive.infolist()) > MAX_FILE_BYTES:
            raise _too_large(f"{name}, unpacked,")
        names = [each for each in archive.namelist() if not _is_clutter(each)]
        if "xl/workbook.xml" in names or "[Content_Types].xml" in names:
            return raw, name, sheet
        if "mimetype" in names or not names:
            raise Refusal("this is a kind of spreadsheet that cannot be read; save it as CSV")
        if len(names) > 1 and sheet is None:
            raise Refusal(f"the archive holds {listing(names)}; choose one with --sheet")
        name = names[0] if len(names) == 1 else member(names, sheet)
        sheet = sheet if len(names) == 1 and sheet != name else None
        with archive.open(name) as packed:
            raw, name = _limited(packed, f"{name}, unpacked,"), name.lower()
    raise Refusal("the file has too many layers of compression; unpack it")


def _is_clutter(name: str) -> bool:
    return name.endswith("/") or name.startswith("__MACOSX") or Path(name).name.startswith(".")


def _limited(stream: Any, name: str) -> bytes:
    gathered = io.BytesIO()
    while piece := stream.read(_PIECE):
        gathered.write(piece)
        if gathered.tell() > MAX_FILE_BYTES:
            raise _too_large(name)
    return gathered.getvalue()


def _too_large(name: str) -> Refusal:
    return Refusal(f"{name} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
