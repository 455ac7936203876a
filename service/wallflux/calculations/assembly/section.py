"""The section through an assembly, to scale, with its temperature, dew point and any water."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from markupsafe import Markup

from wallflux.calculations.assembly.estimates import is_estimated
from wallflux.calculations.assembly.inputs import ConductivityMode, Filled, ResolvedLayer
from wallflux.calculations.assembly.to_physics import build_layer, lacks_thickness, layer_name
from wallflux.display.hatching import hatch
from wallflux.display.svg import (
    DASHED,
    FAINT,
    HALO,
    INK,
    WARM,
    WET,
    WIDTH,
    Drawing,
    Scale,
    label,
    level_lines,
    line,
    shortened,
    swatch,
    tag,
)
from wallflux.display.tables import with_unit
from wallflux.errors import Json
from wallflux.members import Values
from wallflux.physics.slicing import temperature_within
from wallflux.physics.vapour import dew_point
from wallflux.units import TEMPERATURE, THICKNESS, Quantity

_AXIS, _LEFT, _RIGHT, _EDGE = 46, 126, WIDTH - 86, WIDTH - 6
_TOP, _BOTTOM = 76, 306
_THINNEST, _UNKNOWN, _BADGE, _ROW = 2.5, 26, 21, 19  # in pixels
_MOST_BADGES, _MOST_ROWS = 24, 30  # a figure must fit a printed page without being shrunk
_COLOURS = {
    "insulation": "#fcefb8",
    "foam": "#f7e7b0",
    "masonry": "#f1cdb9",
    "concrete": "#d9dcdf",
    "stone": "#d6d2c8",
    "wood": "#ebd1a7",
    "board": "#eee4d0",
    "plaster": "#f1eee8",
    "glass": "#d6ecf1",
    "metal": "#7d8996",
    "roofing": "#a9a39e",
    "membrane": "#2f7d4f",
    "gas": "#fbfdff",
}
_OTHER = ("#dcdcec", "#d8e6d9", "#e8dbe2")
_FOAM = re.compile(r"foam|styrene|urethane|polyiso|phenolic|\b(eps|xps|pir|pur)\b", re.IGNORECASE)


@dataclass(frozen=True)
class SectionFigure:
    """Everything is in SI; `system` is only what is printed."""

    title: str
    layers: list[ResolvedLayer]
    mode: ConductivityMode
    faces: list[float]
    air: tuple[float, float]  # outside and inside
    planes: Sequence[tuple[int, float]]  # the layer and share of each place that is wet
    system: str
    vapour: Sequence[tuple[int, float, float]] = ()  # layer, share and pressure
    dew_point: float | None = None  # of the room's air
    unheated: float | None = None  # the temperature of a space on the outside

    @cached_property
    def edges(self) -> list[float]:
        """Where each face is drawn. A resistance of unknown thickness gets a token width."""
        known = [layer.get("thickness") or 0.0 for layer in self.layers]
        unknown = [lacks_thickness(layer) for layer in self.layers]
        width = _RIGHT - _LEFT
        token = min(_UNKNOWN, width / len(known)) if any(known) else width / max(sum(unknown), 1)
        per_metre = (width - token * sum(unknown)) / (sum(known) or 1)
        widths = (
            token if no_scale else d * per_metre for d, no_scale in zip(known, unknown, strict=True)
        )
        return list(accumulate(widths, initial=float(_LEFT)))

    @cached_property
    def dashes(self) -> Json:
        return DASHED if any(is_estimated(layer, self.mode) for layer in self.layers) else {}

    def x(self, layer: int, share: float) -> float:
        return self.edges[layer] + share * (self.edges[layer + 1] - self.edges[layer])

    def degrees(self, celsius: float) -> float:
        return TEMPERATURE.converted(celsius, self.system)

    def text(self, quantity: Quantity, value: float) -> str:
        return with_unit(quantity, value, self.system)

    @cached_property
    def dew_line(self) -> list[tuple[float, float]]:
        """The dew point of the vapour at each depth, and then of the room's air."""
        if self.dew_point is None:
            return []
        within = [
            (self.x(layer, share), dew_point(pressure))
            for layer, share, pressure in self.vapour
            if pressure > 1  # perfectly dry air has none
        ]
        return [*within, (self.edges[-1] + 8, self.dew_point), (_EDGE, self.dew_point)]


