"""Hold the libraries of linear algebra to one thread while a design is evaluated or proposed.

The matrices are small, and threads that spin between products take the cores from Embree and HiGHS.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import scipy.linalg  # noqa: F401  SciPy has its own BLAS, which must be loaded to be found.
from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limit = ExitStack()
_evaluations = 0


@cache
def _libraries() -> ThreadpoolController:
    """Find the loaded libraries once, as that takes milliseconds."""
    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit holds for the whole process, so the last of several evaluations gives the threads back."""
    global _evaluations
    with _lock:
        if not _evaluations:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _evaluations += 1
    try:
        yield
    finally:
        with _lock:
            _evaluations -= 1
            if not _evaluations:
                _limit.close()
