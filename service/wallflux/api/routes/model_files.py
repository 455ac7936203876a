"""Routes that take constructions from, and give assemblies to, architects' tools."""

import json
from typing import Annotated, NotRequired, TypedDict

from flask import Response

from wallflux import limits
from wallflux.access.roles import AUTHORS, READERS
from wallflux.api.http.answers import AnsweredWarning
from wallflux.api.http.bodies import answer, download
from wallflux.api.http.routing import Call, Routes, wording_of
from wallflux.api.http.uploads import upload
from wallflux.api.routes.calculations import idempotency_key
from wallflux.api.routes.record_answers import Record
from wallflux.catalogue.assembly_schemas import InlineAssemblySchema
from wallflux.errors import Json, warning
from wallflux.exchange.calculating import calculate_model
from wallflux.exchange.exporting import export_assemblies
from wallflux.exchange.formats.writing import FORMATS
from wallflux.exchange.importing import import_model
from wallflux.exchange.options import CalculationOptions, ImportOptions
from wallflux.fields import Choice, Flag, Id, Items, Schema
from wallflux.lanes import heavy_work
from wallflux.members import Whole
from wallflux.messages import Message, Wording, reworded
from wallflux.units import (
    AREA,
    HEAT_FLUX,
    LENGTH,
    RESISTANCE,
    TEMPERATURE,
    THICKNESS,
    U_VALUE,
    VOLUME,
)

routes = Routes("Assemblies")
_OPTIONS, _CALCULATION_OPTIONS = ImportOptions(), CalculationOptions()
_HEADER_BYTES = 3_000  # proxies allow about 4 kB of headers


class FileLayer(TypedDict):
    name: str
    thickness: Annotated[float | None, THICKNESS]


class UnresolvedLayer(TypedDict):
    layer: Whole
    name: Annotated[str, "The key to give in material_map."]
    reason: str
    suggestions: Annotated[list[str], "Catalogue ids, likeliest first."]


class ImportedConstruction(TypedDict):
    name: str
    source_id: Annotated[str | None, "Its id in the file."]
    status: Annotated[str, "complete, incomplete or skipped."]
    reason: Annotated[str | None, "Why it is not complete."]
    layers: Annotated[list[FileLayer], "As the file has them."]
    assembly: Annotated[Json | None, InlineAssemblySchema, "Ready to post, if complete."]
    air_film_id: str | None
    air_film_reason: str | None
    resistance_without_films: Annotated[float | None, RESISTANCE, "At design conductivities."]
    u_value: Annotated[float | None, U_VALUE, "With that film."]
    stated_u_value: Annotated[float | None, U_VALUE, "The file's claim, only compared with ours."]
    unresolved: list[UnresolvedLayer]
    warnings: Annotated[list[AnsweredWarning], "Their pointers are into assembly."]
    id: Annotated[str | None, "Of the saved assembly, with save."]


class EnvelopePart(TypedDict):
    construction: Annotated[str, "The key to give in material_map, for a u_value."]
    source_id: str | None
    type: Annotated[str, "wall, roof, floor, window, rooflight or door."]
    boundary: Annotated[str, "outdoors, ground or unheated."]
    area: Annotated[float, AREA, "Without its openings; a window's with its frame."]
    u_value: Annotated[float | None, U_VALUE, "The map's, or the file's where it has no layers."]


class ModelEnvelope(TypedDict):
    """Around the heated zones."""

    outdoors_area: Annotated[float, AREA, "Openings and frames included."]
    window_area: Annotated[float, AREA, "Of that, the glazed part with its frames."]
    ground_area: Annotated[float, AREA]
    unheated_area: Annotated[float, AREA]
    exposed_perimeter: Annotated[float | None, LENGTH, "Of the floors on the ground."]
    floor_area: Annotated[float | None, AREA]
    volume: Annotated[float | None, VOLUME]
    parts: Annotated[list[EnvelopePart], "By construction, type and boundary."]


class ModelImport(TypedDict):
    format: Annotated[str, "One of idf, epjson, gbxml, ifc, hbjson."]
    assemblies: Annotated[list[ImportedConstruction], "One for each construction in the file."]
    envelope: Annotated[ModelEnvelope | None, "Null if the file has no geometry to trust."]
    warnings: list[AnsweredWarning]
    reading: NotRequired[Annotated[str, "With with_reading: send it in place of the file."]]


