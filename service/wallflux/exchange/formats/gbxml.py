"""gbXML: Construction → Layer → Material, outside first, each figure with a unit of its own."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from lxml import etree

from wallflux import measures, units
from wallflux.exchange.formats import gbxml_geometry
from wallflux.exchange.formats.constructions import (
    GLAZING,
    USES,
    Construction,
    FileLayer,
    Names,
    as_noted,
    clean,
    named_layers,
    positive,
    resistance_of,
    type_note,
    undefined,
)
from wallflux.exchange.formats.gbxml_geometry import OUTER, Element, name_of
from wallflux.exchange.formats.surfaces import METRES, Geometry
from wallflux.messages import Message, message_in
from wallflux.user_files import unreadable

_ZERO = re.compile(r"\s*0*\.?0*\s*")
_NAMESPACE = "http://www.gbxml.org/schema"
# For each element: its quantity, and the schema's units, SI first, as a multiple of a known unit.
_UNITS: dict[str, tuple[units.Quantity, dict[str, str]]] = {
    "Thickness": (units.THICKNESS, {name.title(): f"{size} m" for name, size in METRES.items()}),
    "Conductivity": (
        units.CONDUCTIVITY,
        {"WPerMeterK": "1", "WPerCmC": "1 W/cm·K", "BtuPerHourFtF": "1 Btu/h·ft·F"},
    ),
    "R-value": (units.RESISTANCE, {"SquareMeterKPerW": "1", "HrSquareFtFPerBTU": "R-1"}),
    "Density": (
        units.DENSITY,
        {"KgPerCubicM": "1", "GramsPerCubicCm": "1 g/cm3", "KgPerCubicCm": "1 kg/cm3"}
        | {"LbsPerCubicFt": "1 lb/ft3", "LbsPerCubicIn": "1 lb/in3"},
    ),
    "SpecificHeat": (units.SPECIFIC_HEAT, {"JPerKgK": "1", "BTUPerLbF": "1 Btu/lb·F"}),
    "U-value": (units.U_VALUE, {"WPerSquareMeterK": "1", "BtuPerHourSquareFtF": "1 Btu/h·ft2·F"}),
}
_SCALES = {
    tag: {name.lower(): measures.parse_quantity(size, quantity) for name, size in sizes.items()}
    for tag, (quantity, sizes) in _UNITS.items()
}
_USES = {name: USES[kind][side == "ground"] for name, (kind, side) in OUTER.items()}
_USES |= dict.fromkeys(("InteriorWall", "InteriorFloor", "Ceiling"), "partition")


def read(text: str) -> tuple[list[Construction], Geometry]:
    root = _parse(text)
    uses = defaultdict(list)
    for surface in root.iter("{*}Surface"):
        if use := _USES.get(surface.get("surfaceType", "")):
            for part in (surface, *surface.iterchildren("{*}Opening")):
                uses[part.get("constructionIdRef")].append(use)
    layers, materials = (_by_id(root, tag) for tag in ("Layer", "Material"))
    length_unit, constructions = root.get("lengthUnit", ""), []
    for element in root.iter("{*}Construction", "{*}WindowType"):
        warnings: list[Message] = []
        stack = [
            layer
            for link in element.iterchildren("{*}LayerId")
            for layer in _layers(
                layers.get(link.get("layerIdRef")), materials, length_unit, warnings
            )
        ]
        try:
            stated = _figure(element, "U-value")
        except ValueError:
            stated = None
        skipped = None if etree.QName(element).localname == "Construction" else GLAZING
        identifier = element.get("id")
        used = tuple(uses[identifier]) if identifier else ()
        found = Construction(
            name_of(element),
            clean(identifier) or None,
            tuple(stack),
            used,
            stated,
            skipped,
            tuple(dict.fromkeys(warnings)),
        )
        constructions.append(as_noted(found, element.findtext("{*}Description")))
    return constructions, gbxml_geometry.read(root, constructions)


def _parse(text: str) -> Element:
    if "<!ENTITY" in text:
        raise unreadable(Message("model.xml.entities"))
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
    )
    try:
        root = etree.fromstring(text.lstrip().encode(), parser)
    except etree.XMLSyntaxError as error:
        raise unreadable(Message("model.xml.broken", cause=clean(error.msg))) from None
    if (name := etree.QName(root).localname) != "gbXML":
        if re.match("(?i)ifc|iso.10303", name):
            raise unreadable(Message("model.xml.ifcxml", root=name))
        raise unreadable(Message("model.xml.not_gbxml", root=name))
    return root


def _by_id(root: Element, tag: str) -> dict[str | None, Element | None]:
    """Return elements by id. An id that two different elements have refers to neither."""
    found: dict[str | None, Element | None] = {}
    for element in root.iter(f"{{*}}{tag}"):
        first = found.setdefault(element.get("id"), element)
        if first is not element and (
            first is None
            or etree.tostring(first, with_tail=False) != etree.tostring(element, with_tail=False)
        ):
            found[element.get("id")] = None
    return found


def _figure(parent: Element, tag: str, default_unit: str = "") -> float | None:
    """Return a child's value in SI, None for none or zero, or raise ValueError."""
    element = parent.find(f"{{*}}{tag}")
    if element is None or _ZERO.fullmatch(element.text or ""):
        return None
    unit, value = element.get("unit", default_unit), positive(element.text)
    if value is None:
        raise ValueError(Message("model.layer.not_positive", tag=tag, text=element.text))
    if unit.lower() not in _SCALES[tag]:
        raise ValueError(Message("model.layer.unknown_unit", tag=tag, unit=unit))
    return value * _SCALES[tag][unit.lower()]


