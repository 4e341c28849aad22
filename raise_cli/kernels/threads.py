"""Running kernels on several threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numba

T = TypeVar("T")


def default_threads() -> int:
    """NUMBA_NUM_THREADS, which defaults to the cores that this process may use."""
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork. It starts threads as they are needed."""
    return ThreadPoolExecutor(1024, thread_name_prefix="raise")


def for_each(items: Sequence[T], work: Callable[[int, T], None], threads: int) -> None:
    """Call `work(thread, item)` for every item. The calling thread takes part, so Ctrl-C ends it within an item."""
    pending = iter(items)

    def drain(thread: int) -> None:
        try:
            for item in pending:
                work(thread, item)
        finally:
            for _ in pending:  # after a failure, leave nothing for the other threads
                pass

    others = [_pool(os.getpid()).submit(drain, thread) for thread in range(1, min(threads, len(items)))]
    try:
        drain(0)
    finally:
        for other in others:
            if not other.cancel():
                other.result()
