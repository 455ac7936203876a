"""Sharing a worker's threads among its callers."""

import asyncio
from collections import deque
from dataclasses import dataclass, field
from typing import Any
from wsgiref.types import WSGIEnvironment

from wallflux import limits
from wallflux.errors import Refusal
from wallflux.messages import Message

_GONE = "wallflux.gone"  # the environ key of a future that ends when the client has left
_FORGOTTEN_AFTER = 1  # seconds
_DECAY = 0.75  # the weight of the old mean cost, as each request ends


@dataclass(slots=True)
class _Share:
    running: int = 0
    # The mean processor time of its recent requests. Until some have ended, four may run.
    seconds: float = limits.LIGHT_SECONDS / 8
    waiting: deque[asyncio.Future[None]] = field(default_factory=deque)

    def has_room(self) -> bool:
        is_cheap = self.running * self.seconds < limits.LIGHT_SECONDS / 2
        return is_cheap and self.running < limits.THREADS_A_CALLER


class Turns:
    """Lets a caller run many cheap requests at once, to share a disk sync, but few costly ones.

    Threads take the GIL in turn, so a caller's part of the processor is its number of threads.
    """

    def __init__(self) -> None:
        self._shares: dict[str, _Share] = {}

    def take(self, caller: str) -> asyncio.Future[None] | None:
        """Return what to wait for, unless it may run now."""
        if not (share := self._shares.get(caller)):
            share = self._shares[caller] = _Share()
            self._forget_later(caller)
        if share.waiting or not share.has_room():
            share.waiting.append(asyncio.get_running_loop().create_future())
            return share.waiting[-1]
        share.running += 1
        return None

    def end(self, caller: str, seconds: float | None) -> None:
        share = self._shares[caller]
        share.running -= 1
        if seconds is not None:
            share.seconds = _DECAY * share.seconds + (1 - _DECAY) * seconds
        while share.waiting and share.has_room():
            if not (turn := share.waiting.popleft()).cancelled():
                share.running += 1
                turn.set_result(None)

    def _forget_later(self, caller: str) -> None:
        asyncio.get_running_loop().call_later(_FORGOTTEN_AFTER, self._forget_if_idle, caller)

    def _forget_if_idle(self, caller: str) -> None:
        if self._shares[caller].running:
            self._forget_later(caller)
        else:
            del self._shares[caller]


def watch_client(environ: WSGIEnvironment, protocol: Any) -> None:
    """Only a request that has to queue is watched, since it costs a task."""
    if _GONE not in environ:
        environ[_GONE] = asyncio.ensure_future(protocol.client_disconnect())


def stop_watching(environ: WSGIEnvironment) -> None:
    if gone := environ.pop(_GONE, None):
        gone.cancel()


def refuse_if_gone(environ: WSGIEnvironment) -> None:
    if _GONE in environ and environ[_GONE].done():
        raise Refusal(408, "request_timeout", Message("http.client_gone"))
