"""The sizing of a layer as tables and a figure."""

from collections.abc import Iterator

from wallflux.calculations.assembly.report import assembly_methods, build_up, conditions_table
from wallflux.calculations.assembly.to_physics import with_layer
from wallflux.calculations.compare.members import Comparison, FloorSpace
from wallflux.calculations.heat_flow import report as element
from wallflux.calculations.solve.compute import with_value
from wallflux.calculations.solve.members import Solution, SolveInputs, SolveResult, Target
from wallflux.catalogue.inch_pound import name_in, shipped_name
from wallflux.display.svg import Drawing
from wallflux.display.tables import NamedValue, Table, figure_tables, pairs, rows, shown
from wallflux.units import CONDUCTIVITY, THICKNESS, U_VALUE


def _shown(solution: Solution, value: float, system: str) -> tuple[str, str]:
    return shown(THICKNESS if solution["property"] == "thickness" else CONDUCTIVITY, value, system)


def _name_of_solved(result: SolveResult, system: str) -> str:
    """A material's name may state the conductivity that has just been replaced."""
    solved = result["solution"]
    name = shipped_name(result["layers"][solved["layer"]]["name"], system)
    return f"In place of {name}" if solved["property"] == "conductivity" else name


def headlines(result: SolveResult, system: str) -> Iterator[NamedValue]:
    solved = result["solution"]
    is_needed = solved["status"] != "already_met"
    value = _shown(solved, solved["value"], system) if is_needed else ("none needed", "")
    yield f"{solved['property'].capitalize()} of layer {solved['layer'] + 1}", *value
    yield from element.headlines(result, system)


def tables(result: SolveResult, system: str) -> Iterator[Table]:
    solved, layers = result["solution"], result["layers"].copy()
    layers[solved["layer"]] = layers[solved["layer"]] | {"name": _name_of_solved(result, system)}
    yield from element.tables(result | {"layers": layers}, system)
    name = shipped_name(result["layers"][solved["layer"]]["name"], system)
    name = f"{solved['property'].capitalize()} of {name}"
    found = [(name, *_shown(solved, solved["value"], system))]
    if solved["exact_value"] != solved["value"]:
        found.append(("Before rounding up", *_shown(solved, solved["exact_value"], system)))
    met = solved["status"] == "already_met"
    yield pairs("Solution: the target is met without this layer" if met else "Solution", found)
    yield from figure_tables("Comparison", Comparison, result.get("comparison"), system)


def input_tables(inputs: SolveInputs, system: str) -> Iterator[Table]:
    unknown, target = inputs["unknown"], inputs["target"]
    floor = rows(FloorSpace, inputs.get("floor_space"), system)
    given = [*rows(SolveInputs, inputs, system), *floor, *rows(Target, target, system)]
    if limit := target.get("requirement"):
        name = name_in(limit["name"], system)
        given.append((f"Target: {name}", *shown(U_VALUE, limit["u_value"], system)))
    yield from conditions_table("Conditions", given)
    part = "thickness" if unknown["property"] == "thickness" else "material"
    yield from element.build_ups(inputs, system, "", {(unknown["layer"], part): "solved for"})
    if "same_as" in target:
        yield build_up("Build-up to match", target["same_as"], system)


def methods(inputs: SolveInputs) -> Iterator[str]:
    yield from element.methods(inputs)
    if other := inputs["target"].get("same_as"):
        yield from assembly_methods(other, inputs["conductivity_mode"])


def drawings(inputs: SolveInputs, result: SolveResult, system: str) -> list[Drawing]:
    solved = result["solution"]
    assembly = with_value(inputs["assembly"], solved["layer"], solved["property"], solved["value"])
    assembly = with_layer(assembly, solved["layer"], {"name": _name_of_solved(result, system)})
    return element.drawings(inputs | {"assembly": assembly}, result, system)
