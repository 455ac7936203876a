"""A heat-flow request, and its resolving into inputs."""

import math
from typing import cast

from wallflux import limits, units
from wallflux.calculations.assembly import estimates
from wallflux.calculations.assembly.request import (
    BUILDING_AIR,
    EXAMPLE_ASSEMBLY,
    SUNLIT_SURFACE,
    Conducting,
    Labelled,
    OfAssembly,
    check_air,
)
from wallflux.calculations.assembly.resolving import LeftOpen, Resolver, copied
from wallflux.calculations.condensation.request import YearSchema, resolve_year
from wallflux.calculations.heat_flow.envelope import window_of
from wallflux.calculations.heat_flow.members import (
    APPLIES_TO,
    HeatFlowInputs,
    Opening,
    ResolvedFrame,
)
from wallflux.calculations.heat_flow.surroundings import (
    FrameSchema,
    GroundSchema,
    LinearJunctionSchema,
    UnheatedSpaceSchema,
)
from wallflux.calculations.heat_flow.verdict import requirement_in
from wallflux.errors import Json, invalid
from wallflux.fields import (
    Choice,
    Count,
    Flag,
    Id,
    Items,
    Measure,
    Name,
    Nested,
    Schema,
    needs,
    one_of,
    refuse,
)
from wallflux.messages import Message, message_in
from wallflux.physics import PhysicsError


class RequirementSchema(Schema):
    """A limit of your own."""

    name = Name(required=True, example="Client's brief")
    u_value = Measure(
        units.U_VALUE, "The most that is allowed.", required=True, plausible=(0.06, 7)
    )
    source = Name("Who asks for it.", 500)
    applies_to = Choice(APPLIES_TO, "element", "construction", "glazing", load_default="element")


class WithRequirement(Schema):
    requirement_id = Id("A limit on U, from /v1/requirements.", example="geg-2020-wall")
    requirement = Nested(RequirementSchema)


EXAMPLE: Json = {
    "assembly": EXAMPLE_ASSEMBLY,
    "outside_temperature": -5,
    "inside_temperature": 20,
    "area": "24 m²",
}
BARE_EXAMPLE: Json = EXAMPLE | {
    "assembly": EXAMPLE_ASSEMBLY | {"layers": EXAMPLE_ASSEMBLY["layers"][::2]}
}
BATCH_EXAMPLE: Json = {"project": "Mill Lane", "calculations": [EXAMPLE, BARE_EXAMPLE]}


class RectangleSchema(Schema):
    width = Measure(units.LENGTH, "", required=True, plausible=(0.05, 300))
    height = Measure(units.LENGTH, "", required=True, plausible=(0.05, 200))


class RoomSchema(RectangleSchema):
    """A room, of which the four walls count."""

    length = Measure(units.LENGTH, "", required=True, plausible=(0.5, 300))


class OpeningSchema(OfAssembly):
    """A window or door: a parallel path, cut out of the element's area."""

    name = Name(example="Kitchen window")
    u_value = Measure(
        units.U_VALUE,
        "A rated U-value, films included, in place of an assembly.",
        plausible=(0.35, 8),
    )
    area = Measure(units.AREA, "Of one opening.", plausible=(0.01, 200))
    rectangle = Nested(RectangleSchema)
    count = Count("How many there are.", 1, 10**6, load_default=1)
    frame = Nested(FrameSchema)

    def check(self, data: Json) -> None:
        one_of(data, "assembly", "assembly_id", "u_value")
        needs(data, "assembly_revision", "assembly_id")
        one_of(data, "area", "rectangle")
        needs(data, "frame", "rectangle")
        if "frame" in data and "u_value" in data:
            raise refuse("frame", Message("element.rated_and_framed"))


class InPlace(WithRequirement):
    """An element's size, and what is around it and cut out of it."""

    area = Measure(units.AREA, "Of the whole element, openings included.", plausible=(0.01, 50000))
    rectangle = Nested(RectangleSchema)
    room = Nested(RoomSchema)
    openings = Items(OpeningSchema, "Windows and doors.", 0, limits.OPENINGS)
    ground = Nested(GroundSchema)
    frame = Nested(FrameSchema)
    unheated_space = Nested(UnheatedSpaceSchema)

    def check(self, data: Json) -> None:
        one_of(data, "requirement_id", "requirement", required=False)
        needs(data, "frame", "rectangle")
        size = one_of(data, "area", "rectangle", "room", required=False)
        if "ground" in data:
            _check_ground(data, size)
        if "unheated_space" in data:
            _check_unheated_space(data, size)
        if "frame" in data and data.get("openings"):
            raise refuse("frame", Message("element.window_with_openings"))
        if not size and data.get("junctions"):
            raise needs_size("junctions", "Junctions add to an element")
        if not size and data.get("openings"):
            raise needs_size("openings", "Openings are cut out of an area")


class HeatFlowRequestSchema(Conducting, InPlace):
    """An assembly between two temperatures."""

    outside_temperature = Measure(units.TEMPERATURE, "", required=True, plausible=SUNLIT_SURFACE)
    inside_temperature = Measure(units.TEMPERATURE, "", required=True, plausible=BUILDING_AIR)
    outside_humidity = Measure(units.HUMIDITY, "With inside_humidity, adds the moisture check.")
    inside_humidity = Measure(units.HUMIDITY, "Relative humidity.")
    junctions = Items(LinearJunctionSchema, "ψ × length of each is added.", 0, limits.JUNCTIONS)
    dynamic = Flag("Adds the summer figures (ISO 13786).")
    year = Nested(YearSchema, "Adds condensation and mould through a year.")

    def check(self, data: Json) -> None:
        Conducting.check(self, data)
        needs(data, "outside_humidity", "inside_humidity")
        needs(data, "inside_humidity", "outside_humidity")
        if "inside_humidity" in data:
            check_air(data)
        InPlace.check(self, data)


