"""The difference between two designs. Every change is the alternative minus the baseline."""

import math

from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedMaterial
from wallflux.calculations.assembly.to_physics import LocatedAssembly
from wallflux.calculations.assembly.warnings import missing_thicknesses
from wallflux.calculations.compare.members import (
    CompareInputs,
    CompareResult,
    Comparison,
    FloorSpace,
)
from wallflux.calculations.heat_flow import compute as element
from wallflux.calculations.heat_flow.envelope import ground_materials
from wallflux.calculations.heat_flow.members import HeatFlowResult
from wallflux.calculations.heating.members import Heating
from wallflux.errors import Json, warning
from wallflux.messages import Message
from wallflux.physics.buildings import energy_per_year


def compare(inputs: CompareInputs, pointer: str, warnings: list[Json]) -> CompareResult:
    first, second = inputs["baseline"], inputs["alternative"]
    before = element.heat_flow(first, f"{pointer}/baseline", warnings)
    after = element.heat_flow(second, f"{pointer}/alternative", warnings)
    outside = first["outside_temperature"] - second["outside_temperature"]
    if max(abs(outside), abs(first["inside_temperature"] - second["inside_temperature"])) > 1e-6:
        warnings.append(
            warning(Message("different_conditions.temperatures"), f"{pointer}/alternative")
        )
    if (first["area"] is None) != (second["area"] is None):
        warnings.append(warning(Message("different_conditions.area"), f"{pointer}/alternative"))
    if "floor_space" in inputs:
        for side, design in (("baseline", first), ("alternative", second)):
            located = LocatedAssembly(design["assembly"], f"{pointer}/{side}/assembly")
            warnings += missing_thicknesses(located)
    changes = comparison(before, after, inputs.get("floor_space"), inputs.get("heating"))
    result: CompareResult = {"baseline": before, "alternative": after, "comparison": changes}
    return result | {"names": inputs["names"]} if "names" in inputs else result


def comparison(
    before: HeatFlowResult, after: HeatFlowResult, floor: FloorSpace | None, heating: Heating | None
) -> Comparison:
    changes = thickening(after["thickness"] - before["thickness"], floor)
    old, new = before["heat_flux"], after["heat_flux"]
    changes["heat_flux_change"] = new - old
    if before["heat_flow"] is not None and after["heat_flow"] is not None:
        old, new = before["heat_flow"], after["heat_flow"]
        changes["heat_flow_change"] = new - old
    if old and math.isfinite(new / old):
        changes["ratio"] = new / old
    if heating:
        old, new = ((side["mean_u_value"] or 0) * (side["area"] or 0) for side in (before, after))
        saved = energy_per_year(old - new, heating["degree_days"], heating["efficiency"])
        changes["energy_saved_per_year"] = saved
        if "price_per_kwh" in heating:
            changes["cost_saved_per_year"] = saved * heating["price_per_kwh"]
    return changes


def thickening(change: float, floor: FloorSpace | None) -> Comparison:
    """Return the comparison that follows from a change of thickness alone."""
    area_lost = rent_lost = None
    if floor:
        area_lost = change * 2 * (floor["length"] + floor["width"])
        if "rent_per_m2_per_month" in floor:
            rent_lost = area_lost * floor["rent_per_m2_per_month"] * 12
    return {
        "ratio": None,
        "heat_flux_change": None,
        "heat_flow_change": None,
        "thickness_change": change,
        "floor_area_lost": area_lost,
        "rent_lost_per_year": rent_lost,
        "energy_saved_per_year": None,
        "cost_saved_per_year": None,
    }


def assemblies(inputs: CompareInputs) -> list[ResolvedAssembly]:
    return element.assemblies(inputs["baseline"]) + element.assemblies(inputs["alternative"])


def cost(inputs: CompareInputs) -> int:
    return element.cost(inputs["baseline"]) + element.cost(inputs["alternative"])


def other_materials(inputs: CompareInputs) -> list[ResolvedMaterial]:
    return ground_materials(inputs["baseline"]) + ground_materials(inputs["alternative"])
