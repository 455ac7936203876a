"""Reading IFC2X3 and IFC4 with IfcOpenShell: layer sets, constituent sets and plain materials."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import ifcopenshell
from ifcopenshell.util.element import get_predefined_type, get_psets
from ifcopenshell.util.unit import prefixes

from wallflux.documents import unreadable
from wallflux.exchange.constructions import GLAZING, Construction, FileLayer, Use, clean, positive
from wallflux.exchange.step import escape_non_ascii

Entity = Any
_ORDER = (
    "layer_order_unknown",
    "IFC does not say which side is outside, so the file's order is kept. U is the same either "
    "way, but temperatures and moisture are not: check it, and use reverse if need be.",
)
_ENVELOPE = ("IfcWall", "IfcSlab", "IfcRoof")
_PROPERTIES = {  # our name: IFC's, and its kind of unit
    "conductivity": ("ThermalConductivity", "THERMALCONDUCTANCEUNIT"),
    "density": ("MassDensity", "MASSDENSITYUNIT"),
    "specific_heat": ("SpecificHeatCapacity", "SPECIFICHEATCAPACITYUNIT"),
}


def read(text: str) -> list[Construction]:
    if "END-ISO-10303-21" not in text[-1000:]:  # IfcOpenShell would read what there is
        raise unreadable("The IFC file is cut short: it does not end with END-ISO-10303-21.")
    try:
        file = ifcopenshell.file.from_string(escape_non_ascii(text.lstrip()))
        model = _Model(file)
    except (ifcopenshell.Error, RuntimeError) as error:
        raise unreadable(f"The IFC file cannot be read: {clean(error)}.") from None
    merged: dict[tuple[str, tuple[FileLayer, ...], str | None], tuple[list[int], list[Entity]]] = {}
    for definition, construction, users in model.constructions(text):
        ids, all_users = merged.setdefault(
            (construction.name, construction.layers, construction.skipped), ([], [])
        )
        ids.append(definition.id())
        all_users += users
    return [
        Construction(
            name,
            clean(" ".join(f"#{number}" for number in dict.fromkeys(ids))),
            layers,
            *model.usage(users),
            skipped,
            (_ORDER,) if len(layers) > 1 else (),
        )
        for (name, layers, skipped), (ids, users) in merged.items()
    ]


class _Model:
    def __init__(self, file: Any) -> None:
        self._file = file
        assigned = [
            unit
            for project in file.by_type("IfcProject")
            if project.UnitsInContext
            for unit in project.UnitsInContext.Units
        ]
        self._scales = {u.UnitType: _scale(u) for u in assigned if not u.is_a("IfcMonetaryUnit")}
        self._figures: dict[int, dict[str, float]] = defaultdict(dict)
        for properties in file.by_type("IfcMaterialProperties"):
            if properties.Material:
                self._figures[properties.Material.id()] |= self._thermal(properties)
        self._users: dict[int, list[Entity]] = defaultdict(list)
        for relation in file.by_type("IfcRelAssociatesMaterial"):
            if material := relation.RelatingMaterial:
                material = (
                    material.ForLayerSet if material.is_a("IfcMaterialLayerSetUsage") else material
                )
                self._users[material.id() if material else 0] += relation.RelatedObjects or ()

    def _in_si(self, value: Any, kind: str, unit: Entity = None) -> float | None:
        number = positive(getattr(value, "wrappedValue", value))
        return number and number * (_scale(unit) if unit else self._scales.get(kind, 1.0))

    def _thermal(self, properties: Entity) -> dict[str, float]:
        # IFC2X3 has attributes for these, and IFC4 has named properties.
        listed = getattr(properties, "Properties", None) or getattr(
            properties, "ExtendedProperties", ()
        )
        named = {p.Name: p for p in listed or () if p.is_a("IfcPropertySingleValue")}
        figures = {
            ours: self._in_si(named[name].NominalValue, kind, named[name].Unit)
            if name in named
            else self._in_si(getattr(properties, name, None), kind)
            for ours, (name, kind) in _PROPERTIES.items()
        }
        return {name: value for name, value in figures.items() if value}

    def constructions(self, text: str) -> Iterator[tuple[Entity, Construction, list[Entity]]]:
        listed = _listed_parts(text)
        for layer_set in self._file.by_type("IfcMaterialLayerSet"):
            users, parts = self._users[layer_set.id()], layer_set.MaterialLayers or ()
            layers = _whole(tuple(map(self._layer, parts)), listed.get(layer_set.id(), 0))
            yield (
                layer_set,
                Construction(_title(layer_set.LayerSetName, users, layer_set), layers=layers),
                users,
            )
        for constituents in (
            self._file.by_type("IfcMaterialConstituentSet") if self._file.schema != "IFC2X3" else ()
        ):
            yield from self._constituent_set(constituents, listed.get(constituents.id(), 0))
        for material in self._file.by_type("IfcMaterial"):
            for element in self._users[material.id()]:
                if any(map(element.is_a, _ENVELOPE)):
                    layer = self._of_material(material, self._widths(element).get(None))
                    yield material, Construction(layer.name, layers=(layer,)), [element]
        for materials in self._file.by_type("IfcMaterialList"):
            if users := [u for u in self._users[materials.id()] if any(map(u.is_a, _ENVELOPE))]:
                why = "It lists materials without their order or thickness."
                yield materials, Construction(_title(None, users, materials), skipped=why), users

    def _of_material(
        self, material: Entity, thickness: float | None, name: object = None
    ) -> FileLayer:
        figures: dict[str, Any] = self._figures[material.id()] if material else {}
        title = clean(material and material.Name) or clean(name, "No material")
        return FileLayer(title, thickness, **figures)

    def _layer(self, layer: Entity) -> FileLayer:
        thickness = (
            0.0 if layer.LayerThickness == 0 else self._in_si(layer.LayerThickness, "LENGTHUNIT")
        )
        found = self._of_material(layer.Material, thickness, getattr(layer, "Name", None))
        if layer.IsVentilated is True:
            return replace(found, air="ventilated", conductivity=None)
        # By the standard UNKNOWN marks a closed gap, but ArchiCAD puts it on solid layers too.
        return (
            replace(found, air="closed")
            if layer.IsVentilated == "UNKNOWN" and not layer.Material
            else found
        )

    def _constituent_set(
        self, constituents: Entity, listed: int
    ) -> Iterator[tuple[Entity, Construction, list[Entity]]]:
        users, parts = self._users[constituents.id()], list(constituents.MaterialConstituents or ())
        name = _title(constituents.Name, users, constituents)
        if users and not any(map(_surface, users)):
            why = (
                GLAZING
                if "Window" in users[0].is_a()
                else f"It lists the parts of an {users[0].is_a()}, not layers."
            )
            yield constituents, Construction(name, skipped=why), users
            return
        numbers = [re.fullmatch(r"Component ([0-9]{1,6})", part.Name or "") for part in parts]
        if all(numbers):  # ArchiCAD's order
            parts.sort(key=lambda part: int(part.Name.split()[1]))
        # A set has no thicknesses. Each element that uses it states its own.
        for element in [user for user in users if user.is_a("IfcObject")] or [None]:
            widths = self._widths(element) if element else {}
            layers = tuple(
                self._of_material(part.Material, widths.get(part.Name or ""), part.Name)
                for part in parts
            )
            yield (
                constituents,
                Construction(name, layers=_whole(layers, listed)),
                [element] if element else users,
            )

    def _widths(self, element: Entity) -> dict[str | None, float | None]:
        """Return an element's widths by the name of their part, and its own under None."""
        widths: dict[str | None, float | None] = {}
        for relation in element.IsDefinedBy:
            for quantity in (
                getattr(getattr(relation, "RelatingPropertyDefinition", None), "Quantities", None)
                or ()
            ):
                is_part = quantity.is_a("IfcPhysicalComplexQuantity")
                for each in quantity.HasQuantities if is_part else [quantity]:
                    if each.is_a("IfcQuantityLength") and each.Name == "Width":
                        key = quantity.Name if is_part else None
                        width = self._in_si(each.LengthValue, "LENGTHUNIT", each.Unit)
                        if widths.setdefault(key, width) != width:
                            widths[key] = None  # two parts of one name: which is which?
        return widths

    def usage(self, users: list[Entity]) -> tuple[tuple[Use, ...], float | None]:
        """Return how elements use a construction, and the U-value if they all state the same."""
        uses, stated = list[Use](), set()
        for user in users:
            common = {
                n: v
                for name, pset in get_psets(user, psets_only=True).items()
                if str(name).endswith("Common")
                for n, v in pset.items()
            }
            stated.add(self._in_si(common.get("ThermalTransmittance"), "THERMALTRANSMITTANCEUNIT"))
            if use := _surface(user):
                is_inside = use == "wall" and common.get("IsExternal") is False
                if user.is_a("IfcObject") or len(users) == 1:  # a type says less than its elements
                    uses.append("partition" if is_inside else use)
        stated -= {None}
        return tuple(uses), stated.pop() if len(stated) == 1 else None