def needs_size(member: str, why: str) -> Exception:
    return refuse(member, Message("element.needs_size", why=why))


def _check_ground(data: Json, size: str | None) -> None:
    if data["ground"]["type"] != "basement_wall" and size not in ("area", "rectangle"):
        raise refuse("ground", Message("element.floor_needs_size"))
    for name in ("inside_humidity", "year"):
        if name in data:
            raise refuse(name, Message("moisture.against_the_ground"))
    if data.get("dynamic"):
        raise refuse("dynamic", Message("element.no_summer_in_ground"))
    if "frame" in data:
        raise refuse("frame", Message("element.no_window_in_ground"))


def _check_unheated_space(data: Json, size: str | None) -> None:
    one_of(data, "ground", "unheated_space")
    if not size:
        why = "What an unheated space adds depends on the element's size"
        raise needs_size("unheated_space", why)
    if "frame" in data:
        raise refuse("frame", Message("element.window_to_space"))
    for name in ("inside_humidity", "year", "dynamic"):
        if name in data and data[name] is not False:
            raise refuse(name, Message("element.no_air_in_space"))


class BatchRequestSchema(Labelled):
    """Heat-flow requests, each its own record. A label, project or draft here is their default."""

    calculations = Items(HeatFlowRequestSchema, "", 1, limits.BATCH, required=True)

    def check(self, data: Json) -> None:
        if "supersedes" in data:
            raise refuse("supersedes", Message("record.each_its_own"))


def resolve(
    resolver: Resolver, request: Json, pointer: str, left_open: LeftOpen = ()
) -> HeatFlowInputs:
    resolver.is_estimating = estimates.are_wanted(request)
    assembly = resolver.assembly(request, pointer, left_open)
    return resolve_place(resolver, request, pointer, {"assembly": assembly})


def resolve_place(
    resolver: Resolver, request: Json, pointer: str, resolved: Json | None = None
) -> HeatFlowInputs:
    """Resolve all but the assembly."""
    inputs = cast(HeatFlowInputs, resolved or {})
    inputs.update(copied(request, "outside_temperature", "inside_temperature", "conductivity_mode"))
    inputs["area"] = _area(request)
    inputs["openings"] = [
        _opening(resolver, opening, f"{pointer}/openings/{index}")
        for index, opening in enumerate(request.get("openings", ()))
    ]
    if "inside_humidity" in request:
        inputs.update(copied(request, "outside_humidity", "inside_humidity", "subdivide"))
    _add_envelope(inputs, resolver, request, pointer)
    cut_out = math.fsum([opening["area"] * opening["count"] for opening in inputs["openings"]])
    if cut_out > (area := inputs["area"] or 0.0) * (1 + 1e-12):
        covered, whole = units.AREA.of(cut_out), units.AREA.of(area)
        message = Message("element.openings_too_large", openings=covered, area=whole)
        raise invalid(f"{pointer}/openings", message)
    return inputs


def _add_envelope(inputs: HeatFlowInputs, resolver: Resolver, request: Json, pointer: str) -> None:
    inputs.update(copied(request, "ground", "junctions", "dynamic", "unheated_space"))
    if "year" in request:
        year = copied(request, "conductivity_mode", "subdivide") | request["year"]
        inputs["year"] = resolve_year(year, inputs["assembly"], f"{pointer}/year")
    if edge := request.get("ground", {}).get("edge_insulation"):
        edge = resolver.with_solid(edge, f"{pointer}/ground/edge_insulation")
        inputs["ground"] = inputs["ground"] | {"edge_insulation": edge}
        if edge["material"]["conductivity"] >= inputs["ground"]["soil_conductivity"]:
            raise invalid(f"{pointer}/ground/edge_insulation", Message("element.edge_conducts"))
    if "frame" in request:
        inputs["frame"] = _frame(request, pointer)
    if limit := requirement_in(request, pointer):
        inputs["requirement"] = limit


def _frame(request: Json, pointer: str) -> ResolvedFrame:
    size = {f"window_{name}": value for name, value in request["rectangle"].items()}
    frame: ResolvedFrame = size | request["frame"]
    try:
        window_of(frame)
    except PhysicsError as error:
        raise invalid(f"{pointer}/frame", message_in(error)) from None
    return frame


def _opening(resolver: Resolver, opening: Json, pointer: str) -> Opening:
    resolved: Opening = copied(opening, "name", "count", "u_value") | {"area": _area(opening)}
    if "u_value" not in opening:
        resolved["assembly"] = resolver.assembly(opening, pointer)
    if "frame" in opening:
        resolved["frame"] = _frame(opening, pointer)
    return resolved


def _area(request: Json) -> float | None:
    if rectangle := request.get("rectangle"):
        return float(rectangle["width"] * rectangle["height"])
    if room := request.get("room"):
        return float(2 * (room["length"] + room["width"]) * room["height"])
    return request.get("area")
