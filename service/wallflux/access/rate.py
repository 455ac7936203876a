"""The limit on requests a second for each key, shared by the workers of one server.

The counts are in a small memory-mapped file. There is no lock: two workers that count at the
same instant may let one request more through, which costs less than making all of them wait.
"""

import mmap
import struct
import time
from pathlib import Path

_SLOT = struct.Struct("qq")  # the second, and the requests in it
_SLOTS = 16_384


class RateLimiter:
    def __init__(self, per_second: int, shared_folder: Path | None = None) -> None:
        self.per_second, size = per_second, _SLOTS * _SLOT.size
        if shared_folder is None:
            self._counts = mmap.mmap(-1, size)
            return
        with (shared_folder / "rates").open("a+b") as file:
            if file.tell() < size:
                file.truncate(size)
            self._counts = mmap.mmap(file.fileno(), size)

    def admits(self, key_number: int, now: float | None = None) -> bool:
        offset, second = key_number % _SLOTS * _SLOT.size, int(time.time() if now is None else now)
        counted_second, count = _SLOT.unpack_from(self._counts, offset)
        count = count + 1 if counted_second == second else 1
        _SLOT.pack_into(self._counts, offset, second, count)
        return count <= self.per_second
