"""SciPy's BLAS and LAPACK, callable from cached kernels on row-major blocks given by address."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address
from threadpoolctl import ThreadpoolController

from femcore.arrays import Ints
from femcore.jit import inner


def _routine(library: str, name: str, arguments: int) -> Any:
    # A named symbol, unlike a function pointer, stays valid in a cached kernel.
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    llvmlite.binding.add_symbol(f"femcore_{name}", address)
    return types.ExternalFunction(f"femcore_{name}", types.void(*[types.intp] * arguments))


_dgemm = _routine("blas", "dgemm", 13)
_dtrmm = _routine("blas", "dtrmm", 11)
_dtrtri = _routine("lapack", "dtrtri", 6)
_dpotrf = _routine("lapack", "dpotrf", 5)

Address = int | np.intp

# Fortran takes every argument by reference: byte offsets of the constants in a scratch array.
NO, TRANSPOSE, LEFT, UPPER = 32, 36, 40, 44
ZERO, ONE, MINUS_ONE = 56, 64, 72


def new_scratch() -> Ints:
    """Room for one thread's arguments."""
    scratch = np.zeros(20, np.int32)
    scratch.view(np.uint8)[NO : UPPER + 1 : 4] = list(b"NTLU")
    scratch.view(np.float64)[ZERO // 8 :] = 0.0, 1.0, -1.0
    return scratch


@inner
def gemm(
    scratch: Ints, how_a: int, how_b: int, m: int, n: int, k: int,
    alpha: int, a: Address, lda: int, b: Address, ldb: int, beta: int, c: Address, ldc: int,
) -> None:  # fmt: skip
    """C (m × n) = alpha op(A) op(B) + beta C."""
    scratch[0], scratch[1], scratch[2], scratch[3], scratch[4], scratch[5] = n, m, k, ldb, lda, ldc
    s = np.intp(scratch.ctypes.data)
    _dgemm(s + how_b, s + how_a, s, s + 4, s + 8, s + alpha, b, s + 12, a, s + 16, s + beta, c, s + 20)


@inner
def times_transposed(scratch: Ints, b: Address, rows: int, lower: Address, size: int) -> None:
    """B (rows × size) = B Lᵀ, for a lower triangle L."""
    scratch[0], scratch[1] = size, rows
    s = np.intp(scratch.ctypes.data)
    _dtrmm(s + LEFT, s + UPPER, s + TRANSPOSE, s + NO, s, s + 4, s + ONE, lower, s, b, s)


@inner
def inverse_factor(scratch: Ints, a: Address, size: int) -> int:
    """Put the inverse of the Cholesky factor in the lower triangle. Gives 0, or the pivot that fails."""
    scratch[0] = size
    s = np.intp(scratch.ctypes.data)
    _dpotrf(s + UPPER, s, a, s, s + 4)
    if scratch[1] == 0:
        _dtrtri(s + UPPER, s + NO, s, a, s, s + 4)
    return scratch[1]


_lock = threading.Lock()
_limiters: list[Any] = []


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def _apart(change: Callable[[], Any]) -> Any:
    # threadpoolctl heeds only the thread that set a limit first, for as long as that thread lives.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(change).result()


@contextmanager
def single_threaded() -> Iterator[None]:
    """Hold BLAS to one thread, since our own threads fill the cores. Nests, also across threads."""
    with _lock:
        _limiters.append(
            None if _limiters else _apart(partial(_controller().limit, limits=1, user_api="blas"))
        )
    try:
        yield
    finally:
        with _lock:
            if limiter := _limiters.pop():
                _apart(limiter.restore_original_limits)
