"""The checks that a request may add: moisture at one condition, and the summer figures."""

import math
from dataclasses import asdict
from typing import cast

from wallflux.calculations.assembly import moisture, support
from wallflux.calculations.assembly.to_physics import LocatedAssembly, build
from wallflux.calculations.heat_flow.members import DynamicResult, HeatFlowInputs, Moisture
from wallflux.errors import Fault, Json, all_invalid, warning
from wallflux.messages import Message
from wallflux.physics import Assembly, SteadyState, glaser
from wallflux.physics.conduction import resistance_between
from wallflux.physics.layered import conductors_of
from wallflux.physics.mould import CRITICAL_HUMIDITY
from wallflux.physics.periodic import Slice, daily_response
from wallflux.physics.shapes import plan_share
from wallflux.physics.vapour import dew_point, saturation_pressure
from wallflux.units import CONDENSATION_RATE, HUMIDITY


def moisture_check(
    located: LocatedAssembly,
    built: Assembly,
    state: SteadyState,
    inputs: HeatFlowInputs,
    pointer: str,
    warnings: list[Json],
) -> Moisture:
    moisture.MOISTURE.require(located, inputs, pointer)
    path = moisture.vapour_path(located, built, inputs["subdivide"], warnings)
    found = path.nodes(state)
    points = path.ceiling(found, inputs)
    rates = glaser.rates(points)
    total, inside = math.fsum(rates.values()), moisture.inside_pressure(inputs)
    warnings += moisture.about_air(inputs, state, pointer)
    if rates:
        wettest = points[max(rates, key=rates.__getitem__)].node
        rate, place = CONDENSATION_RATE.of(total), moisture.where(located, wettest)
        message = Message("interstitial_condensation.now", rate=rate, **place)
        if "year" in inputs:
            message = Message("interstitial_condensation.beside_year", rate=rate, **place)
        warnings.append(warning(message, located.pointer(wettest.layer)))
    factor, outside = moisture.mould_factor(located, state), inputs["outside_temperature"]
    surface = outside + factor * (inputs["inside_temperature"] - outside)
    humidity = 100 * inside / saturation_pressure(surface)
    if risk := humidity > 100 * CRITICAL_HUMIDITY + 1e-9:
        message = Message("mould_risk.now", humidity=HUMIDITY.of(min(humidity, 100)))
        warnings.append(warning(message, located.pointer()))
    return {
        "dew_point": dew_point(inside),
        "surface_humidity": 100 * inside / saturation_pressure(state.coldest_inside_surface),
        "condensation_rate": total,
        "planes": [{**path.place(points[at].node), "rate": rate} for at, rate in rates.items()],
        "profile": [
            {
                **path.place(node),
                "vapour_pressure": p,
                "saturation_pressure": saturation_pressure(node.temperature),
            }
            for node, p in zip(found, glaser.pressures(points, found), strict=True)
        ],
        "mould": {"factor": factor, "surface_humidity": humidity, "risk": risk},
        "note": moisture.METHOD_NOTE,
    }


_REQUEST = support.ELEMENT | support.MOIST_AIR | support.SIZING | support.named("dynamic vary year")
SUMMER = support.Support("The summer figures", _REQUEST, support.SHAPED_LAYER, support.CORRECTED)


def summer(located: LocatedAssembly) -> DynamicResult:
    slices, mass = summer_slices(located)
    return cast(DynamicResult, asdict(daily_response(slices)) | {"mass": mass})


def summer_slices(located: LocatedAssembly) -> tuple[list[Slice], float]:
    """Return the films and the layers inside any vents, and the mass of those layers."""
    built = build(located.assembly, "design")
    first = located.first_counted(built, "summer")
    slices = [Slice(built.films.inside if first else built.films.outside)]
    masses, faults = [], []
    for index, conductor in enumerate(conductors_of(built.layers[first:], built.films), first):
        layer, capacity = located.assembly["layers"][index], 0.0
        material = layer.get("material", {})
        if "conductivity" in material and layer["thickness"]:
            if missing := [name for name in ("density", "specific_heat") if name not in material]:
                message = Message(
                    "no_mass_data", layer=located.layer(index), missing=" and no ".join(missing)
                )
                faults.append(Fault(located.pointer(index), message))
                continue
            masses.append(
                material["density"] * layer["thickness"] / plan_share(built.layers[index])
            )
            capacity = masses[-1] * material["specific_heat"]
        slices.append(Slice(resistance_between(conductor, 0, 0), capacity))
    if faults:
        raise all_invalid(faults, "no_mass_data")
    return [*slices, Slice(built.films.inside)], math.fsum(masses)
