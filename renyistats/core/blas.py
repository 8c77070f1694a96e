"""Keeping BLAS to one thread."""

from __future__ import annotations

import threading
from contextlib import ContextDecorator
from functools import cache
from typing import Any


class _BlasLimit(ContextDecorator):
    """Holds BLAS to one thread for as long as any thread of ours is inside.

    The matrices are too thin to gain from more, and the last digits could otherwise depend
    on the number of cores. Its idle threads also spin for a while, on cores that ours need.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._limit = _thread_pools().limit(limits=1, user_api="blas")
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._limit.restore_original_limits()


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


single_threaded_blas = _BlasLimit()
