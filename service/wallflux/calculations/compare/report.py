"""A comparison as tables and figures."""

import math
from collections.abc import Iterator
from itertools import zip_longest

from wallflux.calculations.assembly.report import conditions_table
from wallflux.calculations.compare.members import (
    SIDES,
    CompareInputs,
    CompareResult,
    Comparison,
    FloorSpace,
    name_of,
)
from wallflux.calculations.condensation.members import CondensationResult
from wallflux.calculations.heat_flow import report as element
from wallflux.calculations.heat_flow.members import HeatFlowResult
from wallflux.calculations.heating.members import METHOD, Heating, credit
from wallflux.display.side_by_side import side_by_side
from wallflux.display.svg import Drawing
from wallflux.display.tables import NamedValue, Table, pairs, rows, shown
from wallflux.units import U_VALUE


def headlines(result: CompareResult, system: str) -> Iterator[NamedValue]:
    sides = [(name_of(result, side), result[side]) for side in SIDES]
    is_mixed = any(not math.isclose(s["mean_u_value"] or 0, s["u_value"]) for _, s in sides)
    is_whole = is_mixed and all(side["area"] for _, side in sides)
    limits = []
    for name, side in sides:
        which, u_value = ("Mean U", side["mean_u_value"]) if is_whole else ("U", side["u_value"])
        yield f"{which}, {name}", *shown(U_VALUE, u_value, system)
        if "compliance" in side:
            limit, verdict = element.verdict_rows(side["compliance"], system, f", {name}")
            limits.append(limit)
            yield verdict
        yield from _moisture(side, name, system)
    is_shared = len(limits) == 2 and limits[0][1:] == limits[1][1:]
    yield from [("Limit on U", *limits[0][1:])] if is_shared else limits
    yield from rows(Comparison, result["comparison"], system, headlines=True)


def _moisture(side: HeatFlowResult, name: str, system: str) -> Iterator[NamedValue]:
    """Yield the year's verdict, or else that of the conditions given."""
    if year := side.get("year"):
        _, verdict, _ = next(rows(CondensationResult, year, system, headlines=True))
        when, is_mouldy = "through the year", year["mould"]["risk"]
    elif now := side["moisture"]:
        verdict = "yes" if now["planes"] or now["surface_humidity"] > 100 else "none"
        when, is_mouldy = "at the conditions given", "mould" in now and now["mould"]["risk"]
    else:
        return
    yield f"Condensation, {name}", verdict, when + ", with a risk of mould" * is_mouldy


def tables(result: CompareResult, system: str) -> Iterator[Table]:
    note = f"Each change is from {name_of(result, 'baseline')} to {name_of(result, 'alternative')}."
    yield pairs("Comparison", list(rows(Comparison, result["comparison"], system)), note)
    names = [name_of(result, side) for side in SIDES]
    both = (element.tables(result[s], system, f"{name_of(result, s)}: ") for s in SIDES)
    yield from side_by_side(names, *both)


def input_tables(inputs: CompareInputs, system: str) -> Iterator[Table]:
    names = [name_of(inputs, side) for side in SIDES]
    both = (element.input_tables(inputs[s], system, f"{name_of(inputs, s)}: ") for s in SIDES)
    yield from side_by_side(names, *both)
    floor = rows(FloorSpace, inputs.get("floor_space"), system)
    heating = rows(Heating, inputs.get("heating"), system)
    note = credit(inputs.get("heating"))
    yield from conditions_table("For the savings and costs", [*floor, *heating], note)


def methods(inputs: CompareInputs) -> Iterator[str]:
    for side in SIDES:
        yield from element.methods(inputs[side])
    if "heating" in inputs:
        yield METHOD


def drawings(inputs: CompareInputs, result: CompareResult, system: str) -> list[Drawing]:
    """Return each drawing beside the same one of the other design."""
    both = (element.drawings(inputs[s], result[s], system, name_of(inputs, s)) for s in SIDES)
    return [drawing for pair in zip_longest(*both) for drawing in pair if drawing]