def draw(section: SectionFigure) -> Drawing:
    temperatures = [*section.air, *(temperature for _, temperature in section.dew_line)]
    scale = Scale.covering(
        map(section.degrees, temperatures), _BOTTOM - 10, _TOP + 22, least_span=4
    )
    unit = TEMPERATURE.unit(section.system)
    parts = [
        label(shortened(section.title, 64), WIDTH / 2, 18, "middle", font_weight=600),
        *level_lines(scale, _AXIS, _EDGE, unit),
        label("Outside", (_AXIS + _LEFT) / 2, _BOTTOM + 18, "middle", FAINT),
        label("Inside", (_RIGHT + _EDGE) / 2, _BOTTOM + 18, "middle", FAINT),
        *_unheated_space(section),
        *_layers(section),
        *_badges(section),
        *_water(section),
        *_lines(section, scale),
        *_dimension(section),
        *_key(section, _BOTTOM + 48),
    ]
    legend = list(_legend(section, _BOTTOM + 74))
    outer, inner = (section.text(TEMPERATURE, section.faces[end]) for end in (0, -1))
    description = f"Section with surfaces at {outer} outside and {inner} inside."
    return Drawing(description, _BOTTOM + 70 + _ROW * len(legend), parts + legend)


def _kind_of(part: Values) -> str:
    """Return the category to draw it as. Insulation that holds back vapour is a rigid board."""
    material = part.get("material", {})
    category, conductivity = str(material.get("category", "")), material.get("conductivity", 1)
    if part.get("resistance") and part.get("thickness"):  # such as a batt known by its R-value
        conductivity = min(part["thickness"] / part["resistance"], 1)
    if "cavity" in part:
        return "gas"
    if "vapour_thickness" in material:
        return "membrane"
    if category not in _COLOURS and not 0.065 <= conductivity < 10:
        category = "insulation" if conductivity < 1 else "metal"
    if category != "insulation":
        return category
    named = part, material, *material.get("bases", ())
    names = " ".join(each.get(key, "") for each in named for key in ("name", "id"))
    is_rigid = material.get("vapour_resistance_factor", 1) >= 4 or _FOAM.search(names)
    return "foam" if is_rigid else category


def colour_of(part: Filled, index: int) -> str:
    return _COLOURS.get(_kind_of(part), _OTHER[index % len(_OTHER)])


def bridge_colour(part: Filled) -> str:
    """A thin steel sheet must stand out, and timber need not say what it is."""
    if part.get("material", {}).get("conductivity", 0) >= 10:
        return INK
    return colour_of(part, 0) if _kind_of(part) or "resistance" in part else _COLOURS["wood"]


def _unheated_space(section: SectionFigure) -> Iterator[Markup]:
    if section.unheated is None:
        return
    left, middle = _AXIS + 22, (_TOP + _BOTTOM) / 2
    box: Json = {"x": left, "y": _TOP, "width": _LEFT - left, "height": _BOTTOM - _TOP}
    yield tag("rect", fill="#eef1f5", stroke=FAINT, stroke_dasharray="4 3", **box)
    text = f"Unheated space, {section.text(TEMPERATURE, section.unheated)}"
    x, y = left + 18, middle - 24
    yield label(text, x, y, "middle", FAINT, transform=f"rotate(-90 {x} {y})")


