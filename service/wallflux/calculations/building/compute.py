"""A building's heat loss. Each element is a heat-flow calculation of its own."""

import math
from collections import defaultdict
from collections.abc import Iterator

from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedMaterial
from wallflux.calculations.building.members import (
    Baseline,
    BuildingComparison,
    BuildingInputs,
    BuildingResult,
    Element,
    ElementResult,
    Loss,
    PerFloorArea,
    TradeOff,
)
from wallflux.calculations.heat_flow import compute as heat_flow
from wallflux.calculations.heat_flow import envelope, verdict
from wallflux.calculations.heat_flow.members import HeatFlowInputs
from wallflux.errors import Json, warning, within
from wallflux.members import Values
from wallflux.messages import Message, named
from wallflux.physics.buildings import energy_per_year, ventilation_loss

_LIMITED_AS = {"rooflight": "window"}
_AN_ELEMENT = 50  # layer solutions that its sums and warnings take as long as


def building(inputs: BuildingInputs, pointer: str, warnings: list[Json]) -> BuildingResult:
    elements = [
        _element(each, f"{pointer}/elements/{index}", warnings)
        for index, each in enumerate(inputs["elements"])
    ]
    warnings += _about_building(inputs, pointer)
    area = math.fsum(each["area"] for each in elements if each["reduction_factor"])
    bridges = math.fsum(each["transmittance"] * each["length"] for each in inputs["junctions"])
    bridges += inputs.get("bridge_surcharge", 0.0) * area
    transmission = math.fsum([bridges, *(each["conductance"] for each in elements)])
    envelope.check_positive(transmission, pointer)
    ventilation = ventilation_loss(**inputs["ventilation"]) if "ventilation" in inputs else 0.0
    loss = transmission + ventilation
    for each in elements:
        each["share"] = each["conductance"] / loss
    (difference, days, *_), heating = conditions_of(inputs), inputs.get("heating")
    energy = heating and energy_per_year(loss, heating["degree_days"], heating["efficiency"])
    price = heating and heating.get("price_per_kwh")
    result: BuildingResult = {
        "transmission": transmission,
        "ventilation": ventilation,
        "heat_loss_coefficient": loss,
        "envelope_area": area,
        "mean_u_value": transmission / area,
        "heat_load": None if difference is None else loss * difference,
        "degree_days": days,
        "energy_per_year": energy,
        "cost_per_year": None if energy is None or price is None else energy * price,
        "elements": elements,
        "losses": _losses(
            inputs, elements, {"Thermal bridges": bridges, "Ventilation": ventilation}
        ),
    }
    if "floor_area" in inputs:
        result["per_floor_area"] = _per_floor_area(result, inputs["floor_area"])
    if any("compliance" in each for each in elements):
        result["trade_off"] = _trade_off(inputs, elements)
    if limit := inputs.get("requirement"):
        result["compliance"] = verdict.compliance_at(transmission / area, limit)
    if "baseline" in inputs:
        result["comparison"] = _comparison(inputs["baseline"], result)
    return result


def conditions_of(inputs: BuildingInputs) -> list[float | None]:
    """Return the difference of temperatures, degree days, efficiency, and 1 if it is ventilated."""
    difference = None
    if "inside_temperature" in inputs:
        difference = inputs["inside_temperature"] - inputs["outside_temperature"]
    heating: Values = inputs.get("heating", {})
    is_ventilated = float("ventilation" in inputs)
    return [difference, heating.get("degree_days"), heating.get("efficiency"), is_ventilated]


def _as_heat_flow(element: Element) -> HeatFlowInputs:
    """A U-value is calculated as one resistance, which holds its films."""
    if "u_value" not in element:
        return element["heat_flow"]
    rated: ResolvedAssembly = {
        "name": None,
        "layers": [{"resistance": 1 / element["u_value"]}],
        "air_film": {"outside_resistance": 0, "inside_resistance": 0, "direction": "horizontal"},
        "bridging_method": "iso6946",
    }
    return element["heat_flow"] | {"assembly": rated}


def _element(element: Element, pointer: str, warnings: list[Json]) -> ElementResult:
    found = list[Json]()
    result = heat_flow.heat_flow(_as_heat_flow(element), pointer, found)
    if "u_value" in element:  # it has no layers or films to be warned of
        found = [
            each
            for each in found
            if not each["pointer"].startswith(f"{pointer}/assembly")
            and each["code"] != "requirement_mismatch"
        ]
    place = Message("building.in_element", name=element["name"])
    warnings += [within(each, place) for each in (*found, *_about_element(element, pointer))]
    area = (result["area"] or 0.0) * element["count"]
    described: ElementResult = {
        "name": element["name"],
        "type": element["type"],
        "area": area,
        "u_value": result["window"]["u_value"] if "window" in result else result["u_value"],
        "reduction_factor": element["reduction_factor"],
        "conductance": element["reduction_factor"] * (result["mean_u_value"] or 0.0) * area,
        "share": 0.0,
        "openings": result["openings"],
    }
    if compliance := element.get("compliance") or result.get("compliance"):
        described["compliance"] = compliance
    if "record" in element:
        described["calculation_id"] = element["record"]["id"]
    return described


