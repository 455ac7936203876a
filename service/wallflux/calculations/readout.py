"""A record's result as tables of rounded text, for the command line and the report alike."""

import math
from calendar import month_name
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from wallflux.calculations.compute.sweep import choices_of
from wallflux.calculations.presentation import QUANTITY_OF
from wallflux.errors import Json

_HEAT_FLOW = {
    "u_value": "U-value",
    "resistance_total": "Resistance, with films",
    "resistance_without_films": "Resistance, without films",
    "resistance_upper": "Resistance, upper bound",
    "resistance_lower": "Resistance, lower bound",
    "thickness": "Thickness",
    "heat_flux": "Heat flux",
    "area": "Area",
    "mean_u_value": "Mean U-value over that area",
    "heat_flow": "Heat flow",
}
_COMPARISON = {
    "ratio": "Ratio to the baseline",
    "heat_flux_change": "Change in heat flux",
    "heat_flow_change": "Change in heat flow",
    "thickness_change": "Change in thickness",
    "floor_area_lost": "Floor area lost",
    "rent_lost_per_year": "Rent lost a year",
    "energy_saved_per_year": "Energy saved a year, kWh",
    "cost_saved_per_year": "Cost saved a year",
}
_MOST_VARIANTS = 40
_VERDICTS = {"none": "none", "dries": "dries each year", "accumulates": "builds up"}


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: range  # the columns that hold them
    note: str = ""


def figure(value: float | None, digits: int = 4) -> str:
    """Return a number to so many significant digits, with an exponent only if it is tiny."""
    if value is None:
        return ""
    if abs(value) < 1e-5:
        return f"{value + 0.0:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def shown(member: str, value: float | None, units: Json) -> tuple[str, str]:
    """Return a member's value as text, and its unit. People read SI thicknesses in mm."""
    unit = units[QUANTITY_OF[member].name] if member in QUANTITY_OF else ""
    if unit == "m":
        return figure(None if value is None else value * 1000), "mm"
    if unit.startswith("°") and value is not None:
        return f"{round(value, 2) + 0.0:.2f}", unit
    return figure(value), unit


def headlines(record: Json) -> list[tuple[str, str, str]]:
    """Return the few figures to show first, each as name, value and unit."""
    result, units = record["result"], record["units"]

    def of(name: str, member: str, values: Json) -> tuple[str, str, str]:
        return name, *shown(member, values[member], units)

    if record["kind"] == "sweep":
        ends = {"Lowest U": min(result["u_value"]), "Highest U": max(result["u_value"])}
        return [
            ("Variants", f"{result['count']:,}", ""),
            *((name, *shown("u_value", u, units)) for name, u in ends.items()),
        ]
    if record["kind"] == "condensation":
        return [
            ("Condensation", _VERDICTS[result["verdict"]], ""),
            ("Most water held", figure(result["peak"], 3), "kg/m²"),
            ("Mould risk", "yes" if result["mould"]["risk"] else "no", ""),
        ]
    if record["kind"] == "compare":
        sides = ("baseline", "alternative")
        whole = any(result[side]["openings"] for side in sides) and all(
            result[side]["area"] for side in sides
        )
        name, member = ("Mean U", "mean_u_value") if whole else ("U", "u_value")
        found = [of(f"{name}, {side}", member, result[side]) for side in sides]
        found += [of("Heat flow ratio", "ratio", result["comparison"])]
        found += [of("Thickness change", "thickness_change", result["comparison"])]
    else:
        names = {"u_value": "U-value", "resistance_total": "R with films"}
        names |= {
            "resistance_without_films": "R without films",
            "heat_flux": "Heat flux",
            "heat_flow": "Heat flow",
        }
        found = [of(name, member, result) for member, name in names.items()]
    if solved := result.get("solution"):
        unknown = solved["property"]
        found.insert(
            0,
            (
                f"{unknown.capitalize()} of layer {solved['layer']}",
                *shown(unknown, solved["value"], units),
            ),
        )
    return [headline for headline in found if headline[1]]


def warning_lines(record: Json) -> list[str]:
    """Return the warnings' messages, each once, saying which design of two it is about."""

    def line(warning: Json) -> str:
        side, _, deeper = warning["pointer"][1:].partition("/")
        is_of_a_side = side in ("baseline", "alternative") and deeper
        return f"{side.capitalize()}: " * bool(is_of_a_side) + str(warning["message"])

    return list(dict.fromkeys(map(line, record["warnings"])))


def tables(record: Json) -> Iterator[Table]:
    result, units = record["result"], record["units"]
    if record["kind"] == "compare":
        yield from _heat_flow(result["baseline"], units, "Baseline: ")
        yield from _heat_flow(result["alternative"], units, "Alternative: ")
    elif record["kind"] == "sweep":
        yield _variants(result, units)
    elif record["kind"] == "condensation":
        yield from _year(result, units)
    else:
        yield from _heat_flow(result, units)
    if solution := result.get("solution"):
        yield _solution(solution, result["layers"][solution["layer"]]["name"], units)
    if "comparison" in result:
        yield _figures("Comparison", _COMPARISON, result["comparison"], units)


def _figures(title: str, labels: dict[str, str], values: Json, units: Json) -> Table:
    rows = [
        [label, *shown(member, values[member], units)]
        for member, label in labels.items()
        if values[member] is not None
    ]
    return Table(title, ["", "", ""], rows, range(1, 2))


