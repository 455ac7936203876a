"""One process for heavy work. It has a pipe of its own, so its death harms no other."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import ExitStack, suppress
from importlib import import_module
from multiprocessing import reduction
from pathlib import Path
from typing import IO, Any
from wsgiref.types import WSGIApplication, WSGIEnvironment

from wallflux import tuning
from wallflux.api.http.observability import LOG_FIELDS
from wallflux.app import create_app
from wallflux.errors import Json, Refusal
from wallflux.server.adapter import Answer, Body, answer_of
from wallflux.server.sending import open_sockets
from wallflux.services import Services
from wallflux.settings import Settings

if sys.platform == "win32":
    from msvcrt import get_osfhandle, open_osfhandle

Outcome = tuple[Answer, Json] | Refusal  # an answer comes with its fields for the log
LOST = (EOFError, OSError)  # what a pipe raises once its other end has gone
_PRELOADED = (
    "wallflux.calculations.sweep.columns",  # with NumPy
    "wallflux.physics.numerical.solver",  # with SciPy
    "rapidfuzz.process",  # for matching an upload's names
)


class HeavyProcess:
    """The worker's end of one. Every method blocks."""

    def __init__(self, settings: Settings, may_fork: bool = False) -> None:
        """Forking saves importing Wallflux again, but is safe only before any thread starts."""
        is_forked = may_fork and Path("/proc/self/fd").is_dir() and sys.platform == "linux"
        context: Any = multiprocessing.get_context("fork" if is_forked else "spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(settings, theirs, is_forked), daemon=True
        )
        with theirs, tuning.on_every_core():
            self._process.start()

    def is_listening(self) -> bool:
        """Ask it, since one that has just been killed still looks alive."""
        try:
            self._pipe.send(None)
            self._pipe.recv()
        except LOST:
            return False
        return True

    def run(self, environ: WSGIEnvironment, body: Body) -> Outcome:
        self._pipe.send((environ, body if isinstance(body, bytes) else None))
        if not isinstance(body, bytes):
            _send_file(self._pipe, body, self._process.pid)
        outcome: Outcome = self._pipe.recv()
        return outcome

    def close(self) -> None:
        self._pipe.close()
        self._process.join()


def stop_with_parent(seconds_to_finish: float) -> None:
    """Exit when the parent dies, even by SIGKILL, so that no orphan holds the port."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)
            time.sleep(seconds_to_finish)
            os._exit(1)  # nobody else is left to cut long work off

    threading.Thread(target=watch, daemon=True).start()


def _serve(settings: Settings, pipe: Any, is_forked: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the worker ends it, once its answer is out
    if is_forked:
        _drop_sockets(but=pipe.fileno())
    stop_with_parent(0)
    app = create_app(services := Services.open(settings))
    if sys.platform == "linux":
        services.recorder.start()  # it holds the chain's lock, so must not inherit low priority
        os.nice(10)
    with suppress(EOFError, ConnectionError):
        for module in _PRELOADED:
            if not pipe.poll():  # a request that is already waiting may not need it
                import_module(module)
        gc.freeze()
        while True:
            pipe.send(_next_outcome(app, pipe))


def _drop_sockets(but: int) -> None:
    """Let go of the port, and of the worker's end of the pipe, which a fork inherits."""
    with Path(os.devnull).open() as nothing:
        for descriptor in open_sockets():
            if descriptor != but:
                os.dup2(nothing.fileno(), descriptor)  # not closed: its owner may yet close it


def _next_outcome(app: WSGIApplication, pipe: Any) -> Outcome | None:
    if (job := pipe.recv()) is None:
        return None
    environ, body = job
    with ExitStack() as stack:
        if body is None:
            body = stack.enter_context(_receive_file(pipe))
        try:
            return answer_of(app, environ, body), environ[LOG_FIELDS]
        except Refusal as refusal:
            return refusal


def _send_file(pipe: Any, file: IO[bytes], pid: int) -> None:
    """Hand over the open file itself: a spooled body has no name to open it by."""
    handle = file.fileno()
    if sys.platform == "win32":
        handle = get_osfhandle(handle)
    reduction.send_handle(pipe, handle, pid)


def _receive_file(pipe: Any) -> IO[bytes]:
    handle = reduction.recv_handle(pipe)
    if sys.platform == "win32":
        handle = open_osfhandle(handle, os.O_RDONLY)
    return os.fdopen(handle, "rb")
