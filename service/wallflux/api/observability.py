"""Request ids, one JSON log line a request, and Prometheus metrics.

With PROMETHEUS_MULTIPROC_DIR set, as `wallflux serve` does, each worker writes its counts to a
file there and `/metrics` adds them all up.
"""

import logging
import os
import random
import re
import sys
import time
import traceback
from collections.abc import Iterable
from functools import cache
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import orjson
from flask import Response
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from wallflux.access.roles import PUBLIC
from wallflux.api.draining import then_drained
from wallflux.api.routing import Call, Routes
from wallflux.errors import Json
from wallflux.storage.schema import timestamp

routes = Routes("Operations")
NOTES = "wallflux.notes"  # the environ key of what the request's log line should add
_LEVELS = {"info": 0, "warning": 400, "error": 500}  # the least status logged
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"})
_GIVEN_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_registry = CollectorRegistry()
_requests = Counter(
    "wallflux_requests", "Requests answered.", ["method", "route", "status"], registry=_registry
)
_seconds = Histogram(
    "wallflux_request_seconds", "Time to answer.", ["method", "route"], registry=_registry
)


@routes("GET", "/metrics", PUBLIC, query=None, answer=["text/plain"])
def get_metrics(_: Call) -> Response:
    """Read the Prometheus metrics of all this server's workers."""
    registry = _registry
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        registry = CollectorRegistry()
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return Response(
        generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8"
    )


def log(level: str, **members: Any) -> None:
    line = orjson.dumps(
        {"time": timestamp(), "level": level} | members, option=orjson.OPT_APPEND_NEWLINE
    )
    try:
        sys.stderr.write(line.decode())
    except (OSError, UnicodeError):
        return  # a full log disk must not fail a request that is already stored


class JsonHandler(logging.Handler):
    """Gives other libraries' messages the same form."""

    def emit(self, record: logging.LogRecord) -> None:
        trace = (
            {"trace": "".join(traceback.format_exception(*record.exc_info))}
            if record.exc_info
            else {}
        )
        log(record.levelname.lower(), message=record.getMessage(), **trace)


@cache
def _series(method: str, route: str, status: int) -> tuple[Counter, Histogram]:
    return _requests.labels(method, route, status), _seconds.labels(method, route)


def observed(app: WSGIApplication, log_level: str) -> WSGIApplication:
    _series("GET", "/readyz", 200)  # makes the metrics' files now, while the disk has room

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started, given = time.perf_counter(), environ.get("HTTP_X_REQUEST_ID", "")
        request_id = given if _GIVEN_ID.fullmatch(given) else f"{random.getrandbits(96):024x}"
        notes: Json = {
            "request_id": request_id,
            "method": environ["REQUEST_METHOD"],
            "route": "other",
        }
        environ[NOTES] = notes

        def start(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
            notes["status"] = int(status[:3])
            return start_response(status, [*headers, ("X-Request-ID", request_id)], error)

        chunks = app(environ, start)
        try:
            body = list(chunks)  # the server sends a list in one piece
        finally:
            if hasattr(chunks, "close"):
                chunks.close()
        seconds, status = time.perf_counter() - started, notes["status"]
        method = notes["method"] if notes["method"] in _METHODS else "other"
        count, duration = _series(method, notes["route"], status)
        count.inc()
        duration.observe(seconds)
        if status >= _LEVELS[log_level]:
            # The route stands for the path and query, where a careless client might put a key.
            level = "error" if status >= 500 else "warning" if status >= 400 else "info"
            log(level, **notes, ms=round(seconds * 1000, 2))
        return body if status < 400 else then_drained(body, environ)

    return serve
