"""The path of vapour through an assembly, for one condition and for a year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, TypedDict

from wallflux import limits
from wallflux.calculations.assembly import support
from wallflux.calculations.assembly.inputs import Air, ResolvedAssembly, ResolvedLayer
from wallflux.calculations.assembly.to_physics import LocatedAssembly
from wallflux.calculations.assembly.warnings import is_insulation
from wallflux.errors import Fault, Json, all_invalid, invalid, over_limit, warning
from wallflux.members import Whole
from wallflux.messages import Message
from wallflux.physics import Assembly, PhysicsError, SteadyState, cavities, glaser
from wallflux.physics.budget import check_time
from wallflux.physics.shapes import plan_share
from wallflux.physics.slicing import SLICE_RESISTANCE, Node, nodes, slice_count
from wallflux.physics.vapour import saturation_pressure, vapour_pressure
from wallflux.units import HUMIDITY, RATIO, TEMPERATURE, THICKNESS

METHOD_NOTE = "Vapour diffusion only: the method ignores rain, capillary flow and air leakage."
EARTH_FILMS = ("iso6946-wall-earth", "iso6946-floor-earth")
_MASONRY, _LEAF, _SOLID_WALL = ("masonry", "stone", "concrete"), 0.09, 0.2  # m
_REQUEST = support.ELEMENT | support.MOIST_AIR | support.SIZING | support.named("dynamic")
_YEAR = support.named("year months climate indoor sky_cooling")
MOISTURE = support.Support(
    "The moisture check", _REQUEST | _YEAR, support.SHAPED_LAYER, support.CORRECTED
)


class Place(TypedDict):
    layer: Annotated[Whole, "The layer that it is in, or on whose inner face."]
    share: Annotated[float, RATIO, "Of the way through that layer, from 0 at its outer face to 1."]
    interface: Annotated[Whole | None, "Its index in temperatures, if it is a layer's face."]
    depth: Annotated[float, THICKNESS, "From the outside surface."]
    temperature: Annotated[float, TEMPERATURE]


@dataclass(frozen=True)
class VapourPath:
    """The unbridged layers that outside air does not bypass."""

    located: LocatedAssembly
    built: Assembly
    vapour_thicknesses: list[float]
    thickest_slice: float

    def nodes(self, state: SteadyState) -> list[Node]:
        check_time()
        return nodes(self.built, state, self.vapour_thicknesses, self.thickest_slice)

    def ceiling(self, found: list[Node], conditions: Air) -> list[glaser.Point]:
        try:
            return glaser.ceiling(found, outside_pressure(conditions), inside_pressure(conditions))
        except PhysicsError as error:
            raise self.located.refusal(error) from None

    def place(self, node: Node) -> Place:
        thicknesses = [layer.get("thickness", 0.0) for layer in self.located.assembly["layers"]]
        return {
            "layer": node.layer,
            "share": node.share,
            "interface": node.layer + int(node.share) if node.share in (0, 1) else None,
            "depth": math.fsum([*thicknesses[: node.layer], thicknesses[node.layer] * node.share]),
            "temperature": node.temperature,
        }


def outside_pressure(air: Air) -> float:
    return vapour_pressure(air["outside_temperature"], air["outside_humidity"])


def inside_pressure(air: Air) -> float:
    return vapour_pressure(air["inside_temperature"], air["inside_humidity"])


def vapour_path(
    located: LocatedAssembly, built: Assembly, subdivide: bool, warnings: list[Json]
) -> VapourPath:
    first = located.first_counted(built, "moisture")
    layers = located.assembly["layers"]
    found = [
        0.0 if index < first else _vapour_thickness(layer) for index, layer in enumerate(layers)
    ]
    if missing := [index for index, thickness in enumerate(found) if thickness is None]:
        raise all_invalid([_no_vapour_data(located, index) for index in missing], "no_vapour_data")
    thickest = SLICE_RESISTANCE if subdivide else math.inf
    if sum(slice_count(layer, thickest) for layer in built.layers[first:]) > limits.SLICES:
        raise over_limit(located.pointer(), Message("moisture.too_many_slices", most=limits.SLICES))
    if any(layer.bridges for layer in built.layers[first:]):
        message = Message("moisture_between_bridges.by_hand")
        if built.bridging_method == "numerical":
            message = Message("moisture_between_bridges.numerical")
        warnings.append(warning(message, located.pointer()))
    if located.assembly["air_film"].get("id") in EARTH_FILMS:
        raise invalid(located.pointer(None, "/air_film_id"), Message("moisture.against_the_ground"))
    if not built.films.inside:
        warnings.append(warning(Message("moisture_without_film"), located.pointer()))
    if (lining := _inside_insulation(located.assembly, first)) is not None:
        message = Message("inside_insulation", layer=located.layer(lining))
        warnings.append(warning(message, located.pointer(lining)))
    over_ceiling = [
        (sd or 0.0) * plan_share(each) for sd, each in zip(found, built.layers, strict=True)
    ]
    return VapourPath(located, built, over_ceiling, thickest)


def _inside_insulation(assembly: ResolvedAssembly, first: int) -> int | None:
    """Return the layer that insulates a solid wall from inside, if rain can reach that wall."""
    if first or assembly["air_film"]["direction"] != "horizontal":
        return None
    layers = assembly["layers"]
    lining = next((at for at, layer in enumerate(layers) if is_insulation(layer)), -1)
    walls = [at for at, layer in enumerate(layers) if _is_masonry(layer)]
    if not walls or walls[-1] > lining:
        return None
    # A cavity keeps rain from what is behind it, unless it is only a gap behind a thick wall.
    is_thick = sum(layers[at]["thickness"] for at in walls) >= _SOLID_WALL
    outer = layers[: walls[-1] if is_thick else lining]
    return None if any("cavity" in layer for layer in outer) else lining


def _is_masonry(layer: ResolvedLayer) -> bool:
    material = layer.get("material", {})
    is_unnamed_mineral = "category" not in material and 0.3 <= material.get("conductivity", 0) < 5
    is_mineral = material.get("category") in _MASONRY or is_unnamed_mineral
    return is_mineral and layer.get("thickness", 0.0) >= _LEAF


def mould_factor(located: LocatedAssembly, state: SteadyState) -> float:
    bay = state.resistances.numerical
    if bay and "method_revision" not in located.assembly:  # as release 0.2.0 stored it
        return bay.temperature_factor()
    return state.temperature_factor()


def _vapour_thickness(layer: ResolvedLayer) -> float | None:
    material, thickness = layer.get("material", {}), layer.get("thickness")
    if "cavity" in layer:
        return cavities.VAPOUR_THICKNESS
    if "vapour_resistance_factor" in material:
        return material["vapour_resistance_factor"] * layer["thickness"]
    known = material.get("vapour_thickness", layer.get("vapour_thickness"))
    return 0.0 if thickness == 0 else known  # solving can leave a layer no thickness


def _no_vapour_data(located: LocatedAssembly, index: int) -> Fault:
    pointer, layer = located.pointer(index), located.layer(index)
    if "material" in located.assembly["layers"][index]:
        return Fault(pointer, Message("no_vapour_data.solid", layer=layer))
    return Fault(pointer, Message("no_vapour_data.resistance", layer=layer))


def about_air(air: Air, state: SteadyState, pointer: str) -> Iterator[Json]:
    outer, inner = state.temperatures[state.first_layer], state.coldest_inside_surface
    for side, humidity, pressure, surface in (
        ("outside", air["outside_humidity"], outside_pressure(air), outer),
        ("inside", air["inside_humidity"], inside_pressure(air), inner),
    ):
        at = f"{pointer}/{side}_humidity"
        if humidity <= 1:
            yield warning(Message("implausible_value.humidity", humidity=HUMIDITY.of(humidity)), at)
        yield from wet_surface(pressure, side, surface, at)


def wet_surface(pressure: float, side: str, surface: float, pointer: str) -> Iterator[Json]:
    if pressure > saturation_pressure(surface) * (1 + 1e-12):
        yield warning(
            Message("surface_condensation", side=side, surface=TEMPERATURE.of(surface)), pointer
        )


def where(located: LocatedAssembly, node: Node) -> Json:
    """Return a wet place as values of a message."""
    place = "on the inner face of" if node.share == 1 else "within"
    return {"place": place, "layer": located.layer(node.layer)}
