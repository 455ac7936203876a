"""Routes that run calculations."""

import re

import marshmallow
import orjson
from flask import Response, request

from wallflux.access.roles import AUTHORS
from wallflux.api import calculation_answers as shapes
from wallflux.api import examples
from wallflux.api.messages import answer, json_body
from wallflux.api.revised import UnitsQuery
from wallflux.api.routing import Call, Routes
from wallflux.audit.chain import Record
from wallflux.calculations import kinds
from wallflux.calculations.presentation import record_in_units
from wallflux.calculations.run import calculate
from wallflux.errors import Json, invalid

routes = Routes("Calculations")


def shown(call: Call, record: Record) -> bytes:
    if call.query["units"] == "si":
        return record.as_json()
    return orjson.dumps(record_in_units(orjson.loads(record.as_json()), call.query["units"]))


def _idempotency_key() -> str | None:
    key: str | None = request.environ.get("HTTP_IDEMPOTENCY_KEY")
    if key is not None and not re.fullmatch("[ -~]{1,255}", key):
        raise invalid("", "An Idempotency-Key is 1 to 255 printable ASCII characters.")
    return key


def _add_route(
    path: str,
    kind: kinds.CalculationKind,
    summary: str,
    example: Json,
    shape: type[marshmallow.Schema],
) -> None:
    @routes(
        "POST",
        f"/v1/calculations{path}",
        AUTHORS,
        name=f"calculate_{kind.name}",
        summary=f"{summary}\n\nThe calculation is durably stored before it is answered.",
        query=UnitsQuery(),
        body=kind.schema,
        example=example,
        headers=["Idempotency-Key"],
        status=201,
        answer=shape,
    )
    def run(call: Call) -> Response:
        record = calculate(call.services, call.caller, kind, json_body(call), _idempotency_key())
        return answer(shown(call, record), 201, {"Location": f"/v1/calculations/{record.id}"})


_add_route("", kinds.HEAT_FLOW, "Calculate heat flow.", examples.HEAT_FLOW, shapes.HeatFlowRecord)
_add_route(
    "/solve",
    kinds.SOLVE,
    "Find the thickness or conductivity that meets a target.",
    examples.SOLVE,
    shapes.record_of(shapes.SolveResult),
)
_add_route(
    "/compare",
    kinds.COMPARE,
    "Compare two designs.",
    examples.COMPARE,
    shapes.record_of(shapes.CompareResult),
)
_add_route(
    "/condensation",
    kinds.CONDENSATION,
    "Follow condensation and drying through a year, and check for mould.",
    examples.CONDENSATION,
    shapes.record_of(shapes.CondensationResult),
)
