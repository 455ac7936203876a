"""Heat flow through one element: an assembly, with openings as parallel paths."""

import math

from wallflux.calculations.assembly import estimates, to_physics
from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedLayer, Temperatures
from wallflux.calculations.assembly.moisture import (
    MOISTURE,
    inside_pressure,
    mould_factor,
    wet_surface,
)
from wallflux.calculations.assembly.warnings import about_assembly, about_state
from wallflux.calculations.budgets import steady_cost
from wallflux.calculations.condensation.compute import states_in, through_year
from wallflux.calculations.condensation.members import CondensationResult, YearInputs
from wallflux.calculations.heat_flow import envelope, verdict
from wallflux.calculations.heat_flow.checks import SUMMER, moisture_check, summer
from wallflux.calculations.heat_flow.members import (
    Compliance,
    HeatFlowInputs,
    HeatFlowResult,
    LayerResult,
    OpeningResult,
    ResolvedRequirement,
)
from wallflux.errors import Json
from wallflux.physics import Assembly, Curve, Solid, SteadyState
from wallflux.physics.budget import check_time
from wallflux.physics.curves import mean_conductivity
from wallflux.physics.ground import Beyond, UnheatedSpace
from wallflux.physics.shapes import plan_share


def heat_flow(
    inputs: HeatFlowInputs, pointer: str, warnings: list[Json], member: str = "assembly"
) -> HeatFlowResult:
    located = to_physics.LocatedAssembly(inputs["assembly"], f"{pointer}/{member}")
    warnings += envelope.about_place(inputs, pointer)
    built, state = _checked_state(located, inputs, warnings, envelope.beyond(inputs))
    resistances = state.resistances
    outside_film, *layers, inside_film = resistances.unbridged
    without_films = resistances.total - outside_film - inside_film
    openings = opening_flows(inputs, pointer, warnings)
    conductance = None
    if paths := envelope.element_paths(inputs, openings):
        conductance = paths.conductance(1 / resistances.total)
        envelope.check_positive(conductance, pointer)
    result: HeatFlowResult = {
        "heat_flux": state.heat_flux,
        "u_value": 1 / resistances.total,
        "resistance_total": resistances.total,
        "resistance_without_films": max(without_films, 0.0)
        if resistances.bridged
        or resistances.corrections
        or resistances.numerical
        or resistances.thinnest
        else math.fsum(layers),
        "resistance_upper": resistances.upper,
        "resistance_lower": resistances.lower,
        "thickness": to_physics.total_thickness(located.assembly),
        "air_film": {"outside_resistance": outside_film, "inside_resistance": inside_film},
        "temperatures": state.temperatures,
        "layers": [
            _layer(layer, index, built, state, inputs["conductivity_mode"])
            for index, layer in enumerate(located.assembly["layers"])
        ],
        "area": inputs["area"],
        "heat_flow": None if conductance is None else conductance * difference(inputs),
        "mean_u_value": None if conductance is None else conductance / (inputs["area"] or 1),
        "openings": openings,
        "moisture": moisture_check(located, built, state, inputs, pointer, warnings)
        if "inside_humidity" in inputs
        else None,
    }
    _add_envelope(result, inputs, located, state, pointer)
    if year := inputs.get("year"):
        result["year"] = _year(located, inputs, year, pointer, warnings)
    if limit := inputs.get("requirement"):
        result["compliance"] = compliance(inputs, limit, located, result["u_value"])
        is_met = result["compliance"]["meets_rounded"]
        warnings += verdict.about_limit(inputs, located, is_met, pointer)
    return result


def _year(
    located: to_physics.LocatedAssembly,
    inputs: HeatFlowInputs,
    year: YearInputs,
    pointer: str,
    warnings: list[Json],
) -> CondensationResult:
    MOISTURE.require(located, inputs, pointer)
    said, found = {(each.get("message_id"), each["pointer"]) for each in warnings}, list[Json]()
    result = through_year(located, year, f"{pointer}/year", found)
    warnings += [each for each in found if (each["message_id"], each["pointer"]) not in said]
    return result


def compliance(
    inputs: HeatFlowInputs,
    limit: ResolvedRequirement,
    located: to_physics.LocatedAssembly,
    u_value: float,
) -> Compliance:
    if (judged := verdict.as_judged(inputs, limit)) is not inputs:
        u_value = _u_value(located, judged, envelope.beyond(judged))
    return verdict.compliance_at(verdict.judged_paths(judged).mean(u_value), limit)


def _u_value(
    located: to_physics.LocatedAssembly, inputs: HeatFlowInputs, ground: Beyond | None
) -> float:
    built = to_physics.build(inputs["assembly"], inputs["conductivity_mode"])
    air = inputs["outside_temperature"], inputs["inside_temperature"]
    return 1 / located.state(built, *air, ground).resistances.total


def difference(inputs: Temperatures) -> float:
    return inputs["inside_temperature"] - inputs["outside_temperature"]


