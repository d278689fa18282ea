"""Cached numba kernels, and the threads that run them.

Kernels release the GIL and are spread over plain threads. Unlike numba's own parallel loops these
compile quickly, may be entered from several threads at once, and need no threading library.
"""

import os
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Reordering lets sums vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "fastmath": {"contract", "reassoc"},
    "error_model": "numpy",
}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Neither the install nor the user's cache folder can be written.
        numba.config.CACHE_DIR = _private_temporary_folder()  # type: ignore[attr-defined]
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def inner(function: Function) -> Function:
    """A compiled function that only kernels call; it is cached as part of them."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def _private_temporary_folder() -> str:
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = os.path.join(tempfile.gettempdir(), f"femcore-kernels-{user}")
    os.makedirs(folder, mode=0o700, exist_ok=True)
    if user is not None and os.lstat(folder).st_uid != user:
        return tempfile.mkdtemp()  # cached code is executed, so never take another user's
    return folder


def thread_count() -> int:
    """All cores that this process may use, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    # Keyed by process: threads do not survive a fork.
    return ThreadPoolExecutor(thread_count(), thread_name_prefix="femcore")


def in_parallel(task: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """`task` of every item, in order. Tasks must not call this again."""
    items = list(items)
    if len(items) < 2 or thread_count() == 1:
        return [task(item) for item in items]
    return list(_pool(os.getpid()).map(task, items))


def side_by_side(first: Callable[[], Item], second: Callable[[], Outcome]) -> tuple[Item, Outcome]:
    """Two jobs that may each use the threads, but leave them idle in part."""
    if thread_count() == 1:
        return first(), second()
    with ThreadPoolExecutor(1) as aside:
        future, outcome = aside.submit(first), second()
        return future.result(), outcome


def over_range(function: Callable[..., Outcome], count: int, *args: Any, least: int = 64) -> list[Outcome]:
    """Call `function(start, stop, *args)` on one share of `range(count)` per thread."""
    shares = max(1, min(thread_count(), count // least))
    bounds = [count * share // shares for share in range(shares + 1)]
    return in_parallel(lambda span: function(span[0], span[1], *args), pairwise(bounds))


@contextmanager
def on_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if any kernel has to be compiled inside the block."""
    first = threading.Lock()

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if first.acquire(blocking=False):
                announce()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
