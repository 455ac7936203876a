"""An assembly in its place: in the ground, in a frame, beside openings or an unheated space."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wallflux.calculations.assembly.inputs import ResolvedFilm, ResolvedMaterial
from wallflux.calculations.assembly.warnings import about_material
from wallflux.calculations.heat_flow.members import (
    CorrectionsResult,
    GroundResult,
    HeatFlowInputs,
    OpeningResult,
    ResolvedFrame,
)
from wallflux.errors import Json, invalid, warning
from wallflux.members import Values
from wallflux.messages import Message, named
from wallflux.physics import ground as soil
from wallflux.physics.corrections import NEGLIGIBLE, Corrections
from wallflux.physics.elements import Direction
from wallflux.physics.glazing import WindowParts, window_parts
from wallflux.units import AREA, LENGTH

HEAT_FLOWS = {"wall": "horizontal", "roof": "up", "floor": "down"}
_WIDEST_WINDOW, _WIDE_FLOOR = 10.0, 25.0  # m
_ENCLOSING = 2  # times an unheated space's other surfaces


@dataclass(frozen=True, slots=True)
class Paths:
    """The parallel paths through an element of some area. ΣUA is linear in its assembly's U."""

    area: float
    own_area: float
    others: list[float]  # W/K

    def conductance(self, u_value: float) -> float:
        return math.fsum([u_value * self.own_area, *self.others])

    def mean(self, u_value: float) -> float:
        return self.conductance(u_value) / self.area


def window_of(frame: ResolvedFrame) -> WindowParts:
    size = frame["window_width"], frame["window_height"]
    return window_parts(*size, frame["width"], frame["panes"], frame.get("mullion_width", 0.0))


def window_paths(frame: ResolvedFrame) -> Paths:
    parts = window_of(frame)
    edges = parts.glass_perimeter * frame["edge_transmittance"]
    area = frame["window_width"] * frame["window_height"]
    return Paths(area, parts.glass_area, [parts.frame_area * frame["u_value"], edges])


def element_paths(inputs: HeatFlowInputs, openings: list[OpeningResult]) -> Paths | None:
    if (area := inputs["area"]) is None:
        return None
    junctions = [each["transmittance"] * each["length"] for each in inputs.get("junctions", ())]
    if "frame" in inputs:
        window = window_paths(inputs["frame"])
        return replace(window, others=window.others + junctions)
    own_area = max(area - math.fsum([opening["area"] for opening in openings]), 0.0)
    return Paths(area, own_area, [o["u_value"] * o["area"] for o in openings] + junctions)


def check_positive(conductance: float, pointer: str) -> None:
    if conductance <= 0:
        raise invalid(f"{pointer}/junctions", Message("element.negative_junctions"))


def beyond(inputs: HeatFlowInputs) -> soil.Beyond | None:
    """Return what stands between the element and the outside air."""
    if space := inputs.get("unheated_space"):
        conductance = math.fsum([each["area"] * each["u_value"] for each in space["elements"]])
        air_flow = space["air_changes"] * space["volume"]
        return soil.UnheatedSpace(inputs["area"] or 0.0, conductance, air_flow)
    if not (given := inputs.get("ground")):
        return None
    site = given["soil_conductivity"], given["wall_thickness"]
    if given["type"] == "basement_wall":
        return soil.BasementWall(*site, given["depth"], given["floor_resistance"])
    dimension = 2 * (inputs["area"] or 0) / given["exposed_perimeter"]
    if void := given.get("void"):
        air = void["vent_area"] * 1e-6, void["wind_speed"], soil.SHIELDING[void["shielding"]]
        return soil.Suspended(*site, dimension, void["height"], void["wall_u_value"], *air)
    if not (edge := given.get("edge_insulation")):
        return soil.Slab(*site, dimension, given.get("depth", 0.0))
    board = edge["thickness"], edge["material"]["conductivity"], edge["extent"]
    insulation = soil.EdgeInsulation(*board, edge["orientation"] == "vertical")
    return soil.Slab(*site, dimension, edge=insulation)


