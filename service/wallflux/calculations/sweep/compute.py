"""Every combination of some layers' thicknesses and materials, by the quickest way that fits."""

import math
from collections.abc import Callable, Iterator
from typing import cast

from wallflux.calculations.assembly import estimates, support
from wallflux.calculations.assembly.inputs import ResolvedMaterial, followed_curve, materials_of
from wallflux.calculations.assembly.to_physics import LocatedAssembly, check_variable, with_layer
from wallflux.calculations.assembly.warnings import about_assembly, about_layer, distinct
from wallflux.calculations.budgets import curve_points, steady_cost
from wallflux.calculations.heat_flow import compute as element
from wallflux.calculations.heat_flow import envelope, verdict
from wallflux.calculations.heat_flow.checks import SUMMER, summer
from wallflux.calculations.heat_flow.compute import difference, opening_flows
from wallflux.calculations.heat_flow.members import ResolvedRequirement
from wallflux.calculations.sweep.members import (
    Axis,
    SweepInputs,
    SweepResult,
    SweptAxis,
    SweptCompliance,
    SweptDynamic,
)
from wallflux.calculations.sweep.variants import (
    by_addition,
    change,
    next_variant,
    one_by_one,
    swept_materials,
    total_thicknesses,
    variant,
    variant_count,
)
from wallflux.errors import Json
from wallflux.physics.budget import check_time

LEAST_COLUMN = 32  # fewer thicknesses are quicker one by one

_REQUEST = support.ELEMENT | support.named("vary dynamic")
_IN_PLACE = _REQUEST | support.named("ground unheated_space")
_SWEEP = support.Support("A sweep", _IN_PLACE)
_BY_ADDITION = support.Support("Adding up", _REQUEST, support.PLAIN_LAYER, support.UNCORRECTED)
_IN_COLUMNS = support.Support("Columns", _IN_PLACE, support.FLAT_LAYER, support.CORRECTED)
_BY_HAND = ("iso6946", "parallel_path", "isothermal_planes")


def sweep(inputs: SweepInputs, pointer: str, warnings: list[Json]) -> SweepResult:
    located, axes = LocatedAssembly(inputs["assembly"], f"{pointer}/assembly"), inputs["vary"]
    _SWEEP.require(located, inputs, pointer)
    for number, axis in enumerate(axes):
        is_thickness = axis["property"] == "thickness"
        check_variable(
            located, axis["layer"], is_thickness, f"{pointer}/vary/{number}", cavities=is_thickness
        )
    warnings += envelope.about_place(inputs, pointer)
    warnings += _about_choices(located, axes)
    warnings += _held_constant(inputs, located)
    openings, span = opening_flows(inputs, pointer, warnings), difference(inputs)
    totals = _resistances(inputs, located, warnings)
    u_values = [1 / total for total in totals]
    result: SweepResult = {
        "count": len(totals),
        "axes": [_as_listed(axis) for axis in axes],
        "u_value": u_values,
        "heat_flux": [span / total for total in totals],
        "thickness": total_thicknesses(inputs),
        "heat_flow": None,
    }
    if varied := swept_materials(inputs):
        result["material_names"] = {each["id"]: each.get("name", each["id"]) for each in varied}
    materials = materials_of(inputs["assembly"]) + varied
    if estimates.any_estimated(materials, inputs["conductivity_mode"]):
        result["estimated"] = True
    if paths := envelope.element_paths(inputs, openings):
        per_u, fixed = paths.own_area, paths.conductance(0)
        envelope.check_positive(paths.conductance(min(u_values)), pointer)
        result["heat_flow"] = [(u_value * per_u + fixed) * span for u_value in u_values]
        if "frame" in inputs or inputs.get("junctions"):
            result["mean_u_value"] = list(map(paths.mean, u_values))
    if limit := inputs.get("requirement"):
        result["compliance"] = _compliance(inputs, limit, located.at, u_values)
        is_met = any(result["compliance"]["meets_rounded"])
        warnings += verdict.about_limit(inputs, located, is_met, pointer)
    if inputs.get("dynamic"):
        SUMMER.require(located, inputs, pointer)
        result["dynamic"] = _summers(inputs, located)
    return result


def _held_constant(inputs: SweepInputs, located: LocatedAssembly) -> list[Json]:
    """Return the first warning for each layer, among the materials that it takes."""
    if not estimates.is_far_from_design(inputs):
        return []
    first = variant(inputs, 0)
    found = list(estimates.held_constant(LocatedAssembly(first, located.at), inputs))
    for axis in inputs["vary"]:
        for material in axis.get("materials", ()):
            if any(each["pointer"] == located.pointer(axis["layer"]) for each in found):
                break
            check_time()
            other = with_layer(first, axis["layer"], {"material": material})
            found += estimates.held_constant(LocatedAssembly(other, located.at), inputs)
    return distinct(found)


