"""Calling the native loops over replicates, which are in `native/loops/`."""

from __future__ import annotations

import ctypes
from functools import cache
from typing import Any

import numpy as np

from .frames import transposed
from .library import instruction_sets, interruptibly, shared_library

_SLOW = 1e8  # products in one pass over a stack; a fit of many passes could then take seconds


def run(name: str, stack: np.ndarray, *arguments: Any) -> None:
    """Call the loop `name` on a stack of shape (B, n, m)."""
    depth, n, m = map(ctypes.c_int64, stack.shape)
    columns = np.require(transposed(stack), float, ["C_CONTIGUOUS", "ALIGNED"]).ctypes
    # Each pointer keeps its array alive, should the call outlast this function after Ctrl-C.
    rest = [each.ctypes if isinstance(each, np.ndarray) else each for each in arguments]
    loop = getattr(_library(), f"rs_{name}_{best_instruction_set()}")
    loop.restype = ctypes.c_int64
    memory = np.empty(loop(columns, ctypes.c_int64(0), n, m, None, None, *rest)).ctypes
    slow = stack.size * stack.shape[-1] > _SLOW
    interruptibly(lambda cancel: loop(columns, depth, n, m, memory, cancel, *rest), slow)


@cache
def best_instruction_set() -> str:
    return instruction_sets()[-1]


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(shared_library("renyistats_loops"))
