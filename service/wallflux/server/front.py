"""A worker's event loop. It does all the waiting for clients, so that threads only compute."""

import asyncio
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from queue import SimpleQueue
from typing import Any
from wsgiref.types import WSGIApplication, WSGIEnvironment

from wallflux import limits
from wallflux.api.http.bodies import BODY_PENDING, problem
from wallflux.api.http.guard import CALLER
from wallflux.api.http.headers import with_headers
from wallflux.api.http.observability import LOG_FIELDS, Observer
from wallflux.api.http.routing import wording_of
from wallflux.errors import Refusal
from wallflux.lanes import IsHeavy, NeedsBody, is_light, light_for
from wallflux.messages import Message
from wallflux.server.adapter import Answer, Body, answer_of, environ_of
from wallflux.server.heavy_lane import HeavyLane
from wallflux.server.receiving import IN_MEMORY, Receiver, drain, resumable
from wallflux.server.sending import PIECE, Sender, drop_clients_that_stop_reading
from wallflux.server.turns import Turns, refuse_if_gone, stop_watching, watch_client
from wallflux.settings import MEGABYTE, Settings

_CONCURRENT_UPLOADS = 8  # of the largest size
_READING = ("GET", "HEAD")
Outcome = Answer | BaseException
Pending = asyncio.Future[tuple[Outcome, float]]  # with the processor time that it took
Job = tuple[WSGIEnvironment, Body, Pending]


