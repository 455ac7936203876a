"""Holding an element against a limit on U: the shipped limits, which U they judge, and the verdict.

A limit without `applies_to` was stored by release 0.2.0, which judged the result's U.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import cast

from wallflux.calculations.assembly.inputs import ResolvedMaterial, followed_curve, materials_of
from wallflux.calculations.assembly.moisture import EARTH_FILMS
from wallflux.calculations.assembly.to_physics import LocatedAssembly
from wallflux.calculations.assembly.warnings import is_insulation
from wallflux.calculations.heat_flow.envelope import HEAT_FLOWS, Paths, fits_type, window_paths
from wallflux.calculations.heat_flow.members import (
    Compliance,
    HeatFlowInputs,
    RequirementUsed,
    ResolvedRequirement,
)
from wallflux.errors import Json, invalid, warning
from wallflux.measures import parse_quantity
from wallflux.messages import Message, named
from wallflux.shipped_files import shipped_table
from wallflux.spelling import nearest, nearest_hint
from wallflux.units import U_VALUE, two_figures

_ROUNDING = 1e-9  # a U that was solved to a limit meets it
_USUAL_FRAMING = 0.15  # of a wall's area, with plates and headers


@cache
def shipped_requirements() -> dict[str, ResolvedRequirement]:
    limits = {}
    for row in shipped_table("requirements.csv"):
        limit: Json = {name: cell for name, cell in row.items() if cell}
        limit["u_value"] = parse_quantity(row["u_value"], U_VALUE)
        if "Btu" in row["u_value"]:
            limit["stated_in"] = "ip"
        limits[row["id"]] = cast(ResolvedRequirement, limit)
    return limits


def requirement_in(request: Json, pointer: str) -> ResolvedRequirement | None:
    if not (limit_id := request.get("requirement_id")):
        return request.get("requirement")
    if limit := shipped_requirements().get(limit_id):
        return limit
    hint = nearest_hint(nearest(limit_id, list(shipped_requirements())), "/v1/requirements")
    message = Message("material.unknown", noun="requirement", id=limit_id, hint=hint)
    raise invalid(f"{pointer}/requirement_id", message)


def as_judged(
    inputs: HeatFlowInputs, limit: ResolvedRequirement, others: Iterable[ResolvedMaterial] = ()
) -> HeatFlowInputs:
    """Return what a limit is about, at design conductivities: `inputs` itself if nothing differs.

    `others` are materials that may take a place in the assembly.
    """
    if "applies_to" not in limit:
        return inputs
    judged, assembly = inputs.copy(), inputs["assembly"]
    mode = inputs["conductivity_mode"]
    if any(followed_curve(each, mode) for each in (*materials_of(assembly), *others)):
        judged["conductivity_mode"] = "design"
    if limit["applies_to"] == "glazing":
        judged.pop("frame", None)
    if limit["applies_to"] != "element":
        judged.pop("unheated_space", None)
        if ground := judged.pop("ground", None):
            film = assembly["air_film"].copy()
            is_in_air = ground["type"] == "suspended"
            film["outside_resistance"] = film["inside_resistance"] if is_in_air else 0.0
            judged["assembly"] = assembly | {"air_film": film}
    return inputs if judged == inputs else judged


def judged_paths(judged: HeatFlowInputs) -> Paths:
    """Return the paths whose mean U is judged: a whole window's, or the assembly alone."""
    return window_paths(judged["frame"]) if "frame" in judged else Paths(1.0, 1.0, [])


def meets(u_value: float, limit: ResolvedRequirement) -> bool:
    return u_value <= limit["u_value"] * (1 + _ROUNDING)


def meets_rounded(u_value: float, limit: ResolvedRequirement) -> bool:
    """Round U to two figures in the limit's own unit. That never fails a U that meets it."""
    if meets(u_value, limit) or u_value > 1.1 * limit["u_value"]:
        return meets(u_value, limit)
    system = limit.get("stated_in", "si")
    rounded = float(two_figures(U_VALUE.converted(u_value, system)))
    return rounded <= U_VALUE.converted(limit["u_value"], system) * (1 + _ROUNDING)


def compliance_at(u_value: float, limit: ResolvedRequirement) -> Compliance:
    return {
        **requirement_used(limit),
        "u_value": u_value,
        "meets": meets(u_value, limit),
        "meets_rounded": meets_rounded(u_value, limit),
    }


def requirement_used(limit: ResolvedRequirement) -> RequirementUsed:
    note = None
    if "id" in limit:
        read = f", read through {limit['seen_through']}" if "seen_through" in limit else ""
        note = f"This limit is an aid{read}. Check it against the edition that applies."
    return {
        "name": limit["name"],
        "source": limit.get("source"),
        "limit": limit["u_value"],
        "applies_to": limit.get("applies_to", "element"),
        "note": note,
    }


def about_limit(
    inputs: HeatFlowInputs, located: LocatedAssembly, is_met: bool, pointer: str
) -> Iterator[Json]:
    """Yield where the limit is for another element, or is met only by leaving something out."""
    if mismatch := _mismatch(inputs, inputs["requirement"]):
        yield warning(mismatch, pointer)
    if not is_met or located.assembly["air_film"]["direction"] != "horizontal":
        return
    for index, layer in enumerate(located.assembly["layers"]):
        bridges = layer.get("bridges", ())
        share = sum(each["fraction"] for each in bridges)
        is_bare = bridges and all("spacing" in each for each in bridges)
        if is_bare and share < _USUAL_FRAMING and is_insulation(layer):
            message = Message(
                "framing_left_out.timber", layer=located.layer(index), percent=share * 100
            )
            if any("profile" in each for each in bridges):
                message = Message("framing_left_out.steel", layer=located.layer(index))
            yield warning(message, located.pointer(index, "/bridges"))


def _mismatch(inputs: HeatFlowInputs, limit: ResolvedRequirement) -> Message | None:
    film, layers = inputs["assembly"]["air_film"], inputs["assembly"]["layers"]
    element, place = limit.get("element"), limit.get("place")
    is_buried = "ground" in inputs or film.get("id") in EARTH_FILMS
    is_glazed = str(film.get("id")).endswith(("glazing", "rooflight")) or any(
        "gas" in layer.get("cavity", {}) for layer in layers
    )
    if not film["inside_resistance"]:
        return Message("requirement_mismatch.no_films")
    if is_buried and (place == "above_ground" or element in ("window", "door")):
        return Message("requirement_mismatch.above_ground")
    if "unheated_space" in inputs and place == "above_ground":
        return Message("requirement_mismatch.unheated")
    if limit.get("applies_to") == "glazing":
        return None if is_glazed else Message("requirement_mismatch.not_glazing")
    if element == "window" and "frame" not in inputs:
        return Message("requirement_mismatch.no_frame")
    if place == "laid_flat" and film["direction"] != "up":
        return Message("requirement_mismatch.laid_flat")
    if element in HEAT_FLOWS and "frame" in inputs:
        return Message("requirement_mismatch.window", element=element)
    # A floor's limit is often a cellar wall's too.
    is_other = not fits_type(film, element)
    if is_other and not (is_buried and element == "floor") and place != "ground_or_unheated":
        return Message("requirement_mismatch.element", element=element, film=named(film))
    return None
