"""Writing IFC: a library of wall, roof and slab types, and U-values into a marked model.

It takes a dozen kinds of entity, so it is written as text: a server then never loads IfcOpenShell's
native code into a worker, and exports without the extra. The tests validate it with IfcOpenShell.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from wallflux import __version__
from wallflux.exchange.formats.constructions import (
    Construction,
    FileLayer,
    Names,
    named_layers,
    type_note,
)
from wallflux.exchange.formats.step import new_guid, real, text
from wallflux.messages import Message
from wallflux.units import THICKNESS

_MEASURE = "IFCTHERMALTRANSMITTANCEMEASURE"


@dataclass(frozen=True)
class Marked:
    data: bytes
    u_value_unit: float  # the file's, in W/(m²·K)


def marker(nonce: str, number: int, name: str) -> str:
    return f"{nonce}:{number}:{name}"


def filled(file: Marked, nonce: str, values: Sequence[tuple[float, str, str]]) -> bytes:
    """`values` are each construction's U in SI, and its record's id and hash."""

    def value(found: re.Match[bytes]) -> bytes:
        u_value, record_id, digest = values[int(found[1])]
        return {
            b"ThermalTransmittance": f"{_MEASURE}({real(u_value / file.u_value_unit)})",
            b"RecordId": f"IFCIDENTIFIER('{record_id}')",
            b"Hash": f"IFCIDENTIFIER('{digest}')",
        }[found[2]].encode()

    return re.sub(rf"IFCLABEL\('{nonce}:([0-9]+):(\w+)'\)".encode(), value, file.data)


_NOMINAL_THICKNESS = 0.01  # m
_TYPES = {  # entity, property set, predefined type
    "wall": ("IFCWALLTYPE", "Pset_WallCommon", "STANDARD"),
    "partition": ("IFCWALLTYPE", "Pset_WallCommon", "PARTITIONING"),
    "roof": ("IFCROOFTYPE", "Pset_RoofCommon", "NOTDEFINED"),
    "floor": ("IFCSLABTYPE", "Pset_SlabCommon", "FLOOR"),
    "ground wall": ("IFCWALLTYPE", "Pset_WallCommon", "STANDARD"),
    "ground floor": ("IFCSLABTYPE", "Pset_SlabCommon", "BASESLAB"),
}


def adapted(construction: Construction) -> Construction:
    """Return it with only solids, since IFC has no layer of known resistance."""
    layers, warnings = [], list(construction.warnings)
    for layer in construction.layers:
        if layer.resistance:
            thickness = layer.thickness or _NOMINAL_THICKNESS
            warnings.append(
                Message("equivalent_layer.solid", name=layer.name)
                if layer.thickness
                else Message(
                    "equivalent_layer.nominal_solid",
                    name=layer.name,
                    thickness=THICKNESS.of(thickness),
                )
            )
            layer = FileLayer(layer.name, thickness, thickness / layer.resistance)
        layers.append(layer)
    return replace(construction, layers=tuple(layers), warnings=tuple(warnings))


class _Entities:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, kind: str, *attributes: str | list[str]) -> str:
        written = (f"({','.join(each)})" if isinstance(each, list) else each for each in attributes)
        self.lines.append(f"#{len(self.lines) + 1}={kind}({','.join(written)});")
        return f"#{len(self.lines)}"

    def value(self, name: str, measure: str, value: str) -> str:
        return self.add("IFCPROPERTYSINGLEVALUE", text(name), "$", f"IFC{measure}({value})", "$")


def write(constructions: list[Construction]) -> bytes:
    file, names = _Entities(), Names()
    metre = file.add("IFCSIUNIT", "*", ".LENGTHUNIT.", "$", ".METRE.")
    units = file.add("IFCUNITASSIGNMENT", [metre])
    project = file.add(
        "IFCPROJECT", new_guid(), "$", text("Wallflux constructions"), *"$$$$$", units
    )
    materials = {
        layer: _material(file, layer, name)
        for layer, name in named_layers(constructions, Names()).items()
    }
    types = [_type(file, each, names.new(each.name), materials) for each in constructions]
    file.add("IFCRELDECLARES", new_guid(), *"$$$", project, types)
    now, program = datetime.now(UTC).isoformat(timespec="seconds"), f"'Wallflux {__version__}'"
    header = [
        "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');",
        f"FILE_NAME('constructions.ifc','{now}',(''),(''),{program},{program},'');",
        "FILE_SCHEMA(('IFC4'));",
    ]
    lines = ["ISO-10303-21;", "HEADER;", *header, "ENDSEC;", "DATA;", *file.lines, "ENDSEC;"]
    return "\n".join([*lines, "END-ISO-10303-21;", ""]).encode("ascii")


def _material(file: _Entities, layer: FileLayer, name: str) -> str:
    material = file.add("IFCMATERIAL", text(name), "$", "$")
    thermal = {
        "ThermalConductivity": layer.conductivity,
        "SpecificHeatCapacity": layer.specific_heat,
    }
    sets = {"Pset_MaterialThermal": thermal, "Pset_MaterialCommon": {"MassDensity": layer.density}}
    for pset, figures in sets.items():
        values = [file.value(n, f"{n.upper()}MEASURE", real(v)) for n, v in figures.items() if v]
        if values:
            file.add("IFCMATERIALPROPERTIES", text(pset), "$", values, material)
    return material


def _type(
    file: _Entities, construction: Construction, name: str, materials: dict[FileLayer, str]
) -> str:
    layers = [
        file.add("IFCMATERIALLAYER", materials[layer], real(layer.thickness or 0), ".F.", *"$$$$")
        for layer in construction.layers
    ]
    description = " ".join(["Layers run from outside to inside.", *construction.warnings])
    layer_set = file.add("IFCMATERIALLAYERSET", layers, text(name), text(description))
    entity, pset, predefined = _TYPES[construction.uses[0]]
    is_external = ".F." if construction.uses[0] == "partition" else ".T."
    u_value = real(construction.stated_u_value or 0)
    values = [
        file.value("IsExternal", "BOOLEAN", is_external),
        file.value("ThermalTransmittance", "THERMALTRANSMITTANCEMEASURE", u_value),
    ]
    common = file.add("IFCPROPERTYSET", new_guid(), "$", text(pset), "$", values)
    note = text(" ".join(type_note(construction)))
    typed = file.add(
        entity, new_guid(), "$", text(name), note, "$", [common], *"$$$", f".{predefined}."
    )
    file.add("IFCRELASSOCIATESMATERIAL", new_guid(), *"$$$", [typed], layer_set)
    return typed
