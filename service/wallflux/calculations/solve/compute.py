"""Finding the thickness or conductivity of one layer that meets a target.

Every target comes down to a resistance that the assembly must have. Resistance rises with a
layer's thickness and with its resistivity, so one root finder serves them all. Only corrections
can make it fall again, after one peak.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import cast

from wallflux import units
from wallflux.calculations.assembly import support
from wallflux.calculations.assembly.inputs import (
    ResolvedAssembly,
    ResolvedMaterial,
    StoredCurvePoint,
)
from wallflux.calculations.assembly.to_physics import (
    LocatedAssembly,
    build,
    check_variable,
    is_corrected,
    total_thickness,
    with_layer,
)
from wallflux.calculations.assembly.warnings import missing_thicknesses
from wallflux.calculations.budgets import steady_cost
from wallflux.calculations.compare.compute import comparison, thickening
from wallflux.calculations.heat_flow import compute as element
from wallflux.calculations.heat_flow.compute import difference, heat_flow, opening_flows
from wallflux.calculations.heat_flow.envelope import beyond, element_paths
from wallflux.calculations.heat_flow.members import HeatFlowInputs, HeatFlowResult
from wallflux.calculations.heat_flow.verdict import as_judged, judged_paths
from wallflux.calculations.solve.members import Found, SolveInputs, SolveResult, Target
from wallflux.errors import Json, Refusal, invalid
from wallflux.members import members
from wallflux.messages import Message
from wallflux.physics import PhysicsError
from wallflux.physics.roots import highest, solve_rising
from wallflux.physics.steady import Resistances, assembly_resistances

_CLOSE = 1e-12
_EVALUATIONS = 30  # that finding a root is charged for
_KEPT = ("name", "vapour_resistance_factor", "density", "specific_heat")
_REQUEST = support.ELEMENT | support.MOIST_AIR | support.SIZING | support.named("dynamic ground")
_SOLVING = support.Support("Sizing a layer", _REQUEST | support.named("unheated_space year"))


@dataclass(frozen=True)
class _Goal:
    """A target as value = offset + scale / R, R being the resistance that `of` picks."""

    name: str
    wanted: float
    offset: float
    scale: float
    of: Callable[[Resistances], float] = lambda resistances: resistances.total

    @property
    def resistance(self) -> float:
        """The resistance that meets it; infinite if none does."""
        if self.name == "resistance_total":
            return self.wanted
        share = (self.wanted - self.offset) / self.scale
        return 1 / share if share > 0 else math.inf

    def figure(self, value: float) -> Json:
        return members(Target)[self.name].quantity.of(value)  # type: ignore[union-attr]

    def value_at(self, resistance: float) -> Json | str:
        if self.name == "resistance_total":
            return self.figure(resistance)
        return self.figure(self.offset + self.scale / resistance) if resistance else "no bound"


def solve(inputs: SolveInputs, pointer: str, warnings: list[Json]) -> SolveResult:
    located = LocatedAssembly(inputs["assembly"], f"{pointer}/assembly")
    _SOLVING.require(located, inputs, pointer)
    index = inputs["unknown"]["layer"]
    unknown = inputs["unknown"]["property"]
    check_variable(located, index, unknown == "thickness", f"{pointer}/unknown")
    baseline = None
    if other := inputs["target"].get("same_as"):
        baseline = _heat_flow_of(other, inputs, pointer, warnings)
    judged = inputs
    if limit := inputs["target"].get("requirement"):
        judged = cast(SolveInputs, as_judged(inputs, limit))
    find = _thickness if unknown == "thickness" else _conductivity
    goal = _goal(judged, baseline, pointer)
    solution = find(judged, LocatedAssembly(judged["assembly"], located.at), goal, pointer)
    solved = with_value(located.assembly, index, unknown, solution["value"])
    result = cast(SolveResult, heat_flow(inputs | {"assembly": solved}, pointer, warnings))
    result["solution"] = {"property": unknown, "layer": index, **solution}
    floor = inputs.get("floor_space")
    if floor and other:
        warnings += missing_thicknesses(LocatedAssembly(solved, located.at))
        warnings += missing_thicknesses(LocatedAssembly(other, f"{pointer}/target/same_as"))
    if baseline:
        result["comparison"] = comparison(baseline, result, floor, None)
    elif floor:
        without = total_thickness(with_layer(solved, index, {"thickness": 0.0}))
        result["comparison"] = thickening(result["thickness"] - without, floor)
    return result


def assemblies(inputs: SolveInputs) -> list[ResolvedAssembly]:
    other = inputs["target"].get("same_as")
    return element.assemblies(inputs) + ([other] if other else [])


def cost(inputs: SolveInputs) -> int:
    return _EVALUATIONS * sum(map(steady_cost, assemblies(inputs))) + element.year_cost(inputs)


def _heat_flow_of(
    other: ResolvedAssembly, inputs: SolveInputs, pointer: str, warnings: list[Json]
) -> HeatFlowResult:
    checks = ("outside_humidity", "inside_humidity", "dynamic", "requirement", "year")
    same = cast(HeatFlowInputs, {name: each for name, each in inputs.items() if name not in checks})
    same["assembly"] = other
    same["openings"] = [
        {"count": 1, "area": opening["area"], "u_value": opening["u_value"]}
        for opening in opening_flows(inputs, pointer, [])
    ]
    target, found = f"{pointer}/target", list[Json]()
    result = heat_flow(same, target, found, "same_as")
    warnings += [each for each in found if each["pointer"].startswith(f"{target}/same_as")]
    return result


def _goal(inputs: SolveInputs, baseline: HeatFlowResult | None, pointer: str) -> _Goal:
    if baseline:
        return _Goal("resistance_total", baseline["resistance_total"], 0, 1)
    if limit := inputs["target"].get("requirement"):
        judged = judged_paths(inputs)
        return _Goal("u_value", limit["u_value"], judged.mean(0), judged.own_area / judged.area)
    [(name, wanted)] = cast(dict[str, float], inputs["target"]).items()
    goal, span = _Goal(name, wanted, 0, 1), difference(inputs)
    if name == "heat_flux":
        goal = _Goal(name, wanted, 0, span)
    elif name == "heat_flow" and (
        paths := element_paths(inputs, opening_flows(inputs, pointer, []))
    ):
        goal = _Goal(name, wanted, paths.conductance(0) * span, paths.own_area * span)
    elif name == "inside_surface_temperature":
        film = inputs["assembly"]["air_film"]["inside_resistance"]
        inside = inputs["inside_temperature"]
        goal = _Goal(name, wanted, inside, -film * span, lambda r: math.fsum(r.unbridged))
        if _noise(LocatedAssembly(inputs["assembly"], "")):
            goal = replace(goal, of=lambda r: _at_coldest(r, inputs))
    if not goal.scale:
        why = "the two temperatures are equal"
        if span:
            why = "the openings fill the area" if name == "heat_flow" else "there is no inside film"
        detail = Message("solve.unaffected", target=name, value=goal.figure(goal.offset), why=why)
        raise invalid(f"{pointer}/target", detail, "target_unreachable")
    return goal


def _at_coldest(found: Resistances, inputs: SolveInputs) -> float:
    """Return the resistance of a plain wall with the same surface as the coldest point."""
    drop = inputs["inside_temperature"] - found.numerical.coldest if found.numerical else 0
    return found.unbridged[-1] * difference(inputs) / drop if drop else found.total


def with_value(
    assembly: ResolvedAssembly, index: int, unknown: str, value: float
) -> ResolvedAssembly:
    if unknown == "thickness":
        return with_layer(assembly, index, {"thickness": value})
    # Of a material that was named, only what does not depend on its conductivity is kept.
    given = assembly["layers"][index].get("material", {})
    kept = {name: each for name, each in given.items() if name in _KEPT}
    material = cast(ResolvedMaterial, kept | {"conductivity": value})
    if estimate := given.get("estimate"):  # so the answer is a design value, as a data sheet's is
        scale = value / given["conductivity"]
        points: list[StoredCurvePoint] = [
            point | {"conductivity": point["conductivity"] * scale}
            for point in estimate["conductivity_curve"]
        ]
        material["estimate"] = estimate | {"conductivity_curve": points}
        material["bases"] = given["bases"]
    return with_layer(assembly, index, {"material": material})


def _resistance(inputs: SolveInputs, located: LocatedAssembly, goal: _Goal, value: float) -> float:
    unknown = inputs["unknown"]
    trial = with_value(located.assembly, unknown["layer"], unknown["property"], value)
    temperatures = inputs["outside_temperature"], inputs["inside_temperature"]
    try:
        built = build(trial, inputs["conductivity_mode"])
        return goal.of(assembly_resistances(built, *temperatures, beyond(inputs)))
    except PhysicsError as error:
        raise located.refusal(error) from None


def _noise(located: LocatedAssembly) -> float:
    """A numerical answer jumps a little wherever its grid gains a line."""
    return 1e-6 if located.assembly["bridging_method"] == "numerical" else 0.0


def _upper_bracket(
    located: LocatedAssembly,
    resistance: Callable[[float], float],
    goal: _Goal,
    usual: float,
    most: float,
) -> tuple[float, float]:
    """Return a value that passes the goal, or else the best, and its R. Extremes solve slowly."""
    value = usual if _noise(located) else most
    while (found := resistance(value)) < goal.resistance and value < most:
        value = min(value * 8, most)
    if found < goal.resistance and any(map(is_corrected, located.assembly["layers"])):
        peak = highest(resistance, usual / 1000, most)
        if (at_peak := resistance(peak)) > found * (1 + 1e-9):
            return peak, at_peak
    return value, found


def _thickness(inputs: SolveInputs, located: LocatedAssembly, goal: _Goal, pointer: str) -> Found:
    def resistance(thickness: float) -> float:
        return _resistance(inputs, located, goal, thickness)

    thickest = units.THICKNESS.most
    least = resistance(0.0)
    if least and least >= goal.resistance * (1 - _CLOSE):
        is_tapered = "taper" in located.assembly["layers"][inputs["unknown"]["layer"]]
        status = "solved" if is_tapered else "already_met"
        return {"status": status, "value": 0.0, "exact_value": 0.0}
    high, most = _upper_bracket(located, resistance, goal, 0.2, thickest)
    if not least < goal.resistance <= most:
        raise _unreachable(goal, map(units.THICKNESS.of, (0, high)), least, most, pointer)
    value = exact = solve_rising(resistance, goal.resistance, 0.0, high, _noise(located))
    if step := inputs.get("step"):
        # 3 × 0.1 should read 0.3, and a rounding error must not buy one more board.
        value = float(f"{max(math.ceil(exact / step * (1 - 1e-10)), 1) * step:.15g}")
        if value > thickest:
            needed, limit = map(units.THICKNESS.of, (exact, thickest))
            detail = Message("solve.step_too_thick", needed=needed, most=limit)
            raise invalid(f"{pointer}/step", detail, "target_unreachable")
        if resistance(value) < goal.resistance * (1 - 1e-9 - 10 * _noise(located)):
            needed, stepped = map(units.THICKNESS.of, (exact, value))
            detail = Message("solve.step_overshoots", needed=needed, stepped=stepped)
            raise invalid(f"{pointer}/step", detail, "target_unreachable")
    return {"status": "solved", "value": value, "exact_value": exact}


def _conductivity(
    inputs: SolveInputs, located: LocatedAssembly, goal: _Goal, pointer: str
) -> Found:
    def resistance(resistivity: float) -> float:
        return _resistance(inputs, located, goal, 1 / resistivity)

    low, high = 1 / units.CONDUCTIVITY.most, 1 / units.CONDUCTIVITY.least
    least, (high, most) = resistance(low), _upper_bracket(located, resistance, goal, 50, high)
    if not least < goal.resistance <= most:
        span = map(units.CONDUCTIVITY.of, (1 / low, 1 / high))
        raise _unreachable(goal, span, least, most, pointer)
    value = 1 / solve_rising(resistance, goal.resistance, low, high, _noise(located))
    return {"status": "solved", "value": value, "exact_value": value}


def _unreachable(
    goal: _Goal, span: Iterable[Json], least: float, most: float, pointer: str
) -> Refusal:
    (start, end), hint = span, ""
    if least == most:
        hint = Message("solve.outside_vents")
    elif goal.name.startswith("heat") and goal.wanted * goal.scale < 0:
        hint = Message("solve.sign")
    said = {"first": goal.value_at(least), "last": goal.value_at(most), "start": start, "end": end}
    detail = Message(
        "solve.unreachable", target=goal.name, wanted=goal.figure(goal.wanted), hint=hint, **said
    )
    return invalid(f"{pointer}/target", detail, "target_unreachable")
