"""The inputs and the result of a comparison."""

from typing import Annotated, Final, NotRequired, TypedDict

from wallflux import units
from wallflux.calculations.heat_flow.members import HeatFlowInputs, HeatFlowResult
from wallflux.calculations.heating.members import Heating
from wallflux.members import Label, Values

SIDES: Final = ("baseline", "alternative")


class FloorSpace(TypedDict):
    length: Annotated[float, units.LENGTH, Label("Floor length", digits=6)]
    width: Annotated[float, units.LENGTH, Label("Floor width", digits=6)]
    rent_per_m2_per_month: NotRequired[
        Annotated[float, units.PER_AREA, Label("Rent a month", digits=6)]
    ]


class Names(TypedDict):
    """Each design's label, or else its assembly's name."""

    baseline: NotRequired[str]
    alternative: NotRequired[str]


class CompareInputs(TypedDict):
    baseline: HeatFlowInputs
    alternative: HeatFlowInputs
    floor_space: NotRequired[FloorSpace]
    heating: NotRequired[Heating]
    names: NotRequired[Names]


class Comparison(TypedDict):
    """Changes are the alternative minus the baseline."""

    ratio: Annotated[
        float | None,
        units.RATIO,
        Label("Ratio to the baseline", "Heat flow ratio"),
        "Of heat flows, or else of fluxes.",
    ]
    heat_flux_change: Annotated[float | None, units.HEAT_FLUX, Label("Change in heat flux")]
    heat_flow_change: Annotated[float | None, units.HEAT_FLOW, Label("Change in heat flow")]
    thickness_change: Annotated[
        float, units.THICKNESS, Label("Change in thickness", "Thickness change")
    ]
    floor_area_lost: Annotated[
        float | None,
        units.AREA,
        Label("Floor area lost"),
        "The thickness change times the perimeter.",
    ]
    rent_lost_per_year: Annotated[float | None, units.MONEY, Label("Rent lost a year")]
    energy_saved_per_year: Annotated[
        float | None, units.ENERGY, Label("Energy saved a year", "Energy saved a year"), "Bought."
    ]
    cost_saved_per_year: Annotated[
        float | None, units.MONEY, Label("Cost saved a year", "Cost saved a year")
    ]


class CompareResult(TypedDict):
    baseline: HeatFlowResult
    alternative: HeatFlowResult
    comparison: Annotated[Comparison, Label("Comparison")]
    names: NotRequired[Names]


def name_of(holder: Values, side: str) -> str:
    """Return what to call a design of these inputs or this result."""
    names: dict[str, str] = holder.get("names", {})
    if side not in names:
        return side.capitalize()
    return names[side] + f" ({side})" * (names.get("baseline") == names.get("alternative"))
