"""A heat-flow record as tables and a figure."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Annotated

from wallflux.calculations.assembly import section, shape_figure
from wallflux.calculations.assembly.report import (
    JUNCTIONS,
    MOISTURE_METHOD,
    NO_JUNCTIONS,
    OpenParts,
    assembly_methods,
    build_up,
    conditions_table,
)
from wallflux.calculations.assembly.to_physics import build, layer_name, part_name
from wallflux.calculations.condensation import report as year_report
from wallflux.calculations.heat_flow.compute import assemblies
from wallflux.calculations.heat_flow.members import (
    Compliance,
    HeatFlowInputs,
    HeatFlowResult,
    LayerResult,
    LinearJunction,
    OpeningResult,
    ResolvedFrame,
    ResolvedGround,
    SpaceElement,
    UnheatedSpace,
)
from wallflux.catalogue.inch_pound import name_in, shipped_name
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
from wallflux.members import Label, Values
from wallflux.physics.layered import conductors_of
from wallflux.physics.numerical.model import Space
from wallflux.physics.numerical.studs import bay_model
from wallflux.units import RESISTANCE, TEMPERATURE, U_VALUE, two_figures

_JUDGED = {
    "element": "U-value judged, at design values",
    "construction": "U-value judged: the construction alone",
    "glazing": "U-value judged: the glazing alone",
}


class _LayerRow(LayerResult):
    temperature: Annotated[float, TEMPERATURE, Label("Inner face")]


def headlines(result: HeatFlowResult, system: str) -> Iterator[NamedValue]:
    def stated(name: str, u_value: float) -> NamedValue:
        exact, unit = shown(U_VALUE, u_value, system)
        return name, two_figures(U_VALUE.converted(u_value, system)), f"({exact}) {unit}"

    if "window" in result:
        yield stated("U-value, whole window", result["window"]["u_value"])
    estimate = ", estimated" * any("estimated" in layer for layer in result["layers"])
    name = "Glazing alone" if "window" in result else "U-value"
    yield stated(name + estimate, result["u_value"])
    if compliance := result.get("compliance"):
        judged, own = compliance.get("u_value"), result.get("window", result)["u_value"]
        if judged and not math.isclose(judged, own):
            yield stated(_JUDGED[compliance["applies_to"]], judged)
        yield from verdict_rows(compliance, system)
    yield from rows(HeatFlowResult, result, system, headlines=True)
    if "year" in result:
        for name, value, unit in year_report.headlines(result["year"], system):
            yield f"{name}, through the year", value, unit


def verdict_rows(compliance: Compliance, system: str, whose: str = "") -> Iterator[NamedValue]:
    limit, unit = shown(U_VALUE, compliance["limit"], system)
    yield f"Limit on U{whose}", limit, f"{unit}: {name_in(compliance['name'], system)}"
    is_close = compliance.get("meets_rounded") and not compliance["meets"]
    rounded = "unrounded, but yes at two significant figures" if is_close else ""
    yield f"Meets the limit{whose}", "yes" if compliance["meets"] else "no", rounded


def tables(result: HeatFlowResult, system: str, prefix: str = "") -> Iterator[Table]:
    film, faces = result["air_film"], result["temperatures"]
    outer = "Ground and outside film" if "ground" in result else "Outside film"
    outer = "Unheated space and outside film" if "unheated_space" in result else outer
    layers: list[tuple[str, Values]] = [
        (outer, {"resistance": film["outside_resistance"], "temperature": faces[0]}),
        *(
            (_layer_label(index, layer, system), {**layer, "temperature": faces[index + 1]})
            for index, layer in enumerate(result["layers"])
        ),
        ("Inside film", {"resistance": film["inside_resistance"]}),
    ]
    title, note = f"{prefix}Layers, from the outside", _note_on_total(result, system)
    yield column_table(title, "Layer", _LayerRow, layers, system, note)
    if openings := [(f"{o['count']} × {o['name'] or 'opening'}", o) for o in result["openings"]]:
        yield column_table(f"{prefix}Openings", "Opening", OpeningResult, openings, system)
    limit = {"compliance": limit_in(result.get("compliance"), system)}
    yield from figure_tables("Result", HeatFlowResult, {**result, **limit}, system, prefix)
    if "year" in result:
        yield from _of_the_year(year_report.tables(result["year"], system), prefix)


def limit_in(limit: Values | None, system: str) -> Values:
    return {**limit, "name": name_in(limit["name"], system)} if limit else {}


def _of_the_year(found: Iterator[Table], prefix: str) -> Iterator[Table]:
    return (replace(each, title=f"{prefix}The year: {each.title.lower()}") for each in found)


def _note_on_total(result: HeatFlowResult, system: str) -> str:
    """Say why the column of resistances does not add up to the whole."""
    is_bridged = result["resistance_upper"] is not None or "numerical" in result
    causes = ["bridges"] * is_bridged + ["corrections to U"] * ("corrections" in result)
    causes += ["taper"] * ("u_value_thinnest" in result)
    total = with_unit(RESISTANCE, result["resistance_total"], system)
    return f"With the {' and the '.join(causes)}, R comes to {total}." if causes else ""


def _layer_label(index: int, layer: LayerResult, system: str) -> str:
    marks = " (ventilated)" * ("ventilated" in layer) + " (estimated k)" * ("estimated" in layer)
    return f"{index + 1}: {shipped_name(layer['name'], system)}{marks}"


def input_tables(inputs: HeatFlowInputs, system: str, prefix: str = "") -> Iterator[Table]:
    yield from conditions_table(f"{prefix}Conditions", rows(HeatFlowInputs, inputs, system))
    yield from build_ups(inputs, system, prefix)


def build_ups(
    inputs: HeatFlowInputs, system: str, prefix: str = "", left_open: OpenParts | None = None
) -> Iterator[Table]:
    if "assembly" in inputs:  # a building's element may have a U-value in its place
        yield build_up(f"{prefix}Build-up, from the outside", inputs["assembly"], system, left_open)
    for opening in inputs["openings"]:
        if "assembly" in opening:
            title = f"{prefix}Build-up of {opening.get('name', 'an opening')}"
            yield build_up(title, opening["assembly"], system)
        title = f"Frame of {opening.get('name', 'an opening')}"
        yield from figure_tables(title, ResolvedFrame, opening.get("frame"), system, prefix)
    yield from figure_tables("Ground", ResolvedGround, inputs.get("ground"), system, prefix)
    yield from figure_tables("Frame", ResolvedFrame, inputs.get("frame"), system, prefix)
    if named := [(each.get("name", "Unnamed"), each) for each in inputs.get("junctions", ())]:
        yield column_table(f"{prefix}Junctions", "Junction", LinearJunction, named, system)
    if space := inputs.get("unheated_space"):
        yield from figure_tables("Unheated space", UnheatedSpace, space, system, prefix)
        parts = [(each.get("name", "Unnamed"), each) for each in space["elements"]]
        title = f"{prefix}Around the unheated space"
        yield column_table(title, "Element", SpaceElement, parts, system)
    if "year" in inputs:
        yield from _of_the_year(year_report.year_tables(inputs["year"], system), prefix)


def methods(inputs: HeatFlowInputs) -> Iterator[str]:
    for assembly in assemblies(inputs):
        yield from assembly_methods(assembly, inputs["conductivity_mode"])
    if inputs["openings"]:
        yield "Openings are parallel paths, cut out of the element's area."
    if "ground" in inputs:
        yield "The ground follows the steady method of ISO 13370, and is part of the outside film."
    if any("frame" in each for each in (inputs, *inputs["openings"])):
        yield "A window's glazing, frame and spacer are added following ISO 10077-1."
    yield JUNCTIONS if inputs.get("junctions") else NO_JUNCTIONS
    if inputs.get("dynamic"):
        yield "The summer figures follow the method of ISO 13786, at design conductivities."
    if "unheated_space" in inputs:
        yield "The unheated space adds its resistance to the element's, following ISO 6946."
        if inputs["openings"]:
            yield "Openings take no credit for the unheated space, which is on the safe side."
    if applies_to := inputs.get("requirement", {}).get("applies_to"):
        yield "The limit is held against U at design conductivities, whatever the temperatures."
        if applies_to != "element" and "ground" in inputs:
            yield (
                "The construction is judged with no outside film against earth, and the inside's"
                " over a void. The U-value without the ground keeps the film that was given."
            )
    if "inside_humidity" in inputs or "year" in inputs:
        yield MOISTURE_METHOD


def drawings(
    inputs: HeatFlowInputs, result: HeatFlowResult, system: str, title: str = ""
) -> list[Drawing]:
    layers, mode = inputs["assembly"]["layers"], inputs["conductivity_mode"]
    air = inputs["outside_temperature"], inputs["inside_temperature"]
    drawn = section.SectionFigure(title, layers, mode, result["temperatures"], air, (), system)
    if moisture := result["moisture"]:
        planes = [(plane["layer"], plane["share"]) for plane in moisture["planes"]]
        planes += [(len(layers) - 1, 1.0)] if moisture["surface_humidity"] > 100 else []
        vapour = [(p["layer"], p["share"], p["vapour_pressure"]) for p in moisture["profile"]]
        drawn = replace(drawn, planes=planes, vapour=vapour, dew_point=moisture["dew_point"])
    if space := result.get("unheated_space"):
        drawn = replace(drawn, unheated=space["temperature"])
    found = [section.draw(drawn), *shape_figure.draw(layers, system)]
    # Of two designs, one that stays dry is not drawn a second time.
    if "year" in inputs and (result["year"]["peak"] or not title):
        found += year_report.year_drawings(layers, inputs["year"], result["year"], system, title)
    return found + _bay(inputs, result, system, title) if "numerical" in result else found


def _bay(inputs: HeatFlowInputs, result: HeatFlowResult, system: str, title: str) -> list[Drawing]:
    built = build(inputs["assembly"], inputs["conductivity_mode"])
    first = sum("ventilated" in layer for layer in result["layers"])
    given, layers = inputs["assembly"]["layers"][first:], built.layers[first:]
    is_bridged = any("bridges" in each and each.get("thickness") != 0 for each in given)
    if not is_bridged:
        return []
    from wallflux.calculations.assembly import isotherm_figure  # it loads SciPy

    legend: dict[Hashable, tuple[str, str]] = {}
    for index, layer in enumerate(given):
        legend[index, False] = layer_name(layer, system), section.colour_of(layer, index + first)
        for bridge in layer.get("bridges", ()):
            legend[index, True] = part_name(bridge, "Bridge", system), section.bridge_colour(bridge)
    outside = Space(inputs["outside_temperature"], result["air_film"]["outside_resistance"])
    inside = Space(inputs["inside_temperature"], result["air_film"]["inside_resistance"])
    model = bay_model(layers, conductors_of(layers, built.films), outside, inside, whole=True)
    name = f"One bay: {title}" if title else "One bay"
    coldest = result["numerical"]["coldest_inside_surface"]
    return [isotherm_figure.draw(name, model, legend, ["Outside", "Inside"], 1, coldest, system)]
