"""The figure of each kind of record, and a material's k(T) plot."""

import math
from calendar import month_abbr, month_name

from markupsafe import Markup

from wallflux.calculations.compute.solve import with_value
from wallflux.calculations.compute.sweep import choices_of
from wallflux.calculations.presentation import UNITS, in_units
from wallflux.calculations.readout import choice_text, shown, spread
from wallflux.errors import Json
from wallflux.web import section
from wallflux.web.drawing import (
    FAINT,
    WARM,
    WET,
    WIDTH,
    Drawing,
    Scale,
    label,
    level_lines,
    line,
    shortened,
    svg,
    tag,
)

_LEFT, _RIGHT, _TOP, _BOTTOM = 62, WIDTH - 20, 44, 220
_SERIES = [WARM, WET, "#1b6b3a", "#8a5200", "#7b3fa0", FAINT]


def record_figure(record: Json, system: str) -> Markup:
    """Return the figure of a record whose result is still in SI."""
    inputs, result = record["inputs"], record["result"]
    if record["kind"] == "compare":
        sides = ("baseline", "alternative")
        return svg(
            [_steady(inputs[side], result[side], system, side.capitalize()) for side in sides]
        )
    if record["kind"] == "sweep":
        return svg([_sweep(result, system)])
    if record["kind"] == "condensation":
        return svg([_worst_month(inputs, result, system), _water_by_month(result)])
    return svg([_steady(inputs, result, system, "")])


def _steady(inputs: Json, result: Json, system: str, title: str) -> Drawing:
    assembly, moisture = inputs["assembly"], result["moisture"]
    if solved := result.get("solution"):
        assembly = with_value(assembly, solved["layer"], solved["property"], solved["value"])
    air = inputs["outside_temperature"], inputs["inside_temperature"]
    planes = moisture["planes"] if moisture else []
    mode, faces = inputs["conductivity_mode"], result["temperatures"]
    return section.draw(
        section.Section(title, assembly["layers"], mode, faces, air, planes, moisture, system)
    )


def _worst_month(inputs: Json, result: Json, system: str) -> Drawing:
    def severity(month: Json) -> tuple[float, float]:
        return month["accumulated"], -month["temperatures"][0]

    month = max(result["months"], key=severity)
    conditions = inputs["months"][month["month"] - 1]
    title = f"{month_name[month['month']]}, the {'wettest' if result['peak'] else 'coldest'} month"
    air = conditions["outside_temperature"], conditions["inside_temperature"]
    layers, mode = inputs["assembly"]["layers"], inputs["conductivity_mode"]
    return section.draw(
        section.Section(
            title, layers, mode, month["temperatures"], air, month["planes"], None, system
        )
    )


def _water_by_month(result: Json) -> Drawing:
    scale = Scale.covering([0, result["peak"] or 1], 160, _TOP)
    parts, width = (
        list(level_lines(scale, _LEFT, _RIGHT, "Water held, kg/m²")),
        (_RIGHT - _LEFT) / 12,
    )
    for index, month in enumerate(result["months"]):
        x, top = _LEFT + index * width, scale(month["accumulated"])
        parts.append(tag("rect", x=x + 7, y=top, width=width - 14, height=scale(0) - top, fill=WET))
        parts.append(label(month_abbr[index + 1], x + width / 2, 178, "middle", FAINT))
    return Drawing("Water held at the end of each month.", 190, parts)


def plot(
    series: list[list[tuple[float, float]]], x_title: str, y_title: str, colours: list[str]
) -> Drawing:
    """Return lines through points, on axes that cover them all."""
    across = Scale.covering((x for points in series for x, _ in points), _LEFT, _RIGHT)
    up = Scale.covering((y for points in series for _, y in points), _BOTTOM, _TOP)
    parts = [
        *level_lines(up, _LEFT, _RIGHT, y_title),
        label(x_title, _RIGHT, _BOTTOM + 38, "end", FAINT),
    ]
    parts += [label(text, x, _BOTTOM + 19, "middle", FAINT) for x, text in across.ticks()]
    for points, colour in zip(series, colours, strict=False):
        placed = [(across(x), up(y)) for x, y in points]
        parts.append(line(placed, colour, 2))
        parts += [
            tag("circle", cx=x, cy=y, r=3, fill=colour) for x, y in placed if len(placed) <= 40
        ]
    return Drawing(f"{y_title} against {x_title}.", _BOTTOM + 48, parts)


def _sweep(result: Json, system: str) -> Drawing:
    """Plot U along the longest thickness axis, with a line for some choices on the other axes."""
    axes, units = in_units(result["axes"], system), UNITS[system]
    sizes = [len(axis["values"]) for axis in axes]
    along = max(range(len(axes)), key=lambda at: (axes[at]["property"] == "thickness", sizes[at]))
    values, stride = axes[along]["values"], math.prod(sizes[along + 1 :])
    if axes[along]["property"] == "thickness":
        across = [value * (1000 if system == "si" else 1) for value in values]
        title = f"Thickness of layer {axes[along]['layer']}, {shown('thickness', None, units)[1]}"
    else:
        across, title = (
            list(range(len(values))),
            f"Material of layer {axes[along]['layer']}, by its place in the list",
        )
    order = sorted(range(len(across)), key=across.__getitem__)
    lines = result["count"] // len(values)
    starts = [n // stride * stride * len(values) + n % stride for n in spread(lines, len(_SERIES))]
    series = [
        [
            (
                across[order[at]],
                in_units(result["u_value"][start + order[at] * stride], system, "u_value"),
            )
            for at in spread(len(order), 200)
        ]
        for start in starts
    ]
    chart = plot(series, title, f"U-value, {units['u_value']}", _SERIES)
    key = []
    for row, start in enumerate(starts if lines > 1 else ()):
        others = [
            choice_text(axes[at], choice, units)
            for at, choice in enumerate(choices_of(axes, start))
            if at != along
        ]
        y = chart.height + 8 + 19 * row
        key += [
            line([(_LEFT, y - 4), (_LEFT + 22, y - 4)], _SERIES[row], 2.4),
            label(shortened(", ".join(others), 70), _LEFT + 28, y),
        ]
    return Drawing(chart.description, chart.height + 19 * len(key) / 2, chart.parts + key)


def curve_figure(curve: list[Json], system: str) -> Markup:
    points = [(each["temperature"], each["conductivity"]) for each in in_units(curve, system)]
    titles = (
        f"{name.capitalize()}, {UNITS[system][name]}" for name in ("temperature", "conductivity")
    )
    return svg([plot([points], next(titles), next(titles), [WARM])])
