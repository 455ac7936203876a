"""The hatching by which a drawing tells its materials.

Lines are cut to their box here. A pattern or a clip path would need an id, and a page may hold
several copies of one figure.
"""

import math
from collections.abc import Callable, Iterator

from markupsafe import Markup

from wallflux.display.svg import tag

_Stroke = tuple[str, float, str]  # a path, its width and its dashes
_SOLID, _STIPPLE = "none", "0 7 0 13 0 5 0 17 0 10"  # a dash of no length is a dot


def hatch(kind: str, colour: str, x: float, y: float, width: float, height: float) -> Markup:
    """Return the lines over a box of this colour. A kind that has none stays plain."""
    if kind not in _KINDS or min(width, height) < 4:
        return Markup()
    paths = (
        tag("path", d=path, stroke_width=thickness, stroke_dasharray=dashes)
        for path, thickness, dashes in _KINDS[kind](width, height)
    )
    place = f"translate({x:.1f} {y:.1f})"
    pen = shaded(colour, 0.7)
    return tag("g", *paths, transform=place, fill="none", stroke=pen, stroke_linecap="round")


def shaded(colour: str, share: float) -> str:
    return "#" + bytes(round(each * share) for each in bytes.fromhex(colour[1:])).hex()


def _slants(width: float, height: float, gap: float, first: float = 0.5, rise: int = 1) -> str:
    """Return lines at 45°, rising to the right, or falling if `rise` is -1."""
    lines = []
    for count in range(math.ceil((width + height) / gap - first)):
        reach = (count + first) * gap
        left, right = max(reach - height, 0), min(reach, width)
        y = reach - left if rise > 0 else height - reach + left
        lines.append(f"M{left:.1f} {y:.1f}l{right - left:.1f} {rise * (left - right):.1f}")
    return "".join(lines)


def _stipple(width: float, height: float, gap: float) -> _Stroke:
    """Return one line that goes up and down, so that its dots never fall into rows."""
    count = max(round(width / gap), 1)
    ends = (height - 2, 2)
    turns = (f"{(n + 0.5) * width / count:.1f} {ends[n % 2]:.1f}" for n in range(count))
    return f"M1.5 2L{' '.join(turns)}", 1.3, _STIPPLE


def _batt(width: float, height: float) -> Iterator[_Stroke]:
    loops = max(round(height / min(max(width / 3.5, 5), 26)), 1)
    radius = height / (2 * loops + 1)
    bulge = min(radius, width / 3)
    across, turn = width - 2 * bulge - 1, f"a{bulge:.2f} {radius:.3f} 0 0"
    loop = f"{turn} 0 0 {2 * radius:.3f}l{across:.1f} {-radius:.3f}{turn} 1 0 {2 * radius:.3f}"
    back = f"l{-across:.1f} {-radius:.3f}"
    yield f"M{bulge + 0.5:.1f} 0" + back.join([loop] * loops), 0.8, _SOLID


def _foam(width: float, height: float) -> Iterator[_Stroke]:
    yield _slants(width, height, 12) + _slants(width, height, 12, rise=-1), 0.5, _SOLID


def _masonry(width: float, height: float) -> Iterator[_Stroke]:
    yield _slants(width, height, 9), 0.7, _SOLID


def _concrete(width: float, height: float) -> Iterator[_Stroke]:
    yield _stipple(width, height, 6)
    shapes = ("l5 1-3 4z", "l4 3-5 2z", "l3 5-5-1z")
    # Multiples of these two numbers scatter evenly, and the same way each time.
    stones = (
        f"M{3 + n * 0.7549 % 1 * (width - 9):.1f} {1 + n * 0.5698 % 1 * (height - 7):.1f}"
        + shapes[n % 3]
        for n in range(1, math.ceil(width * height / 650) + 1)
    )
    yield "".join(stones) if min(width, height) > 9 else "", 0.7, _SOLID


def _stone(width: float, height: float) -> Iterator[_Stroke]:
    yield _slants(width, height, 16, 0.25), 0.7, _SOLID
    yield _slants(width, height, 16, 0.75), 0.7, "4 4"


def _timber(width: float, height: float) -> Iterator[_Stroke]:
    count, lines = max(round(width / 6), 2), []
    for n in range(count):
        waves, sway = 3 + n // 3 % 2, min(width / count / 2, 3)
        step = height / waves
        start = f"M{(n + 0.5) * width / count:.1f} 0q{sway:.1f} {step / 2:.1f} 0 {step:.2f}"
        lines.append(start + f"t0 {step:.2f}" * (waves - 1))
    yield "".join(lines), 0.6, _SOLID


def _board(width: float, height: float) -> Iterator[_Stroke]:
    yield _slants(width, height, 6, rise=-1), 0.5, _SOLID


def _plaster(width: float, height: float) -> Iterator[_Stroke]:
    yield _stipple(width, height, 3)


def _glass(width: float, height: float) -> Iterator[_Stroke]:
    yield "".join(_slants(width, height, 60, first) for first in (0.2, 0.27, 0.34)), 0.6, _SOLID


_KINDS: dict[str, Callable[[float, float], Iterator[_Stroke]]] = {
    "insulation": _batt,
    "foam": _foam,
    "masonry": _masonry,
    "concrete": _concrete,
    "stone": _stone,
    "wood": _timber,
    "board": _board,
    "plaster": _plaster,
    "glass": _glass,
}
