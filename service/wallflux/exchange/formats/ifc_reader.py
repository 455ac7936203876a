"""The constructions of an IFC2X3 or IFC4 file: layer sets, constituent sets and plain materials."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import ifcopenshell
from ifcopenshell.util.element import get_material, get_types

from wallflux.exchange.formats import ifc_geometry, ifc_uses
from wallflux.exchange.formats.constructions import (
    GLAZING,
    Construction,
    FileLayer,
    as_noted,
    clean,
)
from wallflux.exchange.formats.ifc_file import ENVELOPE, Entity, Units, lost_references
from wallflux.exchange.formats.ifc_text import tidied
from wallflux.exchange.formats.ifc_uses import Usage, surface_of
from wallflux.exchange.formats.surfaces import Geometry
from wallflux.messages import Message
from wallflux.user_files import unreadable

# The entity that defines a construction, that construction, and the elements or types that use it.
_Found = tuple[Entity, Construction, list[Entity]]
_MISSING = FileLayer("Missing layer", problem=Message("model.layer.missing_layer"))
_PROPERTIES = {  # our name: IFC's, Revit's, and its kind of unit
    "conductivity": ("ThermalConductivity", "Thermal Conductivity", "THERMALCONDUCTANCEUNIT"),
    "density": ("MassDensity", "Density", "MASSDENSITYUNIT"),
    "specific_heat": ("SpecificHeatCapacity", "Specific Heat", "SPECIFICHEATCAPACITYUNIT"),
}


def read(text: str) -> tuple[list[Construction], Geometry]:
    text = tidied(text)
    try:
        file = ifcopenshell.file.from_string(text)
        units = Units(file)
        materials = _Materials(file, units, lost_references(file, text))
    except (ifcopenshell.Error, RuntimeError) as error:
        raise unreadable(Message("model.ifc.unreadable", cause=clean(error))) from None
    alike = defaultdict[Construction, list[_Found]](list)
    for found in materials.constructions():
        alike[found[1]].append(found)
    constructions = []
    for construction, copies in alike.items():
        ids = clean(" ".join(dict.fromkeys(f"#{definition.id()}" for definition, _, _ in copies)))
        usages = [ifc_uses.usage_of(user, units) for _, _, users in copies for user in users]
        constructions += [_as_used(construction, ids, each) for each in ifc_uses.by_film(usages)]
    return constructions, ifc_geometry.read(file, units, constructions)


def _as_used(construction: Construction, ids: str, usages: list[Usage]) -> Construction:
    users = [each.user for each in usages]
    has_order = len(construction.layers) > 1 and not construction.skipped
    found = replace(
        construction,
        source_id=ids,
        stated_u_value=ifc_uses.stated_u_value(usages),
        warnings=(Message("layer_order_unknown"),) if has_order else (),
        elements=tuple(dict.fromkeys(u.id() for u in users if any(map(u.is_a, ENVELOPE)))),
    )
    if len(users) == 1 and users[0].is_a("IfcTypeObject"):  # perhaps one that we exported
        found = as_noted(found, users[0].Description)
    return replace(found, uses=found.uses or ifc_uses.uses_of(usages))


class _Materials:
    def __init__(self, file: Any, units: Units, lost: dict[int, int]) -> None:
        self._file, self._units, self._lost = file, units, lost
        self._figures: dict[int, dict[str, float]] = defaultdict(dict)
        for is_standard in (False, True):  # IFC's own names come last, and so win
            for properties in file.by_type("IfcMaterialProperties"):
                if material := properties.Material:
                    self._figures[material.id()] |= self._thermal(properties, is_standard)
        self._users: dict[int, list[Entity]] = defaultdict(list)
        for relation in file.by_type("IfcRelAssociatesMaterial"):
            if material := relation.RelatingMaterial:
                material = (
                    material.ForLayerSet if material.is_a("IfcMaterialLayerSetUsage") else material
                )
                for user in relation.RelatedObjects or ():
                    self._users[material.id() if material else 0] += _with_occurrences(user)

    def _thermal(self, properties: Entity, is_standard: bool) -> dict[str, float]:
        # IFC2X3 has attributes for these, and IFC4 has named properties.
        listed = getattr(properties, "Properties", None) or getattr(
            properties, "ExtendedProperties", ()
        )
        named = {_key(p.Name): p for p in listed or () if p.is_a("IfcPropertySingleValue")}
        figures = {}
        for ours, (standard, revits, kind) in _PROPERTIES.items():
            found = named.get(_key(standard if is_standard else revits))
            if found and (found.Name == standard or _is_measure(found.NominalValue)):
                figures[ours] = self._units.in_si(found.NominalValue, kind, found.Unit)
            elif is_standard:
                figures[ours] = self._units.in_si(getattr(properties, standard, None), kind)
        return {name: value for name, value in figures.items() if value}

    def constructions(self) -> Iterator[_Found]:
        for layer_set in self._file.by_type("IfcMaterialLayerSet"):
            users, parts = self._users[layer_set.id()], layer_set.MaterialLayers or ()
            layers = (*map(self._layer, parts), *self._missing(layer_set))
            name = _title(layer_set.LayerSetName, users, layer_set)
            yield layer_set, Construction(name, layers=layers), users
        if self._file.schema != "IFC2X3":
            for constituents in self._file.by_type("IfcMaterialConstituentSet"):
                yield from self._constituent_set(constituents)
        for material in self._file.by_type("IfcMaterial"):
            for element in self._users[material.id()]:
                if element.is_a().startswith(ENVELOPE):
                    layer = self._of_material(material, self._widths(element)[0])
                    yield material, Construction(layer.name, layers=(layer,)), [element]
        for lone in self._file.by_type("IfcMaterialLayer"):
            if users := self._users[lone.id()]:
                name = _title(None, users, lone)
                yield lone, Construction(name, layers=(self._layer(lone),)), users
        for materials in self._file.by_type("IfcMaterialList"):
            if users := [u for u in self._users[materials.id()] if u.is_a().startswith(ENVELOPE)]:
                why = Message("model.skipped.material_list")
                yield materials, Construction(_title(None, users, materials), skipped=why), users
        yield from self._made_of_parts()

    def _missing(self, material_set: Entity) -> list[FileLayer]:
        return [_MISSING] * self._lost.get(material_set.id(), 0)

    def _made_of_parts(self) -> Iterator[_Found]:
        """List the elements whose materials are only on their parts.

        Parts may lie side by side as well as in layers, and only their geometry says which.
        """
        listed = {user.id() for users in self._users.values() for user in users}
        for element in (each for kind in ENVELOPE for each in self._file.by_type(kind)):
            parts = [part for each in element.IsDecomposedBy for part in each.RelatedObjects or ()]
            # A roof's slabs are listed in their own right.
            parts = [part for part in parts if not any(map(part.is_a, ENVELOPE))]
            if element.id() in listed or not parts:
                continue
            layers = dict.fromkeys(map(self._part, parts))
            why = Message("model.skipped.made_of_parts")
            name = _title(None, [element], element)
            yield element, Construction(name, layers=tuple(layers), skipped=why), [element]

    def _part(self, part: Entity) -> FileLayer:
        name = clean(getattr(get_material(part), "Name", None)) or clean(part.Name, "No material")
        return FileLayer(name, self._widths(part)[0])

    def _of_material(
        self, material: Entity, thickness: float | None, name: object = None
    ) -> FileLayer:
        figures: dict[str, Any] = self._figures[material.id()] if material else {}
        title = clean(material and material.Name) or clean(name, "No material")
        return FileLayer(title, thickness, **figures)

    def _layer(self, layer: Entity) -> FileLayer:
        thickness = (
            0.0
            if layer.LayerThickness == 0
            else self._units.in_si(layer.LayerThickness, "LENGTHUNIT")
        )
        found = self._of_material(layer.Material, thickness, getattr(layer, "Name", None))
        if self._lost.get(layer.id()):
            return replace(found, problem=Message("model.layer.missing_material"))
        if layer.IsVentilated is True:
            return replace(found, air="ventilated", conductivity=None)
        # By the standard UNKNOWN marks a closed gap, but ArchiCAD puts it on solid layers too.
        if layer.IsVentilated == "UNKNOWN" and not layer.Material:
            return replace(found, air="closed")
        return found

    def _constituent_set(self, constituents: Entity) -> Iterator[_Found]:
        users, parts = self._users[constituents.id()], list(constituents.MaterialConstituents or ())
        name = _title(constituents.Name, users, constituents)
        if users and not any(map(surface_of, users)):
            entity = users[0].is_a()
            why = GLAZING if "Window" in entity else Message("model.skipped.parts", entity=entity)
            yield constituents, Construction(name, skipped=why), users
            return
        numbers = [re.fullmatch(r"Component ([0-9]{1,6})", part.Name or "") for part in parts]
        if all(numbers):  # ArchiCAD's order
            parts.sort(key=lambda part: int(part.Name.split()[1]))
        # A set has no thicknesses. Each element that uses it states its own.
        for element in users or [None]:
            whole, widths = self._widths(element)
            layers = [
                self._of_material(part.Material, _common_value(widths.get(part.Name)), part.Name)
                for part in parts
            ]
            listed = sum(map(len, widths.values()))
            thicknesses = [layer.thickness or math.nan for layer in layers]
            if listed > len(parts) or (whole and abs(math.fsum(thicknesses) - whole) > 1e-3):
                layers.append(replace(_MISSING, problem=Message("model.layer.other_widths")))
            found = Construction(name, layers=(*layers, *self._missing(constituents)))
            yield constituents, found, [element] if element else []

    def _widths(self, element: Entity) -> tuple[float | None, dict[str, list[float | None]]]:
        """Return an element's own width, and its parts' by name."""
        own, parts = [], defaultdict[str, list[float | None]](list)
        for relation in getattr(element, "IsDefinedBy", ()):
            definition = getattr(relation, "RelatingPropertyDefinition", None)
            for quantity in getattr(definition, "Quantities", None) or ():
                if not quantity.is_a("IfcPhysicalComplexQuantity"):
                    own += self._width([quantity])
                elif width := self._width(quantity.HasQuantities):
                    parts[quantity.Name] += width
        return _common_value(own), dict(parts)

    def _width(self, quantities: list[Entity]) -> list[float | None]:
        widths = (q for q in quantities if q.is_a("IfcQuantityLength") and q.Name == "Width")
        return [self._units.in_si(each.LengthValue, "LENGTHUNIT", each.Unit) for each in widths]


def _key(name: str | None) -> str:
    return (name or "").replace(" ", "").lower()


def _is_measure(value: Entity) -> bool:
    """Return whether a value says what it measures. A bare number may be in a tool's own units."""
    kinds = ("ThermalConductivity", "MassDensity", "SpecificHeatCapacity")
    return value is not None and value.is_a() in {f"Ifc{kind}Measure" for kind in kinds}


def _common_value(values: list[float | None] | None) -> float | None:
    """Return the value if all agree. Of two parts with one name, nothing says which is which."""
    return values[0] if values and len(set(values)) == 1 else None


def _title(name: object, users: list[Entity], definition: Entity) -> str:
    return clean(name) or clean(users[0].Name if users else None, f"Unnamed #{definition.id()}")


def _with_occurrences(user: Entity) -> list[Entity]:
    """Return an element; or for a type, its elements that have no material of their own, if any."""
    inheriting = [
        element
        for element in (get_types(user) if user.is_a("IfcTypeObject") else ())
        if not get_material(element, should_inherit=False)
    ]
    return inheriting or [user]
