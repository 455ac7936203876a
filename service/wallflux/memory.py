"""Keeping a worker small after large answers. Left alone, both allocators keep what they had."""

import ctypes
import os
import platform
import threading
import time

_MMAP_THRESHOLD, _ARENA_MAX = -3, -8  # from glibc's malloc.h


def configure_granian() -> None:
    """Make its jemalloc give large freed buffers back at once. This must precede its import."""
    os.environ.setdefault("_RJEM_MALLOC_CONF", "oversize_threshold:262144")


def configure_worker() -> None:
    """Make glibc share one heap among the threads, map large buffers apart, and trim the heap."""
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_ARENA_MAX, 1)
    libc.mallopt(_MMAP_THRESHOLD, 256 * 1024)

    def trim() -> None:
        while True:
            time.sleep(1)
            libc.malloc_trim(0)

    threading.Thread(target=trim, name="trimmer", daemon=True).start()
