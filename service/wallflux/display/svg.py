"""The little that the figures need of SVG. Every text and attribute is escaped.

Styles are attributes, so a figure looks the same alone, in a report and under a strict policy.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from unicodedata import east_asian_width

from markupsafe import Markup, escape

from wallflux.display.text import isolated, plain
from wallflux.errors import Json
from wallflux.units import figure

WIDTH = 600
INK, FAINT, GRID, WARM, WET = "#1d2733", "#55606e", "#d9dee5", "#b3261e", "#0b5cad"
# Not direction="rtl", which would also move the anchor to the other end.
_RIGHT_TO_LEFT = Markup('<tspan unicode-bidi="plaintext">{}</tspan>')
DASHED: Json = {"stroke_dasharray": "9 4"}  # for an estimate
HALO: Json = {"stroke": "#fff", "stroke_width": 3, "paint_order": "stroke"}  # for a label on lines


@dataclass(frozen=True)
class Drawing:
    description: str
    height: float
    parts: list[Markup]


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float  # where low is drawn
    end: float
    step: float  # between ticks

    @classmethod
    def covering(
        cls, values: Iterable[float], start: float, end: float, least_span: float = 0
    ) -> "Scale":
        """Return a scale that begins and ends on round numbers."""
        low, *_, high = sorted([*values] * 2)
        missing = max(least_span, abs(high) * 1e-3, 1e-9) - (high - low)
        if missing > 0:
            low, high = low - missing / 2 * (low != 0), high + missing / 2
        power = 10.0 ** math.floor(math.log10((high - low) / 6))
        step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 7)
        return cls(math.floor(low / step) * step, math.ceil(high / step) * step, start, end, step)

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self) -> Iterator[tuple[float, str]]:
        for count in range(round(self.low / self.step), round(self.high / self.step) + 1):
            yield self(count * self.step), figure(count * self.step, 6)


def _escaped(value: object) -> str:
    if isinstance(value, float | int):  # most of a figure's attributes, and safe as they are
        return str(round(value, 2))
    return value if isinstance(value, Markup) else escape(plain(str(value)))


def tag(name: str, *content: str, **attributes: object) -> Markup:
    written = "".join(
        f' {key.replace("_", "-")}="{_escaped(value)}"' for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{''.join(map(_escaped, content))}</{name}>")


def label(
    text: str, x: float, y: float, anchor: str = "start", fill: str = INK, **more: object
) -> Markup:
    words = text if isinstance(text, Markup) else isolated(text, _RIGHT_TO_LEFT)
    return tag("text", words, x=x, y=y, text_anchor=anchor, fill=fill, **more)


def line(
    points: Iterable[tuple[float, float]], stroke: str, width: float = 1, **more: object
) -> Markup:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    pen = {"stroke": stroke, "stroke_width": width, "stroke_linejoin": "round"}
    return tag("polyline", points=path, fill="none", **pen, **more)


def swatch(colour: str, x: float, y: float) -> Markup:
    """Return a legend's patch of colour, beside a label at this height."""
    return tag(
        "rect", x=x, y=y - 11, width=22, height=13, fill=colour, stroke=FAINT, stroke_width=0.6
    )


def level_lines(scale: Scale, left: float, right: float, unit: str) -> Iterator[Markup]:
    """Yield a vertical axis: its unit, its ticks, and a faint line from each."""
    yield label(unit, 4, scale.end - 14, fill=FAINT)
    for y, text in scale.ticks():
        yield line([(left, y), (right, y)], GRID)
        yield label(text, left - 6, y + 4, "end", FAINT)


def shortened(text: str, letters: int) -> str:
    """Return a text cut to about the width of so many ordinary letters."""
    width = 0.0
    for index, letter in enumerate(text):
        is_wide = east_asian_width(letter) in "WF" or letter in "MWmw@"
        width += 1.9 if is_wide else 1.25 if letter.isupper() else 1
        if width > letters:
            return text[:index].rstrip() + "…"
    return text


def svg(drawings: Sequence[Drawing]) -> Markup:
    """Return drawings, one under another, as one picture."""
    groups, top = [], 0.0
    for drawing in drawings:
        groups.append(tag("g", *drawing.parts, transform=f"translate(0 {top:g})"))
        top += drawing.height
    return tag(
        "svg",
        tag("title", " ".join(drawing.description for drawing in drawings)),
        tag("rect", width=WIDTH, height=top, fill="#fff"),
        *groups,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {top:g}",
        role="img",
        font_family="system-ui, sans-serif",
        font_size=13,
    )
