"""The inputs and the result of a year of moisture."""

from typing import Annotated, NotRequired, TypedDict

from wallflux.calculations.assembly.inputs import Air, ConductivityMode, ResolvedAssembly
from wallflux.calculations.assembly.moisture import Place
from wallflux.members import Label, Whole
from wallflux.units import COOLING, HUMIDITY, RATIO, TEMPERATURE, U_VALUE, WATER

_VERDICTS = {"none": "none", "dries": "dries each year", "accumulates": "builds up"}


class ClimateUsed(TypedDict):
    name: Annotated[str, Label("Climate")]
    id: NotRequired[str]
    source: NotRequired[str]


class Indoor(TypedDict, total=False):
    humidity_class: Annotated[Whole, Label("Humidity class")]
    temperature: Annotated[float, TEMPERATURE, Label("Room temperature")]
    humidity: Annotated[float, HUMIDITY, Label("Room humidity")]
    occupancy: Annotated[str, Label("Occupancy")]


class YearInputs(TypedDict):
    conductivity_mode: ConductivityMode
    subdivide: bool
    months: list[Air]
    climate: NotRequired[ClimateUsed]
    indoor: NotRequired[Indoor]
    sky_cooling: NotRequired[Annotated[float, COOLING, Label("Cooling by the night sky")]]


class CondensationInputs(YearInputs):
    assembly: ResolvedAssembly


class WetPlane(Place):
    accumulated: Annotated[float, WATER]


class _Conditions(TypedDict, total=False):
    outside_temperature: Annotated[float, TEMPERATURE, "Before any sky cooling."]
    outside_humidity: Annotated[float, HUMIDITY]
    inside_temperature: Annotated[float, TEMPERATURE]
    inside_humidity: Annotated[float, HUMIDITY]


class MonthResult(_Conditions):
    month: Annotated[Whole, "From 1 for January."]
    u_value: Annotated[float, U_VALUE, Label("U-value")]
    accumulated: Annotated[float, WATER, Label("Water"), "Held at the month's end."]
    temperatures: Annotated[list[float], TEMPERATURE, "At each layer face, outside surface first."]
    planes: list[WetPlane]


class Mould(TypedDict):
    risk: Annotated[
        bool, Label("Mould risk", "Mould risk"), "The inside surface is over 80 % in some month."
    ]
    factor: Annotated[
        float, RATIO, Label("Temperature factor", digits=3), "With an inside film of 0.25 m²·K/W."
    ]
    required_factor: Annotated[
        float | None, RATIO, "In the critical month. Null if none is heated."
    ]
    critical_month: Annotated[Whole | None, "From 1 for January."]


class CondensationResult(TypedDict):
    verdict: Annotated[
        str,
        Label("Condensation", "Condensation", words=_VERDICTS.get),
        "none, dries or accumulates.",
    ]
    peak: Annotated[float, WATER, Label("Most water held", "Most water held", digits=3)]
    first_month: Annotated[Whole | None, "In which the count starts, from 1 for January."]
    months: Annotated[list[MonthResult], "From January."]
    mould: Annotated[Mould, Label("Mould")]
    note: Annotated[str, "What the method leaves out."]
    estimated: NotRequired[Annotated[bool, Label("With an estimated k(T)")]]