def _about_element(element: Element, pointer: str) -> Iterator[Json]:
    given, kind, doubts = element["heat_flow"], element["type"], element.get("doubts", ())
    film = given["assembly"]["air_film"] if "assembly" in given else None
    is_loft = film and "loft" in film.get("id", "")
    is_sheltered = is_loft or given.keys() & {"ground", "unheated_space"}
    if element["reduction_factor"] not in (0, 1) and (is_sheltered or "beyond" in doubts):
        yield warning(Message("counted_twice.factor"), f"{pointer}/reduction_factor")
    if film and not envelope.fits_type(film, kind):
        yield warning(Message("unusual_air_film.type", film=named(film), type=kind), pointer)
    limit: Values = given.get("requirement", {})
    is_either = limit.get("place") == "ground_or_unheated"
    if limit.get("element", kind) not in (kind, _LIMITED_AS.get(kind)) and not is_either:
        message = Message("requirement_mismatch.type", element=limit["element"], type=kind)
        yield warning(message, f"{pointer}/requirement_id")
    elif not film and "ground" in given and limit.get("place") == "above_ground":
        yield warning(Message("requirement_mismatch.above_ground"), f"{pointer}/requirement_id")
    if "openings" in doubts and not given["openings"]:
        yield warning(Message("different_conditions.openings"), f"{pointer}/calculation_id")
    if "size" in doubts:
        yield warning(Message("different_conditions.size"), f"{pointer}/calculation_id")
    if "type" in doubts:
        yield warning(Message("unusual_air_film.of_record", type=kind), f"{pointer}/calculation_id")
    if "curves" in doubts:
        yield warning(Message("different_conditions.curves"), f"{pointer}/calculation_id")


def _about_building(inputs: BuildingInputs, pointer: str) -> Iterator[Json]:
    if inputs.get("bridge_surcharge") and inputs["junctions"]:
        yield warning(Message("counted_twice.bridges"), f"{pointer}/bridge_surcharge")
    if baseline := inputs.get("baseline"):
        pairs = zip(baseline["conditions"], conditions_of(inputs), strict=True)
        if any(a is not None and b is not None and not math.isclose(a, b) for a, b in pairs):
            yield warning(Message("different_conditions.baseline"), f"{pointer}/baseline_id")


def _opening_sum(element: Element, result: ElementResult, by_u: bool) -> float:
    """Return the area of all of an element's openings or, `by_u`, their ΣU·A."""
    each_one = (each["area"] * (each["u_value"] if by_u else 1) for each in result["openings"])
    return math.fsum(each_one) * element["count"]


def _losses(
    inputs: BuildingInputs, elements: list[ElementResult], others: dict[str, float]
) -> list[Loss]:
    sums = defaultdict[str, float](float, others)
    for element, result in zip(inputs["elements"], elements, strict=True):
        through_openings = element["reduction_factor"] * _opening_sum(element, result, by_u=True)
        sums[f"{element['type'].capitalize()}s"] += result["conductance"] - through_openings
        sums["Openings"] += through_openings
    whole = math.fsum(sums.values())
    ranked = sorted(sums.items(), key=lambda each: -each[1])
    return [{"name": n, "conductance": loss, "share": loss / whole} for n, loss in ranked if loss]


def _per_floor_area(result: BuildingResult, area: float) -> PerFloorArea:
    load, energy = result["heat_load"], result["energy_per_year"]
    return {
        "heat_loss_coefficient": result["heat_loss_coefficient"] / area,
        "heat_load": load and load / area,
        "energy_per_year": energy and energy / area,
    }


def _trade_off(inputs: BuildingInputs, elements: list[ElementResult]) -> TradeOff:
    limited = [
        (result["area"] - _opening_sum(element, result, by_u=False), result["compliance"])
        for element, result in zip(inputs["elements"], elements, strict=True)
        if "compliance" in result
    ]
    conductance = math.fsum(area * each["u_value"] for area, each in limited)
    limit = math.fsum(area * each["limit"] for area, each in limited)
    meets = verdict.meets(conductance, {"name": "", "u_value": limit})
    return {"conductance": conductance, "limit": limit, "meets": meets}


def _comparison(baseline: Baseline, after: BuildingResult) -> BuildingComparison:
    def less(first: float | None, second: float | None) -> float | None:
        return None if first is None or second is None else first - second

    before = baseline["totals"]
    return {
        "baseline_id": baseline["record"]["id"],
        "before": before,
        "ratio": after["heat_loss_coefficient"] / before["heat_loss_coefficient"],
        "heat_loss_change": after["heat_loss_coefficient"] - before["heat_loss_coefficient"],
        "heat_load_change": less(after["heat_load"], before["heat_load"]),
        "energy_saved_per_year": less(before["energy_per_year"], after["energy_per_year"]),
        "cost_saved_per_year": less(before["cost_per_year"], after["cost_per_year"]),
    }


def assemblies(inputs: BuildingInputs) -> list[ResolvedAssembly]:
    return [
        holder["assembly"]
        for element in inputs["elements"]
        for holder in (element["heat_flow"], *element["heat_flow"]["openings"])
        if "assembly" in holder
    ]


def other_materials(inputs: BuildingInputs) -> list[ResolvedMaterial]:
    return [m for each in inputs["elements"] for m in envelope.ground_materials(each["heat_flow"])]


def cost(inputs: BuildingInputs) -> int:
    return sum(_AN_ELEMENT + heat_flow.cost(_as_heat_flow(each)) for each in inputs["elements"])
