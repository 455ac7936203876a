"""Declaring routes.

A route states who may call it, what it takes and what it answers. The same declaration guards
it, validates its query and describes it in OpenAPI, so the three cannot drift apart.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar
from wsgiref.types import WSGIEnvironment

from flask import Response, request

from wallflux.access.roles import Caller
from wallflux.errors import Json, invalid
from wallflux.fields import Choice, Items, Schema, load
from wallflux.members import Shape
from wallflux.messages import FOR_PROGRAMS, Message, Wording
from wallflux.services import Services


class UnitsQuery(Schema):
    units = Choice("SI, or inch-pound.", "si", "ip", load_default="si")


View = TypeVar("View", bound=Callable[..., Response])


@dataclass(frozen=True, slots=True)
class Call:
    """What a view gets before its path's arguments."""

    services: Services
    caller: Caller
    query: Json
    environ: WSGIEnvironment


@dataclass(frozen=True)
class Route:
    method: str
    rule: str
    roles: frozenset[str] | None  # None: anyone, without a key
    view: Callable[..., Response]
    name: str
    tag: str | None  # None: not part of the API's description
    summary: str
    query: Schema | None = field(default_factory=Schema)  # None: any query is ignored
    body: Schema | None = None
    example: Json | None = None
    upload: bool = False
    is_guessed_at: bool = False  # its 404s are limited, as they are wrong guesses at a secret
    headers: Sequence[str] = ()
    status: int = 200
    answer: Shape | Sequence[str] = ()  # the shape of JSON, or media types
    or_files: Sequence[str] = ()  # media types that it may answer with in place of JSON


@dataclass(frozen=True)
class Routes:
    tag: str | None
    declared: list[Route] = field(default_factory=list)

    def __call__(
        self, method: str, rule: str, roles: frozenset[str] | None, **details: Any
    ) -> Callable[[View], View]:
        def declare(view: View) -> View:
            named: Json = {"name": view.__name__, "summary": view.__doc__ or ""} | details
            self.declared.append(Route(method, rule, roles, view, tag=self.tag, **named))
            return view

        return declare


def wording_of(environ: WSGIEnvironment) -> Wording:
    """Return how messages are wanted: by `?units=ip`, or a header `Wallflux-Wording: people ip`."""
    asked = environ.get("HTTP_WALLFLUX_WORDING", "").lower().replace(",", " ").split()
    is_ip = "ip" in asked or "units=ip" in environ.get("QUERY_STRING", "").lower().split("&")
    return Wording("ip" if is_ip else "si", "people" in asked) if asked or is_ip else FOR_PROGRAMS


def parsed_query(schema: Schema | None, environ: WSGIEnvironment) -> Json:
    if schema is None:
        return {}
    return parsed_parameters(schema, request.args.lists() if environ.get("QUERY_STRING") else ())


def parsed_parameters(schema: Schema, parameters: Iterable[tuple[str, list[str]]]) -> Json:
    given: Json = {}
    for name, values in parameters:
        if isinstance(schema.fields.get(name), Items):
            given[name] = values
        elif len(values) > 1 and name in schema.fields:
            raise invalid(f"/{name}", Message("http.repeated_parameter", name=name))
        elif values[0] or name not in schema.fields:  # an empty form field is no filter
            given[name] = values[0]
    return load(schema, given)