def _surface(element: Entity) -> Use | None:
    kind = element.is_a()
    if kind.startswith("IfcSlab"):
        slab = get_predefined_type(element)
        return "roof" if slab == "ROOF" else "ground floor" if slab == "BASESLAB" else "floor"
    if kind.startswith("IfcCovering"):
        return "partition"
    return "wall" if kind.startswith("IfcWall") else "roof" if kind.startswith("IfcRoof") else None


def _title(name: object, users: list[Entity], definition: Entity) -> str:
    return clean(name) or clean(users[0].Name if users else None, f"Unnamed #{definition.id()}")


def _listed_parts(text: str) -> dict[int, int]:
    """Return how many parts each set names. IfcOpenShell quietly drops those that are missing."""
    sets = re.finditer(
        r"#([0-9]+)\s*=\s*IFCMATERIAL(?:LAYER|CONSTITUENT)SET\s*\(((?:'[^']*'|[^';])*);", text
    )
    return {int(found[1]): re.sub("'[^']*'", "", found[2]).count("#") for found in sets}


def _whole(layers: tuple[FileLayer, ...], listed: int) -> tuple[FileLayer, ...]:
    lost = FileLayer("Missing layer", problem="The file refers to a layer that it does not define.")
    return layers + (lost,) * (listed - len(layers))


def _scale(unit: Entity) -> float:
    """Return a unit's size in SI. Degrees are differences here, so offsets do not matter."""
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_scale(part.Unit) ** part.Exponent for part in unit.Elements)
    if unit.is_a("IfcConversionBasedUnit"):
        if "fahrenheit" in unit.Name.lower():  # writers disagree on which way its factor goes
            return 5 / 9
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * _scale(factor.UnitComponent))
    power = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(unit.Name, 1)
    size: float = prefixes.get(getattr(unit, "Prefix", None) or "", 1.0) ** power
    return size / 1000 if unit.Name == "GRAM" else size
