"""What a report says of an assembly's inputs: its build-up, sources and methods."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from wallflux import units
from wallflux.calculations.assembly.inputs import (
    ConductivityMode,
    Filled,
    Identity,
    ResolvedAssembly,
    ResolvedBridge,
    ResolvedFasteners,
    ResolvedLayer,
    ResolvedMaterial,
    materials_of,
    parts_of,
)
from wallflux.calculations.assembly.support import SHAPED_LAYER
from wallflux.calculations.assembly.to_physics import is_corrected, layer_name, material_name
from wallflux.catalogue import credits
from wallflux.catalogue.inch_pound import name_in
from wallflux.display.tables import NamedValue, Table, with_unit
from wallflux.errors import Json
from wallflux.units import CONDUCTIVITY, FACTOR_OF_A_PERM_INCH, TEMPERATURE, THICKNESS, figure

_FIGURE_NAMES = {
    "conductivity": "k",
    "conductivity_curve": "k(T)",
    "density": "density",
    "specific_heat": "specific heat",
    "vapour_resistance_factor": "vapour",
    "vapour_thickness": "vapour",
}


@dataclass(frozen=True)
class CitedMaterial:
    name: str
    identity: str
    figures: str
    citations: str
    remarks: str


def cited(
    assemblies: Iterable[ResolvedAssembly], materials: Iterable[ResolvedMaterial], system: str
) -> tuple[list[CitedMaterial], list[str]]:
    """Return each distinct material, and each distinct source in the order of its number."""
    parts = (part for assembly in assemblies for part in parts_of(assembly))
    names = {id(p["material"]): p["name"] for p in parts if "material" in p and "name" in p}
    found, numbers = [], dict[str, int]()
    for material in materials:
        citations = [
            f"{lead}[{numbers.setdefault(source, len(numbers) + 1)}]" if source else lead
            for lead, source in _sources(material)
        ]
        name = material_name(material, system) or names.get(id(material), "Unnamed")
        figures = "; ".join(_figures(material, system))
        sources = ("; " if "credits" in material else ", ").join(citations)
        remarks = "; ".join(filter(None, [material.get("basis"), material.get("note")]))
        found.append(
            CitedMaterial(name, identity(material), figures, sources, name_in(remarks, system))
        )
    return list(dict.fromkeys(found)), list(numbers)


def _figures(material: ResolvedMaterial, system: str) -> Iterator[str]:
    if "conductivity" in material:
        yield f"k = {with_unit(CONDUCTIVITY, material['conductivity'], system)}"
    if points := material.get("conductivity_curve"):
        first, last = (with_unit(TEMPERATURE, points[at]["temperature"], system) for at in (0, -1))
        yield f"k(T): {len(points)} points, {first} to {last}"
    elif "estimate" in material:
        yield f"k(T) can be estimated from the shape of {identity(material['estimate'])}"
    basis = f" ({material['vapour_basis']})" if "vapour_basis" in material else ""
    if factor := material.get("vapour_resistance_factor"):
        permeability = f"{figure(FACTOR_OF_A_PERM_INCH / factor, 3)} perm·in"
        yield (permeability if system == "ip" else f"μ = {figure(factor)}") + basis
    if "vapour_thickness" in material:
        yield _vapour_thickness(material["vapour_thickness"], system) + basis


def _sources(material: ResolvedMaterial) -> Iterator[tuple[str, str]]:
    """Yield its own source, and then each other one after the figures that it stands for."""
    figures: dict[tuple[str, str], list[str]] = {}
    own = _citation(credits.credit_of(material, ""))
    for name in filter(material.__contains__, credits.FIGURES):
        credit = credits.credit_of(material, name)
        base = f" from {credit.get('material_id')}, revision {credit.get('revision')}"
        key = base * ("material_id" in credit), _citation(credit)
        figures.setdefault(key, []).append(_FIGURE_NAMES[name])
    if estimate := material.get("estimate"):
        figures.setdefault((f" from {identity(estimate)}", estimate["source"]), []).append("shape")
    if figures.pop(("", own), None):
        yield ("", own) if own else ("No source was given", "")
    for (base, citation), names in figures.items():
        yield f"{' and '.join(names)}{base} {'' if citation else '(no source)'}", citation


def _citation(credit: Json) -> str:
    through = credit.get("source_seen_through")
    return str(credit.get("source", "")) + f" (second-hand: read through {through})" * bool(through)


OpenParts = Mapping[tuple[int, str], str]  # what to print for a layer's part that was not given
MOISTURE_METHOD = "Moisture follows the Glaser method of ISO 13788."
NO_CORRECTIONS = "No fasteners or air voids were given."
CORRECTIONS = "U is corrected for the fasteners, air voids and rain given, following ISO 6946."
NO_JUNCTIONS = "Junctions are not included."
JUNCTIONS = "The junctions given add ψ × length to the heat flow, and not to the U-value."
NO_VENTILATION = "Ventilation is not included."
VENTILATION = "Ventilation is the heat capacity of the air that is changed, less what is recovered."
# Each sentence on what was left out, and the one that contradicts it.
OMISSIONS = {NO_CORRECTIONS: CORRECTIONS, NO_JUNCTIONS: JUNCTIONS, NO_VENTILATION: VENTILATION}
BETWEEN_BRIDGES = "Temperatures, and the layers' own resistances, are those between the bridges."
_BRIDGING = {
    "numerical": "the mean of two finite-volume solutions that bound U, following ISO 10211",
    "iso6946": "the mean of the parallel-path and isothermal-plane bounds, following ISO 6946",
    "parallel_path": "ASHRAE's parallel-path method, the upper bound of resistance",
    "isothermal_planes": "ASHRAE's isothermal-planes method, the lower bound of resistance",
}


def identity(thing: Identity) -> str:
    if "id" not in thing:
        return "given in the request"
    return f"{thing['id']}, revision {thing['revision']}"


def _vapour_thickness(metres: float, system: str) -> str:
    if system == "ip" and metres:
        return f"{figure(units.SD_OF_A_PERM / metres, 3)} perms"
    return f"sd = {figure(metres)} m"


def _layer_row(index: int, layer: ResolvedLayer, system: str, left_open: OpenParts) -> list[str]:
    thickness = with_unit(THICKNESS, layer["thickness"], system) if "thickness" in layer else ""
    details = list(_details(layer, system))
    if how := left_open.get((index, "material")):
        details = [f"conductivity {how}", *details["material" in layer :]]
    thickness = left_open.get((index, "thickness"), thickness)
    return [f"{index + 1}: {layer_name(layer, system)}", thickness, "; ".join(details)]


def build_up(
    title: str, assembly: ResolvedAssembly, system: str, left_open: OpenParts | None = None
) -> Table:
    layers = enumerate(assembly["layers"])
    cells = [_layer_row(at, layer, system, left_open or {}) for at, layer in layers]
    film = assembly["air_film"]
    outside = with_unit(units.RESISTANCE, film["outside_resistance"], system)
    inside = with_unit(units.RESISTANCE, film["inside_resistance"], system)
    note = f"Air films: {outside} outside and {inside} inside, heat flow {film['direction']}"
    is_listed = "name" in film and "id" in film
    note += f" ({film['name']}, revision {film['revision']})." if is_listed else "."
    note += f" Source: {film['source']}." if "source" in film else ""
    note += f" A saved assembly, at revision {assembly['revision']}." if "id" in assembly else ""
    if assembly["name"] and not title.startswith(f"{assembly['name']}: "):
        title += f": {assembly['name']}"
    return Table(title, ["Layer", "Thickness", "Made of"], cells, range(1, 2), note)


def _filling(part: Filled, system: str, is_named: bool = False) -> Iterator[str]:
    if material := part.get("material"):
        name = "" if is_named else material_name(material, system)
        yield ", ".join(filter(None, [name, *islice(_figures(material, system), 1)]))
    if "resistance" in part:
        yield f"R = {with_unit(units.RESISTANCE, part['resistance'], system)}"


def _details(part: ResolvedLayer, system: str) -> Iterator[str]:
    yield from _filling(part, system, is_named="name" not in part)
    if "vapour_thickness" in part:
        yield _vapour_thickness(part["vapour_thickness"], system)
    if "cavity" in part:
        cavity = part["cavity"]
        gas = cavity.get("gas")
        if gas in (None, "air"):
            yield "sealed air" if gas else "air"
        else:
            yield f"sealed, {figure(cavity.get('fill', 0.9) * 100)} % {gas}"
        if gas:
            mean, drop = with_unit(TEMPERATURE, 10, system), with_unit(units.COOLING, 15, system)
            yield f"taken at {mean}, with {drop} across it"
        for name, value in cavity.items():
            if name == "vent_area":
                yield _vents(cavity["vent_area"], system)
            elif name not in ("gas", "fill") and isinstance(value, int | float):
                yield f"{name.replace('_', ' ')} {figure(value)}"
    for bridge in part.get("bridges", ()):
        yield f"{_geometry(bridge, system)} {', '.join(_filling(bridge, system))}"
    if "bridge_group" in part:
        yield f"in line with group {part['bridge_group']}"
    if "fasteners" in part:
        yield _fasteners(part["fasteners"], system)
    if "air_voids" in part:
        yield f"air voids of level {part['air_voids']}"
    if rain := part.get("rain"):
        amount = with_unit(units.PRECIPITATION, rain["precipitation"], system)
        yield f"rain of {amount}, with a drainage factor of {figure(rain['drainage_factor'])}"
    if taper := part.get("taper"):
        rises = taper["rise"], taper.get("middle_rise", 0.0)
        rise, middle = (with_unit(THICKNESS, each, system) for each in rises)
        corner = f", whose third corner rises {middle}" * (taper["shape"] == "triangle")
        yield f"tapered: rising by {rise} across a {taper['shape']}{corner}"
    if "pitch" in part:
        yield f"sloping at {figure(part['pitch'])}°"
    for name, value in part.items():
        if name not in SHAPED_LAYER:  # a report hides no input, even one that it has no words for
            yield f"{name.replace('_', ' ')} {value}"


def _vents(area: float, system: str) -> str:
    """A wall's vents are for each length of it, and a roof's for each area."""
    if system == "si":
        return f"vent area {figure(area)} mm² per m or m²"
    wall = units.VENT_AREA.to_ip(area)
    roof = wall / units.LENGTH.to_ip(1)
    return f"vent area {figure(wall, 3)} in² per ft, or {figure(roof, 3)} per ft² of roof"


def _geometry(bridge: ResolvedBridge, system: str) -> str:
    if "spacing" not in bridge:
        return f"{figure(bridge['fraction'] * 100)} % is"
    every = f"every {with_unit(THICKNESS, bridge['spacing'], system)}:"
    if not (steel := bridge.get("profile")):
        return f"{with_unit(THICKNESS, bridge['width'], system)} {every}"
    sizes = steel["flange"], steel["lip"], steel["gauge"]
    flange, lip, gauge = (with_unit(THICKNESS, each, system) for each in sizes)
    return f"a channel (flange {flange}, lip {lip}, gauge {gauge}) {every}"


def _fasteners(ties: ResolvedFasteners, system: str) -> str:
    text = f"fasteners, {with_unit(units.PER_AREA, ties['per_m2'], system)}, of "
    if "point_transmittance" in ties:
        return f"{text}χ = {with_unit(units.CONDUCTANCE, ties['point_transmittance'], system)}"
    text += with_unit(units.SECTION, ties["cross_section"], system)
    text += f", k = {with_unit(CONDUCTIVITY, ties['material']['conductivity'], system)}"
    depth = ties.get("penetration")
    return f"{text}, {with_unit(THICKNESS, depth, system)} deep" if depth else text


def conditions_table(title: str, found: Iterable[NamedValue], note: str = "") -> Iterator[Table]:
    if cells := [[name, f"{value} {unit}".strip()] for name, value, unit in found]:
        yield Table(title, ["", ""], cells, range(1, 2), note)


def assembly_methods(
    assembly: ResolvedAssembly, mode: ConductivityMode, others: Sequence[ResolvedMaterial] = ()
) -> Iterator[str]:
    """Yield a sentence for each method that it takes, with `others` among its materials."""
    yield "Steady, one-dimensional conduction through layers in series: R = d/k, and U = 1/ΣR."
    materials = *materials_of(assembly), *others
    if mode == "estimated" and any("estimate" in material for material in materials):
        yield (
            "The result is an estimate: a material without a k(T) curve takes the shape of a like"
            " material's, scaled to its own design value."
        )
    if any("conductivity_curve" in material for material in materials):
        yield (
            "Where a material has a k(T) curve, it is integrated between the layer's faces."
            if mode != "design"
            else "Design conductivities are used, and not the k(T) curves."
        )
    for cavity in (layer["cavity"] for layer in assembly["layers"] if "cavity" in layer):
        yield (
            "Sealed gaps follow the method of EN 673, at the temperatures of a declared value."
            if "gas" in cavity
            else "Air cavities follow the method of ISO 6946."
        )
    if any("taper" in layer for layer in assembly["layers"]):
        yield "U is the mean over the tapered layer, following ISO 6946."
        yield "Thickness, temperatures, moisture and summer are those of its thinnest point."
    if any(layer.get("pitch") for layer in assembly["layers"]):
        yield "A sloping layer's resistance is multiplied by the cosine of its pitch."
        yield "Figures are for each unit of the flat ceiling's area."
    yield CORRECTIONS if any(map(is_corrected, assembly["layers"])) else NO_CORRECTIONS
    if any("bridges" in layer for layer in assembly["layers"]):
        yield f"Bridged layers take {_BRIDGING[assembly['bridging_method']]}."
        yield BETWEEN_BRIDGES
