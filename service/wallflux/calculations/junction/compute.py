"""Heat flow through a junction, numerically, following the method of ISO 10211."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from wallflux.calculations.assembly import support
from wallflux.calculations.assembly.estimates import any_estimated
from wallflux.calculations.assembly.inputs import ResolvedAssembly, ResolvedMaterial, followed_curve
from wallflux.calculations.assembly.to_physics import LocatedAssembly, build
from wallflux.calculations.assembly.warnings import (
    about_assembly,
    about_material,
    about_state,
    beyond_curve,
    not_converged,
)
from wallflux.calculations.budgets import steady_cost
from wallflux.calculations.junction.members import (
    FlankResult,
    JunctionInputs,
    JunctionResult,
    ResolvedBlock,
    ResolvedFlank,
    SpaceResult,
)
from wallflux.catalogue.schemas import curve_of
from wallflux.errors import Json, invalid, over_limit, warning, within
from wallflux.messages import Message, message_in
from wallflux.physics import Curve, PhysicsError
from wallflux.physics.cavities import STILL
from wallflux.physics.mould import INSIDE_FILM
from wallflux.physics.numerical.model import Block, Model, ModelError, Space, TooManyCells
from wallflux.units import LENGTH

if TYPE_CHECKING:
    from wallflux.physics.numerical.solver import Solution

_CHARGE = 1_000_000  # layer solutions; the limit on cells is what bounds a junction
_CRACK, _HUGE = 0.005, 50.0  # m
_FLANK = support.Support("A flank", None, support.FLAT_LAYER, support.CORRECTED)


def junction(inputs: JunctionInputs, pointer: str, warnings: list[Json]) -> JunctionResult:
    from wallflux.physics.numerical.solver import solve  # NumPy and SciPy take 40 MB

    model = model_of(inputs)
    try:
        found = solve(model, widest=1 / 16 if "z" not in inputs["blocks"][0] else 1 / 8)
    except TooManyCells as error:
        raise over_limit(f"{pointer}/blocks", message_in(error)) from None
    except ModelError as error:
        raise invalid(f"{pointer}/{error.part}/{error.index}", message_in(error)) from None
    except PhysicsError as error:
        raise invalid(f"{pointer}/blocks", message_in(error)) from None
    warnings += _about_model(inputs, found, pointer)
    result: JunctionResult = {
        "spaces": [_space(space["name"], found, at) for at, space in enumerate(inputs["spaces"])],
        "probes": [
            {"name": p.get("name"), "temperature": found.at(p["at"])} for p in inputs["probes"]
        ],
        "flanks": [
            _flank(inputs, flank, f"{pointer}/flanks/{index}", warnings)
            for index, flank in enumerate(inputs["flanks"])
        ],
        "cells": found.grid.cells,
    }
    materials = (block.get("material", {}) for block in inputs["blocks"])
    if any_estimated(materials, inputs["conductivity_mode"]):
        result["estimated"] = True
    if len(model.spaces) == 2:
        coupling = (found.low + found.high) / 2
        result["coupling"] = coupling
        result["coupling_low"], result["coupling_high"] = found.low, found.high
        result["temperature_factor"] = found.temperature_factor(inside_of(inputs), INSIDE_FILM)
        if flanks := result["flanks"]:
            plain = math.fsum([f["u_value"] * (f.get("length") or f["area"]) for f in flanks])
            if "length" in flanks[0]:
                result["linear_transmittance"] = coupling - plain
            else:
                result["point_transmittance"] = coupling - plain
    return result


def inside_of(inputs: JunctionInputs) -> int:
    """Return the index of the warmest space, or of the last of those."""
    return max((space["temperature"], at) for at, space in enumerate(inputs["spaces"]))[1]


def bounds_of(block: ResolvedBlock) -> tuple[tuple[float, float], ...]:
    spans = filter(None, (block["x"], block["y"], block.get("z")))
    return tuple((low, high) for low, high in spans)


def model_of(inputs: JunctionInputs) -> Model:
    names, blocks = [space["name"] for space in inputs["spaces"]], []
    for index, block in enumerate(inputs["blocks"]):
        if "space" in block:
            blocks.append(Block(bounds_of(block), space=names.index(block["space"])))
        else:
            material = block["material"]
            curved = followed_curve(material, inputs["conductivity_mode"])
            conductivity = curve_of(curved) if curved else material["conductivity"]
            blocks.append(Block(bounds_of(block), conductivity, key=index))
    spaces = (Space(each["temperature"], each["surface_resistance"]) for each in inputs["spaces"])
    return Model(tuple(spaces), tuple(blocks), tuple(tuple(p["at"]) for p in inputs["probes"]))


def _space(name: str, found: "Solution", index: int) -> SpaceResult:
    coldest, warmest = found.surface(index)
    return {
        "name": name,
        "heat_flow": found.flows[index],
        "coldest_surface": coldest,
        "warmest_surface": warmest,
    }


def _flank(
    inputs: JunctionInputs, flank: ResolvedFlank, pointer: str, warnings: list[Json]
) -> FlankResult:
    u_value = flank.get("u_value", 0.0)
    if assembly := flank.get("assembly"):
        inside = inputs["spaces"][inside_of(inputs)]
        outside = inputs["spaces"][1 - inside_of(inputs)]
        located = LocatedAssembly(assembly, f"{pointer}/assembly")
        _FLANK.require(located)
        built = build(assembly, inputs["conductivity_mode"])
        state = located.state(built, outside["temperature"], inside["temperature"])
        warnings += [*about_assembly(located), *about_state(located, built, state)]
        found = state.resistances  # the blocks hold no ties or voids, so neither does the flank
        u_value = 1 / found.of_layers
        films = inside["surface_resistance"] + outside["surface_resistance"]
        if abs(found.unbridged[0] + found.unbridged[-1] - films) > 0.005:
            warnings.append(warning(Message("unusual_air_film.flank"), pointer))
    result: FlankResult = {"name": flank.get("name"), "u_value": u_value}
    result["length" if "length" in flank else "area"] = flank.get("length") or flank["area"]
    return result


def _about_model(inputs: JunctionInputs, found: "Solution", pointer: str) -> Iterator[Json]:
    from wallflux.physics.numerical.grid import cracks

    if not found.converged:
        yield not_converged(found.low, found.high, f"{pointer}/blocks")
    for index in cracks(found.grid, _CRACK):
        yield warning(Message("unpainted_gap", block=index), f"{pointer}/blocks/{index}")
    for index, block in enumerate(inputs["blocks"]):
        at = f"{pointer}/blocks/{index}"
        for each in _about_solid(block, found, index, at) if "material" in block else ():
            yield within(each, Message("in_block", block=index))


def _about_solid(block: ResolvedBlock, found: "Solution", index: int, at: str) -> Iterator[Json]:
    yield from about_material(block["material"], at)
    sizes, span = [high - low for low, high in bounds_of(block)], found.range_in(index)
    if max(sizes) > _HUGE:
        yield warning(Message("implausible_value.block", length=LENGTH.of(max(sizes))), at)
    if block["material"].get("category") == "gas" and min(sizes) > STILL:
        yield warning(Message("still_air.block"), at)
    curve = found.grid.model.blocks[index].conductivity
    if not span:
        yield warning(Message("block_hidden"), at)
    elif isinstance(curve, Curve) and (
        span[0] < curve.temperatures[0] - 1e-6 or span[1] > curve.temperatures[-1] + 1e-6
    ):
        yield warning(Message("temperature_outside_curve.block", **beyond_curve(*span, curve)), at)


def assemblies(inputs: JunctionInputs) -> list[ResolvedAssembly]:
    return [flank["assembly"] for flank in inputs["flanks"] if "assembly" in flank]


def materials(inputs: JunctionInputs) -> list[ResolvedMaterial]:
    return [block["material"] for block in inputs["blocks"] if "material" in block]


def cost(inputs: JunctionInputs) -> int:
    return _CHARGE + sum(map(steady_cost, assemblies(inputs)))