def _compliance(
    inputs: SweepInputs, limit: ResolvedRequirement, at: str, u_values: list[float]
) -> SweptCompliance:
    judged = cast(SweepInputs, verdict.as_judged(inputs, limit, swept_materials(inputs)))
    if judged is not inputs:
        totals = _resistances(judged, LocatedAssembly(judged["assembly"], at), [])
        u_values = [1 / total for total in totals]
    if "frame" in judged:
        u_values = list(map(verdict.judged_paths(judged).mean, u_values))
    return {
        **verdict.requirement_used(limit),
        "u_value": u_values,
        "meets": [verdict.meets(each, limit) for each in u_values],
        "meets_rounded": [verdict.meets_rounded(each, limit) for each in u_values],
    }


def _summers(inputs: SweepInputs, located: LocatedAssembly) -> SweptDynamic:
    if _has_columns(inputs):
        from wallflux.calculations.sweep.columns import summers_in_columns  # it loads NumPy

        return summers_in_columns(inputs, located)
    columns: SweptDynamic = {"decrement_factor": [], "time_shift": [], "inside_heat_capacity": []}
    for number in range(variant_count(inputs)):
        next_variant()
        found = summer(LocatedAssembly(variant(inputs, number), located.at))
        columns["decrement_factor"].append(found["decrement_factor"])
        columns["time_shift"].append(found["time_shift"])
        columns["inside_heat_capacity"].append(found["inside_heat_capacity"])
    return columns


def _as_listed(axis: Axis) -> SweptAxis:
    return {"layer": axis["layer"], "property": axis["property"], "values": axis["values"]}


def other_materials(inputs: SweepInputs) -> list[ResolvedMaterial]:
    return swept_materials(inputs) + envelope.ground_materials(inputs)


def cost(inputs: SweepInputs) -> int:
    if is_plain(inputs) and not inputs.get("dynamic"):
        return element.cost(inputs)
    costliest = inputs["assembly"]
    for axis in inputs["vary"]:
        if "materials" in axis:
            longest = max(axis["materials"], key=curve_points)
            costliest = with_layer(costliest, axis["layer"], {"material": longest})
    return element.cost(inputs) + variant_count(inputs) * steady_cost(costliest)


def _varies_a_cavity(inputs: SweepInputs) -> bool:
    return any("cavity" in inputs["assembly"]["layers"][axis["layer"]] for axis in inputs["vary"])


def _has_columns(inputs: SweepInputs) -> bool:
    """Return whether enough thicknesses vary, and all are of solids, whose R follows them."""
    thicknesses = [axis["values"] for axis in inputs["vary"] if "materials" not in axis]
    return math.prod(map(len, thicknesses)) >= LEAST_COLUMN and not _varies_a_cavity(inputs)


def fits_columns(inputs: SweepInputs) -> bool:
    return (
        _IN_COLUMNS.fits(inputs)
        and _has_columns(inputs)
        and inputs["assembly"]["bridging_method"] in _BY_HAND
        and abs(difference(inputs)) >= 1e-3
    )


def is_plain(inputs: SweepInputs) -> bool:
    """Return whether each variant's resistance is just a sum of constants and quotients d/k."""
    layers, mode = inputs["assembly"]["layers"], inputs["conductivity_mode"]
    materials = [layer.get("material", {}) for layer in layers] + swept_materials(inputs)
    return (
        _BY_ADDITION.fits(inputs)
        and not _varies_a_cavity(inputs)
        and not any(layer.get("cavity", {}).get("vent_area") for layer in layers)
        and not any(followed_curve(material, mode) for material in materials)
    )


def _resistances(
    inputs: SweepInputs, located: LocatedAssembly, warnings: list[Json]
) -> list[float]:
    if is_plain(inputs):
        return by_addition(inputs, located, warnings)
    if fits_columns(inputs):
        from wallflux.calculations.sweep.columns import in_columns  # it loads NumPy

        if totals := in_columns(inputs, located, warnings):
            return totals
    return one_by_one(inputs, located, warnings)


def _about_choices(located: LocatedAssembly, axes: list[Axis]) -> list[Json]:
    """Return what can be said of every material, at its least and its greatest thickness."""
    found: dict[tuple[str, str], Json] = {}
    for extreme in (max, min):
        for each in _about_extreme(located, axes, extreme):
            found.setdefault((each["pointer"], each["message"]), each)
    return list(found.values())


def _about_extreme(
    located: LocatedAssembly, axes: list[Axis], extreme: Callable[[list[float]], float]
) -> Iterator[Json]:
    assembly = located.assembly
    for axis in axes:
        choice = 0 if "materials" in axis else axis["values"].index(extreme(axis["values"]))
        assembly = with_layer(assembly, axis["layer"], change(axis, choice))
    yield from about_assembly(LocatedAssembly(assembly, located.at))
    for axis in axes:
        index = axis["layer"]
        for material in {each["id"]: each for each in axis.get("materials", ())}.values():
            check_time()
            other = LocatedAssembly(with_layer(assembly, index, {"material": material}), located.at)
            yield from about_layer(other, index, other.assembly["layers"][index])
