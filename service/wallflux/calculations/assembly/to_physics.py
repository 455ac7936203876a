"""From a resolved assembly to the physics library's elements, and from its errors back."""

import math
from dataclasses import dataclass
from functools import lru_cache

from wallflux import physics
from wallflux.calculations.assembly.inputs import (
    ConductivityMode,
    Filled,
    ResolvedAssembly,
    ResolvedBridge,
    ResolvedFasteners,
    ResolvedLayer,
    ResolvedMaterial,
    ResolvedTaper,
    followed_curve,
)
from wallflux.catalogue import inch_pound
from wallflux.catalogue.schemas import curve_of
from wallflux.errors import Json, Refusal, invalid
from wallflux.messages import Message, message_in
from wallflux.physics.cavities import ventilation_cases
from wallflux.physics.elements import Conductor
from wallflux.physics.ground import Beyond

_ONLY_A_FILL = frozenset({"name", "material", "cavity", "thickness"})


@dataclass(frozen=True, slots=True)
class LocatedAssembly:
    """A resolved assembly and where the request has it: `at` ends in the member's name."""

    assembly: ResolvedAssembly
    at: str

    def pointer(self, layer: int | None = None, rest: str = "") -> str:
        if "id" in self.assembly:  # a saved assembly's layers are not in the request
            return f"{self.at}_id"
        return self.at + ("" if layer is None else f"/layers/{layer}") + rest

    def layer(self, index: int) -> Json:
        """Return a layer as a value of a message."""
        name, in_ip = (layer_name(self.assembly["layers"][index], each) for each in ("si", "ip"))
        return {"layer": index, "name": name} | ({"name_ip": in_ip} if in_ip != name else {})

    def refusal(self, error: physics.PhysicsError) -> Refusal:
        message = message_in(error)
        if error.layer is not None:
            message = message.within(Message("in_layer", layer=self.layer(error.layer)))
        return invalid(self.pointer(error.layer), message)

    def first_counted(self, built: physics.Assembly, check: str) -> int:
        """Return the first layer inside any vents, for a check that has no rule for slight ones."""
        (_, first), *others = ventilation_cases(built.layers)
        if others:
            message = Message("slightly_ventilated", layer=self.layer(first - 1), check=check)
            raise invalid(self.pointer(first - 1), message)
        return first

    def state(
        self, built: physics.Assembly, outside: float, inside: float, ground: Beyond | None = None
    ) -> physics.SteadyState:
        try:
            return physics.steady_state(built, outside, inside, ground)
        except physics.PhysicsError as error:
            raise self.refusal(error) from None


def layer_name(layer: ResolvedLayer, system: str = "si") -> str:
    plain = (
        "Air cavity" if "cavity" in layer else "Resistance" if "resistance" in layer else "Material"
    )
    if gas := layer.get("cavity", {}).get("gas"):
        plain = f"{gas.capitalize()} gap"
    return part_name(layer, plain, system)


def part_name(part: Filled, otherwise: str, system: str) -> str:
    return part.get("name") or material_name(part.get("material", {}), system) or otherwise


def material_name(material: ResolvedMaterial, system: str) -> str:
    """A name that was typed in a request stays as it is: it may be how a product is ordered."""
    is_converted = system == "ip" and "id" in material and "name" in material
    return inch_pound.name_of(material) if is_converted else material.get("name", "")


def lacks_thickness(layer: ResolvedLayer) -> bool:
    """Return whether it is a known resistance whose thickness was not given."""
    return bool(layer.get("resistance")) and "thickness" not in layer


def is_corrected(layer: ResolvedLayer) -> bool:
    return not layer.keys().isdisjoint(("fasteners", "air_voids", "rain"))


def total_thickness(assembly: ResolvedAssembly) -> float:
    return math.fsum([layer.get("thickness", 0.0) for layer in assembly["layers"]])


