"""An assembly as a record holds it: in SI, with every reference replaced by what it named.

Stored records have these shapes for ever, so a member that is added must be optional.
"""

from collections.abc import Iterator
from typing import Annotated, Literal, NotRequired, TypedDict

from wallflux.members import Label, Whole
from wallflux.physics.elements import BridgingMethod, Direction, Gas
from wallflux.units import CONDUCTIVITY, HUMIDITY, TEMPERATURE

ConductivityMode = Literal["curve", "design", "estimated"]


class Temperatures(TypedDict):
    outside_temperature: Annotated[float, TEMPERATURE, Label("Outside temperature")]
    inside_temperature: Annotated[float, TEMPERATURE, Label("Inside temperature")]


class Air(Temperatures, total=False):
    outside_humidity: Annotated[float, HUMIDITY, Label("Outside humidity")]
    inside_humidity: Annotated[float, HUMIDITY, Label("Inside humidity")]


class Identity(TypedDict, total=False):
    """What a thing from the catalogue has, and one written inline lacks."""

    id: str
    revision: int
    retired: bool


class StoredCurvePoint(TypedDict):
    temperature: Annotated[float, TEMPERATURE]
    conductivity: Annotated[float, CONDUCTIVITY]


class Credit(TypedDict):
    figure: str
    source: str
    source_seen_through: NotRequired[str]
    basis: NotRequired[str]
    material_id: NotRequired[Annotated[str, "The base that the figure is taken from."]]
    revision: NotRequired[Annotated[Whole, "Of that base."]]


class Estimate(Identity):
    """A base's curve, scaled to the design value of a material that has none."""

    source: str
    conductivity_curve: list[StoredCurvePoint]


class ResolvedMaterial(Identity, total=False):
    name: str
    category: str
    conductivity: float
    conductivity_curve: list[StoredCurvePoint]
    density: float
    specific_heat: float
    vapour_resistance_factor: float
    vapour_thickness: float
    nominal_thickness: float
    basis: str
    source: str
    source_seen_through: str
    vapour_source: str
    vapour_source_seen_through: str
    vapour_basis: str
    specific_heat_source: str
    note: str
    base_material_id: str
    bases: list[Identity]  # the nearest first, as far as the last that lent a figure
    credits: list[Credit]
    estimate: Estimate  # only in a record that uses it, for its result or for a warning


class Filled(TypedDict, total=False):
    name: str
    material: ResolvedMaterial
    resistance: float


class Profile(TypedDict):
    flange: float
    gauge: float
    lip: float


class ResolvedBridge(Filled):
    fraction: float
    width: NotRequired[float]
    spacing: NotRequired[float]
    profile: NotRequired[Profile]


class ResolvedCavity(TypedDict, total=False):
    outside_emissivity: float
    inside_emissivity: float
    vent_area: float
    gas: Gas
    fill: float


class ResolvedFasteners(TypedDict):
    per_m2: float
    point_transmittance: NotRequired[float]
    cross_section: NotRequired[float]
    penetration: NotRequired[float]
    material: NotRequired[ResolvedMaterial]


class Rain(TypedDict):
    precipitation: float
    drainage_factor: float


class ResolvedTaper(TypedDict):
    rise: float
    shape: str
    middle_rise: NotRequired[float]


class ResolvedLayer(Filled, total=False):
    thickness: float
    vapour_thickness: float
    cavity: ResolvedCavity
    bridges: list[ResolvedBridge]
    bridge_group: str
    fasteners: ResolvedFasteners
    air_voids: int
    rain: Rain
    taper: ResolvedTaper
    pitch: float


class ResolvedFilm(Identity):
    name: NotRequired[str]
    outside_resistance: float
    inside_resistance: float
    direction: Direction
    source: NotRequired[str]
    equivalent_material: NotRequired[ResolvedMaterial]


class ResolvedAssembly(Identity):
    name: str | None
    layers: list[ResolvedLayer]
    air_film: ResolvedFilm
    bridging_method: BridgingMethod
    u_surcharge: NotRequired[float]
    method_revision: NotRequired[int]  # 2, if numerical: its mould factor counts the corrections


def followed_curve(material: ResolvedMaterial, mode: str) -> ResolvedMaterial | Estimate | None:
    """Return what holds the curve that the material follows, or None if its k is constant."""
    if mode != "design" and "conductivity_curve" in material:
        return material
    return material.get("estimate") if mode == "estimated" else None


def parts_of(assembly: ResolvedAssembly) -> Iterator[Filled]:
    for layer in assembly["layers"]:
        yield layer
        yield from layer.get("bridges", ())


def materials_of(assembly: ResolvedAssembly) -> list[ResolvedMaterial]:
    materials = [part["material"] for part in parts_of(assembly) if "material" in part]
    for layer in assembly["layers"]:
        if "fasteners" in layer and "material" in layer["fasteners"]:
            materials.append(layer["fasteners"]["material"])
    if "equivalent_material" in assembly["air_film"]:
        materials.append(assembly["air_film"]["equivalent_material"])
    return materials