def _layers(
    layer: Element | None,
    materials: dict[str | None, Element | None],
    length_unit: str,
    warnings: list[Message],
) -> Iterator[FileLayer]:
    links = [] if layer is None else list(layer.iterchildren("{*}MaterialId"))
    if not links:
        yield FileLayer("Layer", problem=Message("model.layer.no_definition"))
    percents = [link.get("percentOfLayer", "100").strip() for link in links]
    if not any(map(positive, percents)):  # all zeros are only some writers' default
        percents = ["100" if _ZERO.fullmatch(percent) else percent for percent in percents]
    shares: list[tuple[float, FileLayer]] = []
    for link, percent in zip(links, percents, strict=True):
        if percent and _ZERO.fullmatch(percent):
            continue
        reference = link.get("materialIdRef")
        element = materials.get(reference)
        material = (
            undefined(clean(reference))
            if element is None
            else _material(element, length_unit, warnings)
        )
        share = (positive(percent) or 100) / 100
        if not positive(percent):
            material = replace(material, problem=Message("model.layer.bad_share", text=percent))
        if shares and math.fsum([share, *(taken for taken, _ in shares)]) > 1.005:
            yield _side_by_side(shares)
            shares = []
        shares.append((share, material))
    if shares:
        yield _side_by_side(shares)


def _side_by_side(shares: list[tuple[float, FileLayer]]) -> FileLayer:
    (_, main), *bridges = sorted(shares, key=lambda share: -share[0])
    if abs((total := math.fsum(share for share, _ in shares)) - 1) > 0.005:
        return replace(main, problem=Message("model.layer.shares_sum", total=total * 100))
    return replace(main, bridges=tuple(bridges))


def _material(element: Element, length_unit: str, warnings: list[Message]) -> FileLayer:
    layer = FileLayer(name_of(element))
    try:
        layer = replace(layer, thickness=_figure(element, "Thickness", length_unit))
        k, stated, density, heat = (
            _figure(element, tag) for tag in ("Conductivity", "R-value", "Density", "SpecificHeat")
        )
    except ValueError as error:
        return replace(layer, problem=message_in(error))
    if not (layer.thickness and k):
        return replace(
            layer, resistance=stated, conductivity=None if stated else k, density=density
        )
    if stated and not math.isclose(stated, layer.thickness / k, rel_tol=0.01, abs_tol=1e-4):
        warnings.append(
            Message(
                "resistance_contradicted.gbxml",
                name=layer.name,
                stated=units.RESISTANCE.of(stated),
                calculated=units.RESISTANCE.of(layer.thickness / k),
            )
        )
    return replace(layer, conductivity=k, density=density, specific_heat=heat)


def write(constructions: list[Construction]) -> bytes:
    attributes = {"version": "7.03", "useSIUnitsForResults": "true", "temperatureUnit": "C"}
    attributes |= {"lengthUnit": "Meters", "areaUnit": "SquareMeters", "volumeUnit": "CubicMeters"}
    root = etree.Element(f"{{{_NAMESPACE}}}gbXML", attributes, nsmap={None: _NAMESPACE})
    materials, names = named_layers(constructions, Names()), Names()
    numbers = {layer: number for number, layer in enumerate(materials, start=1)}
    for number, each in enumerate(constructions, start=1):
        element = _add(root, "Construction", id=f"construction-{number}")
        _add(element, "Name", names.new(each.name))
        _add(element, "Description", " ".join([*type_note(each), *each.warnings]))
        _add_figure(element, "U-value", each.stated_u_value)
        for layer in each.layers:
            _add(element, "LayerId", layerIdRef=f"layer-{numbers[layer]}")
    for number in numbers.values():
        element = _add(root, "Layer", id=f"layer-{number}")
        _add(element, "MaterialId", materialIdRef=f"material-{number}")
    for layer, name in materials.items():
        element = _add(root, "Material", id=f"material-{numbers[layer]}")
        _add(element, "Name", name)
        _add_figure(element, "R-value", resistance_of(layer))
        _add_figure(element, "Thickness", layer.thickness)
        _add_figure(element, "Conductivity", layer.conductivity)
        _add_figure(element, "Density", layer.density)
        _add_figure(element, "SpecificHeat", layer.specific_heat)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    element = etree.SubElement(parent, f"{{{_NAMESPACE}}}{tag}", attributes)
    element.text = text
    return element


def _add_figure(parent: Element, tag: str, value: float | None) -> None:
    if value:  # xsd:decimal has no exponents
        _add(parent, tag, format(Decimal(repr(value)), "f"), unit=next(iter(_UNITS[tag][1])))
