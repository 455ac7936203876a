"""One writer at a time on a SQLite file, across threads and processes.

Before 3.51.3, SQLite can lose a commit when one connection writes as another checkpoints.
Checkpoints run inside commits, so taking turns rules that out. A lock that the kernel hands over
is also fairer, and far quicker, than SQLite's sleeping and trying again.
"""

import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt
    import time

    def _lock(file: BinaryIO, wait: bool) -> bool:
        while True:
            with suppress(PermissionError):
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                return True
            if not wait:
                return False
            time.sleep(0.002)

    def _unlock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    def _lock(file: BinaryIO, wait: bool) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            return False
        with suppress(OSError):  # the disk may be full
            os.pwrite(file.fileno(), b"%-20d" % os.getpid(), 0)
        return True

    def _unlock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_UN)


class WriterLock:
    def __init__(self, database_file: Path) -> None:
        self._path = Path(f"{database_file}.lock")
        self._thread_lock = threading.Lock()
        self._file: BinaryIO | None = None
        self._abandoned: Future[bool] | None = None

    @contextmanager
    def held(self, seconds: float) -> Iterator[None]:
        """Wait for other writers, or raise TimeoutError. A process that dies frees the lock."""
        with self._thread_lock:
            # After one timeout, fail at once until that writer has let go.
            if self._abandoned and not self._abandoned.done():
                raise self._timeout()
            self._file = file = self._file or open(self._path, "r+b", 0, opener=_created)  # noqa: SIM115
            if not _lock(file, wait=False):
                self._wait(file, seconds)
            try:
                yield
            finally:
                _unlock(file)

    def _wait(self, file: BinaryIO, seconds: float) -> None:
        """The system's wait has no timeout, so it runs in a thread that can be abandoned."""
        locked = Future[bool]()

        def lock() -> None:
            try:
                locked.set_result(_lock(file, wait=True))
            except OSError as error:
                locked.set_exception(error)

        threading.Thread(target=lock, name="writer lock", daemon=True).start()
        try:
            locked.result(seconds)
        except BaseException as error:
            self._file, self._abandoned = None, locked
            locked.add_done_callback(lambda _: file.close())
            raise (self._timeout() if isinstance(error, TimeoutError) else error) from None

    def _timeout(self) -> TimeoutError:
        holder = ""
        with suppress(OSError):
            holder = self._path.read_text("ascii", errors="replace")[:20].strip()
        return TimeoutError(
            f"process {holder or '(unknown)'} holds {self._path} and is not letting go"
        )

    def close(self) -> None:
        with self._thread_lock:
            if self._file:
                self._file.close()
                self._file = None


def _created(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT, 0o666)
