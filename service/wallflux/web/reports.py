"""A record as a report to hand in, and the figures by themselves."""

from collections.abc import Sequence
from typing import Annotated, TypedDict

import orjson
from flask import Response

from wallflux.access.roles import READERS
from wallflux.api.http.bodies import answer
from wallflux.api.http.routing import Call, Routes, UnitsQuery
from wallflux.api.routes.materials import CurveQuery, with_curves
from wallflux.api.routes.records import stored_record
from wallflux.audit.chain import Record
from wallflux.calculations.assembly.inputs import StoredCurvePoint, followed_curve
from wallflux.calculations.assembly.report import OMISSIONS, cited
from wallflux.calculations.documents import warning_lines
from wallflux.calculations.kinds import RECORD_KINDS
from wallflux.display.charts import plot
from wallflux.display.svg import Drawing, svg
from wallflux.display.tables import with_unit
from wallflux.errors import Json, not_found
from wallflux.lanes import heavy_work
from wallflux.members import Whole, in_units
from wallflux.messages import Message
from wallflux.records.status import notices, status_of, unless_altered
from wallflux.services import Services
from wallflux.units import AREA, CONDUCTIVITY, TEMPERATURE, figure
from wallflux.web.checking import address_of, public_url, qr_code
from wallflux.web.pages import page

routes = Routes("Reports")
_SVG = "image/svg+xml"


@routes("GET", "/v1/calculations/<id>/report", READERS, query=UnitsQuery(), answer=["text/html"])
def get_report(call: Call, id: str) -> Response:
    """Read a record as one self-contained page, for printing on A4 or Letter."""
    return report_of(call.services, stored_record(call, id), call.query["units"], public_url(call))


def report_of(services: Services, stored: Record, system: str, url: str) -> Response:
    part = section_of(services, stored, system, url)
    return page("report.html", part=part, **common_parts([part["record"]], system))


def section_of(services: Services, stored: Record, system: str, url: str) -> Json:
    """Return what a report says of one record."""
    address = address_of(stored, url)
    return _findings(services, stored, system) | {"address": address, "qr_code": qr_code(address)}


def _findings(services: Services, stored: Record, system: str) -> Json:
    status = status_of(services, stored)
    with unless_altered(stored, status["intact"]):
        record = orjson.loads(stored.as_json())
        kind, inputs, result = RECORD_KINDS[record["kind"]], record["inputs"], record["result"]
        drawings = _drawings(record, system)  # first, since it may restart in the heavy lane
        return {
            "record": record,
            "title": kind.title,
            "heading": record["label"] or kind.subject(inputs) or kind.title,
            "notices": list(notices(services, status)),
            "premises": _premises(inputs, [inputs[side] for side in kind.designs], system),
            "headlines": [row for row in kind.report.headlines(result, system) if row[1]],
            "warnings": warning_lines(record, system),
            "figures": [svg([drawing]) for drawing in drawings],
            "results": list(kind.report.tables(result, system)),
            "inputs": list(kind.report.input_tables(inputs, system)),
        }


def _premises(inputs: Json, designs: Sequence[Json], system: str) -> str:
    """Say what the first figures rest on: the town, the area and the price."""
    heating, parts = inputs.get("heating") or {}, [inputs, *designs]
    climates = [each.get("year", each).get("climate") or {} for each in parts]
    areas = [with_unit(AREA, each["area"], system) for each in parts if each.get("area")]
    price = heating.get("price_per_kwh")
    given: dict[str, Sequence[str | None]] = {
        "Climate": [heating.get("climate"), *(each.get("name") for each in climates)],
        "Area": areas,
        "Price a kWh": [figure(price, 6)],
    }
    said = {name: " and ".join(dict.fromkeys(filter(None, each))) for name, each in given.items()}
    found = [f"{name}: {text}" for name, text in said.items() if text]
    if price is not None or "rent_per_m2_per_month" in (inputs.get("floor_space") or {}):
        basis = "rent" if price is None else "price"
        found.append(f"Money is in the currency of the {basis} given")
    return " · ".join(found)