def with_layer(assembly: ResolvedAssembly, index: int, changes: ResolvedLayer) -> ResolvedAssembly:
    layers = assembly["layers"].copy()
    layers[index] = layers[index] | changes
    return assembly | {"layers": layers}


def build(assembly: ResolvedAssembly, mode: ConductivityMode) -> physics.Assembly:
    film = assembly["air_film"]
    return physics.Assembly(
        tuple([build_layer(layer, mode) for layer in assembly["layers"]]),
        physics.Films(film["outside_resistance"], film["inside_resistance"], film["direction"]),
        assembly["bridging_method"],
        assembly.get("u_surcharge", 0.0),
    )


def build_layer(layer: ResolvedLayer, mode: ConductivityMode) -> physics.Layer:
    thickness = layer.get("thickness", 0.0)
    cavity, material = layer.get("cavity"), layer.get("material", {})
    is_plain = "conductivity" in material and layer.keys() <= _ONLY_A_FILL
    if is_plain and not followed_curve(material, mode):
        return _plain_layer(thickness, material["conductivity"])
    fill = (
        _conductor(layer, thickness, mode)
        if cavity is None
        else physics.Cavity(thickness, **cavity)
    )
    if layer.keys() <= _ONLY_A_FILL:
        return physics.Layer(fill)
    bridges, rain = layer.get("bridges", ()), layer.get("rain")
    return physics.Layer(
        fill,
        tuple([_bridge(each, thickness, mode) for each in bridges]),
        layer.get("bridge_group"),
        _fasteners(layer["fasteners"]) if "fasteners" in layer else None,
        layer.get("air_voids", 0),
        rain["precipitation"] * rain["drainage_factor"] if rain else 0.0,
        thickness,
        _taper(layer["taper"], layer["material"]["conductivity"]) if "taper" in layer else None,
        layer.get("pitch", 0.0),
    )


@lru_cache(maxsize=1000)
def _plain_layer(thickness: float, conductivity: float) -> physics.Layer:
    """Most layers recur from one design to the next, and need checking only once."""
    return physics.Layer(physics.Solid(thickness, conductivity))


def _taper(given: ResolvedTaper, conductivity: float) -> physics.Taper:
    middle = given.get("middle_rise", 0.0) / conductivity if given["shape"] == "triangle" else None
    return physics.Taper(given["rise"] / conductivity, middle)


def _bridge(given: ResolvedBridge, thickness: float, mode: ConductivityMode) -> physics.Bridge:
    profile = physics.Channel(**given["profile"]) if "profile" in given else None
    return physics.Bridge(
        given["fraction"], _conductor(given, thickness, mode), given.get("spacing"), profile
    )


def _fasteners(given: ResolvedFasteners) -> physics.Fasteners:
    if "point_transmittance" in given:
        return physics.Fasteners(given["per_m2"], given["point_transmittance"])
    section, conductivity = given["cross_section"], given["material"]["conductivity"]
    return physics.Fasteners(given["per_m2"], None, section, conductivity, given.get("penetration"))


def _conductor(part: Filled, thickness: float, mode: ConductivityMode) -> Conductor:
    material = part.get("material")
    if material is None:
        return float(part["resistance"])
    if curved := followed_curve(material, mode):
        return physics.Solid(thickness, curve_of(curved))
    return physics.Solid(thickness, material["conductivity"]) if "conductivity" in material else 0.0


def check_variable(
    located: LocatedAssembly, index: int, thickness: bool, pointer: str, cavities: bool = False
) -> None:
    """Refuse to vary a layer whose resistance would not follow."""
    layer = located.assembly["layers"][index]
    if (
        "resistance" in layer
        or ("cavity" in layer and not cavities)
        or "vapour_thickness" in layer.get("material", ())
    ):
        raise invalid(pointer, Message("layer.not_solid", layer=located.layer(index)))
    if thickness and any("resistance" in bridge for bridge in layer.get("bridges", ())):
        raise invalid(pointer, Message("layer.fixed_bridge", layer=located.layer(index)))