def _layers(section: SectionFigure) -> Iterator[Markup]:
    thin = []
    for index, layer in enumerate(section.layers):
        left, right = section.edges[index : index + 2]
        colour = colour_of(layer, index)
        if right - left < _THINNEST:  # drawn over its neighbours, so that they stay to scale
            stroke = colour if colour == _COLOURS["membrane"] else FAINT
            if layer.get("thickness") != 0:
                x = (left + right) / 2
                thin.append(line([(x, _TOP - 4), (x, _BOTTOM + 4)], stroke, _THINNEST))
            continue
        box: Json = {"x": left, "width": right - left, "stroke": FAINT, "stroke_width": 0.6}
        dashes = {"stroke_dasharray": "4 3"} if lacks_thickness(layer) else {}
        yield tag(
            "rect", y=_TOP, height=_BOTTOM - _TOP, fill=colour, fill_opacity=0.94, **box, **dashes
        )
        yield hatch(_kind_of(layer), colour, left, _TOP, right - left, _BOTTOM - _TOP)
        floor = float(_BOTTOM)
        for bridge in layer.get("bridges", ()):  # each takes its share of the height
            height = (_BOTTOM - _TOP) * bridge["fraction"]
            floor -= height
            kind, colour = _kind_of(bridge), bridge_colour(bridge)
            yield tag("rect", y=floor, height=height, fill=colour, **box)
            if colour == _COLOURS["wood"]:  # a timber that is cut across
                low = floor + height
                yield line([(left, floor), (right, low), (right, floor), (left, low)], FAINT, 0.6)
            else:
                yield hatch(kind, colour, left, floor, right - left, height)
    yield from thin


def _badges(section: SectionFigure) -> Iterator[Markup]:
    """Yield the layers' numbers above them, moved apart where layers are thin."""
    every = math.ceil(len(section.layers) / _MOST_BADGES)
    numbered = range(0, len(section.layers), every)
    places = [section.x(index, 0.5) for index in numbered]
    for _ in range(200):
        if all(right - left > _BADGE - 0.5 for left, right in pairwise(places)):
            break
        for at in range(len(places) - 1):
            overlap = max(_BADGE - (places[at + 1] - places[at]), 0) / 2
            places[at] = max(places[at] - overlap, _AXIS)
            places[at + 1] = min(places[at + 1] + overlap, _EDGE - 6)
    for index, x in zip(numbered, places, strict=True):
        middle = section.x(index, 0.5)
        yield line([(x, _TOP - 24), (middle, _TOP - 5), (middle, _TOP)], FAINT, 0.7)
        yield tag("circle", cx=x, cy=_TOP - 33, r=9.5, fill="#fff", stroke=FAINT, stroke_width=0.8)
        yield label(str(index + 1), x, _TOP - 29, "middle", font_size=12)


def _water(section: SectionFigure) -> Iterator[Markup]:
    for plane in section.planes:
        x = section.x(*plane)
        yield tag(
            "rect", x=x - 6, y=_TOP, width=12, height=_BOTTOM - _TOP, fill=WET, fill_opacity=0.3
        )
        yield _drop(x, _TOP + 4)


def _drop(x: float, top: float) -> Markup:
    return tag("path", d=f"M{x:.1f} {top:.1f}l5 9a5.7 5.7 0 1 1-10 0z", fill=WET, stroke="#fff")


