"""A year of interstitial condensation and drying, with the mould check."""

import math
from calendar import month_name
from collections.abc import Iterator

from wallflux.calculations.assembly import moisture
from wallflux.calculations.assembly.estimates import any_estimated
from wallflux.calculations.assembly.inputs import Air, materials_of
from wallflux.calculations.assembly.to_physics import LocatedAssembly, build
from wallflux.calculations.assembly.warnings import about_assembly, about_state, distinct
from wallflux.calculations.budgets import steady_cost
from wallflux.calculations.condensation.members import (
    CondensationInputs,
    CondensationResult,
    Mould,
    YearInputs,
)
from wallflux.errors import Json, warning, within
from wallflux.messages import Message
from wallflux.physics import SteadyState
from wallflux.physics.moisture_year import water_by_month
from wallflux.physics.mould import lowest_safe_surface
from wallflux.units import COOLING, TEMPERATURE, WATER

SKY_COOLING, _COOLED_BY = 2.0, 3.0  # K


def condensation(
    inputs: CondensationInputs, pointer: str, warnings: list[Json]
) -> CondensationResult:
    located = LocatedAssembly(inputs["assembly"], f"{pointer}/assembly")
    warnings += about_assembly(located)
    return through_year(located, inputs, pointer, warnings)


def through_year(
    located: LocatedAssembly, inputs: YearInputs, pointer: str, warnings: list[Json]
) -> CondensationResult:
    moisture.MOISTURE.require(located, inputs, pointer)
    months = inputs["months"]
    built = build(located.assembly, inputs["conductivity_mode"])
    states = [
        located.state(built, m["outside_temperature"], m["inside_temperature"]) for m in months
    ]
    cooled = states  # for the layers alone: the mould check keeps the air's temperature
    if cooling := inputs.get("sky_cooling"):
        cooled = [
            located.state(built, m["outside_temperature"] - cooling, m["inside_temperature"])
            for m in months
        ]
    path = moisture.vapour_path(located, built, inputs["subdivide"], warnings)
    ceilings = [
        path.ceiling(path.nodes(state), month) for state, month in zip(cooled, months, strict=True)
    ]
    start, held = water_by_month(ceilings)
    totals = [math.fsum(water.values()) for water in held]
    peak = max(totals)
    verdict = "accumulates" if held[start - 1] else "dries" if peak else "none"
    mould = _mould(months, [moisture.mould_factor(located, state) for state in states])

    warnings += distinct(each for state in cooled for each in about_state(located, built, state))
    warnings += _about_conditions(located, inputs, states, pointer)
    if peak:
        worst = totals.index(peak)
        wettest = ceilings[worst][max(held[worst], key=held[worst].__getitem__)].node
        said = {"peak": WATER.of(peak), **moisture.where(located, wettest)}
        message = Message("interstitial_condensation.accumulates", **said)
        if verdict == "dries":
            message = Message("interstitial_condensation.dries", **said)
        warnings.append(warning(message, located.pointer(wettest.layer)))
    if mould["risk"]:
        warnings.append(warning(Message("mould_risk.year"), located.pointer()))
    result: CondensationResult = {
        "verdict": verdict,
        "peak": peak,
        "first_month": start + 1 if peak else None,
        "months": [
            {
                "month": index + 1,
                "outside_temperature": months[index]["outside_temperature"],
                "outside_humidity": months[index]["outside_humidity"],
                "inside_temperature": months[index]["inside_temperature"],
                "inside_humidity": months[index]["inside_humidity"],
                "accumulated": totals[index],
                "u_value": 1 / cooled[index].resistances.total,
                "temperatures": cooled[index].temperatures,
                "planes": [
                    {**path.place(points[at].node), "accumulated": kg}
                    for at, kg in held[index].items()
                ],
            }
            for index, points in enumerate(ceilings)
        ],
        "mould": mould,
        "note": moisture.METHOD_NOTE,
    }
    if any_estimated(materials_of(located.assembly), inputs["conductivity_mode"]):
        result["estimated"] = True
    return result


def _about_conditions(
    located: LocatedAssembly, inputs: YearInputs, states: list[SteadyState], pointer: str
) -> Iterator[Json]:
    if "sky_cooling" not in inputs and located.assembly["air_film"]["direction"] == "up":
        message = Message("roof_without_sky_cooling", usual=COOLING.of(SKY_COOLING))
        yield warning(message, f"{pointer}/months")
    indoor = inputs.get("indoor", {})
    warmest = max(month["outside_temperature"] for month in inputs["months"])
    if "humidity_class" in indoor and warmest - indoor["temperature"] > _COOLED_BY:
        asked, used = TEMPERATURE.of(indoor["temperature"]), TEMPERATURE.of(warmest)
        yield warning(Message("room_is_cooled", asked=asked, used=used), f"{pointer}/indoor")
    implausible_at = set[str]()  # one such warning is enough for a climate's twelve months
    for index, month in enumerate(inputs["months"]):
        for found in moisture.about_air(month, states[index], f"{pointer}/months/{index}"):
            each = within(found, Message("in_month", month=month_name[index + 1]))
            if "climate" in inputs:  # the request has no months
                weather = "climate_id" if "id" in inputs["climate"] else "climate"
                member = "indoor" if "/inside_" in each["pointer"] else weather
                each["pointer"] = f"{pointer}/{member}"
            if each["code"] == "implausible_value":
                if each["pointer"] in implausible_at:
                    continue
                implausible_at.add(each["pointer"])
            yield each


def _mould(months: list[Air], factors: list[float]) -> Mould:
    required, risk = {}, False
    for index, month in enumerate(months):
        outside = month["outside_temperature"]
        span = month["inside_temperature"] - outside
        needed = lowest_safe_surface(moisture.inside_pressure(month)) - outside
        risk = risk or factors[index] * span < needed - 1e-9
        if span > 1e-6:  # only in a heated month does a better factor help
            required[index] = needed / span
    critical = max(required, key=required.__getitem__, default=None)
    return {
        "factor": factors[critical or 0],
        "required_factor": None if critical is None else required[critical],
        "critical_month": None if critical is None else critical + 1,
        "risk": risk,
    }


def states_in(year: YearInputs) -> int:
    return 24 if year.get("sky_cooling") else 12


def cost(inputs: CondensationInputs) -> int:
    return states_in(inputs) * steady_cost(inputs["assembly"])
