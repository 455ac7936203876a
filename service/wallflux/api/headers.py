"""The headers of every answer: browser safeguards, and CORS for the origins that are listed."""

from flask import Response, request

_SAFEGUARDS = (
    ("X-Content-Type-Options", "nosniff"),
    ("Cache-Control", "no-store"),
    ("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'"),
)
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST, PUT, DELETE",
    "Access-Control-Allow-Headers": (
        "Authorization, Content-Type, Idempotency-Key, If-Match, X-Request-ID"
    ),
    "Access-Control-Max-Age": "600",
}
_EXPOSED = "Content-Disposition, ETag, Location, Retry-After, Wallflux-Warnings, X-Request-ID"


def add_headers(response: Response, cors_origins: frozenset[str]) -> Response:
    headers = response.headers
    given = set(headers.keys())
    headers.extend([(name, value) for name, value in _SAFEGUARDS if name not in given])
    if cors_origins:
        response.vary.add("Origin")
        origin = request.headers.get("Origin", "")
        if origin.lower() in cors_origins:
            headers["Access-Control-Allow-Origin"] = origin
            headers["Access-Control-Expose-Headers"] = _EXPOSED
            if request.method == "OPTIONS":
                headers.update(_PREFLIGHT)
    return response
