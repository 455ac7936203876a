"""Process settings that keep Wallflux quick, and a worker small again after large answers.

docs/performance.md says what each is worth.
"""

import gc
import os
import platform
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_MMAP_THRESHOLD, _ARENA_MAX = -3, -8  # from glibc's malloc.h


def configure_granian() -> None:
    """Make its jemalloc give large freed buffers back at once. This must precede its import."""
    os.environ.setdefault("_RJEM_MALLOC_CONF", "oversize_threshold:262144")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores


def collect_seldom() -> None:
    """Nearly all objects either stay, as imports do, or go by their reference counts."""
    gc.set_threshold(50_000)


def configure_worker(number: int, workers: int) -> None:
    """Call this before the worker starts any thread, since threads inherit from it."""
    collect_seldom()
    if sys.platform == "linux":
        with suppress(OSError):
            # Its threads take turns anyway, and on one core they find its caches warm. With cores
            # to spare, another server might choose the same ones, so the system chooses.
            if len(cores := sorted(os.sched_getaffinity(0))) == workers:
                os.sched_setaffinity(0, {cores[number]})
            # A thread that wakes would push aside the one that holds the interpreter lock, only
            # to wait for that lock. Under this policy it lets the other finish.
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    if platform.libc_ver()[0] == "glibc":
        _configure_glibc()


@contextmanager
def on_every_core() -> Iterator[None]:
    """Let the processes that a worker starts here run wherever the server may."""
    if sys.platform != "linux":
        yield
        return
    own = os.sched_getaffinity(0)
    with suppress(OSError):
        os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))
    try:
        yield
    finally:
        with suppress(OSError):
            os.sched_setaffinity(0, own)


def _configure_glibc() -> None:
    """Share one heap among the threads, map large buffers apart, and trim the heap."""
    import ctypes

    libc = ctypes.CDLL(None)
    libc.mallopt(_ARENA_MAX, 1)
    libc.mallopt(_MMAP_THRESHOLD, 256 * 1024)

    def trim() -> None:
        while True:
            time.sleep(1)
            libc.malloc_trim(0)

    threading.Thread(target=trim, name="trimmer", daemon=True).start()
