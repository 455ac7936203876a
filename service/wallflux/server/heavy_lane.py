"""Heavy requests, in processes of their own: a thread would keep the interpreter from the rest.

The processes start when first needed, and end when idle, which gives their memory back.
"""

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import cache
from wsgiref.types import WSGIApplication, WSGIEnvironment

from wallflux import limits, tuning
from wallflux.api.http.guard import CALLER
from wallflux.api.http.observability import NOTES
from wallflux.app import create_app
from wallflux.errors import Json, Refusal
from wallflux.server.wsgi import Answer, Body, answer_of
from wallflux.services import Services
from wallflux.settings import Settings

_IDLE = 120  # seconds


class HeavyLane:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._in_hand = settings, Counter[str]()
        self._turns = asyncio.Semaphore(limits.HEAVY_AT_ONCE)
        self._pool: ProcessPoolExecutor | None = None
        self._idle: asyncio.TimerHandle | None = None

    async def answer(self, environ: WSGIEnvironment, body: Body) -> Answer:
        caller = environ[CALLER].name
        if (
            self._in_hand[caller] >= limits.HEAVY_A_CALLER
            or self._in_hand.total() >= limits.HEAVY_IN_HAND
        ):
            raise _busy()
        self._in_hand[caller] += 1
        if self._idle:
            self._idle.cancel()
        try:
            try:
                await asyncio.wait_for(self._turns.acquire(), limits.HEAVY_WAIT)
            except TimeoutError:
                raise _busy() from None
            try:
                return await self._run(environ, body)
            finally:
                self._turns.release()
        finally:
            self._in_hand -= Counter([caller])
            self._close_when_idle()

    async def _run(self, environ: WSGIEnvironment, body: Body) -> Answer:
        sent = {
            n: v for n, v in environ.items() if isinstance(v, str | bool) or n in (CALLER, NOTES)
        }
        with tuning.on_every_core():
            pool = self._pool = self._pool or ProcessPoolExecutor(
                limits.HEAVY_AT_ONCE, multiprocessing.get_context("spawn"), _start_process
            )
        try:
            with tuning.on_every_core():  # the pool starts its processes as it needs them
                served = pool.submit(_serve, self._settings, sent, body)
            answer, environ[NOTES] = await asyncio.wrap_future(served)
        except (BrokenExecutor, OSError) as error:
            if self._pool is pool:
                self.close()
            detail = "The process for heavy work ended, and may have stored this. Retry with a key."
            refusal = Refusal(503, "worker_lost", detail)
            refusal.cause = str(error)
            raise refusal from None
        return answer

    def _close_when_idle(self) -> None:
        if not self._in_hand:
            self._idle = asyncio.get_running_loop().call_later(_IDLE, self.close)

    def close(self, wait: bool = False) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.shutdown(wait)


def _busy() -> Refusal:
    return Refusal(
        503, "busy", "The server has its share of heavy work in hand. Send fewer at once."
    )


def stop_with_parent(how: signal.Signals) -> None:
    """Keep neither the port nor the memory after the parent was killed outright."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), how)

    threading.Thread(target=watch, daemon=True).start()


def _start_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the worker ends it, once its answer is out
    stop_with_parent(signal.SIGTERM)


@cache
def _app(settings: Settings) -> WSGIApplication:
    app = create_app(Services.open(settings))
    gc.freeze()
    if sys.platform == "linux":
        os.nice(10)  # this thread's alone: the recorder's holds the chain's lock, and must not lag
    return app


def _serve(settings: Settings, environ: WSGIEnvironment, body: Body) -> tuple[Answer, Json]:
    return answer_of(_app(settings), environ, body), environ[NOTES]