def temperature_share(
    space: soil.UnheatedSpace, inputs: HeatFlowInputs, openings: list[OpeningResult], own: float
) -> float:
    """Return where the space's temperature lies, from 0 outside to 1 inside, by its heat balance.

    `own` is the resistance of the assembly without the space.
    """
    paths = element_paths(inputs, openings)
    if not (paths and own):
        return 1.0
    gained = max(paths.mean(1 / own), 0.0) * space.resistance
    return gained / (1 + gained)


def ground_materials(inputs: HeatFlowInputs) -> list[ResolvedMaterial]:
    edge = inputs.get("ground", {}).get("edge_insulation")
    return [edge["material"]] if edge else []


def ground_result(ground: soil.Ground, resistance: float) -> GroundResult:
    return {
        "u_value_without_ground": 1 / resistance if resistance else None,
        "characteristic_dimension": ground.dimension if isinstance(ground, soil.Floor) else None,
        "equivalent_thickness": soil.equivalent_thickness(ground, resistance),
    }


def corrections_result(found: Corrections) -> CorrectionsResult:
    is_small = found.added * found.uncorrected_resistance < NEGLIGIBLE
    small = "Together they are under 3 % of U, so ISO 6946 would allow them to be left out."
    return {
        "u_value_uncorrected": 1 / found.uncorrected_resistance,
        "fasteners": found.fasteners,
        "air_voids": found.air_voids,
        "rain": found.rain,
        "surcharge": found.surcharge,
        "note": small if is_small else None,
    }


def known_direction(film: ResolvedFilm) -> Direction | None:
    """A film written inline is horizontal unless it says otherwise, which tells nothing."""
    return film["direction"] if "id" in film and film["id"] != "none" else None


def fits_type(film: ResolvedFilm, kind: str | None) -> bool:
    """Return False if the films are for heat that flows another way than through this type."""
    return kind not in HEAT_FLOWS or known_direction(film) in (None, HEAT_FLOWS[kind])


def about_place(inputs: HeatFlowInputs, pointer: str) -> Iterator[Json]:
    """Yield where the films and what is around the assembly do not seem to be of one element."""
    film = inputs["assembly"]["air_film"]
    if ground := inputs.get("ground"):
        expected = "horizontal" if ground["type"] == "basement_wall" else "down"
        if known_direction(film) not in (None, expected):
            kind = ground["type"].replace("_", " ")
            message = Message("unusual_air_film.ground", film=named(film), ground=kind)
            yield warning(message, f"{pointer}/ground")
        perimeter = ground.get("exposed_perimeter", math.inf)
        if (width := 2 * (inputs["area"] or 0) / perimeter) > max(_WIDE_FLOOR, perimeter / 2):
            message = Message("implausible_value.floor_size", dimension=LENGTH.of(width))
            yield warning(message, f"{pointer}/ground/exposed_perimeter")
        for material in ground_materials(inputs):
            yield from about_material(material, f"{pointer}/ground/edge_insulation")
    if space := inputs.get("unheated_space"):
        area, others = inputs["area"] or 0, math.fsum(each["area"] for each in space["elements"])
        if area > _ENCLOSING * others:
            message = Message("implausible_value.space", area=AREA.of(area), others=AREA.of(others))
            yield warning(message, f"{pointer}/unheated_space/elements")
        if "loft" in film.get("id", ""):
            yield warning(Message("counted_twice.loft"), f"{pointer}/unheated_space")
        elif (
            film["outside_resistance"] < film["inside_resistance"] and known_direction(film) != "up"
        ):
            yield warning(Message("unusual_air_film.unheated"), f"{pointer}/unheated_space")
    framed: list[tuple[str, Values]] = [
        ("", inputs),
        *((f"/openings/{n}", o) for n, o in enumerate(inputs["openings"])),
    ]
    for at, holder in framed:
        frame = holder.get("frame")
        if frame and (size := max(frame["window_width"], frame["window_height"])) > _WIDEST_WINDOW:
            message = Message("implausible_value.window", size=LENGTH.of(size))
            yield warning(message, f"{pointer}{at}/rectangle")