class Notice(TypedDict):
    word: Annotated[str, "Altered, Draft, Superseded, Withdrawn or Outdated."]
    sentence: str


class Headline(TypedDict):
    name: str
    value: str
    unit: str


class FindingsRow(TypedDict):
    cells: list[str]


class FindingsTable(TypedDict):
    title: str
    headings: list[str]
    rows: list[FindingsRow]
    numbers: Annotated[list[Whole], "The columns that hold them, from 0."]
    note: str


class Findings(TypedDict):
    """Text for people, whose wording may change. Programs take their figures from the record."""

    heading: str
    notices: list[Notice]
    headlines: list[Headline]
    warning_lines: list[str]
    figures: Annotated[list[str], "SVG documents."]
    tables: list[FindingsTable]


@routes("GET", "/v1/calculations/<id>/findings", READERS, query=UnitsQuery(), answer=Findings)
def get_findings(call: Call, id: str) -> Response:
    """Read the results as the report rounds and draws them, to show on a page of your own."""
    found = _findings(call.services, stored_record(call, id), call.query["units"])
    findings = Findings(
        heading=found["heading"],
        notices=[Notice(word=word, sentence=said) for word, said in found["notices"]],
        headlines=[Headline(name=n, value=v, unit=unit) for n, v, unit in found["headlines"]],
        warning_lines=found["warnings"],
        figures=[str(figure) for figure in found["figures"]],
        tables=[
            vars(table)
            | {"numbers": list(table.numbers), "rows": [{"cells": row} for row in table.rows]}
            for table in found["results"]
        ],
    )
    return answer(findings)


def common_parts(records: Sequence[Json], system: str) -> Json:
    """Return the methods, materials and sources of these records, each once."""
    used = [(RECORD_KINDS[record["kind"]], record["inputs"]) for record in records]
    materials, sources = cited(
        (each for kind, inputs in used for each in kind.assemblies(inputs)),
        (each for kind, inputs in used for each in kind.materials(inputs)),
        system,
    )
    methods = dict.fromkeys(each for kind, inputs in used for each in kind.report.methods(inputs))
    # What one record, design or assembly leaves out, another may have.
    untrue = [each for each, other in OMISSIONS.items() if len(records) > 1 or other in methods]
    sentences = [each for each in methods if each not in untrue]
    return {"materials": materials, "sources": sources, "methods": sentences}


def _drawings(record: Json, system: str) -> Sequence[Drawing]:
    kind = RECORD_KINDS[record["kind"]]
    heavy_work(kind.is_heavy(record["inputs"]))
    return kind.report.drawings(record["inputs"], record["result"], system)


@routes("GET", "/v1/calculations/<id>/profile.svg", READERS, query=UnitsQuery(), answer=[_SVG])
def get_profile(call: Call, id: str) -> Response:
    """Read the report's figure: the section with its temperature line."""
    record = orjson.loads(stored_record(call, id).document)
    return Response(svg(_drawings(record, call.query["units"])), mimetype=_SVG)


@routes("GET", "/v1/materials/<id>/curve.svg", READERS, query=CurveQuery(), answer=[_SVG])
def get_curve(call: Call, id: str) -> Response:
    """Read a plot of a material's conductivity against temperature."""
    material = with_curves(call, id)
    if not (curved := followed_curve(material, call.query["conductivity_mode"])):
        if "estimate" in material:
            raise not_found(Message("http.not_found.estimate", id=id))
        raise not_found(Message("http.not_found.curve", id=id))
    curve, is_estimate = curved["conductivity_curve"], curved is not material
    name, system = "Estimated conductivity" if is_estimate else "Conductivity", call.query["units"]
    points = [in_units(StoredCurvePoint, point, system) for point in curve]
    chart = plot(
        [[(point["temperature"], point["conductivity"]) for point in points]],
        f"Temperature, {TEMPERATURE.unit(system)}",
        f"{name}, {CONDUCTIVITY.unit(system)}",
        dashed=is_estimate,
    )
    return Response(svg([chart]), mimetype=_SVG)
