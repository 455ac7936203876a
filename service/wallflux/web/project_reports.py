"""One report for a whole job: a summary, its buildings, each element, and the sources once."""

from collections.abc import Iterator
from itertools import islice

from flask import Response

from wallflux import limits
from wallflux.access.roles import READERS
from wallflux.api.http.routing import Call, Routes, UnitsQuery
from wallflux.audit import queries
from wallflux.audit.listing import Filter
from wallflux.calculations import quoting
from wallflux.calculations.building.members import BuildingComparison, Totals
from wallflux.calculations.building.report import verdict
from wallflux.calculations.compare.members import name_of
from wallflux.calculations.condensation.members import CondensationResult
from wallflux.display.tables import Table, column_table, figure_tables, rows, shown
from wallflux.errors import Json, not_found, over_limit
from wallflux.fields import Text
from wallflux.lanes import heavy_work
from wallflux.messages import Message
from wallflux.records import recall
from wallflux.records.changes import Changes
from wallflux.services import Services
from wallflux.storage.schema import timestamp
from wallflux.units import U_VALUE
from wallflux.web.checking import public_url
from wallflux.web.pages import page
from wallflux.web.reports import common_parts, section_of

routes = Routes("Reports")


class ProjectQuery(UnitsQuery):
    project = Text(required=True, example="Mill Lane")


@routes("GET", "/v1/projects/report", READERS, query=ProjectQuery(), answer=["text/html"])
def get_project_report(call: Call) -> Response:
    """Read a project's current records as one document, for printing on A4 or Letter."""
    wanted = Filter(
        project=call.query["project"], created_by=call.caller.confined_to, state="current"
    )
    return project_report(call.services, wanted, call.query["units"], public_url(call))


def project_report(services: Services, wanted: Filter, system: str, url: str) -> Response:
    found = recall.items(Changes(services.catalogue.view()), wanted, None)
    items = list(islice(found, limits.REPORTED + 1))
    if not items:
        raise not_found(Message("record.no_project", project=wanted.project))
    if len(items) > limits.REPORTED:
        raise over_limit("/project", Message("record.large_project", most=limits.REPORTED))
    heavy_work()
    sections = []
    for item in sorted(items, key=lambda each: (each["kind"] != "building", each["sequence"])):
        with services.database.read() as connection:
            stored = queries.fetch(connection, item["id"], None)
        sections.append(section_of(services, stored, system, url))
    records = [section["record"] for section in sections]
    return page(
        "project-report.html",
        project=wanted.project,
        today=timestamp()[:10],
        authors=sorted({record["created_by"] for record in records}),
        summary=_summary(sections, system),
        sections=sections,
        **common_parts(records, system),
    )


def _summary(sections: list[Json], system: str) -> Iterator[Table]:
    unit = U_VALUE.unit(system)
    headings = ["Element", f"U\n{unit}", f"Limit\n{unit}", "Verdict", "Moisture"]
    buildings, own, others = [], [], []
    for number, section in enumerate(sections, start=1):
        result = section["record"]["result"]
        marks = [word.lower() for word, _ in section["notices"]]
        name = f"{number}. {section['heading']}" + f" ({', '.join(marks)})" * bool(marks)
        if section["record"]["kind"] == "building":
            buildings.append((name, result))
        elif "u_value" in (quoted := quoting.quoted(result)):
            if "alternative" in result:
                name += f": {name_of(result, 'alternative')}"
            own.append(_row(name, quoted["u_value"], result.get("alternative", result), system))
        else:
            figures = section["headlines"][:3]
            others.append([name, "; ".join(f"{n}: {v} {unit}".strip() for n, v, unit in figures)])
    if buildings:
        yield column_table("Buildings", "", Totals, buildings, system)
    if own:
        yield Table("Elements", headings, own, range(1, 3))
    for name, result in buildings:
        cells = [_row(e["name"], e["u_value"], e, system)[:-1] for e in result["elements"]]
        if "compliance" in result:
            cells.append(_row("The mean", result["mean_u_value"], result, system)[:-1])
        width = 4 if any(row[3] for row in cells) else 2
        yield Table(name, headings[:width], [row[:width] for row in cells], range(1, 3))
        if change := result.get("comparison"):
            yield from figure_tables(f"{name}: the change", BuildingComparison, change, system)
    if others:
        yield Table("Other calculations", ["", ""], others, range(0))


def _row(name: str, u_value: float, result: Json, system: str) -> list[str]:
    stated, limit, said = shown(U_VALUE, u_value, system, 3)[0], "", ""
    if compliance := result.get("compliance"):
        limit, said = shown(U_VALUE, compliance["limit"], system, 3)[0], verdict(compliance)
        judged = shown(U_VALUE, compliance.get("u_value", u_value), system, 3)[0]
        said += f", judged at {judged}" * (judged != stated)
    return [name, stated, limit, said, "; ".join(_moisture(result, system))]


def _moisture(result: Json, system: str) -> Iterator[str]:
    year, now = result.get("year"), result.get("moisture")
    if year:
        [(_, said, _), *_] = rows(CondensationResult, year, system, headlines=True)
        yield f"condensation in a year: {said}"
    elif now:
        is_wet = now["planes"] or now["surface_humidity"] > 100
        yield "condensation" if is_wet else "no condensation"
    if any(each and each.get("mould", {}).get("risk") for each in (year, now)):
        yield "risk of mould"
