"""Hold the BLAS to one thread, and leave its limits as they were."""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_ACCELERATE = "/System/Library/Frameworks/Accelerate.framework/Accelerate"


@contextmanager
def one_thread() -> Iterator[None]:
    """Safe to enter from several threads at once.

    A library's limit belongs either to the process or to the calling thread, so both are set.
    """
    with _PROCESS_LIMIT, _libraries().limit(limits=1), _accelerate_limit():
        yield


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


class _ProcessLimit(AbstractContextManager[None]):
    """The first thread to enter sets the limit, and the last to leave restores it."""

    def __init__(self) -> None:
        self._lock, self._holders = threading.Lock(), 0
        self._limiter: Any = None

    def __enter__(self) -> None:
        with self._lock:
            # Starting a thread takes longer than a small trial, so do it only if needed.
            if not self._holders and any(p["num_threads"] != 1 for p in _libraries().info()):
                self._limiter = _in_a_new_thread(lambda: _libraries().limit(limits=1))
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders and self._limiter is not None:
                limiter, self._limiter = self._limiter, None
                _in_a_new_thread(limiter.restore_original_limits)


_PROCESS_LIMIT = _ProcessLimit()


def _in_a_new_thread(function: Callable[[], Any]) -> Any:
    """Whatever `function` ties to its thread ends with it; only the process's part stays."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@cache
def _accelerate() -> Any:
    """Apple's BLAS, which threadpoolctl cannot see. It has a switch from macOS 15 on."""
    if sys.platform != "darwin":
        return None
    library = ctypes.CDLL(_ACCELERATE)
    return library if hasattr(library, "BLASSetThreading") else None


@contextmanager
def _accelerate_limit() -> Iterator[None]:
    if (library := _accelerate()) is None:
        yield
        return
    before = library.BLASGetThreading()
    library.BLASSetThreading(1)  # BLAS_THREADING_SINGLE_THREADED, for this thread alone
    try:
        yield
    finally:
        library.BLASSetThreading(before)