class Front:
    """Granian's RSGI application, around the WSGI one."""

    def __init__(
        self,
        app: WSGIApplication,
        settings: Settings,
        heavy: HeavyLane,
        observer: Observer,
        ready: Callable[[], None],
    ) -> None:
        self._app, self._settings, self._observer, self._ready = app, settings, observer, ready
        largest = max(settings.max_upload_mb, settings.max_json_mb) * MEGABYTE
        self._receiver, self._heavy = Receiver(_CONCURRENT_UPLOADS * largest), heavy
        self._turns, self._sender = Turns(), Sender()
        # Health has a thread of its own: all the others may be waiting for the database.
        self._jobs, self._health = SimpleQueue[Job](), SimpleQueue[Job]()
        for jobs in (self._health, *[self._jobs] * limits.THREADS):
            threading.Thread(target=self._work, args=(jobs,), daemon=True).start()

    def __rsgi_init__(self, loop: asyncio.AbstractEventLoop) -> None:
        loop.call_soon(self._ready)

    def __rsgi_del__(self, _: asyncio.AbstractEventLoop) -> None:
        self._heavy.close()

    async def __rsgi__(self, scope: Any, protocol: Any) -> None:
        environ, chunks = environ_of(scope), None
        drop_clients_that_stop_reading(environ["SERVER_PORT"])
        started, length = self._observer.begin(environ), int(environ.get("CONTENT_LENGTH", 0))
        try:
            if length > IN_MEMORY or "HTTP_TRANSFER_ENCODING" in environ:
                chunks = resumable(aiter(protocol))
                answer = await self._answer_with_large_body(environ, protocol, chunks)
            else:
                body = await self._receiver.small(protocol) if length else b""
                answer = await self._answer(environ, protocol, body)
            if len(answer.body) > PIECE and environ["REQUEST_METHOD"] in _READING:
                self._sender.check_room(_accepted_key(environ))
        except Refusal as refusal:
            answer = self._refused(environ, refusal)
        finally:
            stop_watching(environ)
        status = answer.status
        headers = [*answer.headers, self._observer.end(environ, started, status)]
        if len(answer.body) > PIECE:
            headers = [each for each in headers if each[0].lower() != "content-length"]
            headers.append(("Content-Length", str(len(answer.body))))
            stream = protocol.response_stream(status, headers)
            sending = self._sender.send(_accepted_key(environ), stream, answer.body)
            del answer
            await sending
        else:
            protocol.response_bytes(status, headers, answer.body)
        if chunks and status >= 400 and status != 408:
            await drain(chunks)

    async def _answer_with_large_body(
        self, environ: WSGIEnvironment, protocol: Any, chunks: Any
    ) -> Answer:
        """Receive a large body only once the caller is authorised and the route reads it."""
        environ[BODY_PENDING] = True
        try:
            return await self._answer(environ, protocol, b"")
        except NeedsBody as needs:
            with ExitStack() as cleanup:
                body = await self._receiver.large(chunks, needs.most, cleanup)
                del environ[BODY_PENDING]
                return await self._answer(environ, protocol, body)

    async def _answer(self, environ: WSGIEnvironment, protocol: Any, body: Body) -> Answer:
        if environ["PATH_INFO"] == "/healthz":
            outcome, _ = await _in_thread(self._health, environ, body)
        else:
            outcome = await self._in_turn(environ, protocol, body)
        if isinstance(outcome, Answer):
            return outcome
        if isinstance(outcome, IsHeavy):
            watch_client(environ, protocol)
            return await self._heavy.answer(environ, body)
        raise outcome

    async def _in_turn(self, environ: WSGIEnvironment, protocol: Any, body: Body) -> Outcome:
        caller, seconds = _claimed_key(environ), None
        turn = self._turns.take(caller)
        try:
            if turn:
                watch_client(environ, protocol)
                await turn
            refuse_if_gone(environ)
            if environ["REQUEST_METHOD"] not in _READING:
                self._sender.check_room(caller)  # now, since afterwards it may have stored
            outcome, seconds = await _in_thread(self._jobs, environ, body)
        finally:
            if not (turn and turn.cancelled()):
                self._turns.end(caller, seconds)
        return outcome

    def _work(self, jobs: SimpleQueue[Job]) -> None:
        is_light.set(True)
        while True:
            self._run(*jobs.get())

    def _run(self, environ: WSGIEnvironment, body: Body, future: Pending) -> None:
        outcome: Outcome
        started, only_reads = time.thread_time(), environ["REQUEST_METHOD"] in _READING
        try:
            # A request that may store is limited only while it computes, by `budgets.timed`.
            with light_for(limits.LIGHT_SECONDS) if only_reads else nullcontext():
                outcome = answer_of(self._app, environ, body)
        except (IsHeavy, NeedsBody) as restart:
            outcome = restart.with_traceback(None)
        except Exception:
            environ[LOG_FIELDS]["trace"] = traceback.format_exc()
            outcome = Refusal(500, "internal_error", Message("http.internal_error.logged"))
        seconds = time.thread_time() - started
        future.get_loop().call_soon_threadsafe(_set_result, future, outcome, seconds)

    def _refused(self, environ: WSGIEnvironment, refusal: Refusal) -> Answer:
        environ[LOG_FIELDS]["code"] = refusal.code
        if refusal.cause:
            environ[LOG_FIELDS]["cause"] = refusal.cause
        response = problem(refusal, wording_of(environ))
        if refusal.status == 408:
            response.headers["Connection"] = "close"
        return answer_of(with_headers(response, self._settings.cors_origins), environ, b"")


def _claimed_key(environ: WSGIEnvironment) -> str:
    """Only a thread can look a key up, so until then its text stands for the caller."""
    return str(environ.get("HTTP_AUTHORIZATION", "")).partition(" ")[2].strip()


def _accepted_key(environ: WSGIEnvironment) -> str:
    is_accepted = CALLER in environ and environ[CALLER].key_number is not None
    return _claimed_key(environ) if is_accepted else ""


def _in_thread(jobs: SimpleQueue[Job], environ: WSGIEnvironment, body: Body) -> Pending:
    future: Pending = asyncio.get_running_loop().create_future()
    jobs.put((environ, body, future))
    return future


def _set_result(future: Pending, outcome: Outcome, seconds: float) -> None:
    if not future.done():
        future.set_result((outcome, seconds))
