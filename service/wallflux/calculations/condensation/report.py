"""A year of moisture as tables and figures."""

from calendar import month_abbr, month_name
from collections.abc import Iterator

from wallflux.calculations.assembly import section, shape_figure
from wallflux.calculations.assembly.inputs import Air, ResolvedLayer
from wallflux.calculations.assembly.report import (
    MOISTURE_METHOD,
    assembly_methods,
    build_up,
    conditions_table,
)
from wallflux.calculations.condensation.members import (
    ClimateUsed,
    CondensationInputs,
    CondensationResult,
    Indoor,
    MonthResult,
    Mould,
    YearInputs,
)
from wallflux.display.charts import LEFT, RIGHT, TOP
from wallflux.display.svg import FAINT, WET, Drawing, Scale, label, level_lines, shortened, tag
from wallflux.display.tables import NamedValue, Table, column_table, pairs, rows, shown
from wallflux.units import TEMPERATURE, U_VALUE, WATER, figure


def headlines(result: CondensationResult, system: str) -> Iterator[NamedValue]:
    return rows(CondensationResult, result, system, headlines=True)


def _from_first_month(result: CondensationResult) -> list[MonthResult]:
    first = (result["first_month"] or 1) - 1  # from January, what builds up would seem to dry
    return result["months"][first:] + result["months"][:first]


def tables(result: CondensationResult, system: str) -> Iterator[Table]:
    months = [(month_name[month["month"]], month) for month in _from_first_month(result)]
    mould = result["mould"]
    found = [*rows(CondensationResult, result, system), *rows(Mould, mould, system)]
    u_values = {shown(U_VALUE, month["u_value"], system) for _, month in months}
    if result["peak"] or len(u_values) > 1:
        yield column_table("Water held at each month's end", "Month", MonthResult, months, system)
    else:
        found.append(("U-value, in every month", *u_values.pop()))
    if critical := mould["critical_month"]:
        name = f"Factor required, in {month_name[critical]}"
        found.append((name, figure(mould["required_factor"], 3), ""))
    yield pairs("Result", found, result["note"])


def input_tables(inputs: CondensationInputs, system: str) -> Iterator[Table]:
    yield from year_tables(inputs, system)
    yield build_up("Build-up, from the outside", inputs["assembly"], system)


def year_tables(inputs: YearInputs, system: str) -> Iterator[Table]:
    months = list(zip(month_name[1:], inputs["months"], strict=True))
    climate, indoor = inputs.get("climate"), list(rows(Indoor, inputs.get("indoor"), system))
    used = [month["inside_temperature"] for month in inputs["months"]]
    if "humidity_class" in inputs.get("indoor", {}) and max(used) > inputs["indoor"]["temperature"]:
        (low, unit), (high, _) = (shown(TEMPERATURE, end(used), system) for end in (min, max))
        indoor[-1] = "Room temperature, never under the outside's", f"{low} to {high}", unit
    given = [*rows(ClimateUsed, climate, system), *indoor, *rows(YearInputs, inputs, system)]
    yield from conditions_table("Conditions", given)
    note = f"Source: {climate['source']}." if climate and "source" in climate else ""
    yield column_table("Air, month by month", "Month", Air, months, system, note)


def methods(inputs: CondensationInputs) -> list[str]:
    return [*assembly_methods(inputs["assembly"], inputs["conductivity_mode"]), MOISTURE_METHOD]


def drawings(inputs: CondensationInputs, result: CondensationResult, system: str) -> list[Drawing]:
    layers = inputs["assembly"]["layers"]
    return [*year_drawings(layers, inputs, result, system), *shape_figure.draw(layers, system)]


def year_drawings(
    layers: list[ResolvedLayer],
    inputs: YearInputs,
    result: CondensationResult,
    system: str,
    whose: str = "",
) -> list[Drawing]:
    month = max(result["months"], key=lambda each: (each["accumulated"], -each["temperatures"][0]))
    conditions = inputs["months"][month["month"] - 1]
    title = f"{month_name[month['month']]}, the {'wettest' if result['peak'] else 'coldest'} month"
    whose = whose and f": {whose}"
    outside = conditions["outside_temperature"] - inputs.get("sky_cooling", 0)
    air = outside, conditions["inside_temperature"]
    mode = inputs["conductivity_mode"]
    planes = [(plane["layer"], plane["share"]) for plane in month["planes"]]
    worst = section.SectionFigure(
        title + whose, layers, mode, month["temperatures"], air, planes, system
    )
    return [section.draw(worst), *([_water_chart(result, system, whose)] if result["peak"] else [])]


def _water_chart(result: CondensationResult, system: str, whose: str) -> Drawing:
    (unit, size), width = WATER.read_in(system), (RIGHT - LEFT) / 12
    scale = Scale.covering([0, result["peak"] * size], 160, TOP, least_span=0.02)
    parts = list(level_lines(scale, LEFT, RIGHT, shortened(f"Water held, {unit}{whose}", 70)))
    for index, month in enumerate(_from_first_month(result)):
        x, top = LEFT + index * width, scale(month["accumulated"] * size)
        parts.append(tag("rect", x=x + 7, y=top, width=width - 14, height=scale(0) - top, fill=WET))
        parts.append(label(month_abbr[month["month"]], x + width / 2, 178, "middle", FAINT))
    return Drawing(f"Water held at the end of each month{whose}.", 190, parts)
