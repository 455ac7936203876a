"""Handing answers to Granian, which keeps whatever a client does not read."""

import asyncio
import socket
import sys
from collections import Counter
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

from granian.rsgi import ProtocolClosed, ProtocolError  # type: ignore[attr-defined]

from wallflux import limits
from wallflux.errors import Refusal
from wallflux.messages import Message
from wallflux.settings import MEGABYTE

PIECE = 131_072  # bytes. An answer this small is not counted
_POLL = 0.1  # seconds


class Sender:
    """Counts each caller's large answers until they have left."""

    def __init__(self) -> None:
        self._unsent = Counter[str]()

    def check_room(self, caller: str) -> None:
        if self._unsent[caller] >= limits.UNSENT_MEGABYTES * MEGABYTE:
            raise Refusal(503, "busy", Message("http.busy.unread"))

    async def send(self, caller: str, stream: Any, body: bytes) -> None:
        """The caller must keep no reference to the body, since Granian has its own copy."""
        size = len(body)
        self._unsent[caller] += size
        try:
            with suppress(ProtocolClosed, ProtocolError):
                for start in range(0, size, PIECE):
                    await stream.send_bytes(body[start : start + PIECE])
                del body
                # Sending never waits. But it fails once Content-Length bytes have been written,
                # or the connection has ended, and that is the only sign of either.
                seconds = limits.UNREAD_SECONDS + size / limits.LEAST_BYTES_A_SECOND
                for _ in range(round(seconds / _POLL)):  # or it would shut its caller out for good
                    await asyncio.sleep(_POLL)
                    await stream.send_bytes(b"")
        finally:
            self._unsent -= Counter({caller: size})


@cache
def drop_clients_that_stop_reading(port: str) -> None:
    """Have Linux reset them. Connections inherit this from the listening socket.

    Granian can neither close a connection nor show its sockets, so they are found by their port.
    """
    if sys.platform == "linux":
        for descriptor in open_sockets():
            with suppress(OSError), ExitStack() as stack:
                found = socket.socket(fileno=descriptor)
                stack.callback(found.detach)
                is_internet = found.family in (socket.AF_INET, socket.AF_INET6)
                if is_internet and found.getsockname()[1] == int(port):
                    milliseconds = limits.UNREAD_SECONDS * 1000
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)


def open_sockets() -> list[int]:
    """Return this process's, on Linux, apart from its standard streams."""
    files = Path("/proc/self/fd").glob("*")
    return [int(file.name) for file in files if int(file.name) > 2 and file.is_socket()]
