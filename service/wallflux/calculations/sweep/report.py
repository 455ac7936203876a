"""A sweep as a table and a chart."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from wallflux.calculations.assembly.report import assembly_methods, conditions_table
from wallflux.calculations.heat_flow import report as element
from wallflux.calculations.heat_flow.envelope import window_paths
from wallflux.calculations.heat_flow.members import RequirementUsed
from wallflux.calculations.sweep.members import SweepInputs, SweepResult, SweptDynamic
from wallflux.calculations.sweep.variants import choices_of, swept_materials
from wallflux.catalogue.inch_pound import name_in, shipped_name
from wallflux.display.charts import COLOURS, bars, plot, with_key
from wallflux.display.svg import Drawing
from wallflux.display.tables import (
    NamedValue,
    Table,
    column_table,
    figure_tables,
    rows,
    shown,
    spread,
    with_unit,
)
from wallflux.errors import Json
from wallflux.members import Label, Values
from wallflux.units import THICKNESS, U_VALUE

_MOST_VARIANTS, _MOST_POINTS, _MOST_BARS = 40, 200, 20


class _Columns(SweepResult, SweptDynamic):
    judged: Annotated[list[float], U_VALUE, Label("U judged")]
    meets: Annotated[list[bool], Label("Meets the limit")]
    meets_rounded: Annotated[list[bool], Label("Meets it, rounded")]


def headlines(result: SweepResult, system: str) -> Iterator[NamedValue]:
    yield "Variants", f"{result['count']:,}", ""
    yield "Lowest U", *shown(U_VALUE, min(result["u_value"]), system)
    yield "Highest U", *shown(U_VALUE, max(result["u_value"]), system)
    if means := result.get("mean_u_value"):
        yield "Lowest U, whole element", *shown(U_VALUE, min(means), system)
        yield "Highest U, whole element", *shown(U_VALUE, max(means), system)
    if compliance := result.get("compliance"):
        limit, unit = shown(U_VALUE, compliance["limit"], system)
        yield "Limit on U", limit, f"{unit}: {name_in(compliance['name'], system)}"
        count, rounded = sum(compliance["meets"]), sum(compliance.get("meets_rounded", ()))
        more = f"unrounded, and {rounded:,} at two significant figures" * (rounded > count)
        yield "Meet the limit", f"{count:,}", more


def tables(result: SweepResult, system: str) -> Iterator[Table]:
    count, axes = result["count"], result["axes"]
    verdicts: Json = dict(result.get("compliance") or {})
    if (judged := verdicts.pop("u_value", None)) not in (None, result["u_value"]):
        verdicts["judged"] = judged
    if verdicts.get("meets_rounded") == verdicts.get("meets"):
        verdicts.pop("meets_rounded", None)
    parts: tuple[Values, ...] = (result, verdicts, result.get("dynamic") or {})
    columns = {
        n: c for part in parts for n, c in part.items() if isinstance(c, list) and n != "axes"
    }
    variants = [
        (
            _choices(result, number, system),
            {name: column[number] for name, column in columns.items()},
        )
        for number in spread(count, _MOST_VARIANTS)
    ]
    heading = "; ".join(f"layer {a['layer'] + 1} {a['property'].removesuffix('_id')}" for a in axes)
    table = column_table("Variants", heading.capitalize(), _Columns, variants, system)
    note = f"{len(variants)} of {count:,}, evenly spread. The record has them all."
    yield replace(table, note=note) if len(variants) < count else table
    limit = element.limit_in(result.get("compliance"), system)
    yield from figure_tables("Requirement", RequirementUsed, limit, system)


def _choices(result: SweepResult, number: int, system: str, without: int | None = None) -> str:
    axes, names = result["axes"], result.get("material_names", {})
    chosen = [
        axes[at]["values"][n] for at, n in enumerate(choices_of(axes, number)) if at != without
    ]
    return "; ".join(
        shipped_name(names.get(each, each), system)
        if isinstance(each, str)
        else with_unit(THICKNESS, each, system)
        for each in chosen
    )


def input_tables(inputs: SweepInputs, system: str) -> Iterator[Table]:
    varied = {(a["layer"], a["property"].removesuffix("_id")): "varied" for a in inputs["vary"]}
    yield from conditions_table("Conditions", rows(SweepInputs, inputs, system))
    yield from element.build_ups(inputs, system, "", varied)


def methods(inputs: SweepInputs) -> Iterator[str]:
    mode = inputs["conductivity_mode"]
    yield from assembly_methods(inputs["assembly"], mode, swept_materials(inputs))
    yield from element.methods(inputs)


def drawings(inputs: SweepInputs, result: SweepResult, system: str) -> list[Drawing]:
    """Plot U along the longest thickness axis, with a line for some choices on the other axes."""
    axes, u_values, name = result["axes"], result["u_value"], "U-value"
    if "frame" in inputs:
        u_values = list(map(window_paths(inputs["frame"]).mean, u_values))
        name = "U-value of the whole window"
    sizes = [len(axis["values"]) for axis in axes]
    along = max(range(len(axes)), key=lambda at: (axes[at]["property"] == "thickness", sizes[at]))
    size, stride = sizes[along], math.prod(sizes[along + 1 :])
    if axes[along]["property"] != "thickness":
        found = [
            (_choices(result, n, system), u_values[n], shown(U_VALUE, u_values[n], system)[0])
            for n in spread(result["count"], _MOST_BARS)
        ]
        return [bars(f"{name}, {U_VALUE.unit(system)}", found)]
    unit, count = THICKNESS.read_in(system)
    title = f"Thickness of layer {axes[along]['layer'] + 1}, {unit}"
    places = [THICKNESS.converted(each, system) * count for each in axes[along]["values"]]
    order = sorted(range(size), key=places.__getitem__)
    drawn = [order[at] for at in spread(size, _MOST_POINTS)]
    lines = spread(result["count"] // size, len(COLOURS))
    firsts = [n // stride * stride * size + n % stride for n in lines]  # each line's first variant
    series = [
        [(places[at], U_VALUE.converted(u_values[first + at * stride], system)) for at in drawn]
        for first in firsts
    ]
    chart = plot(series, title, f"{name}, {U_VALUE.unit(system)}")
    names = [_choices(result, first, system, along) for first in firsts if len(axes) > 1]
    return [with_key(chart, names)]
