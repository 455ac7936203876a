"""Reading request bodies and writing answers, problem documents included."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import orjson
from flask import Response, request

from wallflux import limits
from wallflux.api.routing import Call
from wallflux.documents import parse_json
from wallflux.errors import Refusal
from wallflux.settings import MEGABYTE

_RETRY_AFTER = {429: "1", 503: "2"}


def json_body(call: Call) -> Any:
    return parse_json(json_bytes(call))


def json_bytes(call: Call) -> bytes:
    media_type = request.mimetype
    if media_type != "application/json" and not media_type.endswith("+json"):
        detail = "Send the body as JSON, with the header Content-Type: application/json."
        raise Refusal(415, "unsupported_media_type", detail)
    megabytes = call.services.settings.max_json_mb
    most = megabytes * MEGABYTE
    # A chunked body states no length, so one byte more than the limit is asked for.
    if (request.content_length or 0) > most or len(data := _read(most + 1)) > most:
        raise too_large("A JSON body", megabytes, "WALLFLUX_MAX_JSON_MB")
    return data


def _read(most: int) -> bytes:
    stream, pieces = request.stream, []
    while most and (piece := stream.read(min(most, 65_536))):
        pieces.append(piece)
        most -= len(piece)
    return b"".join(pieces)


def too_large(what: str, megabytes: int, setting: str) -> Refusal:
    return Refusal(413, "too_large", f"{what} may be at most {megabytes} MB ({setting}).")


def answer(body: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    data = body if isinstance(body, bytes) else orjson.dumps(body)
    return Response(data, status, headers, content_type="application/json")


def download(data: bytes, media_type: str, filename: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(data, headers=headers, content_type=media_type)


def problem(refusal: Refusal) -> Response:
    """Return a refusal as an RFC 9457 problem document."""
    errors = [
        {"pointer": fault.pointer, "detail": fault.detail}
        | ({} if fault.row is None else {"row": fault.row, "column": fault.column})
        for fault in refusal.faults[: limits.ERRORS_SHOWN]
    ]
    document = {
        "type": "about:blank",
        "title": HTTPStatus(refusal.status).phrase,
        "status": refusal.status,
        "code": refusal.code,
        "detail": refusal.detail,
        "errors": errors or [{"pointer": "", "detail": refusal.detail}],
    }
    response = Response(
        orjson.dumps(document), refusal.status, content_type="application/problem+json"
    )
    if refusal.status in _RETRY_AFTER:
        response.headers["Retry-After"] = _RETRY_AFTER[refusal.status]
    if refusal.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