def _add_envelope(
    result: HeatFlowResult,
    inputs: HeatFlowInputs,
    located: to_physics.LocatedAssembly,
    state: SteadyState,
    pointer: str,
) -> None:
    """Add the members that only some requests ask for."""
    found = state.resistances
    if bay := found.numerical:
        result["numerical"] = {
            "u_value_low": bay.low,
            "u_value_high": bay.high,
            "cells": bay.cells,
            "coldest_inside_surface": bay.coldest,
            "temperature_factor": mould_factor(located, state),
        }
    if found.corrections:
        result["corrections"] = envelope.corrections_result(found.corrections)
    if found.thinnest:
        result["u_value_thinnest"] = 1 / found.thinnest
    if isinstance(beyond := envelope.beyond(inputs), UnheatedSpace):
        share = envelope.temperature_share(beyond, inputs, result["openings"], found.corrected)
        result["unheated_space"] = {
            "resistance": beyond.resistance,
            "temperature": inputs["outside_temperature"] + share * difference(inputs),
            "u_value_without_space": 1 / found.corrected if found.corrected else None,
        }
    elif beyond:
        result["ground"] = envelope.ground_result(beyond, found.corrected)
    if frame := inputs.get("frame"):
        parts = envelope.window_of(frame)
        result["window"] = {
            "u_value": envelope.window_paths(frame).mean(result["u_value"]),
            "glass_area": parts.glass_area,
            "frame_area": parts.frame_area,
            "glass_perimeter": parts.glass_perimeter,
        }
    if inputs.get("dynamic"):
        SUMMER.require(located, inputs, pointer)
        result["dynamic"] = summer(located)


def opening_flows(
    inputs: HeatFlowInputs, pointer: str, warnings: list[Json]
) -> list[OpeningResult]:
    flows: list[OpeningResult] = []
    for index, opening in enumerate(inputs["openings"]):
        if "assembly" in opening:
            at = f"{pointer}/openings/{index}/assembly"
            located = to_physics.LocatedAssembly(opening["assembly"], at)
            _, state = _checked_state(located, inputs, warnings)
            u_value = 1 / state.resistances.total
            if "frame" in opening:
                u_value = envelope.window_paths(opening["frame"]).mean(u_value)
            if "inside_humidity" in inputs:
                pressure, surface = inside_pressure(inputs), state.coldest_inside_surface
                warnings += wet_surface(pressure, "inside", surface, located.pointer())
        else:
            u_value = opening["u_value"]
        area, flux = opening["area"] * opening["count"], u_value * difference(inputs)
        flows.append(
            {
                "name": opening.get("name"),
                "count": opening["count"],
                "area": area,
                "u_value": u_value,
                "heat_flux": flux,
                "heat_flow": flux * area,
            }
        )
    return flows


def _checked_state(
    located: to_physics.LocatedAssembly,
    inputs: HeatFlowInputs,
    warnings: list[Json],
    ground: Beyond | None = None,
) -> tuple[Assembly, SteadyState]:
    check_time()
    built = to_physics.build(located.assembly, inputs["conductivity_mode"])
    state = located.state(
        built, inputs["outside_temperature"], inputs["inside_temperature"], ground
    )
    warnings += about_assembly(located)
    warnings += about_state(located, built, state)

    def estimated_u() -> float:
        curved = inputs | {"assembly": located.assembly, "conductivity_mode": "estimated"}
        return _u_value(located, curved, ground)

    warnings += estimates.held_constant(located, inputs, estimated_u)
    return built, state


def _layer(
    layer: ResolvedLayer, index: int, built: Assembly, state: SteadyState, mode: str
) -> LayerResult:
    fill, resistance = built.layers[index].fill, state.resistances.unbridged[index + 1]
    thickness = layer.get("thickness")
    if not isinstance(fill, Solid):
        level = resistance / plan_share(built.layers[index])
        conductivity = thickness / level if thickness and level > 1e-12 else None
    elif isinstance(fill.conductivity, Curve):
        conductivity = mean_conductivity(fill.conductivity, *state.temperatures[index : index + 2])
    else:
        conductivity = fill.conductivity
    described: LayerResult = {
        "name": to_physics.layer_name(layer),
        "thickness": thickness,
        "conductivity": conductivity,
        "resistance": resistance,
    }
    if "bridges" in layer and state.resistances.bridged:
        described["resistance_bridged"] = state.resistances.bridged[index + 1]
    if index < state.first_layer:
        described["ventilated"] = True
    if estimates.is_estimated(layer, mode):
        described["estimated"] = True
    return described


def assemblies(inputs: HeatFlowInputs) -> list[ResolvedAssembly]:
    of_openings = [opening["assembly"] for opening in inputs["openings"] if "assembly" in opening]
    return [inputs["assembly"], *of_openings]


def year_cost(inputs: HeatFlowInputs) -> int:
    return states_in(inputs["year"]) * steady_cost(inputs["assembly"]) if "year" in inputs else 0


def cost(inputs: HeatFlowInputs) -> int:
    return sum(map(steady_cost, assemblies(inputs))) + year_cost(inputs)
