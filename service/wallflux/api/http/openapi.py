"""The OpenAPI description, made from the routes' declarations and their schemas."""

import inspect
import re
from collections.abc import Iterable
from functools import cache, partial
from typing import Any, is_typeddict

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields

from wallflux import __version__
from wallflux.api.http.answers import AnsweredWarning, Problem
from wallflux.api.http.routing import Route
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.errors import Json
from wallflux.fields import Anything
from wallflux.members import Member, Shape, members
from wallflux.units import Quantity

_DESCRIPTION = """Heat flow through walls, doors and windows, with every calculation kept on record.

Layers run from outside to inside, and flux is positive outwards. A quantity is a number in SI
(m, °C, W) or a string with a unit, such as "3.5 in". Errors are RFC 9457 problem documents.
Any request may have the header `Wallflux-Wording`: `people` words errors and warnings for a form,
with layers counted from 1; `ip` gives their figures in inch-pound units; `people ip` does both."""
_HEADERS = {
    "Idempotency-Key": "Sending the same request again with this key returns the first record.",
    "If-Match": 'The ETag that your change is based on, such as "2". If old or weak: 412.',
    "If-None-Match": "ETags, or * for any. If one is current, a read gets 304 and a change 412.",
}
_PROBLEMS = {
    "4XX": "Refused, with nothing stored. 422 points at the field and says how to mend it.",
    "503": "The database is unavailable or the server is busy. Retry-After says when to try again.",
}
_PLAIN: dict[Any, Any] = {
    str: fields.String,
    int: fields.Integer,
    float: fields.Float,
    bool: fields.Boolean,
    Json: fields.Dict,
    Any: Anything,
}
_BINARY = {"schema": {"type": "string", "format": "binary"}}


def describe(routes: Iterable[Route]) -> Json:
    plugin = MarshmallowPlugin()
    spec = APISpec("Wallflux", __version__, "3.1.0", [plugin], info={"description": _DESCRIPTION})
    assert plugin.converter
    plugin.converter.add_attribute_function(_own_json_schema)  # type: ignore[no-untyped-call]
    spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for route in routes:
        if route.tag:
            path = re.sub(r"<(\w+)>", r"{\1}", route.rule)
            spec.path(path, operations={route.method.lower(): _operation(route)})
    description: Json = spec.to_dict()
    schemas = description["components"]["schemas"]
    for schema_key, name in plugin.converter.refs.items():
        if schema_key[0].__doc__:
            schemas[name]["description"] = schema_key[0].__doc__
        for member in schemas[name].get("properties", {}).values():
            if "default" in member:  # one level down, or openapi-typescript requires the member
                moved = {key: member.pop(key) for key in list(member) if key != "description"}
                member["anyOf"] = [moved | form for form in moved.pop("anyOf", [{}])]
    schemas["Record"] = _union_of_records(schemas)
    return description


def _union_of_records(schemas: Json) -> Json:
    refs = {}
    for kind in RECORD_KINDS:
        name = f"{kind.title().replace('_', '')}Record"
        schemas[name]["properties"]["kind"] = {"type": "string", "const": kind}
        refs[kind] = f"#/components/schemas/{name}"
    forms = [{"$ref": ref} for ref in refs.values()]
    return {"oneOf": forms, "discriminator": {"propertyName": "kind", "mapping": refs}}


def _own_json_schema(_: Any, field: Any, **__: Any) -> Json:
    return dict(getattr(field, "json_schema", {}))


@cache
def _schema(shape: Shape) -> type[Schema]:
    declared = {name: _field(member) for name, member in members(shape).items()}
    name = "Caution" if shape is AnsweredWarning else shape.__name__  # as clients know it
    return type(name, (Schema,), declared | {"__doc__": shape.__doc__})


def _field(member: Member) -> fields.Field[Any]:
    said = [member.description or (f"{member.label.text}." if member.label else "")]
    if isinstance(quantity := member.quantity, Quantity) and quantity.si:
        other = f", or in IP {quantity.ip}" if quantity.ip != quantity.si else ""
        said.append(f"In {quantity.si}{other}.")
    options: Json = {"required": not member.optional, "allow_none": member.nullable}
    if description := " ".join(said).strip():
        options["metadata"] = {"description": description}
    nested: Any = member.schema or (is_typeddict(member.type) and _schema(member.type))
    plain: Any = partial(fields.Nested, nested) if nested else _PLAIN[member.type]
    return fields.List(plain(), **options) if member.is_list else plain(**options)


def _operation(route: Route) -> Json:
    summary, _, description = inspect.cleandoc(route.summary).partition("\n\n")
    if route.roles:
        description += f"\n\nRoles: {', '.join(sorted(route.roles))}."
    text = {"schema": {"type": "string"}}
    parameters: list[Json] = [
        {"in": "path", "name": name, "required": True} | text
        for name in re.findall(r"<(\w+)>", route.rule)
    ]
    parameters += [
        {"in": "header", "name": n, "description": _HEADERS[n]} | text for n in route.headers
    ]
    if route.query:
        parameters.append({"in": "query", "schema": route.query})
    if isinstance(route.answer, type):
        content: Json = {"application/json": {"schema": _schema(route.answer)}}
        content |= dict.fromkeys(route.or_files, _BINARY)
    else:
        content = {
            each.partition(";")[0]: {} if "json" in each else _BINARY for each in route.answer
        }
    operation: Json = {
        "operationId": route.name,
        "tags": [route.tag],
        "summary": summary.rstrip("."),
        "description": description.strip(),
        "parameters": parameters,
        "security": [{"key": []}, {}] if route.roles else [],
        "responses": {
            str(route.status): {"description": "Done."} | ({"content": content} if content else {}),
            **{
                status: {
                    "description": why,
                    "content": {"application/problem+json": {"schema": _schema(Problem)}},
                }
                for status, why in _PROBLEMS.items()
            },
            # The HTTP server refuses these before the application sees them, with no body.
            "414": {"description": "The URL is over 64 kB."},
            "431": {"description": "The URL and headers together are too large."},
        },
    }
    if route.method == "GET" and "If-None-Match" in route.headers:
        operation["responses"]["304"] = {"description": "What you have is current."}
    if route.body:
        body: Json = {"application/json": {"schema": route.body, "example": route.example}}
        operation["requestBody"] = {"required": True, "content": body}
    elif route.upload:
        form = {"type": "object", "properties": {"file": _BINARY["schema"]}, "required": ["file"]}
        body = {"multipart/form-data": {"schema": form}, "application/octet-stream": _BINARY}
        operation["requestBody"] = {"required": True, "content": body}
    return operation
