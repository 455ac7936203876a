"""A building as tables, and a chart of where its heat goes."""

from collections.abc import Iterator

from wallflux.calculations.assembly.report import (
    BETWEEN_BRIDGES,
    NO_CORRECTIONS,
    NO_JUNCTIONS,
    NO_VENTILATION,
    VENTILATION,
    assembly_methods,
    conditions_table,
)
from wallflux.calculations.building.compute import assemblies
from wallflux.calculations.building.members import (
    BuildingInputs,
    BuildingResult,
    ElementResult,
    Loss,
    Reference,
    Totals,
    Ventilation,
)
from wallflux.calculations.heat_flow import report as element
from wallflux.calculations.heat_flow.members import Compliance, LinearJunction, OpeningResult
from wallflux.calculations.heating import members as heating
from wallflux.catalogue.inch_pound import name_in
from wallflux.display.charts import bars
from wallflux.display.svg import Drawing
from wallflux.display.tables import (
    NamedValue,
    Table,
    column_table,
    figure_tables,
    rows,
    shown,
    with_unit,
)
from wallflux.members import Values
from wallflux.units import CONDUCTANCE, U_VALUE


def headlines(result: BuildingResult, system: str) -> Iterator[NamedValue]:
    yield from rows(BuildingResult, result, system, headlines=True)
    if verdicts := [e["compliance"]["meets"] for e in result["elements"] if "compliance" in e]:
        yield "Elements that meet their limit", f"{sum(verdicts)} of {len(verdicts)}", ""
    if "compliance" in result:
        yield from element.verdict_rows(result["compliance"], system, ", the mean")


def verdict(compliance: Compliance) -> str:
    if compliance["meets"]:
        return "meets"
    return "meets only when rounded" if compliance.get("meets_rounded") else "fails"


def _without_flows(opening: OpeningResult) -> Values:
    return {"area": opening["area"], "u_value": opening["u_value"]}


def tables(result: BuildingResult, system: str) -> Iterator[Table]:
    named = [(each["name"], each) for each in result["elements"]]
    note = "Areas and losses include openings. b reduces a sheltered element's loss."
    yield column_table("Elements", "Element", ElementResult, named, system, note)
    if openings := [
        (f"{name}: {each['count']} × {each['name'] or 'opening'}", _without_flows(each))
        for name, holder in named
        for each in holder["openings"]
    ]:
        yield column_table("Openings", "Opening", OpeningResult, openings, system)
    if limited := [(name, each["compliance"]) for name, each in named if "compliance" in each]:
        unit = U_VALUE.unit(system)
        cells = [
            [
                name,
                *(shown(U_VALUE, u, system, 3)[0] for u in (each["u_value"], each["limit"])),
                verdict(each),
                name_in(each["name"], system),
            ]
            for name, each in limited
        ]
        headings = ["Element", f"U judged\n{unit}", f"Limit\n{unit}", "Verdict", "Requirement"]
        yield Table("Limits", headings, cells, range(1, 3))
    losses = [(each["name"], each) for each in result["losses"]]
    yield column_table("Where the heat goes", "", Loss, losses, system)
    if comparison := result.get("comparison"):
        sides = [("Before", comparison["before"]), ("After", result)]
        yield column_table("Before and after", "", Totals, sides, system)
    yield from figure_tables("The building", BuildingResult, result, system)


def input_tables(inputs: BuildingInputs, system: str) -> Iterator[Table]:
    conditions = [
        *rows(BuildingInputs, inputs, system),
        *rows(Ventilation, inputs.get("ventilation"), system),
        *rows(heating.Heating, inputs.get("heating"), system),
    ]
    yield from conditions_table("Conditions", conditions, heating.credit(inputs.get("heating")))
    given = []
    for each in inputs["elements"]:
        yield from element.build_ups(each["heat_flow"], system, f"{each['name']}: ")
        if "u_value" in each:
            source = _record(each["record"]) if "record" in each else "the request"
            given.append([each["name"], with_unit(U_VALUE, each["u_value"], system), source])
    if given:
        yield Table("U-values that were given", ["Element", "U", "From"], given, range(1, 2))
    if junctions := [(each.get("name", "Unnamed"), each) for each in inputs["junctions"]]:
        stored = [
            f"{n}: from {_record(each['record'])}." for n, each in junctions if "record" in each
        ]
        note = " ".join(stored)
        yield column_table("Junctions", "Junction", LinearJunction, junctions, system, note)
    if baseline := inputs.get("baseline"):
        yield from conditions_table("Compared with", [("Before", _record(baseline["record"]), "")])


def _record(reference: Reference) -> str:
    return f"the record “{reference['label']}”" if reference["label"] else "a record with no label"


def methods(inputs: BuildingInputs) -> Iterator[str]:
    yield "Transmission is Σ b·A·U + Σ l·ψ + ΔU × the envelope's area, after ISO 13789."
    yield VENTILATION if "ventilation" in inputs else NO_VENTILATION
    if not (inputs["junctions"] or inputs.get("bridge_surcharge")):
        yield NO_JUNCTIONS
    if "inside_temperature" in inputs:
        yield "The heat load credits no gains, and is on the safe side for the ground."
    if "heating" in inputs:
        yield heating.METHOD
    if any("ground" in each["heat_flow"] for each in inputs["elements"]):
        yield "The ground follows the steady method of ISO 13370."
    for assembly in assemblies(inputs):
        sentences = assembly_methods(assembly, "design")
        yield from (each for each in sentences if each not in (NO_CORRECTIONS, BETWEEN_BRIDGES))


def drawings(inputs: BuildingInputs, result: BuildingResult, system: str) -> list[Drawing]:
    def caption(loss: Loss) -> str:
        return f"{loss['share'] * 100:.0f} %, {with_unit(CONDUCTANCE, loss['conductance'], system)}"

    lines = [(each["name"], each["conductance"], caption(each)) for each in result["losses"]]
    return [bars("Where the heat goes", lines)]
