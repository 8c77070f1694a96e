"""Finding, loading and calling the native library."""

from __future__ import annotations

import ctypes
import sys
import threading
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_int32, c_int64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

API_VERSION = 1
"""The ``RS_ABI_VERSION`` of the C interface that this package was written against."""

Norm: TypeAlias = Literal["euclidean", "chebyshev"]

METRICS = {"euclidean": 0, "chebyshev": 1}
INSTRUCTION_SETS = {"auto": 0, "portable": 1, "avx2": 2, "avx512": 3}
_OUT_OF_MEMORY = 9  # the status code in renyistats.h


class Options(ctypes.Structure):
    """``rs_options`` of renyistats.h."""

    _fields_ = (
        ("size", c_int32),
        ("metric", c_int32),
        ("layout", c_int32),
        ("isa", c_int32),
        ("n_threads", c_int64),
        ("period", c_void_p),
        ("cancel", POINTER(c_int32)),
    )


def get_include() -> str:
    """Return the directory that holds ``renyistats.h``."""
    return str(installed_file("core/include/renyistats.h").parent)


def get_library() -> str:
    """Return the path of the shared library, for linking C programs."""
    return shared_library("renyistats")


def shared_library(name: str) -> str:
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    return str(installed_file(f"core/lib/lib{name}.{suffix}"))


def instruction_sets() -> tuple[str, ...]:
    """Return the instruction sets that this machine can run, slowest first."""
    names = list(INSTRUCTION_SETS)[1:]
    return tuple(name for name in names if library().rs_isa_available(INSTRUCTION_SETS[name]))


def installed_file(name: str) -> Path:
    """A file that the build adds. For a checkout it is in site-packages, not beside the sources."""
    beside_sources = Path(__file__).parents[1]
    on_path = [Path(entry, "renyistats") for entry in sys.path]
    for package in [beside_sources, *on_path]:
        if (package / name).exists():
            return (package / name).resolve()
    raise ImportError(f"renyistats is not built ({name} is missing); run `pip install .`")


@cache
def library() -> ctypes.CDLL:
    """The loaded library, with its signatures declared."""
    native = ctypes.CDLL(get_library())
    if native.rs_abi_version() < API_VERSION:
        raise ImportError(f"{get_library()} is from an older renyistats; run `pip install .`")
    array, count, options = c_void_p, c_int64, POINTER(Options)
    native.rs_strerror.restype = native.rs_version.restype = c_char_p
    native.rs_knn_distances.argtypes = [array, count, count, count, array, count, options, array]
    native.rs_knn_cross_distances.argtypes = [
        array, array, count, count, count, count, array, count, options, array,
    ]  # fmt: skip
    native.rs_count_within.argtypes = [array, count, count, count, array, options, array]
    return native


def call(name: str, *arguments: Any, options: Options, out: Any, slow: bool) -> None:
    """Call ``name(*arguments, options, out)`` and raise if it fails. Arrays go by address."""

    def run(cancel: Any) -> int:
        options.cancel = cancel
        plain = [each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments]
        return getattr(library(), name)(*plain, options, out.ctypes.data)

    status = interruptibly(run, slow)
    if status != 0:
        error = MemoryError if status == _OUT_OF_MEMORY else ValueError
        raise error(library().rs_strerror(status).decode())


def interruptibly(run: Callable[[Any], int], slow: bool) -> int:
    """The result of a native call, which is given a pointer to a cancel flag.

    Python handles Ctrl-C only between native calls, so a `slow` one runs on a
    thread of its own while this one waits, ready to raise the flag.
    """
    cancel = c_int32(0)
    if not slow or threading.current_thread() is not threading.main_thread():
        return run(ctypes.pointer(cancel))
    results = []
    worker = threading.Thread(target=lambda: results.append(run(ctypes.pointer(cancel))))
    try:
        worker.start()
        worker.join()
    finally:
        cancel.value = 1
    return results[0]
