"""A junction as boxes, and its resolving into inputs."""

from typing import Any

from marshmallow import ValidationError

from wallflux import limits, units
from wallflux.calculations.assembly.request import (
    SUNLIT_SURFACE,
    Labelled,
    OfAssembly,
    conductivity_mode,
)
from wallflux.calculations.assembly.resolving import Resolver, copied
from wallflux.calculations.junction.members import JunctionInputs, ResolvedFlank
from wallflux.catalogue.assembly_schemas import OfMaterial
from wallflux.errors import Json
from wallflux.fields import Items, Measure, Name, Schema, needs, one_of, refuse
from wallflux.messages import Message

EXAMPLE: Json = {
    "spaces": [
        {"name": "out", "temperature": 0, "surface_resistance": 0.04},
        {"name": "in", "temperature": 20, "surface_resistance": 0.13},
    ],
    "blocks": [
        {"space": "out", "x": [-1, 1.2], "y": [-1, 1.2]},
        {"material_id": "concrete-stone-mix", "x": [0, 1.2], "y": [0, 1.2]},
        {"space": "in", "x": ["200 mm", 1.2], "y": ["200 mm", 1.2]},
    ],
    "probes": [{"name": "Inside corner", "at": [0.2, 0.2]}],
    "flanks": [{"u_value": 3.196, "length": 2}],
}


def _places(description: str, least: int, most: int, **options: Any) -> Items:
    return Items(Measure(units.COORDINATE, "", required=True), description, least, most, **options)


class SpaceSchema(Schema):
    name = Name(required=True, example="inside")
    temperature = Measure(units.TEMPERATURE, "", required=True, plausible=SUNLIT_SURFACE)
    surface_resistance = Measure(
        units.RESISTANCE, "0 fixes its surfaces' temperature.", required=True, plausible=(0, 1)
    )


class BlockSchema(OfMaterial):
    """A box of a material or of a space. A later one paints over an earlier one."""

    name = Name()
    space = Name("The name of a space, in place of a material.")
    x = _places("From and to.", 2, 2, required=True)
    y = _places("From and to.", 2, 2, required=True)
    z = _places("In every block, or in none.", 2, 2)

    def check(self, data: Json) -> None:
        one_of(data, "material_id", "material", "space")
        needs(data, "material_revision", "material_id")


class ProbeSchema(Schema):
    name = Name()
    at = _places("x, y and, in three dimensions, z.", 2, 3, required=True)


class FlankSchema(OfAssembly):
    """A plain element beside the junction, whose own heat flow is taken off."""

    name = Name()
    u_value = Measure(units.U_VALUE, "In place of an assembly.", plausible=(0.05, 8))
    length = Measure(units.LENGTH, "In two dimensions.", plausible=(0.01, 50))
    area = Measure(units.AREA, "In three dimensions.", plausible=(0.001, 500))

    def check(self, data: Json) -> None:
        one_of(data, "assembly", "assembly_id", "u_value")
        needs(data, "assembly_revision", "assembly_id")
        one_of(data, "length", "area")


class JunctionRequestSchema(Labelled):
    """Steady conduction through boxes. A solid's face that touches no space is adiabatic."""

    spaces = Items(SpaceSchema, "", 2, limits.SPACES, required=True)
    blocks = Items(BlockSchema, "", 1, limits.BLOCKS, required=True)
    probes = Items(ProbeSchema, "Points whose temperature is wanted.", 0, limits.PROBES)
    flanks = Items(FlankSchema, "With two spaces, they give ψ or χ.", 0, limits.FLANKS)
    conductivity_mode = conductivity_mode()

    def check(self, data: Json) -> None:
        names, has_z = [space["name"] for space in data["spaces"]], "z" in data["blocks"][0]
        size, dimensions = ("area", 3) if has_z else ("length", 2)
        for index, name in enumerate(names):
            if name in names[:index]:
                raise _at("spaces", index, "name", Message("junction.name_twice", name=name))
        for index, block in enumerate(data["blocks"]):
            if ("z" in block) != has_z:
                raise _at("blocks", index, "z", Message("junction.z"))
            if block.get("space", names[0]) not in names:
                raise _at("blocks", index, "space", Message("junction.unknown_space", names=names))
        for index, probe in enumerate(data.setdefault("probes", [])):
            if len(probe["at"]) != dimensions:
                message = Message("junction.dimensions", dimensions=dimensions)
                raise _at("probes", index, "at", message)
        for index, flank in enumerate(data.setdefault("flanks", [])):
            if len(names) != 2:
                raise refuse("flanks", Message("junction.two_spaces"))
            if size not in flank:
                message = Message("junction.flank_size", dimensions=dimensions, size=size)
                raise _at("flanks", index, size, message)


def _at(part: str, index: int, member: str, detail: Message) -> ValidationError:
    return ValidationError({part: {index: {member: [detail]}}})


def resolve(resolver: Resolver, request: Json, pointer: str) -> JunctionInputs:
    resolver.is_estimating = request["conductivity_mode"] == "estimated"
    blocks, flanks = enumerate(request["blocks"]), enumerate(request["flanks"])
    return {
        "spaces": request["spaces"],
        "blocks": [resolver.with_solid(each, f"{pointer}/blocks/{at}") for at, each in blocks],
        "probes": request["probes"],
        "flanks": [_flank(resolver, each, f"{pointer}/flanks/{at}") for at, each in flanks],
        "conductivity_mode": request["conductivity_mode"],
    }


def _flank(resolver: Resolver, flank: Json, pointer: str) -> ResolvedFlank:
    resolved: ResolvedFlank = copied(flank, "name", "u_value", "length", "area")
    if "u_value" not in flank:
        resolved["assembly"] = resolver.assembly(flank, pointer)
    return resolved
