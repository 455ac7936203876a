"""Expensive requests, in other processes: in a thread they would hold the GIL against the rest.

One process is always ready, and a second starts when needed. After an idle spell a fresh one
replaces those that have worked, which gives their memory back.
"""

import asyncio
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from wsgiref.types import WSGIEnvironment

from wallflux import limits
from wallflux.api.http.guard import CALLER
from wallflux.api.http.observability import LOG_FIELDS
from wallflux.errors import Refusal
from wallflux.messages import Message
from wallflux.server.adapter import Answer, Body
from wallflux.server.heavy_process import LOST, HeavyProcess, Outcome
from wallflux.server.turns import refuse_if_gone
from wallflux.settings import Settings

_IDLE_TIMEOUT = 120  # seconds


class HeavyLane:
    def __init__(self, settings: Settings) -> None:
        """Call this before the worker starts a thread or opens the database, since it may fork."""
        self._settings, self._in_flight = settings, Counter[str]()
        self._slots = asyncio.Semaphore(limits.HEAVY_AT_ONCE)
        self._queues = defaultdict[str, asyncio.Lock](asyncio.Lock)
        self._threads = ThreadPoolExecutor(limits.HEAVY_AT_ONCE)  # each waits for one process
        self._idle = [HeavyProcess(settings, may_fork=True)]
        self._idle_timer: asyncio.TimerHandle | None = None

    async def answer(self, environ: WSGIEnvironment, body: Body) -> Answer:
        caller = environ[CALLER].name
        if (
            self._in_flight[caller] >= limits.HEAVY_A_CALLER
            or self._in_flight.total() >= limits.HEAVY_IN_HAND
        ):
            raise _busy()
        self._in_flight[caller] += 1
        if self._idle_timer:
            self._idle_timer.cancel()
        try:
            try:
                # Only a caller's first request waits for a slot, so callers take turns.
                async with asyncio.timeout(limits.HEAVY_WAIT), self._queues[caller]:
                    await self._slots.acquire()
            except TimeoutError:
                raise _busy() from None
            try:
                refuse_if_gone(environ)
                return await self._run(environ, body)
            finally:
                self._slots.release()
        finally:
            self._in_flight -= Counter([caller])
            if caller not in self._in_flight:
                del self._queues[caller]
            if not self._in_flight:
                loop = asyncio.get_running_loop()
                self._idle_timer = loop.call_later(_IDLE_TIMEOUT, self._threads.submit, self._renew)

    async def _run(self, environ: WSGIEnvironment, body: Body) -> Answer:
        kept = (CALLER, LOG_FIELDS)
        sent = {n: v for n, v in environ.items() if isinstance(v, str | bool) or n in kept}
        try:
            outcome = await asyncio.wrap_future(self._threads.submit(self._hand_over, sent, body))
        except LOST as error:
            refusal = Refusal(503, "worker_lost", Message("http.worker_lost"))
            refusal.cause = repr(error)
            raise refusal from None
        if isinstance(outcome, Refusal):
            raise outcome
        answer, environ[LOG_FIELDS] = outcome
        return answer

    def _hand_over(self, environ: WSGIEnvironment, body: Body) -> Outcome:
        process = self._ready_process()
        try:
            outcome = process.run(environ, body)
        except BaseException:
            process.close()
            raise
        self._idle.append(process)
        return outcome

    def _ready_process(self) -> HeavyProcess:
        while process := self._take_idle():
            if process.is_listening():
                return process
            process.close()
        return HeavyProcess(self._settings)

    def _take_idle(self) -> HeavyProcess | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def _end_idle(self) -> None:
        while process := self._take_idle():
            process.close()

    def _renew(self) -> None:
        self._end_idle()
        self._idle.append(HeavyProcess(self._settings))

    def close(self) -> None:
        self._threads.shutdown()
        self._end_idle()


def _busy() -> Refusal:
    return Refusal(503, "busy", Message("http.busy.heavy_work"))
