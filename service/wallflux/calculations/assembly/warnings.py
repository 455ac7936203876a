"""Warnings about an assembly: unlikely figures, and results outside a method's range."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from wallflux.calculations.assembly.inputs import ResolvedLayer, ResolvedMaterial
from wallflux.calculations.assembly.to_physics import LocatedAssembly, lacks_thickness
from wallflux.catalogue.assembly_schemas import InlineAssemblySchema, LayerSchema
from wallflux.catalogue.credits import credit_of
from wallflux.catalogue.derived import once_if_cached
from wallflux.catalogue.plausibility import implausible
from wallflux.catalogue.search.thicknesses import range_in
from wallflux.errors import Json, warning
from wallflux.messages import Message, named
from wallflux.physics import Assembly, Cavity, Curve, Layer, Solid, SteadyState
from wallflux.physics.bridging import MOST_BOUND_RATIO
from wallflux.physics.cavities import MOST_TEMPERATURE_DROP, STILL
from wallflux.physics.conduction import resistance_between
from wallflux.physics.corrections import LEAST_FASTENER_CONDUCTIVITY
from wallflux.units import CONDUCTIVITY, COOLING, RESISTANCE, TEMPERATURE, THICKNESS

_THICK_LAYER, _THICK_MEMBRANE = 1.0, 0.01  # m
CURVE_MARGIN = 1e-9  # K; a face at a curve's very end is within it
_THICK_FILM, _INSULATING_RESISTANCE, _MOST_RESISTANCE = 1.0, 0.5, 12.5  # m²·K/W
_METAL, _INSULATION, _VACUUM_PANEL = 10.0, 0.1, 0.01  # W/(m·K)
_SLIVER = 0.01  # of the area, for a bridge that is no metal
_THICKNESS_TOLERANCE = 0.05  # of a nominal thickness
_ASSEMBLY, _LAYER = InlineAssemblySchema(), LayerSchema()


def distinct(warnings: Iterable[Json]) -> list[Json]:
    """Return the first warning of each code at each place."""
    first: dict[tuple[str, str], Json] = {}
    for each in warnings:
        first.setdefault((each["code"], each["pointer"]), each)
    return list(first.values())


def about_assembly(located: LocatedAssembly) -> Iterator[Json]:
    """Yield what can be said before anything is computed."""
    assembly, film = located.assembly, located.assembly["air_film"]
    if assembly.get("retired"):
        yield warning(Message("retired_assembly"), located.pointer())
    if film.get("retired") or "equivalent_material" in film:
        pointer = _film_pointer(located)
        if film.get("retired"):
            yield warning(Message("retired_air_film", id=named(film)), pointer)
        yield from about_material(film.get("equivalent_material", {}), pointer)
    if (most := max(film["outside_resistance"], film["inside_resistance"])) > _THICK_FILM:
        message = Message("implausible_value.film", resistance=RESISTANCE.of(most))
        yield warning(message, _film_pointer(located))
    if "u_surcharge" in assembly:
        for path, message in _ASSEMBLY.implausible(assembly | {"layers": []}):
            yield warning(message, located.pointer(None, path))
    if film.get("id") == "en673-rooflight":
        yield warning(Message("flat_glazing"), _film_pointer(located))
    for index, layer in enumerate(assembly["layers"]):
        yield from about_layer(located, index, layer)


def _film_pointer(located: LocatedAssembly) -> str:
    return located.pointer(
        None, "/air_film_id" if "id" in located.assembly["air_film"] else "/air_film"
    )


def about_layer(located: LocatedAssembly, index: int, layer: ResolvedLayer) -> Iterator[Json]:
    material, thickness = layer.get("material", {}), layer.get("thickness", 0.0)
    named = partial(located.layer, index)  # naming it is slow, and few layers have a warning
    yield from about_material(material, located.pointer(index), named)
    for path, message in _LAYER.implausible(layer):
        yield warning(
            message.within(Message("in_layer", layer=named())), located.pointer(index, path)
        )
    nominal = material.get("nominal_thickness")
    if nominal and thickness and abs(thickness / nominal - 1) > _THICKNESS_TOLERANCE:
        message = Message(
            "thickness_differs.nominal",
            layer=named(),
            thickness=THICKNESS.of(thickness),
            nominal=THICKNESS.of(nominal),
        )
        yield warning(message, located.pointer(index, "/thickness"))
    # Other names' ranges may be of grains, and a taper has many thicknesses.
    is_board = material.get("category") == "insulation" and thickness and "taper" not in layer
    if is_board and (sold := range_in(material.get("name", ""))) and not sold.holds(thickness):
        message = Message(
            "thickness_differs.range", layer=named(), thickness=THICKNESS.of(thickness)
        )
        yield warning(message, located.pointer(index, "/thickness"))
    if layer.get("pitch") and located.assembly["air_film"]["direction"] != "up":
        yield warning(
            Message("unusual_air_film.pitch", layer=named()), located.pointer(index, "/pitch")
        )
    if thickness > (_THICK_MEMBRANE if "vapour_thickness" in material else _THICK_LAYER):
        message = Message(
            "implausible_value.thickness", layer=named(), thickness=THICKNESS.of(thickness)
        )
        yield warning(message, located.pointer(index, "/thickness"))
    if (stated := layer.get("resistance", 0.0)) > 1 and 0 < thickness / stated < _VACUUM_PANEL:
        message = Message(
            "implausible_value.resistance",
            layer=named(),
            resistance=RESISTANCE.of(stated),
            thickness=THICKNESS.of(thickness),
            rating=stated,
        )
        yield warning(message, located.pointer(index, "/resistance"))
    elif stated > _MOST_RESISTANCE and not thickness:
        said = RESISTANCE.of(stated)
        message = Message("implausible_value.rating", layer=named(), resistance=said, rating=stated)
        yield warning(message, located.pointer(index, "/resistance"))
    categories = [material.get("category")]
    for number, bridge in enumerate(layer.get("bridges", ())):
        is_metal = bridge.get("material", {}).get("conductivity", _METAL) >= _METAL
        if not is_metal and bridge["fraction"] < _SLIVER:
            message = Message(
                "implausible_value.sliver", layer=named(), percent=bridge["fraction"] * 100
            )
            yield warning(message, located.pointer(index, f"/bridges/{number}"))
        categories.append(bridge.get("material", {}).get("category"))
        yield from about_material(
            bridge.get("material", {}), located.pointer(index, f"/bridges/{number}")
        )
    if "fasteners" in layer and "material" in layer["fasteners"]:
        yield from _about_fasteners(located, index, layer["fasteners"]["material"])
    if "rain" in layer and located.assembly["air_film"]["direction"] != "up":
        yield warning(
            Message("unusual_air_film.rain", layer=named()), located.pointer(index, "/rain")
        )
    if thickness > STILL and "gas" in categories:
        message = Message("still_air.layer", layer=named(), widest=THICKNESS.of(STILL))
        yield warning(message, located.pointer(index))


def _about_fasteners(
    located: LocatedAssembly, index: int, material: ResolvedMaterial
) -> Iterator[Json]:
    pointer, layers = located.pointer(index, "/fasteners"), located.assembly["layers"]
    yield from about_material(material, pointer)
    named, least = located.layer(index), CONDUCTIVITY.of(LEAST_FASTENER_CONDUCTIVITY)
    if material["conductivity"] < LEAST_FASTENER_CONDUCTIVITY:
        yield warning(
            Message("correction_without_effect.plastic", layer=named, least=least), pointer
        )
    elif _ends_in_metal(layers[:index][::-1]) and _ends_in_metal(layers[index + 1 :]):
        yield warning(Message("fasteners_outside_method", layer=named), pointer)


def _ends_in_metal(onwards: list[ResolvedLayer]) -> bool:
    """Return whether the first solid that is no insulation is a metal."""
    found = (layer.get("material", {}).get("conductivity", 0.0) for layer in onwards)
    return next((k for k in found if k >= _INSULATION), 0.0) >= _METAL


def is_insulation(layer: ResolvedLayer) -> bool:
    """A layer that a sweep leaves without a material is taken for one."""
    material = layer.get("material", {"conductivity": 0.0})
    if "cavity" in layer or "resistance" in layer:
        return layer.get("resistance", 0.0) >= _INSULATING_RESISTANCE
    may_be = material.get("category") not in ("masonry", "concrete", "wood", "board")
    return may_be and material.get("conductivity", _INSULATION) < _INSULATION


def about_material(
    material: ResolvedMaterial, pointer: str, layer: Callable[[], Json] | None = None
) -> Iterator[Json]:
    for message, names_layer in _material_messages(material):
        if layer and names_layer:
            message = message.within(Message("in_layer", layer=layer()))
        yield warning(message, pointer)


@once_if_cached
def _material_messages(material: ResolvedMaterial) -> list[tuple[Message, bool]]:
    """Return each with whether it needs its layer named, as it does not name the material."""
    found = []
    credit = credit_of(material, "conductivity") if "credits" in material else material
    if credit.get("basis") == "textbook":
        found.append((Message("textbook_value", name=material.get("name", "This material")), False))
    for each in (material, *material.get("bases", ())):
        if each.get("retired"):
            found.append((Message("retired_material.used", id=named(each)), False))
    return found + [(message, True) for _, message in implausible(material)]


def about_state(located: LocatedAssembly, built: Assembly, state: SteadyState) -> Iterator[Json]:
    """Yield where the solved state has left the data's or the method's range.

    A test that depends on a thickness must also be made in `sweep/columns.py`.
    """
    for index, layer in enumerate(built.layers[: state.first_layer]):
        by_section = layer.fasteners and layer.fasteners.point_transmittance is None
        if by_section or layer.air_voids or layer.rain:
            message = Message("correction_without_effect.ventilated", layer=located.layer(index))
            yield warning(message, located.pointer(index))
    numerical, by_hand = state.resistances.numerical, built.bridging_method != "numerical"
    if numerical and not numerical.converged:
        yield not_converged(numerical.low, numerical.high, located.pointer())
    for index in range(state.first_layer, len(built.layers)):
        layer = built.layers[index]
        cold, warm = sorted(state.temperatures[index : index + 2])
        for fill in layer.fills:
            if isinstance(fill, Solid) and isinstance(fill.conductivity, Curve):
                known = fill.conductivity.temperatures
                if fill.thickness and (
                    cold < known[0] - CURVE_MARGIN or warm > known[-1] + CURVE_MARGIN
                ):
                    whose = "its" if fill is layer.fill else "its bridge's"
                    message = Message(
                        "temperature_outside_curve.layer",
                        layer=located.layer(index),
                        whose=whose,
                        **beyond_curve(cold, warm, fill.conductivity),
                    )
                    yield warning(message, located.pointer(index))
        if _is_open_cavity(layer) and warm - cold > MOST_TEMPERATURE_DROP:
            drop, most = COOLING.of(warm - cold), COOLING.of(MOST_TEMPERATURE_DROP)
            message = Message(
                "cavity_outside_method", layer=located.layer(index), drop=drop, most=most
            )
            yield warning(message, located.pointer(index))
        if (
            by_hand
            and layer.bridges
            and _metal_crosses_insulation(layer, located.assembly["layers"][index])
        ):
            message = Message("bridging_outside_method.metal", layer=located.layer(index))
            yield warning(message, located.pointer(index))
    upper, lower = state.resistances.upper, state.resistances.lower
    if by_hand and upper and lower and upper > MOST_BOUND_RATIO * lower:
        message = Message(
            "bridging_outside_method.bounds", ratio=upper / lower, most=MOST_BOUND_RATIO
        )
        yield warning(message, located.pointer())


def beyond_curve(cold: float, warm: float, curve: Curve) -> Json:
    first, last = curve.temperatures[0], curve.temperatures[-1]
    ends = {"cold": cold, "warm": warm, "first": first, "last": last}
    return {name: TEMPERATURE.of(value) for name, value in ends.items()}


def not_converged(low: float, high: float, pointer: str) -> Json:
    return warning(Message("not_converged", gap=(high / low - 1) * 100), pointer)


def _is_open_cavity(layer: Layer) -> bool:
    return isinstance(layer.fill, Cavity) and not layer.fill.gas


def _metal_crosses_insulation(built: Layer, layer: ResolvedLayer) -> bool:
    if "thickness" not in layer:
        return False
    fills = [fill for fill in built.fills if not isinstance(fill, Cavity)]
    resistances = [resistance_between(fill, 10, 10) for fill in fills]
    thickness: float = layer["thickness"]
    return min(resistances) <= thickness / _METAL and max(resistances) > thickness / _INSULATION


def missing_thicknesses(located: LocatedAssembly) -> Iterator[Json]:
    for index, layer in enumerate(located.assembly["layers"]):
        if lacks_thickness(layer):
            message = Message("thickness_unknown", layer=located.layer(index))
            yield warning(message, located.pointer(index))