def _columns(
    title: str, first: str, labels: dict[str, str], items: list[Json], units: Json
) -> Table:
    """Return named items in rows, with one column for each labelled member."""
    headings = [
        f"{label}\n{shown(member, None, units)[1]}".strip() for member, label in labels.items()
    ]
    rows = [
        [item["name"], *(shown(member, item.get(member), units)[0] for member in labels)]
        for item in items
    ]
    return Table(title, [first, *headings], rows, range(1, len(labels) + 1))


def _heat_flow(result: Json, units: Json, prefix: str = "") -> Iterator[Table]:
    film, faces = result["air_film"], result["temperatures"]
    layers = [
        {"name": "Outside film", "resistance": film["outside_resistance"], "temperature": faces[0]},
        *(
            layer | {"name": _layer_label(index, layer), "temperature": faces[index + 1]}
            for index, layer in enumerate(result["layers"])
        ),
        {"name": "Inside film", "resistance": film["inside_resistance"]},
    ]
    labels = {"thickness": "Thickness", "conductivity": "k", "resistance": "R"}
    if result["resistance_upper"] is not None:
        labels["resistance_bridged"] = "R, bridged"
    labels["temperature"] = "Inner face"
    yield _columns(f"{prefix}Layers, from the outside", "Layer", labels, layers, units)
    if openings := result["openings"]:
        named = [
            each | {"name": f"{each['count']} × {each['name'] or 'opening'}"} for each in openings
        ]
        labels = {"area": "Area", "u_value": "U-value", "heat_flow": "Heat flow"}
        yield _columns(f"{prefix}Openings", "Opening", labels, named, units)
    yield _figures(f"{prefix}Result", _HEAT_FLOW, result, units)
    if moisture := result.get("moisture"):
        rows = [
            ["Dew point of the inside air", *shown("dew_point", moisture["dew_point"], units)],
            ["Humidity at the inside surface", figure(moisture["surface_humidity"], 3), "%"],
            [
                "Condensation inside",
                figure(moisture["condensation_rate"] * 86_400_000, 3),
                "g/m² a day",
            ],
        ]
        yield Table(f"{prefix}Moisture", ["", "", ""], rows, range(1, 2), moisture["note"])


def spread(count: int, most: int) -> list[int]:
    """Return at most so many indices below `count`, evenly spread from the first to the last."""
    taken = min(count, most)
    return [step * (count - 1) // max(taken - 1, 1) for step in range(taken)]


def choice_text(axis: Json, choice: int, units: Json) -> str:
    value = axis["values"][choice]
    return value if isinstance(value, str) else " ".join(shown("thickness", value, units))


def _variants(result: Json, units: Json) -> Table:
    count, axes = result["count"], result["axes"]
    listed = spread(count, _MOST_VARIANTS)
    labels = {"thickness": "Thickness", "u_value": "U-value", "heat_flux": "Heat flux"}
    labels |= {"heat_flow": "Heat flow"} if result["heat_flow"] else {}
    items = []
    for number in listed:
        name = ", ".join(
            choice_text(axis, choice, units)
            for axis, choice in zip(axes, choices_of(axes, number), strict=True)
        )
        items.append({"name": name} | {member: result[member][number] for member in labels})
    heading = ", ".join(
        f"layer {axis['layer']} {axis['property'].removesuffix('_id')}" for axis in axes
    )
    table = _columns("Variants", heading.capitalize(), labels, items, units)
    return (
        replace(table, note=f"{len(listed)} of {count:,}, evenly spread. The record has them all.")
        if len(listed) < count
        else table
    )


def _year(result: Json, units: Json) -> Iterator[Table]:
    months = [month | {"name": month_name[month["month"]]} for month in result["months"]]
    yield _columns(
        "Water held at each month's end",
        "Month",
        {"u_value": "U-value", "accumulated": "Water\nkg/m²"},
        months,
        units,
    )
    mould = result["mould"]
    rows = [
        ["Condensation", _VERDICTS[result["verdict"]], ""],
        ["Most water held", figure(result["peak"]), "kg/m²"],
        ["Mould risk", "yes" if mould["risk"] else "no", ""],
        ["Temperature factor", figure(mould["factor"], 3), ""],
    ]
    if critical := mould["critical_month"]:
        rows.append(
            [f"Factor required, in {month_name[critical]}", figure(mould["required_factor"], 3), ""]
        )
    yield Table("Result", ["", "", ""], rows, range(1, 2), result["note"])


def _layer_label(index: int, layer: Json) -> str:
    return f"{index}: {layer['name']}" + (" (ventilated)" if "ventilated" in layer else "")


def _solution(solution: Json, layer_name: str, units: Json) -> Table:
    unknown = solution["property"]
    rows = [[f"{unknown.capitalize()} of {layer_name}", *shown(unknown, solution["value"], units)]]
    if solution["exact_value"] != solution["value"]:
        rows.append(["Before rounding up", *shown(unknown, solution["exact_value"], units)])
    met = solution["status"] == "already_met"
    title = "Solution: the target is met without this layer" if met else "Solution"
    return Table(title, ["", "", ""], rows, range(1, 2))
