"""Starting and stopping the worker processes."""

import ctypes
import gc
import multiprocessing
import os
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from wallflux import limits, tuning
from wallflux.access import rate
from wallflux.api.http import counts
from wallflux.errors import Refusal
from wallflux.messages import Message
from wallflux.settings import Settings

_SHUTDOWN_TIMEOUT = 4  # seconds
_SPARE_FILES = 256  # for the database, uploads and processes, whatever is connected
_JSON_LOGS = {
    "handlers": {"json": {"class": "wallflux.api.http.observability.JsonHandler"}},
    "loggers": {"_granian": {"handlers": ["json"], "propagate": False}},
}


def default_workers() -> int:
    return 1 if sys.platform == "win32" else min(os.cpu_count() or 1, 4)


@contextmanager
def reserved_address(host: str, port: int) -> Iterator[str]:
    """Yield the address to listen on, if the port is free there, and keep it from other servers.

    Granian shares its port among its workers, and would share it just as quietly with another
    server's.
    """
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda each: each[0])
        holder = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        why = os.strerror(error.errno) if type(error) is OSError and error.errno else error
        detail = Message("setting.cannot_listen", host=host, port=port, reason=str(why))
        raise Refusal(500, "cannot_listen", detail) from None
    with holder:
        if sys.platform == "linux":  # bound but not listening, it admits only our workers' sockets
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
            holder.shutdown(socket.SHUT_RD)
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        else:
            holder.close()
        yield str(address[0])


@dataclass(frozen=True)
class _Shared:
    """Memory that all workers share. It is anonymous, so no cleaner of files can delete it."""

    rates: Any
    counts: Any
    owners: Any  # the process that has each worker's number
    announced: Any


def serve(settings: Settings, address: str, port: int, workers: int, announcement: str) -> None:
    """Serve until stopped. The announcement is printed once requests are answered."""
    tuning.configure_granian()
    from granian.constants import HTTPModes, Interfaces
    from granian.http import HTTP1Settings
    from granian.log import LogLevels
    from granian.server import Server

    if multiprocessing.get_start_method() == "fork":
        import_module("wallflux.server.front")  # once for all workers, which then share its memory
        gc.freeze()
    shared = _Shared(
        multiprocessing.RawArray(ctypes.c_char, rate.BYTES),
        multiprocessing.RawArray(ctypes.c_char, workers * counts.BYTES_A_WORKER),
        multiprocessing.Array("q", workers),
        multiprocessing.Value("b", 0),
    )
    server = Server(
        "wallflux",
        address,
        port,
        interface=Interfaces.RSGI,
        http=HTTPModes.http1,
        http1_settings=HTTP1Settings(header_read_timeout=limits.HEADER_SECONDS * 1000),
        websockets=False,
        workers=workers,
        backpressure=_connection_limit(),
        respawn_failed_workers=True,
        respawn_interval=0.1,
        workers_kill_timeout=_SHUTDOWN_TIMEOUT,
        log_level=LogLevels.error,
        log_dictconfig=_JSON_LOGS,
    )
    # Granian reloads on SIGHUP, which would outlive a closed terminal. Under nohup it is ignored.
    is_ignored = hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    on_hangup = (lambda *_: None) if is_ignored else server.signal_handler_interrupt
    server.signal_handler_reload = on_hangup  # type: ignore[method-assign]
    server.serve(
        target_loader=partial(_start_worker, settings, shared, announcement), wrap_loader=False
    )


def _connection_limit() -> int:
    """Return how many a worker may hold open, having raised the limit on open files if it can."""
    if sys.platform == "win32":
        return limits.CONNECTIONS
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * limits.CONNECTIONS + _SPARE_FILES  # each may be spooling a body
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            soft = wanted if hard < 0 else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
        wanted = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return max(min(wanted - _SPARE_FILES, limits.CONNECTIONS), 64)


def _start_worker(settings: Settings, shared: _Shared, announcement: str) -> Any:
    # A forked worker starts with the main process's handler, which would swallow a stop.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the main process stops it in good order
    number = _claim_number(shared.owners)
    tuning.configure_worker(number, len(shared.owners))
    from wallflux.api.http.observability import Observer
    from wallflux.app import create_app
    from wallflux.server.front import Front
    from wallflux.server.heavy_lane import HeavyLane
    from wallflux.server.heavy_process import stop_with_parent
    from wallflux.services import Services

    def announce() -> None:
        with shared.announced.get_lock(), suppress(OSError):
            if not shared.announced.value:
                shared.announced.value = 1
                print(announcement, flush=True)

    gc.freeze()  # or the collector would copy the memory that a fork shares
    heavy = HeavyLane(settings)
    stop_with_parent(_SHUTDOWN_TIMEOUT)
    observer = Observer(settings.log_level, counts.Counts(shared.counts, number))
    app = create_app(Services.open(settings), shared.rates)
    front = Front(app, settings, heavy, observer, announce)
    gc.freeze()  # what is loaded by now stays, so the collector need not walk it again
    return front


def _claim_number(owners: Any) -> int:
    """Take a number that is new, or whose worker has ended."""
    with owners.get_lock():
        number = next((at for at, pid in enumerate(owners) if not _is_running(pid)), 0)
        owners[number] = os.getpid()
    return number


def _is_running(pid: int) -> bool:
    if not pid or sys.platform == "win32":  # there is one worker there
        return False
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True
