"""The inputs and the result of a heat-flow calculation."""

from typing import Annotated, NotRequired, TypedDict

from wallflux.calculations.assembly.inputs import Air, ConductivityMode, ResolvedAssembly
from wallflux.calculations.assembly.moisture import Place
from wallflux.calculations.heat_flow.envelope_members import (
    Compliance,
    CorrectionsResult,
    DynamicResult,
    GroundResult,
    LinearJunction,
    ResolvedFrame,
    ResolvedGround,
    ResolvedRequirement,
    WindowResult,
)
from wallflux.members import Label, Whole
from wallflux.units import (
    AREA,
    CONDENSATION_RATE,
    CONDUCTIVITY,
    HEAT_FLOW,
    HEAT_FLUX,
    HUMIDITY,
    PRESSURE,
    RATIO,
    RESISTANCE,
    TEMPERATURE,
    THICKNESS,
    U_VALUE,
)


class Opening(TypedDict):
    name: NotRequired[str]
    count: int
    area: float  # of one
    u_value: NotRequired[float]
    assembly: NotRequired[ResolvedAssembly]
    frame: NotRequired[ResolvedFrame]


class HeatFlowInputs(Air):
    assembly: ResolvedAssembly
    conductivity_mode: ConductivityMode
    area: Annotated[float | None, AREA, Label("Area, openings included")]
    openings: list[Opening]
    subdivide: NotRequired[bool]
    ground: NotRequired[ResolvedGround]
    frame: NotRequired[ResolvedFrame]
    junctions: NotRequired[list[LinearJunction]]
    dynamic: NotRequired[bool]
    requirement: NotRequired[ResolvedRequirement]


class FilmsUsed(TypedDict):
    outside_resistance: Annotated[float, RESISTANCE]
    inside_resistance: Annotated[float, RESISTANCE]


class LayerResult(TypedDict):
    name: str
    thickness: Annotated[float | None, THICKNESS, Label("Thickness")]
    conductivity: Annotated[
        float | None, CONDUCTIVITY, Label("k"), "The effective value between its faces."
    ]
    resistance: Annotated[float, RESISTANCE, Label("R"), "On the unbridged path."]
    resistance_bridged: NotRequired[
        Annotated[float, RESISTANCE, Label("R, bridged"), "Side by side with its bridges."]
    ]
    ventilated: NotRequired[Annotated[bool, "It is left out: outside air reaches behind it."]]


class OpeningResult(TypedDict):
    name: str | None
    count: Whole
    area: Annotated[float, AREA, Label("Area"), "Of all of them together."]
    u_value: Annotated[float, U_VALUE, Label("U-value")]
    heat_flux: Annotated[float, HEAT_FLUX]
    heat_flow: Annotated[float, HEAT_FLOW, Label("Heat flow"), "Through all of them together."]


class CondensingPlane(Place):
    rate: Annotated[float, CONDENSATION_RATE]


class ProfilePoint(Place):
    vapour_pressure: Annotated[float, PRESSURE]
    saturation_pressure: Annotated[float, PRESSURE]


class Moisture(TypedDict):
    dew_point: Annotated[float, TEMPERATURE, Label("Dew point of the inside air")]
    surface_humidity: Annotated[
        float,
        HUMIDITY,
        Label("Humidity at the inside surface", digits=3, words=lambda rh: "wet" * (rh > 100)),
        "Over 100, the surface is wet.",
    ]
    condensation_rate: Annotated[
        float, CONDENSATION_RATE, Label("Condensation within the layers", digits=3)
    ]
    planes: list[CondensingPlane]
    profile: list[ProfilePoint]
    note: Annotated[str, "What the method leaves out."]


class NumericalResult(TypedDict):
    """The true U of the model lies between the bounds, and u_value is their mean."""

    u_value_low: Annotated[float, U_VALUE, Label("U-value, at least")]
    u_value_high: Annotated[float, U_VALUE, Label("U-value, at most")]
    coldest_inside_surface: Annotated[float, TEMPERATURE, Label("Coldest inside surface")]
    temperature_factor: Annotated[
        float, RATIO, Label("Temperature factor", digits=3), "With an inside film of 0.25 m²·K/W."
    ]
    cells: Annotated[Whole, Label("Cells")]


class HeatFlowResult(TypedDict):
    u_value: Annotated[float, U_VALUE, Label("U-value"), "With films, corrections and the ground."]
    resistance_total: Annotated[float, RESISTANCE, Label("Resistance, with films", "R with films")]
    resistance_without_films: Annotated[
        float, RESISTANCE, Label("Resistance, without films", "R without films")
    ]
    resistance_upper: Annotated[
        float | None, RESISTANCE, Label("Resistance, upper bound"), "If bridged: parallel paths."
    ]
    resistance_lower: Annotated[
        float | None, RESISTANCE, Label("Resistance, lower bound"), "If bridged: isothermal planes."
    ]
    thickness: Annotated[float, THICKNESS, Label("Thickness"), "Of the layers that have one."]
    heat_flux: Annotated[float, HEAT_FLUX, Label("Heat flux", "Heat flux"), "Positive outwards."]
    area: Annotated[float | None, AREA, Label("Area"), "Of the whole element."]
    mean_u_value: Annotated[
        float | None,
        U_VALUE,
        Label("Mean U-value over that area"),
        "With openings, frame, junctions.",
    ]
    heat_flow: Annotated[
        float | None, HEAT_FLOW, Label("Heat flow", "Heat flow"), "Through the whole element."
    ]
    air_film: FilmsUsed
    temperatures: Annotated[list[float], TEMPERATURE, "At each layer face, outside surface first."]
    layers: list[LayerResult]
    openings: list[OpeningResult]
    compliance: NotRequired[Annotated[Compliance, Label("Requirement")]]
    numerical: NotRequired[Annotated[NumericalResult, Label("Numerical solution")]]
    corrections: NotRequired[Annotated[CorrectionsResult, Label("Corrections to U")]]
    ground: NotRequired[Annotated[GroundResult, Label("The ground")]]
    window: NotRequired[Annotated[WindowResult, Label("Window"), "With a frame."]]
    dynamic: NotRequired[Annotated[DynamicResult, Label("Summer")]]
    moisture: Annotated[Moisture | None, Label("Moisture"), "If humidities were given."]
