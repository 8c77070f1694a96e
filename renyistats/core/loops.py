"""Calling the native loops over replicates, which are in `native/loops/`."""

from __future__ import annotations

import ctypes
from functools import cache
from typing import Any

import numpy as np

from .frames import transposed
from .library import instruction_sets, interruptibly, shared_library

_SLOW = 1e8  # products in one pass over a stack; a fit of many passes could then take seconds
_CHUNK = 520  # kChunkStride of linear.h
_PADDING = 64  # more than any column is padded by, and any piece of memory moved to align it


def run(name: str, stack: np.ndarray, *arguments: Any, whole: int = 0, chunks: int = 0) -> None:
    """Call the loop `name` on a stack of shape (B, n, m).

    It gets working memory for so many `whole` columns, so many `chunks` of one, and a matrix.
    """
    depth, n, m = stack.shape
    columns = np.require(transposed(stack), float, ["C_CONTIGUOUS", "ALIGNED"])
    space = np.empty(whole * (n + _PADDING) + chunks * _CHUNK + m * m + m + _PADDING)
    sizes = map(ctypes.c_int64, (depth, n, m))
    # Each pointer keeps its array alive, should the call outlast this function after Ctrl-C.
    rest = [each.ctypes if isinstance(each, np.ndarray) else each for each in arguments]
    loop = getattr(_library(), f"rs_{name}_{best_instruction_set()}")
    interruptibly(
        lambda cancel: loop(columns.ctypes, *sizes, space.ctypes, cancel, *rest),
        slow=stack.size * m > _SLOW,
    )


@cache
def best_instruction_set() -> str:
    return instruction_sets()[-1]


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(shared_library("renyistats_loops"))
