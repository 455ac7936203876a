"""Taking a figure from a stored record: an element's U, a junction's ψ, a baseline's totals."""

import math
from typing import cast

from wallflux.calculations.assembly.inputs import followed_curve, materials_of
from wallflux.calculations.assembly.resolving import Resolver, copied
from wallflux.calculations.assembly.to_physics import LocatedAssembly
from wallflux.calculations.building.compute import conditions_of
from wallflux.calculations.building.members import Baseline, Element, Reference, Totals
from wallflux.calculations.heat_flow.compute import compliance
from wallflux.calculations.heat_flow.envelope import fits_type
from wallflux.calculations.heat_flow.members import HeatFlowInputs, ResolvedRequirement
from wallflux.calculations.solve.compute import with_value
from wallflux.errors import Json, invalid
from wallflux.messages import Message

_ANY_LIMIT: ResolvedRequirement = {"name": "", "u_value": 1.0, "applies_to": "element"}
_BEYOND = ("ground", "unheated_space")
_DESIGN_DIFFERS = 0.02


def _stored(
    resolver: Resolver, record_id: str, pointer: str, *kinds: str
) -> tuple[Json, Reference]:
    record = resolver.referred_to(record_id, pointer)
    if record["kind"] not in kinds:
        found, wanted = (" or ".join(k).replace("_", " ") for k in ([record["kind"]], kinds))
        raise invalid(pointer, Message("building.other_kind", found=found, wanted=wanted))
    return record, copied(record, "id", "hash", "label")


def with_stored_u(resolver: Resolver, element: Element, record_id: str, pointer: str) -> Element:
    """Give an element a record's U, and its verdict by the element's limit or else the record's."""
    pointer = f"{pointer}/calculation_id"
    record, element["record"] = _stored(resolver, record_id, pointer, "heat_flow", "solve")
    result, own = record["result"], element["heat_flow"]
    stored = cast(HeatFlowInputs, record["inputs"])
    has_beyond = bool(stored.keys() & _BEYOND)
    if ("frame" in stored and "frame" in own) or (has_beyond and own.keys() & _BEYOND):
        raise invalid(pointer, Message("building.in_the_record"))
    if solution := result.get("solution"):
        found = solution["layer"], solution["property"], solution["value"]
        stored = stored | {"assembly": with_value(stored["assembly"], *found)}
    located, u_value = LocatedAssembly(stored["assembly"], pointer), result["u_value"]
    element["u_value"] = result.get("window", result)["u_value"]
    if not own.keys() & {*_BEYOND, "frame"}:
        if limit := own.pop("requirement", None):
            element["compliance"] = compliance(stored, limit, located, u_value)
        elif verdict := result.get("compliance"):
            element["compliance"] = {"u_value": element["u_value"]} | verdict
    mode, design = stored["conductivity_mode"], element["u_value"]
    if any(followed_curve(each, mode) for each in materials_of(stored["assembly"])):
        design = compliance(stored, _ANY_LIMIT, located, u_value)["u_value"]
    is_sized = has_beyond or "frame" in stored
    doubts = {
        "size": is_sized and not math.isclose(stored["area"] or 0, own["area"] or 0, rel_tol=0.05),
        "type": not fits_type(stored["assembly"]["air_film"], element["type"]),
        "beyond": has_beyond or "loft" in stored["assembly"]["air_film"].get("id", ""),
        "openings": stored["openings"] or stored.get("junctions"),
        "curves": abs(element["u_value"] / design - 1) > _DESIGN_DIFFERS,
    }
    element["doubts"] = [name for name, applies in doubts.items() if applies]
    return element


def junction(resolver: Resolver, given: Json, pointer: str) -> Json:
    pointer = f"{pointer}/calculation_id"
    record, reference = _stored(resolver, given["calculation_id"], pointer, "junction")
    if (found := record["result"].get("linear_transmittance")) is None:
        raise invalid(pointer, Message("building.no_transmittance"))
    return {"transmittance": found, "record": reference}


def baseline(resolver: Resolver, request: Json, pointer: str) -> Baseline:
    pointer = f"{pointer}/baseline_id"
    record, reference = _stored(resolver, request["baseline_id"], pointer, "building")
    totals = copied(record["result"], *Totals.__annotations__)
    return {"record": reference, "totals": totals, "conditions": conditions_of(record["inputs"])}