class CalculatedConstruction(ImportedConstruction):
    record_id: Annotated[str | None, "If it is complete. Its U-value is then the record's."]
    heat_flux: Annotated[float | None, HEAT_FLUX]


class ModelCalculation(TypedDict):
    format: str
    project: str
    outside_temperature: Annotated[float, TEMPERATURE]
    inside_temperature: Annotated[float, TEMPERATURE]
    assemblies: Annotated[list[CalculatedConstruction], "One for each construction in the file."]
    envelope: NotRequired[Annotated[ModelEnvelope | None, "With building."]]
    building: NotRequired[
        Annotated[Record | None, "With building: its record; null if any area has no U-value."]
    ]
    warnings: list[AnsweredWarning]


class ExportQuery(Schema):
    format = Choice("", *FORMATS, required=True)
    id = Items(
        Id(required=True),
        "Repeat it for each assembly. By default, all in use.",
        0,
        limits.EXPORTED,
    )
    warnings_only = Flag(
        "Answer with all the export's warnings as JSON, and no file.", load_default=False
    )


@routes("POST", "/v1/assemblies/import", AUTHORS, query=_OPTIONS, upload=True, answer=ModelImport)
def import_assemblies(call: Call) -> Response:
    """Read every construction in an IFC, ifcZIP, gbXML, IDF, epJSON or HBJSON file.

    Options may also be fields of the form. The catalogue is left untouched.
    """
    with upload(call, _OPTIONS, lambda given: given["save"]) as (path, options):
        outcome = import_model(call.services, call.caller, path, options)
    return answer(_with_reasons_worded(outcome, wording_of(call.environ)))


@routes(
    "POST",
    "/v1/calculations/model",
    AUTHORS,
    query=_CALCULATION_OPTIONS,
    upload=True,
    headers=["Idempotency-Key"],
    status=201,
    answer=ModelCalculation,
    or_files=[FORMATS["ifc"].media_type],
)
def calculate_model_file(call: Call) -> Response:
    """Calculate every complete construction of a model file, each as its own record.

    With building, the heat loss of its whole envelope is one more.
    All are stored, or none. With output=ifc the answer is the IFC file with its U-values.
    """
    with upload(call, _CALCULATION_OPTIONS, lambda _: True) as (path, options):
        outcome, ifc = calculate_model(
            call.services, call.caller, path, options, idempotency_key(call)
        )
    if ifc is None:
        return answer(_with_reasons_worded(outcome, wording_of(call.environ)), 201)
    response = download(ifc, FORMATS["ifc"].media_type, "model.ifc")
    response.status_code = 201
    response.headers["Wallflux-Warnings"] = _as_header(
        outcome["warnings"], wording_of(call.environ)
    )
    return response


@routes(
    "GET",
    "/v1/assemblies/export",
    READERS,
    query=ExportQuery(),
    answer=[each.media_type for each in FORMATS.values()],
)
def export_saved_assemblies(call: Call) -> Response:
    """Download saved assemblies for another tool.

    The Wallflux-Warnings header lists, as JSON, what the format could not hold.
    """
    file_format = FORMATS[call.query["format"]]
    heavy_work()
    data, warnings = export_assemblies(
        call.services, call.caller, call.query.get("id", ()), file_format
    )
    if call.query["warnings_only"]:
        return answer({"warnings": warnings})
    response = download(data, file_format.media_type, f"assemblies.{file_format.ending}")
    response.headers["Wallflux-Warnings"] = _as_header(warnings, wording_of(call.environ))
    return response


def _with_reasons_worded(outcome: Json, wording: Wording) -> Json:
    for entry in outcome["assemblies"]:
        for part in (entry, *entry["unresolved"]):
            part.update({n: v.worded(wording) for n, v in part.items() if isinstance(v, Message)})
    if building := outcome.get("building"):
        building["warnings"] = [reworded(each, wording) for each in building["warnings"]]
    return outcome


def _as_header(warnings: list[Json], wording: Wording) -> str:
    """Return as many warnings as fit, without their ids and values."""

    def short(whole: Json) -> Json:
        worded = reworded(whole, wording)
        return {name: worded[name] for name in ("code", "message", "pointer")}

    shown: list[Json] = []
    for each in map(short, warnings):
        if len(json.dumps([*shown, each])) > _HEADER_BYTES:
            more = Message("more_warnings.header", count=len(warnings) - len(shown))
            shown.append(short(warning(more)))
            break
        shown.append(each)
    return json.dumps(shown)