def _lines(section: SectionFigure, scale: Scale) -> Iterator[Markup]:
    def y(celsius: float) -> float:
        return scale(section.degrees(celsius))

    (outside, inside), edges, faces = section.air, section.edges, section.faces
    points = [(_AXIS, outside), (edges[0] - 14, outside), (edges[0], faces[0])]
    if section.unheated is not None:
        space = section.unheated
        points[1:2] = [(_AXIS + 16, outside), (_AXIS + 28, space), (_LEFT - 10, space)]
    for index, layer in enumerate(section.layers):
        built = build_layer(layer, section.mode)
        for step in range(1, 9):  # a layer with k(T) bends the line
            temperature = temperature_within(built, faces[index], faces[index + 1], step / 8)
            points.append((section.x(index, step / 8), temperature))
    points += [(edges[-1] + 14, inside), (_EDGE, inside)]
    yield line([(x, y(t)) for x, t in section.dew_line], WET, 1.8, stroke_dasharray="6 4")
    yield line([(x, y(t)) for x, t in points], "#fff", 5.5, stroke_opacity=0.75)
    yield line([(x, y(t)) for x, t in points], WARM, 2.4, **section.dashes)
    for x, temperature in zip(edges, faces, strict=True):
        tooltip = tag("title", section.text(TEMPERATURE, temperature))
        yield tag("circle", tooltip, cx=x, cy=y(temperature), r=3, fill=WARM)
    is_crossed = section.unheated is not None and section.unheated > outside
    beside = y(outside) + (16 if is_crossed else -7)
    yield label(section.text(TEMPERATURE, outside), _AXIS + 2, beside, "start", WARM, **HALO)
    yield label(section.text(TEMPERATURE, inside), _EDGE, y(inside) - 7, "end", WARM, **HALO)
    if (dew := section.dew_point) is not None:
        yield label(section.text(TEMPERATURE, dew), _EDGE, y(dew) + 16, "end", WET, **HALO)


def _dimension(section: SectionFigure) -> Iterator[Markup]:
    total = math.fsum(layer.get("thickness") or 0.0 for layer in section.layers)
    if total and not any(map(lacks_thickness, section.layers)):
        y, middle = _BOTTOM + 14, (_LEFT + _RIGHT) / 2
        for end, inner in ((_LEFT, middle - 46), (_RIGHT, middle + 46)):
            yield line([(end, y - 4), (end, y + 4), (end, y), (inner, y)], FAINT, 0.8)
        yield label(section.text(THICKNESS, total), middle, y + 4, "middle", FAINT)


def _key(section: SectionFigure, y: float) -> Iterator[Markup]:
    yield line([(_AXIS, y - 4), (_AXIS + 22, y - 4)], WARM, 2.4, **section.dashes)
    yield label("Estimate" if section.dashes else "Temperature", _AXIS + 28, y)
    if section.dew_line:
        yield line([(196, y - 4), (218, y - 4)], WET, 1.8, stroke_dasharray="6 4")
        yield label("Dew point", 224, y)
    if section.planes:
        x = 334 if section.dew_line else 202
        yield _drop(x, y - 15)
        yield label("Condensation", x + 12, y)


def _legend(section: SectionFigure, top: float) -> Iterator[Markup]:
    for index, layer in enumerate(section.layers[:_MOST_ROWS]):
        y, name = top + index * _ROW, layer_name(layer, section.system)
        size = section.text(THICKNESS, layer["thickness"]) if "thickness" in layer else ""
        bridged = math.fsum(bridge["fraction"] for bridge in layer.get("bridges", ()))
        extra = f", {bridged * 100:.3g} % bridged" if bridged else ""
        if "taper" in layer:
            extra = ", at its thinnest"
        if any("profile" in bridge for bridge in layer.get("bridges", ())):
            extra = ", with channels"
        yield tag(
            "g",
            label(str(index + 1), _AXIS - 8, y, "end", FAINT),
            swatch(colour_of(layer, index), _AXIS, y),
            hatch(_kind_of(layer), colour_of(layer, index), _AXIS, y - 11, 22, 13),
            label(shortened(name, 62 - len(extra)) + extra, _AXIS + 28, y, fill=INK),
            label("not to scale" if lacks_thickness(layer) else size, _EDGE, y, "end", FAINT),
        )
    if (more := len(section.layers) - _MOST_ROWS) > 0:
        yield label(f"and {more} more", _AXIS + 28, top + _MOST_ROWS * _ROW, fill=FAINT)
